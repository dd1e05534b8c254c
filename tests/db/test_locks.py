"""On Linux and macOS, closing any handle on a file drops every lock that the process has on it."""

from contextlib import suppress

import pytest

from fieldapp import FieldappError, Project
from fieldapp.acquisition import log_files
from fieldapp.acquisition.listener import Listener
from fieldapp.devices.setup import DeviceSetup
from fieldapp.files import write_folder, write_whole
from fieldapp.sync import receive, restore
from fieldapp.ui.window.dropped_files import page_for
from tests.support import FISH, another_process_can_write, file_of, locked


def listen_on(project, path):
    Listener(file_of(project), DeviceSetup("counter", str(path)), print).transport.open()


USES = {
    "opened again": lambda other, path: Project.open(path).close(),
    "received": lambda other, path: other.receive(path),
    "received in a folder": lambda other, path: other.receive(path.parent),
    "looked at for receiving": lambda other, path: receive.can_receive(path),
    "dropped on the window": lambda other, path: page_for([path, path], "today"),
    "imported": lambda other, path: other.import_tables("asl", path),
    "loaded": lambda other, path: other.load(path),
    "looked at for loading": lambda other, path: log_files.is_device_file(path),
    "taken for a protocol": lambda other, path: Project.create(
        path.with_name("new.fieldapp"), protocol=path, year=2022
    ),
    "taken for a port": listen_on,
    "sent over": lambda other, path: other.send(path),
    "written over": lambda other, path: write_whole(path, b""),
    "written over in a set": lambda other, path: write_folder(path.parent, {path.name: b""}),
    "restored from": lambda other, path: restore.restore(path, path.with_name("new.fieldapp")),
    "restored over": lambda other, path: restore.restore(other.backup(path.parent / "safe"), path),
}


@pytest.mark.parametrize("use", USES)
def test_a_write_stays_locked_whatever_else_is_done_with_the_file(
    project, office, monkeypatch, use
):
    monkeypatch.setattr("fieldapp.db.connection.BUSY_SECONDS", 0.01)
    path = file_of(project).path
    with file_of(project).writing() as batch:
        batch.add("asl", FISH)
        with suppress(FieldappError):
            USES[use](office, path)
        assert not another_process_can_write(path)
    assert another_process_can_write(path)


@pytest.mark.parametrize(
    "words",
    [("simulate", "is1001"), ("estimate", "darroch"), ("import", "office.fieldapp", "asl")],
)
def test_no_command_unlocks_a_file_that_it_is_given(project, office, run, words):
    path = file_of(project).path
    more = ["--seconds", "0"] if words[0] == "simulate" else []
    with locked(path):
        run(*words, path, *more, status=1)
        assert not another_process_can_write(path)


def test_a_project_file_given_as_a_table_is_named_for_what_it_is(project, office):
    with pytest.raises(FieldappError, match="is a project file or other database"):
        office.import_tables("asl", file_of(project).path)
