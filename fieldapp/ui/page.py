"""The base class of every page in the main window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fieldapp.errors import FieldappError, StorageError
from fieldapp.forms.form import Row
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.widgets import Notice


class Page(QWidget):
    """One page in the sidebar. Subclasses override the hooks that they need."""

    def __init__(
        self,
        controller: ProjectController,
        problems: OpenProblems,
        notice_keeps_space: bool = False,
    ) -> None:
        super().__init__()
        self.controller, self.project, self.problems = controller, controller.project, problems
        self.notice = Notice(notice_keeps_space)
        self._is_stale, self._protocol = True, controller.protocol
        controller.changed.connect(self._on_change)

    def _on_change(self, touched: ChangedRecords) -> None:
        # With another protocol its forms may be out of date, and it is about to be built again.
        if self.isVisible() and self.controller.protocol is self._protocol:
            self.refresh(touched)
        else:
            self._is_stale = True

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._is_stale = False
            try:
                self.refresh(None)
            except StorageError as error:
                # Raised from here, it would come out of the window's `show` and end the program.
                self._is_stale = True
                self.controller.set_trouble(error)

    def refresh(self, touched: ChangedRecords) -> None:
        """Show the file as it now is, without disturbing what is being typed."""

    def arrive(self) -> None:
        """The user has come back to this page from another."""

    def enter(self) -> None:
        """The page has been chosen: put the focus where work starts."""

    def leave(self) -> None:
        """The page is about to go: make sure that nothing typed is lost."""

    def show_record(self, record: Row, field: str) -> None:
        """Go to one of its records, if the page has any."""

    def open_dropped_files(self, paths: list[Path]) -> None:
        """Use files that were dropped on the window, if they are this page's kind."""

    def undo_typing(self) -> bool:
        return False

    def print_out(self) -> None:
        self.controller.page_wanted.emit("print")

    def show_preview(
        self, report: str, day: str, whole_season: bool = False, every_camp: bool = False
    ) -> None:
        self.controller.preview_wanted.emit(report, day, whole_season, every_camp)

    def show_error(self, error: FieldappError) -> None:
        self.notice.show_message("error", str(error))

    def try_write(self, action: Callable[[], str], what: str) -> bool:
        """Run a write that returns its batch, and show whether it succeeded."""
        try:
            batch = self.controller.with_reason(action)
        except FieldappError as error:
            self.controller.save_failed()
            self.notice.show_message("error", str(error))
            return False
        self.controller.saved(batch, what)
        self.notice.show_message("good", f"{what[0].upper()}{what[1:]}. Press Ctrl+Z to undo.")
        return True
