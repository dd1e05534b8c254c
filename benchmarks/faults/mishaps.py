"""A full disk, a read-only folder, a locked file, two writers, damage, and a wrong clock."""

import os
import random
import resource
import shutil
import signal
import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

from benchmarks.faults.children import Child
from benchmarks.faults.kills import FISH
from fieldapp import FieldappError, Project
from fieldapp.core import backups, entry_page
from fieldapp.errors import DamagedFile, StorageError
from fieldapp.sync import restore

NOBODY, DAMAGES = 65_534, 100


def new(path, fish=5):
    with Project.create(path, protocol="general", year=2022) as project:
        for _ in range(fish):
            project.add("asl", FISH)
    return path


def count(path):
    with Project.open(path) as project:
        project._file.store.check()
        return len(project.table("asl"))


def refusal(action):
    try:
        action()
    except StorageError as error:
        return str(error)
    raise AssertionError("it was not refused")


def full_disk(folder):
    """A limit on the size of files stands in for the disk."""
    path = new(folder / "full.fieldapp")

    def fill(say):
        project, saved = Project.open(path), []
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + 50_000, -1))
        words = refusal(lambda: [saved.append(project.add("asl", FISH)) for _ in range(5000)])
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, -1))
        refusal(lambda: project.backup(folder / "stick"))
        refusal(lambda: project.send(folder / "stick/full.fieldbundle"))
        resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))
        say(f"{len([*saved, project.add('asl', FISH)])} {words}")

    (said,) = Child(fill).wait()
    assert "room" in said or "full" in said, said
    assert count(path) == 5 + int(said.split()[0])
    assert not list((folder / "stick").iterdir()), "half a file was left"


def read_only_folder(folder):
    with tempfile.TemporaryDirectory() as name:
        path = new(Path(name, "locked.fieldapp"))
        Path(name).chmod(0o555)

        def save(say):
            if os.geteuid() == 0:
                os.setuid(NOBODY)
            project = Project.open(path)
            say(
                f"{project._file.records.count('asl', {})} "
                f"{refusal(lambda: project.add('asl', FISH))}"
            )

        (said,) = Child(save).wait()
        Path(name).chmod(0o700)
        assert said.startswith("5 ") and "folder" in said, said
        assert count(path) == 5


def read_only_file(folder):
    with tempfile.TemporaryDirectory() as name:
        path = new(Path(name, "protected.fieldapp"))

        def save(say):
            if os.geteuid() == 0:
                for each in (name, path):
                    os.chown(each, NOBODY, -1)
                os.setuid(NOBODY)
            path.chmod(0o444)
            project = Project.open(path)
            say(refusal(lambda: project.add("asl", FISH)))
            path.chmod(0o644)
            project.add("asl", FISH)

        (said,) = Child(save).wait()
        assert "read-only" in said, said
        assert count(path) == 6


def locked_file(folder):
    path = new(folder / "locked.fieldapp")
    with patch("fieldapp.db.connection.BUSY_SECONDS", 0.2), Project.open(path) as project:
        with closing(sqlite3.connect(path, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            assert "another program" in refusal(lambda: project.add("asl", FISH))
        project.add("asl", FISH)
    assert count(path) == 6


def two_writers(folder):
    path = new(folder / "shared.fieldapp", 0)

    def write(say):
        project = Project.open(path)
        for _ in range(200):
            say(project.add("asl", FISH))

    said = [line for child in [Child(write), Child(write)] for line in child.wait()]
    assert len(set(said)) == count(path) == 400, said[-1]


def damage(folder):
    """Part of the file is overwritten or cut off. It must be read whole, or else be refused."""
    path, rng, noticed = new(folder / "damaged.fieldapp", 300), random.Random(1), 0
    with Project.open(path) as project:
        backups.back_up_if_needed(project._file, "by hand")
    sound = path.read_bytes()
    for _ in range(DAMAGES):
        at = rng.randrange(0, len(sound), 4096)
        path.write_bytes(sound[:at] + rng.choice((b"", rng.randbytes(4096) + sound[at + 4096 :])))
        try:
            assert count(path) == 300
        except DamagedFile:
            noticed += 1
            restore.restore(restore.last_good(path).path, path).unlink()
            assert count(path) == 300
    return f"{noticed} of {DAMAGES} were noticed and restored, and the rest had harmed nothing"


def wrong_clock(folder):
    """The later edit wins whatever the clocks say, and the backups keep their order."""
    path = new(folder / "clock.fieldapp", 1)
    other = Path(shutil.copy(path, folder / "other.fieldapp"))
    for year, length in ((2080, 700), (2001, 750)):
        stamp = patch("fieldapp.db.log.now", lambda year=year: f"{year}-01-01 00:00:00")
        with (
            stamp,
            patch("fieldapp.clock.now", lambda year=year: datetime(year, 1, 1)),
            Project.open(path) as camp,
        ):
            assert bool(entry_page.clock_warning(camp._file)) == (year == 2001)
            camp.edit(camp.table("asl")["id"][0], {"length_mm": length})
    with Project.open(other) as office, Project.open(restore.last_good(path).path) as backup:
        office.receive(path)
        assert [list(each.table("asl")["length_mm"]) for each in (office, backup)] == [[750]] * 2


def trial(folder):
    failures = []
    for mishap in (
        full_disk, read_only_folder, read_only_file, locked_file, two_writers, damage, wrong_clock
    ):  # fmt: skip
        name = mishap.__name__.replace("_", " ")
        try:
            print(f"{name}: {mishap(folder) or 'nothing lost'}", flush=True)
        except (AssertionError, FieldappError) as failure:
            failures.append(f"{name}: {failure!r}")
    return failures
