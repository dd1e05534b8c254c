"""From a table as a crew laid it out to one with a record on each row, in our own codes."""

from dataclasses import replace

from fieldapp.errors import FieldappError, quoted
from fieldapp.formats import (
    cell_codes,
    conventions,
    count_headings,
    count_rows,
    counts_across,
    fill_down,
    headers,
    missing_values,
    table_layout,
    total_rows,
)
from fieldapp.formats.columns import MAPPED
from fieldapp.formats.competing_columns import resolve_competing_columns
from fieldapp.formats.import_options import KEEP, PASS_OVER, ImportOptions, ImportQuestion
from fieldapp.formats.import_table import ImportTable
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import ParseOptions, normalize_name

_COUNTS = (headers.UPSTREAM, headers.DOWNSTREAM, headers.UNMEASURED, "count")


def _require_one_table(form: Form, table: ImportTable) -> None:
    """A second table under the first would be read by the first one's headings."""
    if (day := table.column("date")) is None or table.ids:
        return
    for index, cell in enumerate(day.cells):
        if cell.casefold() != day.name.casefold() or table.origins[index].is_passed_over:
            continue
        for column in (c for c in table.columns if c.target != KEEP and c.cells[index]):
            own = column.cells[index]
            match = headers.match_heading(form, own)
            is_same = match and match.target == column.target != headers.count_field(form)
            if not is_same and normalize_name(own) not in normalize_name(column.name):
                raise FieldappError(
                    f"{table.grid.source}, line {table.origins[index].line} starts another table, "
                    f"with {quoted(own)} under {quoted(column.name)}. Put each table on a sheet "
                    "of its own."
                )


def _ask_about_directions(form: Form, table: ImportTable) -> None:
    """Under an unknown heading, "downstream" may be a direction or a place."""
    if (
        headers.DIRECTION not in headers.targets(form).keys() - form.entered.keys()
        or table.ids
        or table.column(headers.DIRECTION)
    ):
        return
    for column in (c for c in table.columns if c.target == KEEP and c.strength != MAPPED):
        words = {cell.lower() for cell in column.cells if not table_layout.is_blank(cell)}
        if words & count_headings.DOWN and words <= count_headings.UP | count_headings.DOWN:
            raise ImportQuestion(
                f"{table.grid.source}: {quoted(column.name)} may say which fish went downstream.",
                f'If so, use --map "{column.name}=direction". '
                f'If not, use --map "{column.name}=extra".',
                "If so, send it to Direction. If not, choose “(keep as extra)” for it again.",
            )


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
    _require_one_table(form, table)
    _ask_about_directions(form, table)
    own = table.rows_at(range(len(table.origins)))
    copies = {column.name: column for column in own.columns}
    across = [replace(each, column=copies[each.column.name]) for each in across]
    counts = [c for c in own.columns if c.role in (*_COUNTS, *form.counts)]
    if not own.ids:
        fill_down.follow_dittos(own)
        total_rows.pass_over_totals(form, own, counts)
    table_layout.pass_over_filler(own, counts)
    if not own.ids:
        fill_down.fill(form, own, options)
    if across:
        own = count_rows.one_count_a_row(form, own, across, options.across or "")
    own.columns = [column for column in own.columns if column.target != PASS_OVER]
    own = count_rows.with_unmeasured_rows(form, own)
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
