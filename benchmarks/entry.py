"""From Enter to saved, checked and ready for the next fish: python -m benchmarks.entry"""

import io
import json
import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fieldapp import laptop
from fieldapp.ui import theme
from fieldapp.ui.application import open_window

TYPED = 100
USUAL, LARGE = 20_000, 200_000
ROUNDS, TARGET_SHARE = 8, 0.5
RELEASE, ROOT = "c758791692464c907e7eb97986c336c8f357a404", Path(__file__).parents[1]
# Each runs in either tree, and uses that tree's own benchmarks.
MAKING = """
import sys, pathlib
from benchmarks import seasons
seasons.tagged_sockeye(pathlib.Path(sys.argv[1]), int(sys.argv[2])).close()
"""
TYPING = """
import json, pathlib, sqlite3, sys, tempfile
from benchmarks import entry
from fieldapp import laptop
path, typed, expected = pathlib.Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
    app = entry.application(home)
    laptop.remember("sounds", True)
    window = entry.wheel_window(path)
    times = entry.type_sockeye(app, typed)
    window.close()
    assert pathlib.Path(home, "saved.wav").exists(), "no sound was played"
(stored,) = sqlite3.connect(path).execute("SELECT count(*) FROM wheel_fish").fetchone()
assert stored == expected, f"{stored} fish are in the file, not {expected}"
print(json.dumps(times))
"""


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


def release_tree(folder):
    """The release's source, out of this checkout's history."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This needs a git checkout that has commit {RELEASE}.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
    return folder


def with_a_player(folder):
    """A machine with no sound still starts a program for each, as one with sound does."""
    player = Path(folder, "aplay")
    player.write_text('#!/bin/sh\ncat "$1" > /dev/null\n')
    player.chmod(0o755)
    return f"{os.environ['PATH']}{os.pathsep}{folder}"


def run_in(tree, code, *words, **environment):
    variables = os.environ | {"PYTHONPATH": str(tree)} | environment
    command = [sys.executable, "-c", code, *map(str, words)]
    return subprocess.run(
        command, cwd=tree, env=variables, check=True, stdout=subprocess.PIPE
    ).stdout


def compare(folder, trees, fish):
    """The 95th percentiles of Enter and of other keys, for each tree in turn."""
    files = [Path(folder, f"{fish}-{number}.fieldapp") for number in range(len(trees))]
    times, path = [([], []) for _ in trees], with_a_player(folder)
    for tree, file in zip(trees, files, strict=True):
        run_in(tree, MAKING, file, fish, FIELDAPP_HOME=folder)
    # They take turns, since the machine's speed drifts.
    for _ in range(ROUNDS):
        for tree, file, (saves, keys) in zip(trees, files, times, strict=True):
            copy = shutil.copy(file, Path(folder, "typed.fieldapp"))
            found = json.loads(run_in(tree, TYPING, copy, TYPED, fish + TYPED, PATH=path))
            saves += found[0]
            keys += found[1]
    return [(p95(saves), p95(keys)) for saves, keys in times]


def main():
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        trees = release_tree(Path(folder, "release")), ROOT
        baseline = p95(bare_commits(Path(folder, "bare.db")))
        print(f"Bare commit: {baseline:.1f} ms. All are 95th percentiles of {ROUNDS * TYPED} fish.")
        for fish in (USUAL, LARGE):
            released, ours = compare(folder, trees, fish)
            for name, was, now in zip(("Enter", "any other key"), released, ours, strict=True):
                is_met &= now <= TARGET_SHARE * was
                print(f"{fish:,} fish, {name}: {now:.1f} ms, {now / was:.2f} of {was:.1f} ms")
    print(f"Target ({TARGET_SHARE} of the release): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
