"""From a table as a crew laid it out to one with a record on each row, in our own codes."""

from dataclasses import replace

from fieldapp.formats import (
    cell_codes,
    conventions,
    counts_across,
    headers,
    missing_values,
    table_layout,
)
from fieldapp.formats.columns import resolve_competing_columns
from fieldapp.formats.import_options import PASS_OVER, ImportOptions
from fieldapp.formats.import_table import ImportTable
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import ParseOptions

_COUNTS = (headers.UPSTREAM, headers.DOWNSTREAM, headers.UNMEASURED, "count")


def as_records(
    form: Form, table: ImportTable, options: ImportOptions, basis: ParseOptions
) -> ImportTable:
    """`table` keeps its cells, and shows where each of its columns went."""
    cell_codes.require_valid(form, options, basis)
    across = (
        counts_across.columns_across(form, table, options, basis)
        if options.across
        else counts_across.chosen_counts(form, table)
    )
    others = [c for c in table.columns if not any(c is each.column for each in across)]
    if not across and not set(options.values) & {"count", *form.counts}:
        counts_across.require_a_count(form, table, basis)
    resolve_competing_columns(form, replace(table, columns=others), basis)
    counts_across.choose_count_of_directions(table)
    own = table.rows_at(range(len(table.origins)))
    copies = {column.name: column for column in own.columns}
    across = [replace(each, column=copies[each.column.name]) for each in across]
    table_layout.tidy(
        form, own, options, [c for c in own.columns if c.target in (*_COUNTS, *form.counts)]
    )
    if across:
        own = counts_across.one_count_a_row(form, own, across, options.across or "")
    own.columns = [column for column in own.columns if column.target != PASS_OVER]
    own = counts_across.with_unmeasured_rows(form, own)
    for index in (index for index, origin in enumerate(own.origins) if origin.is_passed_over):
        for column in own.columns:
            column.cells[index] = ""
    explained = cell_codes.apply(form, own, options, basis)
    if not own.ids:
        units = conventions.chosen_units(form, options)
        readings = {c.target: replace(basis, unit=units.get(c.target, c.unit)) for c in own.columns}
        missing_values.blank_them(
            form, own, explained, options.values.get("species", ""), readings, basis
        )
    return own
