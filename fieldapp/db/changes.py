"""Change log entries, and folding a record's changes into its current state."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fieldapp.forms.scope import CAMP

DELETED = "_deleted"
ORDER = "_order"  # of a record that belongs earlier than it was entered, in place of its tick
EXTRA = "extra."  # each extra value is its own field in the log, so that edits to two are both kept
DEFAULT = "default"  # the action of a setting written by `new`, which loses to any edit


@dataclass(frozen=True)
class Change:
    """One write to one record. Changes are never edited or removed."""

    id: str
    record: str
    form: str
    action: str
    fields: dict[str, Any]
    replaces: tuple[str, ...]  # the record's latest changes as its author saw them
    batch: str  # the changes that one undo takes back
    tick: int  # the length of the author's log; orders rows, and breaks ties, without a clock
    who: str
    laptop: str
    made_at: str
    reason: str | None


@dataclass(frozen=True)
class RecordState:
    """A record's current values and conflicts, folded from its changes."""

    form: str
    values: dict[str, Any]  # without blanks
    is_deleted: bool
    heads: tuple[str, ...]
    entry_order: int
    conflicts: dict[str, tuple[Change, ...]]  # the provisional winner first
    has_history: bool  # more than one change, without which there can be no conflict


def fold(changes: Sequence[Change]) -> RecordState | None:
    """A record's state, the same whatever the order of its changes. None if none can apply."""
    seen = _ancestry(changes)
    ready = sorted(
        (change for change in changes if change.id in seen),
        key=_rank,
        reverse=True,
    )
    if not ready:
        return None
    writers: dict[str, list[Change]] = {}
    for change in ready:
        for name in change.fields:
            writers.setdefault(name, []).append(change)
    values, conflicts = {}, {}
    for name, wrote in writers.items():
        winner, *rivals = _current_writers(wrote, seen)
        values[name] = winner.fields[name]
        differing = [c for c in rivals if c.fields[name] != values[name] and c.action != DEFAULT]
        if differing:
            conflicts[name] = (winner, *differing)
    values.pop(DELETED, None)
    conflicts.pop(DELETED, None)
    conflicts.pop(CAMP, None)
    conflicts.pop(ORDER, None)
    order = values.pop(ORDER, None)
    deletes = [c for c in _current_writers(writers.get(DELETED, []), seen) if c.fields[DELETED]]
    unseen = [
        change
        for change in ready
        if not change.fields.get(DELETED)
        and change.action != DEFAULT
        and not any(change.id in seen[delete.id] for delete in deletes)
    ]
    if deletes and unseen:
        # An edit beside a delete keeps the record.
        conflicts[DELETED] = (unseen[0], deletes[0])
    replaced = {earlier for change in ready for earlier in change.replaces}
    return RecordState(
        form=ready[0].form,
        values={name: value for name, value in values.items() if value is not None},
        is_deleted=bool(deletes) and not unseen,
        heads=tuple(sorted(change.id for change in ready if change.id not in replaced)),
        entry_order=order or min(change.tick for change in ready if not change.replaces),
        conflicts=conflicts,
        has_history=len(ready) > 1,
    )


def _rank(change: Change) -> tuple[bool, int, str]:
    # Of files started in different years, the log has the later. Each file holds its own.
    is_season = change.action == DEFAULT and change.fields.get("key") == "year"
    year = change.fields.get("value") if is_season else None
    return change.action != DEFAULT, year if isinstance(year, int) else change.tick, change.id


def _current_writers(wrote: list[Change], seen: dict[str, set[str]]) -> list[Change]:
    """The changes that no later change to the field has replaced."""
    overwritten = set().union(*(seen[change.id] for change in wrote))
    return [change for change in wrote if change.id not in overwritten]


def _ancestry(changes: Sequence[Change]) -> dict[str, set[str]]:
    """The ancestors of each change. One whose predecessor is missing is left out for now."""
    # Two laptops that import one row write equal first changes: to see one is to see both.
    twins: dict[str, set[str]] = {}
    alike: dict[str, set[str]] = {}
    for change in changes:
        if not change.replaces:
            values = json.dumps(change.fields | {CAMP: None}, sort_keys=True)
            twins[change.id] = alike.setdefault(values, set())
            twins[change.id].add(change.id)
    seen: dict[str, set[str]] = {}
    waiting = list(changes)
    while waiting:
        for change in waiting:
            if all(earlier in seen for earlier in change.replaces):
                seen[change.id] = set().union(
                    *(seen[earlier] | twins.get(earlier, {earlier}) for earlier in change.replaces)
                )
        still = [change for change in waiting if change.id not in seen]
        waiting = still if len(still) < len(waiting) else []
    return seen
