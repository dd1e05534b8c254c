"""Conflicts: two laptops changed the same field without seeing each other's change."""

from collections.abc import Iterable
from typing import Any

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import DELETED, EXTRA, Change
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text

COLUMNS = tuple(
    Field(name, name.replace("_", " ").capitalize(), Text())
    for name in (
        "id", "form", "field", "value", "other_value", "who", "laptop", "made_at", "other_who",
        "other_laptop", "other_made_at", "record",
    )
)  # fmt: skip


def list_conflicts(project: ProjectFile) -> list[Row]:
    """`value` is the provisional one, which every laptop shows until someone chooses."""
    rows = []
    for row in project.log.conflicts():
        stored, form = (
            project.records.get(row["form"], row["id"]) or {},
            project.forms.get(row["form"]),
        )
        if project.covers(stored):
            rows.append(row)
        row["logged_field"] = row["field"]
        row["field"] = "deleted" if row["field"] == DELETED else row["field"].removeprefix(EXTRA)
        row["record"] = (
            form.describe(stored)
            if form
            else stored.get("key") or stored.get("source") or stored.get("radio")
        )
    return rows


def shown(project: ProjectFile, conflict: Row, value: object) -> str:
    form = project.forms.get(conflict["form"])
    field = form.entered.get(conflict["field"]) if form else None
    if value is None:
        return "blank"
    return field.show(value) if field and not field.is_custom else str(value)


def in_words(project: ProjectFile, conflict: Row) -> Row:
    form = project.forms.get(conflict["form"])
    field = form.entered.get(conflict["field"]) if form else None
    sides = {
        f"{side}_shown": shown(project, conflict, conflict[side])
        for side in ("value", "other_value")
    }
    name = field.heading if field else conflict["field"].capitalize()
    if conflict["logged_field"] == DELETED:
        name = f"One laptop deleted this {form.noun if form else 'record'} and another edited it"
    title = form.title if form else conflict["form"].replace("_", " ").capitalize()
    return conflict | sides | {"title": title, "label": name}


def describe(project: ProjectFile, conflict: Row) -> str:
    row = in_words(project, conflict)
    place = f"{row['title']}, {row['record']}: {row['label']}"
    if conflict["logged_field"] == DELETED:
        return f"{place}, and it is counted here"
    used, other = row["value_shown"][:40], row["other_value_shown"][:40]
    return f"{place} is taken as {used}, but another laptop has {other}"


def resolve(
    project: ProjectFile, conflicts: Iterable[Row], use_other: bool, reason: str | None = None
) -> str:
    with project.writing(reason or "Resolved a conflict") as batch:
        for conflict in conflicts:
            state, name = project.log.state(conflict["id"]), conflict["logged_field"]
            sides = state.conflicts.get(name, ()) if state and not state.is_deleted else ()
            chosen = (
                [side for side in sides if side.id == conflict["other_change"]]
                if use_other
                else sides[:1]
            )
            if not chosen and not batch.written:
                raise FieldappError(
                    "That conflict has already been resolved. Look at the list again."
                )
            for side in chosen:
                batch.edit(
                    conflict["id"],
                    {name: use_other if name == DELETED else side.fields[name]},
                    "settle",
                )
    return batch.id


def background(project: ProjectFile, conflict: Row) -> tuple[list[str | None], list[Any]]:
    """The reason that each side gave, and the last value that they shared, if any."""
    state, name = project.log.state(conflict["id"]), conflict["logged_field"]
    changes = {change.id: change for change in project.log.of_record(conflict["id"])}
    rivals = state.conflicts.get(name, ()) if state else ()
    sides = [*rivals[:1], *(each for each in rivals if each.id == conflict["other_change"])]
    if len(sides) < 2:
        return [None, None], []

    def ancestors(change: Change) -> set[str]:
        found, ahead = set[str](), list(change.replaces)
        while ahead:
            if (each := ahead.pop()) in changes and each not in found:
                found.add(each)
                ahead += changes[each].replaces
        return found

    shared = (changes[each] for each in ancestors(sides[0]) & ancestors(sides[1]))
    setters = sorted((each for each in shared if name in each.fields), key=lambda each: each.tick)
    return [side.reason for side in sides], [each.fields[name] for each in setters[-1:]]
