"""Reading and appending to the change log, and keeping each table in step with it."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from itertools import groupby
from typing import Any

from fieldapp.db import shares
from fieldapp.db.changes import DEFAULT, DELETED, EXTRA, ORDER, Change, RecordState, fold
from fieldapp.db.connection import Connection
from fieldapp.db.lineage import DELETIONS, Lineage
from fieldapp.db.own_tables import Tables
from fieldapp.db.schema import JSON, TableSchema, logged_table
from fieldapp.forms import ids
from fieldapp.forms.custom_fields import key_of
from fieldapp.forms.scope import CAMP, SiteDay

COLUMNS = "id, record, form, action, fields, replaces, batch, tick, who, laptop, made_at, reason"
encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False).encode


# Outside the forms, the fields whose conflicts are worth showing to people.
_DECIDED = {
    "settings": ("value", DELETED),
    "season_settings": ("value", DELETED),
    "device_logs": ("site", "antenna", "clock_offset_s", "is_withdrawn", DELETED),
    "clock_corrections": ("offset_s",),
    "fate_overrides": ("fate", "area"),
}


# Sees each change that has no reason: its table, the old values and the new. It may give a
# reason, or raise.
Guard = Callable[[str, Mapping[str, Any], Mapping[str, Any]], str | None]
# Sees every change in the same way, and gives further values to store with it. It may raise.
Stamp = Callable[[str, Mapping[str, Any], Mapping[str, Any]], dict[str, Any]]


def now() -> str:
    return datetime.now().isoformat(sep=" ", timespec="seconds")


@dataclass(frozen=True)
class Author:
    who: str
    laptop: str


class ChangeLog:
    """The append-only log that is the source of truth for every record table."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self.tables = connection, Tables(connection)

    def _select(self, where: str, *parameters: Any, order: str = "seq") -> list[Change]:
        sql = f"SELECT {COLUMNS} FROM changes WHERE {where} ORDER BY {order}"
        rows = self._connection.rows(sql, parameters)
        renames = self.tables.layout().renamed_sites if rows else {}
        return [
            Change(
                row[0],
                row[1],
                row[2],
                row[3],
                with_new_names(json.loads(row[4]), renames),
                tuple(json.loads(row[5])),
                *row[6:],
            )
            for row in rows
        ]

    def of_record(self, record: str) -> list[Change]:
        return self._select("record = ?", record)

    def of_settings_since(self, length: int) -> list[Change]:
        return self._select("form = 'settings' AND seq > ?", length)

    def of_batch(self, batch: str) -> list[Change]:
        return self._select("batch = ?", batch)

    def state(self, record: str) -> RecordState | None:
        return fold(self.of_record(record))

    def length(self) -> int:
        """Grows with every write, whoever makes it."""
        return int(self._connection.value("SELECT coalesce(max(seq), 0) FROM changes"))

    def touched_since(self, length: int, limit: int) -> list[tuple[str, str]]:
        """The table and record of each change after the log had this length."""
        return self._connection.rows(
            "SELECT form, record FROM changes WHERE seq > ? ORDER BY seq LIMIT ?", (length, limit)
        )

    def last_stored(self) -> str | None:
        """By this laptop's clock at the time."""
        stored: str | None = self._connection.value(
            "SELECT stored_at FROM changes ORDER BY seq DESC LIMIT 1"
        )
        return stored

    def size_of_latest(self, batch: str, most: int) -> int:
        """How many of the last `most` changes are this batch's."""
        sql = (
            "SELECT count(*) FROM (SELECT batch FROM changes ORDER BY seq DESC LIMIT ?) WHERE "
            "batch = ?"
        )
        return int(self._connection.value(sql, (most, batch)))

    def made_after(self, change: str | None, laptop: str) -> tuple[int, str | None]:
        """How many changes a laptop has made since this one, and when the first was stored."""
        count, first = self._connection.rows(
            "SELECT count(*), min(stored_at) FROM changes WHERE laptop = ? AND action <> ? AND "
            "seq > coalesce((SELECT seq FROM changes WHERE id = ? ORDER BY seq DESC LIMIT 1), 0)",
            (laptop, DEFAULT, change),
        )[0]
        return count, first

    def entered_only_here(self, laptop: str, sites: Sequence[str]) -> list[SiteDay]:
        """Where and when, away from some sites, this file alone entered records with no camp."""
        found: dict[SiteDay, bool] = {}
        for table in (name for name, each in self.tables.items() if CAMP in each.columns):
            # A received change is stored later than it was made, and further down the log.
            for site, day, is_own in self._connection.rows(
                "SELECT t.site, t.date, min(laptop = ? AND seq = tick AND "
                "abs(julianday(stored_at) - julianday(made_at)) * 86400 < 2) "
                f"FROM [{table}] t JOIN changes ON record = t.id AND replaces = '[]' "
                f"WHERE t.[{CAMP}] ISNULL AND (t.site ISNULL OR t.site NOT IN "
                "(SELECT value FROM json_each(?))) GROUP BY 1, 2",
                (laptop, json.dumps(list(sites))),
            ):
                found[site, day] = found.get((site, day), True) and bool(is_own)
        return [place for place, is_own in found.items() if is_own]

    def has_setting_change(self, change: str) -> bool:
        sql = "SELECT 1 FROM changes WHERE form = 'settings' AND id = ?"
        return self._connection.value(sql, (change,)) is not None

    def setting_records(self) -> list[str]:
        sql = (
            "SELECT record FROM changes WHERE form = 'settings' UNION "
            "SELECT record FROM changes WHERE form = 'season_settings'"
        )
        return [record for (record,) in self._connection.rows(sql)]

    def deleted_records(self, table: str) -> list[str]:
        found = self._connection.rows(
            f"SELECT record FROM changes WHERE form = ? AND record NOT IN "
            f"(SELECT id FROM [{self.tables[table].name}]) GROUP BY record ORDER BY max(seq) DESC",
            (table,),
        )
        return [record for (record,) in found]

    def deleted_by_hand(self, table: str) -> list[str]:
        """Unlike `deleted_records`, quick in a large file, and without those that were undone."""
        found = self._connection.rows(
            f"SELECT DISTINCT record FROM changes WHERE form = ? AND {DELETIONS} AND NOT EXISTS "
            f"(SELECT 1 FROM [{self.tables[table].name}] WHERE id = record)",
            (table,),
        )
        return [record for (record,) in found]

    def lineage(self, from_tick: int) -> Lineage:
        return Lineage(self._connection, from_tick)

    def append(self, change: Change, earlier: Iterable[Change] = ()) -> None:
        self._connection.write(
            f"INSERT INTO changes ({COLUMNS}, stored_at) VALUES ({', '.join('?' * 13)})",
            (
                change.id, change.record, change.form, change.action, encode(change.fields),
                encode(change.replaces), change.batch, change.tick, change.who, change.laptop,
                change.made_at, change.reason, now(),
            ),
        )  # fmt: skip
        named = with_new_names(change.fields, self.tables.layout().renamed_sites)
        self.update_table(change.record, fold([*earlier, replace(change, fields=named)]))

    def rebuild_tables(self) -> None:
        self._fill(["settings"])
        self.tables.follow_settings()
        logged = self._connection.rows("SELECT DISTINCT form FROM changes")
        self._fill(dict.fromkeys((*self.tables, *(name for (name,) in logged))))

    def follow_settings(self) -> None:
        """Inside a write that may have changed the protocol: bring the tables into line with it."""
        before = self.tables.layout().renamed_sites
        self._fill(self.tables.follow_settings())
        after = self.tables.layout().renamed_sites
        if names := [name for name in {**before, **after} if before.get(name) != after.get(name)]:
            for record in self.entered_at(names):
                self.update_table(record, self.state(record))

    def entered_at(self, sites: Sequence[str]) -> list[str]:
        """The records that the log has under these very names."""
        among = "IN (SELECT value FROM json_each(?))"
        sql = (
            f"SELECT DISTINCT record FROM changes WHERE json_extract(fields, '$.site') {among} "
            f"OR json_extract(fields, '$.{CAMP}') {among}"
        )
        return [record for (record,) in self._connection.rows(sql, [json.dumps(list(sites))] * 2)]

    def _fill(self, tables: Iterable[str]) -> None:
        for table in tables:
            for listing in ("conflicts", "waiting_records"):
                self._connection.write(f"DELETE FROM {listing} WHERE form = ?", (table,))
            if table in self.tables:
                self._connection.write(f"DELETE FROM [{table}]")
            changes = self._select("form = ?", table, order="record, seq")
            for record, its_changes in groupby(changes, lambda change: change.record):
                self.update_table(record, fold(list(its_changes)))

    def update_table(self, record: str, state: RecordState | None) -> None:
        if state is None:
            return
        write = self._connection.write
        if (table := self.tables.get(state.form)) is None:
            write("DELETE FROM waiting_records WHERE id = ?", (record,))
            if not state.is_deleted:
                write("INSERT INTO waiting_records VALUES (?, ?)", (record, state.form))
            return
        if state.has_history:
            write("DELETE FROM conflicts WHERE id = ?", (record,))
            self._connection.write_many(
                f"INSERT INTO conflicts VALUES ({', '.join('?' * 12)})",
                _conflicts(table, record, state),
            )
        with shares.kept_current(self._connection, state.form, record):
            if state.is_deleted:
                # Out of the table, so that someone reading the file from R cannot count it.
                write(f"DELETE FROM [{state.form}] WHERE id = ?", (record,))
            else:
                present = column_values(table, record, state)
                write(upsert(state.form, tuple(present)), tuple(present.values()))

    def waiting_for_forms(self) -> dict[str, int]:
        """How many records there are of each form that the protocol does not have."""
        sql = "SELECT form, count(*) FROM waiting_records GROUP BY 1 ORDER BY 1"
        return dict(self._connection.rows(sql))

    def conflicts(self) -> list[dict[str, Any]]:
        return self._connection.named_rows(
            "SELECT * FROM conflicts ORDER BY form, id, field, other_change"
        )

    def count_conflicts(self) -> int:
        return int(self._connection.value("SELECT count(*) FROM conflicts"))

    def conflicted_fields(self, record: str) -> set[str]:
        return {
            name
            for (name,) in self._connection.rows(
                "SELECT field FROM conflicts WHERE id = ?", (record,)
            )
        }

    def first_author(self, record: str) -> tuple[str, str] | None:
        sql = (
            "SELECT who, laptop FROM changes WHERE record = ? AND replaces = '[]' ORDER BY tick, "
            "id LIMIT 1"
        )
        return next(iter(self._connection.rows(sql, (record,))), None)


