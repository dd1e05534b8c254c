"""A workbook in which text stays text, and dates and numbers are real."""

import io
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.dates import Date

MAX_ROWS = 1_048_575  # in one sheet, under its heading
_WIDEST, _MEASURED = 60, 300
Worksheet = tuple[str, Sequence[Field], Sequence[Row]]


def workbook_bytes(sheets: Iterable[Worksheet], between: Callable[[], None]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True, "use_zip64": True}) as book:
        formats = {
            "heading": book.add_format({"bold": True, "bg_color": "#E1F1F3", "bottom": 1}),
            # Marked as text, so that it stays so when someone edits the cell.
            "text": book.add_format({"num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        for name, columns, rows in sheets:
            for part, start in enumerate(range(0, max(len(rows), 1), MAX_ROWS), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                _fill(sheet, columns, rows[start : start + MAX_ROWS], formats, between)
    return out.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # The library would write text of this shape into the file as it stands, as its own markup.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _fill(
    sheet: Any,
    columns: Sequence[Field],
    rows: Sequence[Row],
    formats: dict[str, Any],
    between: Callable[[], None],
) -> None:
    for index, column in enumerate(columns):
        longest = max(
            len(str(each or ""))
            for each in (column.name + "___", *(row.get(column.name) for row in rows[:_MEASURED]))
        )
        sheet.set_column(index, index, min(longest + 2, _WIDEST))
        _write_text(sheet, 0, index, column.name, formats["heading"])
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    for number, row in enumerate(rows, 1):
        if number % 2000 == 0:
            between()
        for index, column in enumerate(columns):
            value = row.get(column.name)
            if isinstance(value, str) and isinstance(column.kind, Date):
                sheet.write_datetime(number, index, date.fromisoformat(value), formats["date"])
            elif isinstance(value, str):
                _write_text(sheet, number, index, value, formats["text"])
            elif value is not None:
                sheet.write_number(number, index, value)
