"""Telling a table's records from its blank rows and filler."""

import re
from collections import Counter
from dataclasses import replace

from fieldapp.formats import headers, workbook_quirks
from fieldapp.formats.import_options import KEEP, PASS_OVER
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_files import listed_lines
from fieldapp.forms.values.base import BLANK_WORDS

DATE_PARTS = (headers.YEAR, headers.MONTH, headers.DAY, headers.DAY_OF_YEAR)


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANK_WORDS


def number_in(cell: str) -> float | None:
    plain = re.sub(r"[, ](?=\d{3}\b)", "", cell)
    return float(plain) if re.fullmatch(r"-?\d{1,12}(\.\d+)?", plain) else None


def pass_over(table: ImportTable, rows: list[int], words: str) -> None:
    for index in rows:
        table.origins[index] = replace(table.origins[index], is_passed_over=True)
    if rows:
        lines = listed_lines([table.origins[index].line for index in rows])
        table.notes.append(f"Passed over {words}: {lines}.")


def filled_rows(table: ImportTable) -> list[int]:
    return [
        index
        for index, origin in enumerate(table.origins)
        if not origin.is_passed_over and any(column.cells[index] for column in table.columns)
    ]


def day_column(table: ImportTable) -> Column | None:
    return next(filter(None, map(table.column, ("date", headers.DAY, headers.DAY_OF_YEAR))), None)


def pass_over_filler(table: ImportTable, counts: list[Column]) -> None:
    """Formulas copied down below the last record leave rows of zeros, errors or the same words."""
    telling = [
        column
        for column in table.columns
        if column.role not in (KEEP, PASS_OVER, headers.YEAR) or any(column is c for c in counts)
    ]
    rows = filled_rows(table)
    silent = [index for index in rows if all(is_blank(c.cells[index]) for c in telling)]
    last = max(set(rows) - set(silent), default=-1)
    repeats = Counter(table.origins[index].cells for index in silent if index > last)

    def is_filler(index: int) -> bool:
        cells = [c.cells[index] for c in table.columns if c.role != headers.YEAR]
        return repeats[table.origins[index].cells] > 2 or all(
            is_blank(cell)
            or number_in(cell) == 0
            or (cell[0] == "#" and workbook_quirks.is_unread(cell))
            for cell in cells
        )

    pass_over(table, list(filter(is_filler, silent)), "as filler, with no value for any field")
