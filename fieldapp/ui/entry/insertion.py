"""The entry row, while it takes a fish that was skipped."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fieldapp.core import editing, renumbering
from fieldapp.core.corrections import Correction
from fieldapp.errors import counted
from fieldapp.forms.form import Row
from fieldapp.ui.entry.renumber_dialog import RenumberDialog
from fieldapp.ui.records.correcting import correct

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage


class Inserting:
    """The new fish starts with its neighbor's site, species and the like."""

    def __init__(self, page: ListPage, before: Row) -> None:
        self._page, self.before = page, before
        self.name = page.day_list.grid.name_of(before)
        self.place = renumbering.place_before(before, page.day_list.rows)
        self.at = before.get("date") or "", self.place
        self._kept = {
            name: (box.text(), box.is_touched)
            for name, box in page.editors.items()
            if box.field.sticky
        }
        for name in self._kept:
            page.editors[name].set_text(page.editors[name].field.show(before[name]))

    def end(self) -> None:
        for name, (text, was_touched) in self._kept.items():
            self._page.editors[name].set_text(text, touched=was_touched)

    def save(self) -> None:
        page, form, texts = self._page, self._page.form, self._page.texts()
        validation = editing.validate(page.project, form, texts)
        if validation.errors:
            page.show_rejection(editing.InvalidRecord(validation.errors))
            return
        fish = validation.row | {"id": self.place.record, "entry_order": self.place.order}
        what = page.describe(fish)

        def insert(edits: renumbering.Edits) -> None:
            rest = f", and renumbered {counted(len(edits), form.noun)}" if edits else ""
            correction = Correction(edits, inserted=(form, texts, self.place), draft=form.name)
            correct(
                page,
                correction,
                lambda done: f"inserted {what}{rest}",
                page.finish_inserting,
                page.show_rejection,
            )

        if planned := renumbering.plan(page.project, form, fish, is_added=True):
            words = f"Insert {what}. The later fish move up by one:"
            RenumberDialog(page, "Insert and renumber", words, planned, insert).open()
        else:
            insert({})
