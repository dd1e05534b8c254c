import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from fieldapp.ui import theme
from tests.ui.driver import Driver


@pytest.fixture
def start(qtbot, qapp):
    """Open the real window on a project, or on none."""
    drivers = []
    if not qapp.styleSheet():
        qapp.setStyle("Fusion")
        theme.apply(qapp)

    def start(project=None, page=None):
        drivers.append(Driver(qtbot, project, page))
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.window.close()
        driver.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
