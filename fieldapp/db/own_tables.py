"""The tables of a project's own forms, which follow its protocol.

The settings that they were built from are kept in the file. So every connection sees the tables
as they stand, and a rollback takes both back together.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from fieldapp.db.connection import Connection
from fieldapp.db.schema import JSON, TABLES, TableSchema, own_table
from fieldapp.errors import FieldappError
from fieldapp.forms import renamed_sites
from fieldapp.forms.protocol_file import split_key
from fieldapp.forms.protocol_reader import read_skipping_errors

_BUILT_FROM = "tables_built_from"  # in the file's local values
_SETTINGS = ("own_forms", "fields", renamed_sites.KEY)
_NONE = "{}"


@dataclass(frozen=True)
class Layout:
    """What a file's settings make of its tables."""

    tables: Mapping[str, TableSchema]
    renamed_sites: Mapping[str, str]


@lru_cache(maxsize=8)
def _layout(settings: str) -> Layout:
    if settings == _NONE:
        return Layout({}, {})
    protocol, _ = read_skipping_errors(json.loads(settings) | {"name": "any", "year": 2000})
    own = (form for form in protocol.all_forms.values() if form.is_own)
    return Layout({form.name: own_table(form, protocol) for form in own}, protocol.renamed_sites)


class Tables(Mapping[str, TableSchema]):
    """Every table that follows the log: the built-in ones, and this file's own."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def layout(self) -> Layout:
        sql = "SELECT value FROM this_file WHERE key = ?"
        return _layout(self._connection.value(sql, (_BUILT_FROM,)) or _NONE)

    def __getitem__(self, name: str) -> TableSchema:
        return TABLES.get(name) or self.layout().tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter((*TABLES, *self.layout().tables))

    def __len__(self) -> int:
        return len(TABLES) + len(self.layout().tables)

    def _settings(self) -> dict[str, Any]:
        rows = self._connection.rows(
            "SELECT key, value FROM settings WHERE key NOTNULL ORDER BY entry_order, id"
        )
        return {
            key: value and json.loads(value)
            for key, value in rows
            if split_key(key)[0] in _SETTINGS
        }

    def follow_settings(self) -> list[str]:
        """Inside a write. Returns the forms whose tables are now empty or gone, to be filled."""
        before, settings = self.layout(), json.dumps(self._settings())
        if (after := _layout(settings)) is before:
            return []
        self._connection.write(
            "INSERT OR REPLACE INTO this_file VALUES (?, ?)", (_BUILT_FROM, settings)
        )
        changed = []
        for name in {**before.tables, **after.tables}:
            old, new = before.tables.get(name), after.tables.get(name)
            if old and new and old.signature == new.signature:
                continue
            changed.append(name)
            if old:
                self._connection.write(f"DROP TABLE IF EXISTS [{name}]")
            if new:
                self._create(new)
        return changed

    def _create(self, table: TableSchema) -> None:
        name, write = table.name, self._connection.write
        if self._connection.value("SELECT 1 FROM sqlite_master WHERE lower(name) = ?", (name,)):
            raise FieldappError(
                f"Another program has put a table named {name} in the project file, so the form "
                "of that name cannot be added. Rename that table first."
            )
        types = {n: "TEXT" if sql == JSON else sql for n, sql in table.all_columns.items()}
        columns = ", ".join(f"[{column}] {sql}" for column, sql in types.items())
        write(f"CREATE TABLE [{name}] ({columns}, PRIMARY KEY (id)) STRICT")
        # With spaces in their names, so that no form can have the name of one.
        for first in ((), *table.indexes):
            keys = ", ".join(map(table.compared, (*first, *table.order)))
            write(f"CREATE INDEX [{name} by {' '.join(first) or 'its order'}] ON [{name}] ({keys})")
