"""The open project as the pages share it: saving, undo, and change signals."""

import re
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp import laptop
from fieldapp.clock import today
from fieldapp.core import editing, entry_page, history
from fieldapp.core.project_file import ProjectFile
from fieldapp.db import stray_wal
from fieldapp.errors import (
    AnotherCamp,
    ConsentNeeded,
    Declined,
    FieldappError,
    FileInUse,
    ReasonNeeded,
    StorageError,
    counted,
)
from fieldapp.forms.form import Form
from fieldapp.forms.values.dates import season_of
from fieldapp.progress import Progress, no_progress
from fieldapp.ui import sounds
from fieldapp.ui.device_hub import DeviceHub
from fieldapp.ui.jobs import ProgressDialog, Work
from fieldapp.ui.widgets import ask
from fieldapp.ui.widgets.dialogs import LineDialog

_POLL_MS = 1000
_LONG_LOCK_POLLS = 3
_FEW = 200
RECORD_DRAFT = "record dialog"

ChangedRecords = list[tuple[str, str]] | None  # table and id of each changed record; None for many


ShowMessage = Callable[[str, str], None]  # level and message
T = TypeVar("T")


class _Action(NamedTuple):
    batch: str
    what: str
    size: int


class ProjectController(QObject):
    """The window's handle on the open project.

    Pages write through it, so that undo, the Saved mark, reasons for closed days and change signals
    work the same everywhere.
    """

    changed = Signal(object)
    protocol_changed = Signal()
    status = Signal(str, str)  # level and message
    restore_wanted = Signal(object)  # the path of a backup
    damage_found = Signal(object)  # the project's path
    file_trouble = Signal()  # `trouble` has come or gone
    waiting = Signal()  # for a lock, during which the window cannot respond
    day_passed = Signal()  # at midnight
    warned = Signal(str)
    backed_up = Signal()  # or tried to, in the background
    page_wanted = Signal(str)
    preview_wanted = Signal(str, str, bool, bool)  # see `Page.show_preview`
    large_buttons_wanted = Signal()  # or no longer
    undo_wanted = Signal()
    role_wanted = Signal()
    next_season_wanted = Signal()
    camp_copy_wanted = Signal()
    record_wanted = Signal(str, str, str)  # form, record and field to go to

    def __init__(self, project: ProjectFile, parent: QWidget) -> None:
        super().__init__()
        self.project, self._window, self._is_asking = project, parent, False
        project.unlocked = set()
        self._lock = QLockFile(str(laptop.home() / f"{laptop.file_key(project.path)}.lock"))
        self._lock.setStaleLockTime(0)  # only a window that has died gives it up
        if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            project.store.drafts.prefix = "second window: "
        self.trouble: StorageError | None = None
        self._blocked_polls = 0
        self._today = today()
        self._last_save, self._is_typing = "", False
        self.hub = DeviceHub(project, self)
        self._opening_day = entry_page.opening_day(project)
        self.day = self._opening_day  # that is being looked at, and would be printed
        self.entry_day = self._opening_day  # that typing goes to. Looking at another never moves it
        self.page_state: dict[str, Any] = {}  # each page's position, for when it is rebuilt
        self._length = project.log.length()
        self.protocol = project.protocol  # as it was when the pages were last told of a change
        self._done: list[_Action] = []
        self._undone: list[_Action] = []
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._look_for_changes)
        self._poll.start()
        project.store.call_before_long_waits(self.waiting.emit)
        self.setParent(parent)  # last, so that the window never finds one that is half made

    def close(self) -> None:
        self._poll.stop()
        self._lock.unlock()
        self.project.close()

    @property
    def home_day(self) -> str:
        """Today, or in a project of another year the day that it opened on."""
        year = self.project.protocol.year
        if season_of(today()) == year:
            return today()
        if season_of(self._opening_day) != year:
            self._opening_day = entry_page.opening_day(self.project)
        return self._opening_day

    @property
    def today(self) -> str:
        """A demo's last day stands for today."""
        return self.home_day if self.project.protocol.is_demo else today()

    def go_home(self) -> None:
        self.day = self.entry_day = self.home_day

    def in_worker(self, work: Callable[[ProjectFile, Progress], Any]) -> Work:
        """Work for another thread, which needs a connection of its own."""
        own = self.project
        path, who, role, reasons, unlocked = own.path, own.who, own.role, own.reasons, own.unlocked

        def with_own_connection(progress: Progress) -> Any:
            with closing(ProjectFile.open(path, who)) as project:
                project.role, project.reasons, project.unlocked = role, reasons, unlocked
                return work(project, progress)

        return with_own_connection

    def forget_consent(self) -> None:
        """What was agreed to holds only until the page is left."""
        self.project.reasons.clear()
        self.project.unlocked = set()

    def _ask_for_consent(self, needed: ConsentNeeded, about: str = "") -> bool:
        if self._is_asking:
            return False
        self._is_asking = True
        sounds.play("warning")
        parent = QApplication.activeModalWidget() or self._window
        try:
            if isinstance(needed, ReasonNeeded):
                return self._ask_for_reason(parent, needed, about)
            return isinstance(needed, AnotherCamp) and self._ask_to_unlock(parent, needed, about)
        finally:
            self._is_asking = False

    def _ask_to_unlock(self, parent: QWidget, needed: AnotherCamp, about: str) -> bool:
        question = f"{about} {needed} The other camp gets the change with your next data file."
        is_agreed = ask(parent, question.strip(), "Change their records", is_risky=True)
        if is_agreed:
            self.project.unlocked = {*(self.project.unlocked or ()), needed.site}
        return is_agreed

    def _ask_for_reason(self, parent: QWidget, needed: ReasonNeeded, about: str) -> bool:

        def use(text: str) -> None:
            # Someone typing without looking up must not have a fish saved as the reason.
            if not re.search(r"[^\W\d]{3}", text):
                sounds.play("error")
                raise FieldappError("Nothing is saved yet. Enter a short reason.")
            self.project.reasons[needed.day] = text

        question = f"{about} {needed.closed} Why is it being changed?".strip()
        LineDialog(parent, "Change it", question, use).exec()
        return needed.day in self.project.reasons

    def with_reason(self, write: Callable[[], T], about: str = "") -> T:
        """Run a write, and again after asking if it changes a closed day or another camp's."""
        while True:
            try:
                return write()
            except ConsentNeeded as needed:
                if not self._ask_for_consent(needed, about):
                    raise Declined(needed.declined) from None

    def commit(
        self, form: Form, texts: editing.Texts, record: str | None = None, draft: str = ""
    ) -> tuple[str, editing.Validation]:
        return self.with_reason(
            lambda: editing.commit(self.project, form, texts, record, draft=draft)
        )

    def write_in_worker(
        self,
        parent: QWidget,
        doing: str,
        work: Callable[[ProjectFile, Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[FieldappError], object],
    ) -> None:
        """A long write, which asks as `with_reason` does."""

        def fail(error: FieldappError) -> None:
            if not isinstance(error, ConsentNeeded):
                failed(error)
            elif self._ask_for_consent(error):
                self.write_in_worker(parent, doing, work, done, failed)
            else:
                failed(Declined(error.declined))

        ProgressDialog(parent, doing, self.in_worker(work), done, fail)

    def _look_for_changes(self) -> None:
        if today() != self._today:
            self._today = today()
            self.day_passed.emit()
        if notice := stray_wal.notices.pop(self.project.path.resolve(), ""):
            self.warned.emit(notice)
        obstacle = self.project.store.obstacle()
        self._blocked_polls = self._blocked_polls + 1 if obstacle else 0
        if obstacle is None:
            self.set_trouble(None)
            self.poll_changes()
        # Behind a dialog, it is likely this window's own long import or receive.
        elif self._blocked_polls >= _LONG_LOCK_POLLS and not QApplication.activeModalWidget():
            self.set_trouble(obstacle)

    def set_trouble(self, trouble: StorageError | None) -> None:
        """While the file is known to be held, each key must not wait for it again."""
        if bool(trouble) != bool(self.trouble):
            self.trouble = trouble
            self.project.store.set_patience(0 if trouble else None)
            self.file_trouble.emit()
            if trouble is None:
                self.changed.emit(None)

    def poll_changes(self) -> None:
        if self.project.log.length() == self._length:
            return
        seen, self._length = self._length, self.project.log.length()
        touched = self.project.log.touched_since(seen, _FEW)
        if self.project.protocol is not self.protocol:
            self.protocol = self.project.protocol
            self.changed.emit(None)
            self.protocol_changed.emit()
        else:
            self.changed.emit(list(dict.fromkeys(touched)) if 0 < len(touched) < _FEW else None)

    def set_typing(self, is_typing: bool) -> None:
        """While the page in view holds unsaved typing, an earlier "Saved" would mislead."""
        if is_typing != self._is_typing:
            self._is_typing = is_typing
            self.show_status()

    def _note_save(self) -> None:
        self._last_save = f"Saved {datetime.now():%H:%M}"
        self.show_status()

    def show_status(self) -> None:
        level, words = ("hint", "Unsaved") if self._is_typing else ("good", self._last_save)
        self.status.emit(level, words)

    def saved(self, batch: str, what: str, sound: str = "saved") -> None:
        """Call only once the transaction has committed."""
        # If another program takes the file just now, this must not look unsaved and be retyped.
        with suppress(FileInUse):
            if written := self.project.log.size_of_latest(batch, _FEW):
                self._done.append(_Action(batch, what, written))
                self._undone.clear()
            self.poll_changes()
        self._note_save()
        if sound:
            sounds.play(sound)

    def received(self) -> None:
        self.poll_changes()
        self.changed.emit(None)
        self.saved_without_undo()

    def saved_without_undo(self) -> None:
        """Not undoable: what was received from another laptop, or sent to one, stays."""
        self.poll_changes()
        self._note_save()
        sounds.play("saved")

    def save_failed(self) -> None:
        self.status.emit("error", "Not saved")
        sounds.play("error")

    @property
    def steps_to_undo(self) -> int:
        return len(self._done)

    def undo(self, show_message: ShowMessage) -> None:
        self._revert(self._done, self._undone, "undo", "Undone", show_message)

    def redo(self, show_message: ShowMessage) -> None:
        self._revert(self._undone, self._done, "redo", "Redone", show_message)

    def _revert(
        self,
        source: list[_Action],
        opposite: list[_Action],
        verb: str,
        past: str,
        show_message: ShowMessage,
    ) -> None:
        if not source:
            show_message("good", f"There is nothing to {verb}.")
            return
        action = source[-1]

        def work(project: ProjectFile, progress: Progress) -> history.UndoResult:
            return history.undo(project, action.batch, progress=progress)

        def done(undone: history.UndoResult) -> None:
            source.remove(action)
            opposite.append(action._replace(batch=undone.batch))
            self.poll_changes()
            self._note_save()
            kept = f" Skipped {counted(len(undone.kept), 'record')} that changed since then."
            show_message("good", f"{past}: {action.what}.{kept if undone.kept else ''}")

        if action.size > _FEW // 2:
            self.write_in_worker(
                self._window, "Undoing…", work, done, lambda e: show_message("error", str(e))
            )
            return
        try:
            about = f"To {verb}: {action.what}."
            done(self.with_reason(lambda: work(self.project, no_progress), about))
        except FieldappError as error:
            show_message("error", str(error))
