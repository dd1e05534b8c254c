"""Pairing the records of an earlier import with the rows that they have become in the file."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from fieldapp.formats import headers
from fieldapp.forms.form import Form, Row
from fieldapp.imports.stored_rows import StoredRow, differing, likeness

_MOST_COMPARED = 2000


def naming_fields(form: Form) -> tuple[str, ...]:
    """With another of these for all its rows, the same file is of other fish."""
    return "species", "date", *headers.places(form)


def pair(
    form: Form, gone: Sequence[StoredRow], new: dict[str, Row], is_known_file: bool
) -> dict[str, tuple[StoredRow, bool]]:
    """By the id of a new row: its record, and whether the two differ.

    A count is known by its day, time, place and species. A fish must keep all of its values, or in
    a file that is known by its other rows, all but one.
    """

    def scope(values: Row) -> Hashable:
        return tuple(str(values.get(n)).casefold() for n in (*naming_fields(form), "time"))

    found: dict[str, tuple[StoredRow, bool]] = {}
    same: dict[Hashable, list[str]] = defaultdict(list)
    for own, values in new.items():
        same[likeness(form, values)].append(own)
    left = []
    for stored in gone:
        if respelled := same.get(likeness(form, stored.values)):
            found[respelled.pop(0)] = stored, False
        else:
            left.append(stored)
    near: dict[Hashable, list[str]] = defaultdict(list)
    for own in (own for own in new if own not in found):
        near[scope(new[own])].append(own)
    for stored in left:
        others = near[scope(stored.values)]
        filled = differing(form, stored.values, {})
        best, fewest = None, len(filled) + 1 if form.counts else 1 + is_known_file
        for own in others[:_MOST_COMPARED]:
            if (changed := len(filled & differing(form, stored.values, new[own]))) < fewest:
                best, fewest = own, changed
            if not fewest:
                break
        if best:
            others.remove(best)
            found[best] = stored, True
    return found
