import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest
from serial.tools.list_ports_common import ListPortInfo

from fieldapp import FieldappError
from fieldapp.acquisition.listener import Listener
from fieldapp.devices import ports
from fieldapp.devices.pulses import Contact
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.transport import LinkChange, ReceivedLine
from tests.support import column, file_of, rows, wait_for


def tag(second, kind="TAG"):
    return f"{kind}: 01 07/12/2022 08:00:{second:02}.000 989.0010030709{second:02}\r\n".encode()


def send(wire, data):
    while data:
        data = data[wire.write(data) :]


@pytest.fixture
def listen(project):
    started = []

    def listen(device, port, **setup):
        event = []
        listening = Listener(
            file_of(project), DeviceSetup(device, port, site="Weir", **setup), event.extend
        )
        listening.lines = lambda: [each.line for each in event if isinstance(each, ReceivedLine)]
        listening.links = lambda: [not each.cause for each in event if isinstance(each, LinkChange)]
        started.append(listening)
        listening.start()
        return listening

    yield listen
    for listening in started:
        listening.stop()


def raw_text(listening):
    path = listening.transport.raw_file
    return path.read_bytes() if path.exists() else b""


@pytest.mark.parametrize("on_socket", [False, True])
def test_an_unplug_mid_line_loses_no_whole_line_and_stores_no_half(
    project, make_wire, listen, on_socket
):
    wire = make_wire(on_socket)
    reader = listen("is1001", wire.port)
    send(wire, tag(1) + tag(2)[:-6])
    wait_for(lambda: raw_text(reader).endswith(tag(2)[:-6]))
    wire.unplug()
    wait_for(lambda: reader.links() == [True, False])
    wire.plug()
    send(wire, tag(3)[-9:] + tag(4))
    wait_for(lambda: len(reader.lines()) == 4)
    reader.stop()
    assert column(project, "pit_detections", "time") == [
        "2022-07-12 08:00:01.000",
        "2022-07-12 08:00:04.000",
    ]
    [outage] = rows(project, "device_outages")
    assert (outage["site"], outage["began"] <= outage["ended"]) == ("Weir", True)
    again = project.load(reader.transport.raw_file, site="Weir")[0]
    assert (again["added"], again["already_present"], list(again["damaged_lines"])) == (0, 2, [2])


def test_the_end_of_a_cut_number_is_not_taken_for_a_count(project, make_wire, listen):
    wire = make_wire()
    counter = listen("counter", wire.port)
    send(wire, b"12480\r12")
    wait_for(lambda: raw_text(counter).endswith(b"\r12"))
    wire.unplug()
    wait_for(lambda: counter.links() == [True, False])
    wire.plug()
    send(wire, b"481\r12482\r")
    wait_for(lambda: len(counter.lines()) == 4)
    counter.stop()
    assert column(project, "device_readings", "value") == [12_480, 12_482]


def test_an_adapter_is_found_again_under_another_name(project, make_wire, listen, monkeypatch):
    first, second = make_wire(), make_wire()
    plugged = [ports.Port(first.port, "", "ours")]
    monkeypatch.setattr(ports, "list_ports", lambda: list(plugged))
    reader = listen("is1001", first.port)
    wait_for(lambda: reader.links() == [True])
    plugged[:] = [ports.Port(first.port, "", "a balance's")]
    first.unplug()
    first.plug()
    send(first, tag(1))
    wait_for(lambda: reader.links() == [True, False])
    plugged.append(ports.Port(second.port, "", "ours"))
    send(second, tag(2))
    wait_for(reader.lines)
    assert (reader.lines(), reader.transport.setup.port) == ([tag(2).decode().strip()], second.port)


def test_ports_have_plain_names(monkeypatch):
    adapter = ListPortInfo("COM7", skip_link_detection=True)
    adapter.description, adapter.vid, adapter.pid, adapter.serial_number = (
        "USB Serial Port (COM7)",
        1027,
        24577,
        "A5",
    )
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [adapter])
    assert ports.list_ports() == [ports.Port("COM7", "USB Serial Port (COM7)", "1027:24577:A5")]


