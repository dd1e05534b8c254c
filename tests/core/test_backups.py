from pathlib import Path

import pytest

from fieldapp import FieldappError, Project, laptop, risky_places
from fieldapp.core import backups
from fieldapp.sync import restore
from tests.support import FISH, file_of, rows


def made(project):
    return [
        each.reason for each in backups.list_backups(backups.backup_folder(file_of(project).path))
    ]


def fish_in(path):
    with Project.open(path) as opened:
        return len(rows(opened, "asl"))


def test_one_is_made_before_an_import_or_receive_unless_nothing_has_changed(project, office, write):
    table = write("date,species\n2022-07-12,coho\n")
    for _ in range(3):
        project.import_tables("asl", table)
    project.add("asl", FISH)
    project.receive(file_of(office).path)
    assert made(project) == ["before receiving", "before an import", "before an import"]
    assert fish_in(backups.list_backups(backups.backup_folder(file_of(project).path))[-1].path) == 0


def test_rotation_goes_by_order_and_not_by_a_clock_that_jumps(project, clock, monkeypatch):
    monkeypatch.setattr(backups, "KEPT_LATEST", 2)
    monkeypatch.setattr(backups, "KEPT_DAYS", 3)
    for number, day in enumerate(
        ("2041-01-01", "2022-07-11", "2022-07-11", "2022-07-12", *["2009-01-01"] * 3)
    ):
        clock(day)
        project.add("asl", FISH)
        backups.back_up_if_needed(file_of(project), str(number))
    assert made(project) == ["6", "5", "3", "2"]


def test_a_second_folder_gets_a_copy_only_while_it_is_there(project, tmp_path):
    laptop.remember("backup_folder", str(stick := tmp_path / "stick"))
    assert (len(backups.back_up_if_needed(file_of(project), "daily").paths), stick.exists()) == (
        1,
        False,
    )
    stick.mkdir()
    [copy] = backups.back_up_if_needed(file_of(project), "daily").paths
    assert copy.is_relative_to(stick)


def test_restoring_keeps_the_file_that_it_replaces_even_a_damaged_one(project, run, tmp_path):
    path = file_of(project).path
    project.add("asl", FISH)
    backup = Path(run("backup", path, "safe").out.strip()).resolve()
    project.add("asl", FISH)
    project.close()
    run("restore", backup, path)
    [kept] = tmp_path.glob("camp replaced*")
    assert (fish_in(path), fish_in(kept)) == (1, 2)
    path.write_bytes(b"rubbish")
    assert restore.restore(backup, path).read_bytes() == b"rubbish"
    assert fish_in(path) == 1


def test_a_damaged_backup_is_not_restored(project, tmp_path):
    backup, path = project.backup(tmp_path / "safe"), file_of(project).path
    whole, before = backup.read_bytes(), path.read_bytes()
    backup.write_bytes(whole[:8192] + bytes(20_000) + whole[28_192:])
    with pytest.raises(FieldappError, match="damaged"):
        restore.restore(backup, path)
    assert (path.read_bytes(), list(tmp_path.glob("*replaced*"))) == (before, [])


def test_a_file_in_a_synced_folder_is_warned_of(run, tmp_path):
    (tmp_path / "OneDrive - ADFG").mkdir()
    assert (
        "cloud-synced"
        in run("new", "OneDrive - ADFG/a.fieldapp", "--protocol", "taku", "--year", 2022).err
    )
    assert risky_places.warning_for(tmp_path / "dropbox.fieldapp") == ""
