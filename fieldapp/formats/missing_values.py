"""Numbers such as 99, 999 and −99, which stand for a value that was not taken."""

from collections import Counter
from collections.abc import Container, Mapping

from fieldapp.errors import counted, quoted
from fieldapp.formats import headers
from fieldapp.formats.cell_codes import key_of, kind_of
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_layout import number_in
from fieldapp.forms.form import Form
from fieldapp.forms.values.base import Identifier, ParseOptions
from fieldapp.forms.values.codes import Code
from fieldapp.forms.values.dates import Time
from fieldapp.forms.values.numbers import Number
from fieldapp.forms.values.salmon import Age

_POSITIVE = ("99", "999", "9999", "99999", "99.9", "999.9", "99.99", "999.99")
_NEGATIVE = ("-9", *(f"-{code}" for code in _POSITIVE))
LIKELIEST = frozenset((*_POSITIVE, *_NEGATIVE))
_CODES = LIKELIEST | {"0", "9", "9.9"}
_FAR, _OFTEN = 3, 3


def _is_too_common(code: float, numbers: Counter[float]) -> bool:
    near = (n for value, n in numbers.items() if value != code and abs(value - code) < code / 10)
    return numbers[code] >= _OFTEN * max(near, default=1)


def _is_missing_number(
    form: Form, column: Column, kind: Number, code: float, numbers: Counter[float]
) -> bool:
    others = [number for number in numbers if f"{number:g}" not in _CODES or number in (0, 9, 9.9)]
    is_measured = bool(kind.unit) or kind.sql == "REAL"
    if code == 0:
        return kind.positive and is_measured
    if code < 0:
        if kind.minimum is not None and code < kind.minimum:
            return True
        return code <= -99 and min(others, default=0) > code / _FAR
    if code < 99 or not is_measured:
        return False
    usual = form.entered[column.target].usual
    if not any(others):
        return usual is not None and not usual[0] <= code <= usual[1]
    is_unusual = usual is not None and not usual[0] <= code <= usual[1]
    is_far = code > _FAR * max(others) or (is_unusual and code < min(filter(None, others)) / _FAR)
    return is_far or (
        code > 99.99 and not min(others) < code < max(others) and _is_too_common(code, numbers)
    )


def _is_missing(
    form: Form, column: Column, code: str, numbers: Counter[float], reading: ParseOptions
) -> bool:
    kind = kind_of(form, column.target)
    if column.role in (headers.FW_AGE, headers.SW_AGE):
        return code != "0"
    if isinstance(kind, Age):
        return code != "9"
    if isinstance(kind, Code | Time):
        is_closed = not (isinstance(kind, Code) and kind.is_open)
        return code != "0" and (
            kind.read_or_none(code, reading) is None if is_closed else code in _NEGATIVE
        )
    if isinstance(kind, Identifier):
        return code in _NEGATIVE
    return isinstance(kind, Number) and _is_missing_number(form, column, kind, float(code), numbers)


def _likely_lengths(
    form: Form, table: ImportTable, index: int, species: str, reading: ParseOptions
) -> tuple[float, float] | None:
    if not form.is_adult:
        return form.entered["length_mm"].usual
    named = table.column("species")
    name = form.entered["species"].kind.read_or_none(
        (named and named.cells[index]) or species, reading
    )
    lengths = reading.protocol.lengths.get(str(name or reading.protocol.only_species))
    return lengths.likely if lengths else None


def _doubt(table: ImportTable, column: Column, index: int) -> None:
    cell = column.cells[index]
    table.origins[index] = table.origins[index].with_remark(
        "missing_code",
        column.target,
        f"{quoted(cell)} in {quoted(column.name)} was imported as it stands, but some crews write "
        "that for no value. If it is one, clear it.",
    )


def blank_them(
    form: Form,
    table: ImportTable,
    explained: Mapping[str, Container[str]],
    species: str,
    readings: Mapping[str, ParseOptions],
    basis: ParseOptions,
) -> None:
    """One that could be real, as a 999 mm Chinook is, stays, perhaps with a warning."""
    for column in (c for c in table.columns if c.role not in ("date", headers.YEAR)):
        cells = Counter(column.cells)
        codes = {
            c: key_of(c)
            for c in cells
            if key_of(c) in _CODES and c not in explained.get(column.target, ())
        }
        if not codes:
            continue
        numbers, reading = Counter[float](), readings.get(column.target, basis)
        for cell, times in cells.items():
            if (number := number_in(cell)) is not None:
                numbers[number] += times
        missing = {
            c for c, code in codes.items() if _is_missing(form, column, code, numbers, reading)
        }
        others = [number for number in numbers if f"{number:g}" not in _POSITIVE]
        blanked = Counter[str]()
        for index, cell in enumerate(column.cells):
            if cell not in codes or table.origins[index].is_passed_over:
                continue
            is_missing = cell in missing
            if not is_missing and codes[cell] in _POSITIVE:
                code = float(codes[cell])
                if column.role == "length_mm":
                    length = form.entered["length_mm"].kind.read_or_none(cell, reading)
                    likely = _likely_lengths(form, table, index, species, reading)
                    is_missing = bool(
                        likely and isinstance(length, int) and not likely[0] <= length <= likely[1]
                    )
                is_odd = (
                    code > 1.1 * max(others, default=code)
                    if column.role == "length_mm"
                    else (
                        column.target in form.counts
                        and code > 99
                        and code > _FAR * max(others, default=code)
                    )
                )
                if is_odd and not is_missing:
                    _doubt(table, column, index)
            if is_missing:
                # A fish whose length is written as missing is still a fish.
                column.cells[index] = "NA" if column.role in ("length_mm", "sex", "age") else ""
                blanked[cell] += 1
        if blanked:
            said = ", ".join(f"{cell} ({counted(n, 'row')})" for cell, n in blanked.items())
            first = next(iter(blanked))
            table.notes.append(
                f"In {quoted(column.name)}, these are read as no value: {said}. If one is real, "
                f"give it as a code for itself (--code {column.target}:{first}={first})."
            )
