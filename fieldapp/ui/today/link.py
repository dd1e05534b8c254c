"""A to-do item that links to the place where it is done."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QLabel

from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import Notice


class TodoLink(Notice):
    def __init__(self, level: str, words: str, follow: Callable[[], object]) -> None:
        super().__init__(keeps_space=True)
        self.follow, self.words.is_colored = follow, False
        self.setObjectName("link")
        self.setAccessibleName(words)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        arrow = QLabel()
        arrow.setPixmap(icon("next", "accent").pixmap(QSize(1, 1) * self.fontMetrics().height()))
        self.row.addWidget(arrow)
        self.row.setContentsMargins(4, 2, 4, 2)
        self.show_message(level, words)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.rect().contains(event.position().toPoint()):
            self.follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.follow()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.focusNextPrevChild(event.key() == Qt.Key.Key_Down)
        else:
            super().keyPressEvent(event)
