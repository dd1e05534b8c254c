"""Mutating sound input at random. A parser may refuse it, but must not crash or stall."""

import json
import lzma
import random
import time
import traceback
from contextlib import closing, suppress
from datetime import datetime
from importlib import import_module
from pathlib import Path

from benchmarks.faults.limits import signed, written
from fieldapp import FieldappError
from fieldapp.acquisition import log_files
from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import todo
from fieldapp.devices.drivers import DRIVERS
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.simulated_lines import SimulatedLines
from fieldapp.estimates import runner
from fieldapp.exports import any_table
from fieldapp.formats import bundle, satellite_message
from fieldapp.formats.import_options import ImportOptions
from fieldapp.forms import protocol_file
from fieldapp.forms.protocol_reader import read_protocol
from fieldapp.forms.values.base import Unreadable
from fieldapp.imports import importer
from fieldapp.sync import receive

FIXTURES = Path(__file__).parents[2] / "tests/fixtures"
SLOWEST_SECONDS = 5
PIECES = (
    *["0", "-1", "1e999", "1e-999", "nan", "inf", "9" * 20, "0.0", "1/0", "24:00", "2/29"],
    "0001-01-01",
    *",;.:-/=%$\\\"'[]{}²½٣Ł \t\n\r\0\ufeff", "", "9" * 5000,
)  # fmt: skip
VALUES = (
    "545", "74 cm", "7 1/4 in", "8/3", "2022-07-12 08:15", "12 Jul 22", "0815", "1.3", "E3",
    "04-38-03", "3DD.003BC9A5F2", "989.001003070962", "150.122-34", "58° 32.5' N", "1,250.5",
    "king", "012/3",
)  # fmt: skip
ODD = (None, True, -1, 0, 1.5, 10**30, "", "x", "2022-13-45", [], [[]], {}, {"a": 1}, "[]", "{}")
TABLES = {
    "darroch": "10,2,300\n3,12,200\n500,400,0\n",
    "marked-fraction": "brood_year,year_sampled,sampled,clips,sacrificed,cwt_total\n"
    "1994,1998,500,40,20,18\n",
    "harvest": "catch,var_catch,m,r,phi_pct,lambda\n1000,5,3,300,50,0.9\n",
    "expansion": "year,escapement,index_count,se\n1996,2894,482,200\n1997,2699,555,150\n",
    "genetic": "week,catch,share,n\n27,100,0.1,40\n28,300,0.3,50\n",
}


def mutated(rng, text):
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(text))
        end = min(len(text), at + rng.choice((0, 1, 1, 3, 12)))
        piece = rng.choice((rng.choice(PIECES), chr(rng.randrange(32, 127)), text[at:end] * 2))
        text = text[:at] + piece + text[end:]
    return text


def mutated_json(rng, value):
    if isinstance(value, str) and value.startswith("{"):
        return json.dumps(mutated_json(rng, json.loads(value)))
    if isinstance(value, list | dict) and value and rng.random() < 0.97:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = mutated_json(rng, value[key])
        return value
    return mutated(rng, value) if isinstance(value, str) and rng.random() < 0.5 else rng.choice(ODD)


