"""Which records go into an export or a summary."""

from dataclasses import dataclass

from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row


@dataclass(frozen=True)
class RecordFilter:
    """Limits records by season, dates, site and species."""

    year: int | None = None
    first: str | None = None
    last: str | None = None
    site: str | None = None
    species: str | None = None

    def __post_init__(self) -> None:
        if self.first and self.last and self.first > self.last:
            raise FieldappError(f"The dates {self.first} to {self.last} run backward. Swap them.")

    def matches(self, row: Row) -> bool:
        """A table without a date, site or species is not narrowed by it."""
        day = (row.get("fishing_date") or row.get("date") or row.get("time") or "")[:10]
        if day and not (self.first or day) <= day <= (self.last or day):
            return False
        return all(
            wanted in (None, row.get(name, wanted))
            for name, wanted in (("site", self.site), ("species", self.species))
        )

    def describe(self) -> str:
        parts = (
            self.year and f"season {self.year}",
            self.first and f"from {self.first}",
            self.last and f"to {self.last}",
            self.site,
            self.species,
        )
        return ", ".join(str(part) for part in parts if part) or "everything"
