"""Long work, off the window's thread and on its own connection to the file."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from fieldapp.errors import Cancelled, FieldappError
from fieldapp.progress import Progress
from fieldapp.ui.widgets import ask, busy_bar, label

Work = Callable[[Progress], Any]


class UiPriority:
    """Threads share one interpreter, so background work pauses for typing and drawing."""

    def __init__(self) -> None:
        self._holders, self._until = 0, 0.0

    def claim(self, seconds: float = 0.3) -> None:
        self._until = time.monotonic() + seconds

    @contextmanager
    def held(self) -> Iterator[None]:
        self._holders += 1
        try:
            yield
        finally:
            self._holders -= 1
            self.claim(0.1)  # for the repaint that follows

    @property
    def is_claimed(self) -> bool:
        return bool(self._holders) or time.monotonic() < self._until


ui_priority = UiPriority()


class Job(QObject):
    """Runs a function on a worker thread, and delivers its result on the window's thread."""

    progressed = Signal(int, int)
    _ended = Signal(object, object)

    def __init__(
        self,
        parent: QObject,
        work: Work,
        done: Callable[[Any], object],
        failed: Callable[[FieldappError], object],
        can_wait: bool = False,
    ) -> None:
        super().__init__(parent)
        self._work, self._done, self._failed, self._can_wait = work, done, failed, can_wait
        self._is_cancelled = self._is_abandoned = False
        self._reported_at = 0.0
        self.is_running = True
        # A bound slot of this object, so that it runs on the window's thread; a lambda would not.
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        self._is_cancelled = True

    def drop(self) -> None:
        """Cancel it, and ignore its result."""
        self._is_cancelled = self._is_abandoned = True

    def abandon(self) -> None:
        """Cancel it, and wait until it has closed the file."""
        self.drop()
        self._thread.join()

    def _await_turn(self) -> None:
        while self._can_wait and ui_priority.is_claimed and not self._is_cancelled:
            time.sleep(0.02)
        if self._is_cancelled:
            raise Cancelled("Canceled. Nothing was changed.")

    def _progress(self, done: int, total: int) -> None:
        self._await_turn()
        if time.monotonic() - self._reported_at > 0.05:
            self._reported_at = time.monotonic()
            self.progressed.emit(done, total)

    def _run(self) -> None:
        try:
            self._await_turn()
            self._ended.emit(self._work(self._progress), None)
        except BaseException as error:
            self._ended.emit(None, error)

    @Slot(object, object)
    def _deliver(self, result: Any, error: BaseException | None) -> None:
        self.is_running = False
        self._thread.join()
        self.deleteLater()
        if self._is_abandoned:
            return
        if error is None:
            self._done(result)
        elif isinstance(error, FieldappError):
            self._failed(error)
        else:
            self._failed(FieldappError("That failed because of a bug in fieldapp."))
            raise error


class ReplaceableJob(QObject):
    """Work that only reads, of which each new request replaces the one before."""

    def __init__(self, parent: QObject, failed: Callable[[FieldappError], object]) -> None:
        super().__init__(parent)
        self._failed = failed
        self._job: Job | None = None
        self.bar = busy_bar()
        self.bar.hide()

    @property
    def is_running(self) -> bool:
        return self._job is not None

    def run(self, work: Work, done: Callable[[Any], object]) -> None:
        def end(then: Callable[[Any], object], outcome: Any) -> None:
            self.stop()
            then(outcome)

        self.stop()
        self._job = Job(self, work, partial(end, done), partial(end, self._failed), can_wait=True)
        self.bar.show()

    def stop(self) -> bool:
        """Whether there was anything to stop."""
        job, self._job = self._job, None
        if job:
            job.drop()
            self.bar.hide()
        return job is not None


class ProgressDialog(QProgressDialog):
    """Progress and Cancel for a job that the user waits on. It appears only if that takes long."""

    def __init__(
        self,
        parent: QWidget,
        doing: str,
        work: Work,
        done: Callable[[Any], object],
        failed: Callable[[FieldappError], object] | None = None,
    ) -> None:
        super().__init__("", "Cancel", 0, 0, parent)
        self._done, self._failed, self._owner = done, failed, parent
        self.setLabel(label(doing))
        self.setWindowTitle("fieldapp")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoReset(False)
        self.setMinimumWidth(380)
        self.setMinimumDuration(200)
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setRange(0, 0)
        self.setBar(self._bar)
        self.setValue(0)
        self.job = Job(self, work, self._finish, self._fail)
        self.job.progressed.connect(self._advance)
        self.canceled.connect(self.job.cancel)

    @Slot(int, int)
    def _advance(self, done: int, total: int) -> None:
        # On the bar itself: the dialog's own setValue would run the event loop from inside a slot.
        self._bar.setRange(0, total)
        self._bar.setValue(done)

    def abandon(self) -> None:
        self.job.abandon()
        self._end()

    def _end(self) -> None:
        self.reset()
        self.deleteLater()

    def _finish(self, result: Any) -> None:
        self._end()
        self._done(result)

    def _fail(self, error: FieldappError) -> None:
        self._end()
        if self._failed:
            self._failed(error)
        elif not isinstance(error, Cancelled):
            ask(self._owner, str(error))
