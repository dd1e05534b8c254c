"""Adding, editing and deleting records."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fieldapp.core import lab_matching, roles
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import check_row
from fieldapp.db.changes import DELETED, EXTRA, ORDER, RecordState
from fieldapp.db.log import Batch, logged_name
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import parsing
from fieldapp.forms.context import Context
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import Problem
from fieldapp.forms.values.dates import season_of
from fieldapp.progress import Progress, no_progress

Texts = Mapping[str, str]


class InvalidRecord(FieldappError):
    """An entry with errors. Nothing was saved."""

    def __init__(self, errors: list[Problem]) -> None:
        super().__init__("\n".join(error.message for error in errors))
        self.errors = errors


class PlaceInDay(NamedTuple):
    """Where a new record goes among its day's, if not last: its `entry_order` and its id."""

    order: int
    record: str


@dataclass
class Validation:
    """The parsed row and its problems, before anything is saved."""

    form: Form
    row: Row
    changes: Row
    problems: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)  # those that stop the save
    offers: dict[str, str] = field(default_factory=dict)  # texts that the page fills in


def parse_values(project: ProjectFile, form: Form, texts: Texts) -> Row:
    """Parse the values without running checks. An unreadable value is blank."""
    how = project.parse_options()
    return parsing.parse(form, texts, lambda name: how).values


def _season(row: Row) -> int | None:
    return season_of(row["date"]) if row.get("date") else None


def validate(
    project: ProjectFile,
    form: Form,
    texts: Texts,
    stored: Row | None = None,
    context: Context | None = None,
    is_checked: bool = True,
) -> Validation:
    """Read and check a new record, or changes to a stored one."""
    how = project.parse_options(_season(stored or {}))
    context = context or project.context(form)
    own = {name: text for name, text in texts.items() if not name.startswith(EXTRA)}
    parsed = parsing.parse(form, own, lambda name: how)
    if stored is None:
        protocol = context.of(parsed.values).protocol
        values = parsing.with_defaults(form, parsed.values, protocol, project.site)
        row = parsing.completed(form, values, protocol)
        row |= roles.camp_mark(project.role, row["site"]) if form.is_dated else {}
    else:
        row = _edited(project, form, stored, parsed.values)
    row = form.among(row, context.records)
    changes = {name: row[name] for name in form.entered if row[name] != (stored or {}).get(name)}
    for name in texts.keys() - own.keys():
        text, kept = texts[name].strip() or None, (stored or {}).get("extra") or {}
        if text != kept.get(name.removeprefix(EXTRA)):
            changes[name] = text
    problems = list(parsed.failures.values())
    if is_checked:
        problems += [p for p in check_row(row, context) if p.field not in parsed.failures]
    # An error that a merge left in the record must not block fixing its other fields.
    had = [p for p in check_row(stored, context) if p.is_error] if stored else []
    errors = [problem for problem in problems if problem.is_error and problem not in had]
    return Validation(form, row, changes, problems, errors)


def _edited(project: ProjectFile, form: Form, stored: Row, values: Row) -> Row:
    """Values filled in from the old ones are filled in again, like a site's stream code."""
    protocol = project.protocol_in(_season(stored))
    row = form.calculate(stored | values)
    before, after = form.complete(stored, protocol), form.complete(row, protocol)
    follows = {
        name: value
        for name, value in after.items()
        if name not in values
        and value is not None
        and value != before.get(name)
        and stored[name] == before.get(name)
    }
    return form.calculate(row | follows)


def save(
    project: ProjectFile,
    batch: Batch,
    form: Form,
    texts: Texts,
    record: str | None = None,
    context: Context | None = None,
    place: PlaceInDay | None = None,
) -> Validation:
    validation = _write(project, batch, form, texts, record, context, place)
    if form.for_fish and validation.changes:
        lab_matching.apply(project, batch, form, validation.row)
    return validation


def commit(
    project: ProjectFile,
    form: Form,
    texts: Texts,
    record: str | None = None,
    reason: str | None = None,
    draft: str = "",
) -> tuple[str, Validation]:
    """Save one record as an action of its own. Returns the batch too."""
    with project.writing(reason, draft=draft) as batch:
        return batch.id, save(project, batch, form, texts, record)


def _write(
    project: ProjectFile,
    batch: Batch,
    form: Form,
    texts: Texts,
    record: str | None,
    context: Context | None,
    place: PlaceInDay | None,
) -> Validation:
    """Validate and write in the caller's transaction, so that no other writer comes between."""
    stored = require_record(project, record)[1] if record else None
    validation = validate(project, form, texts, stored, context)
    if validation.errors:
        raise InvalidRecord(validation.errors)
    if record is None:
        values, own_id = validation.changes, None
        if place:
            values = values | {ORDER: place.order}
            own_id = None if project.records.get(form.name, place.record) else place.record
        validation.row["id"] = batch.add(form.name, values, own_id)
        return validation
    # Entering a conflict's provisional value resolves it, so that is written too.
    conflicted = project.log.conflicted_fields(record)
    chosen = {
        n: validation.row[n]
        for n in texts
        if n in form.entered and logged_name(form.name, n) in conflicted
    }
    if validation.changes or chosen:
        batch.edit(record, chosen | validation.changes)
    return validation


def state_of(project: ProjectFile, record: str) -> RecordState:
    state = project.log.state(record)
    if state is None or state.form not in project.forms:
        raise FieldappError(
            f"{project.path.name} has no record {quoted(record)}. "
            "`fieldapp show FILE FORM` lists each record's id."
        )
    return state


def require_record(project: ProjectFile, record: str) -> tuple[Form, Row]:
    state = state_of(project, record)
    if state.is_deleted:
        raise FieldappError(f"Record {record} has been deleted. Undelete it first.")
    return project.form(state.form), project.row(record, state)


def delete(
    project: ProjectFile,
    records: list[str],
    reason: str | None = None,
    progress: Progress = no_progress,
) -> str:
    with project.writing(reason) as batch:
        for record in records:
            progress(batch.written, len(records))
            if state_of(project, record).is_deleted:
                raise FieldappError(
                    f"Record {record} is already deleted. Use undelete to restore it."
                )
            batch.delete(record)
    return batch.id


def undelete(project: ProjectFile, records: list[str], reason: str | None = None) -> str:
    with project.writing(reason) as batch:
        for record in records:
            state = state_of(project, record)
            if not state.is_deleted and DELETED not in state.conflicts:
                raise FieldappError(f"Record {record} is not deleted, so there is nothing to do.")
            batch.undelete(record)
    return batch.id


def deleted_rows(project: ProjectFile, form: Form) -> list[Row]:
    states = (
        (record, project.log.state(record)) for record in project.log.deleted_records(form.name)
    )
    return [project.row(record, state) for record, state in states if state]


def as_texts(values: Mapping[str, Any]) -> dict[str, str]:
    return {name: parsing.as_text(value) for name, value in values.items()}
