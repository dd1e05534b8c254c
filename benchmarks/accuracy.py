"""Bias and coverage under each plan's design: python -m benchmarks.accuracy [RUNS [PLAN ...]]"""

import csv
import math
import multiprocessing
import os
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import fmean, stdev
from unittest.mock import patch

import numpy as np

from benchmarks.plans import tagging, trapping, wire_tags
from fieldapp import FieldappError, Project
from fieldapp.estimates.result import Provenance

PLANS = {
    "taku": tagging.taku,
    "susitna": tagging.susitna,
    "unalakleet": tagging.unalakleet,
    "unalakleet-uneven": partial(tagging.unalakleet, is_uneven=True),
    "unuk": wire_tags.unuk,
    "stikine": wire_tags.stikine,
    "smolt-trap": trapping.screw_trap,
}


def enter(folder, plan, seed):
    """Returns the project, with every table imported as a file, and the plan's headlines."""
    tables, headlines = PLANS[plan](np.random.default_rng(seed))
    project = Project.create(
        folder / "run.fieldapp", protocol=plan.removesuffix("-uneven"), year=2022
    )
    for form, rows in tables.items():
        with (path := folder / f"{form}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
            writer.writeheader()
            writer.writerows(rows)
        if form != "timing" and rows:
            project.import_tables(form, path)
            if len(project.table(form)) != len(rows):
                raise RuntimeError(f"{plan}, seed {seed}: not every row of {form} was imported.")
    return project, headlines


def one_run(plan, seed):
    """Each headline's error as a ratio, and whether its interval holds. None if it was refused."""
    with (
        tempfile.TemporaryDirectory() as folder,
        # Neither changes an estimate, and together they would take most of the time.
        patch("fieldapp.estimates.provenance.of", lambda *_: Provenance()),
        patch("fieldapp.estimates.in_season._earlier_weeks", lambda *_: []),
    ):
        os.environ["FIELDAPP_HOME"] = folder
        project, headlines = enter(Path(folder), plan, seed)
        found, results = {}, {}
        with project:
            for name, (method, options, read, truth) in headlines.items():
                given = options | (
                    {"timing": Path(folder, "timing.csv")} if "timing" in options else {}
                )
                try:
                    if (key := repr((method, options))) not in results:
                        results[key] = project.estimate(method, draws=4000, **given)
                except FieldappError:
                    found[name] = None
                    continue
                row = read(results[key])
                found[name] = row["estimate"] / truth - 1, row["lower"] <= truth <= row["upper"]
    return found


def report(plan, runs):
    is_met = True
    for name in runs[0]:
        errors, holds = zip(*filter(None, (run[name] for run in runs)), strict=True)
        bias, covered = fmean(errors), fmean(holds)
        is_own_met = abs(bias) <= 0.03 and 0.93 <= covered <= 0.97
        refused = f", {len(runs) - len(errors)} refused" if len(errors) < len(runs) else ""
        print(
            f"{plan}: {name}: bias {bias:+.1%} (SE {stdev(errors) / math.sqrt(len(errors)):.1%}), "
            f"covers {covered:.1%} of {len(errors):,} runs{refused}"
            + ("" if is_own_met else "  MISSED"),
            flush=True,
        )
        is_met &= is_own_met
    return is_met


def main(runs=400, *plans):
    # Each run has a core to itself, so threads inside NumPy would only get in the way.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with multiprocessing.get_context("spawn").Pool() as pool:
        met = [
            report(plan, pool.map(partial(one_run, plan), range(int(runs)), 1))
            for plan in plans or PLANS
        ]
    chance = 1.96 * math.sqrt(0.95 * 0.05 / int(runs))
    print(f"Target (3% bias, 93-97% coverage): {'met' if all(met) else 'MISSED'}")
    print(f"By chance alone, coverage can be {chance:.1%} off in this many runs.")


if __name__ == "__main__":
    main(*sys.argv[1:])
