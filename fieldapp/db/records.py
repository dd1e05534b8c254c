"""Queries on the tables."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from fieldapp.db.connection import Connection
from fieldapp.db.past import Past
from fieldapp.db.schema import JSON, TABLES, Table
from fieldapp.forms.context import Place
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between, Where
from fieldapp.forms.values.base import number_key

_PAGE = 2000


class Records:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.before_day = Past(connection).recall
        # Table to what gives its rows the fields that the project has added.
        self.lift: dict[str, Callable[[Row], Row]] = {}

    def find(
        self,
        table: str,
        where: Where,
        *,
        any_of: Sequence[Where] = (),
        before: Place | None = None,
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]:
        condition, parameters = _condition(TABLES[table], where, any_of, before)
        return self._select(table, condition, parameters, newest_first, limit)

    def count(
        self, table: str, where: Where, *, any_of: Sequence[Where] = (), before: Place | None = None
    ) -> int:
        condition, parameters = _condition(TABLES[table], where, any_of, before)
        return int(
            self._connection.value(f"SELECT count(*) FROM [{table}] WHERE {condition}", parameters)
        )

    def total(self, table: str, column: str, where: Where, any_of: Sequence[Where] = ()) -> float:
        condition, parameters = _condition(TABLES[table], where, any_of, None)
        sql = f"SELECT total({TABLES[table].stored(column)}) FROM [{table}] WHERE {condition}"
        return float(self._connection.value(sql, parameters))

    def has(self, table: str, column: str) -> bool:
        sql = f"SELECT 1 FROM [{table}] WHERE {TABLES[table].stored(column)} NOTNULL LIMIT 1"
        return self._connection.value(sql) is not None

    def get(self, table: str, record: str) -> Row | None:
        return next(iter(self._select(table, "id = ?", [record])), None)

    def stream(self, table: str, where: Where) -> Iterator[Row]:
        """Every matching row, a page at a time, so that no lock is held while they are used."""
        order = (*TABLES[table].order, "id")
        condition, parameters = _condition(TABLES[table], where, (), None)
        page = self._select(table, condition, parameters, limit=_PAGE)
        while page:
            yield from page
            after = f"({', '.join(order)}) > ({', '.join('?' * len(order))}) AND {condition}"
            page = self._select(
                table, after, [page[-1][key] for key in order] + parameters, limit=_PAGE
            )

    def distinct(self, table: str, column: str, where: Where) -> list[Any]:
        condition, parameters = _condition(TABLES[table], {column: Between(), **where}, (), None)
        sql = f"SELECT DISTINCT [{column}] FROM [{table}] WHERE {condition} ORDER BY 1"
        return [value for (value,) in self._connection.rows(sql, parameters)]

    def latest_by_site(self, table: str) -> dict[str | None, str]:
        return dict(
            self._connection.rows(
                f"SELECT site, max(date) FROM [{TABLES[table].name}] GROUP BY site"
            )
        )

    def _select(
        self,
        table: str,
        condition: str,
        parameters: list[Any],
        newest_first: bool = False,
        limit: int | None = None,
    ) -> list[Row]:
        select, names, packed = _shape(table)
        direction = " DESC" if newest_first else ""
        order = ", ".join(key + direction for key in (*TABLES[table].order, "id"))
        sql = f"{select} WHERE {condition} ORDER BY {order} LIMIT ?"
        found = self._connection.rows(sql, [*parameters, -1 if limit is None else limit])
        rows = [dict(zip(names, values, strict=True)) for values in found]
        for name in packed:
            for row in rows:
                if row[name] is not None:
                    row[name] = json.loads(row[name])
        return list(map(self.lift[table], rows)) if table in self.lift else rows


@cache
def _shape(table: str) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    columns = TABLES[table].all_columns
    select = f"SELECT {', '.join(f'[{name}]' for name in columns)} FROM [{table}]"
    return select, tuple(columns), tuple(name for name, sql in columns.items() if sql == JSON)


def _condition(
    table: Table, where: Where, any_of: Sequence[Where], before: Place | None
) -> tuple[str, list[Any]]:
    parameters: list[Any] = []
    terms = ["1"]
    if before and "date" in table.columns:
        # First, because SQLite bounds its search of the index by the first limit that it meets.
        terms.append("(date, entry_order) < (?, ?)")
        parameters += before
    elif before:
        terms.append("entry_order < ?")
        parameters.append(before[1])
    terms += [_term(table, name, wanted, parameters) for name, wanted in where.items()]
    if any_of:
        options = [_condition(table, option, (), None) for option in any_of]
        terms.append("(" + " OR ".join(f"({sql})" for sql, _ in options) + ")")
        parameters += [value for _, values in options for value in values]
    return " AND ".join(terms), parameters


def _term(table: Table, name: str, wanted: Any, parameters: list[Any]) -> str:
    compared, stored = table.compared(name), table.stored(name)
    if isinstance(wanted, Between):
        bounds = [
            (sign, v) for sign, v in ((">=", wanted.least), ("<", wanted.below)) if v is not None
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
