"""Helpers that the tests share."""

import io
import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from typing import NamedTuple

from pypdf import PdfReader

from fieldapp.core import editing, entry_page
from fieldapp.db.schema import TABLES
from fieldapp.exports import any_table
from fieldapp.forms import rules as sampling

# The worked example: c 1,250, e 1,236, g 1,233, n 99%, o 1,221.
SHEET = {
    "date": "2022-10-03",
    "species": "chinook",
    "tag_code": "04-38-03",
    "wire_sample": "Y",
    "counter_end": 12480,
    "counter_begin": 11230,
    "retags": 14,
    "overnight_morts": 3,
    "tested_with_cwt": 99,
    "tested_without_cwt": 1,
}
FISH = {"date": "2022-07-12", "species": "chinook", "sex": "F", "length_mm": 800}


class Result(NamedTuple):
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def file_of(project):
    return project._file


def rows(project, table):
    return any_table.listing(file_of(project), table).records()


def column(project, table, name):
    return [row[name] for row in rows(project, table)]


def rules(project, record=None):
    return sorted(problem["rule"] for problem in project.check(record=record))


def messages(project, record=None):
    return " ".join(problem["message"] for problem in project.check(record=record))


def wait_for(condition, seconds=20):
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, "it did not happen in time"
        time.sleep(0.01)


def pdf_pages(source, most=None):
    content = source if isinstance(source, bytes) else source.read_bytes()
    pages = PdfReader(io.BytesIO(content)).pages[:most]
    return [" ".join(page.extract_text().split()) for page in pages]


def prompts(project, form, **values):
    """What the page would say of this fish, and the numbers that it would fill in."""
    project_file = file_of(project)
    declared = project_file.form(form)
    texts = (
        dict.fromkeys(declared.entered, "")
        | {"site": project_file.site or ""}
        | editing.as_texts(values)
    )
    validation = entry_page.validate_with_offers(project_file, declared, texts, set(values))
    said = [
        prompt.text for prompt in sampling.prompts(validation.row, project_file.context(declared))
    ]
    return " · ".join(said), {name: text for name, text in validation.offers.items() if text}


def dump(project):
    """Every table that must be the same on two laptops that have exchanged everything."""
    connection = file_of(project).store._connection
    names = (*TABLES, "conflicts", "pit_detections", "radio_detections", "device_readings")
    return {name: sorted(connection.rows(f"SELECT * FROM {name}"), key=repr) for name in names}


@contextmanager
def locked(path, how="IMMEDIATE"):
    """Another connection is writing. EXCLUSIVE keeps readers out too."""
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute(f"BEGIN {how}")
        yield


def another_process_can_write(path):
    script = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 0).execute('BEGIN IMMEDIATE')"
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=False)
    assert done.returncode == 0 or b"locked" in done.stderr
    return done.returncode == 0


def values(project, table, *names):
    return [tuple(row[name] for name in names) for row in rows(project, table)]