def with_new_names(fields: dict[str, Any], renames: Mapping[str, str]) -> dict[str, Any]:
    """A change's values, with any site that has been renamed under its present name."""
    if not renames:
        return fields
    return fields | {n: renames[fields[n]] for n in ("site", CAMP) if fields.get(n) in renames}


def column_values(table: TableSchema, record: str, state: RecordState) -> dict[str, Any]:
    columns = table.all_columns
    return {
        name: encode(value) if columns[name] == JSON else value
        for name, value in table.row_of(record, state).items()
        if value is not None and name in columns
    }


def _conflicts(table: TableSchema, record: str, state: RecordState) -> Iterator[tuple[Any, ...]]:
    for name, (winner, *rivals) in () if state.is_deleted else state.conflicts.items():
        if state.form == "settings" and state.values.get("key") == "year":
            return  # each file stays in its own season
        is_entered = table.form and name != "import_notes"
        if not is_entered and name not in _DECIDED.get(state.form, ()):
            continue
        values = [
            ("deleted" if change.fields.get(DELETED) else "kept")
            if name == DELETED
            else change.fields[name]
            for change in (winner, *rivals)
        ]
        plain = [
            encode(value) if isinstance(value, list | dict | bool) else value for value in values
        ]
        for value, rival in dict(zip(plain[1:], rivals, strict=True)).items():
            yield (
                record, state.form, name, plain[0], value, winner.who, winner.laptop,
                winner.made_at, rival.who, rival.laptop, rival.made_at, rival.id,
            )  # fmt: skip


