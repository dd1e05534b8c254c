"""Set fieldapp up in .venv beside this file, then run it.

python run.py demo     open the demo; any other fieldapp command works too
python run.py test     run the tests; further arguments go to pytest
python run.py kit      build the offline kit for Windows laptops
python run.py          open the window
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(for_tests):
    """Install what is pinned, unless that has been done: later runs need no internet."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    fingerprint = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    stamp = VENV / ("installed-dev" if for_tests else "installed")
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    print("Setting up. The first time, this needs the internet and a few minutes.", file=sys.stderr)
    try:
        venv.create(VENV, with_pip=True)
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    wanted = ["-c", "constraints.txt", "-e", ".[dev]" if for_tests else "."]
    if subprocess.call([*pip, *wanted], cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            "The install failed: see the error above. Check the connection and run this again."
        )
    for done in {stamp, VENV / "installed"}:
        done.write_text(fingerprint)


def may_install(packages):
    """Ask first. With no terminal there is nobody to ask, as in CI or a container build."""
    if not (sys.stdin and sys.stdin.isatty()):
        return True
    print("Qt needs these system packages:", *packages, file=sys.stderr)
    print("Install them with apt-get? [Y/n] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().lower().strip(" ") in ("\n", "y\n", "yes\n")


def install_qt_libraries(for_tests):
    """As root on Debian or Ubuntu, install what Qt needs. Anyone else is told what to install."""
    libraries = runpy.run_path(str(ROOT / "fieldapp/ui/system_libraries.py"))
    missing = libraries["missing_packages"](with_x11=not for_tests)
    if missing and os.geteuid() == 0 and shutil.which("apt-get") and may_install(missing):
        print("Installing", *missing, file=sys.stderr)
        quietly = {"env": {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}, "stdout": sys.stderr}
        subprocess.call(["apt-get", "update", "-qq"], **quietly)
        subprocess.call(["apt-get", "install", "-y", "-qq", *missing], **quietly)
        missing = libraries["missing_packages"](with_x11=not for_tests)
    if missing and for_tests:
        sys.exit(libraries["install_advice"](missing))


def main(words):
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("fieldapp needs Python 3.11 or newer. Install that, and run this with it.")
    for_tests = words[:1] == ["test"]
    install(for_tests)
    if for_tests or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        install_qt_libraries(for_tests)
    if for_tests:
        return subprocess.call([PYTHON, "-m", "pytest", *words[1:]], cwd=ROOT)
    if words[:1] == ["kit"]:
        return subprocess.call([PYTHON, ROOT / "tools/kit.py", *words[1:]])
    return subprocess.call([PYTHON, "-m", "fieldapp", *words])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
