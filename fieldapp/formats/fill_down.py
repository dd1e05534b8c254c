"""Cells that a crew left to be understood from the row above."""

import re
from dataclasses import replace
from itertools import pairwise

from fieldapp.errors import quoted
from fieldapp.formats import headers
from fieldapp.formats.import_options import ImportOptions
from fieldapp.formats.import_table import DITTO, Column, ImportTable
from fieldapp.formats.table_files import listed_lines
from fieldapp.formats.table_layout import day_column, filled_rows, number_in
from fieldapp.forms.form import Form

# Not a tag code, a bottle or a mesh, which the next fish may well lack.
_OF_THE_DAY = ("species", "stage", "gear", "shift", "method", "observer", "sampler", "crew")


def _take_from_above(table: ImportTable, column: Column, index: int, text: str) -> None:
    column.cells[index], origin = text, table.origins[index]
    table.origins[index] = replace(origin, context=(*origin.context, text))


def follow_dittos(table: ImportTable) -> None:
    lines = []
    for column in (c for c in table.columns if not set(DITTO).isdisjoint(map(str.lower, c.cells))):
        for above, index in pairwise(filled_rows(table)):
            if column.cells[index].lower() in DITTO and column.cells[above]:
                _take_from_above(table, column, index, column.cells[above])
                lines.append(table.origins[index].line)
    if lines:
        table.notes.append(
            f"Ditto marks repeat the cell above them: {listed_lines(sorted(lines))}."
        )


def _is_written_once(cells: list[str]) -> bool:
    """Where rows repeat a date, or only one lacks it, a blank is more likely an oversight."""
    written = [cell for cell in cells if cell]
    inside = cells[: max((n for n, cell in enumerate(cells) if cell), default=0)]
    return (
        bool(cells and cells[0])
        and len(cells) - len(written) > 1
        and all(a != b for a, b in pairwise(cells) if a)
        and (len(written) == 1 or "" in inside)
    )


def _written_once(
    form: Form, table: ImportTable, options: ImportOptions, day: Column
) -> list[Column]:
    rows = filled_rows(table)
    is_day_once = options.fill_down or _is_written_once([day.cells[index] for index in rows])

    of_the_sheet = (
        *headers.places(form),
        *(f.name for f in form.custom_fields if f.name in form.header),
    )

    def is_once(column: Column) -> bool:
        cells = [column.cells[index] for index in rows]
        if column is day:
            return bool(is_day_once)
        if column.role in (headers.YEAR, headers.MONTH):
            return day.role != "date" or _is_written_once(cells)
        is_beside_day = all(day.cells[index] for index in rows if column.cells[index])
        return "" in cells and bool(
            (
                is_day_once
                and is_beside_day
                and (column.role in _OF_THE_DAY or column.target in of_the_sheet)
            )
            or (column.target in headers.places(form) and _is_written_once(cells))
        )

    found = list(filter(is_once, table.columns))
    table.notes += (
        f"{quoted(c.name)} looks written once for several rows, but its blank cells take your "
        f"value, {options.values[c.target]}, and not the one above."
        for c in found
        if c.target in options.values and any(c.cells)
    )
    return [column for column in found if column.target not in options.values]


def fill(form: Form, table: ImportTable, options: ImportOptions) -> None:
    day, rows = day_column(table), filled_rows(table)
    if day is None or options.fill_down is False or "date" in options.values:
        return
    numbers = [number_in(cell) for cell in day.cells]
    starts = {index for index in rows if day.cells[index]}
    for column in _written_once(form, table, options, day):
        spans_days = column.role in (
            headers.YEAR,
            headers.MONTH,
        ) or column.target in headers.places(form)
        text, filled = "", []
        for above, index in pairwise([-1, *rows]):
            is_after_gap = index - above > 1 and not options.fill_down and index not in starts
            is_new_day = index in starts and not spans_days
            is_new_month = column.role == headers.MONTH and (numbers[index] or 99) < (
                numbers[above] or 0
            )
            if column.cells[index] or is_after_gap or is_new_day or is_new_month:
                text = column.cells[index]
            elif text:
                _take_from_above(table, column, index, text)
                filled.append(index)
        if column is day:
            _warn_of_midnight(table, filled)
        if filled:
            table.notes.append(
                f"{quoted(column.name)} is written once for several rows, so {len(filled):,} blank "
                "cells take it from above. You can leave them blank instead (--no-fill-down)."
            )


def _warn_of_midnight(table: ImportTable, filled: list[int]) -> None:
    if (times := table.column("time")) is None:
        return
    hours = [re.fullmatch(r"(\d\d?):?\d\d(:\d\d)?", cell) for cell in times.cells]
    for index in filled:
        if (
            (before := hours[index - 1])
            and (own := hours[index])
            and int(before[1]) - int(own[1]) > 12
        ):
            table.origins[index] = table.origins[index].with_remark(
                "import_disagrees",
                "date",
                "This row and those under it took the date above, but their times are past "
                "midnight. Check whether they are of the next day.",
            )
