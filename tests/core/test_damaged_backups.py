"""SQLite copies damaged pages without a word, so only a check of the copy can find them."""

import sqlite3
from contextlib import closing

import pytest

from fieldapp import FieldappError, Project, laptop
from fieldapp.core import backups
from fieldapp.errors import DamagedFile
from fieldapp.sync import restore
from tests.support import FISH, file_of


@pytest.fixture(params=["wiped page", "one wrong byte"])
def damage(request):
    """Spoils a page of the ASL table, which stops neither opening the file nor copying it."""

    def damage(path):
        with closing(sqlite3.connect(path)) as plain:
            [(size,)] = plain.execute("PRAGMA page_size")
            [(page,)] = plain.execute("SELECT rootpage FROM sqlite_master WHERE name = 'asl'")
        # Byte 7 of a page counts its fragments.
        offset, junk = (0, bytes(size)) if request.param == "wiped page" else (7, b"\x09")
        with path.open("r+b") as file:
            file.seek((page - 1) * size + offset)
            file.write(junk)

    return damage


@pytest.fixture
def damaged(project, damage):
    """A project with one good backup, and a fish entered and damage done since."""
    path = file_of(project).path
    project.add("asl", FISH)
    backups.back_up_if_needed(file_of(project), "good")
    project.add("asl", FISH)
    project.close()
    damage(path)
    with Project.open(path) as reopened:
        yield reopened


def test_a_damaged_copy_is_refused_and_not_left_in_the_folder(damaged, tmp_path):
    with pytest.raises(DamagedFile):
        damaged.backup(tmp_path / "safe")
    assert list((tmp_path / "safe").iterdir()) == []


def test_an_automatic_backup_reports_the_damage_and_keeps_the_good_one(damaged):
    project_file = file_of(damaged)
    result = backups.back_up_if_needed(project_file, "daily")
    assert (result.paths, result.found_damage, len(result.warnings)) == ([], True, 1)
    kept = backups.list_backups(backups.backup_folder(project_file.path))
    assert [backup.reason for backup in kept] == ["good"]
    assert not backups.current(project_file)


def test_a_backup_damaged_later_is_not_restored(project, damage, tmp_path):
    project.add("asl", FISH)
    backup, path = project.backup(tmp_path / "safe"), file_of(project).path
    project.close()
    damage(backup)
    before = path.read_bytes()
    with pytest.raises(FieldappError):
        restore.restore(backup, path)
    assert path.read_bytes() == before


def test_the_last_good_backup_is_one_that_can_be_restored(project, damage, tmp_path):
    path, made = file_of(project).path, []
    for why in ("older", "newer"):
        project.add("asl", FISH)
        made += backups.back_up_if_needed(file_of(project), why).paths
    damage(made[-1])
    assert restore.last_good(path).reason == "older"


def test_a_sound_copy_on_the_stick_is_preferred_to_an_older_one_here(project, damage, tmp_path):
    (stick := tmp_path / "stick").mkdir()
    laptop.remember("backup_folder", str(stick))
    for why in ("older", "newer"):
        project.add("asl", FISH)
        here, there = backups.back_up_if_needed(file_of(project), why).paths
    damage(here)
    assert restore.last_good(file_of(project).path).path == there
