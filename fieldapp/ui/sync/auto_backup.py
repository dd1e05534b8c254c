"""The daily backup of the project that is open."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from fieldapp.core import backups
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import Job

# Not at once, so that it does not slow the window's opening.
_FIRST_MS, _THEN_MS = 60_000, 30 * 60_000


class AutoBackup(QObject):
    def __init__(self, controller: ProjectController, warn: Callable[[str], None]) -> None:
        super().__init__(controller)
        self._controller, self._warn = controller, warn
        self._timer = QTimer(self, interval=_FIRST_MS)
        self._timer.timeout.connect(self.run)
        self._timer.start()

    def run(self) -> None:
        self._timer.setInterval(_THEN_MS)
        work = self._controller.in_worker(
            lambda project, _: backups.back_up_if_needed(project, "daily", once_a_day=True)
        )
        Job(self, work, self._on_result, lambda error: self._warn(str(error)))

    def _on_result(self, made: backups.BackupResult) -> None:
        for warning in made.warnings[:1]:
            self._warn(warning)
        if made.found_damage:
            self._controller.damage_found.emit(self._controller.project.path)
