import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from fieldapp.ui import theme
from tests.ui.driver import Driver


@pytest.fixture
def start(qtbot, qapp):
    """Open the real window on a project, or on none."""
    drivers = []
    if not qapp.styleSheet():
        qapp.setStyle("Fusion")
        theme.apply(qapp)

    def start(project=None, page=None, **options):
        drivers.append(Driver(qtbot, project, page, **options))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.window.close()
        driver.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def answer(qapp):
    """Presses keys in each question that comes up, and collects their words."""
    timer, asked = QTimer(interval=20), []

    def answer(*keys):
        def press():
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox) and box.text() not in asked:
                asked.append(box.text())
                for key in keys:
                    QTest.keyClick(box.focusWidget(), key)

        timer.timeout.connect(press)
        timer.start()
        return asked

    yield answer
    timer.stop()
