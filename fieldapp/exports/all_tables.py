"""Every form and summary with its data dictionary, and those as CSV files."""

from collections.abc import Callable, Iterable, Iterator

from fieldapp.core import review
from fieldapp.core.record_filter import RecordFilter
from fieldapp.exports import any_table
from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_bytes
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.summaries.build import summaries_in_use
from fieldapp.summaries.device_tables import READINGS
from fieldapp.summaries.tables import Listing

_DICTIONARY = ("table", "column", "label", "type", "unit", "source", "values", "about")
_TYPES = {"TEXT": "text", "INTEGER": "integer", "REAL": "number"}


def _text_listing(name: str, columns: Iterable[str], rows: list[Row]) -> Listing:
    return Listing(name, name, [Field(each, each, Text()) for each in columns], rows)


def _described(context: ExportContext, listing: Listing) -> Iterator[Row]:
    source = (
        "device"
        if listing.name in READINGS
        else ""
        if listing.name in context.project.forms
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
            kind.describe(context.project.protocol),
            column.help,
        )
        yield dict(zip(_DICTIONARY, values, strict=True))


def tables_in_use(context: ExportContext) -> dict[str, str]:
    forms = {form.name: form.about for form in context.project.forms_in_use()}
    return forms | {summary.name: summary.about for summary in summaries_in_use(context.project)}


def listings(
    context: ExportContext, arrange: Callable[[Listing], Listing] = lambda listing: listing
) -> Iterator[Listing]:
    """One at a time, since a large project's do not all fit in memory."""
    project, exported = context.project, set()
    described: list[Row] = []
    names = list(tables_in_use(context))
    names += filter(project.store.detections.has_any, READINGS)
    if project.records.count("daily_report", {}):
        names.append("daily_report")
    for done, name in enumerate(names):
        context.progress(done, len(names))
        listing = any_table.filtered_listing(project, name, context.record_filter, context.progress)
        listing = arrange(listing)
        if listing.rows or not context.skip_empty:
            described += _described(context, listing)
        exported |= {row["id"] for row in listing.rows} if name in project.forms else set()
        yield listing
    # An unread cell's text, a held row and a conflict's other value live nowhere else.
    found = review.findings(project, context.record_filter.year, context.progress)
    problems = [review.problem_row(f) for f in found if f.is_held or f.record in exported]
    yield _text_listing("problems", review.PROBLEM_COLUMNS, problems)
    yield any_table.filtered_listing(project, "held_rows", RecordFilter())
    yield (unsettled := any_table.filtered_listing(project, "conflicts", RecordFilter()))
    context.warn(
        len(unsettled.rows), "Unresolved conflicts, exported with the value that is showing now"
    )
    if (doubled := any_table.filtered_listing(project, "duplicates", RecordFilter())).rows:
        yield doubled
    yield _text_listing("data_dictionary", _DICTIONARY, described)


def csv_files(context: ExportContext) -> dict[str, bytes]:
    files = {}
    for listing in listings(context):
        names = [column.name for column in listing.columns]
        files[f"{listing.name}.csv"] = csv_bytes(
            names, ([row.get(n) for n in names] for row in listing.rows)
        )
    return files
