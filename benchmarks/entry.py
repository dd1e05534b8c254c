"""From Enter to saved, checked and ready for the next fish: python -m benchmarks.entry"""

import os
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks import seasons
from fieldapp import laptop
from fieldapp.ui import theme
from fieldapp.ui.application import open_window

TYPED = 200
USUAL, LARGE = 20_000, 200_000
TARGET_MS, TARGET_GROWTH = 30, 1.5


def p95(milliseconds):
    return statistics.quantiles(milliseconds, n=20)[-1]


def timed(action):
    began = time.perf_counter()
    action()
    return (time.perf_counter() - began) * 1000


def bare_commits(path):
    """The least that a save can cost on this disk: one row, committed as durably."""
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.executescript("PRAGMA synchronous = EXTRA; CREATE TABLE fish (sex, length_mm)")
        return [
            timed(lambda: db.execute("INSERT INTO fish VALUES ('F', 545)")) for _ in range(TYPED)
        ]


def application(folder):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["FIELDAPP_HOME"] = folder
    laptop.remember("sounds", False)
    qInstallMessageHandler(lambda *message: None)  # with no screen, Qt remarks on each resize
    app = QApplication([])
    app.setStyle("Fusion")
    theme.apply(app)
    return app


def wheel_window(path):
    window = open_window(path)
    window.show()
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    window.workspace.show_page("wheel_fish")
    return window


def type_sockeye(app, count, pause=0):
    """How long each saving Enter took, and each other key, with the repaint that follows."""

    def press(key):
        time.sleep(pause)
        began = time.perf_counter()
        QTest.keyClick(app.focusWidget(), Qt.Key.Key_Return if key == "|" else key)
        app.processEvents()
        return (time.perf_counter() - began) * 1000

    saves, keys = [], []
    for number in range(1, count + 1):
        keys += map(press, "f545" if number % 5 else "f545||480")
        saves.append(press("|"))
    return saves, keys


def typed_fish(app, path, fish):
    seasons.tagged_sockeye(path, fish).close()
    window = wheel_window(path)
    times = type_sockeye(app, TYPED)
    stored = window.workspace.controller.project.records.count("wheel_fish", {})
    window.close()
    if stored != fish + TYPED:
        raise SystemExit(f"{fish + TYPED:,} fish should be in the file, but {stored:,} are.")
    return times


def main():
    with tempfile.TemporaryDirectory() as folder:
        app = application(folder)
        baseline = p95(bare_commits(Path(folder, "bare.db")))
        print(f"Bare commit: {baseline:.1f} ms. All figures are 95th percentiles of {TYPED} fish.")
        found = {}
        for fish in (USUAL, LARGE):
            saves, keys = typed_fish(app, Path(folder, f"{fish}.fieldapp"), fish)
            found[fish] = p95(saves)
            print(
                f"{fish:,} fish: Enter {found[fish]:.1f} ms, {found[fish] / baseline:.1f} "
                "times the "
                f"bare commit; any other key {p95(keys):.1f} ms"
            )
    growth = found[LARGE] / found[USUAL]
    print(f"Ten times the fish: {growth:.2f} times as long")
    is_met = found[USUAL] <= TARGET_MS and growth <= TARGET_GROWTH
    print(f"Target ({TARGET_MS} ms, {TARGET_GROWTH} times): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
