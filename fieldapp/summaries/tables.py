"""Forms and summaries as tables to show, print and export."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.schema import JSON, TABLES
from fieldapp.db.store import setting_id
from fieldapp.forms import fishing_periods
from fieldapp.forms.custom_fields import extra_cells
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import Between, Where
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import add_days, season_of
from fieldapp.forms.values.numbers import Integer
from fieldapp.progress import Progress, check_cancelled, no_progress

if TYPE_CHECKING:
    import pandas as pd

ID = Field("id", "Id", Text(17), "The record's id, which is the same on every laptop")


@dataclass(frozen=True)
class Listing:
    """A table's columns and rows, ready to show, print or export."""

    name: str
    title: str
    columns: Sequence[Field]
    rows: list[Row]

    def frame(self) -> pd.DataFrame:
        from fieldapp.summaries.frames import as_frame

        return as_frame(self.columns, self.rows)

    def columns_in_use(self) -> list[Field]:
        """For people: without ids, and without columns that are blank throughout."""
        named = (column for column in self.columns if column.name != "id")
        return [
            c
            for c in named
            if not self.rows or any(row.get(c.name) is not None for row in self.rows)
        ]

    def records(self) -> list[Row]:
        return [{column.name: row.get(column.name) for column in self.columns} for row in self.rows]


def form_rows(
    project: ProjectFile, form: Form, where: Where, progress: Progress = no_progress
) -> list[Row]:
    context, rows = project.context(form), []
    for row in project.records.stream(form.name, where):
        rows.append(form.derive(row, context))
        if len(rows) % 1000 == 0:
            check_cancelled(progress)
    return rows


def day_rows(project: ProjectFile, form: Form, day: str, only: Sequence[str] = ()) -> list[Row]:
    """The records that count on a day, which for a night's catch is not always their date."""

    def dated(date: str) -> list[Row]:
        if not only:
            return form_rows(project, form, {"date": date})
        names = [n for n in ("date", "time", "site", form.unit, *only) if n in form.columns]
        return project.records.some_columns(form.name, ["id", *names], {"date": date})

    if not form.effort:
        return dated(day)
    fished = project.records.find(form.effort, {"date": Between(add_days(day, -1), f"{day}~")})
    overnight = [p for p in fished if fishing_periods.covers(p, fishing_periods.MINUTES_PER_DAY)]
    if not overnight and not fishing_periods.running_into(project.records, form.effort, day):
        return dated(day)
    last = max([add_days(day, 1), *(p["stop_date"] or "" for p in overnight if p["date"] == day)])
    days = project.records.distinct(form.name, "date", {"date": Between(day, f"{last}~")})
    context = project.context(form)
    rows = (row for date in days for row in dated(date))
    return [row for row in rows if fishing_periods.fishing_date(row, context) == day]


def form_listing(project: ProjectFile, form: Form, where: Where) -> Listing:
    """A form with its calculated columns, and then each extra column under its own name."""
    rows = form_rows(project, form, where)
    kept = [extra_cells(form, row) for row in rows]
    names = dict.fromkeys(name for cells in kept for name in cells)
    shown = {name: f"{name} (extra)" if name in ("id", *form.columns) else name for name in names}
    for row, cells in zip(rows, kept, strict=True):
        row |= {shown[name]: text for name, text in cells.items()}
    extra = [Field(name, name, Text(), "Kept from an imported file") for name in shown.values()]
    return Listing(form.name, form.title, [ID, *form.columns.values(), *extra], rows)


def internal_table(project: ProjectFile, name: str) -> Listing:
    kinds = TABLES[name].columns
    rows = project.records.find(name, {})
    for row in rows:
        row |= {
            key: json.dumps(row[key], ensure_ascii=False) for key in kinds if kinds[key] == JSON
        }
    columns = [
        Field(key, key, Integer() if sql == "INTEGER" else Text()) for key, sql in kinds.items()
    ]
    return Listing(name, name.replace("_", " ").capitalize(), [ID, *columns], rows)


def settings_table(project: ProjectFile) -> Listing:
    """The current season's."""
    rows = [
        {"id": setting_id(key), "key": key, "value": json.dumps(value, ensure_ascii=False)}
        for key, value in project.settings().items()
    ]
    return replace(internal_table(project, "settings"), rows=rows)


def seasons(project: ProjectFile) -> list[int]:
    """The years that have data, and the current season."""
    dated = (form.name for form in project.forms.values() if form.is_dated)
    days = (day for name in dated for day in project.records.distinct(name, "date", {}))
    return sorted({season_of(day) for day in days} | {project.protocol.year})
