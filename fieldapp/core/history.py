"""A record's history, and undo."""

from dataclasses import dataclass, field, replace
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import DELETED, EXTRA, ORDER, Change, fold
from fieldapp.db.log import Batch
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms.scope import CAMP
from fieldapp.forms.values.base import Text
from fieldapp.progress import Progress, check_cancelled, no_progress

UNDO, _KEPT = "undo", "keep check"


@dataclass(frozen=True)
class HistoryEntry:
    """One event in a record's history. Its fields are the keys of `Project.history`."""

    change: str
    when: str
    who: str
    laptop: str
    action: str
    reason: str | None
    values: dict[str, tuple[Any, Any]]  # field to its old and new value


def history(project: ProjectFile, record: str) -> list[HistoryEntry]:
    changes = project.log.of_record(record)
    if not changes:
        raise FieldappError(
            f"{project.path.name} has no record {quoted(record)}. "
            "`fieldapp show FILE FORM` lists each record's id."
        )
    events: list[tuple[int, HistoryEntry]] = []
    form = project.forms.get(changes[0].form)
    plain = {EXTRA + name: name for name in form.entered} if form and form.is_own else {}
    for index, change in enumerate(changes):
        before = values_after(changes[:index])
        values = {
            plain.get(name, name): (before.get(name), value)
            for name, value in change.fields.items()
            if name not in (DELETED, ORDER, CAMP, "import_notes") and before.get(name) != value
        }
        action = change.action
        if action == UNDO and DELETED in change.fields:
            action = "undo: removed" if change.fields[DELETED] else "undo: brought back"
        events.append((change.tick, _event(change, action, change.reason, values)))
    for accepted in project.records.find("accepted_warnings", {"record": record}):
        change = project.log.of_record(accepted["id"])[-1]
        reason = f"{accepted['note']} ({accepted['message']})"
        signed = replace(change, who=accepted["accepted_by"] or change.who)
        events.append((change.tick, _event(signed, "accept warning", reason, {})))
    for check in project.records.find("verifications", {"record": record}):
        change = project.log.of_record(check["id"])[0]
        signed = replace(change, who=check["verified_by"] or change.who)
        events.append((change.tick, _event(signed, "verify", check["method"], {})))
    return [event for _, event in sorted(events, key=lambda pair: pair[0])]


def _event(
    change: Change, action: str, reason: str | None, values: dict[str, tuple[Any, Any]]
) -> HistoryEntry:
    return HistoryEntry(
        change.id, change.made_at, change.who, change.laptop, action, reason, values
    )


def values_after(changes: list[Change]) -> dict[str, Any]:
    state = fold(changes)
    return state.values if state else {}


def describe_changes(project: ProjectFile, table: str, event: HistoryEntry) -> str:
    """What an event changed, with the form's labels."""
    columns = project.forms[table].columns if table in project.forms else {}
    # As text, since its type may have been another when the change was made.
    own = {name: replace(c, kind=Text()) for name, c in columns.items() if c.is_custom}
    parts = []
    for name, pair in event.values.items():
        column = own.get(name.removeprefix(EXTRA)) or columns.get(name)
        old, new = (
            "blank" if value is None else column.show(value) if column else str(value)
            for value in pair
        )
        label = column.label if column else name.removeprefix(EXTRA)
        is_first = event.action in ("add", "import", "default")
        parts.append(f"{label} {new}" if is_first else f"{label} {old} → {new}")
    return "; ".join(parts)


@dataclass
class UndoResult:
    batch: str  # undoing this one is redo
    records: list[tuple[str, str]] = field(default_factory=list)  # table and id
    kept: list[tuple[str, str]] = field(default_factory=list)  # changed since, so left alone


def undo(
    project: ProjectFile, batch_id: str, reason: str | None = None, progress: Progress = no_progress
) -> UndoResult:
    """Undo one action by writing new changes. Values changed again since then are kept."""
    with project.writing(reason) as batch:
        undone = UndoResult(batch.id)
        made = (change for change in project.log.of_batch(batch_id) if change.action != _KEPT)
        for table, record in dict.fromkeys((change.form, change.record) for change in made):
            check_cancelled(progress)
            changes = project.log.of_record(record)
            own = [index for index, change in enumerate(changes) if change.batch == batch_id]
            before, after, now = (fold(changes[:end]) for end in (own[0], own[-1] + 1, None))
            if after is None or now is None:
                continue
            existed = before is not None and not before.is_deleted
            old = before.values if before else {}
            names = [n for n in old | after.values if old.get(n) != after.values.get(n)]
            if not existed and now.is_deleted:
                continue
            if after.is_deleted and existed:
                if now.is_deleted:
                    batch.undelete(record, UNDO)
            elif now.is_deleted or any(
                now.values.get(name) != after.values.get(name)
                for name in (names if existed else now.values | after.values)
            ):
                undone.kept.append((table, record))
                continue
            elif existed:
                batch.edit(record, {name: old.get(name) for name in names}, UNDO)
                keep_checks(project, batch, record)
            else:
                batch.delete(record, UNDO)
            undone.records.append((table, record))
    return undone


def keep_checks(project: ProjectFile, batch: Batch, record: str) -> None:
    """Keep a verification if a change returns the record to the values that were verified."""
    for check in project.records.find("verifications", {"record": record}):
        changes = project.log.of_record(record)
        seen = [change for change in changes if change.id in (check["changes"] or ())]
        if values_after(seen) == values_after(changes):
            batch.edit(check["id"], {"changes": [change.id for change in changes]}, _KEPT)
