"""Install fieldapp from the wheels beside this file, and make its shortcuts."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

WHEELS = Path(__file__).resolve().with_name("wheels")
IS_WINDOWS = os.name == "nt"
# Paths go in through the environment, so that no character in them needs quoting.
SHORTCUTS = (
    "$shell = New-Object -ComObject WScript.Shell; "
    "foreach ($place in 'Desktop', 'Programs') { "
    "$link = $shell.CreateShortcut((Join-Path $shell.SpecialFolders.Item($place) 'fieldapp.lnk')); "
    "$link.TargetPath = $env:FIELDAPP_PYTHONW; $link.Arguments = '-m fieldapp.ui'; "
    "$link.IconLocation = $env:FIELDAPP_ICON; $link.WorkingDirectory = $env:USERPROFILE; "
    "$link.Save() }"
)


def install(folder):
    python = folder / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
    venv.create(folder, with_pip=True)
    pip = [python, "-m", "pip", "--isolated", "--disable-pip-version-check", "install"]
    subprocess.check_call([*pip, "--no-index", "--find-links", WHEELS, "fieldapp"])
    subprocess.check_call([python, "-m", "fieldapp", "self-check"])


def make_shortcuts(folder):
    paths = {
        "FIELDAPP_PYTHONW": str(folder / "Scripts/pythonw.exe"),  # which opens no console
        "FIELDAPP_ICON": str(folder / "Lib/site-packages/fieldapp/ui/fieldapp.ico"),
    }
    if subprocess.call(["powershell", "-NoProfile", "-Command", SHORTCUTS], env=os.environ | paths):
        print(f"No shortcut could be made. Open {folder / 'Scripts/fieldapp-window.exe'} instead.")


def main():
    folder = Path(os.environ["LOCALAPPDATA"], "Programs", "fieldapp")
    earlier = folder.with_name("fieldapp-earlier")
    try:
        if folder.exists():
            shutil.rmtree(earlier, ignore_errors=True)
            folder.rename(earlier)
    except OSError:
        sys.exit("fieldapp seems to be open. Close it, and run this again.")
    try:
        install(folder)
    except (OSError, subprocess.CalledProcessError) as failure:
        shutil.rmtree(folder, ignore_errors=True)
        if earlier.exists():
            earlier.rename(folder)
        sys.exit(f"The install failed, and any earlier fieldapp is as it was. {failure}")
    shutil.rmtree(earlier, ignore_errors=True)
    if IS_WINDOWS:
        make_shortcuts(folder)
    print("fieldapp is installed. Open it from the desktop.")


if __name__ == "__main__":
    main()
