"""The id of an imported row. Its recipe is part of the file format."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.formats.table_rows import Candidate
from fieldapp.forms import ids
from fieldapp.forms.form import Form


@dataclass(frozen=True)
class RowId:
    own: str
    first_release: tuple[str, ...]  # those that format 1 may have given the same row
    key: str  # of its line's text alone, however that is read

    @property
    def every(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.own, *self.first_release)))


def held_id(record: str, candidate: Candidate) -> str:
    return ids.content_id("held", record, candidate.origin.cells)


def row_ids(
    form: Form, candidates: Sequence[Candidate], site: str | None, year: int
) -> list[RowId]:
    """`site` and `year` are what a row has where neither its cells nor the user give them."""
    copies, found = Counter[object](), []
    lines: dict[object, dict[int, int]] = defaultdict(dict)
    for candidate in candidates:
        origin, row, given = candidate.origin, candidate.row, candidate.given
        # Format 1 told files apart by site and by a given date, but not by year or species.
        day = row.get("date") if "date" in given else None
        days = dict.fromkeys((day, day and f"{year}{day[4:]}"))
        sites = dict.fromkeys((row.get("site"), row.get("site") if "site" in given else site))
        plain = tuple(
            ids.content_id("row", form.name, place, date, origin.cells, origin.copy)
            for place in sites
            for date in days
        )
        beyond = sorted(
            (name, text) for name, text in given.items() if name not in ("site", "date")
        )
        own = plain[0]
        if beyond or origin.context:
            content = "row", form.name, row.get("site"), day, origin.cells, origin.context, beyond
            own = ids.content_id(*content, copies[repr(content)])
            copies[repr(content)] += 1
        if candidate.own_id:
            # A row copied within our own export carries its original's id, but is another fish.
            copy = copies[candidate.own_id]
            other = ids.content_id("row", form.name, row.get("site"), day, origin.cells, copy)
            own, plain = other if copy else candidate.own_id, ()
            copies[candidate.own_id] += 1
        alike = lines[text := (origin.cells, origin.under)]
        key = ids.content_id(*text, alike.setdefault(origin.line, len(alike)))
        found.append(RowId(own, plain, key[1:9]))
    return found
