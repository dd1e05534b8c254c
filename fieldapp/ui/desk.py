"""The open project as the pages share it: saving, undo, and news of every change."""

from collections.abc import Callable
from contextlib import closing
from datetime import datetime
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from fieldapp.core import history, pages
from fieldapp.core.book import Book, Progress
from fieldapp.errors import counted
from fieldapp.ui import sounds
from fieldapp.ui.devices.hub import Hub
from fieldapp.ui.jobs import Work

_POLL_MS = 1000
_FEW = 200

Touched = list[tuple[str, str]] | None  # table and id of each changed record; None for many


class Desk(QObject):
    changed = Signal(object)
    protocol_changed = Signal()
    status = Signal(str, str)  # level and words
    restore_wanted = Signal(object)  # a backup's path
    record_wanted = Signal(str, str, str)  # form, record and field to go to

    def __init__(self, book: Book, parent: QObject) -> None:
        super().__init__(parent)
        self.book = book
        self.hub = Hub(book, self)
        self.day = pages.opening_day(book)
        self.has_moved = False  # off the day on which the window opened
        self.places: dict[str, Any] = {}  # where a page stood, for when it is built anew
        self._length, self._protocol = book.log.length(), book.protocol
        self._done: list[tuple[str, str]] = []  # batch and what it was
        self._undone: list[tuple[str, str]] = []
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._look_for_changes)
        self._poll.start()

    def close(self) -> None:
        self._poll.stop()
        self.book.close()

    def apart(self, work: Callable[[Book, Progress], Any]) -> Work:
        """Work for another thread, which needs a connection of its own."""
        path, who = self.book.path, self.book.who

        def with_own_book(progress: Progress) -> Any:
            with closing(Book.open(path, who)) as book:
                return work(book, progress)

        return with_own_book

    def _look_for_changes(self) -> None:
        if not self.book.store.is_locked():
            self.catch_up()

    def catch_up(self) -> None:
        if self.book.log.length() == self._length:
            return
        seen, self._length = self._length, self.book.log.length()
        touched = self.book.log.touched_since(seen, _FEW)
        if self.book.protocol is not self._protocol:
            self._protocol = self.book.protocol
            self.changed.emit(None)
            self.protocol_changed.emit()
        else:
            self.changed.emit(list(dict.fromkeys(touched)) if 0 < len(touched) < _FEW else None)

    def saved(self, batch: str, what: str, sound: str = "saved") -> None:
        """Call only once the transaction has committed."""
        if self.book.log.length() != self._length:
            self._done.append((batch, what))
            self._undone.clear()
        self.catch_up()
        self.status.emit("good", f"Saved {datetime.now():%H:%M}")
        sounds.play(sound)

    def received(self) -> None:
        """Not for undo: another laptop's changes cannot be taken back from here."""
        self.catch_up()
        self.changed.emit(None)
        self.status.emit("good", f"Saved {datetime.now():%H:%M}")
        sounds.play("saved")

    def refused(self) -> None:
        self.status.emit("error", "Not saved")
        sounds.play("error")

    def undo(self) -> str:
        return self._take_back(self._done, self._undone, "undo", "Undone")

    def redo(self) -> str:
        return self._take_back(self._undone, self._done, "redo", "Redone")

    def _take_back(
        self, source: list[tuple[str, str]], opposite: list[tuple[str, str]], verb: str, past: str
    ) -> str:
        if not source:
            return f"There is nothing to {verb}."
        batch, what = source[-1]
        undone = history.undo(self.book, batch)
        source.pop()
        opposite.append((undone.batch, what))
        self.catch_up()
        self.status.emit("good", f"Saved {datetime.now():%H:%M}")
        kept = (
            f" Left alone, as changed since: {counted(len(undone.kept), 'record')}."
            if undone.kept
            else ""
        )
        return f"{past}: {what}.{kept}"
