"""Overview pages: facts, tables and charts under headings."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from reportlab.platypus import Flowable, Image, Spacer, Table

from fieldapp.forms.form import Field, Row
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph
from fieldapp.summaries.chart import Chart

_CHART_HEIGHT, _DPI = 200, 220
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


def _charts(paper: PageSetup, charts: Sequence[Chart]) -> Flowable:
    from fieldapp.reports.layouts.charts import PRINT_COLORS, png

    half, pictures = paper.text_width(False) / 2, list[Any]()
    for chart in charts:
        paper.on_page()
        drawn = png(chart, ((half - 6) / 72, _CHART_HEIGHT / 72), _DPI, _CHART_POINTS, PRINT_COLORS)
        pictures.append(Image(io.BytesIO(drawn), half - 6, _CHART_HEIGHT))
    pictures += [""] * (len(pictures) % 2)
    rows = [pictures[start : start + 2] for start in range(0, len(pictures), 2)]
    return Table(rows, [half] * 2, style=[("LEFTPADDING", (0, 0), (-1, -1), 0)])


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
            body.append(_charts(paper, section.charts))
        if body:
            story += [
                *(document.subtitle(section.title) if section.title else [Spacer(0, 8)]),
                *body,
            ]
    return DocumentPart(overview.heading, story)