@cache
def upsert(table: str, columns: tuple[str, ...]) -> str:
    names = ", ".join(f"[{name}]" for name in columns)
    return f"INSERT OR REPLACE INTO [{table}] ({names}) VALUES ({', '.join('?' * len(columns))})"


def logged_name(table: str, name: str) -> str:
    """A field that the project declares goes into `extra`, as does one with no column."""
    own = logged_table(table)
    assert own
    if name in own.columns or name in (DELETED, ORDER) or name.startswith(EXTRA):
        return name
    return EXTRA + (key_of(own.form, name) if own.form else name)


class Batch:
    """The changes of one action. They are saved, and undone, together."""

    def __init__(
        self,
        log: ChangeLog,
        author: Author,
        reason: str | None = None,
        guard: Guard | None = None,
        stamp: Stamp | None = None,
    ) -> None:
        self.id = ids.random_id(ids.BATCH)
        self.author = author
        self.written = 0
        self.has_settings = False
        self._log, self._reason, self._guard, self._stamp = log, reason or None, guard, stamp

    def add(
        self, table: str, values: Mapping[str, Any], record: str | None = None, action: str = "add"
    ) -> str:
        """Add a record. Given the id of a deleted one, this restores it with these values."""
        fields = {logged_name(table, name): v for name, v in values.items() if v is not None}
        earlier = self._log.of_record(record) if record else []
        if state := fold(earlier):
            fields = dict.fromkeys(state.values) | fields | {DELETED: False}
        record = record or ids.random_id(ids.RECORD)
        self._append(table, record, action, fields, earlier)
        return record

    def edit(self, record: str, fields: Mapping[str, Any], action: str = "edit") -> None:
        earlier = self._log.of_record(record)
        table = earlier[0].form
        logged = {logged_name(table, name): value for name, value in fields.items()}
        self._append(table, record, action, logged, earlier)

    def delete(self, record: str, action: str = "delete") -> None:
        self.edit(record, {DELETED: True}, action)

    def undelete(self, record: str, action: str = "undelete") -> None:
        self.edit(record, {DELETED: False}, action)

    def _append(
        self, table: str, record: str, action: str, fields: dict[str, Any], earlier: list[Change]
    ) -> None:
        state, reason = fold(earlier), self._reason
        old = state.values if state else {}
        if self._stamp:
            fields = fields | self._stamp(table, old, fields)
        if reason is None and self._guard:
            reason = self._guard(table, old, fields)
        change = Change(
            id=ids.random_id(ids.CHANGE),
            record=record,
            form=table,
            action=action,
            fields=fields,
            replaces=state.heads if state else (),
            batch=self.id,
            tick=self._log.length() + 1,
            who=self.author.who,
            laptop=self.author.laptop,
            made_at=now(),
            reason=reason,
        )
        self._log.append(change, earlier)
        self.written += 1
        self.has_settings |= table == "settings"
