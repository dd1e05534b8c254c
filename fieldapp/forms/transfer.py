"""Data sent from one laptop to another, as a bundle or a whole project file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

# A table's name, and some of its rows with the columns in their declared order.
RowPage = tuple[str, list[Any]]


@dataclass(frozen=True)
class TransferHeader:
    names: list[str]  # the project's, and after it any that it had before
    is_demo: bool
    format: int
    laptop: str
    site: str | None
    since: str | None = None
    # What the sender holds in all, where it left something out: its changes by laptop and by
    # month or day, as a count and a sum, and the rows of each device log.
    changes_held: list[list[Any]] = field(default_factory=list)
    readings_held: dict[str, int] = field(default_factory=dict)
    origin: str = ""  # the sender's first change. Format 1 did not send it

    def shares_a_name(self, names: list[str]) -> bool:
        """Whether it is the same project as the one that has had these names."""
        own, other = ({name.strip().casefold() for name in each} for each in (self.names, names))
        return bool(own & other)


@dataclass(frozen=True)
class Transfer:
    header: TransferHeader
    pages: Iterator[RowPage]
