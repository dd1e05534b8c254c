"""Typing while a port runs at full rate, and the fastest pulses: python -m benchmarks.listening"""

import multiprocessing
import tempfile
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks import entry, seasons
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.transport import Pulse, Transport
from fieldapp.devices.virtual_ports import PtyPort

BYTES_A_SECOND = 115_200 / 10
SECONDS, PULSES = 20, 60


def play_at_full_rate(pipe):
    """In another process, as a device is. What the port does not take in time is lost."""
    with closing(PtyPort()) as wire:
        pipe.send(wire.port)
        pipe.recv()
        began, sent, lines = time.monotonic(), 0, 0
        while time.monotonic() - began < SECONDS:
            moment = datetime(2022, 7, 12) + timedelta(milliseconds=lines)
            line = (
                f"TAG: 01 01 {moment:%m/%d/%Y %H:%M:%S.%f}"[:-3]
                + f" 3DD.003BC9{lines % 500:04X}\r\n"
            )
            wire.write(line.encode())
            sent, lines = sent + len(line), lines + 1
            time.sleep(max(0, began + sent / BYTES_A_SECOND - time.monotonic()))
        pipe.send(lines)
        pipe.recv()


def typing_beside_a_reader(app, path):
    seasons.tagged_sockeye(path, entry.USUAL).close()
    window = entry.wheel_window(path)
    quiet = entry.type_sockeye(app, 50, pause=0.06)
    pipe, other_end = multiprocessing.Pipe()
    player = multiprocessing.get_context("spawn").Process(
        target=play_at_full_rate, args=(other_end,)
    )
    player.start()
    window.workspace.controller.hub.add(DeviceSetup("is1001", pipe.recv()))
    time.sleep(0.3)
    pipe.send("go")
    busy = entry.type_sockeye(app, 50, pause=0.06)
    while not pipe.poll(0.02):
        app.processEvents()
    sent = pipe.recv()
    time.sleep(0.3)
    window.close()
    pipe.send("done")
    player.join()
    with closing(ProjectFile.open(path)) as project_file:
        stored = len(project_file.store.detections.shown("pit_detections"))
    print(f"{sent:,} lines sent in {SECONDS} s at 115,200 baud, and {stored:,} stored")
    for words, before, during in zip(("Enter", "Other keys"), quiet, busy, strict=True):
        before, during = entry.p95(before), entry.p95(during)
        print(
            f"{words}: {during:.1f} ms, {during / before:.2f} times the {before:.1f} ms with "
            "no reader"
        )


def pulses_counted(rate, debounce_ms):
    """On pyserial's loopback port, whose RTS is wired to its CTS."""
    setup = DeviceSetup("counter", "loop://", mode="pulse", debounce_ms=debounce_ms)
    transport = Transport(setup)
    transport.open()
    transport.port.rts = False
    transport.start()
    time.sleep(0.2)
    for half in range(2 * PULSES):
        transport.port.rts = half % 2 == 0
        time.sleep(0.5 / rate)
    time.sleep(0.2)
    transport.stop()
    return sum(isinstance(transport.events.get(), Pulse) for _ in range(transport.events.qsize()))


def main():
    with tempfile.TemporaryDirectory() as folder:
        typing_beside_a_reader(entry.application(folder), Path(folder, "camp.fieldapp"))
        for debounce_ms in (20, 5):
            counts = {rate: pulses_counted(rate, debounce_ms) for rate in (10, 20, 30, 50, 100)}
            said = ", ".join(f"{count} at {rate} a second" for rate, count in counts.items())
            print(f"Of {PULSES} pulses with a debounce of {debounce_ms} ms: {said}")


if __name__ == "__main__":
    main()
