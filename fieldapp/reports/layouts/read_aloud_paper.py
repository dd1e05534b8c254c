"""Stored values in large type, for one person to read out while another follows the paper."""

from collections.abc import Sequence

from reportlab.platypus import Flowable

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import long_date
from fieldapp.forms.values.numbers import Integer
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.list_paper import lab_columns, lab_note
from fieldapp.reports.layouts.text import paragraph

_HEADING, _LARGE = "Read-aloud listing", 11
_HOW = (
    "One person reads these aloud while another follows the field sheet. Check off each one that "
    "matches."
)
_NOT_READ = ("date", "site")
# The page fills these in, and leaving them out lets the rest be larger.
_NOT_READ_AT_THE_RIVER = ("fish_no", "length_type", "marks", "position")
_TICK, _ROW = Field("_tick", "OK", Text()), Field("_row", "Row", Integer())
_LINES = (_TICK, Field("label", "Line", Text()), Field("text", "Entered", Text()))


def read_aloud_sheets(
    paper: PageSetup, sheets: Sequence[tuple[Form, Sequence[Row]]]
) -> DocumentPart:
    """Each of `sheets` is one form's records of one day and site, numbered under `_row`."""
    room, story = paper.text_width(True), list[Flowable]()
    for form, rows in sheets:
        date = rows[0].get("date")
        words = (form.title, date and long_date(date, weekday=True), rows[0].get("site"))
        from_lab = lab_columns(form, rows)
        used = [
            field
            for field in sorted(form.fields, key=lambda field: field.name == "comments")
            if field.name not in (*_NOT_READ, *(_NOT_READ_AT_THE_RIVER if form.effort else ()))
            and field.name not in from_lab
            and any(r[field.name] is not None for r in rows)
        ]
        story += document.subtitle(" · ".join(filter(None, words)))
        if form.layouts:
            lines = [
                {
                    "_tick": "☐",
                    "label": f"Sheet {row['_row']}: {f.heading}",
                    "text": f.show(row[f.name]),
                }
                for row in rows
                for f in used
            ]
            story.append(grids.ruled_table(_LINES, lines, room * 0.7, largest=_LARGE))
            continue
        # What every row shares is read once.
        same = [
            f for f in used if f.sticky and len(rows) > 1 and len({r[f.name] for r in rows}) == 1
        ]
        if same:
            shared_values = ";  ".join(f"{f.heading}: {f.show(rows[0][f.name])}" for f in same)
            story += document.title(shared_values, 9)
        columns = [_TICK, _ROW, *(field for field in used if field not in same)]
        story.append(
            grids.ruled_table(columns, [r | {"_tick": "☐"} for r in rows], room, largest=_LARGE)
        )
        story += lab_note(form, rows)
    lead = [*document.title(_HEADING), paragraph(_HOW)]
    return DocumentPart(_HEADING, [*lead, *story] if story else [], wide=True)
