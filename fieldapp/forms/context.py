"""What a check may know beyond its own record."""

from __future__ import annotations

import sys
import typing
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Where, in_season
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.dates import season_of

T = TypeVar("T")
Place = tuple[str, int]


class Records(typing.Protocol):
    """The stored records, in order of date and then of entry."""

    def find(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: Place | None = None,
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]: ...

    def count(
        self, table: str, where: Where, *, any_of: Sequence[Where] = (), before: Place | None = None
    ) -> int: ...


class NoRecords:
    """For judging a record by itself."""

    def find(self, table: str, where: Where, **options: Any) -> list[Row]:
        return []

    def count(self, table: str, where: Where, **options: Any) -> int:
        return 0


def place(row: Mapping[str, Any]) -> Place:
    """Where a record stands in order. One not yet saved comes last in its day."""
    return row.get("date") or "", row.get("entry_order") or sys.maxsize


def same_season(row: Row, *names: str) -> dict[str, Any]:
    """A query for this record's season, and for its own values of the named fields."""
    return {"date": in_season(season_of(row["date"]))} | {name: row[name] for name in names}


@dataclass(frozen=True)
class Context:
    form: Form
    forms: Mapping[str, Form]
    protocol: Protocol
    records: Records
    today: str
    _memory: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Work something out once for all the records checked in this context."""
        if key not in self._memory:
            self._memory[key] = work()
        return typing.cast(T, self._memory[key])

    def others(
        self, row: Row, where: Where, table: str = "", limit: int | None = None
    ) -> list[Row]:
        """Matching records other than this one."""
        found = self.records.find(table or self.form.name, where, limit=limit and limit + 1)
        return [other for other in found if other["id"] != row.get("id")][:limit]

    def earlier(self, row: Row, where: Where, limit: int, table: str = "") -> list[Row]:
        """Matching records before this one, the nearest first."""
        found = self.records.find(
            table or self.form.name, where, before=place(row), newest_first=True, limit=limit + 1
        )
        return [other for other in found if other["id"] != row.get("id")][:limit]

    def previous_fish(self, row: Row, where: Where) -> Row | None:
        """On any form of adults, since they share cards, tags and vials."""
        tables = (
            form.name
            for form in self.forms.values()
            if form.is_adult and where.keys() <= form.columns.keys()
        )
        found = (fish for table in tables for fish in self.earlier(row, where, 1, table))
        return max(found, key=place, default=None)

    def previous(self, row: Row, where: Where) -> Row | None:
        return next(iter(self.earlier(row, where, 1)), None)
