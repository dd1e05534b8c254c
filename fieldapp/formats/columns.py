"""Finding a table's heading row, and what each of its columns holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.formats import audit_columns, headers
from fieldapp.formats.import_options import KEEP, ImportOptions, ImportQuestion
from fieldapp.formats.table_files import Grid
from fieldapp.forms.form import Form
from fieldapp.forms.ids import is_record_id
from fieldapp.forms.values.base import ParseOptions, Unreadable, normalize_name

_HEADING_SEARCH = 50
_MAPPED = headers.NAME + 1
_SAMPLE = 500


@dataclass
class Column:
    name: str  # its heading, made unique
    cells: list[str]
    target: str = KEEP
    strength: int = 0
    unit: str | None = None
    length_type: str | None = None


@dataclass
class ImportTable:
    """A grid cut into named columns."""

    grid: Grid
    lines: list[int]
    columns: list[Column]
    notes: list[str]
    ids: Column | None = None  # set when this is one of our own exports

    def column(self, target: str) -> Column | None:
        return next((column for column in self.columns if column.target == target), None)


def _heading_row(form: Form, grid: Grid, options: ImportOptions) -> tuple[int, int]:
    """The index of the row that names the most fields, and how many it names."""
    mapped = {normalize_name(heading): target for heading, target in options.mapping.items()}

    def fields_named(cells: list[str]) -> int:
        matches = (headers.match_heading(form, cell) for cell in cells if 0 < len(cell) < 80)
        named = {match.target for match in matches if match}
        return len(
            named
            | {mapped[normalize_name(cell)] for cell in cells if normalize_name(cell) in mapped}
        )

    scores = [fields_named(cells) for _, cells in grid.rows[:_HEADING_SEARCH]]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0)


def heading_cells(form: Form, grid: Grid) -> list[str]:
    return grid.rows[_heading_row(form, grid, ImportOptions())[0]][1] if grid.rows else []


def likeliest_form(forms: Sequence[Form], grids: Sequence[Grid]) -> Form:
    """The form that the headings fit best. Among equals, one that the file is named after."""

    def fit(form: Form) -> tuple[int, bool, int]:
        named = max((_heading_row(form, grid, ImportOptions())[1] for grid in grids), default=0)
        in_name = any(normalize_name(form.name) in normalize_name(grid.source) for grid in grids)
        return named + in_name, in_name, -len(form.fields)

    return max(forms, key=fit)


def likely_sheets(form: Form, grids: Sequence[Grid], options: ImportOptions) -> list[Grid]:
    filled = [grid for grid in grids if any(cells for _, cells in grid.rows)]
    scores = [_heading_row(form, grid, options)[1] for grid in filled]
    enough = min(max(scores, default=0), max(2, max(scores, default=0) / 2))
    return [grid for grid, score in zip(filled, scores, strict=True) if score >= enough]


def choose_sheet(form: Form, source: str, grids: Sequence[Grid], options: ImportOptions) -> Grid:
    names = [grid.sheet for grid in grids if grid.sheet]
    if options.sheet and names:
        for grid in grids:
            if grid.sheet.strip().casefold() == options.sheet.strip().casefold():
                return grid
        raise FieldappError(
            f"{source} has no sheet {quoted(options.sheet)}. {suggest(options.sheet, names)}"
        )
    likely = likely_sheets(form, grids, options)
    if not likely:
        raise FieldappError(f"{source} is empty. Check that it is the file you meant.")
    if len(likely) > 1:
        raise ImportQuestion(
            f"{source} has several sheets that could hold {form.title} data: "
            f"{', '.join(grid.sheet for grid in likely)}.",
            f'Choose one with --sheet "{likely[0].sheet}".',
            "Choose one under Sheet.",
        )
    return likely[0]


def split_columns(
    form: Form, grid: Grid, options: ImportOptions, reading: ParseOptions
) -> ImportTable:
    """Name the columns and match them to fields. Two may still compete for one."""
    at, _ = _heading_row(form, grid, options)
    while at < len(grid.rows) - 1 and not grid.rows[at][1]:
        at += 1
    heading = grid.rows[at][1] if grid.rows else []
    body = grid.rows[at + 1 :]
    width = max((len(cells) for _, cells in grid.rows[at:]), default=0)
    columns = [
        Column(name, [cells[index] if index < len(cells) else "" for _, cells in body])
        for index, name in enumerate(_unique_names(heading, width))
    ]
    table = ImportTable(grid, [line for line, _ in body], columns, list(grid.notes))
    if titles := [" ".join(filter(None, cells)) for _, cells in grid.rows[:at] if cells]:
        table.notes.append(
            f"The headings are on line {grid.rows[at][0]}. The lines above them are not imported: "
            + "; ".join(map(quoted, titles[:5]))
        )
    table.ids = next(
        (
            c
            for c in columns
            if c.name.lower() == "id" and any(is_record_id(x.lower()) for x in c.cells)
        ),
        None,
    )
    for column, written in zip(columns, heading, strict=False):
        _match(form, table, column, written, reading)
    _apply_mapping(form, table, options)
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
    match = headers.match_heading(form, heading) if heading else None
    # In our own export every other heading is an extra column, whatever it resembles.
    if match is None or (table.ids and match.strength != headers.NAME):
        return
    if match.strength == headers.WEAK and not _reads_as(form, match.target, column, reading):
        return
    column.target, column.strength = match.target, match.strength
    column.unit, column.length_type = match.unit, match.length_type


def _reads_as(form: Form, target: str, column: Column, reading: ParseOptions) -> bool:
    sample = [cell for cell in column.cells if cell][:_SAMPLE]
    read = [_value(form, target, cell, reading) for cell in sample]
    return sum(isinstance(value, Unreadable) for value in read) < len(read) / 2


def _value(form: Form, target: str, cell: str, reading: ParseOptions) -> object:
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
        named = [c for c in table.columns if c.name == heading] or [
            c for c in table.columns if normalize_name(c.name) == normalize_name(heading)
        ]
        if not named:
            raise FieldappError(
                f"{table.grid.source} has no column {quoted(heading)} to map. "
                + suggest(heading, (column.name for column in table.columns))
            )
        if target not in (*known, KEEP, ""):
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
        column.strength = _MAPPED


def resolve_competing_columns(form: Form, table: ImportTable, reading: ParseOptions) -> None:
    """Leave one column for each field. The others are kept as extra columns, with a note."""
    for target in dict.fromkeys(column.target for column in table.columns):
        rivals = [column for column in table.columns if column.target == target]
        if target == KEEP or len(rivals) == 1:
            continue
        rivals.sort(key=lambda c: (c.strength == _MAPPED, any(c.cells), c.strength), reverse=True)
        if all(c.length_type and c.strength != _MAPPED for c in rivals):
            rivals.sort(key=_filled, reverse=True)
        winner = rivals[0]
        for loser in rivals[1:]:
            outranked = winner.strength > loser.strength and (
                winner.strength >= headers.NAME or loser.strength == headers.WEAK
            )
            outranked |= target == "comments" or _is_side_length(winner, loser)
            if not outranked and not _is_redundant(form, target, winner, loser, reading):
                raise ImportQuestion(
                    f"{table.grid.source}: columns {quoted(winner.name)} and {quoted(loser.name)} "
                    f"could both be {target}, and they differ.",
                    f'Choose with --map "{winner.name}={target}" or --map "{loser.name}={target}".',
                    "Set one of them to “(keep as extra)”.",
                )
            loser.target = KEEP
            table.notes.append(
                f"{quoted(winner.name)} is used for {target}. {quoted(loser.name)} also matches, "
                "and is kept as an extra column."
            )
    for column in table.columns:
        if column.target == headers.ADIPOSE_PRESENT:
            table.notes.append(
                f"{quoted(column.name)} is the opposite of adipose_clip, so N in that column "
                "means clipped."
            )
        elif column.target == KEEP and (warning := headers.ambiguity_of(form, column.name)):
            table.notes.append(f"{quoted(column.name)} is kept as an extra column: {warning}.")


def _filled(column: Column) -> int:
    return sum(map(bool, column.cells))


def _is_side_length(main: Column, other: Column) -> bool:
    """A second kind of length, taken from a few fish so as to convert between the two."""
    kinds = {main.length_type, other.length_type}
    return len(kinds - {None}) == 2 and _filled(other) * 2 < _filled(main)


def _is_redundant(
    form: Form, target: str, winner: Column, loser: Column, reading: ParseOptions
) -> bool:
    for ours, theirs in set(zip(winner.cells, loser.cells, strict=True)):
        other = _value(form, target, theirs, reading)
        if ours != theirs and other is not None and other != _value(form, target, ours, reading):
            return False
    return True
