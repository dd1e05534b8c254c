"""Ruled tables that fit the page, repeat their headings and cut nothing off."""

import re
from collections.abc import Sequence
from typing import Any

from reportlab.lib import colors
from reportlab.platypus import Flowable, LongTable, Table

from fieldapp.forms.form import Field, Row
from fieldapp.reports.layouts.text import BOLD, REGULAR, paragraph, printable, width

SHADE = colors.Color(0.92, 0.92, 0.92)
_PAD = 3
_SIZES = (11, 10, 9, 8.5, 8, 7.5, 7, 6.5, 6)
USUAL_SIZE, _HANDWRITING, _BLANK_ROW = 8.5, 6.5, 21
_WIDEST_WORD, _WIDEST_CELL, _LONG_REMARK = 90, 220, 250


def _natural(column: Field, texts: set[str], size: float) -> tuple[float, float]:
    """The width below which words would break, and the width at which nothing wraps."""
    heading = max(width(word, size, BOLD) for word in [*column.heading.split(), ""])
    longest = sorted(texts, key=len)[-20:]
    word = max((width(word, size) for text in longest for word in text.split()), default=0)
    whole = max((width(text, size) for text in longest), default=0)
    return (
        max(heading, min(word, _WIDEST_WORD)) + 2 * _PAD + 1,
        max(heading, min(whole, _WIDEST_CELL)) + 2 * _PAD + 1,
    )


def needed_width(columns: Sequence[Field], rows: Sequence[Row]) -> float:
    return sum(
        _natural(c, {c.show(row.get(c.name)) for row in rows}, USUAL_SIZE)[1] for c in columns
    )


def _fit(
    columns: Sequence[Field], cells: list[list[str]], room: float, largest: float
) -> tuple[float, list[float]]:
    texts = [{row[index] for row in cells} for index in range(len(columns))]
    for size in (size for size in _SIZES if size <= largest):
        spans = [_natural(column, own, size) for column, own in zip(columns, texts, strict=True)]
        least, most = (sum(span[end] for span in spans) for end in (0, 1))
        if least + min(most - least, 100) <= room:
            break
    if least >= room:
        return size, [low * room / least for low, _ in spans]
    if most > room:
        return size, [low + (high - low) * (room - least) / (most - least) for low, high in spans]
    weights = [{"comments": 4, "_tick": 0, "_row": 0}.get(column.name, 1) for column in columns]
    return size, [
        high + (room - most) * w / sum(weights) for (_, high), w in zip(spans, weights, strict=True)
    ]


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
        ("LEFTPADDING", (0, 0), (-1, -1), _PAD),
        ("RIGHTPADDING", (0, 0), (-1, -1), _PAD),
    ]


class BlankRows(Flowable):
    """Empty rows with room for a pencil: so many, or else as many as the page has room for."""

    def __init__(self, columns: Sequence[Field], rows: int = 0, leave: float = 0) -> None:
        super().__init__()
        self._columns, self._rows, self._leave = columns, rows, leave

    def wrap(self, room: float, height: float) -> tuple[float, float]:
        size, columns = 7.5, self._columns
        least = [_natural(column, set(), size)[0] for column in columns]
        wanted = [
            max(12, min(column.kind.width, 12) * _HANDWRITING + 10 - own)
            + (40 if column.name == "comments" else 0)
            for column, own in zip(columns, least, strict=True)
        ]
        spare = room - sum(least)
        shares = wanted if spare > 0 and any(wanted) else least
        widths = [
            own + spare * share / sum(shares) for own, share in zip(least, shares, strict=True)
        ]
        headings = [paragraph(column.heading, size, True) for column in columns]
        top = Table([headings], widths, style=_style(size)).wrap(room, height)[1]
        rows = self._rows or max(1, int((height - top - self._leave) // _BLANK_ROW))
        cells: list[Any] = [headings, *[[""] * len(columns)] * rows]
        self._table = Table(cells, widths, [top, *[_BLANK_ROW] * rows], style=_style(size))
        return self._table.wrap(room, height)

    def draw(self) -> None:
        self._table.drawOn(self.canv, 0, 0)


def ruled_table(
    columns: Sequence[Field],
    rows: Sequence[Row],
    room: float,
    total: Row | None = None,
    largest: float = USUAL_SIZE,
) -> Flowable:
    cells, remarks = [], {}
    for row in rows:
        cells.append([column.show(row.get(column.name)) for column in columns])
        # In its own narrow column, a long comment would take pages.
        if columns[-1].name == "comments" and len(text := cells[-1][-1]) > _LONG_REMARK:
            cells[-1][-1] = "Below"
            for piece in re.findall(r"(?s).{1,700}(?:\s+|$)|.{700}", text):
                remarks[len(cells)] = piece
                cells.append([""] * len(columns))
    if total:
        cells.append(["Total", *(column.show(total.get(column.name)) for column in columns[1:])])
    size, widths = _fit(columns, cells, room, largest)

    def cell(text: str, index: int) -> Any:
        # Paragraphs are slow, so only text that must wrap becomes one.
        fits = "\n" not in text and width(text, size) <= widths[index] - 2 * _PAD
        return printable(text) if fits else paragraph(text, size)

    headings, style = _headings(columns, size), _style(size)
    style += [
        ("ALIGN", (i, 0), (i, -1), "RIGHT") for i, c in enumerate(columns) if c.kind.is_number
    ]
    if total:
        style.append(("BACKGROUND", (0, len(cells)), (-1, len(cells)), SHADE))
    body = [[cell(text, index) for index, text in enumerate(row)] for row in cells]
    for at, piece in remarks.items():
        body[at][0] = paragraph(piece, size)
        style.append(("SPAN", (0, at + 1), (-1, at + 1)))
    return LongTable(
        [headings, *body], widths, style=style, repeatRows=1, splitInRow=1, hAlign="LEFT"
    )


def ruled_table_or_text(
    nothing: str, columns: Sequence[Field], rows: Sequence[Row], room: float
) -> Flowable:
    return ruled_table(columns, rows, room) if rows else paragraph(nothing)


def box(label: str, text: str, room: float, height: float = 30) -> Flowable:
    """One labeled box across the page, which continues on the next page if needed."""
    style: list[Any] = [
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    cells = [[paragraph(label, 8.5, bold=True), paragraph(text, 8.5)]]
    return Table(cells, [90, room - 90], style=style, minRowHeights=[height], splitInRow=1)


def labeled_boxes(pairs: Sequence[tuple[str, str]], room: float, across: int = 4) -> Flowable:
    """Labeled boxes, as at the top of a paper form."""
    cells: list[Any] = [
        [paragraph(label, 7), paragraph(text or " ", 9.5, bold=True)] for label, text in pairs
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
        minRowHeights=[28] * len(rows),
        splitInRow=1,
        hAlign="LEFT",
    )
