"""The page frame of every printout: agency, project, period, page x of y and signatures."""

import io
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any, cast

from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepTogether,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Spacer,
    Table,
)

from fieldapp.forms.agency import agency_name
from fieldapp.forms.protocol import Protocol
from fieldapp.reports.layouts.text import BOLD, REGULAR, SMALLEST, paragraph, printable, width

MARGIN = 36
_ABOVE_HEAD, _BELOW_HEAD, _BOTTOM = 20, 16, 58
_LONGEST_IN_HEAD = 300  # letters

SIZES = {"letter": pagesizes.LETTER, "a4": pagesizes.A4}


@dataclass(frozen=True)
class PageSetup:
    protocol: Protocol
    period: str
    on_page: Callable[[], None]  # lets a long job be canceled
    size_name: str = "letter"
    is_blank: bool = False
    caution: str = ""  # at the head of every page

    def size(self, wide: bool) -> tuple[float, float]:
        upright = SIZES[self.size_name]
        return pagesizes.landscape(upright) if wide else upright

    def text_width(self, wide: bool) -> float:
        return self.size(wide)[0] - 2 * MARGIN

    def text_height(self, wide: bool, heading: str) -> float:
        head = _running_head(self, heading, wide).wrap(self.text_width(wide), 0)[1]
        return self.size(wide)[1] - _ABOVE_HEAD - head - _BELOW_HEAD - _BOTTOM


@dataclass(frozen=True)
class DocumentPart:
    """Pages under one running heading, all turned the same way."""

    heading: str
    story: Sequence[Flowable]
    wide: bool = False


class _PrintoutCanvas(Canvas):
    """Skips empty text: many of a sheet's cells are empty, and a table would draw each one."""

    open_sheet = ""  # the name of the sheet that is being drawn

    def drawString(self, x: float, y: float, text: str, *more: Any, **options: Any) -> None:
        if text:
            super().drawString(x, y, text, *more, **options)

    def drawRightString(self, x: float, y: float, text: str, *more: Any, **options: Any) -> None:
        if text:
            super().drawRightString(x, y, text, *more, **options)


class _SheetMark(Flowable):
    _ZEROSIZE = True  # so it fits on a page that is full

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def draw(self) -> None:
        cast(_PrintoutCanvas, self.canv).open_sheet = self._name


def continued_as(name: str, body: Sequence[Flowable]) -> list[Flowable]:
    """Any further page that the body runs onto is headed with its name."""
    return [_SheetMark(name), *body, _SheetMark("")]


def title(text: str, size: float = 15) -> list[Flowable]:
    return [CondPageBreak(90), paragraph(text, size, bold=True), Spacer(0, 6 if size > 12 else 3)]


def subtitle(text: str) -> list[Flowable]:
    return [Spacer(0, 10), *title(text, 10)]


def height_of(story: Iterable[Flowable], room: float) -> float:
    """On a page with no end."""
    height = 0.0
    for each in story:
        if isinstance(each, KeepTogether):
            height += height_of(each._content, room)  # type: ignore[attr-defined]
        elif not isinstance(each, CondPageBreak):
            height += each.wrap(room, math.inf)[1]
    return height


def one_to_a_page(sheets: Iterable[Sequence[Flowable]]) -> list[Flowable]:
    return [flowable for sheet in sheets for flowable in (PageBreak(), *sheet)][1:]


def build(paper: PageSetup, parts: Sequence[DocumentPart]) -> bytes:
    out, pages = io.BytesIO(), 0

    def decorate(part: DocumentPart, canvas: _PrintoutCanvas, document: BaseDocTemplate) -> None:
        nonlocal pages
        pages += 1
        paper.on_page()
        across = paper.size(part.wide)[0]
        _draw_head(canvas, paper, part)
        _draw_foot(canvas, paper, across)
        canvas.translate(across - MARGIN - 22, 24)
        canvas.drawRightString(0, 0, f"Page {pages} of ")
        canvas.doForm("page_count")
        canvas.translate(MARGIN + 22 - across, -24)

    class CountingCanvas(_PrintoutCanvas):
        def save(self) -> None:
            # Drawn last and referred to by every page, since only now is the count known.
            self.beginForm("page_count", 0, -5)
            self.setFont(REGULAR, SMALLEST)
            self.drawString(0, 0, str(pages))
            self.endForm()
            super().save()

    templates, story = [], list[Flowable]()
    for number, part in enumerate(parts):
        room = paper.text_width(part.wide), paper.text_height(part.wide, part.heading)
        frame = Frame(MARGIN, _BOTTOM, *room, 0, 0, 0, 0)
        templates.append(
            PageTemplate(
                str(number), [frame], partial(decorate, part), pagesize=paper.size(part.wide)
            )
        )
        if number:
            story += [NextPageTemplate(str(number)), PageBreak()]
        story += part.story or [
            *title(part.heading),
            paragraph(f"Nothing has been entered for: {paper.period}.", 10),
        ]
    BaseDocTemplate(
        out,
        pagesize=paper.size(parts[0].wide),
        pageTemplates=templates,
        title=f"{paper.protocol.name}: {parts[0].heading}, {paper.period}",
        author="fieldapp",
    ).build(story, canvasmaker=CountingCanvas)
    return out.getvalue()


def _shortened(text: str, most: int = _LONGEST_IN_HEAD) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[:most]}…"


def _running_head(paper: PageSetup, heading: str, wide: bool) -> Table:
    room, period = paper.text_width(wide), f"{heading} · {paper.period}"
    right = min(0.6 * room, max(width(period, 8.5), width(paper.caution, 8.5, BOLD)) + 14)
    cells: list[list[Any]] = [
        [
            paragraph(_shortened(agency_name(paper.protocol)), 8.5),
            paragraph(paper.caution, 8.5, True, "right"),
        ],
        [
            paragraph(_shortened(paper.protocol.name), 8.5, True),
            paragraph(period, 8.5, align="right"),
        ],
    ]
    style: list[Any] = [
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
        ("LEFTPADDING", (1, 0), (1, -1), 12),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 2),
        ("LINEBELOW", (0, -1), (-1, -1), 0.5, "black"),
    ]
    return Table(cells, [room - right, right], style=style)


def _draw_head(canvas: _PrintoutCanvas, paper: PageSetup, part: DocumentPart) -> None:
    head, room = _running_head(paper, part.heading, part.wide), paper.text_width(part.wide)
    bottom = paper.size(part.wide)[1] - _ABOVE_HEAD - head.wrap(room, 0)[1]
    head.drawOn(canvas, MARGIN, bottom)
    if canvas.open_sheet:
        canvas.setFont(BOLD, SMALLEST)
        words = f"Continued: {_shortened(canvas.open_sheet, 80)}"
        canvas.drawString(MARGIN, bottom - 11, printable(words, BOLD))


def _draw_foot(canvas: Canvas, paper: PageSetup, across: float) -> None:
    right = across - MARGIN
    canvas.setLineWidth(0.5)
    canvas.setFont(REGULAR, SMALLEST)
    third = (right - MARGIN) / 3
    for index, label in enumerate(("Recorded by", "Checked by", "Date")):
        left = MARGIN + index * third
        canvas.drawString(left, 39, label)
        canvas.line(
            left + width(label, SMALLEST) + 4, 38, left + third - (12 if index < 2 else 0), 38
        )
    made_up = (
        " · DEMO: all of this data is made up"
        if paper.protocol.is_demo and not paper.is_blank
        else ""
    )
    canvas.drawString(MARGIN, 24, f"Printed {datetime.now():%Y-%m-%d %H:%M} from fieldapp{made_up}")
