"""The records behind one paper sheet, and what its boxes would write into each."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from fieldapp.core import cwt_sheet, editing, entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.forms.checks.common import SIMULATED_MARK
from fieldapp.forms.context import Context
from fieldapp.forms.form import Form, Row
from fieldapp.forms.sheet import CONDITIONS, OWN, YESTERDAY, SheetLayout
from fieldapp.ui.entry.device_feed import mark_as_simulated
from fieldapp.ui.widgets.editors import Editor


class SheetRecords:
    """Editors are keyed `source.field`, since one paper can show up to three records."""

    def __init__(
        self, project: ProjectFile, form: Form, layout: SheetLayout, editors: Mapping[str, Editor]
    ) -> None:
        self._project, self._form, self._editors = project, form, editors
        self.sources = list(dict.fromkeys([OWN, *(section.source for section in layout.sections)]))
        self.stored: dict[str, Row | None] = {}
        self.simulated: set[str] = set()  # the sources that a simulated device has counted into
        self._unsaved: dict[str, Row] = {}  # yesterday's batch as it was last validated

    def form_of(self, source: str) -> Form:
        return cwt_sheet.source_form(self._project, self._form, source)

    def id(self, source: str) -> str | None:
        stored = self.stored.get(source)
        return stored["id"] if stored else None

    def boxes(self, source: str) -> dict[str, Editor]:
        own = (box for key, box in self._editors.items() if key.startswith(f"{source}."))
        return {box.field.name: box for box in own}

    def load(self, day: str, record: str | None, yesterday: str | None, keep_typing: bool) -> None:
        project, form = self._project.editable(), self._form
        get = partial(project.records.get, form.name)
        own = get(record) if record else None
        start = own or form.calculate(
            {"date": day} | entry_page.starting_values(project, form, day)
        )
        self.stored = {OWN: own}
        if YESTERDAY in self.sources:
            self.stored[YESTERDAY] = (
                get(yesterday) if yesterday else cwt_sheet.yesterdays_batch(project, day, start)
            )
            self.stored[CONDITIONS] = cwt_sheet.days_conditions(project, day, start["site"])
        unit = {"water_level_unit": project.protocol.water_level_unit or None}
        for source in self.sources:
            values = start if source == OWN else self.stored[source] or unit
            for name, box in self.boxes(source).items():
                if not (keep_typing and box.is_touched):
                    box.set_text(box.field.show(values.get(name)))

    def mark_as_simulated(self, box: Editor) -> None:
        source = next(each for each in self.sources if box in self.boxes(each).values())
        self.simulated.add(source)
        mark_as_simulated(self.boxes(source).get("comments"))

    def _texts(self, source: str, day: str) -> dict[str, str]:
        """Of a stored record only what was typed, so that another writer's edits are left alone."""
        boxes = self.boxes(source)
        if stored := self.stored[source]:
            texts = {name: box.text() for name, box in boxes.items() if box.is_touched}
            # Yesterday's batch has no box for comments on this paper.
            if (
                source in self.simulated
                and "comments" not in boxes
                and SIMULATED_MARK not in (stored["comments"] or "")
            ):
                texts["comments"] = f"{stored['comments'] or ''} {SIMULATED_MARK}"
            return texts
        where = {"date": day, "site": self._editors[f"{OWN}.site"].text()}
        return where | {name: box.text() for name, box in boxes.items()}

    def unsaved(self) -> list[str]:
        """Yesterday's batch first, since today's checks depend on its retagged fish."""
        found = (source for source in self.sources if self._has_something_to_save(source))
        return sorted(found, key=lambda source: source != YESTERDAY)

    def _has_something_to_save(self, source: str) -> bool:
        """A new record needs more than its sticky values."""
        typed = [box for box in self.boxes(source).values() if box.is_touched]
        if self.id(source):
            return bool(typed)
        return source != YESTERDAY and any(box.text() and not box.field.sticky for box in typed)

    def validations(self, day: str) -> dict[str, editing.Validation | None]:
        before = self._validate(YESTERDAY, day, {}) if YESTERDAY in self.sources else None
        self._unsaved = {before.row["id"]: before.row} if before else {}
        return {
            source: before if source == YESTERDAY else self._validate(source, day, self._unsaved)
            for source in self.sources
        }

    def _context(self, form: Form, unsaved: Mapping[str, Row]) -> Context:
        return replace(self._project.context(form), unsaved=unsaved)

    def as_on_paper(self, validation: editing.Validation) -> Row:
        context = self._context(validation.form, self._unsaved)
        return cwt_sheet.with_derived_values(
            self._project, validation.form, validation.row, context
        )

    def _validate(
        self, source: str, day: str, unsaved: Mapping[str, Row]
    ) -> editing.Validation | None:
        form, texts = self.form_of(source), self._texts(source, day)
        context = self._context(form, unsaved)
        if stored := self.stored[source]:
            return editing.validate(self._project, form, texts, stored, context)
        if source == YESTERDAY:
            return None
        typed = {name for name, box in self.boxes(source).items() if box.is_touched}
        return entry_page.validate_with_offers(self._project, form, texts, typed, context)

    def save(self, batch: Batch, source: str, day: str) -> editing.Validation:
        form, texts = self.form_of(source), self._texts(source, day)
        return editing.save(self._project, batch, form, texts, self.id(source))
