"""Printouts of each form, filled in or blank, and of the summary tables."""

from fieldapp.core import cwt_sheet, entry_page, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.catalog import CATCH_OF, rack_sample
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY
from fieldapp.forms.values.dates import add_days
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import (
    blank_paper,
    catch_paper,
    handwriting,
    list_paper,
    sheet_paper,
    tag_lab_paper,
)
from fieldapp.reports.layouts.document import DocumentPart
from fieldapp.summaries import tables
from fieldapp.summaries.build import all_summaries, summary_listing

# Written at a wheel or net although no rule asks for them.
_AT_THE_RIVER = ("recap_tag", "untagged_reason")
_WITH_ROOM = ("marks", "release_time")  # and these, if a fish still takes only one line


def form_part(job: PrintContext, name: str) -> DocumentPart:
    project, paper = job.project, job.paper
    form = project.form(CATCH_OF.get(name, name))
    if form.layouts:
        return sheet_paper.filled_sheets(paper, project.forms, form, _sheets(job, form))
    if form.name == "rack_sample":
        context = project.context(form)
        samples = [
            (row, [fish for fish in rack_sample.fish_of(row, context) if fish["head_no"]])
            for row in job.rows(form)
        ]
        return tag_lab_paper.tag_lab_forms(paper, samples)
    if paper.is_blank:
        return blank_part(job, form)
    if form.effort:
        fish = tables.day_rows(project, form, job.day) if job.day else job.rows(form)
        effort = project.form(form.effort)
        return catch_paper.catch_sheets(paper, form, effort, fish, job.rows(effort))
    efforts = job.rows(project.form(form.effort_form)) if form.effort_form else []
    return list_paper.form_list(paper, form, job.rows(form), efforts)


def _written(project: ProjectFile, form: Form, *more: str) -> list[Field]:
    """The paper's own columns, and whatever the page or a rule of the protocol will ask for."""
    shown = {field.name for field in entry_page.shown_fields(project, form)}
    needed = (n for rule in project.protocol.rules if form.name in rule.forms for n in rule.needs)
    asked = {
        *entry_page.enter_stops(project, form),
        *needed,
        *(_AT_THE_RIVER if form.effort else ()),
    }
    asked |= {"position"} if "card" in asked and not form.has("scale_no") else set()
    if form.name == "asl" and any("tag" in rule.needs for rule in project.protocol.rules):
        asked |= {"wheel", "tag", "recap_tag"}
    shown -= set(form.later) - set(form.next_morning)
    names = [name for name in form.paper if name in form.entered and name in {*shown, "date"}]
    names += [name for name in form.entered if name in {*asked, *more} & shown]
    return [form.entered[name] for name in list_paper.in_paper_order([*names, "comments"])]


def blank_part(context: PrintContext, form: Form) -> DocumentPart:
    columns = _written(context.project, form)
    if form.effort:
        fuller = _written(context.project, form, *_WITH_ROOM)
        if handwriting.least_width(fuller) <= context.paper.text_width(True):
            columns = fuller
    fished = context.project.form(form.effort) if form.effort else None
    # A drift is over in minutes, but a wheel can turn for days.
    more = ["stop_date"] if fished and "checks" in fished.entered else []
    effort = _written(context.project, fished, *more) if fished else []
    below = {field.name for field in (*columns, *effort)}
    shown = {"date", *(field.name for field in entry_page.shown_fields(context.project, form))}
    names = (n for n in ("date", *form.header) if n in form.entered and n in shown - below)
    return blank_paper.blank_form(
        context.paper, form, [form.entered[n] for n in names], columns, effort
    )


def _sheets(job: PrintContext, form: Form) -> list[sheet_paper.FilledSheet]:
    project, day, layout = job.project, job.day, cwt_sheet.layout_of(job.project, form)
    if job.paper.is_blank:
        return [sheet_paper.FilledSheet(layout, dict.fromkeys((OWN, YESTERDAY, CONDITIONS)), [])]
    own = project.records.find(form.name, job.where(form))
    pages: list[tuple[str, Row | None, Row | None]] = [
        (row["date"], row, cwt_sheet.yesterdays_batch(project, row["date"], row)) for row in own
    ]
    # On the Sport Fish sheet a morning's results stand on that day's paper, tagging or none.
    if shows_yesterday := any(section.source == YESTERDAY for section in layout.sections):
        shown = {before["id"] for _, _, before in pages if before}
        batches = project.records.find(form.name, {"date": add_days(day, -1)}) if day else own
        pages += [
            (add_days(batch["date"], 1), None, batch)
            for batch in batches
            if batch["id"] not in shown and batch["tagged"] is not None
            if day or batch["retention"] is not None
        ]
    found: list[sheet_paper.FilledSheet] = []
    context = project.context(form)
    for date, row, before in sorted(pages, key=lambda page: page[0]):
        job.progress(len(found), len(pages))
        header = {name: (row or before or {}).get(name) for name in layout.header}
        site = header["site"]
        sources = {
            OWN: cwt_sheet.with_derived_values(
                project, form, row or form.calculate({"date": date} | header)
            ),
            YESTERDAY: before and cwt_sheet.with_derived_values(project, form, before),
            CONDITIONS: cwt_sheet.days_conditions(project, date, site),
        }
        findings = review.findings_of(project, row, context) if row else []
        if before and shows_yesterday:
            morning = review.findings_of(project, before, context)
            findings += [each for each in morning if each.problem.field in form.later]
        problems = [finding.problem.message for finding in findings]
        found.append(sheet_paper.FilledSheet(layout, sources, problems))
    return found


def summary_part(context: PrintContext, name: str) -> DocumentPart:
    summary = all_summaries(context.project)[name]
    listing = summary_listing(context.project, summary, context.year, context.progress)
    rows = [row for row in listing.rows if context.day in (None, row.get("date", context.day))]
    return list_paper.plain_table(context.paper, listing.title, listing.columns_in_use(), rows)
