"""Printouts for checking the data: the open problems, and a listing to read aloud."""

from collections.abc import Sequence

from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Row, text_columns
from fieldapp.forms.match import PRESENT
from fieldapp.progress import check_cancelled
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import overview_paper, read_aloud_paper
from fieldapp.reports.layouts.document import DocumentPart
from fieldapp.reports.layouts.overview_paper import Overview, OverviewSection


def problem_section(
    project: ProjectFile, title: str, found: Sequence[review.Finding]
) -> OverviewSection:
    rows = [review.display_row(project, finding) for finding in found]
    return OverviewSection(title, review.COLUMNS, rows, [] if found else ["There are none."])


def accepted_section(project: ProjectFile, day: str) -> OverviewSection:
    accepted, rows = project.records.find("accepted_warnings", {"record": PRESENT}), []
    for form in (form for form in project.forms.values() if form.is_dated and accepted):
        own = project.records.by_ids(form.name, [row["record"] for row in accepted])
        rows += [
            row | {"place": form.describe(own[row["record"]] | {"date": None})}
            for row in accepted
            if own.get(row["record"], {}).get("date") == day and project.covers(own[row["record"]])
        ]
    columns = text_columns(place="Record", message="Warning", accepted_by="By", note="Note")
    return OverviewSection("Warnings accepted", columns, rows)


def problems(context: PrintContext) -> list[DocumentPart]:
    project = context.project
    found = (
        review.findings_on(project, context.day)
        if context.day
        else review.findings(project, context.year, context.progress)
    )
    errors = sum(finding.problem.is_error for finding in found)
    facts = [("Errors and held rows", f"{errors:,}"), ("Warnings", f"{len(found) - errors:,}")]
    overview = Overview("Open problems", facts, [problem_section(project, "", found)])
    return [overview_paper.overview_part(context.paper, overview)]


def read_aloud(context: PrintContext) -> list[DocumentPart]:
    project, wanted, sheets = context.project, set(context.records), []
    for form in project.forms_in_use():
        rows: Sequence[Row] = []
        if wanted:
            rows = list(project.records.by_ids(form.name, context.records).values())
        elif form.is_dated:
            rows = project.records.find(form.name, context.where(form))
        names = [name for name in ("date", "site") if name in form.entered]
        for key in dict.fromkeys(tuple(row[name] for name in names) for row in rows):
            check_cancelled(context.progress)
            whole = project.records.find(form.name, dict(zip(names, key, strict=True)))
            numbered = [row | {"_row": number} for number, row in enumerate(whole, 1)]
            sheets.append((form, [row for row in numbered if not wanted or row["id"] in wanted]))
    return [read_aloud_paper.read_aloud_sheets(context.paper, sheets)]
