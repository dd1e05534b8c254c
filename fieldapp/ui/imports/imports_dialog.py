"""The list of earlier imports, any of which can be undone."""

from PySide6.QtWidgets import QWidget

from fieldapp.core import history
from fieldapp.errors import counted
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count
from fieldapp.imports import importer
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.table_view import TableView

_COLUMNS = (
    Field("imported_at", "When", Text()),
    Field("imported_by", "Who", Text()),
    Field("form", "Form", Text()),
    Field("added", "Added", Count()),
    Field("held", "Held", Count()),
    Field("source", "File", Text()),
)
_MOST_LISTED = 8


class ImportsDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        super().__init__(parent, "Earlier imports")
        self._controller = controller
        self.table = TableView("Nothing has been imported.")
        about = label(
            "Undoing an import removes its rows, except any that have been edited since.", "muted"
        )
        actions = hbox(
            None, button("Close", self.reject), button("&Undo this import", self.undo, "delete")
        )
        lay_out(
            self,
            label("Earlier imports", "title"),
            about,
            self.table,
            self.notice,
            actions,
            grow=self.table,
        )
        self.size_to(105, 480)
        self._load()
        self.table.focus_row()

    def _load(self) -> None:
        found = self._controller.project.records.find("imports", {}, newest_first=True)
        self.table.show_rows(_COLUMNS, [row | row["counts"] for row in found])

    def undo(self) -> None:
        if chosen := self.table.selected_rows():
            self._controller.write_in_worker(
                self,
                "Undoing the import…",
                lambda project, _: importer.undo_import(project, chosen[0]["id"]),
                self._undone,
                lambda error: self.notice.show_message("error", str(error)),
            )

    def _undone(self, undone: history.UndoResult) -> None:
        project = self._controller.project
        self._controller.saved(undone.batch, "undoing an import")
        kept = [
            project.form(table).describe(row)
            for table, record in undone.kept[:_MOST_LISTED]
            if table in project.forms and (row := project.records.get(table, record))
        ]
        listed = (
            f" Kept {counted(len(undone.kept), 'record')} edited since the import.\n"
            + "\n".join(kept)
            if kept
            else ""
        )
        self.notice.show_message("good", f"The import was undone.{listed}")
        self._load()
