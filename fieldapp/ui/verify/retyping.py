"""Retyping records from their paper, blind to what is stored."""

from collections import Counter
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QProgressBar, QVBoxLayout, QWidget

from fieldapp.core import editing
from fieldapp.daily import verification
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Form, Row
from fieldapp.ui import sounds
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import (
    Notice,
    button,
    captioned,
    card,
    hbox,
    label,
    no_mnemonic,
    scroll_area,
    shortcut,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import Flow

_HOW = (
    "Type this row from the paper. Enter moves to the next field. If the rest is blank, press "
    "Ctrl+S to compare now."
)


class RetypePanel(QWidget):
    ended = Signal(str, str)  # level and message

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._project = page, page.project
        self._lines: list[verification.PaperRow] = []
        self._at, self._by, self._form_name, self._first = 0, "", "", ""
        self._asked: dict[str, dict[str, bool]] = {}  # by form
        self._done = Counter[str]()
        self._doubted: dict[str, str] = {}  # field to what was typed when it did not match
        self._disputed: list[str] = []  # those that were typed the same again
        self.editors: dict[str, Editor] = {}
        self.where, self.feedback, self.same_person = (
            label(role="heading", wrap=True),
            Notice(True),
            Notice(),
        )
        self._progress, self._count = QProgressBar(textVisible=False), label(role="muted")
        self._boxes, self._checkboxes = vbox(), vbox()
        self._paper_wins = button(
            "&Correct the record to match the paper", self._correct, primary=True
        )
        self._again = button("&Type it again", self._type_again)
        body = vbox(
            hbox(self._count, self._progress, grow=self._progress),
            self.same_person,
            card(
                vbox(
                    self.where,
                    self._boxes,
                    self.feedback,
                    hbox(self._paper_wins, self._again, None),
                )
            ),
            label("Fields to retype. Uncheck any that are not on this paper.", "caption"),
            self._checkboxes,
            None,
        )
        area = scroll_area(wrap_layout(body))
        actions = hbox(button("S&kip this one", self._skip), None, button("Stop (Esc)", self._stop))
        self.setLayout(vbox(area, actions, grow=area))
        shortcut(self, "Ctrl+S", self.compare)

    @property
    def _line(self) -> verification.PaperRow:
        return self._lines[self._at]

    @property
    def _form(self) -> Form:
        return self._project.form(self._line.form)

    def _stored(self) -> Row | None:
        return self._project.records.get(self._line.form, self._line.record)

    def begin(self, lines: list[verification.PaperRow], by: str) -> None:
        self._lines, self._by, self._at, self._form_name = lines, by, 0, ""
        self._done, self._asked = Counter(), {}
        self._progress.setMaximum(max(1, len(lines)))
        self._show_line()

    def _show_line(self) -> None:
        while self._at < len(self._lines) and (stored := self._stored()) is None:
            self._at += 1
        if self._at >= len(self._lines) or stored is None:
            self._stop()
            return
        form = self._form
        if form.name != self._form_name:
            self._form_name, self.editors = form.name, {}
            if form.name not in self._asked:
                self._asked[form.name] = verification.fields_to_retype(
                    self._project, form, self._lines
                )
            self._make_checkboxes()
            self._make_boxes()
        self.where.setText(verification.where_on_paper(form, stored, self._line))
        self._count.setText(f"{self._at + 1:,} of {len(self._lines):,}")
        self._progress.setValue(self._at)
        is_own = (
            verification.entered_by(self._project, stored["id"]) or ""
        ).casefold() == self._by.casefold()
        self.same_person.show_message(
            "warning",
            f"{self._by} entered this record. A second person would catch more mistakes."
            if is_own
            else "",
        )
        self._doubted = {}
        # What the checker typed for the whole sheet stays, as it does at entry.
        kept = [name for name in self.editors if name in form.header and self.editors[name].text()]
        for name, editor in self.editors.items():
            editor.set_text(editor.text() if name in kept else "")
            editor.mark("")
        self._ask([], "hint", _HOW)
        self._first = next(
            (name for name in self.editors if name not in kept), next(iter(self.editors))
        )
        self.take_focus()

    def take_focus(self) -> None:
        self.editors.get(self._first, next(iter(self.editors.values()))).take_focus()

    def _replace(self, place: QVBoxLayout, parts: list[QWidget]) -> None:
        if (old := place.takeAt(0)) and (widget := old.widget()):
            widget.hide()
            widget.deleteLater()
        place.addWidget(flow := Flow(parts))
        flow.show()

    def _make_checkboxes(self) -> None:
        ticks: list[QWidget] = []
        for name, is_asked in self._asked[self._form_name].items():
            tick = QCheckBox(no_mnemonic(self._form.entered[name].label))
            tick.setChecked(is_asked)
            tick.toggled.connect(partial(self._toggle_field, name, tick))
            ticks.append(tick)
        self._replace(self._checkboxes, ticks)

    def _toggle_field(self, name: str, tick: QCheckBox, is_asked: bool) -> None:
        asked = self._asked[self._form_name]
        asked[name] = is_asked
        if any(asked.values()):
            self._make_boxes()
        else:
            tick.setChecked(True)

    def _make_boxes(self) -> None:
        typed, form = self._texts(), self._form
        names = [name for name, is_asked in self._asked[form.name].items() if is_asked]
        names.sort(key=lambda name: name not in form.header)
        self.editors = {
            n: editor_for(form.entered[n], self._project.parse_options()) for n in names
        }
        for name, editor in self.editors.items():
            editor.set_text(typed.get(name, ""))
            editor.next_editor = partial(self._beside, name, 1)
            editor.entered.connect(partial(self._entered, name))
            editor.stepped.connect(partial(self._step, name))
        self._replace(
            self._boxes, [captioned(e.field.heading, e, "stop") for e in self.editors.values()]
        )
        for first, second in pairwise(self.editors.values()):
            self.setTabOrder(first, second)

    def _texts(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items()}

    def _beside(self, name: str, step: int) -> Editor | None:
        names = list(self.editors)
        at = names.index(name) + step
        return self.editors[names[at]] if 0 <= at < len(names) else None

    def _step(self, name: str, step: int) -> None:
        if editor := self._beside(name, step):
            editor.take_focus()

    def _entered(self, name: str) -> None:
        self.editors[name].show_parsed()
        names = list(self.editors)
        later = [
            n for n in names[names.index(name) + 1 :] if not self._doubted or n in self._doubted
        ]
        if later:
            self.editors[later[0]].take_focus()
        else:
            self.compare()

    def _ask(self, disputed: list[str], level: str, words: str) -> None:
        self._disputed = disputed
        for choice in (self._paper_wins, self._again):
            choice.setVisible(bool(disputed))
        self.feedback.show_message(level, words)

    def compare(self) -> None:
        stored, texts, form = self._stored(), self._texts(), self._form
        try:
            differing = (
                verification.mismatches(self._project, form, stored, texts) if stored else []
            )
        except editing.InvalidRecord as error:
            sounds.play("error")
            self._ask([], "error", str(error))
            self.editors[error.errors[0].field].take_focus()
            return
        for name, editor in self.editors.items():
            editor.mark("warning" if name in differing else "")
        if stored is None or not differing:
            self._confirm([])
        elif all(self._doubted.get(name) == texts[name] for name in differing):
            self._reveal(stored, differing)
        else:
            self._ask_to_reread(differing)

    def _ask_to_reread(self, differing: list[str]) -> None:
        sounds.play("warning")
        self._doubted = {name: self.editors[name].text() for name in differing}
        for name in differing:
            self.editors[name].set_text("")
        labels = ", ".join(self.editors[name].field.label for name in differing)
        self._ask(
            [],
            "warning",
            f"This does not match the saved record: {labels}. Look at the paper again, and retype "
            "it.",
        )
        self.editors[differing[0]].take_focus()

    def _reveal(self, stored: Row, differing: list[str]) -> None:
        sounds.play("warning")
        pairs = (
            f"{e.field.label}: you typed {e.text() or 'a blank'} twice, but the record has "
            f"{e.field.show(stored[e.field.name]) or 'a blank'}."
            for e in (self.editors[name] for name in differing)
        )
        self._ask(
            differing, "warning", "\n".join([*pairs, "Make sure that you are on the right row."])
        )
        # Not on Correct: an Enter too many must not change a value.
        self._again.setFocus()

    def _type_again(self) -> None:
        self._ask_to_reread(self._disputed)
        self._doubted = dict.fromkeys(self._doubted, "\0")

    def _correct(self) -> None:
        if all(self._doubted.get(name) == self.editors[name].text() for name in self._disputed):
            self._confirm(self._disputed)
        else:
            self.compare()

    def _confirm(self, paper_wins: list[str]) -> None:
        controller, record, texts = self._page.controller, self._line.record, self._texts()
        try:
            batch = verification.confirm(self._project, record, texts, self._by, paper_wins)
        except FieldappError as error:
            controller.save_failed()
            self._ask([], "error", str(error))
            self.take_focus()
            return
        controller.saved(batch, f"verifying a {self._form.noun}")
        self._done.update(["verified", *(["corrected"] if paper_wins else [])])
        self._page.notice.show_message(
            "good",
            f"Row {self._line.number:,} is {'corrected and ' if paper_wins else ''}verified.",
        )
        self._at += 1
        self._show_line()

    def _skip(self) -> None:
        self._done["skipped"] += 1
        self._at += 1
        self._show_line()

    def _stop(self) -> None:
        done, left = self._done, len(self._lines) - self._at
        parts = [f"{counted(done['verified'], 'record')} verified"]
        parts += [f"{done[word]:,} {word}" for word in ("corrected", "skipped") if done[word]]
        rest = (
            f"{left:,} are left." if left else "If the paper has more rows than these, enter them."
        )
        self.ended.emit("good", f"{', '.join(parts)}. {rest}")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._stop()
        else:
            super().keyPressEvent(event)
