"""The number of open conflicts and duplicates, for the sidebar."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fieldapp.core.project_file import ProjectFile
from fieldapp.progress import Progress
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import ReplaceableJob


def _count(project: ProjectFile, progress: Progress) -> int:
    from fieldapp.sync import conflicts, duplicates

    own = project.own()
    doubled = duplicates.of_season(own, progress)
    return len(conflicts.list_conflicts(own)) + len(duplicates.pairs_in(doubled))


class UnresolvedCount(QObject):
    """Counting reads the season, so while there are none it waits for a page to be turned."""

    counted = Signal(int)

    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        super().__init__(parent)
        self._workspace = parent
        self._controller, self._last, self._is_stale = controller, 0, True
        # A failure is for the scan of problems to report.
        self._counting = ReplaceableJob(self, lambda error: None)
        self._counting.bar.setParent(parent)
        self._counting.bar.setFixedWidth(0)
        controller.changed.connect(self._on_change)

    def _on_change(self, touched: ChangedRecords) -> None:
        self._is_stale = True
        if touched is None or self._last:
            self.update()

    def update(self) -> None:
        # A workspace that has been replaced is hidden, and is about to be deleted.
        if self._is_stale and not self._workspace.isHidden():
            self._is_stale = False
            self._counting.run(self._controller.in_worker(_count), self._show)

    def _show(self, count: int) -> None:
        self._last = count
        self.counted.emit(count)
