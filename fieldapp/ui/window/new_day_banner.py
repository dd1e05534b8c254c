"""Says that midnight has passed. The date never moves by itself: someone may be mid-sheet."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from fieldapp.clock import today
from fieldapp.forms.values.dates import long_date, season_of
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.widgets import Notice, button


class NewDayBanner(Notice):
    def __init__(self, controller: ProjectController, moved: Callable[[], object]) -> None:
        super().__init__()
        self._controller, self._moved = controller, moved
        for words, action, key in (
            ("Go to today", self._go, "Alt+0"),
            ("Stay", self.clear, "Alt+9"),
        ):
            choice = button(f"{words} ({key})", action, key=key)
            choice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.row.addWidget(choice)
        self.row.setContentsMargins(8, 2, 3, 2)
        controller.day_passed.connect(self._announce)

    def _announce(self) -> None:
        day = self._controller.day
        if day != today() and season_of(today()) == self._controller.project.protocol.year:
            now, shown = (long_date(each, weekday=True) for each in (today(), day))
            self.show_message(
                "warning", f"It is now {now}, but what you type is still being saved under {shown}."
            )

    def _go(self) -> None:
        self._controller.day = today()
        self.clear()
        self._moved()
