"""Which copy of the file each record was entered in, worked out from the log.

A laptop's name is not enough: a restored backup, or a spare laptop set up alike, writes under the
same one. But each copy counts its changes up from where it parted, so a count that falls back
shows that another copy has begun. A copy that receives first jumps ahead instead, which looks
like any receive: so rows on two sides of a receive may be from two copies, or may not.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from fieldapp.db.connection import Connection

DELETIONS = "action IN ('delete', 'merge')"  # the condition of a partial index


class Origin(NamedTuple):
    """Where one change was made."""

    laptop: str
    copy: int
    parted_at: int  # the tick of this copy's first change
    tick: int
    who: str
    stint: int  # the tick of the first of its changes with nothing received in between

    def is_apart_from(self, other: "Origin") -> bool:
        """Whether they were made in two copies of the file, after those had parted."""
        if self.laptop != other.laptop:
            return True
        parted_at = max(self.parted_at, other.parted_at)
        return self.copy != other.copy and min(self.tick, other.tick) >= parted_at


@dataclass
class _Copy:
    number: int
    parted_at: int
    last: int
    stint: int


class Lineage:
    """Of the records that were entered at or after a tick."""

    def __init__(self, connection: Connection, from_tick: int) -> None:
        self.entered: dict[str, Origin] = {}
        self.deleted: dict[str, Origin] = {}
        copies: dict[str, list[_Copy]] = {}  # by laptop, the one last written to first
        for _, record, laptop, who, tick, is_first, is_deletion in _changes(connection, from_tick):
            laptop, who = sys.intern(laptop), sys.intern(who)
            own = _continued(copies.setdefault(laptop, []), tick)
            if is_first or is_deletion:
                origin = Origin(laptop, own.number, own.parted_at, tick, who, own.stint)
                if is_first:
                    self.entered.setdefault(record, origin)
                else:
                    self.deleted[record] = origin


def _changes(connection: Connection, first: int) -> Iterator[Any]:
    while page := connection.rows(
        f"SELECT seq, record, laptop, who, tick, replaces = '[]', {DELETIONS} AND "
        "json_extract(fields, '$._deleted') FROM changes WHERE seq >= ? ORDER BY seq LIMIT 5000",
        (first,),
    ):
        yield from page
        first = page[-1][0] + 1


def _continued(copies: list[_Copy], tick: int) -> _Copy:
    if not copies or copies[0].last != tick - 1:
        behind = (each for each in copies if each.last < tick)
        own = max(behind, key=lambda each: each.last, default=_Copy(len(copies), tick, tick, tick))
        own.stint = own.stint if own.last == tick - 1 else tick
        copies[:] = [own, *(each for each in copies if each is not own)]
    copies[0].last = tick
    return copies[0]
