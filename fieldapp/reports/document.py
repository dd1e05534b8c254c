"""The page that every printout stands on: project, period, page x of y and signatures."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from reportlab.lib import pagesizes
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Spacer

from fieldapp.forms.protocol import Protocol
from fieldapp.reports.text import BOLD, REGULAR, paragraph, printable, width

MARGIN = 40
_TOP, _BOTTOM = 56, 66


@dataclass(frozen=True)
class Paper:
    protocol: Protocol
    period: str
    on_page: Callable[[], None]  # lets a long job be cancelled

    def size(self, wide: bool) -> tuple[float, float]:
        return pagesizes.landscape(pagesizes.LETTER) if wide else pagesizes.LETTER

    def text_width(self, wide: bool) -> float:
        return self.size(wide)[0] - 2 * MARGIN


def title(text: str) -> list[Flowable]:
    return [paragraph(text, 15, bold=True), Spacer(0, 6)]


def nothing_entered(heading: str, paper: Paper) -> list[Flowable]:
    return [*title(heading), paragraph(f"Nothing has been entered for: {paper.period}.", 10)]


def build(paper: Paper, heading: str, story: Sequence[Flowable], wide: bool = False) -> bytes:
    out = io.BytesIO()
    page_width, page_height = paper.size(wide)
    frame = Frame(MARGIN, _BOTTOM, paper.text_width(wide), page_height - _TOP - _BOTTOM, 0, 0, 0, 0)
    pages = 0

    def decorate(canvas: Canvas, document: BaseDocTemplate) -> None:
        nonlocal pages
        pages += 1
        paper.on_page()
        _draw_margins(canvas, paper, heading, page_width, page_height)
        canvas.drawRightString(page_width - MARGIN - 18, 24, f"Page {pages} of ")
        canvas.doForm("page_count")

    class CountingCanvas(Canvas):
        def save(self) -> None:
            # Drawn last and referred to by every page, since only now is the count known.
            self.beginForm("page_count")
            self.setFont(REGULAR, 7.5)
            self.drawString(page_width - MARGIN - 18, 24, str(pages))
            self.endForm()
            super().save()

    BaseDocTemplate(
        out,
        pagesize=(page_width, page_height),
        pageTemplates=[PageTemplate("page", [frame], onPage=decorate)],
        title=f"{paper.protocol.name}: {heading}, {paper.period}",
        author="fieldapp",
    ).build(list(story), canvasmaker=CountingCanvas)
    return out.getvalue()


def _draw_margins(canvas: Canvas, paper: Paper, heading: str, across: float, up: float) -> None:
    right, period = across - MARGIN, f"{heading} · {paper.period}"
    project = printable(paper.protocol.name, BOLD)
    room = right - MARGIN - width(period, 8.5) - 12
    canvas.setFont(BOLD, min(8.5, 8.5 * room / width(project, 8.5, BOLD)))
    canvas.drawString(MARGIN, up - 36, project)
    canvas.setFont(REGULAR, 8.5)
    canvas.drawRightString(right, up - 36, printable(period))
    canvas.setLineWidth(0.5)
    canvas.line(MARGIN, up - 41, right, up - 41)
    canvas.setFont(REGULAR, 7.5)
    third = (right - MARGIN) / 3
    for index, label in enumerate(("Recorded by", "Checked by", "Date")):
        left = MARGIN + index * third
        canvas.drawString(left, 42, label)
        canvas.line(left + width(label, 7.5) + 4, 41, left + third - (12 if index < 2 else 0), 41)
    made_up = " · DEMO: all of this data is made up" if paper.protocol.is_demo else ""
    canvas.drawString(MARGIN, 24, f"Printed {datetime.now():%Y-%m-%d %H:%M} from fieldapp{made_up}")
