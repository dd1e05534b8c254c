"""The list of deleted records, where they can be undeleted."""

from PySide6.QtWidgets import QWidget

from fieldapp.core import editing
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import text_columns
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.table_view import TableView


class DeletedDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController) -> None:
        super().__init__(parent, "Deleted records")
        self._controller = controller
        self.table = TableView("Nothing has been deleted.")
        self.table.opened.connect(self.undelete)
        actions = hbox(
            None, button("Close", self.reject), button("&Undelete", self.undelete, primary=True)
        )
        lay_out(
            self,
            label("Deleted records", "title"),
            self.table,
            self.notice,
            actions,
            grow=self.table,
        )
        self.size_to(100, 520)
        self._load()
        self.table.focus_row()

    def _load(self) -> None:
        project = self._controller.project
        rows = [
            {"id": row["id"], "form": form.title, "record": form.describe(row)}
            for form in project.forms.values()
            for row in editing.deleted_rows(project, form)
        ]
        self.table.show_rows(text_columns(form="Form", record="Record"), rows)

    def undelete(self) -> None:
        if ids := [row["id"] for row in self.table.selected_rows()]:
            try:
                batch = self._controller.with_reason(
                    lambda: editing.undelete(self._controller.project, ids)
                )
            except FieldappError as error:
                self.notice.show_message("error", str(error))
                return
            self._controller.saved(batch, f"undeleting {counted(len(ids), 'record')}")
            self.notice.show_message("good", f"Undeleted {counted(len(ids), 'record')}.")
            self._load()
