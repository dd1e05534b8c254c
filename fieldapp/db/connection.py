"""The SQLite connection to a project file, and its transactions."""

from __future__ import annotations

import os
import sqlite3
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fieldapp.db import stray_wal
from fieldapp.db.failures import as_storage_error, damaged, translating_errors
from fieldapp.errors import FileInUse, StorageError
from fieldapp.files import is_permitted, sqlite_uri

if TYPE_CHECKING:
    from sqlite_utils import Database

BUSY_SECONDS = 10.0
_RETRY_SECONDS, _BRIEF_SECONDS = 0.1, 0.5


class Connection:
    """A SQLite connection that reports disk failures as `StorageError`.

    It waits `patience` seconds for a file that another program is using.
    """

    def __init__(self, path: Path, patience: float | None = None) -> None:
        self.path, self._resolved = path, path.resolve()
        self._name = str(self._resolved)
        self._patience = BUSY_SECONDS if patience is None else patience
        self._is_writable = False
        self._on_wait: Callable[[], None] | None = None
        self._retrying(self._connect)

    def _retrying(self, attempt: Callable[[], None]) -> None:
        """SQLite waits for a lock, but not for a file that Windows will not let it open."""
        give_up = time.monotonic() + self._patience
        while True:
            try:
                return attempt()
            except FileInUse:
                if time.monotonic() >= give_up:
                    raise
                time.sleep(_RETRY_SECONDS)

    def _connect(self) -> None:
        stray_wal.set_aside(self._resolved)
        identity = self._identity_on_disk()
        with translating_errors(self.path, "open"):
            # mode=rw, because SQLite would otherwise create a file at a mistyped path.
            raw = sqlite3.connect(
                sqlite_uri(self._resolved, "rw"),
                uri=True,
                isolation_level=None,
                timeout=self._patience,
            )
            try:
                raw.execute("PRAGMA trusted_schema = OFF")
                raw.execute("PRAGMA synchronous = EXTRA")
                # On macOS an ordinary sync leaves the data in the drive's cache.
                raw.execute("PRAGMA fullfsync = ON")
                raw.execute("PRAGMA cache_size = -8000")
                # Readers are locked out from the moment that a transaction spills to the file.
                raw.execute("PRAGMA cache_spill = 12000")
            except BaseException:
                raw.close()
                raise
        self.raw, self._identity = raw, identity
        self.set_patience(self._patience)

    def _identity_on_disk(self) -> int | None:
        # Windows lets nobody replace a file that is open.
        if sys.platform != "win32":
            with suppress(OSError):
                return self._resolved.stat().st_ino
        return None

    def _check_surroundings(self) -> None:
        """SQLite applies any journal beside the file each time it locks it, whoever left it."""
        if self.raw.in_transaction:
            return
        if self._identity_on_disk() not in (None, self._identity):
            raise StorageError(
                f"{self.path} was replaced by another file while it was open, perhaps by a "
                "backup. Close it and open it again."
            )
        if os.access(f"{self._name}-wal", os.F_OK):
            stray_wal.set_aside(self._resolved)

    def _require_writable(self) -> None:
        """SQLite silently opens a file read-only if it is held or protected at that moment."""
        if not self._is_writable and self._is_read_only():
            previous = self.raw
            self._connect()
            previous.close()
            if self._is_read_only() and is_permitted(self._resolved, to_write=True):
                raise as_storage_error(self.path, "save to", sqlite3.SQLITE_BUSY)

    def _is_read_only(self) -> bool:
        with translating_errors(self.path, "save to"):
            try:
                self._execute("PRAGMA incremental_vacuum")  # a write that changes nothing
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_READONLY:
                    return True
                raise
        self._is_writable = True
        return False

    def _wait_for_locks(self, seconds: float) -> None:
        self.raw.execute(f"PRAGMA busy_timeout = {seconds * 1000:.0f}")

    def set_patience(self, seconds: float | None) -> None:
        self._patience = BUSY_SECONDS if seconds is None else seconds
        self._wait_for_locks(
            min(self._patience, _BRIEF_SECONDS) if self._on_wait else self._patience
        )

    def call_before_long_waits(self, on_wait: Callable[[], None]) -> None:
        self._on_wait = on_wait
        self.set_patience(self._patience)

    def _execute(self, sql: str, parameters: Sequence[Any] = ()) -> sqlite3.Cursor:
        """For a statement that may have to wait for a lock, and can then be tried again."""
        try:
            return self.raw.execute(sql, parameters)
        except sqlite3.OperationalError as error:
            is_busy = getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
            if not (is_busy and self._on_wait and self._patience > _BRIEF_SECONDS):
                raise
        self._on_wait()
        self._wait_for_locks(self._patience)
        try:
            return self.raw.execute(sql, parameters)
        finally:
            self.set_patience(self._patience)

    @contextmanager
    def waiting_at_most(self, seconds: float) -> Iterator[None]:
        usual = self._patience
        self.set_patience(min(seconds, usual))
        try:
            yield
        finally:
            self.set_patience(usual)

    def schema_editor(self) -> Database:
        from sqlite_utils import Database  # it imports pandas, which is slow

        return Database(self.raw, execute_plugins=False)

    def close(self) -> None:
        self.raw.close()

    def rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
        self._check_surroundings()
        # Fetched at once: an open cursor would hold a lock against other writers.
        with translating_errors(self.path, "read"):
            return self._execute(sql, parameters).fetchall()

    def value(self, sql: str, parameters: Sequence[Any] = ()) -> Any:
        found = self.rows(sql, parameters)
        return found[0][0] if found else None

    def obstacle(self) -> StorageError | None:
        """Why the file cannot be read at once, such as another program's lock."""
        try:
            with self.waiting_at_most(0):
                self.rows("PRAGMA schema_version")
        except StorageError as error:
            return error
        return None

    def write(self, sql: str, parameters: Sequence[Any] = ()) -> None:
        if not self.raw.in_transaction:
            raise RuntimeError("a write was attempted outside a transaction")
        self.raw.execute(sql, parameters)

    def write_many(self, sql: str, rows: Iterable[Sequence[Any]]) -> int:
        if not self.raw.in_transaction:
            raise RuntimeError("a write was attempted outside a transaction")
        return self.raw.executemany(sql, rows).rowcount

    def named_rows(self, sql: str, parameters: Sequence[Any] = ()) -> list[dict[str, Any]]:
        self._check_surroundings()
        with translating_errors(self.path, "read"):
            cursor = self._execute(sql, parameters)
            names = [column[0] for column in cursor.description]
            return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    @contextmanager
    def transaction(self, keep: bool = True) -> Iterator[None]:
        """All or nothing, and on disk by the time the block has been left."""
        # Inside a transaction left open by mistake, this commit would never reach the disk.
        if self.raw.in_transaction:
            raise RuntimeError("a transaction was already open")
        self._check_surroundings()
        self._retrying(self._require_writable)
        with translating_errors(self.path, "save to"):
            self._execute("BEGIN IMMEDIATE")
            try:
                yield
                self._execute("COMMIT" if keep else "ROLLBACK")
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
            raise damaged(self.path, "read all of")

    def copy_to(self, path: Path) -> None:
        """A checked copy. Nobody can save while it is being written, so `path` should be local."""
        self._check_surroundings()
        with translating_errors(self.path, "back up"), closing(sqlite3.connect(path)) as copy:
            # The caller syncs it, once the project is unlocked again.
            copy.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
            # Locked first, because `backup` itself would wait for a lock forever.
            with self._holding("BEGIN; PRAGMA schema_version"):
                self.raw.backup(copy)
            if copy.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
                raise damaged(self.path, "back up")

    @contextmanager
    def _holding(self, lock: str) -> Iterator[None]:
        try:
            self.raw.executescript(lock)
            yield
        finally:
            self.raw.rollback()

    @contextmanager
    def exclusively(self, verb: str) -> Iterator[None]:
        """Keep every other reader and writer out."""
        with translating_errors(self.path, verb), self._holding("BEGIN EXCLUSIVE"):
            yield
