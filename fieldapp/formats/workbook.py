"""A workbook in which text stays text, dates and numbers are real, and each sheet prints."""

import io
import math
import textwrap
import zlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Proportion, Rounded

MAX_ROWS = 1_048_575  # in one sheet, under its heading
# The characters across a landscape page at about 8 pt, and at the smallest that can be read.
_PAGE_WIDTH, _MOST_ON_A_PAGE = 190, 250
_BUTTON = 3  # the width of a heading's filter button
_LINE_HEIGHT, _MOST_LINES = 15, 27  # a row cannot be over 409 points high
Worksheet = tuple[str, Sequence[Field], Sequence[Row]]
_Styles = Callable[..., Any]  # a cell format, from its properties


def in_sheet_order(columns: Sequence[Field]) -> list[Field]:
    """Date and site first, and the id, which nobody reads, last."""
    places = {"date": -2, "site": -1, "id": 1}
    if all(column.name != "date" for column in columns):
        places["time"] = -2
    return sorted(columns, key=lambda column: places.get(column.name, 0))


def workbook_bytes(
    sheets: Iterable[Worksheet], title: str, between: Callable[[], None], first: str = ""
) -> bytes:
    """The sheet named `first` goes in front, even if it is made last to describe the others."""
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"constant_memory": True, "use_zip64": True}) as book:
        style = cache(lambda **properties: book.add_format({"valign": "top"} | properties))
        front = book.add_worksheet(first) if first else None
        for name, columns, rows in sheets:
            for part, start in enumerate(range(0, max(len(rows), 1), MAX_ROWS), 1):
                tab = tab_name(name, part)
                sheet = front if tab == first else book.add_worksheet(tab)
                _set_up_page(sheet, title)
                _fill(sheet, columns, rows[start : start + MAX_ROWS], style, between)
    return out.getvalue()


def tab_name(name: str, part: int = 1) -> str:
    """Excel allows 31 characters. Two long names that start alike are told apart by a checksum."""
    tab = name if part == 1 else f"{name} {part}"
    return tab if len(tab) <= 31 else f"{tab[:22]} {zlib.crc32(tab.encode()):08x}"


def _set_up_page(sheet: Any, title: str) -> None:
    sheet.set_landscape()
    sheet.set_margins(left=0.3, right=0.3, top=0.5, bottom=0.7)
    sheet.hide_gridlines(0)
    sheet.repeat_rows(0)
    # A footer holds 255 characters, and in it a lone & starts a code.
    sheet.set_footer(f"&L{title[:60].replace('&', '&&')}&C&A&RPage &P of &N")


def _longest(column: Field, rows: Sequence[Row]) -> int:
    """Every row is measured, since a number too wide for its column shows as ###."""
    if isinstance(column.kind, Proportion):
        return len("100.00%")
    values = {row.get(column.name) for row in rows} - {None}
    return max((len(v if isinstance(v, str) else column.show(v)) for v in values), default=0)


def _lay_out(
    sheet: Any, columns: Sequence[Field], rows: Sequence[Row], style: _Styles
) -> dict[str, int]:
    """Size the columns and write their headings. Returns the width of each that wraps."""
    names = [column.name for column in columns]
    longest = [_longest(column, rows) for column in columns]
    most = min(max(24, 2 * _PAGE_WIDTH // len(columns)), 90)
    narrow = [min(length, most) + 1 for length in longest]
    widths = [max(width, len(name) + _BUTTON) for name, width in zip(names, narrow, strict=True)]
    printed = len(names) - (len(names) > 1 and names[-1] == "id")
    look = {"bold": True, "bg_color": "#E1F1F3", "bottom": 1, "valign": "bottom"}
    if rows and sum(widths[:printed]) > _PAGE_WIDTH:
        # Most headings are far longer than their values, so turning them halves the width.
        widths = [max(width, _BUTTON) for width in narrow]
        # The format's spaces lift the text clear of the filter button.
        look |= {"rotation": 90, "align": "center", "num_format": '"      "@'}
        sheet.set_row(0, 7 * min(max(map(len, names)), 40) + 25)
    for index, (name, width) in enumerate(zip(names, widths, strict=True)):
        sheet.set_column(index, index, width)
        _write_text(sheet, 0, index, name, style(**look))
    frozen = 2 if names[1:2] == ["site"] else 1
    sheet.freeze_panes(1, frozen)
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    sheet.repeat_columns(0, frozen - 1)
    if printed < len(names):
        sheet.print_area(0, 0, MAX_ROWS, printed - 1)
    sheet.fit_to_pages(math.ceil(sum(widths[:printed]) / _MOST_ON_A_PAGE), 0)
    return {name: most for name, length in zip(names, longest, strict=True) if length > most}


def _number_format(column: Field, value: float) -> str:
    """As the window shows it. The cell keeps the full value."""
    if isinstance(column.kind, Proportion):
        return "0.00%"
    if not isinstance(column.kind, Rounded | Count):
        return "General"
    shown = column.show(value)
    places = len(shown.partition(".")[2])
    return "0E+00" if "e" in shown else f"#,##0.{'0' * places}".rstrip(".")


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
    style: _Styles,
    between: Callable[[], None],
) -> None:
    wrapped = _lay_out(sheet, columns, rows, style)
    # Marked as text, so that it stays so when someone edits the cell.
    as_text = [style(num_format="@", text_wrap=column.name in wrapped) for column in columns]
    as_date = style(num_format="yyyy-mm-dd")
    for number, row in enumerate(rows, 1):
        if number % 2000 == 0:
            between()
        # Not every program makes a row taller by itself for text that wraps.
        lines = [len(textwrap.wrap(str(row.get(name)), most)) for name, most in wrapped.items()]
        if max(lines, default=1) > 1:
            sheet.set_row(number, _LINE_HEIGHT * min(max(lines), _MOST_LINES))
        for index, column in enumerate(columns):
            value = row.get(column.name)
            if isinstance(value, str) and isinstance(column.kind, Date):
                sheet.write_datetime(number, index, date.fromisoformat(value), as_date)
            elif isinstance(value, str):
                _write_text(sheet, number, index, value, as_text[index])
            elif value is not None:
                shown = style(num_format=_number_format(column, value))
                sheet.write_number(number, index, value, shown)
