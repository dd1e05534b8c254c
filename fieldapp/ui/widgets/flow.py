"""Layouts that wrap like words, so that large text and long forms are never clipped."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from fieldapp.ui.widgets import Part, hbox, table_layout

_GAP, _LINE_GAP = 8, 6


def stack_unless(fits: bool, row: QBoxLayout) -> None:
    """A row's parts stand side by side if they fit, and otherwise one above the other."""
    row.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)


class Flow(QWidget):
    def __init__(self, parts: Iterable[QWidget] = (), stretch_last: bool = False) -> None:
        super().__init__()
        self._parts, self._stretch_last = list(parts), stretch_last
        for part in self._parts:
            part.setParent(self)

    def minimumSizeHint(self) -> QSize:
        return QSize(max((part.sizeHint().width() for part in self._parts), default=0), 0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._arrange()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        x = y = line_height = 0
        for part in self._parts:
            size = part.sizeHint()
            if x and x + size.width() > self.width():
                x, y, line_height = 0, y + line_height + _LINE_GAP, 0
            fills = self._stretch_last and part is self._parts[-1]
            part.setGeometry(x, y, self.width() - x if fills else size.width(), size.height())
            x += size.width() + _GAP
            line_height = max(line_height, size.height())
        self.setFixedHeight(y + line_height)


class SplitRow(QWidget):
    """Parts at each end of a row. Those on the right drop to a second line if they must."""

    def __init__(self, left: Iterable[Part], right: Iterable[Part]) -> None:
        super().__init__()
        self._ends = hbox(*left, None), hbox(None, *right)
        self._row = hbox(*self._ends)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def _widths(self) -> list[int]:
        return [end.minimumSize().width() for end in self._ends]

    def minimumSizeHint(self) -> QSize:
        return QSize(max(self._widths()), self._row.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            fits = sum(self._widths()) + self._row.spacing() <= self.width()
            stack_unless(fits, self._row)
        return super().event(event)


class Tiles(QWidget):
    """Parts of equal width, as many to a row as have room for so many characters each."""

    def __init__(self, characters: int, most_across: int) -> None:
        super().__init__()
        self._characters, self._most = characters, most_across
        self.parts: list[QWidget] = []
        self._columns = 0
        self._grid = table_layout(_GAP, _GAP)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.setLayout(self._grid)

    def show_parts(self, parts: Iterable[QWidget]) -> None:
        for old in self.parts:
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        self.parts, self._columns = list(parts), 0
        for part in self.parts:
            part.setSizePolicy(QSizePolicy.Policy.Ignored, part.sizePolicy().verticalPolicy())
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        least = self.fontMetrics().horizontalAdvance("0") * self._characters
        columns = max(
            1, min(self._most, self.width() // least, max(len(self.parts), self._most - 1))
        )
        if columns != self._columns:
            self._columns = columns
            for index, part in enumerate(self.parts):
                self._grid.addWidget(part, index // columns, index % columns)
            for column in range(self._most):
                self._grid.setColumnStretch(column, int(column < columns))
