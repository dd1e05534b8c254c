"""A day at the wheels or the nets: its effort and its catch on one sheet."""

from collections.abc import Sequence

from reportlab.platypus import Flowable, PageBreak

from fieldapp.forms import totaling
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.values.dates import long_date, stat_week
from fieldapp.reports.layouts import document, grids
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.list_paper import columns_of, lab_note


def _fish_columns(form: Form, fish: Sequence[Row], day: str) -> list[Field]:
    above = ["site"]
    if all(row["date"] == day for row in fish):
        above.append("date")
    if {row["length_type"] for row in fish} <= {None, "METF"}:
        above.append("length_type")
    return columns_of(form, fish, above)


def catch_sheets(
    paper: PageSetup, form: Form, effort: Form, fish: Sequence[Row], periods: Sequence[Row]
) -> DocumentPart:
    sheets: dict[tuple[str, str], tuple[list[Row], list[Row]]] = {}
    for part, rows in enumerate((periods, fish)):
        for row in rows:
            key = row.get("fishing_date") or row["date"], row["site"] or ""
            sheets.setdefault(key, ([], []))[part].append(row)
    room, heading = paper.text_width(True), form.paper_title
    story: list[Flowable] = []
    for (day, site), (fished, caught) in sorted(sheets.items()):
        facts = [("Date", long_date(day, weekday=True)), ("Stat week", str(stat_week(day)))]
        body = [
            grids.even_boxes(
                [*facts, ("Site", site), *totaling.on_sheet(form, caught, fished)], room, 6
            )
        ]
        for words, columns, own in (
            ("Effort", columns_of(effort, fished, ("date", "site")), fished),
            ("Catch", _fish_columns(form, caught, day), caught),
        ):
            body += [
                *document.subtitle(words),
                grids.ruled_table_or_text("None entered.", columns, own, room),
            ]
        name = ", ".join(filter(None, (facts[0][1], site)))
        story += ([PageBreak()] if story else []) + document.title(heading)
        story += document.continued_as(name, [*body, *lab_note(form, caught)])
    return DocumentPart(heading, story, wide=True)
