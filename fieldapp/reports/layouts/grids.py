"""Ruled tables that fit the page, repeat their headings and cut nothing off."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from reportlab.lib import colors
from reportlab.platypus import Flowable, LongTable, Table

from fieldapp.forms.form import Field, Row
from fieldapp.reports.layouts import column_widths, handwriting
from fieldapp.reports.layouts.column_widths import PAD
from fieldapp.reports.layouts.text import REGULAR, SMALLEST, paragraph, printable, width

SHADE = colors.Color(0.92, 0.92, 0.92)
USUAL_SIZE, _WRITING_BOX = 8.5, 100
_LONG_REMARK = 250


def _cells(columns: Sequence[Field], rows: Sequence[Row]) -> list[list[str]]:
    return [[column.show(row.get(column.name)) for column in columns] for row in rows]


def fits(columns: Sequence[Field], rows: Sequence[Row], room: float) -> bool:
    """Whether every column has a place across the page."""
    fitted = column_widths.fit(columns, _cells(columns, rows), room, USUAL_SIZE)
    return len(fitted.widths) == len(columns)


def _headings(columns: Sequence[Field], size: float) -> list[Any]:
    return [
        paragraph(column.heading, size, True, "right" if column.kind.is_number else "left")
        for column in columns
    ]


def _style(size: float) -> list[Any]:
    return [
        ("FONT", (0, 0), (-1, -1), REGULAR, size, size * 1.25),
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
        ("BACKGROUND", (0, 0), (-1, 0), SHADE),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LEFTPADDING", (0, 0), (-1, -1), PAD),
        ("RIGHTPADDING", (0, 0), (-1, -1), PAD),
    ]


class BlankRows(Flowable):
    """Empty rows with room for a pencil: so many, or else as many as the page has room for."""

    def __init__(
        self,
        columns: Sequence[Field],
        rows: int = 0,
        leave: float = 0,
        printed: Sequence[Sequence[str]] = (),
    ) -> None:
        """`printed` is the text of rows that come partly filled in."""
        super().__init__()
        self._columns, self._leave, self._printed = columns, leave, printed
        self._rows = rows or len(printed)

    def _build(self, room: float, rows: int) -> Table:
        lines = handwriting.lines(self._columns, room)
        ends = [[0, *map(round, accumulate(handwriting.widths(line, room)))] for line in lines]
        # One grid has the edges of every line, and a box spans those that are not its own.
        edges, each = sorted({edge for own in ends for edge in own}), len(lines)
        cells: list[list[Any]] = [[""] * (len(edges) - 1) for _ in range(each * (rows + 1))]
        style: list[Any] = [
            *_style(USUAL_SIZE),
            *((f"{side}PADDING", (0, 0), (-1, -1), handwriting.PAD) for side in ("LEFT", "RIGHT")),
            ("BACKGROUND", (0, 0), (-1, each - 1), SHADE),
            ("VALIGN", (0, each), (-1, -1), "MIDDLE"),
        ]
        for at, row in enumerate(cells):
            spans = pairwise(map(edges.index, ends[at % each]))
            for column, (first, end) in zip(lines[at % each], spans, strict=True):
                if at < each:
                    row[first] = paragraph(column.heading, SMALLEST)
                if end > first + 1:
                    style.append(("SPAN", (first, at), (end - 1, at)))
            if each > 1 and at % each == 0:
                style.append(("LINEABOVE", (0, at), (-1, at), 1.2, colors.black))
        for row, texts in zip(cells[each:], self._printed, strict=False):
            row[:] = texts
        heights: list[Any] = [*[None] * each, *[handwriting.ROW_HEIGHT] * (each * rows)]
        return Table(cells, [right - left for left, right in pairwise(edges)], heights, style=style)

    def rows_in(self, room: float, height: float) -> int:
        one, two = (self._build(room, rows).wrap(room, math.inf)[1] for rows in (1, 2))
        return 1 + max(0, int((height - self._leave - one) // (two - one)))

    def wrap(self, room: float, height: float) -> tuple[float, float]:
        self._table = self._build(room, self._rows or self.rows_in(room, height))
        return room, self._table.wrap(room, height)[1]

    def draw(self) -> None:
        self._table.drawOn(self.canv, 0, 0)


def ruled_table(
    columns: Sequence[Field],
    rows: Sequence[Row],
    room: float,
    total: Row | None = None,
    largest: float = USUAL_SIZE,
) -> Flowable:
    """A value whose column has no room goes on a line under its row, with the column's name."""
    cells, remarks = _cells(columns, rows), {}
    for number, texts in enumerate(cells):
        # In its own narrow column, a long comment would take pages.
        if columns[-1].name == "comments" and len(texts[-1]) > _LONG_REMARK:
            remarks[number], texts[-1] = texts[-1], "Below"
    if total:
        cells.append(["Total", *_cells(columns[1:], [total])[0]])
    fitted = column_widths.fit(columns, cells, room, largest)
    size, widths = fitted.size, fitted.widths
    kept = [columns[index] for index in widths]
    moved = [index for index in range(len(columns)) if index not in widths]

    def cell(text: str, across: float) -> Any:
        # Paragraphs are slow, so only text that must wrap becomes one.
        is_one_line = "\n" not in text and width(text, size) <= across - 2 * PAD
        return printable(text) if is_one_line else paragraph(text, size)

    body, style = [_headings(kept, size)], _style(size)
    style += [("ALIGN", (i, 0), (i, -1), "RIGHT") for i, c in enumerate(kept) if c.kind.is_number]
    for number, texts in enumerate(cells):
        at = len(body)
        body.append([cell(texts[index], across) for index, across in widths.items()])
        if number == len(rows):
            style.append(("BACKGROUND", (0, at), (-1, at), SHADE))
        named = ";  ".join(f"{columns[i].heading}: {texts[i]}" for i in moved if texts[i])
        for piece in (*_pieces(named and f"↳ {named}"), *_pieces(remarks.get(number, ""))):
            style.append(("SPAN", (0, len(body)), (-1, len(body))))
            body.append([paragraph(piece, size), *[""] * (len(kept) - 1)])
        # Only a short row is held together, since a long one may not fit on any page.
        if named and len(whole := "".join(texts)) < 2 * _LONG_REMARK and "\n" not in whole:
            style.append(("NOSPLIT", (0, at), (-1, at + 1)))
    return LongTable(
        body, list(widths.values()), style=style, repeatRows=1, splitInRow=1, hAlign="LEFT"
    )


