"""Mending the rows that an import held back."""

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row


def held_row(book: ProjectFile, held_id: str) -> Row:
    held = book.records.get("held_rows", held_id)
    if held is None:
        raise FieldappError("That row is no longer held: someone has mended or discarded it.")
    return held


def add(book: ProjectFile, held_id: str, texts: editing.Texts) -> tuple[str, str]:
    """Store a held row, with these corrections, as a record. Returns its id and the batch."""
    with book.writing() as batch:
        held = held_row(book, held_id)
        form = book.form(held["form"])
        blanks = dict.fromkeys(form.entered, "")
        verdict = editing.validate(book, form, blanks | held["cells"] | dict(texts))
        if verdict.errors:
            raise editing.InvalidRecord(verdict.errors)
        is_taken = book.records.get(form.name, held["record"]) is not None
        record = batch.add(
            form.name, held["kept"] | verdict.changes, None if is_taken else held["record"]
        )
        batch.delete(held_id)
    return record, batch.id


def update(book: ProjectFile, held_ids: list[str], texts: editing.Texts | None = None) -> str:
    """Put held rows' values into the records that they resemble. A blank cell erases nothing."""
    with book.writing("Updated from an import") as batch:
        for held_id in held_ids:
            held = held_row(book, held_id)
            if not held["updates"]:
                raise FieldappError(
                    f"Line {held['line']} resembles no stored record. Mend it instead."
                )
            filled = {
                name: text for name, text in (held["cells"] | dict(texts or {})).items() if text
            }
            extra = {name: text for name, text in held["kept"].items() if name != "import_notes"}
            verdict = editing.save(
                book, batch, book.form(held["form"]), extra | filled, held["updates"]
            )
            if notes := held["kept"]["import_notes"]:
                earlier = [note for note in verdict.row["import_notes"] or [] if note not in notes]
                now = [note | {"value": verdict.row[note["field"]]} for note in notes]
                batch.edit(held["updates"], {"import_notes": earlier + now})
            batch.delete(held_id)
    return batch.id


def discard(book: ProjectFile, held_ids: list[str]) -> str:
    with book.writing() as batch:
        for held_id in held_ids:
            batch.delete(held_row(book, held_id)["id"])
    return batch.id


def differences(book: ProjectFile, record: str, verdict: editing.Validation) -> str:
    """What updating the stored record would change, in words."""
    stored = book.records.get(verdict.form.name, record)
    if stored is None:
        return "The stored record has since been deleted."
    changes = (
        f"{field.label} {field.show(stored[name]) or 'blank'} → {field.show(value)}"
        for name, value in verdict.changes.items()
        if (field := verdict.form.entered.get(name))
    )
    return f"Updating would change: {'; '.join(changes) or 'nothing'}."
