"""Any table by its name, as `show`, `Project.table` and the exports give it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace

from fieldapp.core.project_file import ProjectFile
from fieldapp.core.record_filter import RecordFilter
from fieldapp.core.review import season_filter
from fieldapp.daily import verification
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms.form import Field, Row
from fieldapp.progress import Progress, check_cancelled, no_progress
from fieldapp.summaries import goals, tables
from fieldapp.summaries.build import all_summaries, summary_listing
from fieldapp.summaries.device_tables import READINGS
from fieldapp.summaries.tables import Listing
from fieldapp.sync import camps, conflicts, duplicates, satellite

_BOOKKEEPING = (
    "held_rows", "imports", "accepted_warnings", "settings", "device_logs", "clock_corrections",
    "device_outages", "test_tags", "closed_days", "fate_overrides", "season_settings", "camp_sites",
)  # fmt: skip
_WORKED_OUT: dict[str, tuple[Sequence[Field], Callable[[ProjectFile, int | None], list[Row]]]] = {
    "goals": (
        goals.COLUMNS,
        lambda project, year: list(
            map(asdict, goals.season_progress(project, year or project.protocol.year))
        ),
    ),
    "conflicts": (conflicts.COLUMNS, lambda project, year: conflicts.list_conflicts(project)),
    "duplicates": (
        duplicates.COLUMNS,
        lambda project, year: [
            pair.as_row() for pair in duplicates.pairs_in(duplicates.of_every_season(project))
        ],
    ),
    "camps": (camps.COLUMNS, lambda project, year: camps.list_camps(project)),
    "daily_report": (
        (tables.ID, *satellite.COLUMNS),
        lambda project, year: [
            row
            for row in satellite.compare_with_records(project)
            if row["date"].startswith(str(year or ""))
        ],
    ),
}
_TITLES = {"pit_detections": "PIT detections", "daily_report": "Satellite totals"}


def table_names(project: ProjectFile) -> list[str]:
    ours = (*READINGS, *_WORKED_OUT, *_BOOKKEEPING, "verifications")
    return [*project.forms, *all_summaries(project), *ours]


def listing(project: ProjectFile, name: str, year: int | None = None) -> Listing:
    return filtered_listing(project, name, RecordFilter(year))


def filtered_listing(
    project: ProjectFile, name: str, record_filter: RecordFilter, progress: Progress = no_progress
) -> Listing:
    title, year = _TITLES.get(name, name.replace("_", " ").capitalize()), record_filter.year
    if name in (summaries := all_summaries(project)):
        return summary_listing(project, summaries[name], year, progress, record_filter.matches)
    if name in project.forms:
        found = tables.form_listing(
            project, project.form(name), season_filter(project.form(name), year)
        )
    elif name in READINGS:
        found = Listing(
            name,
            title,
            READINGS[name],
            project.store.detections.shown(name, year, lambda: check_cancelled(progress)),
        )
    elif name in _WORKED_OUT:
        found = Listing(name, title, _WORKED_OUT[name][0], _WORKED_OUT[name][1](project, year))
    elif name == "verifications":
        found = verification.listing(project)
    elif name == "settings":
        found = tables.settings_table(project)
    elif name in _BOOKKEEPING:
        found = tables.internal_table(project, name)
    else:
        raise FieldappError(
            f"There is no table {quoted(name)}. {suggest(name, table_names(project))}"
        )
    return replace(found, rows=list(filter(record_filter.matches, found.rows)))
