"""The page frame of every printout: project, period, page x of y and signatures."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Spacer,
)

from fieldapp.forms.protocol import Protocol
from fieldapp.reports.layouts.text import BOLD, REGULAR, paragraph, printable, width

MARGIN = 40
_TOP, _BOTTOM = 56, 66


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

    def text_height(self, wide: bool) -> float:
        return self.size(wide)[1] - _TOP - _BOTTOM


@dataclass(frozen=True)
class DocumentPart:
    """Pages under one running heading, all turned the same way."""

    heading: str
    story: Sequence[Flowable]
    wide: bool = False


class _SkipEmptyCanvas(Canvas):
    """Many of a sheet's cells are empty, and a table would draw each one."""

    def drawString(self, x: float, y: float, text: str, *more: Any, **options: Any) -> None:
        if text:
            super().drawString(x, y, text, *more, **options)

    def drawRightString(self, x: float, y: float, text: str, *more: Any, **options: Any) -> None:
        if text:
            super().drawRightString(x, y, text, *more, **options)


def title(text: str, size: float = 15) -> list[Flowable]:
    return [CondPageBreak(90), paragraph(text, size, bold=True), Spacer(0, 6 if size > 12 else 3)]


def subtitle(text: str) -> list[Flowable]:
    return [Spacer(0, 10), *title(text, 10)]


def one_to_a_page(sheets: Iterable[Sequence[Flowable]]) -> list[Flowable]:
    return [flowable for sheet in sheets for flowable in (PageBreak(), *sheet)][1:]


def build(paper: PageSetup, parts: Sequence[DocumentPart]) -> bytes:
    out, pages = io.BytesIO(), 0

    def decorate(part: DocumentPart, canvas: Canvas, document: BaseDocTemplate) -> None:
        nonlocal pages
        pages += 1
        paper.on_page()
        across, up = paper.size(part.wide)
        _draw_margins(canvas, paper, part.heading, across, up)
        canvas.translate(across - MARGIN - 22, 24)
        canvas.drawRightString(0, 0, f"Page {pages} of ")
        canvas.doForm("page_count")
        canvas.translate(MARGIN + 22 - across, -24)

    class CountingCanvas(_SkipEmptyCanvas):
        def save(self) -> None:
            # Drawn last and referred to by every page, since only now is the count known.
            self.beginForm("page_count", 0, -5)
            self.setFont(REGULAR, 7.5)
            self.drawString(0, 0, str(pages))
            self.endForm()
            super().save()

    templates, story = [], list[Flowable]()
    for number, part in enumerate(parts):
        room = paper.text_width(part.wide), paper.text_height(part.wide)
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


def _draw_margins(canvas: Canvas, paper: PageSetup, heading: str, across: float, up: float) -> None:
    right, period = across - MARGIN, f"{heading} · {paper.period}"
    project = printable(paper.protocol.name, BOLD)
    room = right - MARGIN - width(period, 8.5) - 12
    canvas.setFont(BOLD, min(8.5, 8.5 * room / width(project, 8.5, BOLD)))
    canvas.drawString(MARGIN, up - 36, project)
    canvas.setFont(REGULAR, 8.5)
    canvas.drawRightString(right, up - 36, printable(period))
    canvas.setFont(BOLD, 9)
    canvas.drawCentredString(across / 2, up - 24, paper.caution)
    canvas.setLineWidth(0.5)
    canvas.line(MARGIN, up - 41, right, up - 41)
    canvas.setFont(REGULAR, 7.5)
    third = (right - MARGIN) / 3
    for index, label in enumerate(("Recorded by", "Checked by", "Date")):
        left = MARGIN + index * third
        canvas.drawString(left, 42, label)
        canvas.line(left + width(label, 7.5) + 4, 41, left + third - (12 if index < 2 else 0), 41)
    made_up = (
        " · DEMO: all of this data is made up"
        if paper.protocol.is_demo and not paper.is_blank
        else ""
    )
    canvas.drawString(MARGIN, 24, f"Printed {datetime.now():%Y-%m-%d %H:%M} from fieldapp{made_up}")