class Targets:
    def __init__(self, folder, rng):
        self.folder, self.rng = folder, rng
        self.project = ProjectFile.create(
            folder / "camp.fieldapp", "general", 2022, name="Made-up fixture"
        )
        self.empty = self.project.path.read_bytes()
        self.kinds = [field.kind for form in self.project.forms.values() for field in form.fields]

    def file(self, name, text):
        return written(self.folder / name, mutated(self.rng, text).encode())

    def fresh(self):
        return closing(ProjectFile.open(written(self.folder / "fresh.fieldapp", self.empty)))

    def values(self):
        kind, how = self.rng.choice(self.kinds), self.project.parse_options()
        with suppress(Unreadable):
            value = kind.read(mutated(self.rng, self.rng.choice(VALUES)), how)
            if value is not None and not isinstance(value, dict):
                kind.show(value)

    def tables(self):
        path = self.file("table.csv", (FIXTURES / "format-1.csv").read_text("utf-8"))
        importer.import_files(self.project, self.project.form("asl"), [path], ImportOptions(), True)

    def devices(self):
        name = self.rng.choice([name for name in DRIVERS if name != "generic"])
        parser, script = DRIVERS[name].parser(DeviceSetup(name)), SimulatedLines(name)
        for _ in range(5):
            for line in (
                mutated(self.rng, script.next_reading()).encode().decode("latin-1").splitlines()
            ):
                parser.parse(line, self.rng.choice((None, datetime(2022, 7, 12))))

    def device_files(self):
        with self.fresh() as project_file:
            path = self.file("reader.log", (FIXTURES / "format-1.log").read_text("utf-8"))
            log_files.load_files(project_file, [path], log_files.LoadOptions())

    def messages(self):
        """Signed again after mutating, or nothing would get past the checksum."""
        line = (FIXTURES / "format-1.txt").read_text("ascii").splitlines()[0]
        _, _, mark, body = line.rpartition(" CK:")[0].split(" ", 3)
        body = " ".join(mutated(self.rng, body).split())
        letters = satellite_message.hash_letters(body)
        text = f"FA 1/1 {mark[: -len(letters)]}{letters} {body}"
        path = written(
            self.folder / "message.txt", f"{text} CK:{satellite_message._checksum(text)}".encode()
        )
        receive.receive(self.project, [path], dry_run=True)

    def bundles(self):
        """Whatever is taken in must then be fit to check and to show."""
        packed = (FIXTURES / "format-1.fieldbundle").read_bytes()[len(bundle.MAGIC) + 2 : -32]
        lines = list(map(json.loads, lzma.decompress(packed).splitlines()))
        lines[1][1] = [
            row for row in lines[1][1] if row[2] != "settings" or self.rng.random() < 0.1
        ]
        at = self.rng.choice((0, 1, 1, 1, 1, -1))
        lines[at] = mutated_json(self.rng, lines[at])
        path = signed(
            self.folder / "b.fieldbundle",
            "".join(f"{json.dumps(each)}\n" for each in lines).encode(),
        )
        with self.fresh() as project_file:
            receive.receive(project_file, [path])
            review.findings(project_file)
            for day in ("2022-07-12", "2022-10-03"):
                todo.list_todos(project_file, day)
            for name in ("verifications", "closed_days", "pit_detections", "conflicts", "camps"):
                any_table.listing(project_file, name)

    def protocols(self):
        name = self.rng.choice(protocol_file.built_in_names())
        source = (Path(protocol_file.__file__).with_name("protocols") / f"{name}.toml").read_text(
            "utf-8"
        )
        read_protocol(protocol_file.load(self.file("river.toml", source)) | {"year": 2022})

    def number_tables(self):
        method = self.rng.choice(list(TABLES))
        options = {"darroch": {}, "genetic": {"weir": 900}}.get(method, {"draws": 100})
        found = runner.run(method, self.file("numbers.csv", TABLES[method]), options)
        json.dumps([found.as_json(), found.headline()], allow_nan=False)


NAMES = (
    "values",
    "tables",
    "devices",
    "device_files",
    "messages",
    "bundles",
    "protocols",
    "number_tables",
)


def fuzz(targets, name, has_time):
    """How many inputs were tried, and the faults, one for each place in the code."""
    tried, faults = 0, {}
    while has_time(tried):
        tried, began = tried + 1, time.monotonic()
        try:
            with suppress(FieldappError):
                getattr(targets, name)()
        except Exception as fault:
            frames = [
                f
                for f in traceback.extract_tb(fault.__traceback__)
                if "site-packages" not in f.filename
            ]
            faults.setdefault(
                f"{Path(frames[-1].filename).name}:{frames[-1].lineno}", repr(fault)[:200]
            )
        if time.monotonic() - began > SLOWEST_SECONDS:
            faults[f"input {tried}"] = "stalled"
    return tried, [f"{name}: {place} {words}" for place, words in faults.items()]


def trial(folder, seconds):
    import_module("scipy.stats")  # or loading it would be taken for a stall
    targets, failures = Targets(folder, random.Random(1)), []
    for name in NAMES:
        end = time.monotonic() + seconds
        tried, faults = fuzz(targets, name, lambda _, end=end: time.monotonic() < end)
        print(f"fuzzing {name}: {tried:,} inputs, {len(faults)} faults", flush=True)
        failures += faults
    return failures
