"""A USB stick can be slow, full, or in someone's pocket."""

import errno
import shutil
from pathlib import Path

import pytest

from fieldapp import Project, laptop
from fieldapp.core import backup_status, backups
from fieldapp.daily import todo
from fieldapp.db.store import Store
from fieldapp.errors import StorageError
from tests.support import FISH, another_process_can_write, file_of, rows


@pytest.fixture
def stick(project, tmp_path):
    project.add("asl", FISH)
    (folder := tmp_path / "stick").mkdir()
    laptop.remember("backup_folder", str(folder))
    return folder


@pytest.fixture
def full(stick, monkeypatch):
    def fail(source, target):
        Path(target).write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfile", fail)
    return stick


def todos(project):
    found = todo.backup_todos(file_of(project), FISH["date"])
    return {item.kind: item.words for item in found if "back" in item.kind}


def back_up(project):
    return backups.back_up_if_needed(file_of(project), "by hand")


@pytest.mark.parametrize("is_automatic", [True, False])
def test_saving_goes_on_while_the_stick_is_written(project, stick, monkeypatch, is_automatic):
    copy_to, copy_file, direct, free = Store.copy_to, shutil.copyfile, [], []
    monkeypatch.setattr(Store, "copy_to", lambda s, path: direct.append(path) or copy_to(s, path))

    def copy(source, target):
        free.append(another_process_can_write(file_of(project).path))
        copy_file(source, target)

    monkeypatch.setattr(shutil, "copyfile", copy)
    made = back_up(project).paths[-1] if is_automatic else project.backup(stick)
    assert ([path.is_relative_to(stick) for path in direct], free) == ([False], [True])
    with Project.open(made) as backup:
        assert len(rows(backup, "asl")) == 1


def test_the_stick_is_written_directly_if_the_laptop_has_no_room(project, stick, monkeypatch):
    copy_to = Store.copy_to

    def only_the_stick(store, path):
        if not path.is_relative_to(stick):
            raise StorageError("the disk is full")
        copy_to(store, path)

    monkeypatch.setattr(Store, "copy_to", only_the_stick)
    assert [path.is_relative_to(stick) for path in back_up(project).paths] == [True]
    assert "the disk is full" in todos(project)["backup_failed"]


def test_a_full_stick_stays_on_the_list_until_it_has_a_copy(project, full, monkeypatch):
    assert len(back_up(project).warnings) == 1
    assert list(todos(project)) == ["backup_failed"]
    assert f"{full}" in todos(project)["backup_failed"]
    assert "the disk is full" in backup_status.status(file_of(project)).second.words
    assert [path for path in full.rglob("*") if path.is_file()] == []
    monkeypatch.setattr(shutil, "copyfile", lambda old, new: new.write_bytes(old.read_bytes()))
    backups.back_up_if_needed(file_of(project), "daily", once_a_day=True)
    assert todos(project) == {}


def test_an_import_says_that_its_backup_failed(project, full, write):
    [report] = project.import_tables("asl", write("date,species\n2022-07-12,coho\n"))
    assert report["added"] == 1
    assert "No backup was made" in " ".join(report["notes"])


def test_a_script_is_warned_that_its_backup_failed(project, full, caplog):
    project.close()
    assert "No backup was made" in caplog.text


def test_a_copy_that_comes_out_wrong_is_not_kept(project, stick, monkeypatch):
    monkeypatch.setattr(shutil, "copyfile", lambda old, new: new.write_bytes(bytes(4096)))
    assert "came out different" in back_up(project).warnings[0]
    assert list(stick.rglob("*.fieldapp")) == []


def test_an_unplugged_stick_is_missed_only_once_there_is_more_to_copy(project, stick):
    back_up(project)
    stick.rename(stick.with_name("pocket"))
    assert todos(project) == {}
    project.add("asl", FISH)
    back_up(project)
    assert "Plug in the USB stick" in todos(project)["no_second_backup"]


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"cut short")])
def test_a_copy_that_has_gone_or_been_cut_short_does_not_count(project, stick, spoil):
    spoil(back_up(project).paths[-1])
    assert backup_status.status(file_of(project)).second.level != "good"
    assert len(back_up(project).paths) == 1


def test_a_failing_stick_does_not_stop_the_laptops_own_backup(project, stick, monkeypatch):
    def stat(path, real=Path.stat, **options):
        if path.is_relative_to(stick):
            raise OSError(errno.EIO, "Input/output error")
        return real(path, **options)

    monkeypatch.setattr(Path, "stat", stat)
    assert (len(back_up(project).paths), list(todos(project))) == (1, ["no_second_backup"])
