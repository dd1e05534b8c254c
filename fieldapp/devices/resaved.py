"""Undoing what a spreadsheet or R does to a device's line: its cells, quotes and tag codes."""

import csv
import re

ROUNDED = "a spreadsheet has rounded its code"
_MARKS = re.compile(r'[\t;|,"]')
_LOST_ZEROS = re.compile(r"(9[0-9]{2})[.,]([0-9]{10,12})")
# Too few digits, an exponent, or zeros where the digits were. 999 is a test tag's maker.
_ROUNDED = re.compile(
    r"9[0-9]{2}[.,][0-9]{1,9}|[0-9](?:[.,][0-9]+)?[Ee]\+?[0-9]{2}"
    r"|(?!999)9[0-9]{2}[.,]?[0-9]{7}0{5}"
)


def cells(line: str) -> list[str]:
    """Without quotes or the empty cells at the end. A line of aligned spaces is one cell."""
    line = line.rstrip(" \t,;")
    if not _MARKS.search(line):
        return [line]
    line = re.sub("[\0\r]", "", line)
    outside = re.sub(r'"[^"]*"', "", line)
    mark = "\t" if "\t" in outside else max(";|,", key=outside.count)
    if mark in outside:
        rows = csv.reader([line], delimiter=mark, skipinitialspace=True)
        found = [cell.strip() for cell in next(rows)]
        while len(found) > 1 and not found[-1]:
            found.pop()
        return found
    if line.startswith('"') and not outside:
        return cells(line[1:-1].replace('""', '"'))  # the whole line was kept in one cell
    return [line.replace('"', "")]


def is_rounded(cell: str) -> bool:
    return _ROUNDED.fullmatch(cell) is not None


def with_last_zeros(cell: str) -> str:
    """A decimal code that was kept as a number. More than two lost digits are a rounding."""
    match = _LOST_ZEROS.fullmatch(cell)
    return f"{match[1]}.{match[2]:0<12}" if match else cell
