"""SQLite's errors about the disk, as messages with a cause and a remedy."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fieldapp.errors import DamagedFile, FileInUse, StorageError
from fieldapp.files import is_permitted

_IN_USE = FileInUse, "another program is using it. Close it or wait for it, and try again"
_DAMAGED = DamagedFile, "the file is damaged. Keep it as it is, and restore a backup or copy"
_CAUSES: dict[int, tuple[type[StorageError], str]] = {
    sqlite3.SQLITE_BUSY: _IN_USE,
    sqlite3.SQLITE_LOCKED: _IN_USE,
    sqlite3.SQLITE_FULL: (StorageError, "the disk is full. Free some space and try again"),
    sqlite3.SQLITE_READONLY: (
        StorageError,
        "it is read-only, or was moved while open. Turn off Read-only in its properties and try "
        "again, or copy it to a folder that you can write to and open it there",
    ),
    sqlite3.SQLITE_PERM: (
        StorageError,
        "permission was denied. Copy it to a folder that you can write to",
    ),
    sqlite3.SQLITE_CANTOPEN: (
        StorageError,
        "it cannot be opened. Check that its folder is there, has room, and that you may read "
        "and write in it",
    ),
    sqlite3.SQLITE_IOERR: (
        StorageError,
        "the disk did not respond. Check that it is plugged in and has room, and try again",
    ),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


def as_storage_error(path: Path, verb: str, code: int) -> StorageError:
    kind, cause = _CAUSES[code]
    return kind(f"Cannot {verb} {path}: {cause}.")


def damaged(path: Path, verb: str) -> StorageError:
    return as_storage_error(path, verb, sqlite3.SQLITE_CORRUPT)


@contextmanager
def translating_errors(path: Path, verb: str) -> Iterator[None]:
    """Turn disk failures into user-facing errors. Anything else is a bug, and propagates."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        # A flipped bit in a name or a text passes SQLite's own checks.
        if str(error).startswith(("Could not decode", "unsupported file")):
            code = sqlite3.SQLITE_CORRUPT
        # This is all that is seen of a virus scanner holding the file on Windows.
        if code == sqlite3.SQLITE_CANTOPEN and verb == "open" and is_permitted(path):
            code = sqlite3.SQLITE_BUSY
        if code not in _CAUSES:
            raise
        raise as_storage_error(path, verb, code) from error
