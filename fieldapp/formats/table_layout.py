"""Rows that are not records, and cells that a crew left to be understood from the row above."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from fieldapp.errors import quoted
from fieldapp.formats import headers, workbook_quirks
from fieldapp.formats.import_options import KEEP, PASS_OVER, ImportOptions
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_files import listed_lines
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import BLANK_WORDS

_DITTO = ('"', "''", "〃", "”", "“", "ditto")
_TOTAL = re.compile(
    r"(?i)((grand|sub|season(al)?|daily|day|weekly|week( ?\d+)?|monthly|annual|shift|\d{4}|"
    r"jan\w*|feb\w*|mar\w*|apr\w*|may|jun\w*|jul\w*|aug\w*|sep\w*|oct\w*|nov\w*|dec\w*)[- ]?)?"
    r"(totals?|sums?|means?|averages?|avg|cum(ulative)?)\b.{0,25}"
)
_DATE_PARTS = (headers.YEAR, headers.MONTH, headers.DAY, headers.DAY_OF_YEAR)


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANK_WORDS


def number_in(cell: str) -> float | None:
    plain = re.sub(r"[, ](?=\d{3}\b)", "", cell)
    return float(plain) if re.fullmatch(r"-?\d{1,12}(\.\d+)?", plain) else None


def _pass_over(table: ImportTable, rows: list[int], words: str) -> None:
    for index in rows:
        table.origins[index] = replace(table.origins[index], is_passed_over=True)
    if rows:
        lines = listed_lines([table.origins[index].line for index in rows])
        table.notes.append(f"Passed over {words}: {lines}.")


def _rows(table: ImportTable) -> list[int]:
    return [
        index
        for index, origin in enumerate(table.origins)
        if not origin.is_passed_over and any(column.cells[index] for column in table.columns)
    ]


def _day_column(table: ImportTable) -> Column | None:
    return next(filter(None, map(table.column, ("date", headers.DAY, headers.DAY_OF_YEAR))), None)


def _pass_over_totals(form: Form, table: ImportTable, counts: list[Column]) -> None:
    day, found = _day_column(table), []
    keys = [
        c for c in table.columns if c.target in ("date", "time", "site", "species", *_DATE_PARTS)
    ]
    if form.unit and (unit := table.column(form.unit)):
        keys.append(unit)
    sums, since, rows = [0.0] * len(counts), 0, _rows(table)
    for index in rows:
        is_undated = day is not None and not day.cells[index]
        first = next(column.cells[index] for column in table.columns if column.cells[index])
        labels = [column.cells[index] for column in keys] + ([first] if is_undated else [])
        numbers = [number_in(column.cells[index]) for column in counts]
        # With no label, a last row of totals is known by its adding up.
        adds_up = (
            is_undated
            and index == rows[-1]
            and since > 1
            and any(numbers)
            and all(n in (None, total) for n, total in zip(numbers, sums, strict=True))
            and not any(column.cells[index] for column in keys)
        )
        if adds_up or any(map(_TOTAL.fullmatch, labels)):
            found.append(index)
        else:
            sums, since = [t + (n or 0) for t, n in zip(sums, numbers, strict=True)], since + 1
    if found and found[-1] == rows[-1]:
        _compare_total(table, found[-1], counts, sums)
    _pass_over(table, found, "as totals")


def _compare_total(table: ImportTable, index: int, counts: list[Column], sums: list[float]) -> None:
    if not re.match(r"(?i)(grand |season )?total", table.origins[index].cells[0]):
        return
    for column, ours in zip(counts, sums, strict=True):
        if (theirs := number_in(column.cells[index])) not in (None, ours):
            table.notes.append(
                f"The total of {quoted(column.name)} on line {table.origins[index].line} is "
                f"{theirs:,g}, but its rows add up to {ours:,g}. Check the file."
            )


def _pass_over_filler(table: ImportTable, counts: list[Column]) -> None:
    """Formulas copied down below the last record leave rows of zeros, errors or the same words."""
    telling = [
        column
        for column in table.columns
        if column.target not in (KEEP, PASS_OVER, headers.YEAR) or any(column is c for c in counts)
    ]
    rows = _rows(table)
    silent = [index for index in rows if all(is_blank(c.cells[index]) for c in telling)]
    last = max(set(rows) - set(silent), default=-1)
    repeats = Counter(table.origins[index].cells for index in silent if index > last)

    def is_filler(index: int) -> bool:
        cells = [c.cells[index] for c in table.columns if c.target != headers.YEAR]
        return repeats[table.origins[index].cells] > 2 or all(
            is_blank(cell)
            or number_in(cell) == 0
            or (cell[0] == "#" and workbook_quirks.is_unread(cell))
            for cell in cells
        )

    _pass_over(table, list(filter(is_filler, silent)), "as filler, with no value for any field")


def _take_from_above(table: ImportTable, column: Column, index: int, text: str) -> None:
    column.cells[index], origin = text, table.origins[index]
    table.origins[index] = replace(origin, context=(*origin.context, text))


def _follow_dittos(table: ImportTable) -> None:
    lines = []
    for column in (c for c in table.columns if not set(_DITTO).isdisjoint(map(str.lower, c.cells))):
        for above, index in pairwise(_rows(table)):
            if column.cells[index].lower() in _DITTO and column.cells[above]:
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


def _fill_down(form: Form, table: ImportTable, options: ImportOptions) -> None:
    day, rows = _day_column(table), _rows(table)
    if day is None or options.fill_down is False or "date" in options.values:
        return
    parts = [c for c in table.columns if c.target in (headers.YEAR, headers.MONTH) and c is not day]
    chosen = [c for c in parts if _is_written_once([c.cells[index] for index in rows])]
    if options.fill_down or _is_written_once([day.cells[index] for index in rows]):
        # Such as a site that is written beside each date, and nowhere else.
        beside = (
            c
            for c in table.columns
            if c is not day and c.target not in options.values
            if c in parts or (c.target in form.entered and form.entered[c.target].sticky)
            if all(day.cells[index] for index in rows if c.cells[index])
        )
        chosen += [c for c in (*beside, day) if not any(c is other for other in chosen)]
    starts = {index for index in rows if day.cells[index]}
    for column in chosen:
        text, filled = "", 0
        for above, index in pairwise([-1, *rows]):
            is_after_gap = index - above > 1 and not options.fill_down and index not in starts
            if column.cells[index] or is_after_gap or (index in starts and column not in parts):
                text = column.cells[index]
            elif text:
                _take_from_above(table, column, index, text)
                filled += 1
        if filled:
            table.notes.append(
                f"{quoted(column.name)} is written once for several rows, so {filled:,} blank "
                "cells take it from above. You can hold those rows instead (--no-fill-down)."
            )


def tidy(form: Form, table: ImportTable, options: ImportOptions, counts: list[Column]) -> None:
    """`counts` are the columns that hold counts of fish."""
    if not table.ids:
        _follow_dittos(table)
        _pass_over_totals(form, table, counts)
    _pass_over_filler(table, counts)
    if not table.ids:
        _fill_down(form, table, options)
