"""Reading a file's changes and detections, to send to another laptop."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any

from fieldapp.db.connection import Connection
from fieldapp.db.detection_schema import RAW_TABLES, RawTable
from fieldapp.db.log import COLUMNS
from fieldapp.forms.transfer import RowPage

PAGE = 1000
Query = Callable[[str, Sequence[Any]], list[Any]]


def sent_columns(table: RawTable) -> list[str]:
    return [name for name in table.columns if name != "stored_at"]


def change_pages(rows: Query, after: int = 0) -> Iterator[RowPage]:
    while found := rows(
        f"SELECT seq, {COLUMNS} FROM changes WHERE seq > ? ORDER BY seq LIMIT {PAGE}", (after,)
    ):
        after = found[-1][0]
        yield "changes", [row[1:] for row in found]


def reading_pages(rows: Query, table: RawTable, stored_from: float = 0) -> Iterator[RowPage]:
    key, size = ", ".join(table.key), len(table.key)
    select = f"SELECT {', '.join(sent_columns(table))}, stored_at FROM {table.name}"
    order = f"ORDER BY {key} LIMIT {10 * PAGE}"
    found = rows(f"{select} {order}", ())
    while found:
        if wanted := [row[:-1] for row in found if not stored_from or row[-1] >= stored_from]:
            yield table.name, wanted
        found = rows(
            f"{select} WHERE ({key}) > ({', '.join('?' * size)}) {order}", found[-1][:size]
        )


class Outgoing:
    """Reads the rows to send, and what this file holds from each laptop."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def pages(self, since: str | None) -> Iterator[RowPage]:
        """With a date, from the first thing that this file stored on or after it."""
        rows, after, stored_from = self._connection.rows, 0, 0.0
        if since:
            after = self._connection.value(
                "SELECT coalesce((SELECT min(seq) - 1 FROM changes WHERE stored_at >= ?), "
                "max(seq)) FROM changes",
                (since,),
            )
            stored_from = datetime.fromisoformat(max(since, "1971-01-01")).timestamp()
        yield from change_pages(rows, after)
        for table in RAW_TABLES:
            yield from reading_pages(rows, table, stored_from)

    def _by_day(self) -> list[Any]:
        return self._connection.rows(
            "SELECT laptop, substr(made_at, 1, 10), count(*), sum(tick) FROM changes GROUP "
            "BY 1, 2 ORDER BY 1, 2"
        )

    def changes_held(self) -> list[list[Any]]:
        """By day for each laptop's latest month, and by month before it, to keep a bundle small."""
        days = self._by_day()
        latest = {laptop: day[:7] for laptop, day, _, _ in days}
        counts: Counter[tuple[str, str]] = Counter()
        sums: Counter[tuple[str, str]] = Counter()
        for laptop, day, count, total in days:
            key = laptop, day if day[:7] == latest[laptop] else day[:7]
            counts[key] += count
            sums[key] += total
        return [[*key, count, sums[key]] for key, count in counts.items()]

    def lacking(self, held: Sequence[Sequence[Any]]) -> list[tuple[str, str, int]]:
        """The changes missing from this file: whose, from when, and at least how many."""
        own: dict[tuple[str, str], tuple[int, int]] = {}
        for laptop, day, count, total in self._by_day() if held else ():
            for period in {day, day[:7]}:
                before = own.get((laptop, period), (0, 0))
                own[laptop, period] = before[0] + count, before[1] + total
        return [
            (laptop, period, max(1, count - have[0]))
            for laptop, period, count, total in held
            if (have := own.get((laptop, period), (0, 0)))[0] < count
            or (have[0] == count and have[1] != total)
        ]
