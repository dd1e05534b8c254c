"""Empty forms to take in the boat, with the columns that the entry page will ask for."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, Spacer

from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.codes import Code, Species, YesNo
from fieldapp.reports.layouts import asl_codes, document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import SMALLEST, paragraph

_MOST_UPRIGHT, _MOST_CODES, _PERIODS = 9, 9, 4


def _key(paper: PageSetup, columns: Sequence[Field]) -> str:
    """The codes that may be written in each column."""
    parts = []
    for column in columns:
        if isinstance(column.kind, Code) and not isinstance(column.kind, Species | YesNo):
            choices = column.kind.choices(paper.protocol)
            if 0 < len(choices) <= _MOST_CODES:
                codes = (f"{choice.value} {choice.meaning}".strip() for choice in choices)
                parts.append(f"{column.label}: {', '.join(codes)}.")
    return "  ".join(parts)


def blank_form(
    paper: PageSetup,
    form: Form,
    header: Sequence[Field],
    columns: Sequence[Field],
    effort: Sequence[Field] = (),
) -> DocumentPart:
    heading, wide = form.paper_title or form.title, len(columns) > _MOST_UPRIGHT
    room, key = paper.text_width(wide), paragraph(_key(paper, columns), SMALLEST)
    pairs = [(field.heading, "") for field in header] + asl_codes.boxes(paper.protocol, form, [])
    story: list[Flowable] = document.title(heading)
    if pairs:
        story += [grids.labeled_boxes(pairs, room, 7 if wide else 4), Spacer(0, 8)]
    if effort:
        story += [grids.BlankRows(effort, _PERIODS), Spacer(0, 8)]
    rows = grids.BlankRows(columns, leave=key.wrap(room, 0)[1] + 6)
    return DocumentPart(heading, [*story, rows, Spacer(0, 4), key], wide)
