"""The fault trial: python -m benchmarks.faults [KILLS [FUZZ_SECONDS [FAULTS]]]"""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.faults import fuzzing, kills, limits, mishaps, together


def main(kill_count=500, fuzz_seconds=20, fault_count=2000):
    with tempfile.TemporaryDirectory() as name:
        os.environ["FIELDAPP_HOME"] = f"{name}/laptop"
        failures = []
        for part in (
            lambda folder: kills.trial(folder, kill_count),
            lambda folder: together.trial(folder, fault_count),
            mishaps.trial,
            limits.trial,
            lambda folder: fuzzing.trial(folder, fuzz_seconds),
        ):
            failures += part(Path(tempfile.mkdtemp(dir=name)))
    print(*failures, f"{len(failures)} failures", sep="\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
