"""The laptop's devices for one open project, and all that they have said."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from queue import SimpleQueue

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp import laptop
from fieldapp.core import device_logs, waiting
from fieldapp.core.book import Book
from fieldapp.core.listening import Listening
from fieldapp.core.watching import Watch
from fieldapp.devices.drivers import DRIVERS, Driver
from fieldapp.devices.events import Detection, Fix, Value
from fieldapp.devices.setup import Setup
from fieldapp.devices.simulated_lines import PACE, Script
from fieldapp.devices.simulator import Simulator
from fieldapp.devices.transport import Heard, News
from fieldapp.devices.wires import new_wire
from fieldapp.errors import FieldappError, StorageError
from fieldapp.ui import sounds

SIMULATED_PORT = "simulated"
_DRAIN_MS, _NAG_MS = 80, 30_000


@dataclass(eq=False)
class Device:
    setup: Setup
    watch: Watch
    listening: Listening | None = None
    simulator: Simulator | None = None
    news: SimpleQueue[list[News]] = field(default_factory=SimpleQueue)

    @property
    def driver(self) -> Driver:
        return DRIVERS[self.setup.device]

    @property
    def is_antenna(self) -> bool:
        chosen = self.setup.is_antenna
        return self.driver.gives == "pit" and (self.driver.is_antenna if chosen is None else chosen)

    @property
    def name(self) -> str:
        return self.driver.short + (f" {self.setup.antenna}" if self.setup.antenna else "")

    @property
    def trouble(self) -> str:
        if self.listening and self.watch.cause:
            return f"{self.name}, since {self.watch.since:%H:%M}: {self.watch.cause} Trying again."
        return (
            f"{self.name}: {self.listening.failure}"
            if self.listening and self.listening.failure
            else ""
        )


class Hub(QObject):
    changed = Signal()  # a device was added, removed, connected or lost
    heard = Signal()

    def __init__(self, book: Book, parent: QObject) -> None:
        super().__init__(parent)
        self._book, self._key = book, str(book.path.resolve())
        self.devices: list[Device] = []
        self.queue = waiting.Queue(book)
        self.is_being_set_up = False
        self._troubles: list[str] = []
        # Gathered on a timer, so that a port at its full rate costs the window a few redraws.
        self._timer = QTimer(self, interval=_DRAIN_MS)
        self._timer.timeout.connect(self.drain)
        self._nag = QTimer(self, interval=_NAG_MS)
        self._nag.timeout.connect(lambda: sounds.play("error"))
        for stored in laptop.recall("devices", {}).get(self._key, []):
            with suppress(FieldappError, TypeError, KeyError):
                self.devices.append(device := Device(Setup.from_stored(stored), Watch(set())))
                if stored["was_on"]:
                    self._start(device)

    def of_kind(self, name: str) -> Device | None:
        return next((d for d in self.devices if d.setup.device == name and d.listening), None)

    def add(self, setup: Setup, instead_of: Device | None = None) -> Device:
        self._require_free(setup, instead_of)
        if instead_of:
            self._stop(instead_of)
        device = Device(setup, Watch(set()))
        self._start(device)
        at = self.devices.index(instead_of) if instead_of else len(self.devices)
        self.devices[at : at + 1] = [device]
        self._tell()
        return device

    def _require_free(self, setup: Setup, but_for: Device | None) -> None:
        for other in self.devices:
            if (
                other is not but_for
                and other.listening
                and other.setup.port == setup.port != SIMULATED_PORT
            ):
                raise FieldappError(
                    f"The {other.name} is on {setup.port}. Disconnect it, or pick another port."
                )

    def toggle(self, device: Device) -> None:
        if device.listening:
            self._stop(device)
            self._tell()
        else:
            self.add(device.setup, instead_of=device)

    def remove(self, device: Device) -> None:
        self._stop(device)
        self.devices.remove(device)
        self._tell()

    def _start(self, device: Device) -> None:
        setup = device.setup
        setup.check()
        device.watch = Watch(device_logs.test_tags(self._book))
        if setup.port == SIMULATED_PORT:
            ours = self._book.records.distinct("wheel_fish", "pit", {}) if device.is_antenna else []
            device.simulator = Simulator(
                Script(setup.device, ours), new_wire(), PACE.get(setup.device)
            )
            device.watch.is_simulated = True
            setup = Setup(
                setup.device, device.simulator.port, site=setup.site, antenna=setup.antenna
            )
        device.listening = Listening(self._book, setup, device.news.put)
        device.listening.start()
        self._timer.start()

    def _stop(self, device: Device) -> None:
        if device.listening:
            device.listening.stop()
            self._drain(device)
        if device.simulator:
            device.simulator.stop()
        device.listening = device.simulator = None
        device.watch.is_up = False

    def close(self) -> None:
        self._remember()
        self._timer.stop()
        self._nag.stop()
        for device in self.devices:
            self._stop(device)
        self.keep_queue()

    def _remember(self) -> None:
        # A simulator is never left running for a crew to find.
        kept = [
            asdict(d.setup) | {"was_on": bool(d.listening and not d.watch.is_simulated)}
            for d in self.devices
        ]
        everyones = laptop.recall("devices", {})
        if everyones.get(self._key, []) != kept:
            laptop.remember("devices", everyones | {self._key: kept})

    def _tell(self) -> None:
        troubles = [device.trouble for device in self.devices if device.trouble]
        if troubles and not self._troubles:
            sounds.play("error")
            self._nag.start()
        elif not troubles:
            self._nag.stop()
        self._troubles = troubles
        self._remember()
        self.changed.emit()

    def drain(self) -> None:
        before = [(d.watch.is_up, d.watch.is_simulated) for d in self.devices]
        has_news = sum(map(self._drain, self.devices))
        troubles = [device.trouble for device in self.devices if device.trouble]
        if troubles != self._troubles or before != [
            (d.watch.is_up, d.watch.is_simulated) for d in self.devices
        ]:
            self._tell()
        if has_news:
            self.heard.emit()
        self.keep_queue()

    def keep_queue(self) -> None:
        # What cannot be kept now is still in the raw text, and is tried again at the next tick.
        with suppress(StorageError):
            self.queue.keep()

    def _drain(self, device: Device) -> bool:
        has_news = not device.news.empty()
        for _ in range(device.news.qsize()):
            for news in device.news.get():
                device.watch.take(news)
                if isinstance(news, Heard) and device.driver.gives and not device.is_antenna:
                    self._queue_up(device, news)
        if has_news and device.listening and not device.simulator:
            found = device.listening.transport.setup
            device.setup = replace(device.setup, port=found.port, adapter=found.adapter)
        return has_news

    def _queue_up(self, device: Device, heard: Heard) -> None:
        for event in heard.events:
            if isinstance(event, Value) and event.is_new_fish:
                kind, text = event.kind, f"{event.value:.10g}"
            elif (
                isinstance(event, Detection)
                and event.is_live
                and not event.is_noise
                and not device.watch.is_test(event.pit)
            ):
                kind, text = "pit", event.pit
            else:
                continue
            reading = waiting.Waiting(kind, text, device.watch.is_simulated, self.is_being_set_up)
            self.queue.add(reading, heard.at)

    def position(self) -> tuple[Fix, bool] | None:
        """Where a GPS says that we are just now, and whether it is simulated."""
        gps = self.of_kind("gps")
        fix = gps.watch.position(datetime.now()) if gps else None
        return (fix, gps.watch.is_simulated) if gps and fix else None

    def simulate_readings(self) -> None:
        for device in self.devices:
            if device.simulator and device.simulator.seconds is None:
                device.simulator.give_reading()
