"""A list with a tick box on each line."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem


class Ticks(QListWidget):
    def __init__(self, options: Mapping[str, str], ticked: Collection[str], lines: int = 0) -> None:
        super().__init__()
        self.setObjectName("ticks")
        self.set_options(options, ticked)
        if lines:
            self.setFixedHeight(self.fontMetrics().height() * lines)

    def set_options(self, options: Mapping[str, str], ticked: Collection[str]) -> None:
        self.clear()
        self._values = list(options)
        for words in options.values():
            QListWidgetItem(words, self)
        self.tick(ticked)

    def tick(self, ticked: Collection[str]) -> None:
        for row, value in enumerate(self._values):
            state = Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked
            self.item(row).setCheckState(state)

    def leave_out(self, value: str) -> None:
        for row, own in enumerate(self._values):
            self.setRowHidden(row, own == value)

    def current(self) -> str | None:
        return self._values[self.currentRow()] if self.currentRow() >= 0 else None

    def ticked(self) -> list[str]:
        states = (self.item(row).checkState() for row in range(self.count()))
        return [v for v, s in zip(self._values, states, strict=True) if s == Qt.CheckState.Checked]
