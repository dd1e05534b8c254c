"""Loading a long IS1001 log: python -m benchmarks.loading"""

import os
import random
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

USUAL, LARGE, TAGS = 100_000, 1_000_000, 5000
TARGET_RATIO, TARGET_MB = 2.5, 250


def detections(count):
    rng, start = random.Random(1), datetime(2022, 6, 1)
    for number in range(count):
        moment = start + timedelta(milliseconds=5310 * number)
        yield moment, f"0{rng.randint(1, 2)}", f"3DD.003BC9{rng.randrange(TAGS):04X}"


def write_log(path, lines):
    with path.open("w", newline="\r\n") as log:
        for moment, antenna, code in detections(lines):
            log.write(f"TAG: 01 {antenna} {moment:%m/%d/%Y %H:%M:%S.%f}"[:-3] + f" {code}\n")


def bare_insert(path, lines):
    rows = [
        ("Weir", antenna, m.isoformat(" ", "milliseconds"), code, "01")
        for m, antenna, code in detections(lines)
    ]
    with closing(sqlite3.connect(path)) as db:
        db.execute(
            "CREATE TABLE detections (site, antenna, time, pit, reader, "
            "PRIMARY KEY (site, antenna, time, pit))"
        )
        began = time.perf_counter()
        with db:
            db.executemany("INSERT INTO detections VALUES (?, ?, ?, ?, ?)", rows)
        return time.perf_counter() - began


def load_alone(folder, lines):
    """In a process of its own, so that the memory measured is the load's."""
    from fieldapp import Project

    with Project.create(Path(folder, "camp.fieldapp"), protocol="general", year=2022) as project:
        began = time.perf_counter()
        [report] = project.load(Path(folder, "reader.log"), site="Weir")
        seconds = time.perf_counter() - began
    if report["added"] != lines:
        raise SystemExit(f"{report['added']:,} of {lines:,} detections were added.")
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def measure(lines):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FIELDAPP_HOME"] = folder
        write_log(Path(folder, "reader.log"), lines)
        alone = [sys.executable, "-m", "benchmarks.loading", folder, str(lines)]
        seconds, megabytes = map(float, subprocess.check_output(alone).split())
        baseline = bare_insert(Path(folder, "bare.db"), lines)
    print(
        f"{lines:,} lines: {seconds:.2f} s, {seconds / baseline:.2f} times a bare executemany's "
        f"{baseline:.2f} s, in {megabytes:.0f} MB"
    )
    return seconds / baseline, megabytes


def main():
    measure(USUAL)
    ratio, megabytes = measure(LARGE)
    is_met = ratio <= TARGET_RATIO and megabytes < TARGET_MB
    print(f"Target ({TARGET_RATIO} times, {TARGET_MB} MB): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    load_alone(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
