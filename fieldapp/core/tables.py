"""Forms and summaries as tables to show, print and export."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import pandas as pd

from fieldapp.analysis.device_tables import PASSES
from fieldapp.analysis.frames import as_frame, as_rows
from fieldapp.analysis.summaries import SUMMARIES
from fieldapp.analysis.summary import Summary
from fieldapp.core.book import Book, Progress, no_progress
from fieldapp.core.review import season_filter
from fieldapp.db.schema import JSON, TABLES
from fieldapp.forms import spells
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import Where
from fieldapp.forms.own_fields import kept_cells
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import add_days, season_of
from fieldapp.forms.values.numbers import Whole

ID = Field("id", "Id", Text(17), "The record's own id, the same on every laptop")


_ROWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Listing:
    name: str
    title: str
    columns: Sequence[Field]
    rows: list[Row]

    def frame(self) -> pd.DataFrame:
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


def form_rows(book: Book, form: Form, where: Where, progress: Progress = no_progress) -> list[Row]:
    context, rows = book.context(form), []
    for row in book.records.stream(form.name, where):
        rows.append(form.derive(row, context))
        if len(rows) % 1000 == 0:
            progress(0, 0)
    return rows


def day_rows(book: Book, form: Form, day: str, only: Sequence[str] = ()) -> list[Row]:
    """The records that count on a day, which for a night's catch is not always their date."""

    def dated(date: str) -> list[Row]:
        if not only:
            return form_rows(book, form, {"date": date})
        names = [n for n in ("date", "time", "site", form.unit, *only) if n in form.columns]
        return book.records.some_columns(form.name, names, {"date": date})

    def runs_past_midnight(date: str) -> bool:
        fished = book.records.find(form.effort, {"date": date}) if form.effort else []
        return any(spells.covers(spell, spells.DAY) for spell in fished)

    if not runs_past_midnight(day) and not runs_past_midnight(add_days(day, -1)):
        return dated(day)
    context = book.context(form)
    rows = dated(day) + dated(add_days(day, 1))
    return [row for row in rows if spells.fishing_date(row, context) == day]


def form_listing(book: Book, form: Form, where: Where) -> Listing:
    """A form with its calculated columns, and then each extra column under its own name."""
    rows = form_rows(book, form, where)
    kept = [kept_cells(form, row) for row in rows]
    names = dict.fromkeys(name for cells in kept for name in cells)
    shown = {name: f"{name} (extra)" if name in ("id", *form.columns) else name for name in names}
    for row, cells in zip(rows, kept, strict=True):
        row |= {shown[name]: text for name, text in cells.items()}
    extra = [Field(name, name, Text(), "Kept from an imported file") for name in shown.values()]
    return Listing(form.name, form.title, [ID, *form.columns.values(), *extra], rows)


def form_frame(
    book: Book,
    form: Form,
    year: int | None,
    only: Sequence[str] = (),
    progress: Progress = no_progress,
    takes: Callable[[Row], bool] = bool,
) -> pd.DataFrame:
    """Built in parts, since a large season's rows would take far more memory than its frame."""
    wanted = {"id", "date", "time", "site", "species", form.unit, *only}
    columns = [c for c in (ID, *form.columns.values()) if not only or c.name in wanted]
    derived = [column for column in form.derived if column in columns]
    stored = [column.name for column in columns if column not in derived]
    where, context = season_filter(form, year), book.context(form)
    rows: Iterator[Row]
    if only and form.is_dated:
        days = book.records.distinct(form.name, "date", where)
        rows = chain.from_iterable(
            book.records.some_columns(form.name, stored, {"date": d}) for d in days
        )
    else:
        rows = book.records.stream(form.name, where)
    parts = []
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        progress(0, 0)
        for column in derived:
            for row in part:
                row[column.name] = column.formula(row, context)
        parts.append(as_frame(columns, list(filter(takes, part))))
    return pd.concat(parts, ignore_index=True) if parts else as_frame(columns, [])


def summary_listing(
    book: Book,
    summary: Summary,
    year: int | None = None,
    progress: Progress = no_progress,
    takes: Callable[[Row], bool] = bool,
) -> Listing:
    def frame(name: str, every_season: bool = False, only: Sequence[str] = ()) -> pd.DataFrame:
        season = None if every_season else year
        if name in PASSES:
            return as_frame(
                PASSES[name],
                book.store.detections.passes(name, season, None, lambda: progress(0, 0)),
            )
        if name == "device_logs":
            logs = bookkeeping(book, name)
            return as_frame(
                logs.columns,
                [log for log in logs.rows if not log["is_withdrawn"] and not log["is_simulated"]],
            )
        return form_frame(
            book, book.form(name), season, only, progress, bool if every_season else takes
        )

    rows = as_rows(summary.columns, summary.build(frame, book.protocol))
    return Listing(summary.name, summary.title, summary.columns, list(filter(takes, rows)))


def summaries_in_use(book: Book) -> list[Summary]:
    used = {form.name for form in book.forms_in_use()}
    return [
        summary
        for summary in SUMMARIES.values()
        if (
            any(map(book.store.detections.has_any, summary.detections))
            if summary.detections
            else used & set(summary.forms)
        )
    ]


def bookkeeping(book: Book, name: str) -> Listing:
    kinds = TABLES[name].columns
    rows = book.records.find(name, {})
    for row in rows:
        row |= {
            key: json.dumps(row[key], ensure_ascii=False) for key in kinds if kinds[key] == JSON
        }
    columns = [
        Field(key, key, Whole() if sql == "INTEGER" else Text()) for key, sql in kinds.items()
    ]
    return Listing(name, name.replace("_", " ").capitalize(), [ID, *columns], rows)


def seasons(book: Book) -> list[int]:
    """The years that have data, and the current season."""
    dated = (form.name for form in book.forms.values() if form.is_dated)
    days = (day for name in dated for day in book.records.distinct(name, "date", {}))
    return sorted({season_of(day) for day in days} | {book.protocol.year})
