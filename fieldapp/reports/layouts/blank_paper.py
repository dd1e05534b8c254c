"""Empty forms to take in the boat, with the columns that the entry page will ask for."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, Spacer

from fieldapp.forms.form import Field, Form
from fieldapp.reports.layouts import asl_codes, document, grids, handwriting, legends
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import labeled_paragraph

PAGE_BOX = ("Page", "____ of ____")
_ON_EVERY_PAGE = ("date", "site", "species", "gear")
_GAP, _FEWEST_ROWS = 6, 3


def _head(
    paper: PageSetup, form: Form, header: Sequence[Field], wide: bool, is_first: bool
) -> list[Flowable]:
    heading = form.paper_title or form.title
    pairs = [(f.heading, "") for f in header if is_first or f.is_custom or f.name in _ON_EVERY_PAGE]
    if is_first and (codes := asl_codes.boxes(paper.protocol, form, [])):
        pairs += [("Stat week", ""), *codes]
    boxes = grids.boxes_to_fill([*pairs, PAGE_BOX], paper.text_width(wide))
    title = document.title(heading if is_first else f"{heading}, continued")
    return [*title, boxes, Spacer(0, _GAP)]


def blank_form(
    paper: PageSetup,
    form: Form,
    header: Sequence[Field],
    columns: Sequence[Field],
    effort: Sequence[Field] = (),
) -> DocumentPart:
    """As many pages as a day's effort and rows take. The last can be printed again for more."""
    heading = form.paper_title or form.title
    wide = bool(effort) or handwriting.easy_width(columns) > paper.text_width(False)
    room, height = paper.text_width(wide), paper.text_height(wide, heading)
    periods, rows = form.blank_periods if effort else 0, form.blank_rows
    pages: list[list[Flowable]] = []
    if asl_codes.is_coded(paper.protocol, form) and "length_type" in paper.protocol.asl_header:
        # Its code is printed, so the sheet must not offer another.
        header = [field for field in header if field.name != "length_type"]

    def legend(listed: Sequence[Field]) -> Flowable:
        above = [f for f in header if f.name != "species" and (not pages or f.name == "gear")]
        coded = [] if pages else asl_codes.legend(paper.protocol, form)
        return labeled_paragraph([*coded, *legends.legend([*above, *listed], paper.protocol)])

    def rows_left(page: Sequence[Flowable], listed: Sequence[Field], key: Flowable) -> int:
        left = height - document.height_of([*page, key], room) - 1
        return grids.BlankRows(listed, leave=_GAP).rows_in(room, left)

    while rows > 0:
        page, key = _head(paper, form, header, wide, not pages), legend(columns)
        if periods > 0:
            both = legend([*effort, *columns])
            above = [*page, grids.BlankRows(effort, periods), Spacer(0, _GAP)]
            if rows_left(above, columns, both) < _FEWEST_ROWS:
                key = legend(effort)
                count = rows_left(page, effort, key)
                pages.append([*page, grids.BlankRows(effort, count), Spacer(0, _GAP), key])
                periods -= count
                continue
            page, key, periods = above, both, 0
        count = rows_left(page, columns, key)
        pages.append([*page, grids.BlankRows(columns, count), Spacer(0, _GAP), key])
        rows -= count
    return DocumentPart(heading, document.one_to_a_page(pages), wide)
