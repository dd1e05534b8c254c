"""Counting unmeasured fish, one key press per fish."""

from fieldapp import clock
from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.catalog.catch import ONE_FISH_ONLY
from fieldapp.forms.form import Form, Row
from fieldapp.forms.protocol import EntrySettings
from fieldapp.forms.values.codes import species_name

MAX_KEYS = 6
_SALMON = ("chinook", "sockeye", "coho", "pink", "chum")
# Each key is one more change in the row's history, all of which a save has to read.
_MOST_IN_A_ROW = 100
_SHARED = ("date", "site", "wheel", "set_no", "shift", "minutes_counted")
_PARTICULARS = (*ONE_FISH_ONLY, "sex", "untagged_reason", "comments")


def species_on_keys(project: ProjectFile, form: Form) -> tuple[str, ...]:
    listed = project.protocol.entry.get(form.name, EntrySettings()).tally
    return (listed or tuple(dict.fromkeys((*project.protocol.species, *_SALMON))))[:MAX_KEYS]


def usual_species(project: ProjectFile, form: Form) -> list[str]:
    """The project's own first, then any that the form tallies, in the order of their keys."""
    own = project.protocol.species
    usual = {*own, *(species_on_keys(project, form) if form.has_tally or not own else ())}
    ordered = [
        species
        for species in dict.fromkeys((*_SALMON, *own, *species_on_keys(project, form)))
        if species in usual
    ]
    return sorted(ordered, key=lambda species: species not in own)


def keys_of(project: ProjectFile) -> dict[str, str]:
    """Each species' key, on whichever page. The five salmon's are the same in every project."""
    every = (species_on_keys(project, form) for form in project.forms.values() if form.has_tally)
    ordered = dict.fromkeys((*_SALMON, *(species for listed in every for species in listed)))
    held = ("", "Ctrl+", "Alt+")
    keys = (f"{modifier}F{number}" for modifier in held for number in range(7, 13))
    return dict(zip(ordered, keys, strict=False))


def count(
    project: ProjectFile,
    form: Form,
    page: editing.Texts,
    species: str,
    step: int,
    column: str = "count",
) -> tuple[str, editing.Validation | None]:
    """Add a fish to its tally row, or subtract one. No validation means the row was deleted."""
    texts = {name: page[name] for name in (*_SHARED, "time") if name in page} | {"species": species}
    is_passage = not form.effort
    if is_passage and not texts.get("time", "").strip() and texts["date"] == clock.today():
        texts["time"] = f"{clock.now():%H}:00"
    with project.writing() as batch:
        first = editing.validate(project, form, texts)
        if first.errors:
            raise editing.InvalidRecord(first.errors)
        last = _running_row(project, form, first.row, is_passage)
        before = (last[column] or 0) if last else 0
        if step < 0 and before <= 0 and not (is_passage and column == "count"):
            raise FieldappError(
                f"There is no tally of {species_name(species)} here to subtract from. To correct "
                "other rows, use the table."
            )
        if last and before + step == 0 and not is_passage:
            batch.delete(last["id"])
            return batch.id, None
        if last and (step < 0 or before < _MOST_IN_A_ROW or column != "count"):
            validation = editing.save(
                project, batch, form, {column: str(before + step)}, last["id"]
            )
        else:
            validation = editing.save(project, batch, form, texts | {column: str(step)})
    return batch.id, validation


def _running_row(project: ProjectFile, form: Form, like: Row, by_time: bool) -> Row | None:
    same = (*_SHARED, "species", *(["time"] if by_time else []))
    where = {name: like[name] for name in same if name in form.entered}
    where |= {name: None for name in _PARTICULARS if name in form.entered}
    return next(iter(project.records.find(form.name, where, newest_first=True, limit=1)), None)
