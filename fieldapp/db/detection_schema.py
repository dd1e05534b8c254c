"""Raw device readings, and the views that apply people's corrections to them.

Each loaded file or connection keeps all of its own rows, so that withdrawing one log never removes
a detection that another log also has. The views show each detection once.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database


_BOOKKEEPING = {"is_noise": "INTEGER", "is_doubted": "INTEGER", "stored_at": "INTEGER"}


@dataclass(frozen=True)
class RawTable:
    name: str
    key: dict[str, str]
    rest: dict[str, str]
    better: tuple[str, ...] = ()  # of two rows with one key, the greater in these is kept

    @property
    def columns(self) -> dict[str, str]:
        return self.key | self.rest


_TIME, _PLACE = {"device_time": "TEXT"}, {"antenna": "TEXT", "log": "TEXT"}
PIT_READS = RawTable(
    "pit_reads",
    _TIME | {"pit": "TEXT"} | _PLACE,
    {"reader": "TEXT", "duration_s": "REAL", "reads": "INTEGER"} | _BOOKKEEPING,
    ("duration_s", "reads", "reader", "is_noise"),
)
RADIO_READS = RawTable(
    "radio_reads",
    _TIME | {"radio_mhz": "REAL", "radio_code": "INTEGER"} | _PLACE,
    {"signal": "INTEGER", "mortality": "INTEGER", "latitude": "REAL", "longitude": "REAL"}
    | _BOOKKEEPING,
    ("signal", "latitude", "longitude", "mortality"),
)
OTHER_READS = RawTable(
    "other_reads",
    {"log": "TEXT", "number": "INTEGER"},
    {
        "device_time": "TEXT",
        "kind": "TEXT",
        "value": "REAL",
        "latitude": "REAL",
        "longitude": "REAL",
    }
    | {"stored_at": "INTEGER"},
)
RAW_TABLES = (PIT_READS, RADIO_READS, OTHER_READS)

_PLACED = """
SELECT {tag}, r.device_time, coalesce(nullif(r.antenna, ''), l.antenna) AS antenna, {rest},
    coalesce(r.is_noise, 0) AS is_noise, r.is_doubted, r.log, l.site, l.source,
    coalesce(l.is_simulated, 0) AS is_simulated,
    coalesce(
        (SELECT c.offset_s FROM clock_corrections c
         WHERE c.log = r.log AND substr(r.device_time, 1, 19) BETWEEN c.first AND c.last
         ORDER BY c.entry_order DESC, c.id LIMIT 1),
        l.clock_offset_s
    ) AS offset_s
FROM {table} r CROSS JOIN device_logs l ON l.id = r.log WHERE coalesce(l.is_withdrawn, 0) = 0
"""
_SHOWN = """
SELECT CASE WHEN offset_s THEN strftime('{form}', device_time, offset_s || ' seconds')
       ELSE device_time END AS time,
    site, {columns}, is_noise, coalesce(is_doubted, 0) AND offset_s ISNULL AS is_doubtful_clock,
    is_simulated, device_time, source, log
FROM {table}_placed a WHERE NOT EXISTS (
    SELECT 1 FROM {table}_placed b
    WHERE {same} AND b.device_time = a.device_time AND b.log <> a.log AND b.site IS a.site
    AND b.antenna IS a.antenna AND b.is_simulated = a.is_simulated
    AND (b.offset_s NOTNULL, coalesce(b.{best}, -1), b.log)
      > (a.offset_s NOTNULL, coalesce(a.{best}, -1), a.log)
)
"""
_IS_TEST = "(substr(pit, 1, 4) = '3E7.' OR is_simulated OR pit IN (SELECT pit FROM test_tags))"


def _views(table: RawTable, shown: str, time_form: str, columns: str) -> dict[str, str]:
    tag = [name for name in table.key if name not in _TIME | _PLACE]
    rest = [name for name in table.rest if name not in _BOOKKEEPING]
    return {
        f"{table.name}_placed": _PLACED.format(
            table=table.name,
            tag=", ".join(f"r.{n}" for n in tag),
            rest=", ".join(f"r.{n}" for n in rest),
        ),
        shown: _SHOWN.format(
            table=table.name,
            form=time_form,
            columns=columns,
            same=" AND ".join(f"b.{name} = a.{name}" for name in tag),
            best=table.better[0],
        ),
    }


VIEWS = {
    **_views(
        PIT_READS,
        "pit_detections",
        "%Y-%m-%d %H:%M:%f",
        f"nullif(reader, '') AS reader, antenna, pit, {_IS_TEST} AS is_test, duration_s, reads",
    ),
    **_views(
        RADIO_READS,
        "radio_detections",
        "%Y-%m-%d %H:%M:%S",
        "antenna, radio_mhz, radio_code, signal, mortality, latitude, longitude",
    ),
    "device_readings": """
        SELECT r.device_time AS time, l.site, l.device, r.kind, r.value, r.latitude, r.longitude,
            coalesce(l.is_simulated, 0) AS is_simulated, l.source, r.log, r.number
        FROM other_reads r JOIN device_logs l ON l.id = r.log WHERE coalesce(l.is_withdrawn, 0) = 0
    """,
}


def create_missing(db: Database) -> None:
    for table in RAW_TABLES:
        columns = ", ".join(f"{name} {sql}" for name, sql in table.columns.items())
        # Keyed by time, with no other index: one on the tag would double the time of a load.
        db.execute(
            f"CREATE TABLE IF NOT EXISTS {table.name} ({columns}, "
            f"PRIMARY KEY ({', '.join(table.key)})) STRICT, WITHOUT ROWID"
        )
    for name, select in VIEWS.items():
        db.execute(f"DROP VIEW IF EXISTS {name}")
        db.execute(f"CREATE VIEW {name} AS {select}")
