"""The grid itself, which holds only the rows that are on screen."""

from collections.abc import Iterator

from PySide6.QtWidgets import QApplication

from fieldapp.core import season_grid
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.forms.form import Form, Row
from fieldapp.progress import Progress
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.records.grid_painter import PROBLEM
from fieldapp.ui.records.record_grid import RecordGrid
from fieldapp.ui.widgets.table_view import clipboard_text

_AT_ONCE = 1000


class SeasonGrid(RecordGrid):
    starts_with_focus = True

    def __init__(self, page: Page, form: Form) -> None:
        super().__init__(page, form, "Finding the records…")
        self.rows = season_grid.LazyRows(page.project, form, [])
        self.setAccessibleName("Records")

    def ids(self) -> list[str]:
        return self.table.rows.ids if isinstance(self.table.rows, season_grid.LazyRows) else []

    def selected_ids(self) -> list[str]:
        return [self.rows.ids[number] for number in self.selected_row_numbers()]

    def show_found(
        self, form: Form, found: season_grid.GridResult, sort: str, descending: bool
    ) -> None:
        self.form, self.rows = form, season_grid.LazyRows(self.project, form, found.ids)
        self.table.marks = {sort: "▼ " if descending else "▲ "}
        self.show_rows([*found.columns, season_grid.VERIFIED, PROBLEM], self.rows)

    def reload(self) -> None:
        self.rows.forget()
        self.viewport().update()

    def copy_rows(self) -> None:
        ids, form, columns = self.selected_ids(), self.form, self.table.columns[:-1]

        def work(project: ProjectFile, progress: Progress) -> str:
            def rows() -> Iterator[Row]:
                for start in range(0, len(ids), _AT_ONCE):
                    progress(start, len(ids))
                    yield from season_grid.rows_of(project, form, ids[start : start + _AT_ONCE])

            return clipboard_text(columns, rows())

        def done(text: str) -> None:
            QApplication.clipboard().setText(text)
            self.page.notice.show_message(
                "good", f"Copied {counted(len(ids), 'row')}, with headings."
            )

        ProgressDialog(self.page, "Copying…", self.page.controller.in_worker(work), done)
