"""A small file on the laptop that holds a connection's readings until the project has them."""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from fieldapp.db.failures import translating_errors
from fieldapp.errors import FileInUse, StorageError
from fieldapp.files import sqlite_uri, sync_folder

VERSION = 1
# Taken at the start, so that some thousands of readings still fit once the disk has filled.
_RESERVED_BYTES = 1 << 20
_SCHEMA = f"""
BEGIN;
CREATE TABLE IF NOT EXISTS entries (number INTEGER PRIMARY KEY, content TEXT);
PRAGMA user_version = {VERSION};
COMMIT;
"""
_HEADER = 0  # the number of the row that describes the rest


class ReadingSpool:
    """It is SQLite for two reasons: a write is whole or absent, and the lock ends with its owner.

    Raises `FileInUse` while another connection or process has it.
    """

    def __init__(self, path: Path, is_new: bool = False) -> None:
        self.path = path
        with translating_errors(path, "write"):
            self._db = sqlite3.connect(
                sqlite_uri(path, "rwc" if is_new else "rw"), uri=True, timeout=1 if is_new else 0
            )
            try:
                self._db.executescript(
                    "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; "
                    "PRAGMA fullfsync = ON; PRAGMA journal_mode = WAL; "
                    "PRAGMA wal_autocheckpoint = 100; BEGIN EXCLUSIVE; COMMIT"
                )
                if is_new:
                    self._db.executescript(_SCHEMA)
                    sync_folder(path.parent)
            except BaseException:
                self._db.close()
                raise

    def reserve_room(self) -> None:
        with suppress(sqlite3.OperationalError):
            with self._db:
                self._db.execute("INSERT INTO entries VALUES (-1, zeroblob(?))", (_RESERVED_BYTES,))
                self._db.execute("DELETE FROM entries WHERE number = -1")
            self._db.execute("PRAGMA wal_checkpoint")

    def write(self, header: Any, added: Iterable[tuple[int, Any]], stored_through: int) -> None:
        """On the disk by the time it returns. Entries are numbered from 1."""
        with translating_errors(self.path, "write"), self._db:
            self._db.execute("DELETE FROM entries WHERE number <= ?", (stored_through,))
            self._db.executemany(
                "INSERT OR REPLACE INTO entries VALUES (?, ?)",
                ((number, json.dumps(entry)) for number, entry in ((_HEADER, header), *added)),
            )

    def _select(self, where: str) -> list[Any]:
        with translating_errors(self.path, "read"):
            if self._db.execute("PRAGMA user_version").fetchone()[0] != VERSION:
                return []
            found = self._db.execute(f"SELECT content FROM entries WHERE {where} ORDER BY number")
            return [json.loads(content) for (content,) in found]

    def header(self) -> Any:
        """None if it has none yet, or is from a newer fieldapp."""
        return next(iter(self._select(f"number = {_HEADER}")), None)

    def entries(self) -> list[Any]:
        return self._select(f"number > {_HEADER}")

    def close(self) -> None:
        self._db.close()

    def discard(self) -> None:
        # Emptied under the lock, so that nobody can replay it between the close and the delete.
        with suppress(sqlite3.DatabaseError), self._db:
            self._db.execute("DELETE FROM entries")
        self.close()
        for ending in ("", "-wal"):
            with suppress(OSError):
                Path(f"{self.path}{ending}").unlink()


def claim(path: Path) -> ReadingSpool | None:
    """None if its listener is still running, or has just finished with it."""
    try:
        return ReadingSpool(path)
    except FileInUse:
        return None
    except StorageError:
        if path.exists():
            raise
        return None
