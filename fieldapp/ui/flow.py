"""A layout that wraps like words, so that large text and long forms are never clipped."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

_GAP, _LINE_GAP = 8, 6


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
