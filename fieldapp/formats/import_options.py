"""The options of an import, and the error that asks for a missing one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fieldapp.errors import FieldappError

KEEP = "extra"  # the target of a column that is kept with the record but fills no field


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


class ImportQuestion(FieldappError):
    """The import needs the user to choose. The remedy is worded for commands and the window."""

    def __init__(self, cause: str, option: str, on_screen: str, field: str = "") -> None:
        super().__init__(f"{cause} {option}")
        self.on_screen = f"{cause} {on_screen}"
        self.cause, self.field = cause, field
