"""The file that holds every byte that a device sent."""

from datetime import datetime

from fieldapp import laptop
from fieldapp.devices.framing import CUT
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import StorageError
from fieldapp.files import safe_name, sync, sync_folder


class RawFile:
    def __init__(self, setup: DeviceSetup, log: str) -> None:
        name = f"{datetime.now():%Y-%m-%d %H%M%S} {setup.site or ''} {setup.device} {log[:5]}"
        self.path = laptop.home() / "raw" / f"{' '.join(safe_name(name).split())}.log"
        self._is_new, self._has_hole = True, False

    def append(self, data: bytes) -> None:
        """On the disk by the time it returns."""
        try:
            self.path.parent.mkdir(exist_ok=True)
            with self.path.open("ab") as file:
                # The text on either side of what was lost must not be read as one line.
                file.write(f"{CUT}\r\n".encode() + data if self._has_hole else data)
                file.flush()
                sync(file.fileno())
        except OSError as error:
            self._has_hole = True
            raise StorageError(f"Cannot write {self.path}: {error.strerror}.") from error
        if self._is_new:
            sync_folder(self.path.parent)
        self._is_new = self._has_hole = False
