"""Pairing the records of an earlier import with the rows that they have become in the file."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from fieldapp.db.changes import EXTRA
from fieldapp.formats import headers
from fieldapp.forms.form import Form, Row
from fieldapp.imports.stored_rows import StoredRow, differing, likeness

Pairs = dict[str, tuple[StoredRow, bool]]
_MOST_COMPARED = 2000


def naming_fields(form: Form) -> tuple[str, ...]:
    """With another of these for all its rows, the same file is of other fish."""
    return "species", "date", "time", "shift", "fishery", *headers.places(form)


def _changes(form: Form, old: Row, new: Row) -> int | None:
    """None where words differ, such as a count's observer or a column that names its bank."""
    changed = differing(form, old, {}) & differing(form, old, new) - {"comments"}
    extras = (n for n in old.keys() & new.keys() if n.startswith(EXTRA) and old[n] != new[n])
    if form.counts and (
        any(not form.entered[name].kind.is_number for name in changed)
        or any(str(old[name])[:1].isalpha() for name in extras if old[name])
    ):
        return None
    return len(changed)


def pair(form: Form, gone: Sequence[StoredRow], new: dict[str, Row], loosely: bool) -> Pairs:
    """By the id of a new row: its record, and whether the two differ.

    A row must keep all of its values. Loosely, a fish may change one, and a count its numbers.
    """

    def scope(values: Row) -> Hashable:
        return tuple(str(values.get(n)).casefold() for n in naming_fields(form))

    found: Pairs = {}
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
        best, fewest = None, 1 + loosely * (len(form.fields) if form.counts else 1)
        for own in others[:_MOST_COMPARED]:
            changed = _changes(form, stored.values, new[own])
            if changed is not None and changed < fewest:
                best, fewest = own, changed
            if not fewest:
                break
        if best:
            others.remove(best)
            found[best] = stored, True
    return found
