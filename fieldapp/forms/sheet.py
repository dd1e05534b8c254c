"""The lines of a paper sheet, which the window and the printout both follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fieldapp.forms.context import Context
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
    # Rules, and keys of the layout's `unusual`, that bring it on screen despite `only_if`.
    or_after: tuple[str, ...] = ()
    note: Callable[[Row], str] = lambda row: ""  # what the figure rests on, beyond this sheet
    relabel: Callable[[Row], str] = lambda row: ""  # for when the sum has other terms

    def label_for(self, row: Row | None) -> str:
        return (self.relabel(row) if row else "") or self.label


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
    # What can happen to each source, in words.
    unusual: Mapping[tuple[str, str], str] = field(default_factory=dict)
    surroundings: Callable[[Row, Context], Row] = lambda row, context: {}  # for the lines' notes
