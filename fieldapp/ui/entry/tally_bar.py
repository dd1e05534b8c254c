"""A key for each species that is only counted."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QPushButton

from fieldapp.core import editing, tally
from fieldapp.errors import FieldappError
from fieldapp.forms import rules
from fieldapp.forms.catalog.shared import SPECIES_CODE
from fieldapp.forms.code_keys import by_key, key_hints
from fieldapp.forms.form import Form, Row
from fieldapp.forms.values.codes import species_name, species_title
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import button, hbox, no_mnemonic, restyle, shortcut
from fieldapp.ui.widgets.flow import Flow

_FIRST_KEY = 7


class TallyBar(QFrame):
    """F7 to F12 count from anywhere on the page. With the focus here, so does a species' key."""

    def __init__(self, page: Page, form: Form, texts: Callable[[], editing.Texts]) -> None:
        super().__init__()
        self.setObjectName("tally")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._page, self._form, self._texts = page, form, texts
        self._last = ""
        self._counts: Counter[str] = Counter()
        self._buttons: dict[str, QPushButton] = {}
        for number, species in enumerate(tally.species_on_keys(page.project, form), _FIRST_KEY):
            self._buttons[species] = button(species, partial(self.count, species, 1))
            self._buttons[species].setToolTip(f"F{number} adds one. Shift+F{number} subtracts one")
            shortcut(self, f"F{number}", partial(self.count, species, 1)).setAutoRepeat(False)
            shortcut(self, f"Shift+F{number}", partial(self.count, species, -1)).setAutoRepeat(
                False
            )
        keys = [*self._buttons.values(), button("Ctrl+T  Tally mode", self._toggle, key="Ctrl+T")]
        for each in keys:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(hbox(Flow(keys)))

    def show_counts(self, rows: Sequence[Row]) -> None:
        self._counts = Counter()
        for row in rows:
            self._counts[row["species"]] += row["count"] or 0
        for number, (species, key) in enumerate(self._buttons.items(), _FIRST_KEY):
            key.setText(
                no_mnemonic(f"F{number}  {species_title(species)}  {self._counts[species]:,}")
            )

    def count(self, species: str, step: int, column: str = "count") -> None:
        page, name = self._page, species_name(species)
        ui_priority.claim()
        try:
            batch, validation = page.controller.with_reason(
                lambda: tally.count(page.project, self._form, self._texts(), species, step, column)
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
        is_untimed = validation and not self._form.effort and not validation.row["time"]
        hour = ", with no hour until you enter one under Time" if is_untimed else ""
        confirmation = f"Counted {what}{hour}: {self._counts[species]:,} for the day."
        level = "act" if due else "warning" if warnings else "good"
        page.notice.show_message(level, " ".join([confirmation, *due, *warnings]))

    def _toggle(self) -> None:
        if self.hasFocus():
            self._page.enter()
        else:
            self.setFocus()

    def focusInEvent(self, event: QFocusEvent) -> None:
        restyle(self, "level", "prompt")
        keys = key_hints(SPECIES_CODE, self._page.project.protocol).partition("  ·  or type")[0]
        tags = "  ·  T marks the last fish as tagged" if "tags_seen" in self._form.entered else ""
        self._page.notice.show_message(
            "prompt", f"{keys}{tags}  ·  minus subtracts one  ·  Esc ends"
        )

    def focusOutEvent(self, event: QFocusEvent) -> None:
        restyle(self, "level", "")
        if self._page.notice.level == "prompt":
            self._page.notice.clear()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.text().lower()
        step = -1 if key.isalpha() and event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        if event.key() == Qt.Key.Key_Escape:
            self._page.enter()
        elif event.isAutoRepeat() or not key or not key.isprintable():
            event.ignore()
        elif key in "+-" and self._last:
            self.count(self._last, 1 if key == "+" else -1)
        elif key == "t" and self._last and "tags_seen" in self._form.entered:
            self.count(self._last, step, "tags_seen")
        elif species := by_key(SPECIES_CODE, self._page.project.protocol, key):
            self.count(species, step)
        else:
            self._page.controller.save_failed()
            self._page.notice.show_message(
                "error", f"Not counted: {key.upper()} is not the key for a species."
            )
