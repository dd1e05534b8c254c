"""Reading one device on one port, on its own thread, reconnecting as needed."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from fieldapp.devices import ports
from fieldapp.devices.drivers import driver_named
from fieldapp.devices.events import DeviceEvent, Measurement, Note, Request, SkippedLine
from fieldapp.devices.framing import CUT, Framer
from fieldapp.devices.pulses import Contact
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError

RETRY_SECONDS = 0.5
_IDLE_SECONDS, _PULSE_SECONDS, _POLL_SECONDS = 0.02, 0.001, 1.0
# Bytes that come this soon after the port opens may be the end of a line begun before.
_TAIL_SECONDS = 0.1
_PIN_NAMES = {"cts": "cts", "dsr": "dsr", "dcd": "cd"}


@dataclass(frozen=True)
class ReceivedLine:
    at: datetime
    line: str
    events: list[DeviceEvent] = field(default_factory=list)


@dataclass(frozen=True)
class LinkChange:
    """The connection came up, or went down with a cause."""

    at: datetime
    port: str
    cause: str = ""


TransportEvent = ReceivedLine | LinkChange


class Transport:
    """Reads a port, logs the raw text and parses it. `on_events` is called on its own thread."""

    def __init__(
        self, setup: DeviceSetup, raw_file: Path, on_events: Callable[[list[TransportEvent]], None]
    ) -> None:
        self.driver = driver_named(setup.device)
        setup.check()
        ports.check_name(setup.port)
        self.setup, self.raw_file, self._on_events = setup, raw_file, on_events
        self.port: Any = None
        self._parser = self.driver.parser(setup)
        self._framer = Framer(self._parser.ends)
        self._asked: SimpleQueue[str] = SimpleQueue()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._was_cut = self._cannot_keep_raw = False

    def open(self) -> None:
        name = ports.current_port_name(self.setup)
        self.port = ports.open_port(name, self.setup, self.setup.baud or self.driver.baud)
        self.setup = replace(
            self.setup, port=name, adapter=self.setup.adapter or ports.adapter_on(name)
        )

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join()
        self._close()

    def ask(self, purpose: str) -> None:
        if purpose not in self.driver.commands:
            raise FieldappError(f"The {self.driver.title} has no {purpose} command.")
        self._asked.put(self.driver.commands[purpose])

    def _close(self) -> None:
        port, self.port = self.port, None
        if port:
            ports.close_port(port)

    def _run(self) -> None:
        cause = ""
        while not self._stopping.is_set():
            try:
                if self.port is None:
                    self.open()
                cause = ""
                self._on_events([LinkChange(datetime.now(), self.setup.port)])
                self._listen()
            # Catch everything, since a thread that died would look like a river with no fish.
            except Exception as error:
                self._break_off()
                if not cause:
                    is_plain = isinstance(error, FieldappError)
                    cause = (
                        str(error) if is_plain else f"The connection to {self.setup.port} was lost."
                    )
                    self._on_events([LinkChange(datetime.now(), self.setup.port, cause)])
                self._stopping.wait(RETRY_SECONDS)
        self._break_off()

    def _break_off(self) -> None:
        self._close()
        if self._framer.is_mid_line:
            self._was_cut = True
            self._keep_raw(f"{CUT}\r\n".encode())
            now = datetime.now()
            self._on_events(
                [
                    ReceivedLine(now, line, self._parser.parse(line, now))
                    for line in self._framer.cut()
                ]
            )

    def _listen(self) -> None:
        is_pulsed = self.setup.counting_mode == "pulse"
        contacts = self._contacts() if is_pulsed else {}
        # A wire does not wait for a listener, as a socket or a pty does.
        is_wire = "://" not in self.setup.port and "/pts/" not in os.path.realpath(self.setup.port)
        may_be_tail, self._was_cut = is_wire or self._was_cut, False
        opened = polled = time.monotonic()
        if "status" in self.driver.commands:
            self.ask("status")
        while True:
            data, moment = self.port.read(1 << 16), time.monotonic()
            may_be_tail &= self._framer.is_mid_line or moment - opened < _TAIL_SECONDS
            if data and not is_pulsed:
                may_be_tail = self._take(data, may_be_tail)
            for (pin, kind), contact in contacts.items():
                if contact.closes(self._level(pin), moment):
                    self._keep_raw(f"{pin.upper()} closed\r\n".encode())
                    self._on_events(
                        [
                            ReceivedLine(
                                datetime.now(), f"{pin.upper()} closed", [Measurement(kind, 1)]
                            )
                        ]
                    )
            if self._stopping.is_set():
                return
            if self.setup.poll and moment - polled >= _POLL_SECONDS:
                polled = moment
                self._asked.put(self.setup.poll)
            # After reading, so that a write which fails cannot cost what had arrived.
            if not data and not self._asked.empty():
                self.port.write(f"{self._asked.get()}\r\n".encode())
            if not data:
                time.sleep(_PULSE_SECONDS if is_pulsed else _IDLE_SECONDS)

    def _contacts(self) -> dict[tuple[str, str], Contact]:
        setup = self.setup
        pins = (
            {"injection": setup.pin}
            if setup.device == "counter"
            else {"tag": setup.pin, "no_tag": setup.no_tag_pin}
        )
        return {(pin, kind): Contact(setup.debounce_ms / 1000) for kind, pin in pins.items()}

    def _level(self, pin: str) -> bool:
        try:
            return bool(getattr(self.port, _PIN_NAMES[pin]))
        except OSError as error:
            raise ports.PortError(
                f"The {pin.upper()} pin of {self.setup.port} cannot be read. Plug the adapter "
                "in, or use one that has this pin."
            ) from error

    def _take(self, data: bytes, may_be_tail: bool) -> bool:
        self._keep_raw(data)
        now = datetime.now()
        received: list[TransportEvent] = []
        for line in self._framer.feed(data):
            if may_be_tail and not self._parser.is_complete_line(line) and "SIMULATED" not in line:
                received.append(
                    ReceivedLine(now, line, [SkippedLine("may be the end of a line that was cut")])
                )
            else:
                events = self._parser.parse(line, now)
                received.append(ReceivedLine(now, line, events))
                for event in events:
                    if isinstance(event, Request):
                        self.ask(event.purpose)
            may_be_tail = False
        if received:
            self._on_events(received)
        return may_be_tail

    def _keep_raw(self, data: bytes) -> None:
        """Log the raw text before parsing it: some readers send each record only once."""
        try:
            with self.raw_file.open("ab") as file:
                file.write(data)
            self._cannot_keep_raw = False
        except OSError as error:
            if not self._cannot_keep_raw:
                words = f"The raw text is not being saved to {self.raw_file}: {error.strerror}."
                self._on_events(
                    [ReceivedLine(datetime.now(), "", [Note(f"{words} Free some space.", True)])]
                )
            self._cannot_keep_raw = True
