"""The project's open problems, found in the background and kept current as records change."""

from collections.abc import Iterator
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp.core import dependents, review
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import DamagedFile, FieldappError, StorageError
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Between, from_season, in_season, matches
from fieldapp.progress import Progress
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import Job

_PAUSE_MS = 1200


class OpenProblems(QObject):
    """The open problems that the pages share, rechecked as records change.

    It lists those of the current season at this laptop's sites, or those that Review asks for.
    Any other record is checked when it is shown.
    """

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
        self.season: int | None = None  # other than the current one
        self.has_every_camp = False
        self._days, self._scope = Between(""), controller.project.own().records.scope
        self._unlisted: dict[str, list[review.Finding]] = {}
        self._clean = ""
        self._last_clean: dict[str, str] = {}  # by table
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._recheck_periods)
        controller.changed.connect(self._update)

    @property
    def is_scanning(self) -> bool:
        return self._job is not None

    def show_other(self, season: int | None, has_every_camp: bool) -> None:
        if (season, has_every_camp) != (self.season, self.has_every_camp):
            self.season, self.has_every_camp = season, has_every_camp
            self._update(None)

    def _is_listed(self, row: Row) -> bool:
        if "date" not in row:
            return True
        return matches(row, {"date": self._days}) and (
            self._scope is None or self._scope.covers(row)
        )

    def _listed(self) -> Iterator[review.Finding]:
        first = self._days.minimum[:4]
        for findings in self._known.values():
            yield from (each for each in findings if (each.held_year or first) >= first)

    def _findings_for(self, row: Row) -> tuple[dict[str, list[review.Finding]], bool]:
        """Where a row's findings are kept, and whether it has yet to be checked."""
        if self._is_listed(row):
            return self._known, self.is_scanning and row["id"] not in self._known
        return self._unlisted, row["id"] not in self._unlisted

    def all(self) -> list[review.Finding]:
        found = self._listed()
        return sorted(
            found, key=lambda f: (not f.problem.is_error, f.date or "", f.form, f.order, f.record)
        )

    def count(self) -> int:
        return sum(1 for _ in self._listed())

    def of(self, form: Form, row: Row) -> list[review.Finding]:
        known, is_due = self._findings_for(row)
        if is_due:
            project = self._controller.project
            known[row["id"]] = review.findings_of(project, row, project.context(form))
        return known.get(row["id"], [])

    def known_of(self, form: Form, row: Row) -> list[review.Finding]:
        """For drawing, which must not wait. A row that the scan has not reached is checked next."""
        known, is_due = self._findings_for(row)
        if is_due:
            if not self._on_show:
                QTimer.singleShot(0, self, self._check_visible_rows)
            self._on_show[row["id"]] = form.name, row
        return known.get(row["id"], [])

    def _check_visible_rows(self) -> None:
        shown, self._on_show = self._on_show, {}
        rows = {
            r: each for r, each in shown.items() if self.is_scanning or not self._is_listed(each[1])
        }
        if not rows:
            return
        places = {
            r: self._known if self._is_listed(row) else self._unlisted
            for r, (_, row) in rows.items()
        }
        waiting = {record: known.setdefault(record, []) for record, known in places.items()}

        def work(project: ProjectFile, progress: Progress) -> dict[str, list[review.Finding]]:
            return {
                record: review.findings_of(project, row, project.context(project.form(form)))
                for record, (form, row) in rows.items()
            }

        def done(found: dict[str, list[review.Finding]]) -> None:
            for record, placeholder in waiting.items():
                if places[record].get(record) is placeholder:  # or it has been checked again since
                    places[record][record] = found[record]
            self.changed.emit()

        # A failure is the scan's to report.
        Job(self, self._controller.in_worker(work), done, lambda error: None, can_wait=True)

    def stop(self) -> None:
        self._pause.stop()
        if self._job:
            self._job.abandon()
            self._job = None

    def scan(self) -> None:
        opened = self._controller.project
        days = in_season(self.season) if self.season else from_season(opened.protocol.year)
        scope = None if self.has_every_camp else opened.own().records.scope
        self._days, self._scope = days, scope
        work = self._controller.in_worker(
            lambda project, progress: review.findings_in(project.within(scope), days, progress)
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

    def note_clean(self, record: str) -> None:
        """It has just been added, and passed every check as it was."""
        self._clean = record

    def _recheck_periods(self) -> None:
        """A clean fish can still make its period's catch too large. That can wait for a pause."""
        project, added, self._last_clean = self._controller.project, self._last_clean, {}
        if project.store.is_locked():
            self._last_clean = added
            self._pause.start()
            return
        before = {**self._known}
        with suppress(StorageError):  # the next save or scan reports it
            periods = {p for each in added.items() for p in dependents.periods_of(project, *each)}
            review.recheck(project, self._known, [("", p) for p in periods], self._is_listed)
        if self._known != before:
            self.changed.emit()

    def _update(self, touched: ChangedRecords) -> None:
        self._unlisted, clean, self._clean = {}, self._clean, ""
        if touched is None:
            self._known = {}
            self.scan()
        else:
            # A clean record of effort can still clear its catch's warning.
            forms = self._controller.project.forms.values()
            efforts = {form.totaling.effort_form for form in forms if form.totaling}
            clean = "" if any(table in efforts for table, _ in touched) else clean
            if doubtful := [each for each in touched if each[1] != clean]:
                review.recheck(self._controller.project, self._known, doubtful, self._is_listed)
            for table, _ in (each for each in touched if each[1] == clean):
                if self._controller.project.form(table).effort:
                    self._last_clean[table] = clean
                    self._pause.start()
            if self.is_scanning:
                self._touched_meanwhile += touched
                for _, record in touched:
                    self._known.setdefault(record, [])
        self.changed.emit()
