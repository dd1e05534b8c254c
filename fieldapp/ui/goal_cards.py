"""Progress toward goals, a card to each."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QProgressBar, QWidget

from fieldapp.ui.widgets import card, hbox, label, vbox
from fieldapp.ui.widgets.flow import Tiles

if TYPE_CHECKING:
    from fieldapp.summaries.goals import GoalProgress


def _card(progress: GoalProgress) -> QWidget:
    bar = QProgressBar(textVisible=False, maximum=max(progress.target, 1))
    bar.setValue(max(0, min(progress.reached, progress.target)))
    bar.setAccessibleName(progress.label)
    remark = label(progress.remark, "caption", wrap=True)
    figures = hbox(label(progress.figure, "figure"), remark, gap=6, grow=remark)
    advice = [label(progress.advice, "advice", wrap=True)] if progress.advice else []
    return card(
        vbox(label(progress.label, "caption", wrap=True), figures, bar, *advice, None, gap=4)
    )


class GoalCards(Tiles):
    def __init__(self) -> None:
        super().__init__(34, 4)
        self.standings: list[GoalProgress] = []

    def show_progress(self, goal_progress: Iterable[GoalProgress]) -> None:
        if (new := list(goal_progress)) != self.standings:
            self.standings = new
            self.show_parts(map(_card, new))
