"""Finding a table's headings, which may take several rows, and the sheet that holds the table."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.formats import count_headings, headers
from fieldapp.formats.import_options import AXES, ImportOptions, ImportQuestion
from fieldapp.formats.table_files import Grid
from fieldapp.formats.workbook import tab_name
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import BLANK_WORDS, ParseOptions, Unreadable, normalize_name
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import unit_named

_SEARCHED, _MOST_ROWS, _SAMPLE = 50, 4, 30
_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_HINT = re.compile(
    r"(?i)[(\[].*[)\]]|(mm|dd|yy(yy)?|hh)([-/:.]?(mm+|dd|yy(yy)?|ss))+|[ymf]/[nmf](/.)?"
)


@dataclass(frozen=True)
class Heading:
    name: str
    other_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Headings:
    first: int  # indexes of the grid's rows
    last: int
    columns: list[Heading]


def _fields_named(form: Form, cells: Sequence[str], options: ImportOptions) -> set[str]:
    mapped = {normalize_name(heading): target for heading, target in options.mapping.items()}
    matches = (headers.match_heading(form, cell) for cell in cells if 0 < len(cell) < 80)
    named = {match.target for match in matches if match}
    return named | {mapped[normalize_name(c)] for c in cells if normalize_name(c) in mapped}


def _best_row(
    form: Form, grid: Grid, options: ImportOptions, reading: ParseOptions | None = None
) -> tuple[int, int]:
    """The index of the row that names the most fields, and how many it names."""

    def score(cells: list[str]) -> int:
        named = len(_fields_named(form, cells, options))
        is_across = (
            named
            and reading
            and headers.count_field(form)
            and count_headings.axis_of(cells, reading)
        )
        return named + bool(is_across)

    scores = [score(cells) for _, cells in grid.rows[:_SEARCHED]]
    return (scores.index(max(scores)), max(scores)) if scores else (0, 0)


def heading_cells(form: Form, grid: Grid) -> list[str]:
    return grid.rows[_best_row(form, grid, ImportOptions())[0]][1] if grid.rows else []


def likeliest_forms(
    forms: Sequence[Form], grids: Sequence[Grid], reading: ParseOptions
) -> list[Form]:
    """Those that the headings and the file's name fit best."""

    def fit(form: Form) -> tuple[int, bool]:
        scores = (_best_row(form, grid, ImportOptions(), reading)[1] for grid in grids)
        in_name = any(normalize_name(form.name) in normalize_name(grid.source) for grid in grids)
        return max(scores, default=0) + in_name, in_name

    fits = [fit(form) for form in forms]
    best = [form for form, own in zip(forms, fits, strict=True) if own == max(fits)]

    def suits_fish(form: Form) -> bool:
        named = (_fields_named(form, heading_cells(form, g), ImportOptions()) for g in grids)
        return form.has("age") and any("length_mm" in each for each in named)

    # A list of measured fish is likelier a sample than tag recoveries, whose form is simpler.
    return sorted(best, key=lambda form: (not suits_fish(form), len(form.fields)))


def likely_sheets(form: Form, grids: Sequence[Grid], options: ImportOptions) -> list[Grid]:
    filled = [grid for grid in grids if any(cells for _, cells in grid.rows)]
    scores = [_best_row(form, grid, options)[1] for grid in filled]
    # As in our own workbook.
    if own := [g for g in filled if g.sheet == tab_name(form.name) and "id" in g.rows[0][1]]:
        return own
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


