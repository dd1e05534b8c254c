"""Killing the program at random moments of entry, import, receiving and listening."""

import itertools
import random
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from benchmarks.faults.children import Child
from fieldapp import Project
from fieldapp.acquisition import listener, spools
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.virtual_ports import new_virtual_port

ROWS, PARCELS, LONGEST_WAIT = 150, 12, 0.4
FISH = {"date": "2022-07-12", "species": "chinook", "sex": "F", "length_mm": 800}


def enter(path, say):
    project = Project.open(path)
    say("begun")
    for number in itertools.count():
        record = project.add("asl", FISH | {"comments": f"added {number}"})
        say(f"{record} added")
        project.edit(record, {"sex": "M"})
        say(f"{record} edited")


def take(path, say, ending, method):
    project = Project.open(path)
    say("begun")
    for number in range(PARCELS):
        method(project, path.with_name(f"{number}{ending}"))
        say(f"parcel {number}")


def listen(path, say):
    """A reading counts as confirmed once it has been passed on to be shown."""
    listener.STORE_SECONDS = 0.02
    wire, heard = new_virtual_port(on_socket=True), []
    running = listener.Listener(
        ProjectFile.open(path), DeviceSetup("is1001", wire.port), heard.extend
    )
    running.start()
    say("begun")
    for number in itertools.count():
        wire.write(f"TAG: 01 07/12/2022 09:00:00.000 3DD.{number:010X}\r\n".encode())
        time.sleep(0.002)
        while heard:
            for event in getattr(heard.pop(0), "events", ()):
                if hasattr(event, "pit"):
                    say(f"{event.pit} read")


WORK = {
    "entry": enter,
    "import": lambda path, say: take(
        path, say, ".csv", lambda p, file: p.import_tables("asl", file)
    ),
    "receive": lambda path, say: take(path, say, ".fieldbundle", Project.receive),
    "listening": listen,
}


def prepare(folder):
    for number in range(PARCELS):
        rows = (f"2022-07-12,chinook,parcel {number},{number}-{n}\n" for n in range(ROWS))
        (table := folder / f"{number}.csv").write_text(
            "date,species,comments,vial\n" + "".join(rows)
        )
        with Project.create(folder / f"{number}.fieldapp", protocol="general", year=2022) as camp:
            camp.import_tables("asl", table)
            camp.send(folder / f"{number}.fieldbundle")
    Project.create(folder / "empty.fieldapp", protocol="general", year=2022).close()


def faults_in(path, confirmed):
    """The file is opened by fieldapp first, as it would be after the power came back."""
    with closing(ProjectFile.open(path)) as project_file:
        spools.replay(project_file)
        fish = {row["id"]: row for row in project_file.records.find("asl", {})}
        project_file.store.rebuild_tables()
        if fish != {row["id"]: row for row in project_file.records.find("asl", {})}:
            yield "the tables differ from the log"
    with closing(sqlite3.connect(path)) as db:
        if db.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
            yield "the file is damaged"
        codes = {code for (code,) in db.execute("SELECT pit FROM pit_reads")}
        parcels = dict(
            db.execute("SELECT comments, count(*) FROM asl WHERE vial NOTNULL GROUP BY 1")
        )
    if set(parcels.values()) - {ROWS}:
        yield "a file was taken in by half"
    for line in confirmed:
        name, _, what = line.partition(" ")
        is_kept = {
            "added": name in fish,
            "edited": fish.get(name, {}).get("sex") == "M",
            "read": name in codes,
        }.get(what, line in parcels)
        if not is_kept:
            yield f"lost: {line}"


def trial(folder, count):
    prepare(folder)
    rng, path, failures = random.Random(1), folder / "camp.fieldapp", []
    for name, work in WORK.items():
        confirmed = mid_write = 0
        for number in range(count // len(WORK)):
            shutil.copy(folder / "empty.fieldapp", path)
            child = Child(lambda say, work=work: work(path, say))
            first = child.said.readline().strip()
            # Every other kill waits for a confirmation, so that a slow machine has some to check.
            if first == "begun" and number % 2:
                first = child.said.readline().strip()
            time.sleep(rng.uniform(0, LONGEST_WAIT))
            said = child.kill() + ([first] if first != "begun" else [])
            mid_write += (journal := Path(f"{path}-journal")).exists()
            failures += [f"{name}: {fault}" for fault in faults_in(path, said)]
            journal.unlink(missing_ok=True)
            confirmed += len(said)
        if not confirmed:
            failures.append(f"{name}: nothing was ever confirmed")
        print(
            f"{name}: {count // len(WORK)} kills, {mid_write} in mid-write, {confirmed:,} "
            "confirmations checked",
            flush=True,
        )
    return failures
