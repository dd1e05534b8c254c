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
    book: ProjectFile, title: str, found: Sequence[review.Finding]
) -> OverviewSection:
    rows = [review.display_row(book, finding) for finding in found]
    return OverviewSection(title, review.COLUMNS, rows, [] if found else ["There are none."])


def accepted_section(book: ProjectFile, day: str) -> OverviewSection:
    accepted, rows = book.records.find("accepted_warnings", {"record": PRESENT}), []
    for form in (form for form in book.forms.values() if form.is_dated and accepted):
        own = book.records.by_ids(form.name, [row["record"] for row in accepted])
        rows += [
            row | {"place": form.describe(own[row["record"]] | {"date": None})}
            for row in accepted
            if own.get(row["record"], {}).get("date") == day
        ]
    columns = text_columns(place="Record", message="Warning", accepted_by="By", note="Note")
    return OverviewSection("Warnings accepted", columns, rows)


def problems(job: PrintContext) -> list[DocumentPart]:
    book = job.book
    found = (
        review.findings_on(book, job.day)
        if job.day
        else review.findings(book, job.year, job.progress)
    )
    errors = sum(finding.problem.is_error for finding in found)
    facts = [("Errors and held rows", f"{errors:,}"), ("Warnings", f"{len(found) - errors:,}")]
    overview = Overview("Open problems", facts, [problem_section(book, "", found)])
    return [overview_paper.overview_part(job.paper, overview)]


def read_aloud(job: PrintContext) -> list[DocumentPart]:
    book, wanted, sheets = job.book, set(job.records), []
    for form in book.forms_in_use():
        rows: Sequence[Row] = []
        if wanted:
            rows = list(book.records.by_ids(form.name, job.records).values())
        elif form.is_dated:
            rows = book.records.find(form.name, job.where(form))
        names = [name for name in ("date", "site") if name in form.entered]
        for key in dict.fromkeys(tuple(row[name] for name in names) for row in rows):
            check_cancelled(job.progress)
            whole = book.records.find(form.name, dict(zip(names, key, strict=True)))
            numbered = [row | {"_row": number} for number, row in enumerate(whole, 1)]
            sheets.append((form, [row for row in numbered if not wanted or row["id"] in wanted]))
    return [read_aloud_paper.read_aloud_sheets(job.paper, sheets)]
