"""Bias and coverage on runs of known size: python -m benchmarks.accuracy [RUNS]"""

import os
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from statistics import fmean

from fieldapp.core.project_file import ProjectFile
from fieldapp.estimates import runner
from tests.populations import PROTOCOLS, enter_run

SIZE, SELECTIVE_SIZE = 10_000, 30_000


def estimates(folder, design, runs, size, selective):
    empty, path = Path(folder, f"{design}-{selective}.fieldapp"), Path(folder, "run.fieldapp")
    ProjectFile.create(empty, PROTOCOLS[design], 2022).close()
    for seed in range(runs):
        path.write_bytes(empty.read_bytes())
        with closing(ProjectFile.open(path)) as project_file:
            enter_run(project_file, design, seed, size, selective)
            yield runner.run("abundance", project_file, {"draws": 100}).as_json()


def report(words, found, size):
    bias = fmean(each["estimate"] for each in found) / size - 1
    covered = fmean(each["lower"] <= size <= each["upper"] for each in found)
    print(
        f"{words}: bias {bias:+.1%}, the 95% interval covers {covered:.1%} of {len(found):,} runs"
    )
    return abs(bias) <= 0.02 and 0.93 <= covered <= 0.97


def main(runs=1000):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FIELDAPP_HOME"] = folder
        met = [
            report(each, list(estimates(folder, each, runs, SIZE, False)), SIZE)
            for each in PROTOCOLS
        ]
        found = list(estimates(folder, "fishery", runs // 5, SELECTIVE_SIZE, True))
    print(
        "Selectivity planted, and found in "
        f"{fmean('by size' in each['of'] for each in found):.0%} of runs"
    )
    report("  pooled", [each["tables"]["estimates"][0] for each in found], SELECTIVE_SIZE)
    report("  as advised", found, SELECTIVE_SIZE)
    print(f"Target (2% bias, 93-97% coverage): {'met' if all(met) else 'MISSED'}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
