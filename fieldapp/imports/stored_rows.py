"""What an import stored, for comparing with another reading of the same row."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from fieldapp.core.history import UNDO, values_after
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.changes import EXTRA, fold
from fieldapp.db.log import logged_name
from fieldapp.formats.table_rows import Candidate
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.base import normalize_name


@dataclass(frozen=True)
class StoredRow:
    id: str
    values: Row  # as imported, by their names in the log
    batch: str
    tick: int
    is_imported: bool  # and not fixed by hand from a held row
    is_edited: bool
    is_deleted: bool


def stored_row(project: ProjectFile, form: Form, record: str) -> StoredRow | None:
    """None if there is none, or its import was undone, so that the row may come back."""
    changes = project.log.of_record(record)
    state = fold(changes)
    if (
        state is None
        or state.form != form.name
        or (state.is_deleted and changes[-1].action == UNDO)
    ):
        return None
    imports = [index for index, change in enumerate(changes) if change.action == "import"]
    # An import that was undone has given way to the one before it.
    at = (
        next((i for i in reversed(imports) if values_after(changes[: i + 1]) == state.values), None)
        if changes[1:]
        else 0
    )
    last = at if at is not None else imports[-1] if imports else 0
    values = state.values if at is not None else values_after(changes[: last + 1])
    return StoredRow(
        record,
        values,
        changes[last].batch,
        changes[last].tick,
        bool(imports),
        at is None or not imports,
        state.is_deleted,
    )


def as_logged(form: Form, candidate: Candidate) -> Row:
    values = {logged_name(form.name, name): candidate.row[name] for name in form.entered}
    return values | {EXTRA + name: text for name, text in candidate.extra.items()}


def _loosely(text: str) -> str:
    """An extra cell, normalized so that a reformatted date or number still matches."""
    parts = re.findall(r"\d+|[^\W\d]+", text)
    if len(parts) == 3 and all(part.isdigit() for part in parts):
        return " ".join(sorted(str(int(part[-2:])) for part in parts))
    return normalize_name(text).lstrip("0")


def _comparable(value: object) -> Hashable:
    return value.casefold().lstrip("0") if isinstance(value, str) else value


def likeness(form: Form, values: Row) -> Hashable:
    """Equal for values that differ only as Excel respells them."""
    entered = (values.get(field.name) for field in form.fields if not field.is_custom)
    extra = (str(v) for name, v in values.items() if name.startswith(EXTRA) and v is not None)
    return tuple(map(_comparable, entered)), tuple(sorted(map(_loosely, extra)))


def differing(form: Form, one: Row, other: Row) -> set[str]:
    names = {name: logged_name(form.name, name) for name in form.entered}
    return {
        n for n, key in names.items() if _comparable(one.get(key)) != _comparable(other.get(key))
    }
