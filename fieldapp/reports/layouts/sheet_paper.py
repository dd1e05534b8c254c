"""A sheet as its paper looks, with the arithmetic written out for checking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportlab.lib import colors
from reportlab.platypus import Flowable, PageBreak, Spacer, Table

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY, SheetLayout, SheetSection
from fieldapp.forms.values.dates import long_date
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph


@dataclass(frozen=True)
class FilledSheet:
    layout: SheetLayout
    sources: Mapping[str, Row | None]
    problems: Sequence[str]


def filled_sheets(
    paper: PageSetup, forms: Mapping[str, Form], form: Form, sheets: Sequence[FilledSheet]
) -> DocumentPart:
    story: list[Flowable] = []
    room = paper.text_width(False)
    for sheet in sheets:
        own, layout = sheet.sources[OWN] or dict.fromkeys(form.entered), sheet.layout
        header = [(form.entered[n].label, form.entered[n].show(own[n])) for n in layout.header]
        story += ([PageBreak()] if story else []) + document.title(layout.title)
        story.append(
            grids.labeled_boxes(
                [("Date", long_date(own["date"], weekday=True) if own["date"] else ""), *header],
                room,
                4 if len(header) > 5 else 3,
            )
        )
        for section in layout.sections:
            source = forms["conditions"] if section.source == CONDITIONS else form
            columns = source.columns | {column.name: column for column in layout.subtotals}
            row = sheet.sources[section.source]
            story += [Spacer(0, 6), _section(section, columns, row, room, paper.is_blank)]
        story += [Spacer(0, 6), grids.box("Comments", own["comments"] or "", room)]
        if sheet.problems:
            story.append(grids.box("Open warnings", "\n".join(sheet.problems), room))
    return DocumentPart(form.title, story)


def _section(
    section: SheetSection,
    columns: Mapping[str, Field],
    row: Row | None,
    room: float,
    is_blank: bool,
) -> Table:
    heading = section.title
    if section.source == YESTERDAY and not is_blank:
        heading += (
            f": {long_date(row['date'])}, {columns['tag_code'].show(row['tag_code'])}"
            if row
            else ": none"
        )
    heads: list[Any] = [paragraph(head, 8.5, True, "right") for head in section.heads] or ["", ""]
    cells: list[list[Any]] = [[paragraph(heading, 9.5, bold=True), "", "", *heads]]
    style: list[Any] = [
        ("SPAN", (0, 0), (2, 0)),
        ("BACKGROUND", (0, 0), (-1, 0), grids.SHADE),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, colors.grey),
        ("BOX", (0, 0), (-1, -1), 0.4, colors.grey),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("TOPPADDING", (0, 0), (-1, -1), 3.5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 3.5),
    ]
    for line in section.lines:
        if line.only_if and not (row and line.only_if(row)):
            continue
        values = [
            paragraph(columns[name].show(row[name]) if row else "", 10, line.is_result, "right")
            for name in line.cells
        ]
        at = len(cells)
        working = paragraph(line.working(row) if row else "", 8.5, align="right")
        lead = [
            paragraph(line.mark, 10, bold=True),
            paragraph(line.label, 9.5, line.is_result),
            working,
        ]
        cells.append([*lead, *[""] * (2 - len(values)), *values])
        style.append(("LINEBEFORE", (5 - len(values), at), (-1, at), 0.4, colors.grey))
        if len(values) == 1:
            style.append(("SPAN", (2, at), (3, at)))
        if line.is_result:
            style.append(("BOX", (-1, at), (-1, at), 1.4, colors.black))
    return Table(cells, [30, 185, room - 30 - 185 - 2 * 72, 72, 72], style=style)
