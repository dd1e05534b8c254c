"""The base of list and sheet pages: the day, drafts, keyboard flow and live checks."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fieldapp.clock import today
from fieldapp.core import entry_page
from fieldapp.daily import sign_offs
from fieldapp.errors import StorageError
from fieldapp.forms import rules
from fieldapp.forms.form import Field, Form, Row
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, button, label
from fieldapp.ui.widgets.date_bar import DateBar
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.flow import SplitRow

_DRAFT_MS = 400
_PAUSE_MS = 900


class FormPage(Page):
    """The base class of entry pages."""

    def __init__(self, controller: ProjectController, problems: OpenProblems, form: Form) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.form, self.day = form, controller.day
        self.editors: dict[str, Editor] = {}
        self.prompt = Notice()
        self.is_mid_value = False  # "Length 8 mm is short" must not flash up on the way to 860
        self._typing: list[tuple[str, str, bool]] = []
        self._typing_in = ""
        self._has_draft = False
        self._draft_timer = QTimer(self, singleShot=True, interval=_DRAFT_MS)
        self._draft_timer.timeout.connect(self.keep_draft)
        self._pause_timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause_timer.timeout.connect(self._finish_value)
        self.dates = DateBar(
            self.project,
            lambda forward: entry_page.neighboring_day(self.project, [form], self.day, forward),
        )
        self.dates.chosen.connect(self.go_to_day)
        self.dates.refused.connect(partial(self.notice.show_message, "error"))
        self.season, self._closed = Notice(), label(role="demo")
        self._season_offered: int | None = None
        controller.changed.connect(self._show_closed_mark)
        self._season_button = button("", self._change_season)
        self._season_button.setProperty("bare", False)
        self._season_button.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.season.row.addWidget(self._season_button)

    def title_row(self, *buttons: QWidget) -> QWidget:
        printer = button("Print", self.print_out, "print")
        printer.setToolTip("Ctrl+P")
        for each in (*buttons, printer):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if not self.form.is_dated:
            self.dates.hide()
        return SplitRow(
            (label(self.form.title, "title"), self.dates, self._closed), (*buttons, printer)
        )

    def add_editor(self, key: str, field: Field, menu: bool = False) -> Editor:
        editor = self.editors[key] = editor_for(field, self.project.parse_options(), menu=menu)
        editor.next_editor = partial(self.stop_after, key)
        editor.typed.connect(partial(self._typed, key))
        editor.entered.connect(partial(self._entered, key))
        editor.stepped.connect(partial(self.step, key))
        editor.focused.connect(self._finish_value)
        return editor

    def chain_tabs(self) -> None:
        order = [self.dates.box, *self.editors.values()]
        for first, second in pairwise(order):
            self.setTabOrder(first, second)

    def focused_key(self) -> str:
        return next(
            (key for key, editor in self.editors.items() if editor is self.focusWidget()), ""
        )

    # What each shape of page supplies.

    def enter_stops(self, key: str) -> Sequence[str]:
        """Where Enter stops, when it is pressed in this editor."""
        raise NotImplementedError

    def recalculate(self) -> None:
        raise NotImplementedError

    def save(self) -> bool:
        raise NotImplementedError

    def load_day(self) -> None:
        raise NotImplementedError

    def draft(self) -> dict[str, Any] | None:
        raise NotImplementedError

    # Typing.

    def stop_after(self, key: str) -> Editor | None:
        keys, stops = list(self.editors), self.enter_stops(key)
        later = (self.editors[k] for k in keys[keys.index(key) + 1 :] if k in stops)
        return next(
            (editor for editor in later if editor.isEnabled() and editor.isVisibleTo(self)), None
        )

    def arrow_stops(self, key: str) -> Sequence[str]:
        """Where Up and Down stop, when they are pressed in this editor."""
        return list(self.editors)

    def step(self, key: str, direction: int) -> None:
        stops = self.arrow_stops(key)
        usable = [
            name
            for name, editor in self.editors.items()
            if name in stops and editor.isEnabled() and editor.isVisibleTo(self)
        ]
        index = usable.index(key) + direction
        if 0 <= index < len(usable):
            self.editors[usable[index]].setFocus()

    def _typed(self, key: str, before: str) -> None:
        ui_priority.claim()
        if self._typing_in != key:
            was_typed = any(earlier == key for earlier, _, _ in self._typing)
            self._typing.append((key, before, was_typed))
        self._typing_in, self.is_mid_value = key, True
        self._pause_timer.start()
        self.controller.set_typing(True)
        # Not restarted at each key, or steady typing would put the draft off forever.
        if not self._draft_timer.isActive():
            self._draft_timer.start()
        self.recalculate()

    def _finish_value(self) -> None:
        self._pause_timer.stop()
        self._typing_in, self.is_mid_value = "", False
        self.recalculate()

    def _entered(self, key: str) -> None:
        ui_priority.claim()
        self.editors[key].show_parsed()
        if following := self.stop_after(key):
            following.setFocus()
        else:
            self._pause_timer.stop()
            self._typing_in, self.is_mid_value = "", False
            self.save()

    def undo_typing(self) -> bool:
        if not self._typing:
            return False
        key, text, was_typed = self._typing.pop()
        self.editors[key].set_text(text, touched=was_typed)
        self.editors[key].setFocus()
        self._finish_value()
        self.keep_draft()
        return True

    def forget_typing(self) -> None:
        self._typing.clear()
        self._typing_in = ""

    def show_prompts(self, row: Row, lead: str = "") -> list[rules.Prompt]:
        found = rules.prompts(row, self.project.context(self.form))
        level = "act" if any(prompt.is_occasional for prompt in found) else "prompt"
        self.prompt.show_message(
            level, (lead if found else "") + "  ·  ".join(prompt.text for prompt in found)
        )
        return found

    # Drafts.

    def keep_draft(self) -> None:
        self._draft_timer.stop()
        content = self.draft()
        if self.isVisible():
            self.controller.set_typing(content is not None)
        if content is None and not self._has_draft:
            return
        try:
            self.project.store.drafts.save(self.form.name, content and content | {"date": self.day})
        except StorageError as failure:
            self.notice.show_message(
                "error", f"What you are typing is not protected against a crash. {failure}"
            )
            return
        self._has_draft = content is not None

    def stored_draft(self) -> dict[str, Any] | None:
        content: dict[str, Any] | None = self.project.store.drafts.all().get(self.form.name)
        self._has_draft = content is not None
        return content

    def draft_was_saved(self) -> None:
        self._draft_timer.stop()
        self._has_draft = False
        self.controller.set_typing(False)
        self.forget_typing()

    def leave(self) -> None:
        self._pause_timer.stop()
        self.keep_draft()
        self.controller.set_typing(False)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.controller.set_typing(self._has_draft)

    # The day.

    def set_day(self, day: str) -> None:
        self.controller.day_was_changed |= day != self.controller.day
        self.day = self.controller.day = day
        self.dates.show_day(day)
        self._show_closed_mark(None)
        words, self._season_offered = (
            entry_page.season_warning(self.project, day, not self.controller.day_was_changed)
            if self.form.is_dated
            else ("", None)
        )
        self.season.show_message(
            "warning" if day[:4] != str(self.project.protocol.year) else "hint", words
        )
        self._season_button.setText(f"&Make {self._season_offered} the current season")

    def _show_closed_mark(self, touched: ChangedRecords) -> None:
        if touched is None or any(table == "closed_days" for table, _ in touched):
            self._closed.setText("Closed")
            self._closed.setToolTip("This day is closed, so any change needs a reason.")
            self._closed.setVisible(
                self.form.is_dated and sign_offs.is_closed(self.project.own(), self.day)
            )

    def go_to_day(self, day: str) -> None:
        self.set_day(day)
        self.load_day()

    def _change_season(self) -> None:
        year = self._season_offered
        if year != int(self.day[:4]):
            self.leave()
            self.controller.day = today()
        self.try_write(
            lambda: self.project.change_settings({"year": year}), f"started the {year} season"
        )

    def print_out(self) -> None:
        self.show_preview(self.form.name, self.day)
