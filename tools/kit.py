"""Build a folder that installs fieldapp on Windows with no internet: python run.py kit"""

import argparse
import email
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def windows(python):
    return {
        "os_name": "nt", "sys_platform": "win32", "platform_system": "Windows",
        "platform_machine": "AMD64", "python_version": python, "python_full_version": f"{python}.0",
        "implementation_name": "cpython", "platform_python_implementation": "CPython",
    }  # fmt: skip


def for_windows(python):
    return ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]


def described(wheel):
    with zipfile.ZipFile(wheel) as archive:
        name = next(
            n for n in archive.namelist() if n.endswith(".dist-info/METADATA") and n.count("/") == 1
        )
        return email.message_from_bytes(archive.read(name))


def lacking(wheels, python):
    """What Windows would need that is not here. pip judges that by the system that it is on."""
    have = {
        canonicalize_name(about["Name"]): about for about in map(described, wheels.glob("*.whl"))
    }
    wanted, seen, missing = [Requirement("fieldapp")], set(), []
    while wanted:
        need = wanted.pop()
        about = have.get(canonicalize_name(need.name))
        if about is None or not need.specifier.contains(about["Version"], prereleases=True):
            missing.append(f"{need.name}{need.specifier}")
        elif (key := (about["Name"], frozenset(need.extras))) not in seen:
            seen.add(key)
            systems = [windows(python) | {"extra": extra} for extra in ("", *need.extras)]
            for each in map(Requirement, about.get_all("Requires-Dist") or ()):
                if each.marker is None or any(map(each.marker.evaluate, systems)):
                    wanted.append(each)
    return sorted(set(missing))


def fill(wheels, python):
    subprocess.check_call([*PIP, "wheel", "--no-deps", "-w", wheels, ROOT])
    fetch = [*PIP, "download", "--no-deps", "-d", wheels, "-c", ROOT / "constraints.txt"]
    asked = []
    while missing := lacking(wheels, python):
        if missing == asked:
            sys.exit(f"These cannot be had together for Windows: {', '.join(missing)}")
        print("Fetching", ", ".join(asked := missing))
        subprocess.check_call([*fetch, *for_windows(python), *missing])


def resolves_offline(wheels, python):
    with tempfile.TemporaryDirectory() as nowhere:
        # Isolated, so that no index or folder in pip's own settings can make up for a gap.
        trial = ["--isolated", "install", "--dry-run", "--ignore-installed", "--no-index"]
        places = ["--find-links", wheels, "--target", nowhere]
        return (
            subprocess.call(
                [*PIP, *trial, *places, *for_windows(python), "fieldapp"],
                env=os.environ | {"PIP_CONFIG_FILE": os.devnull},
            )
            == 0
        )


def main(words):
    parser = argparse.ArgumentParser(prog="run.py kit", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist/fieldapp-kit")
    parser.add_argument("--python", default="3.11", help="the laptops' Python, as in 3.12")
    given = parser.parse_args(words)
    folder, python = given.folder, given.python
    if folder.exists() and any(folder.iterdir()) and not (folder / "python-version.txt").exists():
        sys.exit(f"{folder} holds other things. Name a new or empty folder.")
    shutil.rmtree(folder / "wheels", ignore_errors=True)
    (folder / "wheels").mkdir(parents=True)
    (folder / "python-version.txt").write_text(python, "ascii")
    for source in (ROOT / "tools/kit_files").glob("*.*"):
        text = source.read_text("utf-8").replace("@PYTHON@", python)
        (folder / source.name).write_text(text, "utf-8", newline="\r\n")
    try:
        fill(folder / "wheels", python)
    except subprocess.CalledProcessError:
        sys.exit("A wheel could not be fetched, as said above. Check the connection and --python.")
    if not resolves_offline(folder / "wheels", python):
        sys.exit("The kit does not resolve offline, as said above.")
    wheels = list((folder / "wheels").iterdir())
    megabytes = sum(wheel.stat().st_size for wheel in wheels) / 1e6
    print(f"{folder} has {len(wheels)} wheels, {megabytes:.0f} MB, and resolves offline.")
    print(
        f"Put python.org's 64-bit Windows installer of Python {python} in it, and copy it to "
        "a USB stick."
    )


if __name__ == "__main__":
    main(sys.argv[1:])
