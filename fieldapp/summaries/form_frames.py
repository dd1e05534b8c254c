"""A project's records as the data frames that summaries are built from."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import pandas as pd

from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import season_filter
from fieldapp.forms.form import Form, Row
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.summaries.device_tables import PASSES
from fieldapp.summaries.frames import as_frame
from fieldapp.summaries.summary import Frames, RowFilter
from fieldapp.summaries.tables import ID, internal_table

_ROWS_AT_ONCE = 5000


def form_frame(
    project: ProjectFile,
    form: Form,
    year: int | None,
    only: Sequence[str] = (),
    progress: Progress = no_progress,
    keep: RowFilter | None = None,
) -> pd.DataFrame:
    """Built in parts, since a large season's rows would take far more memory than its frame."""
    wanted = {"id", "date", "time", "site", "species", form.unit, *only}
    columns = [c for c in (ID, *form.columns.values()) if not only or c.name in wanted]
    derived = [column for column in form.derived if column in columns]
    stored = [column.name for column in columns if column not in derived]
    where, context = season_filter(form, year), project.context(form)
    rows: Iterator[Row]
    if only and form.is_dated:
        days = project.records.distinct(form.name, "date", where)
        rows = chain.from_iterable(
            project.records.some_columns(form.name, stored, {"date": d}) for d in days
        )
    else:
        rows = project.records.stream(form.name, where)
    parts = []
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        check_cancelled(progress)
        for column in derived:
            for row in part:
                row[column.name] = column.formula(row, context.of(row))
        parts.append(as_frame(columns, list(filter(keep, part))))
    return pd.concat(parts, ignore_index=True) if parts else as_frame(columns, [])


def frames_of(
    project: ProjectFile, year: int | None, progress: Progress, keep: RowFilter | None
) -> Frames:
    def frame(name: str, every_season: bool = False, only: Sequence[str] = ()) -> pd.DataFrame:
        season = None if every_season else year
        if name in PASSES:
            return as_frame(
                PASSES[name],
                project.store.detections.passes(
                    name, season, None, lambda: check_cancelled(progress)
                ),
            )
        if name == "device_logs":
            logs = internal_table(project, name)
            return as_frame(
                logs.columns,
                [log for log in logs.rows if not log["is_withdrawn"] and not log["is_simulated"]],
            )
        return form_frame(
            project, project.form(name), season, only, progress, None if every_season else keep
        )

    return frame
