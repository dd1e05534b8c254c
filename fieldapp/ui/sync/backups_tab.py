"""The list of backups, the second folder, and restoring."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from fieldapp import laptop
from fieldapp.core import backup_status, backups
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import Notice, button, file_dialogs, hbox, label, vbox
from fieldapp.ui.widgets.table_view import TableView

_COLUMNS = [
    Field("made", "Date and time", Text()),
    Field("why", "Reason", Text()),
    Field("where", "Location", Text()),
]
_ABOUT = "A backup is made and checked each day, at closing, and before you import or receive."
_SAME_DISK = "but that folder is on this laptop's own disk. Choose a USB stick."
_NO_SECOND = (
    "warning",
    "The backups are only on this laptop. Choose a USB stick as a second folder.",
)


class BackupsTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, self._project = page, page.project.path
        self.table = TableView("There is no backup yet.")
        self.local, self.second = Notice(), Notice()
        self.second.row.addWidget(button("&Second folder…", self._choose_second, "open"))
        self.second.row.setContentsMargins(8, 2, 3, 2)
        page.controller.backed_up.connect(self.refresh)
        actions = hbox(
            button("Back &up now", self.back_up, "save", primary=True),
            None,
            button("Rest&ore this one…", self._restore_picked, "history"),
            button("Restore from a fi&le…", self._restore_file),
        )
        self.setLayout(
            vbox(
                label(_ABOUT, "muted", wrap=True),
                self.local,
                self.second,
                self.table,
                actions,
                grow=self.table,
            )
        )

    def refresh(self) -> None:
        local, second = backup_status.status(self._page.project)
        self.local.show_message(*local)
        self.second.show_message(*(second or _NO_SECOND))
        if second and second.level == "good" and backup_status.is_second_on_same_disk():
            self.second.show_message("warning", f"{second.words}, {_SAME_DISK}")
        rows = [
            {
                "made": each.made,
                "why": each.reason,
                "where": where,
                "path": each.path,
            }
            for folder, where in zip(
                backups.backup_folders(self._project),
                ("This laptop", "The second folder"),
                strict=False,
            )
            for each in backups.list_backups(folder)
        ]
        self.table.show_rows(_COLUMNS, rows)

    def _choose_second(self) -> None:
        if chosen := file_dialogs.folder(self, "A second folder for backups"):
            laptop.remember("backup_folder", chosen)
            self.back_up()

    def back_up(self) -> None:
        def done(made: backups.BackupResult) -> None:
            self.refresh()
            if made.warnings:
                outcome = "error", "A backup failed. The reason is above."
            elif len(backups.backup_folders(self._project)) == 1 and backups.second_folder():
                outcome = "warning", "Backed up on this laptop only."
            else:
                outcome = "good", "Backed up." if made.paths else "The backup was up to date."
            self._page.notice.show_message(*outcome)

        ProgressDialog(
            self,
            "Backing up…",
            self._page.controller.in_worker(
                lambda project, _: backups.back_up_if_needed(project, "by hand")
            ),
            done,
        )

    def _restore_picked(self) -> None:
        if rows := self.table.selected_rows():
            self._page.controller.restore_wanted.emit(rows[0]["path"])
        else:
            self._page.notice.show_message("hint", "First select a backup in the table.")

    def _restore_file(self) -> None:
        start = backups.second_folder() or ""
        if chosen := file_dialogs.file_to_open(self, "Restore a backup", start):
            self._page.controller.restore_wanted.emit(Path(chosen))
