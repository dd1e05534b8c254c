import os
import stat
import sys
from pathlib import Path

import pytest

from fieldapp import laptop
from fieldapp.files import write_whole
from tests.support import file_of


@pytest.mark.skipif(sys.platform != "linux", reason="the others sync in other ways, or not at all")
def test_a_file_is_synced_before_its_rename_and_its_folder_after(tmp_path, monkeypatch):
    path, synced = tmp_path / "report.pdf", []
    monkeypatch.setattr(
        os, "fsync", lambda fd: synced.append((stat.S_ISDIR(os.fstat(fd).st_mode), path.exists()))
    )
    write_whole(path, b"whole")
    assert synced == [(False, False), (True, True)]


def test_commits_ask_macos_for_a_full_sync(project):
    assert file_of(project).store._connection.value("PRAGMA fullfsync") == 1


def test_laptop_settings_that_cannot_be_read_are_not_written_over(monkeypatch):
    def held(*_, **__):
        raise PermissionError

    laptop.remember("backup_folder", "E:")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_text", held)
        laptop.remember("theme", "dark")
    assert laptop.recall("backup_folder") == "E:"