def test_a_download_is_asked_for_checked_and_merged_with_what_came_live(project, make_wire, listen):
    wire, sent = make_wire(), []
    reader = listen("is1001", wire.port)

    def has_sent(commands):
        sent.append(wire.read())
        return b"".join(sent) == commands

    send(wire, tag(2))
    reader.transport.ask("download")
    wait_for(lambda: has_sent(b"MTD\r\nRFS\r\n") or has_sent(b"RFS\r\nMTD\r\n"))
    sent.clear()
    send(
        wire,
        b"INF: Tags Download Started\r\n"
        + tag(1, "*TAG")
        + tag(2, "*TAG")
        + b"INF: Download Complete\r\n",
    )
    wait_for(lambda: has_sent(b"RFS\r\n"))
    reader.stop()
    assert len(rows(project, "pit_detections")) == 2


def test_nothing_is_ever_sent_to_a_balance(make_wire, listen):
    wire = make_wire()
    balance = listen("balance", wire.port)
    send(wire, b"  12.5 g\r\n")
    wait_for(balance.lines)
    with pytest.raises(FieldappError, match="no status command"):
        balance.transport.ask("status")
    assert wire.read() == b""


def test_a_counter_can_be_polled(project, make_wire, listen):
    wire = make_wire()
    counter = listen("counter", wire.port, poll="C?")
    wait_for(lambda: wire.read() == b"C?\r\n")
    send(wire, b"77\r77\r")
    wait_for(lambda: len(counter.lines()) == 2)
    counter.stop()
    assert column(project, "device_readings", "value") == [77]


def test_a_contact_counts_once_however_it_bounces():
    contact = Contact(0.02)
    held_from_the_start, still = [1] * 30, [0] * 30
    bouncing, brief = [1, 0, 1, 0, 1] + [1] * 30 + [0, 1, 0, 0, 1], [1]
    levels = held_from_the_start + still + bouncing + still + brief + still
    assert sum(contact.closes(bool(level), at / 1000) for at, level in enumerate(levels)) == 2


def test_pulses_on_two_pins_are_a_detectors_results(project, listen):
    detector = listen("detector", "loop://", mode="pulse", debounce_ms=1)
    wait_for(detector.links)
    port = detector.transport.port
    for number, pin in enumerate(("rts", "dtr", "rts"), 1):
        port.rts = port.dtr = False
        time.sleep(0.2)
        setattr(port, pin, True)
        wait_for(lambda number=number: len(detector.lines()) == number)
    detector.stop()
    assert column(project, "device_readings", "kind") == ["tag", "no_tag", "tag"]


def test_readings_wait_out_a_locked_file(project, make_wire, listen, monkeypatch):
    monkeypatch.setattr("fieldapp.db.connection.BUSY_SECONDS", 0.01)
    wire = make_wire()
    with closing(sqlite3.connect(file_of(project).path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        reader = listen("is1001", wire.port)
        send(wire, tag(1))
        wait_for(lambda: "not being saved" in reader.failure and len(reader.lines()) == 2)
    wait_for(lambda: not reader.failure)
    reader.stop()
    assert len(rows(project, "pit_detections")) == 1


@pytest.mark.parametrize(
    ("port", "device", "words"),
    [
        ("no-such-port", "counter", "there is no such port"),
        ("spy://x", "counter", "is not a port"),
        ("loop://", "conter", "Did you mean counter?"),
    ],
)
def test_listen_refuses_what_it_cannot_open(project, run, port, device, words):
    assert words in run("listen", file_of(project).path, port, "--device", device, status=1).err
    assert rows(project, "device_logs") == []


def test_a_replayed_log_arrives_whole_and_marked(project, run, write):
    log = write(b"".join(map(tag, range(5))), "reader.log")
    command = [sys.executable, "-m", "fieldapp", "simulate", "is1001", log, "--seconds", "60"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as simulator:
        try:
            port = simulator.stdout.readline().strip()
            said = run(
                "listen", file_of(project).path, port, "--device", "is1001", "--seconds", "2"
            )
        finally:
            simulator.terminate()
    assert "made up" in said.err
    assert [(r["is_simulated"], r["is_test"]) for r in rows(project, "pit_detections")] == [
        (1, 1)
    ] * 5
