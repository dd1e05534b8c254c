"""Another laptop's project file, or a backup: opened read-only, and never trusted."""

import json
import sqlite3
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from fieldapp.db import connection, migrations, outgoing, schema, stray_wal
from fieldapp.db.detection_schema import RAW_TABLES
from fieldapp.db.failures import translating_errors
from fieldapp.db.log import COLUMNS
from fieldapp.db.store import setting_id
from fieldapp.errors import FieldappError, quoted
from fieldapp.files import is_database, sqlite_uri
from fieldapp.forms.transfer import Transfer, TransferHeader

MAX_FILE_BYTES, _LARGEST_VALUE = 4_000_000_000, 50_000_000
_ALLOWED = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ)


def _damaged(path: Path, cause: object) -> FieldappError:
    return FieldappError(f"{path.name} is damaged or cut off ({cause}). Get another copy of it.")


@contextmanager
def _checked(path: Path) -> Iterator[sqlite3.Connection]:
    if not is_database(path):
        raise FieldappError(
            f"{path} does not exist, or is not a fieldapp project file. Check the name."
        )
    if path.stat().st_size > MAX_FILE_BYTES:
        raise FieldappError(
            f"{path.name} is over {MAX_FILE_BYTES // 10**9} GB. Ask for a data file made with "
            "Send instead."
        )
    try:
        # Not ours to rename, so a stray -wal file is ignored.
        uri = sqlite_uri(path, "ro", immutable=stray_wal.is_beside(path.resolve()))
        with closing(
            sqlite3.connect(uri, uri=True, isolation_level=None, timeout=connection.BUSY_SECONDS)
        ) as db:
            db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LARGEST_VALUE)
            for setting in (
                "trusted_schema = OFF",
                "cell_size_check = ON",
                "ignore_check_constraints = ON",
            ):
                db.execute(f"PRAGMA {setting}")
            db.execute("BEGIN")
            _require_readable(path, db)
            yield db
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN):
            raise FieldappError(
                f"{path.name} is in use by another program. Close that program, or wait for it, "
                "and try again."
            ) from error
        if code == sqlite3.SQLITE_READONLY:
            raise FieldappError(
                f"{path.name} was copied in the middle of a save. Open it once in fieldapp, close "
                "it, and try again."
            ) from error
        raise _damaged(path, error) from error


def _require_readable(path: Path, db: sqlite3.Connection) -> None:
    application, version = (
        db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if application != schema.APPLICATION_ID or version < 1:
        raise FieldappError(f"{path.name} is a database, but not a fieldapp project file.")
    if version > migrations.format_version():
        raise FieldappError(
            f"{path.name} was saved by a newer fieldapp (format {version}). Update fieldapp."
        )
    for name in ("changes", *(table.name for table in RAW_TABLES)):
        # A view, or a generated column, would run the other file's own SQL.
        kinds = [row[2] for row in db.execute(f"PRAGMA table_list({name})")]
        if kinds != ["table"] or any(row[6] for row in db.execute(f"PRAGMA table_xinfo({name})")):
            raise _damaged(path, f"its {name} table has been altered")


def _require_sound(path: Path, db: sqlite3.Connection) -> None:
    if (found := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise _damaged(path, found)
    # A flipped bit in a text passes SQLite's own check.
    for (fields,) in db.execute("SELECT fields FROM changes WHERE NOT json_valid(fields) LIMIT 1"):
        raise _damaged(path, f"a change cannot be read: {quoted(fields)}")
    deque(db.execute(f"SELECT {COLUMNS} FROM changes"), maxlen=0)
    _header(path, db)


def check(path: Path) -> int:
    """Raises unless the file could be restored. Returns its number of changes."""
    with _checked(path) as db:
        count = int(db.execute("SELECT count(*) FROM changes").fetchone()[0])
        _require_sound(path, db)
        return count


def copy_checked(path: Path, target: Path) -> None:
    with _checked(path) as db:
        _require_sound(path, db)
        # Translated here, or a full disk would be mistaken for damage to the backup.
        with (
            translating_errors(target.parent, "write in"),
            closing(sqlite3.connect(target)) as copy,
        ):
            db.backup(copy)


class ChangeSummary(NamedTuple):
    id: str
    record: str
    table: str
    date: str | None


class Contents(NamedTuple):
    changes: list[ChangeSummary]
    readings: int


def header(path: Path) -> TransferHeader:
    with _checked(path) as db:
        return _header(path, db)


def contents(path: Path) -> Contents:
    date = "CASE WHEN json_valid(fields) THEN date(json_extract(fields, '$.date'), '0 days') END"
    with _checked(path) as db:
        changes = db.execute(f"SELECT id, record, form, {date} FROM changes ORDER BY seq")
        return Contents(
            list(map(ChangeSummary._make, changes)),
            sum(db.execute(f"SELECT count(*) FROM {t.name}").fetchone()[0] for t in RAW_TABLES),
        )


@contextmanager
def open_transfer(path: Path) -> Iterator[Transfer]:
    with _checked(path) as db:
        label = _header(path, db)

        def rows(sql: str, parameters: Sequence[Any] = ()) -> list[Any]:
            # Raised here, or it would be mistaken for damage to the receiving file.
            try:
                return db.execute(sql, parameters).fetchall()
            except sqlite3.DatabaseError as error:
                raise _damaged(path, error) from error

        readings = (outgoing.reading_pages(rows, table) for table in RAW_TABLES)
        yield Transfer(label, chain(outgoing.change_pages(rows), *readings))


def _header(path: Path, db: sqlite3.Connection) -> TransferHeader:
    """From here on, nothing but plain reading is allowed on this connection."""
    version = db.execute("PRAGMA user_version").fetchone()[0]
    db.set_authorizer(
        lambda action, *_: sqlite3.SQLITE_OK if action in _ALLOWED else sqlite3.SQLITE_DENY
    )
    try:
        return _label(lambda sql, parameters: db.execute(sql, parameters).fetchall(), version)
    except (ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
        raise _damaged(path, "its settings cannot be read") from error


def _label(rows: outgoing.Query, version: int) -> TransferHeader:
    def values(key: str) -> list[Any]:
        found = rows(
            "SELECT fields FROM changes WHERE record = ? ORDER BY seq DESC", (setting_id(key),)
        )
        return [value for (text,) in found if (value := json.loads(text).get("value")) is not None]

    recent = rows("SELECT laptop, fields FROM changes ORDER BY seq DESC LIMIT 200", ())
    laptop = recent[0][0]
    site = next(
        filter(None, (json.loads(text).get("site") for own, text in recent if own == laptop)), None
    )
    return TransferHeader(
        [str(name) for name in values("name")],
        any(values("demo")),
        version,
        str(laptop),
        site and str(site),
    )
