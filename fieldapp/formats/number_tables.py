"""Small tables of numbers, shaped like those that reports print and other programs write."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from fieldapp.errors import FieldappError, quoted
from fieldapp.formats import conventions, table_files
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import ParseOptions, Unreadable, normalize_name
from fieldapp.forms.values.numbers import Number

_NUMBER = Number()
# With any exponent, which nobody types on a form but other programs write.
_PLAIN = r"\s*[0-9]+({0}[0-9]+)?([eE][-+]?[0-9]+)?\s*"


@dataclass(frozen=True)
class NumberTable:
    source: str
    headings: list[str]
    lines: list[tuple[int, list[str]]]
    parse_options: ParseOptions

    def find(self, *names: str) -> int | None:
        known = [normalize_name(heading) for heading in self.headings]
        return next(
            (known.index(normalize_name(name)) for name in names if normalize_name(name) in known),
            None,
        )

    def number(self, line: int, text: str, column: str) -> float | None:
        try:
            if re.fullmatch(
                _PLAIN.format("," if self.parse_options.decimal_comma else r"\."), text
            ):
                value = float(text.replace(",", "."))
            else:
                value = _NUMBER.read(text.strip().removesuffix("%"), self.parse_options)
        except Unreadable as cause:
            raise FieldappError(f"{self.source}, line {line}, {column}: {cause}") from None
        if value is not None and not (math.isfinite(value) and value < 1e13):
            raise FieldappError(
                f"{self.source}, line {line}, {column}: {quoted(text)} is too large."
            )
        return None if value is None else float(value)

    def rows(
        self, numbers: Mapping[str, str], texts: Mapping[str, str] | None = None, needs: str = ""
    ) -> list[Row]:
        """Each key takes the first column that has its own name or one of those listed for it."""
        wanted = {**numbers, **(texts or {})}
        at = {key: self.find(key, *names.split()) for key, names in wanted.items()}
        for key in (key for key in needs.split() if at[key] is None):
            raise FieldappError(
                f"{self.source} has no column {' or '.join((key, *wanted[key].split()))}. Its "
                f"columns are {quoted(', '.join(self.headings))}. Rename the right one."
            )
        found = []
        for line, cells in self.lines:
            if cells and normalize_name(cells[0]) in ("total", "totals", "average", "mean"):
                continue
            row: dict[str, Any] = {"line": line}
            for key, index in at.items():
                text = cells[index].strip() if index is not None and index < len(cells) else ""
                row[key] = self.number(line, text, key) if key in numbers else text or None
            found.append(row)
        return found


def _lines(path: Path, how: ParseOptions) -> tuple[str, list[tuple[int, list[str]]], ParseOptions]:
    grid = next((g for g in table_files.read_file(path) if g.rows), None)
    lines = [(n, cells) for n, cells in (grid.rows if grid else ()) if any(map(str.strip, cells))]
    if grid is None or not lines:
        raise FieldappError(f"{path.name} is empty. Check that it is the file that you meant.")
    texts = {cell.strip() for _, cells in lines for cell in cells}
    decimal_comma = conventions.decimal_comma_among(texts, grid.delimiter)
    return grid.source, lines, replace(how, from_table=True, decimal_comma=decimal_comma)


def read(path: Path, how: ParseOptions) -> NumberTable:
    """Title lines above the headings, which have fewer cells, are skipped."""
    source, lines, how = _lines(path, how)
    widths = [sum(bool(cell.strip()) for cell in cells) for _, cells in lines[:10]]
    first = next(n for n, width in enumerate(widths) if width > max(widths) / 2)
    if not lines[first + 1 :]:
        raise FieldappError(f"{source} has headings but no rows. Check that it is the right file.")
    return NumberTable(source, lines[first][1], lines[first + 1 :], how)


def _is_label(cell: str) -> bool:
    is_worded = re.search(r"[^\W\d]", cell) and not re.fullmatch(_PLAIN.format("[.,]"), cell)
    return bool(is_worded) or not re.search(r"\d", cell)


def _is_heading(cells: list[str]) -> bool:
    """Strata may be headed by numbers that count up. Any others mean a row with a bad cell."""
    numbers = [cell.strip() for cell in cells if not _is_label(cell)]
    if not numbers:
        return True
    counts_up = all(
        a.isdecimal() and b.isdecimal() and float(b) == float(a) + 1 for a, b in pairwise(numbers)
    )
    return counts_up and _is_label(cells[-1])


def read_matrix(path: Path, how: ParseOptions) -> list[list[float]]:
    """With or without headings and row labels. The last row may lack its corner."""
    source, lines, how = _lines(path, how)
    table, found = NumberTable(source, [], [], how), list[tuple[int, list[float]]]()
    for line, cells in lines:
        while not cells[-1].strip():
            cells = cells[:-1]
        is_one_cell = len(cells) == 1
        cells = cells[0].split() if is_one_cell else cells
        is_title = is_one_cell and sum(map(_is_label, cells)) > len(cells) / 2
        if not found and (is_title or _is_heading(cells)):
            continue
        values = [
            table.number(line, text, f"cell {n}")
            for n, text in enumerate(cells, 1)
            if n > _is_label(cells[0])
        ]
        if None in values:
            raise FieldappError(
                f"{source}, line {line} has a blank cell. Enter 0 where there were no fish."
            )
        found.append((line, [value or 0 for value in values]))
    width = len(found[0][1]) if found else 0
    if len(found) < 2 or width < 2:
        raise FieldappError(
            f"{source} is not a matrix. It needs a row of recaptures for each marking stratum, "
            "ending with the marks never seen again, and then a row of unmarked catch."
        )
    if len(found[-1][1]) == width - 1:
        found[-1][1].append(0.0)
    for line, numbers in found:
        if len(numbers) != width:
            raise FieldappError(
                f"{source}, line {line} has {len(numbers)} numbers, but the first row has "
                f"{width}. Add the missing numbers."
            )
    if found[-1][1][-1]:
        raise FieldappError(
            f"{source}, line {found[-1][0]}: the last row is the unmarked catch, so it must "
            "end in 0. "
            "Add that row, or remove the totals."
        )
    return [numbers for _, numbers in found]
