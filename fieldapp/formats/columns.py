"""Cutting a grid into named columns, and telling what each of them holds."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.formats import audit_columns, headers, heading_rows, workbook_quirks
from fieldapp.formats.import_options import (
    GILBERT_RICH,
    KEEP,
    PASS_OVER,
    ImportOptions,
)
from fieldapp.formats.import_table import DITTO, Column, ImportTable, RowOrigin
from fieldapp.formats.table_files import Grid
from fieldapp.forms.form import Form
from fieldapp.forms.ids import is_record_id
from fieldapp.forms.values import pit
from fieldapp.forms.values.base import BLANK_WORDS, ParseOptions, Unreadable, normalize_name
from fieldapp.forms.values.dates import MONTHS

MAPPED = headers.NAME + 1
_SAMPLE = 500
_SMALL_NUMBER = re.compile(r"-?\d{1,2}([.,]0+)?")
# What the cells of a helper's column must look like, where its heading could mean other things.
_HELPER_CELLS = {
    headers.FW_AGE: re.compile(r"(?i)-?\d{1,3}([.,]0+)?|[xr]"),
    headers.SW_AGE: re.compile(r"(?i)-?\d{1,3}([.,]0+)?|[xr]"),
    headers.MONTH: re.compile(rf"(?i)\d\d?([.,]0+)?|({'|'.join(m[:3] for m in MONTHS)})[a-z.]*"),
    **dict.fromkeys(
        (
            headers.DAY,
            headers.DAY_OF_YEAR,
            headers.UPSTREAM,
            headers.DOWNSTREAM,
            headers.UNMEASURED,
        ),
        re.compile(r"-?[\d,. ]*\d"),
    ),
}


def _origins(grid: Grid, body: list[tuple[int, list[str]]]) -> list[RowOrigin]:
    """Their cells are part of an imported record's id, so stay as the first release read them."""
    copies, found = Counter[tuple[str, ...]](), []
    for line, row in body:
        cells = tuple(c for c in row if c and not (grid.sheet and workbook_quirks.is_unread(c)))
        found.append(RowOrigin(line, cells, copies[cells]))
        copies[cells] += 1
    return found


def split_columns(
    form: Form, grid: Grid, options: ImportOptions, reading: ParseOptions
) -> ImportTable:
    """Name the columns and match them to fields. Two may still compete for one."""
    found = heading_rows.find(form, grid, options, reading)
    heading, body = [each.name for each in found.columns], grid.rows[found.last + 1 :]
    width = max([len(heading), *(len(cells) for _, cells in body)])
    columns = [
        Column(name, [cells[index] if index < len(cells) else "" for _, cells in body])
        for index, name in enumerate(_unique_names(heading, width))
    ]
    for column in columns:
        column.plain_fields = frozenset(f.name for f in form.custom_fields if not form.has(f.name))
    table = ImportTable(grid, _origins(grid, body), columns, list(grid.notes))
    _note_headings(table, found)
    table.ids = next(
        (
            c
            for c in columns
            if c.name.lower() == "id" and any(is_record_id(x.lower()) for x in c.cells)
        ),
        None,
    )
    for column, written in zip(columns, found.columns, strict=False):
        column.other_names = written.other_names
        _match(form, table, column, written.name, reading)
    if not table.ids:
        _match_by_values(form, table, options, reading)
    _note_cells_above(form, table)
    _apply_mapping(form, table, options)
    _warn_of_split_numbers(form, table, len(heading))
    _spread_merged_cells(form, table)
    # Our CSV files start with the id, and any column of these names in them is a crew's own.
    is_our_workbook = table.ids is not None and table.ids is not columns[0]
    added = audit_columns.among(c.name for c in columns) if is_our_workbook else ()
    table.columns = [
        c
        for index, c in enumerate(columns)
        if any(c.cells) or (index < len(heading) and heading[index])
        if c.strength or c.name not in added
    ]
    return table


