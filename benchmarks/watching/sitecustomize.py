"""Python loads this into the real command, to type a key as soon as the window takes one."""

import os
import sys
from importlib.machinery import PathFinder


def type_a_key(window):
    from PySide6.QtCore import QEvent, Qt, QTimer
    from PySide6.QtGui import QKeyEvent
    from PySide6.QtWidgets import QApplication

    print("shown", flush=True)
    window.show_page("wheel_fish")
    QApplication.processEvents()
    box = window.workspace.page.editors["sex"]
    QApplication.sendEvent(box, QKeyEvent(QEvent.KeyPress, Qt.Key_F, Qt.NoModifier, "f"))
    assert box.text() == "F"
    print("ready", flush=True)
    if not os.environ.get("AND_WAIT"):
        os._exit(0)
    window.show_page("today")
    QTimer(window, interval=200, timeout=lambda: report_memory(window)).start()


def report_memory(window):
    from pathlib import Path

    charts = window.workspace.page.charts
    if charts.cards and charts.is_drawn and not window.workspace.problems.is_scanning:
        status = Path("/proc/self/status").read_text()
        print(status.partition("VmHWM:")[2].split()[0], flush=True)
        os._exit(0)


def run_loop(app):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    app.processEvents()
    window = next(each for each in app.topLevelWidgets() if hasattr(each, "workspace"))
    QTimer.singleShot(0, lambda: type_a_key(window))
    QApplication.exec()


class Watcher:
    """Waits for the command to import the window, so that nothing is loaded any sooner."""

    def find_spec(self, name, path, target=None):
        if name != "fieldapp.ui.application":
            return None
        spec = PathFinder.find_spec(name, path)
        load = spec.loader.exec_module

        def load_and_watch(module):
            load(module)
            module.QApplication = type("App", (module.QApplication,), {"exec": run_loop})

        spec.loader.exec_module = load_and_watch
        return spec


sys.meta_path.insert(0, Watcher())
