"""Read-only queries on the record tables."""

import copy
import json
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, Self, TypeVar

from fieldapp.db.connection import Connection
from fieldapp.db.earlier_days import EarlierDaysCache
from fieldapp.db.own_tables import Tables
from fieldapp.db.schema import TableSchema
from fieldapp.forms.context import SortKey
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between, Contains, Where
from fieldapp.forms.scope import CAMP, Scope
from fieldapp.forms.values.base import number_key

T = TypeVar("T")
_PAGE = 2000


class Records:
    """Finds, counts and sums the current records. Deleted ones are never included."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.tables = Tables(connection)
        self._earlier_days = EarlierDaysCache(connection)
        self.scope: Scope | None = None
        self.reads: list[tuple[str, Where]] | None = None
        # Table to what gives its rows the fields that the project has added.
        self.lift: dict[str, Callable[[Row], Row]] = {}

    def within(self, scope: Scope | None) -> Self:
        """The same, but its searches find only a scope's dated records. Ids still find any."""
        narrowed = copy.copy(self)
        narrowed.scope = scope
        return narrowed

    def noting_reads(self) -> Self:
        """The same, but listing in `reads` each query whose rows or totals it gives out."""
        noting = copy.copy(self)
        noting.reads = []
        return noting

    def _note(self, table: str, where: Where) -> None:
        if self.reads is not None:
            self.reads.append((table, where))

    def condition(
        self, table: str, where: Where, any_of: Sequence[Where] = (), before: SortKey | None = None
    ) -> tuple[str, list[Any]]:
        own = self.tables[table]
        among, parameters = _condition(own, where, any_of, before)
        if self.scope is None or CAMP not in own.columns:
            return among, parameters
        scope = self.scope
        (at_home, home), (away, elsewhere), (barred, never) = (
            _condition(own, {"site": scope.sites}),
            _condition(own, {}, scope.elsewhere()),
            _condition(own, {"site": scope.never}),
        )
        scoped = f"({at_home} OR ({away} AND NOT ({barred})))"
        return f"{among} AND {scoped}", [*parameters, *home, *elsewhere, *never]

    def before_day(self, day: str, key: Hashable, work: Callable[[], T]) -> T:
        return self._earlier_days.get(day, (key, self.scope), work)

    def find(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]:
        if limit is None:
            self._note(table, where)
        among, parameters = self.condition(table, where, any_of, before)
        return self._select(table, among, parameters, newest_first, limit)

    def count(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: SortKey | None = None,
    ) -> int:
        among, parameters = self.condition(table, where, any_of, before)
        return int(
            self._connection.value(f"SELECT count(*) FROM [{table}] WHERE {among}", parameters)
        )

    def total(self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()) -> float:
        self._note(table, where)
        among, parameters = self.condition(table, where, any_of, None)
        sql = f"SELECT total({self.tables[table].stored(column)}) FROM [{table}] WHERE {among}"
        return float(self._connection.value(sql, parameters))

    def first_entered(self, table: str, where: Where) -> int | None:
        among, parameters = self.condition(table, where)
        sql = f"SELECT min(entry_order) FROM [{table}] WHERE {among}"
        least: int | None = self._connection.value(sql, parameters)
        return least

    def has(self, table: str, column: str) -> bool:
        sql = f"SELECT 1 FROM [{table}] WHERE {self.tables[table].stored(column)} NOTNULL LIMIT 1"
        return self._connection.value(sql) is not None

    def get(self, table: str, record: str) -> Row | None:
        return next(iter(self._select(table, "id = ?", [record])), None)

    def stream(self, table: str, where: Where) -> Iterator[Row]:
        """Every matching row, a page at a time, so that no lock is held while they are used."""
        self._note(table, where)
        order = (*self.tables[table].order, "id")
        among, parameters = self.condition(table, where)
        page = self._select(table, among, parameters, limit=_PAGE)
        while page:
            yield from page
            after = f"({', '.join(order)}) > ({', '.join('?' * len(order))}) AND {among}"
            page = self._select(
                table, after, [page[-1][key] for key in order] + parameters, limit=_PAGE
            )

    def some_columns(self, table: str, names: Sequence[str], where: Where) -> list[Row]:
        """Far quicker than whole rows, for adding up a season."""
        self._note(table, where)
        own = self.tables[table]
        among, parameters = self.condition(table, where)
        sql = (
            f"SELECT {', '.join(map(own.stored, names))} FROM [{table}] WHERE {among} "
            f"ORDER BY {', '.join(own.order)}, id"
        )
        return [
            dict(zip(names, row, strict=True)) for row in self._connection.rows(sql, parameters)
        ]

    def tally(
        self, table: str, by: str, where: Where, any_of: Sequence[Where] = (), add_up: str = ""
    ) -> dict[Any, Any]:
        """For each value of a column, the number of records or else the sum of another column."""
        self._note(table, where)
        own = self.tables[table]
        among, parameters = self.condition(table, where, any_of)
        figure = f"total({own.stored(add_up)})" if add_up else "count(*)"
        sql = (
            f"SELECT {own.stored(by)}, {figure} FROM [{table}] WHERE {among} GROUP BY 1 ORDER BY 1"
        )
        return dict(self._connection.rows(sql, parameters))

    def ids(
        self,
        table: str,
        filters: Sequence[tuple[Where, Sequence[Where]]],
        sort: str = "",
        descending: bool = False,
    ) -> list[str]:
        """Of the records that pass every filter, with blanks sorted last."""
        own = self.tables[table]
        parts = [self.condition(table, where, any_of) for where, any_of in filters]
        keys = [*own.order, "id"]
        if sort:
            stored, way = own.stored(sort), " DESC" if descending else ""
            as_number = [f"CAST({stored} AS INTEGER){way}"] if own.is_identifier(sort) else []
            keys = [f"{stored} ISNULL", *as_number, f"{stored} COLLATE NOCASE{way}", *keys]
        among = " AND ".join(sql for sql, _ in parts)
        sql = f"SELECT id FROM [{table}] WHERE {among} ORDER BY {', '.join(keys)}"
        found = self._connection.rows(sql, [value for _, values in parts for value in values])
        return [record for (record,) in found]

    def by_ids(self, table: str, records: Sequence[str]) -> dict[str, Row]:
        among = "id IN (SELECT value FROM json_each(?))"
        return {row["id"]: row for row in self._select(table, among, [json.dumps(list(records))])}

    def filled(self, table: str, names: Sequence[str], where: Where) -> set[str]:
        """The columns in which some record has a value."""
        own = self.tables[table]
        among, parameters = self.condition(table, where)
        counts = ", ".join(f"count({own.stored(name)})" for name in names)
        (found,) = self._connection.rows(
            f"SELECT {counts} FROM [{table}] WHERE {among}", parameters
        )
        return {name for name, count in zip(names, found, strict=True) if count}

    def distinct(self, table: str, column: str, where: Where) -> list[Any]:
        among, parameters = self.condition(table, {column: Between(), **where})
        sql = f"SELECT DISTINCT [{column}] FROM [{table}] WHERE {among} ORDER BY 1"
        return [value for (value,) in self._connection.rows(sql, parameters)]

    def latest_by_site(self, table: str) -> dict[str | None, str]:
        return dict(
            self._connection.rows(
                f"SELECT site, max(date) FROM [{self.tables[table].name}] GROUP BY site"
            )
        )

    def _select(
        self,
        table: str,
        among: str,
        parameters: list[Any],
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]:
        own = self.tables[table]
        select, names, packed = own.reading
        direction = " DESC" if newest_first else ""
        order = ", ".join(key + direction for key in (*own.order, "id"))
        sql = f"{select} WHERE {among} ORDER BY {order} LIMIT ?"
        found = self._connection.rows(sql, [*parameters, -1 if limit is None else limit])
        rows = [dict(zip(names, values, strict=True)) for values in found]
        for name in packed:
            for row in rows:
                if row[name] is not None:
                    row[name] = json.loads(row[name])
        return list(map(self.lift[table], rows)) if table in self.lift else rows


