"""Rows that are not records, and cells that a crew left to be understood from the row above."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from fieldapp.errors import quoted
from fieldapp.formats import count_headings, headers, workbook_quirks
from fieldapp.formats.import_options import KEEP, PASS_OVER, ImportOptions
from fieldapp.formats.import_table import DITTO, Column, ImportTable
from fieldapp.formats.table_files import listed_lines
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import BLANK_WORDS

_TOTAL = (
    r"(?i)((grand|sub|season(al)?|daily|day|weekly|week( ?\d+)?|monthly|annual|shift|\d{4}|"
    r"jan\w*|feb\w*|mar\w*|apr\w*|may|jun\w*|jul\w*|aug\w*|sep\w*|oct\w*|nov\w*|dec\w*)[- ]?)?"
    r"(totals?|sums?|means?|averages?|avg|cum(ulative)?)\b"
)
_LABEL, _BARE_LABEL = re.compile(_TOTAL + ".{0,25}"), re.compile(_TOTAL + "[ :.]*")
_ALL = re.compile(r"(?i)(all|both)( \w+)?|combined|overall|daily|day")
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
    day, found, rows = _day_column(table), list[int](), _rows(table)
    names = ("date", "time", "species", *_DATE_PARTS, *headers.places(form))
    keys = [c for c in table.columns if c.target in names]
    others = [
        column
        for column in table.columns
        if column.target not in ("comments", PASS_OVER) and not count_headings.is_total(column.name)
        if not any(column is each for each in (day, *counts))
    ]
    # The rows that a total may be of: all, those since the last total, and those of the last date.
    whole, block, dated = (_Sums(len(counts)) for _ in range(3))
    above = None
    for index in rows:
        is_undated = day is not None and not day.cells[index]
        cells = [column.cells[index] for column in table.columns if column.cells[index]]
        labels = [column.cells[index] for column in keys] + (cells[:1] if is_undated else [])
        is_total = any(map(_LABEL.fullmatch, labels)) or (
            is_undated and any(map(_BARE_LABEL.fullmatch, cells))
        )
        numbers = [number_in(column.cells[index]) for column in counts]
        if day and above is not None and any(s.equal(numbers) for s in (whole, block, dated)):
            # With no label, a total lacks what the rows that it adds up all have.
            is_barer = any(c.cells[above] and not c.cells[index] for c in others)
            is_apart = dated.rows == 1 or index == rows[-1]
            is_bare = not any(column.cells[index] for column in keys) and (
                is_barer or (is_apart and not any(c.cells[index] for c in others))
            )
            is_total |= (
                is_bare or any(map(_ALL.fullmatch, labels)) or any(map(_LABEL.fullmatch, cells))
            )
        if is_total:
            found.append(index)
            block = _Sums(len(counts))
            continue
        if day and day.cells[index] and (above is None or day.cells[index] != day.cells[above]):
            dated = _Sums(len(counts))
        above = index
        for each in (whole, block, dated):
            each.add(numbers)
    if found and found[-1] == rows[-1]:
        _compare_total(table, found[-1], counts, whole.sums)
    _pass_over(table, found, "as totals")


class _Sums:
    def __init__(self, width: int) -> None:
        self.sums, self.rows = [0.0] * width, 0

    def add(self, numbers: list[float | None]) -> None:
        self.sums = [total + (n or 0) for total, n in zip(self.sums, numbers, strict=True)]
        self.rows += 1

    def equal(self, numbers: list[float | None]) -> bool:
        pairs = zip(numbers, self.sums, strict=True)
        return self.rows > 1 and any(numbers) and all(n in (None, total) for n, total in pairs)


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
    for column in (c for c in table.columns if not set(DITTO).isdisjoint(map(str.lower, c.cells))):
        for above, index in pairwise(_rows(table)):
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
    rows = _rows(table)
    is_day_once = options.fill_down or _is_written_once([day.cells[index] for index in rows])

    def is_once(column: Column) -> bool:
        cells, field = [column.cells[index] for index in rows], form.entered.get(column.target)
        if column is day:
            return bool(is_day_once)
        if column.target in (headers.YEAR, headers.MONTH):
            return day.target != "date" or _is_written_once(cells)
        is_beside_day = all(day.cells[index] for index in rows if column.cells[index])
        return "" in cells and bool(
            (is_day_once and field and field.sticky and is_beside_day)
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


def _fill_down(form: Form, table: ImportTable, options: ImportOptions) -> None:
    day, rows = _day_column(table), _rows(table)
    if day is None or options.fill_down is False or "date" in options.values:
        return
    numbers = [number_in(cell) for cell in day.cells]
    starts = {index for index in rows if day.cells[index]}
    spanning = (headers.YEAR, headers.MONTH, *headers.places(form))
    for column in _written_once(form, table, options, day):
        text, filled = "", []
        for above, index in pairwise([-1, *rows]):
            is_after_gap = index - above > 1 and not options.fill_down and index not in starts
            is_new_day = index in starts and column.target not in spanning
            is_new_month = column.target == headers.MONTH and (numbers[index] or 99) < (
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


def tidy(form: Form, table: ImportTable, options: ImportOptions, counts: list[Column]) -> None:
    """`counts` are the columns that hold counts of fish."""
    if not table.ids:
        _follow_dittos(table)
        _pass_over_totals(form, table, counts)
    _pass_over_filler(table, counts)
    if not table.ids:
        _fill_down(form, table, options)
