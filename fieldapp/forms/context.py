"""The context that lets a check look at other records and the protocol."""

from __future__ import annotations

import typing
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from fieldapp.forms.form import Form, Row, position
from fieldapp.forms.match import Between, Where, in_season
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.scope import OWNER, owner_of
from fieldapp.forms.values.dates import season_of

T = TypeVar("T")
SortKey = tuple[str, int]


class RecordSource(typing.Protocol):
    """The stored records, in order of date and then of entry."""

    def find(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]: ...

    def count(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
    ) -> int: ...

    def total(
        self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()
    ) -> float: ...

    def has(self, table: str, column: str) -> bool:
        """Whether any record has a value in this column."""

    def before_day(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        """A result that depends only on earlier days, cached until one of them changes."""


class NoRecords:
    """An empty source, for validating a record by itself."""

    def find(self, table: str, where: Where, **options: Any) -> list[Row]:
        return []

    def count(self, table: str, where: Where, **options: Any) -> int:
        return 0

    def total(self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()) -> float:
        return 0

    def has(self, table: str, column: str) -> bool:
        return False

    def before_day(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        return work()


def sort_key(row: Mapping[str, Any]) -> SortKey:
    """For asking what comes before a record. One not yet saved comes last in its day."""
    return position(row)[:2]


def same_season(row: Row, *names: str) -> dict[str, Any]:
    """A query for this record's season, and for its own values of the named fields."""
    return {"date": in_season(season_of(row["date"]))} | {name: row[name] for name in names}


def same_camp(row: Row) -> dict[str, Any]:
    """A query for the records of this record's camp, which has its own counts and machines."""
    return {OWNER: owner} if (owner := owner_of(row)) else {}


@dataclass(frozen=True)
class Context:
    """What a check can see: the form, the protocol, today's date and other records."""

    form: Form
    forms: Mapping[str, Form]
    protocol: Protocol
    records: RecordSource
    today: str
    protocol_in: Callable[[int], Protocol] | None = None  # of a season
    unsaved: Mapping[str, Row] = field(default_factory=dict)  # by id: edits typed on the same page
    _memory: dict[Hashable, Any] = field(default_factory=dict)

    def of(self, row: Mapping[str, Any]) -> Context:
        """The same, with the protocol that this record's season is run with."""
        if not (day := row.get("date")) or (protocol_in := self.protocol_in) is None:
            return self

        def for_season() -> Context:
            protocol = protocol_in(season_of(day))
            return replace(self, protocol=protocol, protocol_in=None, _memory={})

        return self.once(("season", day[:4]), for_season)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Calculate something once for all the records checked in this context."""
        if key not in self._memory:
            self._memory[key] = work()
        return typing.cast(T, self._memory[key])

    def others(
        self, row: Row, where: Where, table: str = "", limit: int | None = None
    ) -> list[Row]:
        """Matching records other than this one."""
        found = self.records.find(table or self.form.name, where, limit=limit and limit + 1)
        return self.besides(row, found)[:limit]

    def besides(self, row: Row, found: Sequence[Row]) -> list[Row]:
        return [self.unsaved.get(s["id"], s) for s in found if s["id"] != row.get("id")]

    def earlier(
        self, row: Row, where: Where, limit: int, table: str = "", any_of: Sequence[Where] = ()
    ) -> list[Row]:
        """Matching records before this one, the nearest first."""
        table, (day, order) = table or self.form.name, sort_key(row)

        def find(among: Where, before: SortKey) -> list[Row]:
            return self.records.find(
                table, among, any_of=any_of, before=before, newest_first=True, limit=limit + 1
            )

        spans_days = isinstance(where.get("date"), Between)
        found = find({**where, "date": day} if spans_days else where, (day, order))
        if spans_days and len(found) <= limit:
            # A search that finds nothing reads the whole season, so it is not made at every key.
            key = ("earlier", table, repr((where, any_of)), limit)
            found += self.records.before_day(day, key, lambda: find(where, (day, 0)))
        return [other for other in found if other["id"] != row.get("id")][:limit]

    def count_earlier(self, row: Row, table: str, where: Where, any_of: Sequence[Where]) -> int:
        """How many matching records stand before this one. `where` gives a span of dates."""
        day, count = row["date"], self.records.count
        past = self.records.before_day(
            day,
            ("count", table, repr((where, any_of))),
            lambda: count(table, where, any_of=any_of, before=(day, 0)),
        )
        return past + count(table, {**where, "date": day}, any_of=any_of, before=sort_key(row))

    def adults(self, where: Where, limit: int | None = None) -> list[tuple[Form, Row]]:
        """Matching fish on every form of adults that has the fields."""
        return [
            (form, fish)
            for form in self.forms.values()
            if form.is_adult and where.keys() <= form.columns.keys()
            for fish in self.records.find(form.name, where, limit=limit)
        ]

    def previous_fish(self, row: Row, where: Where) -> Row | None:
        """On any form of adults, since they share cards, tags and vials."""
        tables = (
            form.name
            for form in self.forms.values()
            if form.is_adult and where.keys() <= form.columns.keys()
        )
        found = (fish for table in tables for fish in self.earlier(row, where, 1, table))
        return max(found, key=sort_key, default=None)

    def previous(self, row: Row, where: Where) -> Row | None:
        return next(iter(self.earlier(row, where, 1)), None)
