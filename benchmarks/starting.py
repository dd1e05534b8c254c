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
COMMAND = Path(sys.executable).with_name("fieldapp")
WATCHING = {"PYTHONPATH": str(Path(__file__).with_name("watching"))}


def start(*command, **variables):
    """Seconds until the window is shown and until it is ready, and what it then prints."""
    began, seconds = time.perf_counter(), []
    with subprocess.Popen(
        command, env=os.environ | variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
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
            opening = COMMAND, "open", path
            runs = [
                (start(sys.executable, "-c", BARE)[1], *start(*opening, **WATCHING)[:2])
                for _ in range(RUNS + 1)
            ][1:]
            bare, shown, ours = map(statistics.median, zip(*runs, strict=True))
            megabytes = int(start(*opening, AND_WAIT="1", **WATCHING)[2]) / 1024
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
