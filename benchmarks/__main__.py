"""Every speed benchmark, each in its own process: python -m benchmarks"""

import subprocess
import sys

NAMES = (
    "starting",
    "entry",
    "pages",
    "many_seasons",
    "loading",
    "listening",
    "receiving",
    "estimating",
)


def main():
    missed = []
    for name in NAMES:
        print(f"\n== {name}", flush=True)
        run = subprocess.run(
            [sys.executable, "-m", f"benchmarks.{name}"], stdout=subprocess.PIPE, text=True
        )
        print(run.stdout, end="", flush=True)
        if run.returncode or "MISSED" in run.stdout:
            missed.append(name)
    print(f"\nMissed: {', '.join(missed)}" if missed else "\nEvery target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
