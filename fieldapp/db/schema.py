"""The tables of a project file."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fieldapp.db import detection_schema
from fieldapp.db.changes import EXTRA, RecordState
from fieldapp.db.lineage import DELETIONS
from fieldapp.forms import own_forms
from fieldapp.forms.catalog import FORMS
from fieldapp.forms.custom_fields import CUSTOM_FIELD_NAME, as_its_type, key_of
from fieldapp.forms.form import Form
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.scope import CAMP, OWNER
from fieldapp.forms.values.base import Identifier, ParseOptions
from fieldapp.forms.values.dates import season_of

if TYPE_CHECKING:
    from sqlite_utils import Database

APPLICATION_ID = 0x464C4441  # "FLDA"
JSON = "JSON"  # stored as TEXT


@dataclass(frozen=True)
class TableSchema:
    """A table that is a view of the change log, and can be rebuilt from it."""

    name: str
    columns: dict[str, str]
    indexes: tuple[tuple[str, ...], ...] = ()
    form: Form | None = None
    protocol: Protocol | None = None  # of an own form: by which its logged values are read

    @cached_property
    def signature(self) -> object:
        """Differs whenever the table's rows could."""
        assert self.form and self.protocol
        fields = self.protocol.custom_fields[self.name]
        meanings = [
            (f.name, f.type, f.kind.unit, f.written, f.kind.describe(self.protocol)) for f in fields
        ]
        return meanings, self.indexes

    def row_of(self, record: str, state: RecordState) -> dict[str, Any]:
        """A record as this table holds it."""
        row: dict[str, Any] = {"id": record, "entry_order": state.entry_order}
        extra = {}
        for name, value in state.values.items():
            if name.startswith(EXTRA):
                extra[name.removeprefix(EXTRA)] = value
            else:
                row[name] = value
        if self.form is None:
            return dict.fromkeys(self.columns) | row
        if self.protocol:
            # A value that no field can take stays in `extra`.
            how = ParseOptions(self.protocol, season_of(row["date"]))
            for field in (field for field in self.form.custom_fields if field.name in extra):
                row[field.name] = as_its_type(field, extra[field.name], how)
                if row[field.name] is not None:
                    del extra[field.name]
        return self.form.calculate({"extra": extra or None, "import_notes": None} | row)

    @cached_property
    def all_columns(self) -> dict[str, str]:
        return {"id": "TEXT", **self.columns, "entry_order": "INTEGER"}

    @cached_property
    def reading(self) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """The SQL that selects whole rows, their columns, and those that hold JSON."""
        columns = self.all_columns
        select = f"SELECT {', '.join(f'[{name}]' for name in columns)} FROM [{self.name}]"
        return select, tuple(columns), tuple(name for name, sql in columns.items() if sql == JSON)

    @property
    def order(self) -> tuple[str, ...]:
        return ("date", "entry_order") if "date" in self.columns else ("entry_order",)

    def is_identifier(self, column: str) -> bool:
        field = self.form.columns.get(column) if self.form else None
        return field is not None and isinstance(field.kind, Identifier)

    def compared(self, column: str) -> str:
        """The SQL by which a column is compared, in queries and indexes alike."""
        stored = self.stored(column)
        return f"upper(ltrim({stored}, '0'))" if self.is_identifier(column) else stored

    def stored(self, column: str) -> str:
        """The SQL for a column, or for a field of the project's own."""
        if column in self.all_columns:
            return f"[{column}]"
        if column == OWNER:
            return f"coalesce([{CAMP}], site)"
        if self.form is None or not re.fullmatch(CUSTOM_FIELD_NAME, column):
            raise KeyError(f"{self.name} has no column {column}")
        return f"json_extract(extra, '$.{key_of(self.form, column)}')"


def form_table(form: Form) -> TableSchema:
    stored = {field.name: field.kind.sql for field in (*form.fields, *form.calculated)}
    stored |= {CAMP: "TEXT"} if form.is_dated else {}
    return TableSchema(
        form.name, stored | {"extra": JSON, "import_notes": JSON}, form.indexes, form
    )


def own_table(form: Form, protocol: Protocol) -> TableSchema:
    return replace(form_table(form), protocol=protocol)


# What the log holds of any own form, apart from the fields that it declares.
_ANY_OWN_TABLE = form_table(own_forms.BLANK)


def logged_table(name: str) -> TableSchema | None:
    """As the log has it, whether or not its form has arrived. None if no table can be so named."""
    return TABLES.get(name) or (_ANY_OWN_TABLE if own_forms.is_free_name(name) else None)


def _texts(names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), "TEXT")


