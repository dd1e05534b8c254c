"""From the command to a fish typed on the wheel page: python -m benchmarks.starting"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import seasons
from benchmarks.entry import LARGE, USUAL

RUNS, TARGET_RATIO, TARGET_MB = 9, 4, 300
BARE = """
import os
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow
app, window = QApplication([]), QMainWindow()
window.setCentralWidget(QLineEdit())
window.resize(1366, 740)
window.show()
app.processEvents()
print("shown\\nready", flush=True)
os._exit(0)
"""
# The real start, with Ctrl+1 and a key pressed as soon as the window takes them.
OURS = """
import os, sys
from fieldapp.ui import __main__
__main__.load()
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication
from fieldapp.ui import application

def type_a_key(window):
    print("shown", flush=True)
    window.show_page("wheel_fish")
    QApplication.processEvents()
    box = window.workspace.page.editors["sex"]
    QApplication.sendEvent(box, QKeyEvent(QEvent.KeyPress, Qt.Key_F, Qt.NoModifier, "f"))
    assert box.text() == "F"
    print("ready", flush=True)
    if not sys.argv[2:]:
        os._exit(0)
    window.show_page("today")
    QTimer(window, interval=200, timeout=lambda: report(window)).start()

def report(window):
    charts = window.workspace.page.charts
    if charts.cards and charts.is_drawn and not window.workspace.problems.is_scanning:
        print(next(l for l in open("/proc/self/status") if "VmHWM" in l).split()[1], flush=True)
        os._exit(0)

def run_loop(app):
    app.processEvents()
    window = next(each for each in app.topLevelWidgets() if hasattr(each, "workspace"))
    QTimer.singleShot(0, lambda: type_a_key(window))
    QApplication.exec()

application.QApplication = type("App", (QApplication,), {"exec": run_loop})
__main__.main()
"""


def start(code, *words):
    """Seconds until the window is shown and until it is ready, and what it then prints."""
    began, seconds = time.perf_counter(), []
    with subprocess.Popen(
        [sys.executable, "-c", code, *words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        for stage in (b"shown", b"ready"):
            if child.stdout.readline().strip() != stage:
                raise SystemExit("The window did not start.")
            seconds.append(time.perf_counter() - began)
        return *seconds, child.stdout.read()


def main():
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        # With bytecode kept, as it is in an installed program.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ |= {"FIELDAPP_HOME": folder, "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        for fish in (USUAL, LARGE):
            seasons.tagged_sockeye(path := Path(folder, f"{fish}.fieldapp"), fish).close()
            runs = [(start(BARE)[1], *start(OURS, path)[:2]) for _ in range(RUNS + 1)][1:]
            bare, shown, ours = map(statistics.median, zip(*runs, strict=True))
            megabytes = int(start(OURS, path, "and wait")[2]) / 1024
            is_met &= ours <= TARGET_RATIO * bare and megabytes < TARGET_MB
            print(
                f"{fish:,} fish: a bare window takes {bare:.3f} s. Today takes keys in "
                f"{shown:.2f} s, {shown / bare:.1f} times that. A key is typed on the wheel page "
                f"in {ours:.2f} s, {ours / bare:.1f} times. {megabytes:.0f} MB with Today drawn "
                "and every record checked"
            )
    print(f"Target ({TARGET_RATIO} times, {TARGET_MB} MB): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
