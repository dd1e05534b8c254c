"""A key for each species that is only counted."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from fieldapp.core import tally
from fieldapp.errors import FieldappError
from fieldapp.forms import rules
from fieldapp.forms.catalog.shared import SPECIES_CODE
from fieldapp.forms.code_keys import by_key, key_hints
from fieldapp.forms.values.codes import species_name, species_title
from fieldapp.ui import theme
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.widgets import button, hbox, no_mnemonic, restyle, shortcut
from fieldapp.ui.widgets.keys import as_digit

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

_WIDEST_COUNT = "000"


class TallyBar(QFrame):
    """Function keys count from anywhere on the page. With the focus here, so do species' keys."""

    def __init__(self, page: ListPage) -> None:
        super().__init__()
        self.setObjectName("tally")
        # Or clicking one of its buttons would start tally mode, and 545 would count three fish.
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._page, self._form = page, page.form
        self._last = ""
        self._counts: Counter[str] = Counter()
        every, own = tally.keys_of(page.project), tally.species_on_keys(page.project, page.form)
        for species in every.keys() - set(own):
            shortcut(self, every[species], partial(self._refuse, every[species], species))
        self._keys = {s: every.get(s, "") for s in (*every, *own) if s in own}
        self._is_large = theme.has_large_buttons()
        self._has_two_lines = theme.is_crowded() or "+" in "".join(self._keys.values())
        self.buttons: dict[str, QPushButton] = {}
        for species, key in self._keys.items():
            made = self.buttons[species] = button(species, partial(self.count, species, 1))
            made.setToolTip(f"{key} adds one. With Shift, it subtracts one")
            shortcut(self, key, partial(self.count, species, 1))
            shortcut(self, f"Shift+{key}", partial(self.count, species, -1))
        mode = button("Tally mode", self._toggle, key="Ctrl+T")
        for each in (*self.buttons.values(), mode):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.setProperty("touch", self._is_large)
        # Shared out by their names alone, so that no button moves as its count grows.
        row, measure = hbox(gap=4), self.fontMetrics().horizontalAdvance
        for species, made in self.buttons.items():
            made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            words = self._words(species, _WIDEST_COUNT).split("\n")
            row.addWidget(made, max(map(measure, words)) + 12)
        row.addWidget(mode)
        self.setLayout(row)

    def _words(self, species: str, count: str) -> str:
        name, key = species_title(species), self._keys[species]
        if self._is_large:
            return f"+1 {name}\n{count}"
        return f"{name}\n{key}:  {count}" if self._has_two_lines else f"{key}  {name}  {count}"

    def show_counts(self) -> None:
        self._counts = Counter()
        for row in self._page.day_list.saved:
            self._counts[row["species"]] += row["count"] or 0
        for species, made in self.buttons.items():
            made.setText(no_mnemonic(self._words(species, f"{self._counts[species]:,}")))

    def count(self, species: str, step: int, column: str = "count") -> None:
        page, name = self._page, species_name(species)
        ui_priority.claim()
        if not page.ready_to_save():
            return
        try:
            batch, validation = page.controller.with_reason(
                lambda: tally.count(page.project, self._form, page.texts(), species, step, column)
            )
        except FieldappError as error:
            page.controller.save_failed()
            page.notice.show_message("error", f"Not counted. {error}")
            return
        self._last = species
        what = f"{step:+} {name}" if column == "count" else f"{step:+} tag seen on {name}"
        warnings = [problem.message for problem in validation.problems[:2]] if validation else []
        is_one_more = step > 0 and column == "count"
        due = (
            rules.reached(validation.row, page.project.context(self._form))
            if validation and is_one_more
            else []
        )
        page.controller.saved(
            batch, f"the tally of {what}", "warning" if warnings or due else "saved"
        )
        self.show_counts()
        is_untimed = validation and not self._form.effort and not validation.row["time"]
        hour = ", with no hour until you enter one under Time" if is_untimed else ""
        confirmation = f"Counted {what}{hour}: {self._counts[species]:,} for the day."
        level = "act" if due else "warning" if warnings else "good"
        page.notice.show_message(level, " ".join([confirmation, *due, *warnings]))

    def _refuse(self, key: str, species: str) -> None:
        self._page.controller.save_failed()
        words = (
            f"Not counted. {key} is for {species_name(species)}, which this page does not tally."
        )
        self._page.notice.show_message("error", words)

    def _toggle(self) -> None:
        if self.hasFocus():
            self._page.enter()
        else:
            self.setFocus()

    def focusInEvent(self, event: QFocusEvent) -> None:
        restyle(self, "level", "prompt")
        keys = key_hints(SPECIES_CODE, self._page.project.protocol).partition("  ·  or type")[0]
        tags = "  ·  T marks the last fish as tagged" if self._form.has("tags_seen") else ""
        self._page.notice.show_message(
            "prompt", f"{keys}{tags}  ·  minus subtracts one  ·  Esc ends"
        )

    def focusOutEvent(self, event: QFocusEvent) -> None:
        restyle(self, "level", "")
        if self._page.notice.level == "prompt":
            self._page.notice.clear()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event = as_digit(event) or event
        key = event.text().lower()
        step = -1 if key.isalpha() and event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        if event.key() == Qt.Key.Key_Escape:
            self._page.enter()
        elif event.isAutoRepeat() or not key or not key.isprintable():
            event.ignore()
        elif key in "+-" and self._last:
            self.count(self._last, 1 if key == "+" else -1)
        elif key == "t" and self._last and self._form.has("tags_seen"):
            self.count(self._last, step, "tags_seen")
        elif species := by_key(SPECIES_CODE, self._page.project.protocol, key):
            self.count(species, step)
        else:
            self._page.controller.save_failed()
            self._page.notice.show_message(
                "error", f"Not counted: {key.upper()} is not the key for a species."
            )
