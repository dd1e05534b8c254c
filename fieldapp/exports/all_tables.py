"""Every form and summary, as CSV files or as the master workbook."""

from collections.abc import Iterable, Iterator
from itertools import chain

from fieldapp.clock import now
from fieldapp.core import review
from fieldapp.core.record_filter import RecordFilter
from fieldapp.exports import any_table
from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_bytes
from fieldapp.formats.workbook import workbook_bytes
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.progress import check_cancelled
from fieldapp.summaries import tables
from fieldapp.summaries.device_tables import READINGS
from fieldapp.summaries.tables import Listing

_DICTIONARY = ("table", "column", "label", "type", "unit", "source", "values", "about")
_TYPES = {"TEXT": "text", "INTEGER": "integer", "REAL": "number"}


def _of_texts(name: str, columns: Iterable[str], rows: list[Row]) -> Listing:
    return Listing(name, name, [Field(each, each, Text()) for each in columns], rows)


def _described(job: ExportContext, listing: Listing) -> Iterator[Row]:
    source = (
        "device"
        if listing.name in READINGS
        else ""
        if listing.name in job.book.forms
        else "calculated"
    )
    for column in listing.columns:
        kind = column.kind
        values = (
            listing.name,
            column.name,
            column.label,
            _TYPES[kind.sql],
            kind.unit,
            source or column.source,
            kind.describe(job.book.protocol),
            column.help,
        )
        yield dict(zip(_DICTIONARY, values, strict=True))


def _tables(job: ExportContext) -> dict[str, str]:
    forms = {form.name: form.about for form in job.book.forms_in_use()}
    return forms | {summary.name: summary.about for summary in tables.summaries_in_use(job.book)}


def _listings(job: ExportContext) -> Iterator[Listing]:
    """One at a time, since a large project's do not all fit in memory."""
    book, exported = job.book, set()
    described: list[Row] = []
    names = list(_tables(job))
    names += filter(book.store.detections.has_any, READINGS)
    names += ["daily_report"] * bool(book.records.count("daily_report", {}))
    for done, name in enumerate(names):
        job.progress(done, len(names))
        listing = any_table.filtered_listing(book, name, job.choice, job.progress)
        described += _described(job, listing)
        exported |= {row["id"] for row in listing.rows} if name in book.forms else set()
        yield listing
    # An unread cell's text, a held row and a conflict's other value live nowhere else.
    found = review.findings(book, job.choice.year, job.progress)
    problems = [review.problem_row(f) for f in found if f.is_held or f.record in exported]
    yield _of_texts("problems", review.PROBLEM_COLUMNS, problems)
    yield any_table.filtered_listing(book, "held_rows", RecordFilter())
    yield (unsettled := any_table.filtered_listing(book, "conflicts", RecordFilter()))
    job.warn(
        len(unsettled.rows), "Conflicts not yet settled, whose provisional values are exported"
    )
    yield _of_texts("data_dictionary", _DICTIONARY, described)


def csv_files(job: ExportContext) -> dict[str, bytes]:
    files = {}
    for listing in _listings(job):
        names = [column.name for column in listing.columns]
        files[f"{listing.name}.csv"] = csv_bytes(
            names, ([row.get(n) for n in names] for row in listing.rows)
        )
    return files


def workbook(job: ExportContext) -> bytes:
    book, protocol = job.book, job.book.protocol
    facts = {
        "project": protocol.name + ": all of this data is made up" * protocol.is_demo,
        "holds": job.choice.in_words(),
        "exported": f"{now():%Y-%m-%d %H:%M} by {book.who}",
        "blanks": "An empty cell is unknown, not zero.",
        "data_dictionary": "The last sheet explains every column.",
    }
    facts |= _tables(job)
    about = _of_texts(
        "documentation", ("item", "about"), [{"item": k, "about": v} for k, v in facts.items()]
    )
    sheets = ((each.name, each.columns, each.rows) for each in chain([about], _listings(job)))
    return workbook_bytes(sheets, lambda: check_cancelled(job.progress))
