"""Simulating a device, or replaying its log, for training with no hardware."""

import threading
import time
from collections.abc import Iterator

from fieldapp.devices.framing import Framer
from fieldapp.devices.parser import SIMULATED
from fieldapp.devices.simulated_lines import SimulatedLines
from fieldapp.devices.virtual_ports import VirtualPort

# Goes before everything sent, so that a listener who joins at any moment knows it is made up.
_MARK = f"{SIMULATED}\r\n".encode()
_TICK_SECONDS = 0.005


class Simulator:
    """Sends made-up lines on a virtual port. With no `seconds`, it sends only when asked."""

    def __init__(
        self,
        script: SimulatedLines,
        wire: VirtualPort,
        seconds: float | None,
        log: Iterator[bytes] | None = None,
    ) -> None:
        self.port, self.seconds = wire.port, seconds
        self.is_plugged_in = True
        self._script, self._wire, self._log = script, wire, log
        self._unsent = b""
        self._lock, self._stopping = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def give_reading(self) -> None:
        with self._lock:
            self._send(next(self._log, b"") if self._log else self._script.next_reading().encode())

    def _send(self, data: bytes) -> None:
        if data and self.is_plugged_in:
            self._unsent += _MARK + data

    def toggle_plug(self) -> None:
        with self._lock:
            self.is_plugged_in, self._unsent = not self.is_plugged_in, b""
            (self._wire.plug if self.is_plugged_in else self._wire.unplug)()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
        self._wire.close()

    def _run(self) -> None:
        commands, due = Framer(), time.monotonic()
        while not self._stopping.wait(_TICK_SECONDS):
            with self._lock:
                for command in commands.feed(self._wire.read()):
                    self._send(b"" if self._log else self._script.answer(command.upper()).encode())
                if self._unsent:
                    self._unsent = self._unsent[self._wire.write(self._unsent) :]
            # A replay waits for its listener, so that none of the log is lost.
            if self.seconds is not None and not self._unsent and time.monotonic() >= due:
                due = time.monotonic() + self.seconds
                self.give_reading()
