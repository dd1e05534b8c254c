"""This laptop's devices for one open project, and their readings."""

from __future__ import annotations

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

# The drivers are loaded with the first device, so that a laptop with none starts sooner.
if TYPE_CHECKING:
    from fieldapp.acquisition.device import Device
    from fieldapp.devices.events import GpsFix
    from fieldapp.devices.setup import DeviceSetup

_DRAIN_MS, _NAG_MS = 80, 30_000


class DeviceHub(QObject):
    """Owns the connected devices, and passes their readings to the pages."""

    changed = Signal()  # a device was added, removed, connected or lost
    events_received = Signal()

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
        for stored in laptop.recall("devices", {}).get(self._key, []):
            with suppress(FieldappError, TypeError, KeyError):
                self._restore(stored)

    def _restore(self, stored: dict[str, Any]) -> None:
        from fieldapp.acquisition.device import Device
        from fieldapp.devices.setup import DeviceSetup

        self.devices.append(device := Device(DeviceSetup.from_stored(stored)))
        if stored["was_on"]:
            self._start(device)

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
        device.stop(self.queue, self.is_being_set_up)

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
            asdict(d.setup) | {"was_on": bool(d.listener and not d.state.is_simulated)}
            for d in self.devices
        ]
        everyones = laptop.recall("devices", {})
        if everyones.get(self._key, []) != kept:
            laptop.remember("devices", everyones | {self._key: kept})

    def _emit(self) -> None:
        troubles = [device.problem for device in self.devices if device.problem]
        if troubles and not self._troubles:
            sounds.play("error")
            self._nag.start()
        elif not troubles:
            self._nag.stop()
        self._troubles = troubles
        self._remember()
        self.changed.emit()

    def drain(self) -> None:
        before = [(d.state.is_up, d.state.is_simulated) for d in self.devices]
        has_events = sum(device.drain(self.queue, self.is_being_set_up) for device in self.devices)
        troubles = [device.problem for device in self.devices if device.problem]
        if troubles != self._troubles or before != [
            (d.state.is_up, d.state.is_simulated) for d in self.devices
        ]:
            self._emit()
        if has_events:
            self.events_received.emit()
        self.keep_queue()

    def keep_queue(self) -> None:
        # What cannot be kept now is still in the raw text, and is tried again at the next tick.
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
