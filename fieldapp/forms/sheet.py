"""The lines of a paper sheet, which the window and the printout both follow."""

from collections.abc import Callable
from dataclasses import dataclass

from fieldapp.forms.form import Calculated, Row

# Whose values a section holds: the sheet's own record, or one that the paper shows beside it.
OWN, YESTERDAY, CONDITIONS = "own", "yesterday", "conditions"


@dataclass(frozen=True)
class SheetLine:
    mark: str
    label: str
    cells: tuple[str, ...]
    working: Callable[[Row], str] = lambda row: ""  # the arithmetic, with the numbers put in
    is_result: bool = False
    only_if: Callable[[Row], bool] | None = None
    or_after: str = ""  # a warning that brings the line on screen although `only_if` is false


@dataclass(frozen=True)
class SheetSection:
    title: str
    lines: tuple[SheetLine, ...]
    source: str = OWN
    heads: tuple[str, ...] = ()
    column: int = 0  # on screen


@dataclass(frozen=True)
class SheetLayout:
    title: str
    header: tuple[str, ...]
    sections: tuple[SheetSection, ...]
    subtotals: tuple[Calculated, ...] = ()  # on the paper but not in the table
