"""A `-wal` file beside a database that is not in WAL mode. SQLite would apply it, and ruin it."""

import logging
import os
import sys
from datetime import datetime
from pathlib import Path

from fieldapp.errors import FileInUse

_MODE_BYTE, _WAL_MODE = 18, b"\x02"
_handles: dict[tuple[int, int], int] = {}
# For the window to show, since the file may have been opened before there was a window.
notices: dict[Path, str] = {}


def _is_in_wal_mode(path: Path) -> bool:
    # SQLite cannot be asked without applying the -wal file.
    if sys.platform == "win32":
        with path.open("rb") as file:
            return file.read(_MODE_BYTE + 1)[_MODE_BYTE:] == _WAL_MODE
    # The handle is never closed, because closing it would drop this process's locks.
    about = path.stat()
    if (key := (about.st_dev, about.st_ino)) not in _handles:
        _handles[key] = os.open(path, os.O_RDONLY)
    return os.pread(_handles[key], 1, _MODE_BYTE) == _WAL_MODE


def is_beside(path: Path) -> bool:
    try:
        return Path(f"{path}-wal").stat().st_size > 0 and not _is_in_wal_mode(path)
    except FileNotFoundError:
        return False


def set_aside(path: Path) -> None:
    """Rename a stray one, and never delete it: it may hold another copy's newest records."""
    stray = Path(f"{path}-wal")
    aside = stray.with_name(f"{stray.name} set aside {datetime.now():%Y-%m-%d %H%M%S %f}")
    try:
        if not is_beside(path):
            return
        stray.rename(aside)
    except FileNotFoundError:
        return  # another window has just moved it
    except OSError as error:
        raise FileInUse(
            f"Cannot open {path}: another program left {stray.name} beside it, which would damage "
            f"it and cannot be moved ({error.strerror}). Close that program, or move that file "
            "to another folder."
        ) from error
    notices[path] = (
        f"Another program left {stray.name} beside the project, where it would have damaged it. "
        f"It was not used, and is now named “{aside.name}”."
    )
    logging.getLogger("fieldapp").warning(notices[path])
