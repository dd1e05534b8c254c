"""The project's open problems, found in the background and kept current as records change."""

import time

from PySide6.QtCore import QObject, Signal

from fieldapp.core import review
from fieldapp.core.book import Book, Progress
from fieldapp.errors import Damaged, FieldappError
from fieldapp.forms.form import Form, Row
from fieldapp.ui.desk import Desk, Touched
from fieldapp.ui.jobs import Job

_QUIET_SECONDS = 0.3


class OpenProblems(QObject):
    changed = Signal()
    progressed = Signal(int, int)

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk = desk
        self._known: dict[str, list[review.Finding]] = {}
        self._job: Job | None = None
        self._touched_meanwhile: list[tuple[str, str]] = []
        self._typed_at = 0.0
        self.failure = ""
        desk.changed.connect(self._update)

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
            book = self._desk.book
            self._known[row["id"]] = review.findings_of(book, row, book.context(form))
        return self._known.get(row["id"], [])

    def make_way(self) -> None:
        """Pause the scan, which would otherwise compete with typing for the interpreter."""
        self._typed_at = time.monotonic()

    def stop(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None

    def scan(self) -> None:
        def work(book: Book, progress: Progress) -> list[review.Finding]:
            def politely(done: int, total: int) -> None:
                progress(done, total)
                while time.monotonic() - self._typed_at < _QUIET_SECONDS:
                    time.sleep(0.02)
                    progress(done, total)

            return review.findings(book, progress=politely)

        self.stop()
        self._touched_meanwhile, self.failure = [], ""
        self._job = Job(self, self._desk.apart(work), self._scanned, self._scan_failed)
        self._job.progressed.connect(self.progressed)

    def _scanned(self, findings: list[review.Finding]) -> None:
        self._job, self._known = None, {}
        for finding in findings:
            self._known.setdefault(finding.record, []).append(finding)
        self._update(self._touched_meanwhile)

    def _scan_failed(self, error: FieldappError) -> None:
        self._job, self.failure = None, str(error)
        if isinstance(error, Damaged):
            self._desk.damage_found.emit(self._desk.book.path)
        self.changed.emit()

    def _update(self, touched: Touched) -> None:
        if touched is None:
            self._known = {}
            self.scan()
        else:
            review.recheck(self._desk.book, self._known, touched)
            if self.is_scanning:
                self._touched_meanwhile += touched
                for _, record in touched:
                    self._known.setdefault(record, [])
        self.changed.emit()
