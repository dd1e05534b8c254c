"""The day's goals, its totals and a histogram of its lengths, beside the grid."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from fieldapp.forms.form import Totals
from fieldapp.summaries.goals import GoalProgress
from fieldapp.ui import theme
from fieldapp.ui.widgets import card, hbox, label, scroll_area, table_layout, vbox, wrap_layout

_MOST_BARS = 22


class Histogram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lengths: Sequence[int] = ()
        self.setMaximumHeight(170)

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().height()
        if not self.lengths or self.height() < 2.5 * line:
            return
        spread = max(self.lengths) - min(self.lengths)
        step = next(
            (s for s in (2, 5, 10, 25, 50, 100) if spread / s < _MOST_BARS),
            spread // _MOST_BARS + 1,
        )
        bars = Counter(length // step for length in self.lengths)
        first, count = min(bars) - 1, max(bars) - min(bars) + 3
        across, floor = self.width() / count, self.height() - line - 2
        painter = QPainter(self)
        for bar, fish in bars.items():
            height = max(2, (floor - 4) * fish / max(bars.values()))
            painter.fillRect(
                QRectF((bar - first) * across, floor - height, across - 1, height),
                theme.color("accent"),
            )
        painter.setPen(theme.color("muted"))
        painter.drawLine(0, floor, self.width(), floor)
        below = QRectF(0, floor + 2, self.width(), line)
        painter.drawText(below, Qt.AlignmentFlag.AlignLeft, str(max(0, first * step)))
        painter.drawText(below, Qt.AlignmentFlag.AlignHCenter, "length, mm")
        painter.drawText(below, Qt.AlignmentFlag.AlignRight, str((first + count) * step))
        painter.end()


class _GoalLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.figure = label(role="muted", wrap=True), label(role="figure")
        self._bar = QProgressBar(textVisible=False)
        self.setLayout(vbox(hbox(self.name, self.figure, gap=4, grow=self.name), self._bar, gap=1))

    def show_goal(self, goal: GoalProgress) -> None:
        self.name.setText(goal.label)
        self.figure.setText(goal.figure)
        self._bar.setAccessibleName(goal.label)
        self._bar.setMaximum(max(goal.target, 1))
        self._bar.setValue(max(0, min(goal.reached, goal.target)))


class TotalsPanel(QWidget):
    def __init__(self, heading: str) -> None:
        super().__init__()
        self._lines: list[tuple[QLabel, QLabel]] = []
        self._goal_lines: list[_GoalLine] = []
        self._grid, self._goals = table_layout(8, 3), vbox(gap=4)
        self._grid.setColumnStretch(0, 1)
        self._histogram = Histogram()
        title = [] if theme.is_crowded() else [label(heading, "heading")]
        body = vbox(*title, self._goals, self._grid, self._histogram, gap=6, grow=self._histogram)
        body.addStretch(0)
        # Scrolled, since a day of many species must not squeeze its lines into each other.
        area = scroll_area(wrap_layout(vbox(card(body))))
        area.setMinimumHeight(1)
        self.setLayout(vbox(area))
        characters = 27 if theme.is_crowded() else 31
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * characters + 24)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)

    def figures(self) -> dict[str, str]:
        return {name.text(): value.text() for name, value in self._lines if name.text()}

    def goals(self) -> dict[str, str]:
        return {g.name.text(): g.figure.text() for g in self._goal_lines if not g.isHidden()}

    def show_totals(
        self, totals: Totals, lengths: Sequence[int], goals: Sequence[GoalProgress]
    ) -> None:
        while len(self._goal_lines) < len(goals):
            self._goal_lines.append(_GoalLine())
            self._goals.addWidget(self._goal_lines[-1])
        for index, line in enumerate(self._goal_lines):
            line.setVisible(index < len(goals))
            if index < len(goals):
                line.show_goal(goals[index])
        while len(self._lines) < len(totals):
            name, value = label(role="muted", wrap=True), label(role="figure")
            self._grid.addWidget(name, len(self._lines), 0)
            self._grid.addWidget(value, len(self._lines), 1, Qt.AlignmentFlag.AlignRight)
            self._lines.append((name, value))
        for index, pair in enumerate(self._lines):
            for part, text in zip(
                pair, totals[index] if index < len(totals) else ("", ""), strict=True
            ):
                part.setText(text)
                part.setVisible(index < len(totals))
        self._histogram.lengths = lengths
        self._histogram.update()
