"""A project's summary tables, and building one."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress, no_progress
from fieldapp.summaries import form_days
from fieldapp.summaries.catalog import SUMMARIES
from fieldapp.summaries.summary import RowFilter, Summary
from fieldapp.summaries.tables import Listing, seasons


def all_summaries(project: ProjectFile) -> dict[str, Summary]:
    return SUMMARIES | form_days.summaries(project)


def summaries_in_use(project: ProjectFile) -> list[Summary]:
    used = {form.name for form in project.forms_in_use()}

    def is_used(summary: Summary) -> bool:
        if summary.detections:
            return any(map(project.store.detections.has_any, summary.detections))
        return bool(
            used.intersection(summary.forms if summary.name in SUMMARIES else summary.forms[:1])
        )

    return list(filter(is_used, all_summaries(project).values()))


def summary_listing(
    project: ProjectFile,
    summary: Summary,
    year: int | None = None,
    progress: Progress = no_progress,
    keep: RowFilter | None = None,
) -> Listing:
    if summary.name not in SUMMARIES:
        days = form_days.rows(project, project.form(summary.forms[0]), year, progress, keep)
        return Listing(summary.name, summary.title, summary.columns, days)
    # pandas is slow to import
    from fieldapp.summaries.builders import BUILDERS
    from fieldapp.summaries.form_frames import frames_of
    from fieldapp.summaries.frames import as_rows

    # A table of days depends on its season's settings. Codes and detections span seasons.
    is_by_day = any(column.name == "date" for column in summary.columns) and not summary.detections
    years = seasons(project) if year is None and is_by_day and project.seasons.starts else [year]
    rows = []
    for each in years:
        frames = frames_of(project, each, progress, keep)
        rows += as_rows(summary.columns, BUILDERS[summary.name](frames, project.protocol_in(each)))
    return Listing(summary.name, summary.title, summary.columns, list(filter(keep, rows)))
