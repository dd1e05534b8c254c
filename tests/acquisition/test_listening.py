import os
import subprocess
import sys
import threading
import time
from datetime import datetime, timedelta

import pytest
from serial.tools.list_ports_common import ListPortInfo

from fieldapp import FieldappError
from fieldapp.db.detection_schema import PIT_READS
from fieldapp.devices import ports
from fieldapp.devices.drivers.is1001 import Is1001
from fieldapp.devices.pulses import Contact
from tests.acquisition.wires import raw_text, send, tag
from tests.support import column, file_of, rows, wait_for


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
    again = project.load(reader.raw_file.path, site="Weir")[0]
    assert (again["added"], again["already_present"], list(again["damaged_lines"])) == (0, 2, [2])


def test_the_end_of_a_cut_number_is_not_taken_for_a_count(project, make_wire, listen):
    wire = make_wire()
    counter = listen("counter", wire.port)
    send(wire, b"12480\r12")
    wait_for(lambda: raw_text(counter).endswith(b"\r12"))
    wire.unplug()
    wait_for(lambda: counter.links() == [True, False])
    wire.plug()
    wait_for(lambda: counter.links() == [True, False, True])
    time.sleep(0.3)
    send(wire, b"481\r12482\r")
    wait_for(lambda: len(counter.lines()) == 4)
    counter.stop()
    assert column(project, "device_readings", "value") == [12_480, 12_482]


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


@pytest.fixture
def quick_timeout(monkeypatch):
    monkeypatch.setattr("fieldapp.devices.decoder.HALF_LINE_SECONDS", 0.1)


@pytest.mark.parametrize(
    ("device", "half", "rest", "stored"),
    [
        ("counter", b"124", b"12490\r", [12_490]),
        ("counter", b"12480\r1", b"12490\r", [12_480, 12_490]),
        ("counter", b"12480\r1248", b"1\r12482\r", [12_480, 12_482]),
        ("balance", b"  1", b"2.5 g\r  9.5 g\r", [9.5]),
        ("balance", b"  1", b"  9.5 g\r", [9.5]),
        ("balance", b"S D", b"      12.50 g\r", []),
        ("counter", b"200\r1", b"250\r", [200]),
        ("board", b"450", b"\r\n512\r\n", [512]),
        ("board", b"%l,2", b"%l,265#", [265]),
        ("detector", b"NO ", b"TAG\r", []),
    ],
)
def test_half_a_line_times_out(
    project, make_wire, listen, quick_timeout, device, half, rest, stored
):
    wire = make_wire()
    listening = listen(device, wire.port)
    send(wire, half)
    wait_for(lambda: listening.links() == [True, False])
    send(wire, rest)
    wait_for(lambda: raw_text(listening).endswith(rest))
    listening.stop()
    assert column(project, "device_readings", "value") == stored
    [outage] = rows(project, "device_outages")
    assert (outage["cause"][:16], outage["began"] < outage["ended"]) == ("A line broke off", True)


def test_half_a_line_does_not_cost_an_antenna_its_next_read(
    project, make_wire, listen, quick_timeout
):
    wire = make_wire()
    reader = listen("is1001", wire.port)
    send(wire, tag(1)[:-7])
    wait_for(lambda: reader.links() == [True, False])
    send(wire, tag(2))
    wait_for(lambda: len(reader.lines()) == 2)
    reader.stop()
    assert column(project, "pit_detections", "time") == ["2022-07-12 08:00:02.000"]


def test_a_readers_prompt_is_not_half_a_line(make_wire, listen, quick_timeout):
    wire = make_wire()
    reader = listen("oregon-rfid", wire.port)
    send(wire, b"WEIR>")
    wait_for(lambda: raw_text(reader))
    time.sleep(0.5)
    assert reader.links() == [True]


