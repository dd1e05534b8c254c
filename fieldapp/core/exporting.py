"""The project as files for other programs."""

from collections.abc import Iterator
from pathlib import Path

from fieldapp.analysis.device_tables import READINGS
from fieldapp.analysis.summaries import SUMMARIES
from fieldapp.core import review, tables
from fieldapp.core.book import Book, Progress, no_progress
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.exchange.csv_out import csv_bytes
from fieldapp.files import write_folder
from fieldapp.forms.form import Row

FORMATS = ("csv",)
PROBLEM_COLUMNS = ("id", "form", "field", "level", "rule", "message", "record")
DICTIONARY_COLUMNS = ("table", "column", "label", "type", "unit", "source", "values", "about")
_TYPES = {"TEXT": "text", "INTEGER": "integer", "REAL": "number"}


def problem_row(finding: review.Finding) -> Row:
    problem = finding.problem
    values = (
        finding.record,
        finding.form,
        problem.field,
        problem.level,
        problem.rule,
        problem.message,
        finding.place,
    )
    return dict(zip(PROBLEM_COLUMNS, values, strict=True))


def dictionary(book: Book, listing: tables.Listing) -> Iterator[tuple[str, ...]]:
    protocol = book.protocol
    for column in listing.columns:
        yield (
            listing.name,
            column.name,
            column.label,
            _TYPES[column.kind.sql],
            column.kind.unit,
            "calculated"
            if listing.name in SUMMARIES
            else "device"
            if listing.name in READINGS
            else column.source,
            column.kind.describe(protocol),
            column.help,
        )


def export(
    book: Book, kind: str, path: Path, year: int | None = None, progress: Progress = no_progress
) -> list[Path]:
    if kind not in FORMATS:
        raise FieldappError(f"There is no export format {quoted(kind)}. {suggest(kind, FORMATS)}")
    names = [table.name for table in book.forms_in_use()]
    names += [summary.name for summary in tables.summaries_in_use(book)]
    names += filter(book.store.detections.has_any, READINGS)
    contents, described = {}, []
    for done, name in enumerate(names):
        progress(done, len(names))
        listing = tables.listing(book, name, year)
        contents[f"{name}.csv"] = _listing_bytes(listing)
        described += list(dictionary(book, listing))
    # An unread cell's text and a held row live nowhere else, so they go with the data.
    problems = [
        list(problem_row(finding).values()) for finding in review.findings(book, year, progress)
    ]
    contents["problems.csv"] = csv_bytes(PROBLEM_COLUMNS, problems)
    contents["held_rows.csv"] = _listing_bytes(tables.listing(book, "held_rows"))
    contents["data_dictionary.csv"] = csv_bytes(DICTIONARY_COLUMNS, described)
    if book.protocol.is_demo:
        contents["DEMO.txt"] = (
            b"These files come from the fieldapp demo. All of the data is made up.\r\n"
        )
    return write_folder(path, contents)


def _listing_bytes(listing: tables.Listing) -> bytes:
    names = [column.name for column in listing.columns]
    return csv_bytes(names, ([row.get(name) for name in names] for row in listing.rows))
