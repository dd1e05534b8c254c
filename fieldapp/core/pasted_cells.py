"""Cells from the clipboard, laid over a table's records or read as new ones."""

import csv
import io
from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.base import ParseOptions, Unreadable

Cells = list[list[str]]


class PastedCell(NamedTuple):
    """One cell and where it would land. `fault` says why it cannot."""

    row: int | None  # of the table
    column: Field | None
    text: str
    fault: str


def read_cells(text: str) -> Cells:
    """A blank line is a blank cell, since it holds a fish's place in a column."""
    text = text.removesuffix("\n").removesuffix("\r")
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # a stray quote, such as 29" for inches
        lines = [line.split("\t") for line in text.splitlines()]
    width = max(map(len, lines), default=0)
    return [[*line, *[""] * (max(width, 1) - len(line))] for line in lines]


def fault_of(form: Form, column: Field | None, text: str, how: ParseOptions) -> str:
    if column is None:
        return "There is no column here."
    if column.name not in form.entered:
        return f"{column.label} is calculated, and cannot be changed."
    try:
        is_blank = column.kind.read(text, how) is None
    except Unreadable as cause:
        return f"{column.label}: {cause}"
    return f"{column.label} cannot be blank." if is_blank and column.required else ""


def lay_over(
    project: ProjectFile, form: Form, cells: Cells, rows: range, columns: Sequence[Field]
) -> list[PastedCell]:
    """From the first of these rows and columns on. A blank that lands nowhere is left out."""
    how, found = project.parse_options(), []
    for down, line in enumerate(cells):
        row = rows[down] if down < len(rows) else None
        for across, text in enumerate(line):
            column = columns[across] if across < len(columns) else None
            fault = fault_of(form, column, text, how)
            if row is None:
                fault = f"There is no {form.noun} here: the table has ended."
            if text.strip() or (row is not None and column and column.name in form.entered):
                found.append(PastedCell(row, column, text, fault))
    return found


def count_faults(project: ProjectFile, form: Form, cells: Cells, names: Sequence[str]) -> list[int]:
    """For each column of new records, whose cells go to these fields in turn."""
    how, columns = project.parse_options(), (form.entered[name] for name in names)
    return [
        sum(bool(fault_of(form, column, text, how)) for text in texts if text.strip())
        for texts, column in zip(
            zip(*cells, strict=True), chain(columns, repeat(None)), strict=False
        )
    ]
