"""Columns that give a field in parts, reversed or with its sign."""

import re
from collections.abc import Iterator

from fieldapp.errors import quoted
from fieldapp.formats import headers
from fieldapp.formats.cell_codes import DIRECTION, key_of
from fieldapp.formats.import_table import ImportTable
from fieldapp.formats.table_layout import is_blank, number_in
from fieldapp.forms.form import Form
from fieldapp.forms.problem import Problem, error
from fieldapp.forms.values.base import ParseOptions
from fieldapp.forms.values.codes import YesNo
from fieldapp.forms.values.dates import add_days
from fieldapp.forms.values.numbers import Count

DAYS = (headers.DAY, headers.DAY_OF_YEAR)
OF_THE_DATE = (headers.YEAR, headers.MONTH, *DAYS)
KEPT_TOO = (headers.UPSTREAM, headers.DOWNSTREAM)  # a net count does not give them back
_OPPOSITE = {"Y": "N", "N": "Y", "U": "U"}
_PRESENT = {"present": "Y", "intact": "Y", "unclipped": "Y", "absent": "N", "clipped": "N"}
_SIGNS = {"+": "up", "-1": "down", "↑": "up", "↓": "down"}
_WHOLE = Count(least=None)


class Helpers:
    def __init__(self, form: Form, table: ImportTable, basis: ParseOptions) -> None:
        self._form, self._basis = form, basis
        self._has_direction = (column := table.column(headers.DIRECTION)) is not None
        ways = {self._way(cell) for cell in set(column.cells if column else ())}
        self._is_blank_up = ways & {"up", "down"} == {"down"}
        if column:
            table.notes.append(
                f"Counts that {quoted(column.name)} gives as going down are negative."
                + (" Where it is blank, they are taken as going up." if self._is_blank_up else "")
            )

    def _way(self, cell: str) -> object:
        return _SIGNS.get(cell) or DIRECTION.read_or_none(cell, self._basis)

    def _offers(
        self, cells: dict[str, str], year: int, errors: list[Problem]
    ) -> Iterator[tuple[str, str]]:
        fresh, ocean = (
            "x" if is_blank(part) or part == "-1" else key_of(part)
            for part in (cells.get(name, "") for name in (headers.FW_AGE, headers.SW_AGE))
        )
        if (fresh, ocean) != ("x", "x"):
            yield "age", f"{fresh}.{ocean}"
        if not is_blank(present := cells.get(headers.ADIPOSE_PRESENT, "")):
            read = _PRESENT.get(present.lower()) or YesNo().read_or_none(present, self._basis)
            yield "adipose_clip", _OPPOSITE[str(read)] if read else f"present: {present}"
        month, day, nth = (key_of(cells.get(name, "")) for name in OF_THE_DATE[1:])
        if not (is_blank(month) and is_blank(day)):
            is_named = bool(re.search("[a-z]{3}", month))
            yield (
                "date",
                f"{day or '?'} {month} {year}"
                if is_named
                else f"{year}-{month or '?'}-{day or '?'}",
            )
        elif not is_blank(nth):
            found = (
                add_days(f"{year}-01-01", int(nth) - 1) if re.fullmatch("[0-9]{1,3}", nth) else ""
            )
            yield "date", found if found[:4] == str(year) else f"day {nth} of the year"
        ways = [cells.get(name, "") for name in KEPT_TOO]
        if not all(map(is_blank, ways)):
            up, down = (
                0 if is_blank(cell) else _WHOLE.read_or_none(cell, self._basis) for cell in ways
            )
            if isinstance(up, int) and isinstance(down, int):
                yield "count", str(up - abs(down))
            else:
                words = f"The counts {' and '.join(map(quoted, ways))} are not both numbers."
                errors.append(error("unreadable", "count", f"{words} Enter the net count."))

    def fill(
        self, texts: dict[str, str], cells: dict[str, str], year: int, errors: list[Problem]
    ) -> list[tuple[str, str]]:
        """Returns a remark on each field that the file also gives whole, and differently."""
        remarks = []
        for name, text in self._offers(cells, year, errors):
            own, kind = texts.get(name, ""), self._form.entered[name].kind
            if kind.is_blank(own, self._basis):
                texts[name] = text
            elif kind.read_or_none(own, self._basis) != kind.read_or_none(text, self._basis):
                words = (
                    f"The file gives {name} as {quoted(own)}, but its other columns make it "
                    f"{quoted(text)}. Check it against the paper."
                )
                remarks.append((name, words))
        return remarks

    def turn_downstream(
        self, texts: dict[str, str], cells: dict[str, str], errors: list[Problem]
    ) -> None:
        count, cell = texts.get("count", ""), cells.get(headers.DIRECTION, "")
        # Any spelling of a number that would be stored, and not only a plain one.
        if not self._has_direction or not (
            number_in(count) or _WHOLE.read_or_none(count, self._basis)
        ):
            return
        if (way := self._way(cell)) == "down":
            texts["count"] = f"-{count.lstrip('-')}"
        elif way is None and not (is_blank(cell) and self._is_blank_up):
            words = (
                f"The direction of this count of {count} is {quoted(cell) if cell else 'blank'}. "
                "Enter the count, negative if downstream. To explain a direction for the whole "
                f"file, import it again with that code (--code direction:{cell}=up)."
            )
            if is_blank(cell) and "count" not in cells:
                words = "This row has no direction, so it may not be a fish. Add it, or discard it."
            errors.append(error("no_direction", "count", words))
