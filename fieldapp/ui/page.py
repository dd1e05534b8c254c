"""What the main window expects of a page."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import Notice


class Page(QWidget):
    def __init__(
        self, desk: ProjectController, problems: OpenProblems, notice_keeps_space: bool = False
    ) -> None:
        super().__init__()
        self.desk, self.book, self.problems = desk, desk.book, problems
        self.notice = Notice(notice_keeps_space)
        self._is_stale = True
        desk.changed.connect(self._hear_of)

    def _hear_of(self, touched: ChangedRecords) -> None:
        if self.isVisible():
            self.refresh(touched)
        else:
            self._is_stale = True

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._is_stale = False
            self.refresh(None)

    def refresh(self, touched: ChangedRecords) -> None:
        """Show the file as it now is, without disturbing what is being typed."""

    def enter(self) -> None:
        """The page has been chosen: put the focus where work starts."""

    def leave(self) -> None:
        """The page is about to go: make sure that nothing typed is lost."""

    def show_record(self, record: Row, field: str) -> None:
        """Go to one of its records, if the page has any."""

    def take_files(self, paths: list[Path]) -> None:
        """Use files that were dropped on the window, if they are this page's kind."""

    def undo_typing(self) -> bool:
        return False

    def print_out(self) -> None:
        self.desk.page_wanted.emit("print")

    def preview_of(self, report: str, day: str, whole_season: bool = False) -> None:
        self.desk.preview_wanted.emit(report, day, whole_season)

    def show_error(self, error: FieldappError) -> None:
        self.notice.say("error", str(error))

    def attempt(self, action: Callable[[], str], what: str) -> bool:
        """Run a write that returns its batch, and say how it went."""
        try:
            batch = self.desk.explained(action)
        except FieldappError as refusal:
            self.desk.refused()
            self.notice.say("error", str(refusal))
            return False
        self.desk.saved(batch, what)
        self.notice.say("good", f"{what[0].upper()}{what[1:]}. Ctrl+Z takes it back.")
        return True
