"""BTSPAS and SPAS on our exports, beside our own fits: python -m benchmarks.against_r [PLAN ...]

It needs R with both packages, and JAGS.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

from benchmarks.accuracy import enter
from fieldapp.estimates import runner

BTSPAS = """
seconds <- system.time(invisible(capture.output(source("fit.R"))))[3]
cat(fit$summary["Ntot", c("mean", "sd", "Rhat")], seconds)
"""
SPAS = """
counts <- as.matrix(read.csv("spas.csv", header = FALSE))
invisible(capture.output(
  fit <- SPAS::SPAS.fit.model(rawdata = counts, row.pool.in = c({}), col.pool.in = c({}))
))
cat(fit$est$real$N, fit$se$real$N)
"""


def in_r(script, folder):
    done = subprocess.run(["Rscript", "-e", script], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stdout[-2000:] + done.stderr[-2000:])
    return list(map(float, done.stdout.splitlines()[-1].split()))


def against_btspas(plan, folder):
    radios, available = map(int, re.findall(r"<- (\d+)\n", (folder / "fit.R").read_text()))
    dropout = {"dropout": 1 - available / radios, "dropout_of": radios} if radios else {}
    began = time.perf_counter()
    ours = runner.run("time-stratified", folder, dropout).estimate
    seconds = time.perf_counter() - began
    mean, sd, r_hat, their_seconds = in_r(BTSPAS, folder)
    print(
        f"{plan}: BTSPAS {mean:,.0f} (SD {sd:,.0f}, R-hat {r_hat:.3f}) in {their_seconds:.0f} s; "
        f"ours {ours.value:,.0f} (SD {ours.se:,.0f}): {ours.value / mean - 1:+.1%}, SD "
        f"{ours.se / sd - 1:+.0%}, {their_seconds / seconds:.0f} times as fast",
        flush=True,
    )
    is_close = abs(ours.value / mean - 1) <= 0.02 and abs(ours.se / sd - 1) <= 0.2
    return is_close and their_seconds >= 20 * seconds


def against_spas(plan, folder, said):
    """With the pooling that the export suggests, or else with none."""
    lines = (folder / "spas.csv").read_text().splitlines()
    unpooled = (", ".join(map(str, range(1, n))) for n in (len(lines), lines[0].count(",") + 1))
    rows, columns = re.findall(r"pool.in = c\((.+?)\)", said) or unpooled
    pooling = {"pool_rows": rows, "pool_columns": columns}
    ours = runner.run("darroch", folder / "spas.csv", pooling).estimate
    value, se = in_r(SPAS.format(rows, columns), folder)
    print(
        f"{plan}: SPAS {value:,.0f} (SE {se:,.0f}); ours {ours.value:,.0f} (SE {ours.se:,.0f})",
        flush=True,
    )


def main(*plans):
    runner.run("petersen", None, {"marked": 9, "examined": 9, "recaptured": 3})  # imports SciPy
    met = []
    for plan in plans or ("taku", "susitna", "unalakleet"):
        with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(record=True) as said:
            os.environ["FIELDAPP_HOME"], folder = name, Path(name)
            warnings.simplefilter("always")
            with enter(folder, plan, seed=1)[0] as project:
                project.export("btspas", folder / "btspas")
                project.export("spas", folder / "spas.csv")
            against_spas(plan, folder, " ".join(str(each.message) for each in said))
            met.append(against_btspas(plan, folder / "btspas"))
    print(
        "Target (mean within 2%, SD within 20%, 20 times as fast): "
        f"{'met' if all(met) else 'MISSED'}"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
