"""Queries for checking many records in a row, which ask much the same again and again."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import Any, TypeVar, cast

from fieldapp.db.records import Records
from fieldapp.forms.context import SortKey
from fieldapp.forms.form import Row
from fieldapp.forms.match import Where

T = TypeVar("T")


class QueryCache:
    """Does not notice writes, so it is for one pass and then thrown away."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._has_rows = cache(lambda table: bool(records.find(table, {}, limit=1)))
        self._has = cache(records.has)
        self._day = ""
        self._results_for_day: dict[Hashable, Any] = {}

    def find(self, table: str, where: Where, **options: Any) -> list[Row]:
        return self._records.find(table, where, **options) if self._has_rows(table) else []

    def total(self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()) -> float:
        return self._records.total(table, column, where, any_of)

    def has(self, table: str, column: str) -> bool:
        return self._has(table, column)

    def before_day(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        if day != self._day:
            self._day, self._results_for_day = day, {}
        known = self._results_for_day
        if key not in known:
            known[key] = work()
        return cast(T, known[key])

    def count(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
    ) -> int:
        if before is None or where.get("date") != before[0]:
            return self._records.count(table, where, any_of=any_of, before=before)

        def orders() -> list[int]:
            found = self._records.tally(table, "entry_order", where, any_of)
            return [order for order, count in found.items() for _ in range(count)]

        return bisect_left(
            self.before_day(before[0], (table, repr((where, any_of))), orders), before[1]
        )
