"""Merging another laptop's changes and detections: a union, so the order does not matter."""

import json
import sqlite3
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from fieldapp.db import outgoing
from fieldapp.db.changes import DELETED, ORDER, Change, RecordState, fold
from fieldapp.db.connection import Connection
from fieldapp.db.detection_schema import RAW_TABLES, RawTable
from fieldapp.db.detections import keep_better_row_sql
from fieldapp.db.incoming import InvalidData, checked_change
from fieldapp.db.log import COLUMNS, ChangeLog, column_values, now, upsert, with_new_names
from fieldapp.db.shares import has_shares
from fieldapp.forms.transfer import RowPage

_RAW = {table.name: table for table in RAW_TABLES}
# What a row of the wrong shape can raise on its way to the table.
_MALFORMED = (
    ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError,
    sqlite3.IntegrityError, sqlite3.ProgrammingError, sqlite3.InterfaceError, sqlite3.DataError,
)  # fmt: skip


@dataclass
class MergeResult:
    changes: int = 0
    readings: int = 0
    # Record to its table and what became of it: added, changed or deleted.
    records: dict[str, tuple[str, str]] = field(default_factory=dict)
    before: dict[str, RecordState] = field(default_factory=dict)  # of those changed or deleted
    # How many records came for each table, date and site.
    days: Counter[tuple[str, str | None, str | None]] = field(default_factory=Counter)


@contextmanager
def _refusing_malformed(table: str) -> Iterator[None]:
    try:
        yield
    except InvalidData:
        raise
    except _MALFORMED as error:
        raise InvalidData(f"a row of {table[:20]} is malformed") from error


class Merge:
    """Adds another laptop's rows to this file, and updates the tables that they affect."""

    def __init__(self, connection: Connection, log: ChangeLog) -> None:
        self._connection, self._log = connection, log
        self._merged = MergeResult()

    def run(self, pages: Iterable[RowPage], between: Callable[[], None]) -> MergeResult:
        """Inside the caller's transaction. If it raises, nothing of these pages is left."""
        with self._connection.savepoint():
            for name, rows in pages:
                between()
                with _refusing_malformed(name):
                    if name == "changes":
                        self._take_changes(rows)
                    else:
                        self._take_readings(_RAW[name], rows)
            with _refusing_malformed("settings"):
                self._log.follow_settings()
        return self._merged

    def _take_changes(self, rows: list[Any]) -> None:
        known = self._connection.rows(
            "SELECT record, id FROM changes WHERE record IN (SELECT value FROM json_each(?))",
            (json.dumps([row[1] for row in rows]),),
        )
        held, seen_before = set(known), {record for record, _ in known}
        fresh: dict[str, list[Change]] = defaultdict(list)
        logged, seq, stored_at = [], self._log.length(), now()
        for row in rows:
            if (row[1], row[0]) not in held:
                held.add((row[1], row[0]))
                fresh[row[1]].append(change := checked_change(row))
                # Never behind the sender's count, so that what is typed next sorts after this.
                seq = max(seq + 1, change.tick)
                logged.append((seq, *row, stored_at))
        self._merged.changes += len(logged)
        before = {record: self._log.state(record) for record in seen_before & fresh.keys()}
        self._connection.write_many(
            f"INSERT INTO changes (seq, {COLUMNS}, stored_at) VALUES ({', '.join('?' * 14)})",
            logged,
        )
        self._project(fresh, before)

    def _project(
        self, fresh: dict[str, list[Change]], before: dict[str, RecordState | None]
    ) -> None:
        alike: dict[tuple[str, tuple[str, ...]], list[tuple[Any, ...]]] = defaultdict(list)
        renames = self._log.tables.layout().renamed_sites
        for record, changes in fresh.items():
            first = changes[0]
            is_plain = (
                not first.replaces and DELETED not in first.fields and ORDER not in first.fields
            )
            table = None if has_shares(first.form) else self._log.tables.get(first.form)
            if record in before or len(changes) > 1 or not is_plain or table is None:
                self._project_whole(record, before.get(record))
                continue
            # Most records are one change that this file has never seen, and need no folding.
            values = {name: value for name, value in first.fields.items() if value is not None}
            values = with_new_names(values, renames)
            row = column_values(
                table, record, RecordState(first.form, values, False, (), first.tick, {}, False)
            )
            alike[first.form, tuple(row)].append(tuple(row.values()))
            self._note_added(record, first.form, values)
        for (name, columns), rows in alike.items():
            self._connection.write_many(upsert(name, columns), rows)

    def _note_added(self, record: str, table: str, values: dict[str, Any]) -> None:
        self._merged.records[record] = table, "added"
        self._merged.days[table, values.get("date"), values.get("site")] += 1

    def _project_whole(self, record: str, before: RecordState | None) -> None:
        changes, records = self._log.of_record(record), self._merged.records
        if len({change.form for change in changes}) > 1:
            raise InvalidData(f"record {record} is in two tables")
        after, table = fold(changes), changes[0].form
        self._log.update_table(record, after)
        was_there, is_there = (bool(state and not state.is_deleted) for state in (before, after))
        is_new = records.get(record) == (table, "added")
        if before and was_there and not is_new:
            self._merged.before.setdefault(record, before)
        if after and is_there and not was_there:
            self._note_added(record, table, after.values)
        elif was_there and not is_there and is_new:
            del records[record]
        elif was_there and not is_there:
            records[record] = table, "deleted"
        elif before and after and is_there and before.values != after.values and not is_new:
            records[record] = table, "changed"

    def _take_readings(self, table: RawTable, rows: list[Any]) -> None:
        names, connection = outgoing.sent_columns(table), self._connection
        written = connection.raw.total_changes
        connection.write_many(
            f"INSERT INTO {table.name} ({', '.join(names)}, stored_at) "
            f"VALUES ({', '.join('?' * len(names))}, {int(time.time())}) "
            f"{keep_better_row_sql(table)}",
            rows,
        )
        self._merged.readings += connection.raw.total_changes - written
        if "is_doubted" in names:
            at, key = names.index("is_doubted"), " AND ".join(f"{name} = ?" for name in table.key)
            connection.write_many(
                f"UPDATE {table.name} SET is_doubted = 1 WHERE {key} AND is_doubted ISNULL",
                (row[: len(table.key)] for row in rows if row[at]),
            )
