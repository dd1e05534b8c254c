"""This laptop's devices for one open project, and their readings."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp import laptop
from fieldapp.acquisition import reading_queue
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, StorageError
from fieldapp.ui import sounds
from fieldapp.ui.spool_replayer import SpoolReplayer

# The drivers are loaded with the first device, so that a laptop with none starts sooner.
if TYPE_CHECKING:
    from fieldapp.acquisition.device import Device
    from fieldapp.acquisition.listener import Listener
    from fieldapp.devices.events import GpsFix
    from fieldapp.devices.setup import DeviceSetup

_DRAIN_MS, _NAG_MS = 80, 30_000
_CLOSING_SECONDS = 2.0


class DeviceHub(QObject):
    """Owns the connected devices, and passes their readings to the pages."""

    changed = Signal()  # a device was added, removed, connected or lost
    events_received = Signal()
    warned = Signal(str)

    def __init__(self, project: ProjectFile, parent: QObject) -> None:
        super().__init__(parent)
        self._project, self._key = project, str(project.path.resolve())
        self.devices: list[Device] = []
        self.queue = reading_queue.ReadingQueue(project)
        self.is_being_set_up = False
        self._troubles: list[str] = []
        # Gathered on a timer, so that a port at its full rate costs the window a few redraws.
        self._timer = QTimer(self, interval=_DRAIN_MS)
        self._timer.timeout.connect(self.drain)
        self._nag = QTimer(self, interval=_NAG_MS)
        self._nag.timeout.connect(lambda: sounds.play("error"))
        self._replayer = SpoolReplayer(
            project, lambda: [each.backlog.log for each in self._listeners()], self
        )
        self._replayer.saved.connect(self.warned)
        self._replayer.ended.connect(self.drain)
        # Disconnected, with readings that the project does not have yet. Each has its name.
        self._finishing: dict[Listener, str] = {}

    def start(self) -> None:
        """Connect the devices that were on, and save what a crash left waiting."""
        for stored in laptop.recall("devices", {}).get(self._key, []):
            try:
                self._restore(stored)
            except StorageError:
                raise
            except (FieldappError, TypeError, KeyError) as error:
                self.warned.emit(f"A device from last time could not be connected. {error}")
        self._replayer.run()

    def _restore(self, stored: dict[str, Any]) -> None:
        from fieldapp.acquisition.device import Device
        from fieldapp.devices.setup import DeviceSetup

        self.devices.append(device := Device(DeviceSetup.from_stored(stored)))
        if stored["was_on"] and not self._is_second_window:
            self._start(device)

    @property
    def _is_second_window(self) -> bool:
        """The first window has the devices, and the two must not fight over a port."""
        return bool(self._project.store.drafts.prefix)

    def _listeners(self) -> list[Listener]:
        return [*self._finishing, *(device.listener for device in self.devices if device.listener)]

    @property
    def troubles(self) -> list[str]:
        return [
            *(problem for device in self.devices for problem in device.problems),
            *(f"{name}: {each.failure}" for each, name in self._finishing.items() if each.failure),
            *self._replayer.failures,
        ]

    def only_in_memory(self) -> int:
        """The readings that closing would lose, because the disk has no room for them."""
        failing = (listener for listener in self._listeners() if listener.failure)
        return sum(listener.backlog.count(only_in_memory=True) for listener in failing)

    def of_kind(self, name: str) -> Device | None:
        return next((d for d in self.devices if d.setup.device == name and d.listener), None)

    def add(self, setup: DeviceSetup, instead_of: Device | None = None) -> Device:
        from fieldapp.acquisition.device import Device

        self._require_free(setup, instead_of)
        if instead_of:
            self._stop(instead_of)
        device = Device(setup)
        self._start(device)
        at = self.devices.index(instead_of) if instead_of else len(self.devices)
        self.devices[at : at + 1] = [device]
        self._emit()
        return device

    def _require_free(self, setup: DeviceSetup, but_for: Device | None) -> None:
        for other in self.devices:
            if other is not but_for and other.holds_port_of(setup):
                raise FieldappError(
                    f"The {other.name} is on {setup.port}. Disconnect it, or pick another port."
                )

    def toggle(self, device: Device) -> None:
        if device.listener:
            self._stop(device)
            self._emit()
        else:
            self.add(device.setup, instead_of=device)

    def remove(self, device: Device) -> None:
        self._stop(device)
        self.devices.remove(device)
        self._emit()

    def _start(self, device: Device) -> None:
        device.start(self._project)
        self._timer.start()

    def _stop(self, device: Device) -> None:
        if device.listener:
            self._finishing[device.listener] = device.name
        device.disconnect(self.queue, self.is_being_set_up)

    def close(self) -> None:
        self._timer.stop()
        self._nag.stop()
        self._replayer.stop()
        for device in self.devices:
            self._stop(device)
        give_up = time.monotonic() + _CLOSING_SECONDS
        for listener in self._finishing:
            listener.stop(max(0, give_up - time.monotonic()))
        self.keep_queue()

    def _remember(self) -> None:
        # A simulator is never left running for a crew to find.
        kept = [
            asdict(d.setup) | {"was_on": bool(d.listener and not d.state.is_simulated)}
            for d in self.devices
        ]
        everyones = laptop.recall("devices", {})
        if everyones.get(self._key, []) != kept and not self._is_second_window:
            laptop.remember("devices", everyones | {self._key: kept})

    def _emit(self) -> None:
        troubles = self.troubles
        if troubles and not self._troubles:
            sounds.play("error")
            self._nag.start()
        elif not troubles:
            self._nag.stop()
        self._troubles = troubles
        self._remember()
        self.changed.emit()

    def _overview(self) -> list[object]:
        return [(d.setup, d.state.is_up, d.state.is_simulated) for d in self.devices]

    def drain(self) -> None:
        before = self._overview()
        has_events = sum(device.drain(self.queue, self.is_being_set_up) for device in self.devices)
        self._finishing = {each: n for each, n in self._finishing.items() if not each.has_finished}
        if self.troubles != self._troubles or before != self._overview():
            self._emit()
        if has_events:
            self.events_received.emit()
        self.keep_queue()

    def keep_queue(self) -> None:
        # What cannot be kept now is still stored as a reading, and is tried again at the next tick.
        with suppress(StorageError):
            self.queue.save()

    def position(self) -> tuple[GpsFix, bool] | None:
        """The current GPS position, and whether it is simulated."""
        gps = self.of_kind("gps")
        fix = gps.state.position(datetime.now()) if gps else None
        return (fix, gps.state.is_simulated) if gps and fix else None

    def simulate_readings(self) -> None:
        for device in self.devices:
            if device.simulator and device.simulator.seconds is None:
                device.simulator.give_reading()