def _note_headings(table: ImportTable, found: heading_rows.Headings) -> None:
    """Also marks the rows that repeat them, as on each page of a long sheet."""
    rows = table.grid.rows
    written = {
        tuple(cell.casefold() for cell in cells if cell)
        for _, cells in rows[found.first : found.last + 1]
    }
    table.origins = [
        replace(origin, is_passed_over=True)
        if origin.cells and tuple(map(str.casefold, origin.cells)) in written
        else origin
        for origin in table.origins
    ]
    table.titles = [" ".join(filter(None, cells)) for _, cells in rows[: found.first] if cells]
    if table.titles or found.last > found.first:
        first, last = rows[found.first][0], rows[found.last][0]
        lines = f"line {first}" if first == last else f"lines {first} to {last}"
        above = "; ".join(map(quoted, table.titles[:5]))
        table.notes.append(
            f"The headings are on {lines}."
            + (f" The lines above them are not imported: {above}" if above else "")
        )


def _note_cells_above(form: Form, table: ImportTable) -> None:
    """Two days' sheets can have rows alike, under a date that is written once."""
    names = ("date", "species", headers.YEAR, headers.MONTH, headers.DAY)
    for column in (c for c in table.columns if c.role in names or c.target in headers.places(form)):
        above = ""
        for index, cell in enumerate(column.cells):
            if cell and cell.lower() not in DITTO:
                above = cell
            elif above and (origin := table.origins[index]).cells:
                table.origins[index] = replace(origin, under=(*origin.under, above))


def _warn_of_split_numbers(form: Form, table: ImportTable, width: int) -> None:
    """Without quotes, 1,200 is two cells, and its line is longer than the headings."""
    if table.grid.delimiter != "," or len(table.columns) <= width:
        return
    for index in (n for n, cell in enumerate(table.columns[width].cells) if cell):
        for column, after in pairwise(table.columns):
            both = f"{column.cells[index]},{after.cells[index]}"
            field = form.entered.get(column.target)
            if field and field.kind.is_number and re.fullmatch(r"-?\d{1,2},\d{3}", both):
                table.origins[index] = table.origins[index].with_remark(
                    "import_disagrees",
                    column.target,
                    f"This line has more cells than headings, so {both} may be one number that "
                    "was split at its comma. Check it against the paper.",
                )


def _spread_merged_cells(form: Form, table: ImportTable) -> None:
    """Down their rows. But a merged count or measurement is one number, not one for each row."""
    index_of = {origin.line: index for index, origin in enumerate(table.origins)}
    for top, place, bottom, _ in table.grid.merged:
        if top not in index_of or place >= len(table.columns):
            continue
        column, field = table.columns[place], form.entered.get(table.columns[place].target)
        text = column.cells[index_of[top]]
        is_one = field.kind.is_number and not field.sticky if field else _is_counted(column, text)
        for index in range(index_of[top] + 1, len(table.origins)) if text and not is_one else ():
            origin = table.origins[index]
            if origin.line > bottom:
                break
            if origin.cells and not column.cells[index]:
                column.cells[index] = text
                table.origins[index] = replace(origin, context=(*origin.context, text))


def _is_counted(column: Column, text: str) -> bool:
    is_of_date = column.role in (headers.YEAR, headers.MONTH, headers.DAY, headers.DAY_OF_YEAR)
    return not is_of_date and bool(re.fullmatch(r"-?[\d,.]+", text))


def _unique_names(heading: list[str], width: int) -> list[str]:
    names: list[str] = []
    for index in range(width):
        written = " ".join(heading[index].split()) if index < len(heading) else ""
        name = base = written or f"column {index + 1}"
        copy = 1
        while name.casefold() in map(str.casefold, names):
            copy += 1
            name = f"{base} ({copy})"
        names.append(name)
    return names


def _match(
    form: Form, table: ImportTable, column: Column, heading: str, reading: ParseOptions
) -> None:
    names = (heading, *column.other_names) if heading else ()
    match = next(filter(None, (headers.match_heading(form, name) for name in names)), None)
    # In our own export every other heading is an extra column, whatever it resembles.
    if match is None or (table.ids and match.strength != headers.NAME):
        return
    is_doubted = match.strength == headers.WEAK or _is_helper(form, match.target)
    if is_doubted and not _reads_as(form, match.target, column, reading):
        return
    column.target, column.strength = match.target, match.strength
    column.unit, column.length_type, column.year = match.unit, match.length_type, match.year


def sample_of(column: Column) -> list[str]:
    return [cell for cell in column.cells if cell.lower() not in BLANK_WORDS][:_SAMPLE]


