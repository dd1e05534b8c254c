"""Building one summary table of a project."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress, no_progress
from fieldapp.summaries.summary import RowFilter, Summary
from fieldapp.summaries.tables import Listing, seasons


def summary_listing(
    project: ProjectFile,
    summary: Summary,
    year: int | None = None,
    progress: Progress = no_progress,
    keep: RowFilter | None = None,
) -> Listing:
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
