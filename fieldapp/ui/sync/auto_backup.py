"""The daily backup of the project that is open."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from fieldapp.core import backups
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import Job

# The first is not at once, so that it does not slow the window's opening.
_LOOK_MS, _LOOKS_BETWEEN_TRIES = 60_000, 30


class AutoBackup(QObject):
    def __init__(self, controller: ProjectController, warn: Callable[[str], None]) -> None:
        super().__init__(controller)
        self._controller, self._warn = controller, warn
        self._looks, self._folders = 0, backups.backup_folders(controller.project.path)
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()

    def look(self) -> None:
        if any(job.is_running for job in self.findChildren(Job)):
            return  # a slow stick is still being written
        folders = backups.backup_folders(self._controller.project.path)
        if len(folders) > len(self._folders):
            self.run("USB stick plugged in", once_a_day=False)
        elif self._looks % _LOOKS_BETWEEN_TRIES == 0:
            self.run("daily", once_a_day=True)
        self._looks, self._folders = self._looks + 1, folders

    def run(self, why: str, once_a_day: bool) -> None:
        work = self._controller.in_worker(
            lambda project, _: backups.back_up_if_needed(project, why, once_a_day)
        )
        Job(self, work, self._on_result, lambda error: self._warn(f"No backup was made. {error}"))

    def _on_result(self, made: backups.BackupResult) -> None:
        self._controller.backed_up.emit()
        for warning in made.warnings[:1]:
            self._warn(warning)
        if made.found_damage:
            self._controller.damage_found.emit(self._controller.project.path)
