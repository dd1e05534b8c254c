"""Rows of totals, with or without a label."""

import re
from dataclasses import replace
from statistics import fmean

from fieldapp.errors import quoted
from fieldapp.formats import count_headings, headers
from fieldapp.formats.import_options import PASS_OVER
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_layout import DATE_PARTS, day_column, filled_rows, number_in, pass_over
from fieldapp.forms.form import Form

_OF = (
    r"(?i)((grand|sub|season(al)?|daily|day|weekly|week( ?\d+)?|monthly|annual|shift|\d{4}|"
    r"jan\w*|feb\w*|mar\w*|apr\w*|may|jun\w*|jul\w*|aug\w*|sep\w*|oct\w*|nov\w*|dec\w*)[- ]?)?"
)
_LABEL = re.compile(_OF + r"(totals?|sums?|means?|averages?|avg|cum(ulative)?)\b.{0,25}")
# Among remarks and conditions, a label must stand alone.
_SUM, _MEAN = (
    re.compile(f"{_OF}({words})[ :.]*") for words in ("totals?|sums?", "mean|average|avg")
)
_ALL = re.compile(r"(?i)(all|both)( \w+)?|combined|overall|daily|day")


def pass_over_totals(form: Form, table: ImportTable, counts: list[Column]) -> None:
    day, found, rows = day_column(table), list[int](), filled_rows(table)
    names = ("date", "time", "species", *DATE_PARTS)
    keys = [c for c in table.columns if c.role in names or c.target in headers.places(form)]
    others = [
        column
        for column in table.columns
        if column.role not in ("comments", PASS_OVER) and not count_headings.is_total(column.name)
        if not any(column is each for each in (day, *counts))
    ]
    # The rows that a total may be of: all, those since the last total, and those of the last date.
    whole, block, dated = (_Sums(len(counts)) for _ in range(3))
    above, since = None, list[int]()
    for index in rows:
        is_undated = day is not None and not day.cells[index]
        cells = [column.cells[index] for column in table.columns if column.cells[index]]
        labels = [column.cells[index] for column in keys]
        labels += [table.columns[0].cells[index]] if is_undated else []
        is_total = any(map(_LABEL.fullmatch, labels)) or (
            is_undated and (any(map(_SUM.fullmatch, cells)) or _is_mean(table, since, index))
        )
        numbers = [number_in(column.cells[index]) for column in counts]
        if day and above is not None and any(s.equal(numbers) for s in (whole, block, dated)):
            # With no label, a total lacks what the rows that it adds up all have.
            is_barer = any(c.cells[above] and not c.cells[index] for c in others)
            is_apart = dated.rows == 1 or index == rows[-1]
            is_bare = not any(column.cells[index] for column in keys) and (
                is_barer or (is_apart and not any(c.cells[index] for c in others))
            )
            if is_bare and table.column("length_mm"):
                doubt = "This count is the sum of the rows above, so it may be their total."
                table.origins[index] = replace(table.origins[index], doubt=doubt)
            else:
                is_total |= is_bare or (dated.equal(numbers) and any(map(_ALL.fullmatch, labels)))
        if is_total:
            found.append(index)
            block = _Sums(len(counts))
            continue
        if day and day.cells[index] and (above is None or day.cells[index] != day.cells[above]):
            dated, since = _Sums(len(counts)), []
        above = index
        since.append(index)
        for each in (whole, block, dated):
            each.add(numbers)
    if found and found[-1] == rows[-1]:
        _compare_total(table, found[-1], counts, whole.sums)
    pass_over(table, found, "as totals")


def _is_mean(table: ImportTable, rows: list[int], index: int) -> bool:
    """ "Average" is also a condition or a water level, so a number must bear it out."""
    labels = [c for c in table.columns if _MEAN.fullmatch(c.cells[index])]
    if not labels or any(c.cells[row] for c in labels for row in rows):
        return False
    for column in table.columns:
        above = [n for row in rows if (n := number_in(column.cells[row])) is not None]
        own = number_in(column.cells[index])
        if own and len(set(above)) > 1 and abs(own - fmean(above)) <= 0.5:
            return True
    return False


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
