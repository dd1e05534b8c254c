"""Overview pages: facts, tables and charts under headings."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from reportlab.platypus import Flowable, Image, KeepInFrame, Spacer, Table

from fieldapp.forms.form import Field, Row
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph
from fieldapp.summaries.chart import Chart

_CHART_HEIGHT, _MAP_HEIGHT, _DPI = 200, 340, 220
_CHART_POINTS = 9.7  # its labels are five sixths of this, and so just over 8


@dataclass(frozen=True)
class OverviewSection:
    title: str
    columns: Sequence[Field] = ()
    rows: Sequence[Row] = ()
    text: Sequence[str] = ()  # shown before the rows, or instead of them
    charts: Sequence[Chart] = ()


@dataclass(frozen=True)
class Overview:
    heading: str
    facts: Sequence[tuple[str, str]]
    sections: Sequence[OverviewSection] = field(default_factory=list)
    is_one_page: bool = False  # shrunk to fit if it has to be


def _image(paper: PageSetup, chart: Chart, width: float, height: float) -> Image:
    from fieldapp.reports.layouts.charts import PRINT_COLORS, picture

    paper.on_page()
    drawn = picture(chart, (width / 72, height / 72), _DPI, _CHART_POINTS, PRINT_COLORS)
    return Image(io.BytesIO(drawn), width, height)


def _charts(paper: PageSetup, charts: Sequence[Chart]) -> list[Flowable]:
    """Two across, but a map has the page's width."""
    room = paper.text_width(False)
    found: list[Flowable] = [_image(paper, c, room - 6, _MAP_HEIGHT) for c in charts if c.is_map]
    pictures: list[Any] = [
        _image(paper, c, room / 2 - 6, _CHART_HEIGHT) for c in charts if not c.is_map
    ]
    pictures += [""] * (len(pictures) % 2)
    if rows := [pictures[start : start + 2] for start in range(0, len(pictures), 2)]:
        found.append(Table(rows, [room / 2] * 2, style=[("LEFTPADDING", (0, 0), (-1, -1), 0)]))
    return found


def overview_part(paper: PageSetup, overview: Overview) -> DocumentPart:
    room, story = paper.text_width(False), document.title(overview.heading)
    if overview.facts:
        story.append(grids.labeled_boxes(overview.facts, room))
    for section in overview.sections:
        body: list[Flowable] = []
        for words in section.text:
            body += [paragraph(words, 8.5), Spacer(0, 3)]
        if section.rows:
            body.append(grids.ruled_table(section.columns, section.rows, room))
        if section.charts:
            body += _charts(paper, section.charts)
        if body:
            story += [
                *(document.subtitle(section.title) if section.title else [Spacer(0, 8)]),
                *body,
            ]
    return DocumentPart(
        overview.heading, [KeepInFrame(0, 0, story)] if overview.is_one_page else story
    )
