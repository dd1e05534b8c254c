"""The top of a catch page. Once fishing has started, its boxes fold into one line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from fieldapp.forms import fishing_periods
from fieldapp.ui import theme
from fieldapp.ui.widgets import Notice, button, card, no_mnemonic, vbox
from fieldapp.ui.widgets.flow import Flow

if TYPE_CHECKING:
    from fieldapp.ui.entry.catch_page import CatchPage

_TIMER_CHARACTERS = 18


class EffortPanel(QWidget):
    def __init__(self, page: CatchPage, header: Sequence[QWidget]) -> None:
        super().__init__()
        self._page, self._effort = page, page.effort
        self._is_large, noun = theme.has_large_buttons(), page.effort.form.noun
        self._is_roomy = not theme.has_large_text()
        self.timer = Notice(lines=3)
        self.timer.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * _TIMER_CHARACTERS)
        self.summary = self._button("", page.unfold, "down", f"Show this {noun}'s boxes (Alt+P)")
        self.start = self._stamp("F3", "Start", "start", "prompt")
        self.check = self._stamp("F4", "Box checked", "checks", "save")
        self.stop = self._stamp("F5", "Stop", "stop", "stop")
        self._tools = [
            self._button(
                f"New {noun.split()[-1]}", page.new_period, "add", f"A new {noun} (Ctrl+N)"
            ),
            self._button("", page.open_period, "history", f"Show the history of this {noun}"),
            self._button("", page.delete_period, "delete", f"Delete this {noun}"),
        ]
        for box in page.effort.editors.values():
            box.setProperty("touch", self._is_large)
            box.focused.connect(self.show_state)
        keys = (self.start, self.check, self.stop)
        parts = (*header, *page.effort.cells, self.summary, *keys, *self._tools, page.effort.picker)
        self._flow = Flow((*parts, self.timer), stretch_last=True)
        self.setLayout(vbox(card(vbox(self._flow), is_tight=True)))
        self.is_folded = False

    def _button(
        self, words: str, action: Callable[[], object], picture: str, tip: str
    ) -> QPushButton:
        made = button(words, action, picture)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        made.setProperty("touch", self._is_large)
        made.setToolTip(tip)
        made.setAccessibleName(words or tip)
        return made

    def _stamp(self, key: str, words: str, field: str, picture: str) -> QPushButton:
        shown = words if theme.is_crowded() else f"{key}  {words}"
        return self._button(shown, lambda: self._page.stamp(field), picture, key)

    def show_state(self) -> None:
        page, effort, period = self._page, self._effort, self._effort.period
        is_running = bool(period and fishing_periods.is_running(period))
        self.is_folded = (
            bool(period and period["start"]) and not effort.typed() and not effort.has_focus()
        )
        hidden: list[QWidget] = [] if "checks" in effort.form.entered else [self.check]
        hidden += [] if effort.picker.count() > 1 else [effort.picker]
        if self.is_folded and period:
            hidden += [*effort.cells, *self._tools, effort.picker]
            hidden += [self.start] if is_running else [self.check, self.stop]
            site = page.editors.get("site")
            if site and site.text() == page.project.site and not site.hasFocus():
                hidden.append(page.row.cells["site"])
            rpm = f", RPM {effort.editors['rpm'].text() or '?'}" if "rpm" in effort.editors else ""
            times = f"{period['start']} to {period['stop'] or 'now'}"
            if days := fishing_periods.days_spanned(period):
                times += " next day" if days == 1 else f" {days} days on"
            self.summary.setText(no_mnemonic(times + (rpm if self._is_roomy else "")))
        else:
            hidden.append(self.summary)
            hidden += [self.check, self.stop] if not self._is_roomy and not period else []
        self._flow.fold(hidden)
        page.row.boxes.keep_reserve(self.is_folded or self._is_roomy)
        if page.tally and self._is_large and not self._is_roomy:
            page.tally.setVisible(not effort.has_focus())
