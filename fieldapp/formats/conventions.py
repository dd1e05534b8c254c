"""How each column writes its values: date order, decimal mark, unit, ages and species codes."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from statistics import median

from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.formats import headers
from fieldapp.formats.import_options import GILBERT_RICH, ImportOptions, ImportQuestion
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_layout import is_blank
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import ParseOptions, Unreadable
from fieldapp.forms.values.codes import Species
from fieldapp.forms.values.dates import Date, Time, lacks_year, order_shown
from fieldapp.forms.values.numbers import unit_named
from fieldapp.forms.values.salmon import Age, gilbert_rich_parts


def column_parse_options(
    form: Form, table: ImportTable, options: ImportOptions, basis: ParseOptions
) -> dict[str, ParseOptions]:
    """How to read each field's column."""
    units = chosen_units(form, options)
    basis = replace(basis, decimal_comma=_decimal_comma(form, table))
    found = {}
    for column in table.columns:
        if column.target not in form.entered:
            continue
        kind = form.entered[column.target].kind
        reading = replace(basis, unit=units.get(column.target, column.unit))
        if isinstance(kind, Date):
            reading = replace(reading, day_first=_is_day_first(table, column, options))
            if any(map(lacks_year, set(column.cells))):
                note_assumed_year(table, column, options, basis.year)
                _warn_of_new_year(table, column, reading)
            _warn_of_swapped_cells(table, column)
            _warn_of_utc(table, column)
        elif isinstance(kind, Time):
            _warn_of_utc(table, column)
        elif isinstance(kind, Age):
            reading = replace(reading, is_gilbert_rich=_is_gilbert_rich(table, column, options))
        elif isinstance(kind, Species) and any(re.fullmatch("[1-9]", c) for c in column.cells):
            listed = enumerate(Species.ONE_DIGIT[reading.species_codes], 1)
            table.notes.append(
                f"One-digit species codes are read as {', '.join(f'{n} {s}' for n, s in listed)}."
            )
        elif (column.target not in units or column.target in options.doubted) and not table.ids:
            _require_likely_unit(form, table, column, reading)
        if reading.unit and kind.unit and reading.unit != kind.unit:
            table.notes.append(
                f"{quoted(column.name)} is converted from {reading.unit} to {kind.unit}."
            )
        found[column.target] = reading
    return found


def note_assumed_year(
    table: ImportTable, column: Column, options: ImportOptions, year: int
) -> None:
    if years := table.column(headers.YEAR):
        pairs = zip(column.cells, years.cells, strict=True)
        if not any(day and is_blank(year) for day, year in pairs):
            return
    if column.year and not options.year:
        table.notes.append(f"Dates are in {column.year}, as the heading says.")
        return
    words = f"Dates with no year are {'' if options.year else 'assumed to be '}in {year}."
    named = set(
        re.findall(r"(?<!\d)(?:19[5-9]|20\d)\d(?!\d)", " ".join((table.grid.source, *table.titles)))
    )
    if len(named) == 1 and not options.year and (other := named.pop()) != str(year):
        words += (
            f" The file's name or title says {other}: "
            f"if that is right, give that year (--year {other})."
        )
    table.notes.append(words)


def _warn_of_new_year(table: ImportTable, column: Column, reading: ParseOptions) -> None:
    months = {}
    for cell in filter(lacks_year, set(column.cells)) if not table.column(headers.YEAR) else ():
        with suppress(Unreadable):
            months[cell] = str(Date().read(cell, reading))[5:7]
    dated = [index for index, cell in enumerate(column.cells) if cell in months]
    for above, index in pairwise(dated):
        if months[column.cells[above]] >= "11" and months[column.cells[index]] <= "02":
            words = (
                f"The dates pass New Year on line {table.origins[index].line}, but all were put in "
                "one year. Add a Year column to the file, and import it again."
            )
            table.origins[index] = table.origins[index].with_remark(
                "year_disagrees", column.target, words
            )
            table.notes.append(words)
            return


def _warn_of_swapped_cells(table: ImportTable, column: Column) -> None:
    """A spreadsheet set to the other date order swaps what it can, and leaves the rest as text."""
    orders = {order_shown(cell) for cell in set(column.cells)} - {None}
    made = {c: m for c in set(column.cells) if (m := re.match(r"\d{4}-(\d\d)-(\d\d)", c))}
    if (
        not table.grid.sheet
        or orders not in ({"dmy"}, {"mdy"})
        or any(m[2] > "12" for m in made.values())
    ):
        return
    for index, cell in enumerate(column.cells):
        if cell in made and made[cell][1] != made[cell][2]:
            table.origins[index] = table.origins[index].with_remark(
                "import_disagrees",
                column.target,
                "The spreadsheet may have swapped this date's day and month, since it left the "
                "dates after the 12th as text. Check it against the paper.",
            )


def _warn_of_utc(table: ImportTable, column: Column) -> None:
    """On its first row only, since one decision covers them all. R writes dates as midnight UTC."""
    is_all = re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z])", column.name)
    for index, cell in enumerate(column.cells):
        time = re.search(r"(?i)(\d:\d\d[\d:.,]*)\s*(z|utc|gmt|[+-]00:?00)?$", cell)
        if (
            time
            and (time[2] or is_all)
            and re.search("[1-9]", cell[max(time.start() - 1, 0) : time.end(1)])
        ):
            words = (
                f"The times in {quoted(column.name)} are UTC, and were imported as written. Camp "
                "time is some hours earlier, so an evening's records are dated a day late. If that "
                "matters, convert them and import again."
            )
            table.origins[index] = table.origins[index].with_remark(
                "utc_times", column.target, words
            )
            table.notes.append(words)
            return


