"""The master workbook: a sheet for each table, arranged for people to read."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from fieldapp.clock import now
from fieldapp.daily import verification
from fieldapp.exports import all_tables
from fieldapp.exports.context import ExportContext
from fieldapp.formats import audit_columns
from fieldapp.formats.workbook import Worksheet, in_sheet_order, workbook_bytes
from fieldapp.forms.form import text_columns
from fieldapp.forms.values.dates import season_of
from fieldapp.progress import check_cancelled
from fieldapp.summaries.tables import Listing

_DOCUMENTATION, _SLICE = "documentation", 2000


def _with_audit(context: ExportContext, listing: Listing) -> Listing:
    project = context.project
    if listing.name not in (*project.forms, "fish"):
        return listing
    added = audit_columns.beside(column.name for column in listing.columns)
    who, is_verified, times = (column.name for column in added)
    required = cache(lambda year: max(1, verification.checks_required(project.in_season(year))))
    for start in range(0, len(listing.rows), _SLICE):
        check_cancelled(context.progress)
        rows = listing.rows[start : start + _SLICE]
        checks = project.store.verified.times([row["id"] for row in rows])
        for row in rows:
            year = season_of(row["date"]) if row.get("date") else None
            row[who] = verification.entered_by(project, row["id"]) or None
            row[times] = checks.get(row["id"], 0)
            row[is_verified] = "Y" if row[times] >= required(year) else "N"
    return replace(listing, columns=[*listing.columns, *added])


def _documentation(context: ExportContext, left_out: list[str]) -> Worksheet:
    project, protocol = context.project, context.project.protocol
    facts = {
        "project": protocol.name + (": all of this data is made up" if protocol.is_demo else ""),
        "holds": context.record_filter.describe(),
        "exported": f"{now():%Y-%m-%d %H:%M} by {project.who}",
        "blanks": "An empty cell is unknown, not zero.",
        "rounding": "Calculated figures are shown rounded. Each cell holds the full value.",
        "data_dictionary": "The last sheet explains every column.",
    }
    if left_out:
        facts["left_out"] = f"These tables have no rows, and so no sheet: {', '.join(left_out)}."
    facts |= {k: v for k, v in all_tables.tables_in_use(context).items() if k not in left_out}
    rows = [{"item": item, "about": about} for item, about in facts.items()]
    return _DOCUMENTATION, text_columns(item="Item", about="About"), rows


def _sheets(context: ExportContext) -> Iterator[Worksheet]:
    def arranged(listing: Listing) -> Listing:
        listing = _with_audit(context, listing)
        return replace(listing, columns=in_sheet_order(listing.columns))

    left_out = []
    for listing in all_tables.listings(context, arranged):
        if listing.rows or not context.skip_empty:
            yield listing.name, in_sheet_order(listing.columns), listing.rows
        else:
            left_out.append(listing.name)
    yield _documentation(context, left_out)


def master_workbook(context: ExportContext) -> bytes:
    title = context.project.protocol.name
    return workbook_bytes(
        _sheets(context), title, lambda: check_cancelled(context.progress), _DOCUMENTATION
    )