def _mostly(column: Column, fits: Callable[[str], object]) -> bool:
    sample = sample_of(column)
    return sum(bool(fits(cell)) for cell in sample) > len(sample) / 2


def _is_helper(form: Form, target: str) -> bool:
    return target in _HELPER_CELLS and target not in form.entered


def _reads_as(form: Form, target: str, column: Column, reading: ParseOptions) -> bool:
    sample = sample_of(column)
    if _is_helper(form, target):
        return not sample or _mostly(column, _HELPER_CELLS[target].fullmatch)
    if target == "count" and form.has("length_mm") and runs_on(sample):
        return False
    return _mostly(
        column, lambda cell: not isinstance(value_of(form, target, cell, reading), Unreadable)
    )


def runs_on(cells: list[str]) -> bool:
    """Whether these are the numbers of fish, and not numbers of fish."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12]
    return sum(b - a == 1 for a, b in pairwise(numbers)) > max(len(numbers) - 1, 0) / 2


def _match_by_values(
    form: Form, table: ImportTable, options: ImportOptions, reading: ParseOptions
) -> None:
    """Some headings mean one thing to one agency, and another to the next."""
    has_month = table.column(headers.MONTH) is not None
    for column in table.columns:
        if column.role == "date" and _mostly(column, _SMALL_NUMBER.fullmatch):
            column.target = headers.DAY if has_month else KEEP
        elif column.role in ("tag_code", "tag") and _mostly(column, _is_pit):
            column.target = "pit" if form.has("pit") else KEEP
            table.notes.append(
                f"{quoted(column.name)} holds PIT codes, so it "
                + ("fills pit." if form.has("pit") else "is kept as an extra column.")
            )
        elif (
            column.role == "wheel"
            and normalize_name(column.name) == "fw"
            and table.column(headers.SW_AGE)
        ):
            column.target = headers.FW_AGE
        elif (
            column.target == KEEP
            and options.ages == GILBERT_RICH
            and headers.is_gilbert_rich_age(form, column.name)
        ):
            column.target, column.strength = "age", MAPPED - 1
            for other in (c for c in table.columns if c.role == "age" and c is not column):
                other.target = KEEP
    # A whole date needs no parts, and a day by itself is no date.
    parts = (headers.MONTH, headers.DAY)
    is_in_parts = all(map(table.column, parts))
    unused = (
        (*parts, headers.DAY_OF_YEAR)
        if table.column("date")
        else (headers.DAY_OF_YEAR,)
        if is_in_parts
        else parts
    )
    for column in (column for column in table.columns if column.role in unused):
        column.target, column.strength = KEEP, 0


def _is_pit(cell: str) -> bool:
    return bool(re.fullmatch(r"\w{3}[._]\w{10,12}|9\d{14}", cell) and pit.standard(cell))


def value_of(form: Form, target: str, cell: str, reading: ParseOptions) -> object:
    try:
        return (
            form.entered[target].kind.read(cell, reading)
            if target in form.entered
            else cell or None
        )
    except Unreadable as failure:
        return failure


def _apply_mapping(form: Form, table: ImportTable, options: ImportOptions) -> None:
    known = headers.targets(form)
    for heading, target in options.mapping.items():
        wanted = normalize_name(heading)
        named = (
            [c for c in table.columns if c.name == heading]
            or [c for c in table.columns if normalize_name(c.name) == wanted]
            or [c for c in table.columns if wanted in map(normalize_name, c.other_names)]
        )
        if not named:
            raise FieldappError(
                f"{table.grid.source} has no column {quoted(heading)} to map. "
                + suggest(heading, (column.name for column in table.columns))
            )
        if target not in (*known, KEEP, PASS_OVER, ""):
            raise FieldappError(
                f"Column {quoted(heading)} cannot go to {quoted(target)}: the {form.name} form "
                f"has no such field. {suggest(target, [*known, KEEP])}"
            )
        column = named[0]
        # A column headed "present" is the opposite of a clip, whichever of the two is named.
        if (column.target, target) != (headers.ADIPOSE_PRESENT, "adipose_clip"):
            column.target = target or KEEP
        unit = headers.split_unit(column.name)[1]
        column.unit = unit if unit in headers.accepted_units(form, column.target) else None
        column.strength = MAPPED
