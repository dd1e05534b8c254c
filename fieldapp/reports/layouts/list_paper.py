"""Forms with a row to a fish, and plain summary tables."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, KeepTogether, Spacer

from fieldapp.forms import totaling
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.dates import long_date, stat_week
from fieldapp.reports.layouts import asl_codes, document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.text import SMALLEST, paragraph

# The header values that start a new sheet. Others stand above it if its rows agree on them.
_SHEET_KEYS = ("site", "species", "gear")
_NAMES_SHEET = ("Date", "Site", "Species", "Gear")


def _has_values(name: str, rows: Sequence[Row]) -> bool:
    return any(row.get(name) is not None for row in rows)


def lab_columns(form: Form, rows: Sequence[Row]) -> set[str]:
    """Those to leave out. An age sheet has its own paper's ages, once they have been read."""
    later = () if form.layouts else set(form.later) - set(form.next_morning)
    return {name for name in later if name not in form.paper or not _has_values(name, rows)}


def lab_note(form: Form, rows: Sequence[Row]) -> list[Flowable]:
    if not any(_has_values(name, rows) for name in lab_columns(form, rows)):
        return []
    words = "Lab results that are not printed here are under All records, and in exports."
    return [Spacer(0, 3), paragraph(words, SMALLEST)]


def columns_of(form: Form, rows: Sequence[Row], above: Sequence[str]) -> list[Field]:
    """The paper's columns, and any other in which the crew entered a value."""
    others = [name for name in form.entered if name not in above and _has_values(name, rows)]
    left_out = {"comments", *lab_columns(form, rows)}
    names = [name for name in dict.fromkeys((*form.paper, *others)) if name not in left_out]
    return [form.columns[name] for name in in_paper_order([*names, "comments"])]


def in_paper_order(names: Sequence[str]) -> list[str]:
    """Each once, with a stop's date beside its time and the comments last."""
    places = {name: float(index) for index, name in enumerate(dict.fromkeys(names))}
    moved = {"comments": len(names), "stop_date": places.get("stop", 0) + 0.5}
    return sorted(places, key=lambda name: moved.get(name, places[name]))


def _sheets(form: Form, rows: Sequence[Row]) -> list[list[Row]]:
    keys = [name for name in _SHEET_KEYS if name in form.header and name not in form.paper]
    if form.is_dated and "date" not in form.paper:
        keys.insert(0, "date")
    sheets: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        sheets.setdefault(tuple(row[key] for key in keys), []).append(row)
    return list(sheets.values())


def _above(form: Form, rows: Sequence[Row]) -> list[str]:
    names = [
        name
        for name in dict.fromkeys(("date", *form.header, "length_type"))
        if name in form.entered
    ]
    return [
        name
        for name in names
        if name not in form.paper
        and len({row[name] for row in rows} - {None}) <= 1
        and (name == "length_type" or len({row[name] for row in rows}) == 1)
    ]


def _heading_facts(
    paper: PageSetup, form: Form, rows: Sequence[Row], above: list[str]
) -> list[tuple[str, str]]:
    pairs = []
    for name in above:
        value = next((row[name] for row in rows if row[name] is not None), None)
        if name == "date":
            pairs += [
                ("Date", long_date(str(value), weekday=True)),
                ("Stat week", str(stat_week(str(value)))),
            ]
        elif value is not None or name in _SHEET_KEYS:
            pairs.append((form.entered[name].heading, form.entered[name].show(value)))
    shown = [form.columns[name] for name in form.paper_facts]
    pairs += [(column.heading, column.show(rows[0][column.name])) for column in shown]
    return pairs + asl_codes.boxes(paper.protocol, form, rows)


def form_list(
    paper: PageSetup, form: Form, rows: Sequence[Row], efforts: Sequence[Row] = ()
) -> DocumentPart:
    heading = form.paper_title or form.title
    sheets = [(own, _above(form, own)) for own in _sheets(form, rows)]
    wide = not all(
        grids.fits(columns_of(form, own, above), own, paper.text_width(False))
        for own, above in sheets
    )
    room = paper.text_width(wide)

    def sheet(own: list[Row], above: list[str]) -> list[Flowable]:
        story: list[Flowable] = []
        if pairs := _heading_facts(paper, form, own, above):
            story += [grids.even_boxes(pairs, room, 6 if wide else 4), Spacer(0, 8)]
        story += [grids.ruled_table(columns_of(form, own, above), own, room), *lab_note(form, own)]
        same = ("site",) if "date" in form.paper else ("site", "date")
        fished = [each for each in efforts if all(each[name] == own[0][name] for name in same)]
        totals = totaling.on_sheet(form, own, fished)
        # One box under one row would only say that there is one.
        if totals and len(totals) + len(own) > 2:
            story.append(
                KeepTogether(
                    [
                        Spacer(0, 8),
                        grids.even_boxes(totals, room, 7 if wide else 4),
                    ]
                )
            )
        name = ", ".join(text for label, text in pairs if text and label in _NAMES_SHEET)
        return [*document.title(heading), *document.continued_as(name, story)]

    return DocumentPart(heading, document.one_to_a_page(sheet(*each) for each in sheets), wide)


def plain_table(
    paper: PageSetup, heading: str, columns: Sequence[Field], rows: Sequence[Row], about: str = ""
) -> DocumentPart:
    if not rows:
        return DocumentPart(heading, [])
    wide = not grids.fits(columns, rows, paper.text_width(False))
    lead = [paragraph(about, 8.5), Spacer(0, 6)] if about else []
    table = grids.ruled_table(columns, rows, paper.text_width(wide))
    return DocumentPart(heading, [*document.title(heading), *lead, table], wide)
