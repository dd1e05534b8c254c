"""The records that one paper sheet shows: its own, yesterday's batch and the day's conditions."""

from fieldapp.clock import today
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog.cwt.pens import Pen
from fieldapp.forms.context import Context
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.sheet import CONDITIONS, SheetLayout
from fieldapp.forms.values.dates import add_days, long_date


def layout_of(project: ProjectFile, form: Form) -> SheetLayout:
    return form.layouts[project.protocol.cwt_layout]


def source_form(project: ProjectFile, form: Form, source: str) -> Form:
    return project.form("conditions") if source == CONDITIONS else form


def with_derived_values(
    project: ProjectFile, form: Form, row: Row, context: Context | None = None
) -> Row:
    """A record with the derived values that its paper sheet shows."""
    context = context or project.context(form)
    full = form.derive(dict(row), context)
    if form.layouts:
        layout = layout_of(project, form)
        full |= {column.name: column.formula(full) for column in layout.subtotals}
        full |= layout.surroundings(row, context)
    return full


def yesterdays_batch(project: ProjectFile, day: str, own: Row | None) -> Row | None:
    """The batch whose morning results go on this sheet.

    A day's sheets are paired in order with yesterday's sheets at the same site, or else by machine.
    """
    where = {"date": add_days(day, -1), "tagged": PRESENT}
    batches = project.records.find("cwt_log", where)
    if own is None:
        return next(
            (batch for batch in batches if batch["retention"] is None),
            batches[0] if batches else None,
        )
    for names in (("site", "species", "machine"), ("site", "species"), ("site",)):
        if same_kind := [batch for batch in batches if all(batch[n] == own[n] for n in names)]:
            today = project.records.find("cwt_log", {"date": day} | {n: own[n] for n in names})
            ids = [sheet["id"] for sheet in today]
            number = ids.index(own["id"]) if own.get("id") in ids else len(ids)
            return same_kind[number] if number < len(same_kind) else None
    # A new sheet whose site is known must not take in another site's results.
    pending = (b for b in batches if b["retention"] is None and None in (own["site"], b["site"]))
    return None if own.get("id") else next(pending, None)


def describe_result(project: ProjectFile, sheet: Row) -> str:
    """A sheet's result, as a sentence."""
    pen = Pen(project.form("cwt_log").sharing_with(sheet, project.store.records))
    if sheet["valid_tagged"] is not None:
        valid = sum(each["valid_tagged"] or 0 for each in pen.sheets)
        sheets = (
            f", on the {len(pen.sheets)} sheets of pen {sheet['pen']}" if pen.sheets[1:] else ""
        )
        return f"{valid:,} valid tags for {long_date(sheet['date'])}{sheets}."
    due = "is due in the morning" if sheet["date"] >= today() else "has not been entered"
    return f"{sheet['tagged']:,} tagged. The retention test {due}." if sheet["tagged"] else ""


def days_conditions(project: ProjectFile, day: str, site: str | None) -> Row | None:
    return next(
        iter(project.records.find("conditions", {"date": day, "site": site}, limit=1)), None
    )