class _Finder:
    def __init__(
        self, form: Form, grid: Grid, options: ImportOptions, reading: ParseOptions
    ) -> None:
        self._form, self._grid, self._options, self._reading = form, grid, options, reading

    def _row(self, index: int) -> list[str]:
        """With the text of a merged cell in each of its columns."""
        line, cells = self._grid.rows[index]
        row = list(cells)
        for top, first, _, last in self._grid.merged:
            if top == line and first < len(cells) and last - first < 100:
                row += [""] * (last + 1 - len(row))
                row[first : last + 1] = [cells[first]] * (last + 1 - first)
        return row

    def _named(self, names: Sequence[str]) -> int:
        return len(_fields_named(self._form, names, self._options))

    def _counts_by(self, text: str) -> bool:
        return bool(headers.count_field(self._form)) and any(
            count_headings.read(text, axis, self._reading) for axis in AXES
        )

    def _is_hint(self, upper: str, lower: str) -> bool:
        match = headers.match_heading(self._form, upper) if upper else None
        units = headers.accepted_units(self._form, match.target) if match else ()
        return bool(_HINT.fullmatch(lower)) or unit_named(lower) in units

    def _joined(self, upper: list[str], lower: list[Heading]) -> list[Heading]:
        """A heading over a group of columns is often written over the first of them only."""
        times, found, group = Counter(each.name for each in lower), [], ""
        for above, below in zip_longest(upper, lower):
            name, others = (below.name, below.other_names) if below else ("", ())
            group = above or (group if name else "")
            both = f"{group} {name}".strip()
            is_known = self._named([name]) or self._counts_by(name)
            if not name or not group:
                found.append(Heading(name or above or "", others))
            elif above and self._is_hint(above, name):
                found.append(Heading(both, (above,)))
            elif (
                self._named([both])
                or self._counts_by(both)
                or times[name] > 1
                or (above and not is_known)
            ):
                found.append(Heading(both, (name, *others)))
            else:
                found.append(Heading(name, (both, *others)))
        return found

    def _gains(self, joined: list[Heading], alone: list[Heading]) -> bool:
        def named(headings: list[Heading]) -> int:
            return self._named(
                [name for each in headings for name in (each.name, *each.other_names)]
            )

        return named(joined) > named(alone)

    def _is_value(self, heading: str, cell: str) -> bool:
        match = headers.match_heading(self._form, heading) if heading else None
        field = self._form.entered.get(match.target) if match else None
        kind = field.kind if field else None
        try:
            if isinstance(kind, Code) and not kind.is_open:
                return kind.read(cell, self._reading) is not None
            return bool(re.search(r"\d[-/ ]|[-/ ]\d", cell)) and bool(
                Date().read(cell, self._reading)
            )
        except Unreadable:
            return False

    def _continues(self, index: int, block: list[Heading], joined: list[Heading]) -> bool:
        """Whether this row is more headings, and not the first row of values."""
        cells = {
            n: c for n, c in enumerate(self._grid.rows[index][1]) if c.lower() not in BLANK_WORDS
        }
        above = {n: block[n].name if n < len(block) else "" for n in cells}
        if not cells or any(self._is_value(above[n], cell) for n, cell in cells.items()):
            return False
        if any(_NUMBER.fullmatch(cell) for cell in cells.values()):
            labels = [cell for cell in cells.values() if not count_headings.is_total(cell)]
            is_open = sum(bool(name) for name in set(above.values())) <= 2 < len(labels)
            return (
                is_open
                and all(map(self._counts_by, labels))
                and bool(count_headings.axis_of(labels, self._reading))
            )
        below = [row for _, row in self._grid.rows[index + 1 : index + _SAMPLE]]

        def is_over_numbers(column: int) -> bool:
            filled = [row[column] for row in below if column < len(row) and row[column]]
            return sum(bool(_NUMBER.fullmatch(cell)) for cell in filled) > len(filled) / 2

        return (
            self._gains(joined, block)
            or all(self._is_hint(above[n], cell) for n, cell in cells.items())
            or sum(map(is_over_numbers, cells)) >= 2
        )

    def _leads(self, index: int, block: list[Heading], joined: list[Heading]) -> bool:
        """Whether this row is the top of the headings, and not a title."""
        cells = [cell for cell in self._grid.rows[index][1] if cell]
        names = [each.name for each in block if each.name]
        if not cells or any(c.endswith(":") or self._is_value("", c) for c in cells):
            return False
        if len(cells) == 1:
            # By itself it is a title, unless it stands over some of the columns only.
            return not self._grid.rows[index][1][0] and self._gains(joined, block)
        groups = bool(headers.count_field(self._form)) and count_headings.axis_of(
            cells, self._reading
        )
        return self._gains(joined, block) or len(set(names)) < len(names) - 1 or bool(groups)

    def find(self) -> Headings:
        rows = self._grid.rows
        first = _best_row(self._form, self._grid, self._options, self._reading)[0]
        while first < len(rows) - 1 and not rows[first][1]:
            first += 1
        last, parts = first, [self._row(first) if rows else []]
        block = self._block([rows[first][1]] if rows else [[]])
        while last + 2 < len(rows) and len(parts) < _MOST_ROWS:
            longer = [*parts, rows[last + 1][1]]
            if not self._continues(last + 1, block, self._block(longer)):
                break
            last, parts, block = last + 1, longer, self._block(longer)
        while first > 0 and len(parts) < _MOST_ROWS:
            longer = [self._row(first - 1), *parts]
            if not self._leads(first - 1, block, self._block(longer)):
                break
            first, parts, block = first - 1, longer, self._block(longer)
        return Headings(first, last, block)

    def _block(self, parts: list[list[str]]) -> list[Heading]:
        block = [Heading(" ".join(cell.split())) for cell in parts[-1]]
        for upper in reversed(parts[:-1]):
            block = self._joined([" ".join(cell.split()) for cell in upper], block)
        return block


def find(form: Form, grid: Grid, options: ImportOptions, reading: ParseOptions) -> Headings:
    return _Finder(form, grid, options, reading).find()
