"""The base of list and sheet pages: the day, drafts, keyboard flow and live checks."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton

from fieldapp.clock import today
from fieldapp.core import entry_page
from fieldapp.core.review import Finding
from fieldapp.daily import sign_offs
from fieldapp.errors import StorageError
from fieldapp.forms import rules
from fieldapp.forms.form import Field, Form
from fieldapp.forms.values.dates import long_date
from fieldapp.ui import sounds
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.records.accept_dialog import AcceptDialog
from fieldapp.ui.widgets import Notice, button, shortcut
from fieldapp.ui.widgets.date_bar import DateBar
from fieldapp.ui.widgets.day_bar import DayBar
from fieldapp.ui.widgets.editors import Editor, editor_for

_DRAFT_MS = 400
_PAUSE_MS = 900


class _Typing(NamedTuple):
    """One step of undo: a box as it was before it was typed in."""

    key: str
    text: str
    was_typed: bool
    saves: int  # that could be undone at the time. Any later one is undone first


class FormPage(Page):
    """The base class of entry pages.

    Only a date that the user picks moves the day for other pages. Anything else that shows another
    day is an errand, from which the page comes back.
    """

    def __init__(
        self, controller: ProjectController, problems: OpenProblems, form: Form, prompt: Notice
    ) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.form, self.day = form, controller.entry_day
        self.came_from: str | None = None  # during an errand
        self.editors: dict[str, Editor] = {}
        self.prompt = prompt
        if not any(
            form.name in (*rule.forms, rule.counted_on) for rule in self.project.protocol.rules
        ):
            prompt.hide()
        self.is_mid_value = False  # "Length 8 mm is short" must not flash up on the way to 860
        self._typing: list[_Typing] = []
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
        self.dates.refused.connect(self._show_bad_date)
        self.dates.left.connect(self.enter)
        self.season = Notice()
        self._season_offered: int | None = None
        self._season_button = button("", self._change_season)
        self._season_button.setProperty("bare", False)
        self._season_button.setProperty("slim", True)
        self._season_button.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.season.row.addWidget(self._season_button)
        shortcut(self, "Alt+A", lambda: self.accept_warnings())

    def title_row(self, *buttons: QPushButton) -> DayBar:
        printer = button("Print", self.print_out, "print")
        printer.setToolTip("Print (Ctrl+P)")
        for each in (*buttons, printer):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.day_bar = DayBar(self.form.title, self.dates, self._go_home, *buttons, printer)
        self.dates.setVisible(self.form.is_dated)
        # Not before the bar exists: a locked file can stop a page from being finished.
        self.controller.changed.connect(self._show_closed_mark)
        self.controller.day_passed.connect(self._show_day)
        return self.day_bar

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
            was_typed = any(earlier.key == key for earlier in self._typing)
            self._typing.append(_Typing(key, before, was_typed, self.controller.steps_to_undo))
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
            self.finish()

    def finish(self) -> None:
        """The user has said that the record is complete."""
        self._pause_timer.stop()
        self._typing_in, self.is_mid_value = "", False
        if self.dates.settle():
            self.save()

    def undo_typing(self) -> bool:
        if not self._typing or self._typing[-1].saves < self.controller.steps_to_undo:
            return False
        key, text, was_typed, _ = self._typing.pop()
        self.editors[key].set_text(text, touched=was_typed)
        self.editors[key].setFocus()
        self._finish_value()
        self.keep_draft()
        return True

    def forget_typing(self) -> None:
        self._typing.clear()
        self._typing_in = ""

    def show_prompts(self, found: Sequence[rules.Prompt], lead: str = "") -> None:
        level = "act" if any(prompt.is_occasional for prompt in found) else "prompt"
        self.prompt.show_message(
            level, (lead if found else "") + "  ·  ".join(prompt.text for prompt in found)
        )

    # Warnings.

    def shown_warnings(self) -> list[Finding]:
        """Those of the saved record that the page is speaking of."""
        raise NotImplementedError

    def accept_warnings(self, shown: Callable[[], list[Finding]] | None = None) -> None:
        if found := [
            each for each in (shown or self.shown_warnings)() if not each.problem.is_error
        ]:
            AcceptDialog(self, found).open()
        else:
            self.notice.show_message("hint", "No warning about a saved record is showing.")

    def offer_to_accept(
        self, beside: Notice, shown: Callable[[], list[Finding]] | None = None
    ) -> None:
        beside.offer("Accept… (Alt+A)", lambda: self.accept_warnings(shown))

    # Drafts.

    def keep_draft(self) -> None:
        self._draft_timer.stop()
        content = self.draft()
        if self.isVisible():
            self.controller.set_typing(content is not None and not content.get("is_header"))
        if content is None and not self._has_draft:
            return
        when = {"date": self.day, "typed_on": None if self.came_from else today()}
        try:
            self.project.store.drafts.save(self.form.name, content and when | content)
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

    def start_on(self, draft: Mapping[str, Any] | None) -> bool:
        """Go to a draft's day, and say whether that is an errand.

        It is none when the window reopens on the day of the typing. A header is not worth one.
        """
        day, controller = self.day, self.controller
        is_resumed = controller.page_state.get("resumed") == self.form.name
        if draft and self.form.is_dated:
            is_resumed &= draft.get("typed_on") == today()
            day = draft["date"] if is_resumed or not draft.get("is_header") else day
        self.came_from = None if is_resumed or day == controller.entry_day else controller.entry_day
        self.set_day(day)
        return self.came_from is not None

    def draft_was_saved(self) -> None:
        self._draft_timer.stop()
        self._has_draft = False
        self.controller.set_typing(False)
        self.forget_typing()

    def leave(self) -> None:
        self._pause_timer.stop()
        self.keep_draft()
        self.controller.set_typing(False)
        if self.came_from and self.isVisible():
            self.controller.day = self.came_from

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        draft = self.draft()
        self.controller.set_typing(draft is not None and not draft.get("is_header"))

    # The day.

    def set_day(self, day: str) -> None:
        self.day = self.controller.day = day
        self._show_day()
        self._show_closed_mark(None)

    def _show_day(self) -> None:
        if not self.form.is_dated:
            return
        day, home = self.day, self.controller.home_day
        self.day_bar.show_day(day, self.controller.today, home)
        words, self._season_offered = entry_page.season_warning(self.project, day, day == home)
        self.season.show_message(
            "warning" if day[:4] != str(self.project.protocol.year) else "hint", words
        )
        self._season_button.setText(f"&Make {self._season_offered} the current season")

    def _show_closed_mark(self, touched: ChangedRecords) -> None:
        if touched is None or any(table == "closed_days" for table, _ in touched):
            self.day_bar.closed.setVisible(
                self.form.is_dated and sign_offs.is_closed(self.project.own(), self.day)
            )

    def _show_bad_date(self, words: str) -> None:
        sounds.play("error")
        self.notice.show_message("error", words)

    def go_to_day(self, day: str) -> None:
        """At the user's word. A record that has never been saved goes with the date."""
        self.settle_on(day)
        self.turn_to(day)

    def settle_on(self, day: str) -> None:
        """Typing goes to this day from now on, on every page."""
        self.came_from, self.controller.entry_day = None, day

    def turn_to(self, day: str) -> None:
        self.set_day(day)
        self.load_day()

    def note_errand_to(self, day: str) -> None:
        back = self.came_from or self.day
        self.came_from = back if back != day else None

    def visit(self, day: str) -> None:
        self.note_errand_to(day)
        self.turn_to(day)

    def come_back(self) -> str:
        """End an errand. Returns a sentence that says so, if there was one."""
        if self.came_from is None:
            return ""
        day, self.came_from = self.came_from, None
        self.turn_to(day)
        return f"Back on {'today, ' if day == today() else ''}{long_date(day)}."

    def _go_home(self) -> None:
        self.go_to_day(self.controller.home_day)

    def say_it_moved(self, noun: str) -> None:
        sounds.play("warning")
        self.notice.show_message(
            "warning",
            f"The {noun} that you are typing is not saved yet, and is now under "
            f"{long_date(self.day)}.",
        )

    def _change_season(self) -> None:
        year = self._season_offered
        if year != int(self.day[:4]):
            self.leave()
            self.controller.day = self.controller.entry_day = today()
        self.try_write(
            lambda: self.project.change_settings({"year": year}), f"started the {year} season"
        )

    def print_out(self) -> None:
        self.show_preview(self.form.name, self.day)
