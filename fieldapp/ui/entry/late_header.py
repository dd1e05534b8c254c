"""Offers a header value that was filled in late to the fish that were saved without it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from fieldapp.core import editing
from fieldapp.core.corrections import Correction
from fieldapp.errors import counted
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.widgets import Notice, button

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage


class LateHeader(Notice):
    def __init__(self, page: ListPage) -> None:
        super().__init__()
        self._page = page
        self._typed: set[str] = set()
        self._edits: dict[str, dict[str, str]] = {}
        self._what = ""
        for each in (button("Fi&ll it in", self._apply), button("Leave &blank", self.forget)):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setProperty("slim", True)
            self.row.addWidget(each)
        self.row.setContentsMargins(8, 2, 3, 2)

    def note_typing(self, name: str) -> None:
        self._typed.add(name)

    def forget(self) -> None:
        self._typed.clear()
        self.clear()

    def look(self) -> None:
        if not self._typed:
            return
        page, form = self._page, self._page.form
        texts = {name: page.editors[name].text() for name in page.row.header}
        values = editing.parse_values(page.project, form, texts)
        filled = [
            name for name in page.row.header if name in self._typed and values[name] is not None
        ]
        alike = [name for name in ("site", "species", form.unit) if name in values]
        self._edits = {
            row["id"]: blanks
            for row in page.day_list.rows
            if all(row[name] in (None, values[name]) for name in alike)
            if (blanks := {name: texts[name] for name in filled if row[name] is None})
        }
        fields = [
            form.entered[n] for n in filled if any(n in each for each in self._edits.values())
        ]
        self._what = " and ".join(
            f"{field.label} {field.show(values[field.name])}" for field in fields
        )
        if self._edits:
            count = counted(len(self._edits), form.noun)
            self.show_message(
                "prompt", f"Give {self._what} to the {count} above, where it is blank?"
            )
        else:
            self.forget()

    def _apply(self) -> None:
        what = f"gave {self._what} to {counted(len(self._edits), self._page.form.noun)}"
        correct(
            self._page, Correction(self._edits, saves_held=True), lambda done: what, self.forget
        )
