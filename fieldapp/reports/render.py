"""Gathering what each printout needs, and making its PDF."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.files import write_whole
from fieldapp.forms.match import in_season
from fieldapp.forms.values.dates import long_date, season_of, stat_week
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.reports import catalog, data_checks, form_printouts, labs, overviews
from fieldapp.reports.catalog import Printout, PrintRequest
from fieldapp.reports.context import PrintContext
from fieldapp.reports.layouts import document
from fieldapp.reports.layouts.document import DocumentPart, PageSetup
from fieldapp.reports.layouts.overview_paper import Overview, OverviewSection, overview_part
from fieldapp.sync import unresolved

_MAKERS: dict[str, Callable[[PrintContext], list[DocumentPart]]] = {
    "daily": overviews.daily,
    "weekly": overviews.weekly,
    "season": overviews.season,
    "problems": data_checks.problems,
    "read_aloud": data_checks.read_aloud,
    "cwt_summary": labs.releases,
    "fish": labs.asl_sheets,
    "scale_cards": labs.scale_cards,
    "genetics": labs.genetics,
    "bottle_labels": labs.bottle_labels,
}


def _period(
    project: ProjectFile, printout: Printout, request: PrintRequest
) -> tuple[str | None, int, str]:
    """The day if it is for one, the season, and both in words."""
    dated = [name for name in printout.forms or project.forms if project.form(name).is_dated]
    among = {"date": in_season(request.year)} if request.year else {}
    latest = request.day or project.latest_day(dated, among)
    year = season_of(latest) if latest else request.year or project.protocol.year
    if request.blank:
        return None, year, "Blank form"
    if not dated:
        return None, year, "All years"
    if request.records:
        return None, year, "Selected records"
    if printout.periods == (catalog.SEASON,):
        through = f", through {long_date(request.day)}" if request.day else ""
        return request.day, year, f"Season {year}{through}"
    day = request.day if catalog.SEASON in printout.periods else latest or f"{year}-01-01"
    if day is None:
        return None, year, f"Season {year}"
    if printout.periods == (catalog.WEEK,):
        return day, year, f"Week {stat_week(day)} of {year}"
    return day, year, long_date(day, weekday=True)


def render(project: ProjectFile, request: PrintRequest, progress: Progress = no_progress) -> bytes:
    printout, size = catalog.find_printout(project, request.report), request.paper.lower()
    if size and size not in catalog.PAPERS:
        raise FieldappError(
            f"There is no paper size {quoted(size)}. {suggest(size, catalog.PAPERS)}"
        )
    if request.blank and not printout.has_blank:
        raise FieldappError(
            f"{printout.title} has no blank form, because it is not filled in by hand. Name a "
            "form, or leave out --blank."
        )
    if request.sites or request.is_own or printout.name == "daily":
        project = project.at_sites(request.sites)
    day, year, words = _period(project, printout, request)
    project = project.in_season(year).noting_reads()
    if project.records.scope and not request.blank:
        words = f"{project.records.scope.describe()[:40]}, {words}"
    paper = PageSetup(
        project.protocol,
        words,
        lambda: check_cancelled(progress),
        size or catalog.default_paper_size(),
        request.blank,
    )
    context = PrintContext(project, paper, day, year, progress, request.records)
    if printout.name in _MAKERS:
        parts = _MAKERS[printout.name](context)
    elif printout.name not in project.forms:
        parts = [form_printouts.summary_part(context, printout.name)]
    else:
        parts = [form_printouts.form_part(context, printout.name)]
    if not request.blank and (in_doubt := unresolved.warnings(project, progress=progress)):
        paper = replace(
            paper, caution="Open duplicates or conflicts affect this. See the last page."
        )
        overview = Overview(
            "Open duplicates and conflicts", [], [OverviewSection("", text=in_doubt)]
        )
        parts.append(overview_part(paper, overview))
    return document.build(paper, parts)


def print_to(project: ProjectFile, request: PrintRequest, path: Path) -> None:
    write_whole(path, render(project, request))
