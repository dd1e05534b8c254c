"""Each form as its paper, filled in or blank, and the summary tables."""

from fieldapp.core import cwt_sheet, entry_page, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import CATCH_OF, rack_sample
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import blank_paper, catch_paper, lab_paper, list_paper, sheet_paper
from fieldapp.reports.layouts.document import DocumentPart
from fieldapp.summaries import tables
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

# Written at a wheel or net although no rule asks for them.
_AT_THE_RIVER = ("recap_tag", "untagged_reason")


def form_part(job: PrintContext, name: str) -> DocumentPart:
    book, paper = job.book, job.paper
    form = book.form(CATCH_OF.get(name, name))
    if form.layouts:
        return sheet_paper.filled_sheets(paper, book.forms, form, _sheets(job, form))
    if form.name == "rack_sample":
        context = book.context(form)
        samples = [
            (row, [fish for fish in rack_sample.fish_of(row, context) if fish["head_no"]])
            for row in job.rows(form)
        ]
        return lab_paper.tag_lab_forms(paper, samples)
    if paper.is_blank:
        return _blank(job, form)
    if form.effort:
        fish = tables.day_rows(book, form, job.day) if job.day else job.rows(form)
        effort = book.form(form.effort)
        return catch_paper.catch_sheets(paper, form, effort, fish, job.rows(effort))
    return list_paper.form_list(paper, form, job.rows(form))


def _written(book: ProjectFile, form: Form) -> list[Field]:
    """The paper's own columns, and whatever the page or a rule of the protocol will ask for."""
    shown = {field.name for field in entry_page.shown_fields(book, form)}
    needed = (n for rule in book.protocol.rules if form.name in rule.forms for n in rule.needs)
    asked = {*entry_page.enter_stops(book, form), *needed, *(_AT_THE_RIVER if form.effort else ())}
    asked |= {"position"} if "card" in asked and "scale_no" not in form.entered else set()
    names = [name for name in form.paper if name in form.entered and name in {*shown, "date"}]
    names += [name for name in form.entered if name in asked & shown]
    ordered = sorted(dict.fromkeys((*names, "comments")), key="comments".__eq__)
    return [form.entered[name] for name in ordered]


def _blank(job: PrintContext, form: Form) -> DocumentPart:
    columns = _written(job.book, form)
    effort = _written(job.book, job.book.form(form.effort)) if form.effort else []
    below = {field.name for field in (*columns, *effort)}
    shown = {"date", *(field.name for field in entry_page.shown_fields(job.book, form))}
    names = (n for n in ("date", *form.header) if n in form.entered and n in shown - below)
    return blank_paper.blank_form(
        job.paper, form, [form.entered[n] for n in names], columns, effort
    )


def _sheets(job: PrintContext, form: Form) -> list[sheet_paper.FilledSheet]:
    book, day, layout = job.book, job.day, cwt_sheet.layout_of(job.book, form)
    if job.paper.is_blank:
        return [sheet_paper.FilledSheet(layout, dict.fromkeys((OWN, YESTERDAY, CONDITIONS)), [])]
    own: list[Row | None] = [*book.records.find(form.name, job.where(form))]
    # On the Sport Fish sheet a morning's results stand on that day's paper, tagging or none.
    shows_yesterday = any(section.source == YESTERDAY for section in layout.sections)
    if not own and day and shows_yesterday and cwt_sheet.yesterdays_batch(book, day, None):
        own = [None]
    found: list[sheet_paper.FilledSheet] = []
    context = book.context(form)
    for row in own:
        job.progress(len(found), len(own))
        date = row["date"] if row else str(day)
        before = cwt_sheet.yesterdays_batch(book, date, row)
        site = (row or before or {}).get("site")
        sources = {
            OWN: cwt_sheet.with_derived_values(
                book, form, row or form.calculate({"date": date, "site": site})
            ),
            YESTERDAY: before and cwt_sheet.with_derived_values(book, form, before),
            CONDITIONS: cwt_sheet.days_conditions(book, date, site),
        }
        problems = (
            [f.problem.message for f in review.findings_of(book, row, context)] if row else []
        )
        found.append(sheet_paper.FilledSheet(layout, sources, problems))
    return found


def summary_part(job: PrintContext, name: str) -> DocumentPart:
    listing = summary_listing(job.book, SUMMARIES[name], job.year, job.progress)
    rows = [row for row in listing.rows if job.day in (None, row.get("date", job.day))]
    return list_paper.plain_table(job.paper, listing.title, listing.columns_in_use(), rows)
