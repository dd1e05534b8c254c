"""Works the window by keyboard, as a crew does."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fieldapp.ui.application import open_window
from fieldapp.ui.jobs import Job
from tests.support import file_of


class Driver:
    def __init__(self, qtbot, project, page, asks_whose=False):
        self.qtbot, self.keys = qtbot, 0
        path = project if project is None or isinstance(project, Path) else file_of(project).path
        self.window = open_window(path, asks_whose)
        self.window.resize(1366, 740)
        with qtbot.waitActive(self.window):
            self.window.show()
            self.window.activateWindow()
        if page:
            self.window.show_page(page)
        self.settle()

    @property
    def page(self):
        return self.window.workspace.page

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def type(self, text):
        """Each `|` is Enter."""
        for key in text:
            self.keys += 1
            QTest.keyClick(self._focus(), Qt.Key.Key_Return if key == "|" else key)
            QApplication.processEvents()

    def press(self, *names):
        for name in names:
            self.keys += 1
            keys = QKeySequence(name)[0]
            QTest.keyClick(self._focus(), keys.key(), keys.keyboardModifiers())
            QApplication.processEvents()

    def hold(self, name, text="", repeats=20):
        """As the keyboard repeats a key that is held down."""
        keys = QKeySequence(name)[0]
        for number in range(repeats + 1):
            QTest.simulateEvent(
                self._focus(), True, keys.key(), keys.keyboardModifiers(), text, number > 0, -1
            )
            QApplication.processEvents()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")
        self.settle()
        QApplication.clipboard().clear()

    def click(self, widget):
        assert widget.isVisible()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
        QApplication.processEvents()

    def catch_up(self):
        """Totals follow a moment after a save."""
        self.qtbot.waitUntil(lambda: not self.page.day_list.is_counting)

    def _focus(self):
        top = self.dialog or self.window
        if QApplication.activeWindow() is not top:
            top.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is top)
        return QApplication.focusWidget()

    def go_to(self, day):
        self.press("Alt+D")
        self.type(f"{day}|")

    def settle(self):
        """Wait for everything that runs in the background."""
        self.qtbot.waitUntil(
            lambda: not any(job.is_running for job in self.window.findChildren(Job)), timeout=60_000
        )
        QApplication.processEvents()

    def text(self, key):
        return self.page.editors[key].text()

    def sidebar(self):
        return self.window.workspace.sidebar.titles()
