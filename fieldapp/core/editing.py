"""Adding, editing and deleting records."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fieldapp.core import lab_matching
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import check_row
from fieldapp.db.changes import DELETED, EXTRA, RecordState
from fieldapp.db.log import Batch, logged_name
from fieldapp.errors import FieldappError, quoted
from fieldapp.forms import parsing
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


@dataclass
class Validation:
    """What some typed texts come to, before anything is saved."""

    form: Form
    row: Row
    changes: Row
    problems: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)  # those that stop the save
    offers: dict[str, str] = field(default_factory=dict)  # texts that the page fills in


def parse_values(book: ProjectFile, form: Form, texts: Texts) -> Row:
    """The values alone, with no checks. What cannot be read is blank."""
    how = book.reading()
    return parsing.parse(form, texts, lambda name: how).values


def validate(book: ProjectFile, form: Form, texts: Texts, stored: Row | None = None) -> Validation:
    """Read and check a new record, or changes to a stored one."""
    how = book.reading(season_of(stored["date"]) if stored and stored.get("date") else None)
    context = book.context(form)
    own = {name: text for name, text in texts.items() if not name.startswith(EXTRA)}
    parsed = parsing.parse(form, own, lambda name: how)
    if stored is None:
        values = parsing.with_defaults(form, parsed.values, how.protocol, book.site)
        row = parsing.completed(form, values, how.protocol)
    else:
        row = _edited(book, form, stored, parsed.values)
    changes = {name: row[name] for name in form.entered if row[name] != (stored or {}).get(name)}
    for name in texts.keys() - own.keys():
        text, kept = texts[name].strip() or None, (stored or {}).get("extra") or {}
        if text != kept.get(name.removeprefix(EXTRA)):
            changes[name] = text
    problems = list(parsed.failures.values())
    problems += [p for p in check_row(row, context) if p.field not in parsed.failures]
    # An error that a merge left in the record must not block mending its other fields.
    had = [p for p in check_row(stored, context) if p.is_error] if stored else []
    errors = [problem for problem in problems if problem.is_error and problem not in had]
    return Validation(form, row, changes, problems, errors)


def _edited(book: ProjectFile, form: Form, stored: Row, values: Row) -> Row:
    """Values that followed from the old ones follow from the new: a stream code its site."""
    protocol = book.protocol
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
    book: ProjectFile, batch: Batch, form: Form, texts: Texts, record: str | None = None
) -> Validation:
    verdict = _write(book, batch, form, texts, record)
    if form.name in lab_matching.STORED_RESULTS and verdict.changes:
        lab_matching.apply(book, batch, form, verdict.row)
    return verdict


def commit(
    book: ProjectFile,
    form: Form,
    texts: Texts,
    record: str | None = None,
    reason: str | None = None,
    draft: str = "",
) -> tuple[str, Validation]:
    """Save one record as an action of its own. Returns the batch too."""
    with book.writing(reason, draft=draft) as batch:
        return batch.id, save(book, batch, form, texts, record)


def edit_many(
    book: ProjectFile,
    form: Form,
    edits: Mapping[str, Texts],
    reason: str | None = None,
    progress: Progress = no_progress,
) -> tuple[str, int]:
    """All of them or none. Returns the batch, and how many records it changed."""
    changed = 0
    with book.writing(reason) as batch:
        for done, (record, texts) in enumerate(edits.items()):
            progress(done, len(edits))
            try:
                changed += bool(save(book, batch, form, texts, record).changes)
            except InvalidRecord as refusal:
                place = form.describe(require_record(book, record)[1])
                raise FieldappError(f"Nothing was changed. {place}: {refusal}") from None
    return batch.id, changed


def _write(
    book: ProjectFile, batch: Batch, form: Form, texts: Texts, record: str | None
) -> Validation:
    """Judge and write inside the caller's transaction, so that no other writer comes between."""
    stored = require_record(book, record)[1] if record else None
    verdict = validate(book, form, texts, stored)
    if verdict.errors:
        raise InvalidRecord(verdict.errors)
    if record is None:
        verdict.row["id"] = batch.add(form.name, verdict.changes)
        return verdict
    # Giving the provisional value of a conflict is choosing it, so that too is written.
    conflicted = book.log.conflicted_fields(record)
    chosen = {
        n: verdict.row[n]
        for n in texts
        if n in form.entered and logged_name(form.name, n) in conflicted
    }
    if verdict.changes or chosen:
        batch.edit(record, chosen | verdict.changes)
    return verdict


def state_of(book: ProjectFile, record: str) -> RecordState:
    state = book.log.state(record)
    if state is None or state.form not in book.forms:
        raise FieldappError(
            f"{book.path.name} has no record {quoted(record)}. "
            "`fieldapp show FILE FORM` lists each record's id."
        )
    return state


def require_record(book: ProjectFile, record: str) -> tuple[Form, Row]:
    state = state_of(book, record)
    if state.is_deleted:
        raise FieldappError(f"Record {record} has been deleted. Undelete it first.")
    return book.form(state.form), book.row(record, state)


def delete(
    book: ProjectFile,
    records: list[str],
    reason: str | None = None,
    progress: Progress = no_progress,
) -> str:
    with book.writing(reason) as batch:
        for record in records:
            progress(batch.written, len(records))
            if state_of(book, record).is_deleted:
                raise FieldappError(f"Record {record} is already deleted. Undelete brings it back.")
            batch.delete(record)
    return batch.id


def undelete(book: ProjectFile, records: list[str], reason: str | None = None) -> str:
    with book.writing(reason) as batch:
        for record in records:
            state = state_of(book, record)
            if not state.is_deleted and DELETED not in state.conflicts:
                raise FieldappError(f"Record {record} is not deleted, so there is nothing to do.")
            batch.undelete(record)
    return batch.id


def deleted_rows(book: ProjectFile, form: Form) -> list[Row]:
    states = ((record, book.log.state(record)) for record in book.log.deleted_records(form.name))
    return [book.row(record, state) for record, state in states if state]


def as_texts(values: Mapping[str, Any]) -> dict[str, str]:
    return {name: parsing.as_text(value) for name, value in values.items()}
