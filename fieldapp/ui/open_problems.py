"""The project's open problems, found in the background and kept current as records change."""

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import DamagedFile, FieldappError
from fieldapp.forms.form import Form, Row
from fieldapp.progress import Progress
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import Job


class OpenProblems(QObject):
    """The open problems that the pages share, rechecked as records change."""

    changed = Signal()
    progressed = Signal(int, int)

    def __init__(self, controller: ProjectController) -> None:
        super().__init__(controller)
        self._controller = controller
        self._known: dict[str, list[review.Finding]] = {}
        self._job: Job | None = None
        self._touched_meanwhile: list[tuple[str, str]] = []
        self._on_show: dict[str, tuple[str, Row]] = {}
        self.failure = ""
        controller.changed.connect(self._update)

    @property
    def is_scanning(self) -> bool:
        return self._job is not None

    def all(self) -> list[review.Finding]:
        found = [finding for findings in self._known.values() for finding in findings]
        return sorted(
            found, key=lambda f: (not f.problem.is_error, f.date or "", f.form, f.order, f.record)
        )

    def count(self) -> int:
        return sum(map(len, self._known.values()))

    def of(self, form: Form, row: Row) -> list[review.Finding]:
        if self.is_scanning and row["id"] not in self._known:
            project = self._controller.project
            self._known[row["id"]] = review.findings_of(project, row, project.context(form))
        return self._known.get(row["id"], [])

    def known_of(self, form: Form, row: Row) -> list[review.Finding]:
        """For drawing, which must not wait. A row that the scan has not reached is checked next."""
        if self.is_scanning and row["id"] not in self._known:
            if not self._on_show:
                QTimer.singleShot(0, self, self._check_visible_rows)
            self._on_show[row["id"]] = form.name, row
        return self._known.get(row["id"], [])

    def _check_visible_rows(self) -> None:
        rows, scan, self._on_show = self._on_show, self._job, {}
        if scan is None:
            return
        waiting = {record: self._known.setdefault(record, []) for record in rows}

        def work(project: ProjectFile, progress: Progress) -> dict[str, list[review.Finding]]:
            return {
                record: review.findings_of(project, row, project.context(project.form(form)))
                for record, (form, row) in rows.items()
            }

        def done(found: dict[str, list[review.Finding]]) -> None:
            for record, placeholder in waiting.items():
                if self._known.get(record) is placeholder:  # or it has been checked again since
                    self._known[record] = found[record]
            self.changed.emit()

        # A failure is the scan's to report.
        Job(self, self._controller.in_worker(work), done, lambda error: None, can_wait=True)

    def stop(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None

    def scan(self) -> None:
        work = self._controller.in_worker(
            lambda project, progress: review.findings(project, progress=progress)
        )
        self.stop()
        self._touched_meanwhile, self.failure = [], ""
        self._job = Job(self, work, self._scanned, self._scan_failed, can_wait=True)
        self._job.progressed.connect(self.progressed)

    def _scanned(self, findings: list[review.Finding]) -> None:
        self._job, self._known = None, {}
        for finding in findings:
            self._known.setdefault(finding.record, []).append(finding)
        self._update(self._touched_meanwhile)

    def _scan_failed(self, error: FieldappError) -> None:
        self._job, self.failure = None, str(error)
        if isinstance(error, DamagedFile):
            self._controller.damage_found.emit(self._controller.project.path)
        self.changed.emit()

    def _update(self, touched: ChangedRecords) -> None:
        if touched is None:
            self._known = {}
            self.scan()
        else:
            review.recheck(self._controller.project, self._known, touched)
            if self.is_scanning:
                self._touched_meanwhile += touched
                for _, record in touched:
                    self._known.setdefault(record, [])
        self.changed.emit()
