"""Reading one port on its own thread, which does nothing else, reconnecting as needed."""

import logging
import threading
import time
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from queue import SimpleQueue
from typing import Any

from fieldapp.devices import adapters, ports
from fieldapp.devices.drivers import driver_named
from fieldapp.devices.events import LinkChange
from fieldapp.devices.pulses import Contact
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError

RETRY_SECONDS, TWINS_SECONDS = 0.5, 5.0
# With no look at the port for this long, the laptop was asleep or the program was held up.
AWAY_SECONDS = 3.0
# A much shorter break can miss a pulse, or fill the port's buffer.
_BRIEFLY_AWAY_SECONDS, _FULL_BUFFER = 0.3, 4000
_IDLE_SECONDS, _PULSE_SECONDS, _POLL_SECONDS, _QUIET_SECONDS = 0.02, 0.001, 1.0, 0.1
_PIN_NAMES = {"cts": "cts", "dsr": "dsr", "dcd": "cd"}


# `moment` is by `perf_counter`, since `monotonic` ticks only every 16 ms on Windows.
@dataclass(frozen=True)
class Chunk:
    at: datetime
    moment: float
    data: bytes


@dataclass(frozen=True)
class Quiet:
    """Everything that had arrived by this time has been read."""

    at: datetime
    moment: float


@dataclass(frozen=True)
class Pulse:
    at: datetime
    pin: str
    kind: str


@dataclass(frozen=True)
class Gap:
    """The port was open, but nobody was reading it."""

    began: datetime
    ended: datetime
    is_long: bool


PortEvent = Chunk | Quiet | Pulse | Gap | LinkChange


class Transport:
    """Puts what arrives on `events`. No disk, parser or screen can make it miss a byte."""

    def __init__(self, setup: DeviceSetup) -> None:
        self.driver = driver_named(setup.device)
        setup.check()
        ports.check_name(setup.port)
        self.setup = setup
        self.port: Any = None
        self.events: SimpleQueue[PortEvent] = SimpleQueue()
        self._asked: SimpleQueue[str] = SimpleQueue()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._read_until = self._data_at = datetime.now()
        self._twins_due = 0.0

    def open(self) -> None:
        name = adapters.current_port_name(self.setup)
        port = ports.open_port(name, self.setup, self.setup.baud or self.driver.baud)
        self.setup = adapters.identified(replace(self.setup, port=name))
        self.port = port

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Returns at once. `events` is complete when `has_stopped`."""
        self._stopping.set()
        if self._thread.ident is None:
            self._close()

    @property
    def has_stopped(self) -> bool:
        # A try at connecting can take seconds, and is not waited for: it will read nothing.
        return self._stopping.is_set() and not (self._thread.is_alive() and self.port)

    def note_twins(self) -> None:
        """Learn of adapters plugged in since. Not on the port's thread, because listing is slow."""
        if self.port and adapters.is_anonymous(self.setup) and time.monotonic() >= self._twins_due:
            self._twins_due = time.monotonic() + TWINS_SECONDS
            if (seen := adapters.identified(self.setup)).adapter == self.setup.adapter:
                self.setup = seen

    def ask(self, purpose: str) -> None:
        if purpose not in self.driver.commands:
            raise FieldappError(f"The {self.driver.title} has no {purpose} command.")
        self._asked.put(self.driver.commands[purpose])

    def _close(self) -> None:
        if self.port:
            ports.close_port(self.port)
        self.port = None

    def _run(self) -> None:
        is_down = False
        while True:
            self._read_until = self._data_at = datetime.now()
            try:
                if self.port is None:
                    self.open()
                    if self._stopping.is_set():
                        break
                is_down = False
                self.events.put(LinkChange(datetime.now(), self.setup.port))
                self._listen()
            # Catch everything, since a thread that died would look like a river with no fish.
            except Exception as error:
                if not is_down:
                    self.events.put(self._loss(error))
                is_down = True
            self._close()
            if self._stopping.wait(RETRY_SECONDS):
                break
        self._close()

    def _loss(self, error: Exception) -> LinkChange:
        since, cause = self._read_until, str(error)
        if isinstance(error, OSError):
            cause = f"The connection to {self.setup.port} was lost."
            # A pulled network cable is only noticed some time later.
            if "timed out" in str(error).lower():
                since = max(self._data_at, since - timedelta(seconds=ports.KEEP_ALIVE_SECONDS))
        elif not isinstance(error, FieldappError):
            logging.getLogger("fieldapp").exception("Reading %s failed", self.setup.port)
            cause = f"Reading {self.setup.port} failed. Send fieldapp.log to the office."
        return LinkChange(since, self.setup.port, cause, is_retrying=True)

    def _listen(self) -> None:
        contacts = self._contacts()
        looked = quiet = polled = time.perf_counter()
        looked_at = datetime.now()
        if "status" in self.driver.commands:
            self.ask("status")
        while True:
            # All taken before the read, so that "nothing had arrived by then" is true.
            is_last, at, moment = self._stopping.is_set(), datetime.now(), time.perf_counter()
            data = self.port.read(1 << 16)
            # On Linux and macOS only the wall clock runs during sleep.
            away = max(moment - looked, (at - looked_at).total_seconds())
            is_at_risk = bool(contacts) or len(data) >= _FULL_BUFFER
            if away >= (_BRIEFLY_AWAY_SECONDS if is_at_risk else AWAY_SECONDS):
                self.events.put(Gap(self._read_until, at, away >= AWAY_SECONDS))
            looked, looked_at = moment, at
            self._read_pins(contacts)
            if data and not contacts:
                self._data_at = datetime.now()
                self.events.put(Chunk(self._data_at, time.perf_counter(), data))
                if is_last and len(data) < _FULL_BUFFER:
                    return
            else:
                self._read_until = at
                if moment - quiet >= _QUIET_SECONDS:
                    quiet = moment
                    self.events.put(Quiet(at, moment))
                if is_last:
                    return
                if self.setup.poll and moment - polled >= _POLL_SECONDS:
                    polled = moment
                    self._asked.put(self.setup.poll)
                # After reading, so that a write which fails cannot cost what had arrived.
                if not self._asked.empty():
                    self.port.write(f"{self._asked.get()}\r\n".encode())
                time.sleep(_PULSE_SECONDS if contacts else _IDLE_SECONDS)

    def _contacts(self) -> dict[tuple[str, str], Contact]:
        setup = self.setup
        if setup.counting_mode != "pulse":
            return {}
        pins = (
            {"injection": setup.pin}
            if setup.device == "counter"
            else {"tag": setup.pin, "no_tag": setup.no_tag_pin}
        )
        return {(pin, kind): Contact(setup.debounce_ms / 1000) for kind, pin in pins.items()}

    def _read_pins(self, contacts: dict[tuple[str, str], Contact]) -> None:
        for (pin, kind), contact in contacts.items():
            try:
                is_closed = bool(getattr(self.port, _PIN_NAMES[pin]))
            except OSError as error:
                raise ports.PortError(
                    f"The {pin.upper()} pin of {self.setup.port} cannot be read. Plug the adapter "
                    "in, or use one that has this pin."
                ) from error
            if contact.closes(is_closed, time.perf_counter()):
                self.events.put(Pulse(datetime.now(), pin, kind))
