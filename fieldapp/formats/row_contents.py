"""Rows that would be stored as a fish or a count although they give none."""

import re
from collections.abc import Set
from functools import cached_property

from fieldapp.errors import quoted
from fieldapp.formats import headers
from fieldapp.formats.columns import MAPPED, runs_on
from fieldapp.formats.count_headings import is_tally
from fieldapp.formats.helper_columns import KEPT_TOO, OF_THE_DATE
from fieldapp.formats.import_options import KEEP
from fieldapp.formats.import_table import Column, ImportTable
from fieldapp.formats.table_layout import is_blank, number_in
from fieldapp.forms.form import Form
from fieldapp.forms.problem import Problem, error

# These can be on a row that was numbered ahead, or on one for a day with no catch.
_NOT_OF_A_FISH = (KEEP, "time", "comments", "fish_no", "position", *OF_THE_DATE)
_COUNT = re.compile(r"(?i)(fish )?count|(number|num|no\.?|#) (of )?fish")
_FREQUENCY = re.compile(r"(?i)freq(uency)?|qty|quantity")
_NO_CATCH = re.compile(r"(?i)\b(no|zero) (catch|fish)\b|nothing caught")


def _is_frequency(column: Column) -> bool:
    """Of a length, and not of a radio tag, which is about 150 MHz."""
    return bool(_FREQUENCY.fullmatch(column.name)) and any(
        cell.isdecimal() and len(cell) < 3 for cell in column.cells
    )


class RowContents:
    def __init__(self, form: Form, table: ImportTable, given: Set[str], is_across: bool) -> None:
        self._form, self._table, self._is_across = form, table, is_across
        self._is_counted = "count" in given
        self._kept = [column for column in table.columns if column.target == KEEP]
        self._fields = [
            column
            for column in table.columns
            if column.role != KEEP and (column.role != headers.YEAR or form.has("year"))
        ]
        self._of_a_fish = [column for column in table.columns if self._is_of_a_fish(column)]
        self._tallies = [column for column in self._kept if is_tally(column.name)]
        self._of_many = [
            column
            for column in self._kept
            if column.strength != MAPPED and not runs_on(column.cells)
            if _COUNT.fullmatch(column.name) or _is_frequency(column)
        ]
        counts = (c for c in table.columns if c.role in (*form.counts, *KEPT_TOO))
        self._has_no_counts = (
            bool(form.counts)
            and given.isdisjoint(form.counts)
            and all(is_blank(cell) for column in counts for cell in column.cells)
        )

    def _is_of_a_fish(self, column: Column) -> bool:
        field = self._form.entered.get(column.target)
        is_of_the_day = field is not None and field.sticky and field.name != "species"
        return column.role not in _NOT_OF_A_FISH and not is_of_the_day

    def lack(self, index: int) -> Problem | None:
        form, name = self._form, headers.count_field(self._form) or ""
        kept = [column.cells[index] for column in self._kept if column.cells[index]]
        said = f" It has {', '.join(map(quoted, kept[:3]))}." if kept else ""
        if doubt := self._table.origins[index].doubt:
            return error("no_fish", name, f"{doubt}{said} Add it if it is of fish, or discard it.")
        if self._has_no_counts:
            return error(
                "no_count",
                name,
                "This row has no count. Import the file again with its count columns chosen "
                f"(--map COLUMN={name}), with what is across the top (--across), or with a count "
                f"of 1 if each row is a fish (--set {name}=1).",
            )
        if self._is_across and not any(c.cells[index] for c in self._fields if c.target == name):
            return error(
                "no_count", name, f"This row has no count.{said} Enter one, or discard it."
            )
        if not any(column.cells[index] for column in self._fields):
            words = f"This row has no value for any field.{said} Fill it in, or discard it."
            return error("no_values", form.fields[0].name, words)
        if form.has("length_mm") and form.is_dated and self._is_no_fish(index, kept):
            return error(
                "no_fish",
                "length_mm",
                "This row says nothing of one fish, so it may be a day with no catch, or a count."
                f"{said} Add it if it is a fish, or else discard it.",
            )
        return None

    def _is_no_fish(self, index: int, kept: list[str]) -> bool:
        origin = self._table.origins[index]
        own = {c.target for c in self._of_a_fish if not is_blank(c.cells[index])}
        if origin.context:
            # Not what it has from the rows above.
            own -= {
                c.target
                for c in self._of_a_fish
                if c.role in ("species", "card") and c.cells[index] in origin.context
            }
        for column in self._of_many:
            is_measured = "length_mm" in own and not _FREQUENCY.fullmatch(column.name)
            if number_in(column.cells[index]) not in (None, 1) and not is_measured:
                return True
        if not own - {"species"} and any(map(_NO_CATCH.search, origin.cells)):
            return True
        count = self._table.column("count")
        if count and number_in(count.cells[index]) is None:
            own -= {"count"}
            if not own - {"species"} and not self._is_counted:
                return True
        if own - {"species"} or self._is_counted:
            return False
        if any(number_in(column.cells[index]) not in (None, 1) for column in self._tallies):
            return True
        if own:
            return False
        if not self._of_a_fish:
            # With no such columns at all, words in the others may be all there is to a fish.
            return bool(kept) and all(number_in(cell) is not None for cell in kept)
        return not self._is_among_fish(index)

    def _is_among_fish(self, index: int) -> bool:
        """A fish whose values are all written as missing, on a day that has others."""
        day = self._table.column("date")
        if day is None or not all(column.cells[index] for column in self._of_a_fish[:2]):
            return False
        return day.cells[index] in self._days_with_fish

    @cached_property
    def _days_with_fish(self) -> set[str]:
        day = self._table.column("date")
        return {
            cell
            for index, cell in enumerate(day.cells if day else ())
            if not all(is_blank(column.cells[index]) for column in self._of_a_fish)
        }
