"""Building one summary table of a project."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress, no_progress
from fieldapp.summaries.summary import RowFilter, Summary
from fieldapp.summaries.tables import Listing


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

    frame = BUILDERS[summary.name](
        frames_of(project, year, progress, keep), project.protocol_in(year)
    )
    rows = as_rows(summary.columns, frame)
    return Listing(summary.name, summary.title, summary.columns, list(filter(keep, rows)))
