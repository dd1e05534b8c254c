"""Take the manual's pictures from the demo seasons: python -m tools.screenshots"""

import os
import tempfile
import time
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fieldapp import laptop
from fieldapp.demo import open_demo
from fieldapp.settings.form_draft import FormDraft
from fieldapp.ui import theme
from fieldapp.ui.application import open_window
from fieldapp.ui.jobs import Job
from fieldapp.ui.settings.designer import FormDesigner

IMAGES = Path(__file__).resolve().parents[1] / "docs/images"
# File, demo, page, and what is typed there.
PICTURES = (
    ("today", "taku", "today", ""),
    ("wheel", "taku", "wheel_fish", "f545"),
    ("analysis", "taku", "analysis", ""),
    ("cwt-log", "unuk", "cwt_log", ""),
    ("checklist", "taku", "setup", ""),
)
QUIET_SECONDS = 1


def settle(window):
    """One piece of background work may start the next, so wait for a lull."""
    last_busy = time.monotonic()
    while time.monotonic() - last_busy < QUIET_SECONDS:
        QApplication.processEvents()
        time.sleep(0.01)
        if any(job.is_running for job in window.findChildren(Job)):
            last_busy = time.monotonic()


def take(name, protocol, page, keys):
    with closing(open_demo(None, protocol)) as project_file:
        window = open_window(project_file.path)
    window.show()
    window.activateWindow()
    window.show_page(page)
    settle(window)
    for key in keys:
        QTest.keyClick(QApplication.focusWidget(), key)
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"), quality=0)  # of a PNG, the tightest packing
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    window.close()


def take_designer():
    with closing(open_demo(None, "smolt-trap")) as project_file:
        window = open_window(project_file.path)
    window.show()
    page = window.workspace.show_page("setup")
    designer = FormDesigner(page, FormDraft.of(page.project, "trap_trial"))
    designer.open()
    designer.list.setCurrentRow(designer.list.count() - 1)
    for name, text in {
        "species": "coho",
        "stage": "smolt",
        "released": "150",
        "recaptured": "12",
    }.items():
        designer.preview.row.editors[name].type_in(text)
    settle(window)
    designer.grab().save(str(IMAGES / "designer.png"), quality=0)
    designer.accept()
    window.close()


def main():
    with tempfile.TemporaryDirectory() as os.environ["FIELDAPP_HOME"]:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        laptop.remember("recorder", "Demo")
        app = QApplication([])
        app.setStyle("Fusion")
        theme.apply(app)
        for picture in PICTURES:
            take(*picture)
        take_designer()


if __name__ == "__main__":
    main()
