"""Holds a page at the window's size, and scrolls only if large text makes it taller."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QStackedWidget, QWidget

from fieldapp.ui.page import Page


class PageHolder(QScrollArea):
    """Qt's own resizing would give wrapped text its full height, and so always scroll."""

    def __init__(self, page: Page, stack: QStackedWidget) -> None:
        # Given its parent first: each change of parent restyles the whole page.
        super().__init__(stack)
        self._page = page
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(page)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow_focus)

    def _fit(self) -> None:
        self._page.resize(self.viewport().size().expandedTo(self._page.minimumSizeHint()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._fit()
        return super().eventFilter(watched, event)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if new and self.verticalScrollBar().maximum() and self._page.isAncestorOf(new):
            self.ensureWidgetVisible(new, 0, 120)
