"""The spell or set that the fish on a catch page are coming from."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp.core import editing, entry_page, fishing
from fieldapp.errors import FieldappError, StorageError
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import worst
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, Picker, captioned
from fieldapp.ui.widgets.editors import Editor, editor_for

_DRAFT_MS = 400


class EffortBar(QObject):
    """Saved on Enter, and also when the focus leaves it, since crews go straight to a fish."""

    finished = Signal()
    shift_found = Signal(str)

    def __init__(self, page: Page, form: Form, header: Callable[[], dict[str, str]]) -> None:
        super().__init__(page)
        self._page, self._book, self.form, self._header = page, page.book, form, header
        self.spell: Row | None = None
        self._under: dict[str, str] = {}  # the header as it was when this spell was put on show
        self._is_new = False
        self._has_draft = False
        self._last_typed = ""
        self.notice, self.picker = Notice(), Picker()
        self.picker.setAccessibleName(f"Which {form.noun}")
        self.picker.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.picker.activated.connect(lambda: self.choose(self.picker.currentData()))
        self.editors: dict[str, Editor] = {}
        self.cells: list[QWidget] = []
        self._asked = entry_page.enter_stops(self._book, form)
        for field in entry_page.shown_fields(self._book, form):
            if field.name not in ("site", form.unit, "shift"):
                editor = self.editors[field.name] = editor_for(field, self._book.reading())
                editor.setProperty("stop", field.name in self._asked)
                editor.typed.connect(partial(self._typed, field.name))
                editor.entered.connect(partial(self._entered, field.name))
                editor.stepped.connect(partial(self._step, field.name))
                editor.editingFinished.connect(self._save_if_left)
                role = "stop" if field.name in self._asked else "caption"
                self.cells.append(captioned(field.heading, editor, role))
        self._draft_timer = QTimer(self, singleShot=True, interval=_DRAFT_MS)
        self._draft_timer.timeout.connect(self.keep_draft)

    def has_focus(self) -> bool:
        return self._page.focusWidget() in self.editors.values()

    def typed(self) -> dict[str, str]:
        return {name: editor.text() for name, editor in self.editors.items() if editor.is_touched}

    def follow_header(self, again: bool = False) -> None:
        """Show the header's spell, unless this one has something unsaved."""
        header = self._header()
        if self.typed() or (header == self._under and not again):
            return
        kept = self.spell if header == self._under else None
        self._is_new &= header == self._under
        self._under = header
        found = fishing.periods_for_header(self._book, self.form, self.header_values())
        same = next((spell for spell in found if kept and spell["id"] == kept["id"]), None)
        self._show(None if self._is_new else same or fishing.current_period(found), found)

    def header_values(self) -> Row:
        return editing.parse_values(self._book, self.form, self._under)

    def _show(self, spell: Row | None, found: list[Row]) -> None:
        self.spell = spell
        values = spell or entry_page.starting_values(self._book, self.form, self._under["date"])
        for name, editor in self.editors.items():
            editor.put(editor.field.show(values.get(name)))
        listed: dict[object, str] = {
            each["id"]: f"{each['start'] or '?'} to {each['stop'] or 'now'}" for each in found
        }
        listed |= {} if spell else {"": f"New {self.form.noun}"}
        self.picker.offer(listed, spell["id"] if spell else "")
        self.picker.setVisible(len(listed) > 1)
        self.show_problems()

    def choose(self, record: str) -> None:
        """One of the header's spells, or with no id a blank one."""
        if self.save():
            self.spell, self._is_new = self._book.records.get(self.form.name, record), not record
            self.follow_header(again=True)

    def show_problems(self, lead: str = "") -> None:
        if self.typed():
            problems = editing.validate(self._book, self.form, self._texts(), self.spell).problems
        else:
            found = self._page.problems.of(self.form, self.spell) if self.spell else []
            problems = [finding.problem for finding in found]
        for name, editor in self.editors.items():
            editor.mark(worst(problem for problem in problems if problem.field == name))
        words = " ".join(filter(None, (lead, *(problem.message for problem in problems[:2]))))
        self.notice.say(worst(problems) or "warning", words)

    def _texts(self) -> dict[str, str]:
        if self.spell:
            return self.typed()
        return self._under | {name: editor.text() for name, editor in self.editors.items()}

    def _typed(self, name: str, before: str) -> None:
        self._last_typed = name
        if name == "start" and self.spell is None:
            self._follow_start()
        ui_priority.claim()
        if not self._draft_timer.isActive():
            self._draft_timer.start()

    def _follow_start(self) -> None:
        """Enter does not stop at the shift, so a new spell takes the one that it starts in."""
        start = editing.parse_values(
            self._book, self.form, {"start": self.editors["start"].text()}
        )["start"]
        is_usual = self._under["shift"] in ("", *self._book.protocol.shifts)
        if start and is_usual and (shift := fishing.shift_of(self._book, start)):
            self._under["shift"] = shift
            self.shift_found.emit(shift)

    def take_up_typing(self) -> None:
        editor = self.editors.get(self._last_typed) or next(iter(self.editors.values()))
        editor.setFocus()
        editor.end(False)

    def _entered(self, name: str) -> None:
        names = list(self.editors)
        if later := [n for n in names[names.index(name) + 1 :] if n in self._asked]:
            self.editors[later[0]].setFocus()
            self.show_problems()
        elif self.save():
            self.finished.emit()

    def _step(self, name: str, direction: int) -> None:
        if direction > 0:
            self.finished.emit()
        else:
            self.editors[name].focusPreviousChild()

    def _save_if_left(self) -> None:
        if not self.has_focus() and QApplication.focusWidget() and self._page.isVisible():
            self.save()

    def give_up(self) -> None:
        for editor in self.editors.values():
            editor.is_touched = False
        self.keep_draft()
        self.follow_header(again=True)

    def save(self) -> bool:
        """True once nothing is left unsaved."""
        typed, noun = self.typed(), self.form.noun
        if not any(typed.values()) and not (typed and self.spell):
            self.give_up()
            return True
        try:
            record, desk = self.spell["id"] if self.spell else None, self._page.desk
            batch, verdict = desk.commit(self.form, self._texts(), record, self.form.name)
        except FieldappError as refusal:
            self._page.desk.refused()
            cause = "" if isinstance(refusal, editing.InvalidRecord) else f" {refusal}"
            self.show_problems(f"The {noun} is not saved.{cause}")
            return False
        self._draft_timer.stop()
        self.spell, self._is_new, self._has_draft = verdict.row, False, False
        for editor in self.editors.values():
            editor.is_touched = False
        self._page.desk.saved(batch, f"saving a {noun}", "warning" if verdict.problems else "saved")
        self.follow_header(again=True)
        self._page.notice.say("good", f"Saved the {noun}.")
        return True

    def keep_draft(self) -> None:
        self._draft_timer.stop()
        content: dict[str, Any] | None = None
        if typed := self.typed():
            content = {
                "under": self._under,
                "id": self.spell and self.spell["id"],
                "texts": typed,
                "last": self._last_typed,
            }
        if content or self._has_draft:
            try:
                self._book.store.keep_draft(self.form.name, content)
                self._has_draft = content is not None
            except StorageError as failure:
                self.notice.say("error", f"What you are typing is not being kept safe. {failure}")

    def restore(self, draft: dict[str, Any]) -> None:
        self._under, self._last_typed, self._has_draft = draft["under"], draft["last"], True
        spell = self._book.records.get(self.form.name, draft["id"] or "")
        self._is_new = spell is None
        self._show(spell, [spell] if spell else [])
        for name in draft["texts"].keys() & self.editors.keys():
            self.editors[name].put(draft["texts"][name], touched=True)
        self.show_problems(
            f"This half-typed {self.form.noun} is not saved yet. Finish it, or press Esc in it."
        )
