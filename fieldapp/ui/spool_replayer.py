"""Saving, in the background, the device readings that a crash or a lock left waiting."""

from collections.abc import Callable
from contextlib import closing

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp.acquisition import spools
from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress
from fieldapp.ui.jobs import Job

# It keeps looking, because a command that is listening can crash while the window is open.
_LOOK_MS, _RETRY_MS = 30_000, 2000


class SpoolReplayer(QObject):
    saved = Signal(str)  # what was saved, in words
    ended = Signal()  # `failures` may have changed

    def __init__(
        self, project: ProjectFile, own_logs: Callable[[], list[str]], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._path, self._who, self._own_logs = project.path, project.who, own_logs
        self.failures: list[str] = []
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.run)

    def run(self) -> None:
        if spools.find(but_for=self._own_logs()):
            Job(self, self._replay, self._end, lambda error: self._timer.start(_RETRY_MS))
        else:
            self._end(spools.Replay())

    def stop(self) -> None:
        self._timer.stop()

    def _replay(self, progress: Progress) -> spools.Replay:
        with closing(ProjectFile.open(self._path, self._who, patience=1)) as project:
            return spools.replay(project)

    def _end(self, replay: spools.Replay) -> None:
        self._timer.start(_RETRY_MS if replay.failures else _LOOK_MS)
        self.failures = replay.failures[:1]
        if replay.saved:
            self.saved.emit(" ".join(replay.saved))
        self.ended.emit()
