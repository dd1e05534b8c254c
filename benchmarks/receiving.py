"""The office taking in ten camps: python -m benchmarks.receiving"""

import os
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks import seasons
from fieldapp import Project
from fieldapp.sync import send

CAMPS, FISH = 10, 20_000
TARGET_RATIO, TARGET_MB, TARGET_KB = 10, 500, 30


def make_bundles(folder):
    for number in range(CAMPS):
        with closing(
            seasons.tagged_sockeye(folder / f"{number}.fieldapp", FISH, f"Camp {number}")
        ) as project_file:
            send.send(project_file, folder / f"{number}.fieldbundle")


def receive_alone(folder, camps):
    """In a process of its own, so that the memory measured is the receive's."""
    with Project.create(folder / f"office {camps}.fieldapp", protocol="taku", year=2022) as office:
        began = time.perf_counter()
        receipt = office.receive(folder / f"{number}.fieldbundle" for number in range(camps))
        seconds = time.perf_counter() - began
    if [each["added"]["wheel_fish"] for each in receipt["files"]] != [FISH] * camps:
        raise SystemExit("Not every fish arrived.")
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def bare_insert(folder, camps):
    """The same form rows, without their empty columns, and the same log rows."""
    with closing(sqlite3.connect(folder / f"office {camps}.fieldapp")) as office:
        names = [row[1] for row in office.execute("PRAGMA table_info(wheel_fish)")]
        used = [
            n for n in names if office.execute(f"SELECT count([{n}]) FROM wheel_fish").fetchone()[0]
        ]
        fish = office.execute(f"SELECT {', '.join(used)} FROM wheel_fish").fetchall()
        changes = office.execute("SELECT * FROM changes").fetchall()
    with closing(sqlite3.connect(folder / f"bare {camps}.db")) as db:
        began = time.perf_counter()
        with db:
            for name, rows in (("fish", fish), ("changes", changes)):
                db.execute(
                    f"CREATE TABLE {name} (c0 PRIMARY KEY, "
                    f"{', '.join(f'c{n}' for n in range(1, len(rows[0])))})"
                )
                db.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(rows[0]))})", rows)
        return time.perf_counter() - began


def one_days_bundle(folder):
    """Typed one by one into a new file, so that its settings go along too."""
    with Project.create(
        folder / "day.fieldapp", protocol="taku", year=2022, site=seasons.SITE
    ) as camp:
        for fish in seasons.a_days_fish():
            camp.add("wheel_fish", fish)
        camp.send(folder / "day.bundle", since=time.strftime("%Y-%m-%d"))
    return (folder / "day.bundle").stat().st_size / 1000


def main():
    with tempfile.TemporaryDirectory() as os.environ["FIELDAPP_HOME"]:
        folder = Path(os.environ["FIELDAPP_HOME"])
        make_bundles(folder)
        alone = [sys.executable, "-m", "benchmarks.receiving", folder]
        runs = {
            n: tuple(map(float, subprocess.check_output([*alone, str(n)]).split()))
            for n in (1, 5, CAMPS)
        }
        baselines = {camps: bare_insert(folder, camps) for camps in runs}
        kilobytes = one_days_bundle(folder)
    for camps, (seconds, megabytes) in runs.items():
        print(
            f"{camps} × {FISH:,} fish: {seconds:.1f} s, {seconds / baselines[camps]:.1f} times a "
            f"bare executemany's {baselines[camps]:.2f} s, in {megabytes:.0f} MB"
        )
    (seconds, megabytes), baseline = runs[CAMPS], baselines[CAMPS]
    print(f"A day of 300 fish with --since: {kilobytes:.1f} KB")
    is_met = seconds <= TARGET_RATIO * baseline and megabytes < TARGET_MB and kilobytes < TARGET_KB
    print(
        f"Target ({TARGET_RATIO} times, {TARGET_MB} MB, {TARGET_KB} KB): "
        f"{'met' if is_met else 'MISSED'}"
    )


if __name__ == "__main__":
    receive_alone(Path(sys.argv[1]), int(sys.argv[2])) if sys.argv[1:] else main()
