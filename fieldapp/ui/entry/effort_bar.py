"""The fishing period or set that the fish on a catch page belong to."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp.clock import today
from fieldapp.core import editing, entry_page, fishing
from fieldapp.core.review import Finding
from fieldapp.errors import FieldappError, StorageError
from fieldapp.forms import fishing_periods
from fieldapp.forms.form import Form, Row
from fieldapp.forms.problem import worst
from fieldapp.ui.entry.form_page import FormPage
from fieldapp.ui.jobs import ui_priority
from fieldapp.ui.records.accept_dialog import AcceptDialog
from fieldapp.ui.widgets import Notice, Picker, captioned
from fieldapp.ui.widgets.editors import Editor, editor_for

_DRAFT_MS = 400


class EffortBar(QObject):
    """The effort fields. Saved on Enter or on losing focus, since crews go straight to a fish."""

    finished = Signal()
    shift_found = Signal(str)

    def __init__(self, page: FormPage, form: Form, header: Callable[[], dict[str, str]]) -> None:
        super().__init__(page)
        self._page, self._project, self.form, self._header = page, page.project, form, header
        self.period: Row | None = None
        self._under: dict[str, str] = {}  # the header as it was when this period was shown
        self._is_new = False
        self._has_draft = False
        self._last_typed = ""
        self.notice, self.picker = Notice(), Picker()
        self.picker.setAccessibleName(f"Which {form.noun}")
        self.picker.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.picker.activated.connect(lambda: self.choose(self.picker.currentData()))
        self.editors: dict[str, Editor] = {}
        self.cells: list[QWidget] = []
        self._asked = entry_page.enter_stops(self._project, form)
        for field in entry_page.shown_fields(self._project, form):
            if field.name not in ("site", form.unit, "shift"):
                editor = self.editors[field.name] = editor_for(field, self._project.parse_options())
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
        """Show the header's period, unless this one has unsaved changes."""
        header = self._header()
        if self.typed() or (header == self._under and not again):
            return
        kept = self.period if header == self._under else None
        self._is_new &= header == self._under
        self._under = header
        found = fishing.periods_for_header(self._project, self.form, self.header_values())
        same = next((period for period in found if kept and period["id"] == kept["id"]), None)
        self._show(None if self._is_new else same or fishing.current_period(found), found)

    def header_values(self) -> Row:
        return editing.parse_values(self._project, self.form, self._under)

    def _show(self, period: Row | None, found: list[Row]) -> None:
        self.period = period
        values = period or entry_page.starting_values(self._project, self.form, self._under["date"])
        for name, editor in self.editors.items():
            editor.set_text(editor.field.show(values.get(name)))
        listed: dict[object, str] = {
            each["id"]: f"{each['start'] or '?'} to {fishing_periods.describe_stop(each) or 'now'}"
            for each in found
        }
        listed |= {} if period else {"": f"New {self.form.noun}"}
        self.picker.set_options(listed, period["id"] if period else "")
        self.show_problems()

    def choose(self, record: str) -> None:
        """Show one of the header's periods, or a blank one if there is no id."""
        if self.save():
            self.period, self._is_new = (
                self._project.records.get(self.form.name, record),
                not record,
            )
            self.follow_header(again=True)

    def show_problems(self, lead: str = "") -> None:
        if self.typed():
            problems = editing.validate(
                self._project, self.form, self._texts(), self.period
            ).problems
        else:
            problems = [finding.problem for finding in self.findings()]
        for name, editor in self.editors.items():
            editor.mark(worst(problem for problem in problems if problem.field == name))
        words = " ".join(filter(None, (lead, *(problem.message for problem in problems[:2]))))
        self.notice.show_message(worst(problems) or "warning", words)
        if problems and self.notice.level == "warning" and not self.typed():
            self.notice.offer("Accept…", lambda: AcceptDialog(self._page, self.findings()).open())

    def findings(self) -> list[Finding]:
        return self._page.problems.of(self.form, self.period) if self.period else []

    def move_to(self, day: str) -> None:
        """A period that has never been saved goes with the date."""
        self._under["date"] = day
        self.keep_draft()

    def _texts(self) -> dict[str, str]:
        if self.period:
            return self.typed()
        return self._under | {name: editor.text() for name, editor in self.editors.items()}

    def _typed(self, name: str, before: str) -> None:
        self._last_typed = name
        if name == "start" and self.period is None:
            self._follow_start()
        ui_priority.claim()
        if not self._draft_timer.isActive():
            self._draft_timer.start()

    def _follow_start(self) -> None:
        """Enter does not stop at the shift, so a new period gets the shift that it starts in."""
        start = editing.parse_values(
            self._project, self.form, {"start": self.editors["start"].text()}
        )["start"]
        is_usual = self._under["shift"] in ("", *self._project.protocol.shifts)
        if start and is_usual and (shift := fishing.shift_of(self._project, start)):
            self._under["shift"] = shift
            self.shift_found.emit(shift)

    def resume_typing(self) -> None:
        editor = self.editors.get(self._last_typed) or next(iter(self.editors.values()))
        editor.setFocus()
        editor.end(False)

    def _entered(self, name: str) -> None:
        names = list(self.editors)
        if later := [n for n in names[names.index(name) + 1 :] if n in self._asked]:
            self.editors[later[0]].setFocus()
            self.show_problems()
        else:
            # Even if it is refused: it waits here in red, and the keys that follow are a fish's.
            self.save()
            self.finished.emit()

    def _step(self, name: str, direction: int) -> None:
        if direction > 0:
            self.finished.emit()
        else:
            self.editors[name].focusPreviousChild()

    def _save_if_left(self) -> None:
        now_in = QApplication.focusWidget()
        is_dating = now_in is self._page.dates.box and self.period is None
        if not self.has_focus() and now_in and self._page.isVisible() and not is_dating:
            self.save()

    def discard_typing(self) -> None:
        for editor in self.editors.values():
            editor.is_touched = False
        self.keep_draft()
        self.follow_header(again=True)

    def save(self) -> bool:
        """True once nothing is left unsaved."""
        typed, noun = self.typed(), self.form.noun
        if not any(typed.values()) and not (typed and self.period):
            self.discard_typing()
            return True
        try:
            record, controller = self.period["id"] if self.period else None, self._page.controller
            batch, validation = controller.commit(self.form, self._texts(), record, self.form.name)
        except FieldappError as error:
            self._page.controller.save_failed()
            cause = "" if isinstance(error, editing.InvalidRecord) else f" {error}"
            self.show_problems(f"The {noun} is not saved.{cause}")
            return False
        self._draft_timer.stop()
        self.period, self._is_new, self._has_draft = validation.row, False, False
        for editor in self.editors.values():
            editor.is_touched = False
        self._page.controller.saved(
            batch, f"saving a {noun}", "warning" if validation.problems else "saved"
        )
        self.follow_header(again=True)
        self._page.notice.show_message("good", f"Saved the {noun}.")
        return True

    def keep_draft(self) -> None:
        self._draft_timer.stop()
        content: dict[str, Any] | None = None
        if typed := self.typed():
            content = {
                "under": self._under,
                "id": self.period and self.period["id"],
                "texts": typed,
                "last": self._last_typed,
                "typed_on": None if self._page.came_from else today(),
            }
        if content or self._has_draft:
            try:
                self._project.store.drafts.save(self.form.name, content)
                self._has_draft = content is not None
            except StorageError as failure:
                self.notice.show_message(
                    "error", f"What you are typing is not protected against a crash. {failure}"
                )

    def restore(self, draft: dict[str, Any]) -> None:
        self._under, self._last_typed, self._has_draft = draft["under"], draft["last"], True
        period = self._project.records.get(self.form.name, draft["id"] or "")
        self._is_new = period is None
        self._show(period, [period] if period else [])
        for name in draft["texts"].keys() & self.editors.keys():
            self.editors[name].set_text(draft["texts"][name], touched=True)
        self.show_problems(
            f"This {self.form.noun} is partly entered and not saved yet. Finish it, or press Esc "
            "in it to clear it."
        )
