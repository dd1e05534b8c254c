"""Starting the window, after making sure that Qt can, because Qt itself would only abort."""

import os
import sys
from pathlib import Path

from fieldapp.errors import DamagedFile, FieldappError, FileInUse
from fieldapp.ui.system_libraries import install_advice, missing_packages, uses_x11, x11_answers


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def launch(path: Path | None) -> None:
    if path is not None:
        from fieldapp.core.project_file import ProjectFile

        try:
            ProjectFile.open(path, patience=0).close()
        except FileInUse:
            pass  # the window says so, and waits
        except DamagedFile:
            from fieldapp.core import backups

            # The window offers a backup.
            if not (has_display() and any(map(backups.list_backups, backups.backup_folders(path)))):
                raise
    if not has_display():
        raise FieldappError(
            "There is no display to open the window on. Run fieldapp from a desktop, or use a "
            "command: `fieldapp --help` lists them."
        )
    if missing := missing_packages(with_x11=uses_x11()):
        raise FieldappError(install_advice(missing))
    if uses_x11() and not x11_answers():
        raise FieldappError(
            f"The display {os.environ.get('DISPLAY')} is not responding. Run fieldapp from a "
            "desktop, or correct DISPLAY."
        )
    from fieldapp.ui.__main__ import load

    load()(path)
