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
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES
from fieldapp.summaries.device_tables import READINGS
from fieldapp.summaries.tables import Listing
from fieldapp.sync import camps, conflicts, duplicates, satellite

_BOOKKEEPING = (
    "held_rows", "imports", "accepted_warnings", "settings", "device_logs", "clock_corrections",
    "device_outages", "test_tags", "closed_days", "fate_overrides",
)  # fmt: skip
_WORKED_OUT: dict[str, tuple[Sequence[Field], Callable[[ProjectFile, int | None], list[Row]]]] = {
    "goals": (
        goals.COLUMNS,
        lambda book, year: list(
            map(asdict, goals.season_progress(book, year or book.protocol.year))
        ),
    ),
    "conflicts": (conflicts.COLUMNS, lambda book, year: conflicts.list_conflicts(book)),
    "duplicates": (
        duplicates.COLUMNS,
        lambda book, year: [pair.as_row() for pair in duplicates.list_duplicates(book)],
    ),
    "camps": (camps.COLUMNS, lambda book, year: camps.list_camps(book)),
    "daily_report": (
        (tables.ID, *satellite.COLUMNS),
        lambda book, year: [
            row
            for row in satellite.compare_with_records(book)
            if row["date"].startswith(str(year or ""))
        ],
    ),
}


def listing(book: ProjectFile, name: str, year: int | None = None) -> Listing:
    return filtered_listing(book, name, RecordFilter(year))


def filtered_listing(
    book: ProjectFile, name: str, choice: RecordFilter, progress: Progress = no_progress
) -> Listing:
    title, year = name.replace("_", " ").capitalize().replace("Pit", "PIT"), choice.year
    if name in SUMMARIES:
        return summary_listing(book, SUMMARIES[name], year, progress, choice.takes)
    if name in book.forms:
        found = tables.form_listing(book, book.form(name), season_filter(book.form(name), year))
    elif name in READINGS:
        found = Listing(
            name,
            title,
            READINGS[name],
            book.store.detections.shown(name, year, lambda: check_cancelled(progress)),
        )
    elif name in _WORKED_OUT:
        found = Listing(name, title, _WORKED_OUT[name][0], _WORKED_OUT[name][1](book, year))
    elif name == "verifications":
        found = verification.listing(book)
    elif name in _BOOKKEEPING:
        found = tables.internal_table(book, name)
    else:
        known = [*book.forms, *SUMMARIES, *READINGS, *_WORKED_OUT, *_BOOKKEEPING, "verifications"]
        raise FieldappError(f"There is no table {quoted(name)}. {suggest(name, known)}")
    return replace(found, rows=list(filter(choice.takes, found.rows)))
