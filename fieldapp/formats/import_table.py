"""A file's table: its named columns, and where each row came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fieldapp.formats.import_options import KEEP
from fieldapp.formats.table_files import Grid

DITTO = ('"', "''", "〃", "”", "“", "ditto")


@dataclass
class Column:
    name: str  # its heading, made unique
    cells: list[str]
    target: str = KEEP
    strength: int = 0
    unit: str | None = None
    length_type: str | None = None
    year: int | None = None  # that its heading gives
    other_names: tuple[str, ...] = ()  # the rows of its heading, each by itself
    plain_fields: frozenset[str] = frozenset()  # a project's own, whose names mean nothing to us

    @property
    def role(self) -> str:
        """Its target, unless that only looks like one of ours, as a project's `year` may."""
        return "" if self.target in self.plain_fields else self.target


@dataclass(frozen=True)
class RowOrigin:
    """A row of the file, or one of the counts in a row that has several."""

    line: int
    cells: tuple[str, ...]  # those that are not empty, as written
    copy: int = 0  # among the rows with the same cells
    context: tuple[str, ...] = ()  # what it has from other rows or from its heading
    under: tuple[str, ...] = ()  # the dates and places above its blank ones, however it is read
    is_passed_over: bool = False  # a total, a repeated heading or filler
    doubt: str = ""  # why only a person can tell whether it is a record
    remarks: tuple[tuple[str, str, str], ...] = ()  # warnings: rule, field and message

    def with_remark(self, rule: str, name: str, message: str) -> "RowOrigin":
        return replace(self, remarks=(*self.remarks, (rule, name, message)))


@dataclass
class ImportTable:
    """A grid cut into named columns."""

    grid: Grid
    origins: list[RowOrigin]
    columns: list[Column]
    notes: list[str]
    ids: Column | None = None  # set when this is one of our own exports
    titles: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[int]:
        return [origin.line for origin in self.origins]

    def column(self, role: str) -> Column | None:
        return next((column for column in self.columns if column.role == role), None)

    def rows_at(self, indexes: Sequence[int]) -> "ImportTable":
        """A copy with these rows, any of which may come more than once. The notes are shared."""
        columns = [replace(c, cells=[c.cells[i] for i in indexes]) for c in self.columns]
        ids = next(
            (new for new, old in zip(columns, self.columns, strict=True) if old is self.ids), None
        )
        return replace(self, origins=[self.origins[i] for i in indexes], columns=columns, ids=ids)
