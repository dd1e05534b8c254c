"""A short, seeded run of the fault trial, in a process that is safe to fork."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it forks, and sets limits")
OPENING = """
import random, sys
from pathlib import Path
from benchmarks.faults import fuzzing, kills, mishaps, together
folder = Path(sys.argv[1])
fuzzing.SLOWEST_SECONDS, mishaps.DAMAGES = float("inf"), 5
"""
TRIALS = {
    "kills": "kills.trial(folder, 16)",
    "together": "together.trial(folder, 40)",
    "mishaps": "mishaps.trial(folder)",
    "fuzzing": "[fault for targets in [fuzzing.Targets(folder, random.Random(1))] for name in "
    "fuzzing.NAMES for fault in fuzzing.fuzz(targets, name, lambda tried: tried < 15)[1]]",
}


@pytest.mark.parametrize("name", TRIALS)
def test_nothing_is_lost_and_nothing_crashes(tmp_path, name):
    command = [sys.executable, "-c", f"{OPENING}print({TRIALS[name]})", tmp_path]
    said = subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True)
    assert said.splitlines()[-1] == "[]"
