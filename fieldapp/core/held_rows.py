"""Fixing, applying and discarding the rows that an import, or an entry page, held back."""

from fieldapp.core import editing, unsaved_rows
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import NOT_SAVED
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row


def held_row(project: ProjectFile, held_id: str) -> Row:
    held = project.records.get("held_rows", held_id)
    if held is None:
        raise FieldappError(
            "That row is no longer held. Someone has already fixed or discarded it."
        )
    return held


def add(project: ProjectFile, held_id: str, texts: editing.Texts) -> tuple[str, str]:
    """Store a held row, with these corrections, as a record. Returns its id and the batch."""
    with project.writing() as batch:
        held = held_row(project, held_id)
        form = project.form(held["form"])
        if held["rule"] == NOT_SAVED:
            row = unsaved_rows.correct(project, batch, held, texts).row
            if unsaved_rows.HELD in row:
                raise editing.InvalidRecord(
                    editing.validate(project, form, held["cells"] | dict(texts)).errors
                )
            return row["id"], batch.id
        blanks = dict.fromkeys(form.entered, "")
        validation = editing.validate(project, form, blanks | held["cells"] | dict(texts))
        if validation.errors:
            raise editing.InvalidRecord(validation.errors)
        is_taken = project.records.get(form.name, held["record"]) is not None
        record = batch.add(
            form.name, held["kept"] | validation.changes, None if is_taken else held["record"]
        )
        batch.delete(held_id)
    return record, batch.id


def update(project: ProjectFile, held_ids: list[str], texts: editing.Texts | None = None) -> str:
    """Copy held rows' values into the records they match. A blank cell erases nothing."""
    with project.writing("Updated from an import") as batch:
        for held_id in held_ids:
            held = held_row(project, held_id)
            if not held["updates"]:
                raise FieldappError(
                    f"Line {held['line']} does not match a saved record. Fix the row instead."
                )
            filled = {
                name: text for name, text in (held["cells"] | dict(texts or {})).items() if text
            }
            extra = {name: text for name, text in held["kept"].items() if name != "import_notes"}
            validation = editing.save(
                project, batch, project.form(held["form"]), extra | filled, held["updates"]
            )
            if notes := held["kept"]["import_notes"]:
                earlier = [
                    note for note in validation.row["import_notes"] or [] if note not in notes
                ]
                now = [note | {"value": validation.row[note["field"]]} for note in notes]
                batch.edit(held["updates"], {"import_notes": earlier + now})
            batch.delete(held_id)
    return batch.id


def discard(project: ProjectFile, held_ids: list[str]) -> str:
    with project.writing() as batch:
        for held_id in held_ids:
            batch.delete(held_row(project, held_id)["id"])
    return batch.id


def differences(project: ProjectFile, record: str, validation: editing.Validation) -> str:
    """What updating the stored record would change, in words."""
    stored = project.records.get(validation.form.name, record)
    if stored is None:
        return "The saved record has since been deleted."
    changes = (
        f"{field.label} {field.show(stored[name]) or 'blank'} → {field.show(value)}"
        for name, value in validation.changes.items()
        if (field := validation.form.entered.get(name))
    )
    return f"Updating would change: {'; '.join(changes) or 'nothing'}."
