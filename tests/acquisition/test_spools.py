"""A reading that has arrived survives a locked file, a kill and a full disk."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from fieldapp import Project, laptop
from fieldapp.acquisition import spools
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.spool import ReadingSpool
from fieldapp.devices.simulated_lines import SimulatedLines
from fieldapp.errors import StorageError
from tests.acquisition.wires import raw_text, send, tag
from tests.support import column, file_of, locked, rows, wait_for

FIXTURES = Path(__file__).parents[1] / "fixtures"
LINES = {
    "is1001": tag(1) + tag(2),
    "pit-generic": b"3DD.003BC9A5F2\r3DD.003BC9A5F3\r",
    "counter": b"12480\r12481\r",
    "detector": b"TAG\rNO TAG\r",
    "balance": b"  3.5 g\r  12.5 g\r",
    "board": b"%l,265#%l,270#",
    "gps": (SimulatedLines("gps").next_reading() * 2).encode(),
}


def readings(project):
    return rows(project, "pit_detections") + rows(project, "device_readings")


def reopen(project):
    Project.open(file_of(project).path).close()


@pytest.fixture
def strand(project, make_wire, listen):
    """Readings arrive while the file is locked, and the listening is stopped before it is free."""

    def strand(device="is1001"):
        wire = make_wire()
        with locked(file_of(project).path):
            listening = listen(device, wire.port)
            send(wire, LINES[device])
            wait_for(lambda: raw_text(listening) == LINES[device])
            listening.stop(0)
        assert readings(project) == []
        return listening

    return strand


@pytest.mark.parametrize("device", LINES)
def test_what_a_locked_file_lacks_is_saved_at_the_next_start(project, strand, device):
    strand(device)
    stopped = datetime.now().isoformat(" ")
    reopen(project)
    found = readings(project)
    assert (len(found), {row["site"] for row in found}) == (2, {"Weir"})
    assert all(row["time"] <= stopped for row in found)
    assert (spools.find(), rows(project, "device_outages")) == ([], [])


def test_replaying_twice_stores_once(project, strand):
    strand("detector")
    [path] = spools.find()
    kept = path.read_bytes()
    reopen(project)
    path.write_bytes(kept)
    assert spools.replay(file_of(project)) == spools.Replay()
    assert column(project, "device_readings", "kind") == ["tag", "no_tag"]


def test_a_spool_waits_for_as_long_as_the_file_is_locked(project, strand, run):
    strand()
    path = file_of(project).path
    with locked(path):
        assert "waiting to be saved" in run("show", path, "asl").err
    assert "Saved 2 waiting readings" in run("show", path, "asl").err


def test_a_spool_goes_only_to_its_own_project(project, office, strand, tmp_path):
    strand()
    reopen(office)
    backup = project.backup(tmp_path / "safe")
    with Project.open(shutil.copy(backup, tmp_path / "copy.fieldapp")) as copy:
        assert readings(copy) == readings(office) == []
    project.close()
    path = file_of(project).path.rename(tmp_path / "moved.fieldapp")
    Project.open(backup).close()
    with Project.open(path) as moved:
        assert len(readings(moved)) == 2


def test_a_damaged_spool_is_reported_once_and_the_project_is_not_blamed(project, strand):
    strand()
    spools.find()[0].write_bytes(bytes(range(256)) * 40)
    first, second = (spools.replay(file_of(project)) for _ in range(2))
    assert ("The project is fine" in first.saved[0], first.failures) == (True, [])
    assert second == spools.Replay()


def test_a_bug_that_stops_the_listening_is_an_outage(project, make_wire, listen, monkeypatch):
    wire = make_wire()
    with monkeypatch.context() as bug:
        bug.setattr("fieldapp.devices.decoder.Decoder._lines", None)
        reader = listen("is1001", wire.port)
        wait_for(reader.links)
        send(wire, tag(1))
        wait_for(lambda: reader.has_finished)
    assert ("A bug stopped" in reader.failure, column(project, "device_outages", "ended")) == (
        True,
        [None],
    )
    listen("is1001", wire.port)
    wait_for(lambda: column(project, "device_outages", "ended")[0])


def test_a_running_listeners_spool_is_left_alone(project, make_wire, listen):
    wire = make_wire()
    reader = listen("is1001", wire.port)
    send(wire, tag(1))
    wait_for(reader.lines)
    reopen(project)
    assert (len(spools.find()), rows(project, "device_outages")) == (1, [])
    reader.stop()
    assert spools.find() == []


def test_a_kill_loses_nothing_shown_and_is_an_outage_until_the_next_connection(
    project, make_wire, listen
):
    wire, path = make_wire(), file_of(project).path
    command = [sys.executable, "-m", "fieldapp", "listen", path, wire.port, "--device", "counter"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with locked(path), subprocess.Popen([*command, "--site", "Weir"], **pipes) as listening:
        try:
            listening.stderr.readline()
            send(wire, LINES["counter"])
            assert b"12,481" in listening.stdout.readline() + listening.stdout.readline()
        finally:
            listening.kill()
    killed = datetime.now().isoformat(" ")
    reopen(project)
    [outage] = rows(project, "device_outages")
    assert column(project, "device_readings", "value") == [12_480, 12_481]
    assert (outage["began"] <= killed, outage["ended"]) == (True, None)
    counter = listen("counter", wire.port)
    wait_for(counter.links)
    counter.stop()
    assert column(project, "device_outages", "ended")[0] > killed


def test_readings_wait_out_a_locked_file(project, make_wire, listen, monkeypatch):
    monkeypatch.setattr("fieldapp.acquisition.listener.USUAL_LOCK_SECONDS", 0)
    wire = make_wire()
    with locked(file_of(project).path):
        reader = listen("is1001", wire.port)
        send(wire, tag(1))
        wait_for(lambda: "safe on this laptop" in reader.failure)
    wait_for(lambda: not reader.failure and len(readings(project)) == 1)


def test_a_full_disk_is_not_said_to_have_kept_them(project, make_wire, listen, monkeypatch):
    def no_spool(*_):
        raise StorageError("The disk is full.")

    def no_raw(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    wire = make_wire()
    with monkeypatch.context() as full:
        full.setattr(ReadingSpool, "write", no_spool)
        full.setattr("fieldapp.acquisition.live_log.store", no_spool)
        full.setattr("fieldapp.acquisition.raw_file.sync", no_raw)
        reader = listen("is1001", wire.port)
        send(wire, LINES["is1001"])
        wait_for(lambda: "2 will be lost if fieldapp is closed" in reader.failure)
        wait_for(lambda: "raw text is not being kept" in reader.notes())
    wait_for(lambda: not reader.failure and len(readings(project)) == 2)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
def test_the_raw_file_is_synced_before_a_reading_is_shown(make_wire, listen, monkeypatch):
    synced = {}
    monkeypatch.setattr(
        os,
        "fsync",
        lambda fd: synced.update({Path(f"/proc/self/fd/{fd}").resolve(): os.fstat(fd).st_size}),
    )
    wire = make_wire()
    reader = listen("is1001", wire.port)
    send(wire, tag(1))
    wait_for(reader.lines)
    assert synced[reader.raw_file.path] == len(tag(1))
    assert reader.raw_file.path.parent in synced


def test_a_spool_of_this_format_is_replayed(tmp_path):
    (folder := laptop.home() / "spool").mkdir()
    shutil.copy(FIXTURES / "spool-1.spool", folder)
    path = Path(shutil.copy(FIXTURES / "format-1.fieldapp", tmp_path))
    with closing(ProjectFile.open(path)) as old:
        assert "Saved 3 waiting readings" in spools.replay(old).saved[-1]
        assert old.records.count("device_outages", {}) == 2
