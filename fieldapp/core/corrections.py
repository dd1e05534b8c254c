"""Changes to several records that are saved, and undone, as one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fieldapp.core import editing, fishing, unsaved_rows
from fieldapp.core.editing import Texts
from fieldapp.core.live_entry import LiveEntry
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.dates import add_days, days_between
from fieldapp.progress import Progress, no_progress


@dataclass
class Correction:
    """Any of its records may be an unsaved row."""

    edits: Mapping[str, Texts] = field(default_factory=dict)
    deleted: Sequence[str] = ()
    inserted: tuple[Form, Texts, editing.PlaceInDay] | None = None
    saves_held: bool = False  # an unsaved row, once these edits leave nothing wrong with it
    reason: str | None = None
    draft: str = ""  # that goes with it

    def __len__(self) -> int:
        return len(self.edits) + len(self.deleted)


@dataclass
class Corrected:
    batch: str
    changed: list[editing.Validation] = field(default_factory=list)  # the inserted one first


def apply(
    project: ProjectFile, correction: Correction, progress: Progress = no_progress
) -> Corrected:
    """All of it or nothing."""
    with project.writing(correction.reason, draft=correction.draft) as batch:
        done = Corrected(batch.id)
        if correction.inserted:
            form, texts, at = correction.inserted
            done.changed.append(editing.save(project, batch, form, texts, place=at))
        for record in correction.deleted:
            progress(batch.written, len(correction))
            if not project.records.get("held_rows", record):
                editing.require_record(project, record)
            batch.delete(record)
        for number, (record, texts) in enumerate(correction.edits.items()):
            progress(number, len(correction))
            held = project.records.get("held_rows", record)
            form, row = (
                (project.form(held["form"]), held["cells"])
                if held
                else editing.require_record(project, record)
            )
            if "time" in texts and "date" not in texts:
                fish = unsaved_rows.as_row(project, form, held) if held else row
                texts = _with_night_date(project, form, fish, texts)
            try:
                if held:
                    validation = unsaved_rows.correct(
                        project, batch, held, texts, correction.saves_held
                    )
                else:
                    validation = editing.save(project, batch, form, texts, record)
            except editing.InvalidRecord as error:
                if len(correction) == 1:
                    raise
                place = form.describe_texts(row) if held else form.describe(row)
                raise FieldappError(f"Nothing was changed. {place}: {error}") from None
            if validation.changes:
                done.changed.append(validation)
    return done


def _with_night_date(project: ProjectFile, form: Form, fish: Row, texts: Texts) -> dict[str, str]:
    time = editing.parse_values(project, form, {"time": texts["time"]})["time"]
    return dict(texts) | fishing.with_night_date(project, form, fish, time)


def moving(rows: Sequence[Row], from_day: str, day: str, site: str | None) -> Correction:
    """With no site, each keeps its own. A night's fish stay a day after their fishing period."""
    days, where = days_between(from_day, day), {"site": site} if site else {}

    def dates(row: Row) -> dict[str, str]:
        return {name: add_days(row[name], days) for name in ("date", "stop_date") if row.get(name)}

    return Correction({row["id"]: where | dates(row) for row in rows})


def add_rows(
    project: ProjectFile,
    form: Form,
    page: Texts,
    typed: set[str],
    rows: Sequence[Texts],
    progress: Progress = no_progress,
) -> tuple[Corrected, int]:
    """Add rows as if each were typed into a page. Also returns how many were left unsaved."""
    live, unsaved = LiveEntry(project, form), 0
    with project.writing() as batch:
        done = Corrected(batch.id)
        for number, cells in enumerate(rows):
            progress(number, len(rows))
            live.catch_up()
            given = {name: text for name, text in cells.items() if text.strip()}
            texts = live.with_its_numbers(dict(page) | given, typed | set(given))
            if "time" in given:
                fish = live.validate(texts | {"time": ""}, is_checked=False).row
                texts = _with_night_date(project, form, fish, texts)
            try:
                done.changed.append(editing.save(project, batch, form, texts))
            except editing.InvalidRecord:
                unsaved_rows.hold(project, batch, form, texts, "")
                unsaved += 1
    return done, unsaved
