"""The options of an import, and the error that asks for a missing one."""

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from fieldapp.errors import FieldappError, quoted

KEEP = "extra"  # the target of a column that is kept with the record but fills no field
PASS_OVER = "pass_over"  # and of a column of totals, which is not kept
EUROPEAN, GILBERT_RICH = "european", "gilbert-rich"
AXES = ("year", "species", "time")


@dataclass(frozen=True)
class ImportOptions:
    """The user's choices for reading a file."""

    sheet: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)  # heading to field
    values: Mapping[str, str] = field(
        default_factory=dict
    )  # field to text, where the file has none
    units: Mapping[str, str] = field(default_factory=dict)
    dates: str | None = None  # mdy or dmy
    year: int | None = None
    keep_repeats: bool = False
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # field, cell, value
    ages: str | None = None
    across: str | None = None
    fill_down: bool | None = None  # blank dates. By default, where they look written once
    replace: bool = False
    doubted: Set[str] = frozenset()  # fields whose unit is remembered, and not chosen for this file

    def __post_init__(self) -> None:
        for value, noun, allowed in (
            (self.dates, "a date order", ("mdy", "dmy")),
            (self.ages, "a way to write ages", (EUROPEAN, GILBERT_RICH)),
            (self.across, "what can go across the top", AXES),
        ):
            if value not in (None, *allowed):
                raise FieldappError(f"{quoted(value)} is not {noun}. Use {' or '.join(allowed)}.")
        if self.replace and self.keep_repeats:
            raise FieldappError("An earlier import cannot be both replaced and kept. Choose one.")


class ImportQuestion(FieldappError):
    """The import needs the user to choose. The remedy is worded for commands and the window."""

    def __init__(self, cause: str, option: str, on_screen: str, field: str = "") -> None:
        """`field` is the field or option that answers it."""
        super().__init__(f"{cause} {option}")
        self.on_screen = f"{cause} {on_screen}"
        self.cause, self.field = cause, field


def without_options(note: str) -> str:
    """A note names a command's options only in parentheses, so the window can leave them out."""
    return re.sub(r" \(--[^)]*\)", "", note)
