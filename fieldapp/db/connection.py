"""The SQLite connection to a project file, and its transactions."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldapp.errors import DamagedFile, StorageError
from fieldapp.files import sqlite_uri

if TYPE_CHECKING:
    from sqlite_utils import Database

BUSY_SECONDS = 10.0

_IN_USE = "another program is using it. Close that program, or wait for it, and try again"
_DAMAGED = "the file is damaged. Keep it as it is, and restore a backup or copy"
_CAUSES = {
    sqlite3.SQLITE_BUSY: _IN_USE,
    sqlite3.SQLITE_LOCKED: _IN_USE,
    sqlite3.SQLITE_FULL: "the disk is full. Free some space and try again",
    sqlite3.SQLITE_READONLY: "it is read-only, or was moved while open. Copy it to a folder that "
    "you can write to, and open it there",
    sqlite3.SQLITE_PERM: "permission was denied. Copy it to a folder that you can write to",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened. Check that its folder is there and writable",
    sqlite3.SQLITE_IOERR: "the disk did not respond. Check that it is plugged in and has room",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


class Connection:
    """A SQLite connection that reports disk failures as `StorageError`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self.translating_errors("open"):
            # mode=rw, because SQLite would otherwise create a file at a mistyped path.
            self.raw = sqlite3.connect(
                sqlite_uri(path, "rw"), uri=True, isolation_level=None, timeout=BUSY_SECONDS
            )
            try:
                self.raw.execute("PRAGMA trusted_schema = OFF")
                self.raw.execute("PRAGMA synchronous = EXTRA")
                self.raw.execute("PRAGMA cache_size = -8000")
                # Readers are locked out from the moment that a transaction spills to the file.
                self.raw.execute("PRAGMA cache_spill = 12000")
            except BaseException:
                self.raw.close()
                raise

    def schema_editor(self) -> Database:
        from sqlite_utils import Database  # it imports pandas, which is slow

        return Database(self.raw, execute_plugins=False)

    def close(self) -> None:
        self.raw.close()

    @contextmanager
    def translating_errors(self, verb: str) -> Iterator[None]:
        """Turn disk failures into user-facing errors. Anything else is a bug, and propagates."""
        try:
            yield
        except sqlite3.DatabaseError as error:
            cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            # A flipped bit in a name or a text passes SQLite's own checks.
            if cause is None and str(error).startswith(("Could not decode", "unsupported file")):
                cause = _DAMAGED
            if cause is None:
                raise
            kind = DamagedFile if cause == _DAMAGED else StorageError
            raise kind(f"Cannot {verb} {self.path}: {cause}.") from error

    def rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
        # Fetched at once: an open cursor would hold a lock against other writers.
        with self.translating_errors("read"):
            return self.raw.execute(sql, parameters).fetchall()

    def value(self, sql: str, parameters: Sequence[Any] = ()) -> Any:
        found = self.rows(sql, parameters)
        return found[0][0] if found else None

    def is_locked(self) -> bool:
        """Whether reading would have to wait for another writer."""
        self.raw.execute("PRAGMA busy_timeout = 0")
        try:
            self.rows("PRAGMA schema_version")
        except StorageError:
            return True
        finally:
            self.raw.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000:.0f}")
        return False

    def write(self, sql: str, parameters: Sequence[Any] = ()) -> None:
        if not self.raw.in_transaction:
            raise RuntimeError("a write was attempted outside a transaction")
        self.raw.execute(sql, parameters)

    def write_many(self, sql: str, rows: Iterable[Sequence[Any]]) -> None:
        if not self.raw.in_transaction:
            raise RuntimeError("a write was attempted outside a transaction")
        self.raw.executemany(sql, rows)

    def named_rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[dict[str, Any]]:
        with self.translating_errors("read"):
            cursor = self.raw.execute(sql, parameters)
            names = [column[0] for column in cursor.description]
            return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    @contextmanager
    def transaction(self, keep: bool = True) -> Iterator[None]:
        """All or nothing, and on disk by the time the block has been left."""
        # Inside a transaction left open by mistake, this commit would never reach the disk.
        if self.raw.in_transaction:
            raise RuntimeError("a transaction was already open")
        with self.translating_errors("save to"):
            self.raw.execute("BEGIN IMMEDIATE")
            try:
                yield
                self.raw.execute("COMMIT" if keep else "ROLLBACK")
            finally:
                if self.raw.in_transaction:
                    self.raw.execute("ROLLBACK")

    @contextmanager
    def savepoint(self) -> Iterator[None]:
        """A part of a transaction that can fail without the rest."""
        self.write("SAVEPOINT part")
        try:
            yield
        except BaseException:
            if self.raw.in_transaction:
                self.raw.execute("ROLLBACK TO part")
            raise
        finally:
            if self.raw.in_transaction:
                self.raw.execute("RELEASE part")

    def check(self) -> None:
        if self.value("PRAGMA quick_check") != "ok":
            raise DamagedFile(f"Cannot read all of {self.path}: {_DAMAGED}.")

    def copy_to(self, path: Path) -> None:
        """A checked copy, consistent even if someone else is writing."""
        with self.translating_errors("back up"):
            copy = sqlite3.connect(path)
            try:
                self.raw.backup(copy)
                if copy.execute("PRAGMA quick_check").fetchone()[0] != "ok":
                    raise DamagedFile(f"Cannot back up {self.path}: {_DAMAGED}.")
            finally:
                copy.close()
