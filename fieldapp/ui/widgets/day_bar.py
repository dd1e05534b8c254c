"""The top of a page that shows one day. It turns amber when that is not today."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from fieldapp.forms.values.dates import days_between
from fieldapp.ui.widgets import ElidedLabel, button, hbox, label, restyle
from fieldapp.ui.widgets.date_bar import DateBar

_NOT_TODAY = "Not today"
_ROOMY_CHARACTERS = 125


def _how_far(days: int) -> str:
    if abs(days) == 1:
        return "tomorrow" if days > 0 else "yesterday"
    return f"{abs(days):,} days {'ahead' if days > 0 else 'ago'}"


class DayBar(QFrame):
    """Nothing in it moves when it changes color. Short of room, its tools keep only their icons."""

    def __init__(
        self, title: str, dates: DateBar, go_home: Callable[[], object], *tools: QPushButton
    ) -> None:
        super().__init__()
        self.setObjectName("day")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._dates, self._days_away = dates, 0
        self._tools = {tool: tool.text() for tool in tools if not tool.property("primary")}
        for tool, words in self._tools.items():
            tool.setAccessibleName(tool.accessibleName() or words.replace("&", ""))
            tool.setToolTip(tool.toolTip() or tool.accessibleName())
        self._is_roomy = True
        self.away, self.closed = label(role="away"), label("Closed", "demo")
        self.closed.setToolTip("This day is closed, so any change needs a reason.")
        self.closed.hide()
        self.home = button("Go to today", go_home, key="Alt+0")
        self.home.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.title = ElidedLabel(title, "title")
        row = hbox(self.title, dates, self.away, self.home, self.closed, None, *tools, gap=6)
        row.setContentsMargins(8, 3, 4, 3)
        self.setLayout(row)
        self.away.hide()
        self.home.hide()

    @property
    def is_away(self) -> bool:
        return self._days_away != 0

    def show_day(self, day: str, today: str, home: str) -> None:
        """`home` is today, but for a project of another year."""
        self._dates.show_day(day)
        self._days_away = days_between(today, day)
        self._dates.week.setVisible(not self.is_away)
        self.away.setVisible(self.is_away)
        self.home.setVisible(day != home)
        self.home.setText("Go to today" if home == today else "Go to last day")
        self._show_words()
        restyle(self, "away", self.is_away)

    def _show_words(self) -> None:
        how_far = f": {_how_far(self._days_away)}" if self._is_roomy else ""
        self.away.setText(_NOT_TODAY + how_far)
        for tool, words in self._tools.items():
            tool.setText(words if self._is_roomy or "&" in words else "")
            restyle(tool, "bare", not tool.text())

    def resizeEvent(self, event: QResizeEvent) -> None:
        digit = self.fontMetrics().horizontalAdvance("0")
        self._is_roomy = self.width() > digit * _ROOMY_CHARACTERS
        self._show_words()
        if self._dates.isHidden():
            return
        # Room is left for all that may appear, or the date would shift when it did.
        parts = (self.away, self.home, *self._tools, *([self.closed] if self._is_roomy else []))
        rest = sum(part.sizeHint().width() + 6 for part in parts) + self._dates.width_without_week()
        self.title.setMaximumWidth(max(digit * 8, self.width() - rest - 24))