TABLES: dict[str, TableSchema] = {
    table.name: table
    for table in (
        *map(form_table, FORMS.values()),
        TableSchema("settings", {"key": "TEXT", "value": JSON}),
        TableSchema(
            "season_settings", {"year": "INTEGER", "key": "TEXT", "value": JSON}, (("year",),)
        ),
        TableSchema(
            "accepted_warnings",
            _texts("record rule field message accepted_by note"),
            (("record",),),
        ),
        TableSchema(
            "held_rows",
            _texts("form record updates source rule field message")
            | {"line": "INTEGER", "cells": JSON, "kept": JSON},
        ),
        TableSchema(
            "device_logs",
            _texts("source format device site antenna began ended")
            | dict.fromkeys(("clock_offset_s", "is_withdrawn", "is_simulated"), "INTEGER"),
        ),
        TableSchema(
            "clock_corrections", _texts("log first last") | {"offset_s": "INTEGER"}, (("log",),)
        ),
        TableSchema("device_outages", _texts("log site device port began ended cause")),
        TableSchema("camp_sites", _texts("site")),
        TableSchema("test_tags", _texts("pit note")),
        TableSchema(
            "daily_report",
            _texts("date site kind species")
            | {"is_provisional": "INTEGER", "hours": "REAL", "retention": "REAL"}
            | dict.fromkeys(("fish", "tagged", "radios", "recaptures", "valid_tagged"), "INTEGER")
            | {"tag_code": "TEXT", "water_level": "REAL", "water_level_unit": "TEXT"}
            | {"part": "TEXT", "totals": JSON},
        ),
        TableSchema(
            "verifications",
            _texts("record form verified_by method") | {"fields": JSON, "changes": JSON},
            (("record",),),
        ),
        TableSchema("fate_overrides", _texts("fish radio fate area reason decided_by")),
        TableSchema(
            "closed_days",
            _texts("date site closed_by closed_at note digest") | {"open_problems": "INTEGER"},
        ),
        TableSchema(
            "imports", _texts("form source batch imported_by imported_at") | {"counts": JSON}
        ),
        # How each import read its file, and which of the file's rows each of its records is.
        TableSchema(
            "import_details",
            _texts("import_id headings")
            | dict.fromkeys(("options", "rows", "held", "stand_ins"), JSON),
            (("import_id",),),
        ),
    )
}

_LOG_COLUMNS = (
    {"seq": "INTEGER"}
    | _texts("id record form action fields replaces batch")
    | {"tick": "INTEGER"}
    | _texts("who laptop made_at reason stored_at")
)


def create_missing(db: Database) -> None:
    """Bring a file's tables, columns and indexes up to what is declared."""
    db.table("changes").create(
        _LOG_COLUMNS,
        pk="seq",
        not_null=set(_LOG_COLUMNS) - {"reason"},
        strict=True,
        if_not_exists=True,
    )
    db.table("changes").create_index(["record", "id"], unique=True, if_not_exists=True)
    # Partial: the history of settings is wanted often, and they are a sliver of the log.
    db.execute(
        "CREATE INDEX IF NOT EXISTS changes_of_settings ON changes (form) WHERE form = 'settings'"
    )
    db.execute(
        "CREATE INDEX IF NOT EXISTS changes_of_season_settings ON changes (form) WHERE form = "
        "'season_settings'"
    )
    db.execute(f"CREATE INDEX IF NOT EXISTS deletions ON changes (form) WHERE {DELETIONS}")
    db.table("drafts").create(_texts("page content"), pk="page", strict=True, if_not_exists=True)
    db.table("this_file").create(_texts("key value"), pk="key", strict=True, if_not_exists=True)
    db.table("waiting_records").create(_texts("id form"), pk="id", strict=True, if_not_exists=True)
    # When this file last received from others. That is local, so it is not in the log.
    db.execute(
        "CREATE TABLE IF NOT EXISTS contacts (laptop TEXT, site TEXT, heard_at TEXT, "
        "expected TEXT, "
        "PRIMARY KEY (laptop, site)) STRICT"
    )
    db.execute(
        "CREATE TABLE IF NOT EXISTS conflicts (id TEXT, form TEXT, field TEXT, value ANY, "
        "other_value ANY, who TEXT, laptop TEXT, made_at TEXT, other_who TEXT, other_laptop TEXT, "
        "other_made_at TEXT, other_change TEXT, PRIMARY KEY (id, field, other_change)) STRICT"
    )
    for table in TABLES.values():
        types = {name: "TEXT" if sql == JSON else sql for name, sql in table.all_columns.items()}
        stored = db.table(table.name)
        stored.create(types, pk="id", strict=True, if_not_exists=True)
        for name in [name for name in types if name not in stored.columns_dict]:
            db.execute(f"ALTER TABLE [{table.name}] ADD COLUMN [{name}] {types[name]}")
        stored.create_index(table.order, f"{table.name}_in_order", if_not_exists=True)
        for columns in table.indexes:
            # Partial, so that a column which a project never fills costs it nothing.
            db.execute(
                f"CREATE INDEX IF NOT EXISTS [{table.name}_by_{'_'.join(columns)}] ON "
                f"[{table.name}] "
                f"({', '.join(map(table.compared, (*columns, *table.order)))}) "
                f"WHERE [{columns[0]}] IS NOT NULL"
            )
    detection_schema.create_missing(db)
