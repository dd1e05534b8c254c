"""The day that a page shows, and the ways of changing it."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.core.entry_page import read_day
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import add_days, long_date, season_of, stat_week
from fieldapp.ui.widgets import button, hbox, keys, label, shortcut
from fieldapp.ui.widgets.editors import Editor

_DAY = Field("date", "Date", Text(15), "Type a date such as 8/3, then Enter (Alt+D)")
_NUM_LOCK = "Num Lock is off, so that key was taken as neither a digit nor a change of day."


class DateBar(QWidget):
    chosen = Signal(str)
    refused = Signal(str)
    left = Signal()  # with Esc

    def __init__(
        self, project: ProjectFile, with_data: Callable[[bool], str | None], has_keys: bool = True
    ) -> None:
        super().__init__()
        self._project, self._with_data = project, with_data
        self.day = ""
        self.box = Editor(_DAY, project.parse_options())
        self.box.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.box.entered.connect(self._read)
        self.box.editingFinished.connect(self._read_if_typed)
        self.week = label(role="muted")
        steps = self._steps = [
            button("", lambda: self._step(-1), "previous", "PgUp" if has_keys else ""),
            button("", lambda: self._step(1), "next", "PgDown" if has_keys else ""),
        ]
        for step, words in zip(steps, ("Previous day (PgUp)", "Next day (PgDn)"), strict=True):
            step.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            step.setAccessibleName(words)
            step.setToolTip(f"{words}. Hold Ctrl to skip days with no records" if has_keys else "")
        self.box.setFixedWidth(self.box.sizeHint().width())
        self.setLayout(hbox(steps[0], self.box, steps[1], self.week, gap=6))
        for key in ("Num+PgUp", "Num+PgDown") if has_keys else ():
            shortcut(self, key, lambda: self.refused.emit(_NUM_LOCK))
        shortcut(self, "Alt+D", self.box.setFocus)
        shortcut(self, "Ctrl+PgUp", lambda: self._jump(False))
        shortcut(self, "Ctrl+PgDown", lambda: self._jump(True))

    def width_without_week(self) -> int:
        return self.box.width() + sum(step.sizeHint().width() + 6 for step in self._steps)

    def show_day(self, day: str) -> None:
        self.day = day
        self.box.mark("")
        self.box.set_text(long_date(day, weekday=True))
        self.week.setText(f"week {stat_week(day)}")

    def _step(self, days: int) -> None:
        self.chosen.emit(add_days(self.day, days))

    def _jump(self, forward: bool) -> None:
        if day := self._with_data(forward):
            self.chosen.emit(day)

    def _read_if_typed(self) -> None:
        if self.box.is_touched and not self.box.hasFocus() and self.isVisible():
            self._read()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.box.is_touched and not event.spontaneous():
            self.show_day(self.day)

    def settle(self) -> bool:
        """Take a date that is typed but not entered. Whether the box then shows the day."""
        if self.box.is_touched:
            self._read()
        return not self.box.is_touched

    def _on_refused_key(self, event: QKeyEvent) -> bool:
        if keys.is_enter(event):
            self._read()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.show_day(self.day)
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _read(self) -> None:
        try:
            day = read_day(self._project, self.box.text(), season_of(self.day))
        except FieldappError as error:
            if self.box.hasFocus():
                # The fish that are typed next were not meant for the day that is still showing.
                self.box.mark("error")
                self.box.refuse(self._on_refused_key)
                self.refused.emit(f"{error} Press Backspace to type it again, or Esc.")
            else:
                self.show_day(self.day)
                self.refused.emit(str(error))
            return
        self.box.is_touched = False
        self.chosen.emit(day)