def _condition(
    table: TableSchema, where: Where, any_of: Sequence[Where] = (), before: SortKey | None = None
) -> tuple[str, list[Any]]:
    parameters: list[Any] = []
    terms = ["1"]
    if before and "date" in table.columns and where.get("date") != before[0]:
        # First, because SQLite bounds its search of the index by the first limit that it meets.
        # Beside a fixed date it is no bound at all, and the whole day would be read.
        terms.append("(date, entry_order) < (?, ?)")
        parameters += before
    elif before:
        terms.append("entry_order < ?")
        parameters.append(before[1])
    terms += [_term(table, name, wanted, parameters) for name, wanted in where.items()]
    if any_of:
        options = [_condition(table, option) for option in any_of]
        terms.append("(" + " OR ".join(f"({sql})" for sql, _ in options) + ")")
        parameters += [value for _, values in options for value in values]
    return " AND ".join(terms), parameters


def _term(table: TableSchema, name: str, wanted: Any, parameters: list[Any]) -> str:
    compared, stored = table.compared(name), table.stored(name)
    if isinstance(wanted, Contains):
        parameters.append(re.sub(r"([%_^])", r"^\1", wanted.text))
        return f"{stored} LIKE '%' || ? || '%' ESCAPE '^'"
    if isinstance(wanted, Between):
        bounds = [
            (sign, v) for sign, v in ((">=", wanted.minimum), ("<", wanted.below)) if v is not None
        ]
        parameters += [value for _, value in bounds]
        ordered = f"CAST({stored} AS INTEGER)" if table.is_identifier(name) else stored
        return " AND ".join([f"{ordered} {sign} ?" for sign, _ in bounds] or [f"{stored} NOTNULL"])
    options = wanted if isinstance(wanted, tuple) else (wanted,)
    values = [value for value in options if value is not None]
    parameters += map(number_key, values) if table.is_identifier(name) else values
    # The NOTNULL is what lets SQLite use a partial index.
    among = f"{stored} NOTNULL AND {compared} IN ({', '.join('?' * len(values))})"
    if len(values) == len(options):
        return among
    return f"({stored} ISNULL OR {among})" if values else f"{stored} ISNULL"
