"""The bootstrap, and radio fates from many detections: python -m benchmarks.estimating"""

import multiprocessing
import os
import resource
import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from benchmarks.entry import timed
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.detection_schema import RADIO_READS
from fieldapp.estimates import runner
from fieldapp.estimates.formulas import fish_classes, mark_recapture
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish

RADIOS, DRAWS, DETECTIONS = 640, 1_000_000, 2_000_000
STATIONS = ("Border tower", "Mainstem", "Kuthai", "Tatsamenie")


def bootstrap(draws):
    """The slowest kind: two size classes, and every share redrawn."""
    marked = [Fish(450 + n % 200, seen_on="x" if n % 7 == 0 else None) for n in range(3000)]
    shares = (Share(0.9, 300),) * 3
    found = Experiment(marked, {"": 20_000}, marked[:400], *shares, Share(0.14, 600))
    classified = fish_classes.classify(found, fish_classes.classes_at([510]))
    rng = np.random.default_rng(1)
    took = timed(lambda: mark_recapture.bootstrap(classified, rng, draws))
    bare = timed(lambda: rng.binomial(3000, 0.14, draws))
    print(
        f"{draws:,} draws: {took / 1000:.2f} s, {took / bare:.0f} times as many bare binomial draws"
    )
    return took <= 2000


def tracked_season(path, detections):
    """Every radio is heard all season at each station, which is the most to add up."""
    with (
        closing(ProjectFile.create(path, "taku", 2022)) as project_file,
        project_file.writing() as batch,
    ):
        radios = [(150 + n // 80 / 100, n % 80) for n in range(RADIOS)]
        for mhz, code in radios:
            batch.add(
                "wheel_fish",
                {"date": "2022-06-01", "species": "sockeye", "radio_mhz": mhz, "radio_code": code},
            )
        each = detections // len(STATIONS)
        for number, site in enumerate(STATIONS):
            began, step = datetime(2022, 6, 2) + timedelta(25 * number), timedelta(25) / each
            rows = (
                (
                    f"{began + n * step:%Y-%m-%d %H:%M:%S}",
                    *radios[n % RADIOS],
                    "12"[n // RADIOS % 2],
                    130,
                )
                for n in range(each)
            )
            names = ("device_time", "radio_mhz", "radio_code", "antenna", "signal")
            project_file.store.detections.add(
                RADIO_READS, batch.add("device_logs", {"site": site}), names, rows
            )


def fates(path):
    """In a process of its own, for its memory."""
    with closing(sqlite3.connect(path)) as db:
        sql = (
            "SELECT radio_mhz, radio_code, log, min(device_time), max(device_time) FROM "
            "radio_reads GROUP BY 1, 2, 3"
        )
        bare = timed(lambda: db.execute(sql).fetchall())
    with closing(ProjectFile.open(path)) as project_file:
        found = []
        took = timed(lambda: found.append(runner.run("fates", project_file, {})))
    if found[0].counts["Radios behind the dropout rate"] != RADIOS:
        raise SystemExit("Some radios were not located.")
    return took, bare, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    is_met = [bootstrap(draws) for draws in (DRAWS // 10, DRAWS)][-1]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FIELDAPP_HOME"] = folder
        for detections in (DETECTIONS // 10, DETECTIONS):
            tracked_season(path := Path(folder, f"{detections}.fieldapp"), detections)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                took, bare, megabytes = pool.apply(fates, (path,))
            print(
                f"Fates of {RADIOS} fish from {detections:,} detections: {took / 1000:.1f} s, "
                f"{took / bare:.1f} times a bare GROUP BY, in {megabytes:.0f} MB"
            )
    is_met &= took <= 20_000 and megabytes <= 1000
    print(f"Target (2 s; 20 s and 1 GB): {'met' if is_met else 'MISSED'}")


if __name__ == "__main__":
    main()
