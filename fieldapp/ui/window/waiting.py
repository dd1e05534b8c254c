"""Waiting for a project file that another program is holding."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, FileInUse
from fieldapp.ui.jobs import Job

_RETRY_MS = 500


def in_use_message(path: Path) -> str:
    return (
        f"{path.name} is in use by another program, such as a virus scanner or a database "
        "browser. Nothing is wrong with it."
    )


class FileWaiter(QObject):
    """Tries the file in the background, because each try can take seconds on Windows."""

    freed = Signal(object)  # its path

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path: Path | None = None
        self._timer = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._timer.timeout.connect(self._try)

    def wait_for(self, path: Path) -> None:
        self._path = path
        self._timer.start()

    def stop(self) -> None:
        self._path = None

    def _try(self) -> None:
        if (path := self._path) is None:
            return

        def end(error: FieldappError | None) -> None:
            if path == self._path and isinstance(error, FileInUse):
                self._timer.start()
            elif path == self._path:
                self.stop()
                self.freed.emit(path)

        Job(self, lambda _: ProjectFile.open(path, patience=0).close(), end, end)
