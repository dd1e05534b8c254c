"""Storing and querying device readings."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any

from fieldapp.db.connection import Connection
from fieldapp.db.detection_schema import (
    OTHER_READS,
    PIT_READS,
    RADIO_READS,
    RAW_TABLES,
    VIEWS,
    RawTable,
)
from fieldapp.forms import ids
from fieldapp.forms.form import Row

_TAG = {"pit_detections": "pit", "radio_detections": "radio_mhz, radio_code"}
_OF_FISH = {"pit_detections": "NOT is_test", "radio_detections": "NOT is_simulated"}


_TABLES = {
    "pit_detections": PIT_READS,
    "radio_detections": RADIO_READS,
    "device_readings": OTHER_READS,
}
_SLICE, _IN_SLICE = 10_000, "device_time > ? AND device_time <= ?"
Checkpoint = Callable[[], None]  # called between slices of a long query, which it may cancel


def _no_op() -> None:
    pass


def keep_better_row_sql(table: RawTable) -> str:
    """The end of an INSERT, which gives the same row whichever of two came first."""
    if not table.better:
        return "ON CONFLICT DO NOTHING"
    new, old = (
        ", ".join(f"coalesce({side}{n}, -1e9)" for n in table.better) for side in ("excluded.", "")
    )
    taken = ", ".join(f"{name} = excluded.{name}" for name in (*table.better, "stored_at"))
    return f"ON CONFLICT DO UPDATE SET {taken} WHERE ({new}) > ({old})"


class Detections:
    """Stores and queries device readings, which are kept outside the change log."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(
        self, table: RawTable, log: str, names: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> int:
        """Returns how many rows were written."""
        if not ids.is_record_id(log) or not set(names) <= table.columns.keys():
            raise ValueError(f"cannot store {names} under {log!r}")
        # Written into the statement, since binding them again for each row slows a load.
        return self._connection.write_many(
            f"INSERT INTO {table.name} (log, stored_at, {', '.join(names)}) VALUES "
            f"('{log}', {int(time.time())}, {', '.join('?' * len(names))}) "
            f"{keep_better_row_sql(table)}",
            rows,
        )

    def mark_suspect(self, table: RawTable, log: str, days: Iterable[str]) -> None:
        self._connection.write_many(
            f"UPDATE {table.name} SET is_doubted = 1, stored_at = {int(time.time())} WHERE "
            "device_time BETWEEN ? AND ? "
            "AND log = ? AND is_doubted ISNULL",
            ((day, f"{day}~", log) for day in days),
        )

    def size(self, table: RawTable, log: str | None = None) -> int:
        where, parameters = ("WHERE log = ?", (log,)) if log else ("", ())
        return int(self._connection.value(f"SELECT count(*) FROM {table.name} {where}", parameters))

    def has_any(self, view: str) -> bool:
        return view in VIEWS and bool(self._connection.rows(f"SELECT 1 FROM {view} LIMIT 1"))

    def tests_on(self, day: str) -> dict[str | None, int]:
        """For each site whose antennas read anything that day, how often they read a test tag."""
        sql = (
            "SELECT site, total(is_test) FROM pit_detections WHERE device_time BETWEEN ? AND ? "
            "AND antenna NOTNULL AND NOT is_simulated GROUP BY site"
        )
        return {site: int(tests) for site, tests in self._connection.rows(sql, (day, f"{day}~"))}

    def held_elsewhere(self, table: RawTable, log: str) -> int:
        """How many of a log's rows another log of its site holds too."""
        if table is OTHER_READS:
            return 0
        tag = [name for name in table.key if name not in ("antenna", "log")]
        same = " AND ".join(f"b.{n} = a.{n}" for n in (*tag, "is_simulated"))
        return int(
            self._connection.value(
                f"SELECT count(*) FROM {table.name}_placed a WHERE a.log = ? AND EXISTS "
                "(SELECT 1 FROM "
                f"{table.name}_placed b WHERE {same} AND b.log <> a.log AND b.site IS a.site "
                "AND b.antenna IS a.antenna)",
                (log,),
            )
        )

    def _in_slices(
        self, table: RawTable, sql: str, parameters: Sequence[Any], between: Checkpoint
    ) -> Iterator[Row]:
        """One long query would hold off every save until it ended."""
        after: str | None = ""
        while after is not None:
            between()
            until = (
                self._connection.value(
                    f"SELECT device_time FROM {table.name} WHERE device_time > ? ORDER BY 1 "
                    f"LIMIT 1 OFFSET {_SLICE}",
                    (after,),
                )
                if table is not OTHER_READS
                else None
            )
            yield from self._connection.named_rows(sql, (after, until or "~", *parameters))
            after = until

    def by_log(self, between: Checkpoint = _no_op) -> dict[str, Row]:
        """Each log's row count, its time range, and the range of its suspect times."""
        found: dict[str, list[Row]] = {}
        for table in RAW_TABLES:
            doubted = "CASE WHEN is_doubted THEN device_time END" if table.better else "NULL"
            sql = (
                "SELECT log, count(*) AS readings, min(device_time) AS first, "
                "max(device_time) AS last, "
                f"count({doubted}) AS doubtful, min({doubted}) AS first_doubtful, "
                f"max({doubted}) AS last_doubtful FROM {table.name} WHERE {_IN_SLICE} GROUP BY log"
            )
            for row in self._in_slices(table, sql, (), between):
                found.setdefault(row.pop("log"), []).append(row)
        return {
            log: {name: _together(name, slices) for name in slices[0]}
            for log, slices in found.items()
        }

    def shown(self, view: str, year: int | None = None, between: Checkpoint = _no_op) -> list[Row]:
        table, like = _TABLES[view], f"{year or ''}%"
        if table is OTHER_READS:
            sql = f"SELECT * FROM {view} WHERE time LIKE ? ORDER BY time, log, number"
            return self._connection.named_rows(sql, (like,))
        sql = f"SELECT * FROM {view} WHERE {_IN_SLICE} AND time LIKE ?"
        return sorted(
            self._in_slices(table, sql, (like,), between),
            key=lambda row: (row["time"], row["site"] or ""),
        )

    def latest(self, view: str, log: Row, count: int) -> list[Row]:
        """Of one log as `by_log` gives it, by its device's own clock."""
        if view not in _TAG:
            raise KeyError(view)
        sql = (
            f"SELECT * FROM {view} WHERE device_time BETWEEN ? AND ? AND log = ? ORDER BY "
            "device_time DESC LIMIT ?"
        )
        return self._connection.named_rows(
            sql, (log.get("first"), log.get("last"), log["id"], count)
        )

    def passes(
        self,
        view: str,
        year: int | None = None,
        tag: Row | None = None,
        between: Checkpoint = _no_op,
    ) -> list[Row]:
        """One row per fish, antenna and hour, without test tags, noise or suspect clocks."""
        antenna = (
            "coalesce(antenna, 'reader ' || reader)" if view == "pit_detections" else "antenna"
        )
        names = _TAG[view].split(", ") if tag else []
        sql = (
            f"SELECT {_TAG[view]}, site, {antenna} AS antenna, min(time) AS first, max(time) "
            "AS last, "
            f"count(*) AS detections FROM {view} WHERE {_IN_SLICE} AND time LIKE ? "
            f"{''.join(f'AND {name} = ? ' for name in names)}"
            f"AND {_OF_FISH[view]} AND NOT is_noise AND NOT is_doubtful_clock "
            f"GROUP BY {_TAG[view]}, site, {antenna}, substr(time, 1, 13)"
        )
        parameters = (f"{year or ''}%", *((tag or {})[name] for name in names))
        return sorted(
            self._in_slices(_TABLES[view], sql, parameters, between), key=itemgetter("first")
        )

    def radio_days(self, year: int, least_signal: float, between: Checkpoint) -> Iterator[Row]:
        """Each radio's first and last record by day, site and antenna.

        From the air, where records have positions, it is the strongest one. Overlapping logs
        change none of these, so this can pass over the slow view that removes their repeats.
        """
        first, last = (
            f"datetime({end}, coalesce(offset_s, 0) || ' seconds')" for end in ("{0}", "{1}")
        )
        source = (
            f"FROM radio_reads_placed WHERE {_IN_SLICE} AND NOT is_simulated AND NOT is_noise AND "
            "(is_doubted ISNULL OR offset_s NOTNULL) AND {} GROUP BY radio_mhz, radio_code, site, "
            "offset_s, substr(device_time, 1, 10)"
        )
        select = f"SELECT radio_mhz, radio_code, site, {first} AS first, {last} AS last"
        at_stations = (
            select.format("min(device_time)", "max(device_time)")
            + f", antenna, max(mortality) AS mortality {source.format('latitude ISNULL')}, antenna"
        )
        from_the_air = (
            select.format("device_time", "device_time")
            + ", max(signal) AS signal, latitude, longitude, mortality "
            + source.format("latitude NOTNULL AND longitude NOTNULL AND coalesce(signal >= ?, 1)")
        )
        for sql, parameters in ((at_stations, ()), (from_the_air, (least_signal,))):
            for row in self._in_slices(RADIO_READS, sql, parameters, between):
                if (row["first"] or "").startswith(str(year)):
                    yield row


def _together(name: str, slices: list[Row]) -> Any:
    values = [row[name] for row in slices if row[name] is not None]
    combine: Any = min if name.startswith("first") else max if name.startswith("last") else sum
    return combine(values) if values else None