def test_a_bug_in_a_parser_costs_one_line_and_is_logged(
    project, make_wire, listen, monkeypatch, caplog
):
    read = Is1001.read
    monkeypatch.setattr(Is1001, "read", lambda *a: 1 / 0 if "08:00:02" in a[1] else read(*a))
    wire = make_wire()
    reader = listen("is1001", wire.port)
    send(wire, tag(1) + tag(2) + tag(3))
    wait_for(lambda: len(reader.lines()) == 3)
    reader.stop()
    assert (len(rows(project, "pit_detections")), reader.links()) == (2, [True])
    assert "ZeroDivisionError" in caplog.text and "08:00:02" in caplog.text


def test_sleep_is_an_outage(project, make_wire, listen, monkeypatch):
    class AnHourLater(datetime):
        @classmethod
        def now(cls):
            return datetime.now() + timedelta(hours=1)

    wire = make_wire()
    counter = listen("counter", wire.port)
    send(wire, b"12480\r124")
    wait_for(lambda: raw_text(counter).endswith(b"\r124"))
    monkeypatch.setattr("fieldapp.devices.transport.datetime", AnHourLater)
    wait_for(lambda: "asleep" in counter.notes())
    send(wire, b"12490\r")
    wait_for(lambda: len(counter.lines()) == 3)
    counter.stop()
    outage = next(row for row in rows(project, "device_outages") if "asleep" in row["cause"])
    began, ended = (datetime.fromisoformat(outage[end]) for end in ("began", "ended"))
    assert timedelta(hours=1) <= ended - began < timedelta(hours=1, minutes=1)
    assert column(project, "device_readings", "value") == [12_480, 12_490]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows is asked directly")
def test_the_laptop_is_kept_awake_only_while_listening(make_wire, listen, monkeypatch, tmp_path):
    mark = tmp_path / "pid"
    script = f"import os, sys; open({str(mark)!r}, 'w').write(str(os.getpid())); sys.stdin.read()"
    monkeypatch.setattr("fieldapp.devices.keep_awake.COMMANDS", [(sys.executable, "-c", script)])
    reader = listen("is1001", make_wire().port)
    wait_for(lambda: mark.exists() and mark.read_text())
    os.kill(int(mark.read_text()), 0)
    reader.stop()
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.read_text()), 0)


def test_pulses_are_not_timed_by_a_coarse_clock(project, listen, monkeypatch):
    monkeypatch.setattr("fieldapp.devices.transport.time.monotonic", lambda: 0.0)
    counter = listen("counter", "loop://", mode="pulse", debounce_ms=5)
    wait_for(counter.links)
    counter.transport.port.rts = False
    time.sleep(0.2)
    counter.transport.port.rts = True
    assert any(time.sleep(0.01) or counter.lines() for _ in range(500))


def test_stopping_does_not_wait_for_a_try_at_connecting(listen, monkeypatch):
    trying, answered = threading.Event(), threading.Event()

    def no_answer(*_):
        trying.set()
        answered.wait(30)
        raise ports.PortError("No answer.")

    monkeypatch.setattr(ports, "open_port", no_answer)
    reader = listen("is1001", "loop://")
    trying.wait()
    reader.stop()
    assert reader.has_finished and reader.transport._thread.is_alive()
    answered.set()


def test_listen_stores_everything_while_its_output_is_not_read(project, make_wire):
    wire, path = make_wire(), file_of(project).path
    command = [sys.executable, "-m", "fieldapp", "listen", path, wire.port, "--device", "is1001"]
    lines = (f"TAG: 01 07/12/2022 08:00:00.000 3DD.{n:010X}\r\n" for n in range(4000))
    unsent = [line.encode() for line in lines]

    def has_sent_all():
        while unsent and (taken := wire.write(unsent[0])):
            unsent[:1] = filter(None, [unsent[0][taken:]])
        return not unsent

    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as listening:
        try:
            listening.stderr.readline()
            wait_for(has_sent_all, 60)
            wait_for(lambda: file_of(project).store.detections.size(PIT_READS) == 4000, 60)
        finally:
            listening.terminate()
            shown = listening.communicate()[0]
    assert shown.count(b"Tag 3DD") == 4000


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