def _pieces(text: str) -> list[str]:
    return re.findall(r"(?s).{1,700}(?:\s+|$)|.{700}", text)


def ruled_table_or_text(
    nothing: str, columns: Sequence[Field], rows: Sequence[Row], room: float
) -> Flowable:
    return ruled_table(columns, rows, room) if rows else paragraph(nothing)


def box(label: str, text: str, room: float, height: float = 30, lead: float = 90) -> Flowable:
    """One labeled box across the page, which continues on the next page if needed."""
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    cells = [[paragraph(label, 8.5, bold=True), paragraph(text, 8.5)]]
    return Table(cells, [lead, room - lead], style=style, minRowHeights=[height], splitInRow=1)


def boxes_to_fill(pairs: Sequence[tuple[str, str]], room: float) -> Flowable:
    """With room to write under each label, in rows of about one length."""
    rows = math.ceil(len(pairs) / (room // _WRITING_BOX))
    return labeled_boxes(pairs, room, math.ceil(len(pairs) / rows), 14 + handwriting.ROW_HEIGHT)


def even_boxes(pairs: Sequence[tuple[str, str]], room: float, across: int) -> Flowable:
    """One more across, where the last box would have a row to itself."""
    return labeled_boxes(pairs, room, across + 1 if len(pairs) % across == 1 else across)


def labeled_boxes(
    pairs: Sequence[tuple[str, str]], room: float, across: int = 4, height: float = 28
) -> Flowable:
    """Labeled boxes, as at the top of a paper form."""
    cells: list[Any] = [
        [paragraph(label, SMALLEST), paragraph(text or " ", 9.5, bold=True)]
        for label, text in pairs
    ]
    across = min(across, len(cells))
    cells += [""] * (-len(cells) % across)
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    return Table(
        rows,
        [room / across] * across,
        style=style,
        minRowHeights=[height] * len(rows),
        splitInRow=1,
        hAlign="LEFT",
    )
