"""Progress toward goals, one card per goal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QProgressBar, QWidget

from fieldapp.ui.widgets import card, label, vbox
from fieldapp.ui.widgets.flow import Tiles

if TYPE_CHECKING:
    from fieldapp.summaries.goals import GoalProgress


def _card(progress: GoalProgress) -> QWidget:
    bar = QProgressBar(textVisible=False, maximum=max(progress.target, 1))
    bar.setValue(max(0, min(progress.reached, progress.target)))
    bar.setAccessibleName(progress.label)
    title, figure = label(progress.label, "caption", wrap=True), label(progress.figure, "figure")
    notes = [
        label(text, role, wrap=True)
        for text, role in ((progress.remark, "caption"), (progress.advice, "advice"))
        if text
    ]
    return card(vbox(title, figure, bar, *notes, None, gap=4))


class GoalCards(Tiles):
    def __init__(self) -> None:
        super().__init__(34, 4)
        self.goals: list[GoalProgress] = []

    def show_progress(self, goal_progress: Iterable[GoalProgress]) -> None:
        if (new := list(goal_progress)) != self.goals:
            self.goals = new
            self.show_parts(map(_card, new))
