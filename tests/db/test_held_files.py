"""A file that is held, protected, replaced or has a stray journal is not a damaged file."""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from fieldapp import FieldappError, Project, laptop
from fieldapp.errors import FileInUse
from tests.support import FISH, column, file_of, locked, rows


@pytest.fixture
def hold(monkeypatch):
    """As a virus scanner on Windows does, for so many tries: no sharing, or only reading."""
    connect = sqlite3.connect

    def hold(tries, mode):
        left = iter(range(tries))

        def held(name, **options):
            if "mode=rw" in str(name) and next(left, None) is not None:
                name = name.replace("=rw", "=ro") if mode == "ro" else "file:/no/such?mode=rw"
            return connect(name, **options)

        monkeypatch.setattr(sqlite3, "connect", held)

    return hold


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("fieldapp.db.connection.BUSY_SECONDS", 0.01)


def test_a_held_file_is_in_use_and_no_backup_is_suggested(project, hold, impatient, run):
    project.add("asl", FISH)
    project.close()
    hold(1000, "none")
    with pytest.raises(FileInUse, match="another program is using it"):
        Project.open(file_of(project).path)
    assert "backup" not in run("show", file_of(project).path, "asl", status=1).err.split(": ")[-1]


@pytest.mark.parametrize("mode", ["none", "ro"])
def test_a_brief_hold_is_waited_out(project, hold, mode):
    hold(3, mode)
    with Project.open(file_of(project).path) as second:
        second.add("asl", FISH)
    assert column(project, "asl", "length_mm") == [800]


def test_a_file_that_opened_read_only_saves_once_it_is_free(project, hold, impatient):
    hold(1000, "ro")
    with Project.open(file_of(project).path) as second:
        with pytest.raises(FileInUse):
            second.add("asl", FISH)
        hold(0, "ro")
        second.add("asl", FISH)
    assert len(rows(project, "asl")) == 1


def test_another_laptops_locked_file_is_in_use_and_not_damaged(project, office, impatient):
    with locked(file_of(project).path, "EXCLUSIVE"), pytest.raises(FieldappError, match="in use"):
        office.receive(file_of(project).path)


@pytest.fixture
def leave_a_wal(project, tmp_path):
    """The -wal of an older copy of the project, in which every fish was deleted."""
    project.add("asl", FISH)
    path = file_of(project).path
    copy = shutil.copy(project.backup(tmp_path / "safe"), tmp_path / "old")
    for _ in range(30):
        project.add("asl", FISH)
    with closing(sqlite3.connect(copy, isolation_level=None)) as browser:
        browser.executescript("PRAGMA journal_mode = WAL; DELETE FROM asl; DELETE FROM changes")
        wal = Path(f"{copy}-wal").read_bytes()
    return lambda: Path(f"{path}-wal").write_bytes(wal)


@pytest.mark.parametrize("is_open", [False, True])
def test_a_stray_wal_is_set_aside_and_not_applied(project, leave_a_wal, tmp_path, caplog, is_open):
    size = leave_a_wal()
    if not is_open:
        Project.open(file_of(project).path).close()
    project.add("asl", FISH)
    file_of(project).store.check()
    assert len(rows(project, "asl")) == 32
    assert [each.stat().st_size for each in tmp_path.glob("camp.fieldapp-wal set*")] == [size]
    assert "was not used" in caplog.text


def test_a_stray_wal_beside_another_laptops_file_is_ignored(project, office, leave_a_wal):
    project.close()
    leave_a_wal()
    office.receive(file_of(project).path)
    assert len(rows(office, "asl")) == 31


def test_a_wal_that_belongs_to_the_file_is_applied(project, tmp_path):
    path, copy = file_of(project).path, tmp_path / "copy.fieldapp"
    project.close()
    with closing(sqlite3.connect(path, isolation_level=None)) as browser:
        browser.executescript("PRAGMA journal_mode = WAL; INSERT INTO drafts VALUES ('asl', '1')")
        for ending in ("", "-wal"):
            shutil.copy(f"{path}{ending}", f"{copy}{ending}")
    with Project.open(copy) as opened:
        assert file_of(opened).store.drafts.all() == {"asl": 1}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot replace an open file")
def test_a_file_replaced_while_open_is_not_used_again(project, tmp_path):
    path = file_of(project).path
    project.backup(tmp_path / "safe").replace(path)
    with pytest.raises(FieldappError, match="was replaced"):
        project.table("asl")


def test_a_saved_row_does_not_come_back_from_a_waiting_file_that_a_crash_left(project):
    file = file_of(project)
    with locked(file.path):
        file.store.drafts.save("asl", {"sex": "F"})
    [waiting] = laptop.home().glob("* drafts.json")
    left = waiting.read_bytes()
    with file.writing(draft="asl") as batch:
        batch.add("asl", FISH)
    waiting.write_bytes(left)
    with Project.open(file.path) as again:
        assert file_of(again).store.drafts.all() == {}


def test_a_save_that_cannot_begin_says_so_after_one_wait(project):
    file_of(project).store.set_patience(0)
    with (
        locked(file_of(project).path, "EXCLUSIVE"),
        pytest.raises(FileInUse, match="Cannot save"),
        file_of(project).writing(keep=False),
    ):
        pass