def _is_gilbert_rich(table: ImportTable, column: Column, options: ImportOptions) -> bool:
    """52 is 1.3 in Gilbert-Rich. As a European age it would be five years in fresh water."""
    if options.ages == GILBERT_RICH:
        table.notes.append(f"{quoted(column.name)} is converted from Gilbert-Rich, so 52 is 1.3.")
    if options.ages or table.ids or re.search(r"(?i)\beu(ro|\b)", column.name.replace("_", " ")):
        return options.ages == GILBERT_RICH
    cells = [
        cell
        for cell in column.cells
        if re.fullmatch(r"\d\D{0,5}\d\)?", cell) or gilbert_rich_parts(cell)
    ]
    both = [cell for cell in cells if gilbert_rich_parts(cell)]
    is_all_undotted = len(both) == len(cells) and not any(c[1] in ".," for c in both)
    is_unlikely = sum(cell[0] > "3" for cell in both) > len(cells) / 4
    if both and (is_all_undotted or is_unlikely):
        total, left = gilbert_rich_parts(example := max(both, key=both[:50].count)) or (0, 0)
        raise ImportQuestion(
            f"{table.grid.source}: the ages in {quoted(column.name)} can be read two ways. "
            f"{quoted(example)} is {left - 1}.{total - left} if they are Gilbert-Rich, and "
            f"{total}.{left} if European.",
            "Choose with --ages gilbert-rich or --ages european.",
            "Choose which under Ages.",
            "ages",
        )
    return False


def chosen_units(form: Form, options: ImportOptions) -> dict[str, str]:
    units = {}
    for name, written in options.units.items():
        accepted = headers.accepted_units(form, form.field(name).name)
        unit = unit_named(written)
        if unit is None or unit not in accepted:
            raise FieldappError(
                f"{quoted(written)} is not a unit for {name}. {suggest(written, accepted)}"
            )
        units[name] = unit
    return units


def _decimal_comma(form: Form, table: ImportTable) -> bool | None:
    cells = {
        cell
        for column in table.columns
        if column.target in form.entered and form.entered[column.target].kind.is_number
        for cell in column.cells
    }
    return decimal_comma_among(cells, table.grid.delimiter)


def decimal_comma_among(cells: set[str], delimiter: str | None) -> bool | None:
    """Whether a comma is the decimal mark, by any number that proves it, or else the delimiter."""
    proof = r"-?(\d*{0}(\d{{1,2}}|\d{{4,}})|(0|\d{{4,}}){0}\d+)(\s*[^\d.,].*)?"
    comma, point = (
        any(re.fullmatch(proof.format(mark), cell) for cell in cells) for mark in (",", r"\.")
    )
    if comma != point:
        return comma
    return True if delimiter == ";" and not point else None


def _is_day_first(table: ImportTable, column: Column, options: ImportOptions) -> bool:
    if options.dates:
        return options.dates == "dmy"
    first: dict[str | None, str] = {}
    orders = {cell: order_shown(cell) for cell in set(column.cells)}
    for line, cell in zip(table.lines, column.cells, strict=True):
        if orders[cell] not in first:
            first[orders[cell]] = f"{quoted(cell)} on line {line}"
    if "dmy" in first and "mdy" in first:
        raise ImportQuestion(
            f"{table.grid.source}: column {quoted(column.name)} mixes day-first dates "
            f"({first['dmy']}) with month-first ones ({first['mdy']}).",
            "Choose with --dates mdy or --dates dmy; rows that do not fit will be held.",
            "Choose the order under Dates; rows that do not fit will be held.",
        )
    if "dmy" in first:
        table.notes.append(f"Dates are read day first, because of {first['dmy']}.")
    elif "either" in first and "mdy" not in first:
        day_first = re.search(r"(?i)dd\W?mm", column.name) is not None
        table.notes.append(
            f"The dates could be month first or day first, so {first['either']} is read "
            + (
                "day first, as the heading says."
                if day_first
                else "month first. If that is wrong, choose day first (--dates dmy)."
            )
        )
        return day_first
    return "dmy" in first


def _require_likely_unit(
    form: Form, table: ImportTable, column: Column, reading: ParseOptions
) -> None:
    field = form.entered[column.target]
    if field.usual is None:
        return
    values = []
    for cell in [cell for cell in column.cells if cell][:2000]:
        try:
            values.append(field.kind.read(cell, reading))
        except Unreadable:
            # Decimals in a column of whole millimeters are themselves a sign of another unit.
            if re.fullmatch(r"\d+[.,]\d+", cell):
                values.append(float(cell.replace(",", ".")))
    values = [value for value in values if value is not None]
    if values and not field.usual[0] <= median(values) <= field.usual[1]:
        unit = reading.unit or field.kind.unit
        likeliest, *rest = [
            u for u in headers.accepted_units(form, field.name) if u not in (unit, "m", "ft", "oz")
        ]
        raise ImportQuestion(
            f"{table.grid.source}: column {quoted(column.name)} has {field.label.lower()}s of "
            f"about {median(values):g} {field.kind.unit}, which looks like a different unit.",
            f"Set the unit with --unit {field.name}={likeliest} (or {', '.join([*rest, unit])}).",
            "Choose its unit beside the column.",
            field.name,
        )
