"""Records that were typed but could not be saved. They wait as held rows, in their place."""

from fieldapp import laptop
from fieldapp.core import editing, roles
from fieldapp.core.project_file import ProjectFile
from fieldapp.core.review import NOT_SAVED
from fieldapp.db.log import Batch
from fieldapp.forms import ids
from fieldapp.forms.form import Form, Row

HELD, UNREAD = "_held", "_unread"  # keys that only such a row has


def hold(project: ProjectFile, batch: Batch, form: Form, texts: editing.Texts, why: str) -> str:
    """`why` stands in for the error, if the values have none."""
    cells = {name: text for name, text in texts.items() if text.strip()}
    # Two ids that sort together, so that it stands in the same place once it is saved.
    stem = ids.random_id(ids.RECORD)[:-1]
    values = {"form": form.name, "record": f"{stem}b", "rule": NOT_SAVED}
    values |= {"source": f"typing on {form.title}"}
    problem = _problem(project, form, cells, why)
    return batch.add(
        "held_rows", values | problem | {"line": 0, "cells": cells, "kept": {}}, f"{stem}a"
    )


def _problem(project: ProjectFile, form: Form, cells: editing.Texts, why: str) -> Row:
    errors = editing.validate(project, form, cells).errors
    return {
        "field": errors[0].field if errors else "",
        "message": errors[0].message if errors else why,
    }


def as_row(project: ProjectFile, form: Form, held: Row) -> Row:
    """As the record would be stored, with the texts that cannot be read set apart."""
    cells = {name: text for name, text in (held["cells"] or {}).items() if name in form.entered}
    validation = editing.validate(
        project, form, {"site": ""} | cells if form.is_dated else cells, is_checked=False
    )
    unread = {problem.field: cells[problem.field] for problem in validation.problems}
    own = {"id": held["id"], "entry_order": held["entry_order"], HELD: held, UNREAD: unread}
    return validation.row | own


def rows_of(project: ProjectFile, form: Form) -> list[Row]:
    """Those in the project's view, in the order in which they were typed."""
    found = project.records.find("held_rows", {"form": form.name, "rule": NOT_SAVED})
    rows = (as_row(project, form, held) for held in found)
    return [row for row in rows if project.covers(row | _own_mark(project, row))]


def _own_mark(project: ProjectFile, row: Row) -> Row:
    author = project.log.first_author(row["id"])
    is_own = author is not None and author[1] == laptop.name()
    return {} if is_own else dict.fromkeys(roles.camp_mark(project.role, row.get("site")))


def correct(
    project: ProjectFile, batch: Batch, held: Row, texts: editing.Texts, may_save: bool = True
) -> editing.Validation:
    """Change its values, and save it in its place once nothing is wrong with them."""
    form = project.form(held["form"])
    cells = {n: t for n, t in (held["cells"] | dict(texts)).items() if t and n in form.entered}
    whole = dict.fromkeys(form.entered, "") | cells
    validation = editing.validate(project, form, whole)
    if may_save and not validation.errors:
        if project.records.get(form.name, held["record"]):  # another laptop has saved it meanwhile
            validation = editing.save(project, batch, form, cells, held["record"])
        else:
            place = editing.PlaceInDay(held["entry_order"], held["record"])
            validation = editing.save(project, batch, form, whole, place=place)
        batch.delete(held["id"])
    elif may_save and (own := [e for e in validation.errors if e.field in texts or not texts]):
        raise editing.InvalidRecord(own)
    else:
        batch.edit(held["id"], {"cells": cells} | _problem(project, form, cells, held["message"]))
        validation.row |= {"id": held["id"], HELD: held}
    return validation
