"""A sheet as its paper looks, with the arithmetic written out for checking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportlab.lib import colors
from reportlab.platypus import Flowable, Spacer, Table

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY, SheetLayout, SheetSection
from fieldapp.forms.values.dates import long_date
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import paragraph

# Above and below each line's text: the first that keeps the sheet on one page.
_PADDINGS, _BLANK_PADDINGS = (3.5, 2.5, 1.5, 0.5), (6, 5, 4.5, 4, 3.5, 3)


@dataclass(frozen=True)
class FilledSheet:
    layout: SheetLayout
    sources: Mapping[str, Row | None]
    problems: Sequence[str]


def filled_sheets(
    paper: PageSetup, forms: Mapping[str, Form], form: Form, sheets: Sequence[FilledSheet]
) -> DocumentPart:
    room, page = paper.text_width(False), paper.text_height(False, form.title)

    def fitted(sheet: FilledSheet) -> list[Flowable]:
        for padding in _BLANK_PADDINGS if paper.is_blank else _PADDINGS:
            story = _sheet(paper, forms, form, sheet, padding)
            if document.height_of(story, room) <= page:
                break
        return story

    return DocumentPart(form.title, document.one_to_a_page(map(fitted, sheets)))


def _unusual_boxes(form: Form, layout: SheetLayout, room: float) -> Flowable:
    """A pencil cannot bring up the lines of an unusual day, so a blank has a box for each."""
    lines = (line for section in layout.sections for line in section.lines if line.or_after)
    names = dict.fromkeys(name for line in lines for name in line.cells if "seine" not in name)
    return grids.labeled_boxes([(form.entered[n].label, "") for n in names], room, len(names), 44)


def _sheet(
    paper: PageSetup, forms: Mapping[str, Form], form: Form, sheet: FilledSheet, padding: float
) -> list[Flowable]:
    room, layout = paper.text_width(False), sheet.layout
    own = sheet.sources[OWN] or dict.fromkeys(form.entered)
    header = [(form.entered[n].label, form.entered[n].show(own[n])) for n in layout.header]
    date = ("Date", long_date(own["date"], weekday=True) if own["date"] else "")
    story = [
        *document.title(layout.title),
        grids.labeled_boxes([date, *header], room, 4 if len(header) > 5 else 3),
    ]
    has_tagging = paper.is_blank or "id" in own
    for section in (each for each in layout.sections if has_tagging or each.source != OWN):
        source = forms["conditions"] if section.source == CONDITIONS else form
        columns = source.columns | {column.name: column for column in layout.subtotals}
        row = sheet.sources[section.source]
        story += [Spacer(0, 6), _section(section, columns, row, paper, padding)]
    if paper.is_blank:
        caption = paragraph("Only on an unusual day", 8.5, bold=True)
        story += [Spacer(0, 4), caption, Spacer(0, 2), _unusual_boxes(form, layout, room)]
    if has_tagging:
        story += [Spacer(0, 6), grids.box("Comments", own["comments"] or "", room)]
    if sheet.problems:
        story.append(grids.box("Open warnings", "\n".join(sheet.problems), room))
    return story


def _section(
    section: SheetSection,
    columns: Mapping[str, Field],
    row: Row | None,
    paper: PageSetup,
    padding: float,
) -> Table:
    heading, room = section.title, paper.text_width(False)
    if section.source == YESTERDAY and not paper.is_blank:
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
        ("TOPPADDING", (0, 0), (-1, 0), min(padding, 2)),
        ("BOTTOMPADDING", (0, 0), (-1, 0), min(padding, 2)),
        ("TOPPADDING", (0, 1), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 1), (-1, -1), padding),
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
            paragraph(line.label_for(row), 9.5, line.is_result),
            working,
        ]
        cells.append([*lead, *[""] * (2 - len(values)), *values])
        style.append(("LINEBEFORE", (5 - len(values), at), (-1, at), 0.4, colors.grey))
        if len(values) == 1:
            style.append(("SPAN", (2, at), (3, at)))
        if line.is_result:
            style.append(("BOX", (-1, at), (-1, at), 1.4, colors.black))
        if note := line.note(row) if row else "":
            cells.append(["", paragraph(note, 8.5), "", "", ""])
            style.append(("SPAN", (1, at + 1), (-1, at + 1)))
    return Table(cells, [30, 185, room - 30 - 185 - 2 * 72, 72, 72], style=style)
