"""The protocol, as lists that can be changed in season."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from fieldapp.errors import FieldappError
from fieldapp.files import safe_name, write_whole
from fieldapp.settings import edit_protocol
from fieldapp.settings.catalog import LISTS, SettingList
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.settings.dialogs import ProtocolTextDialog
from fieldapp.ui.settings.list_panel import SettingPanel
from fieldapp.ui.widgets import button, file_dialogs, hbox, label, lay_out
from fieldapp.ui.widgets.topic_list import TopicList

_FILES = "Protocols (*.toml)"


class SettingsPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        next_season = button("Start &next season…", controller.next_season_wanted.emit)
        self.topics = TopicList("Kind of setting")
        self.panel = SettingPanel(controller, self.notice, next_season)
        self.table = self.panel.table
        for number, title in enumerate((*(each.title for each in LISTS), "History")):
            self.topics.add(title, number)
        # A change rebuilds every page, and this one must come back where it was.
        topic, self._row = controller.page_state.get("settings", (0, -1))
        self.topics.setCurrentRow(topic)
        self.topics.currentRowChanged.connect(self._turn)
        top = hbox(
            label(f"Settings for {self.project.protocol.year}", "title"),
            None,
            button("Chec&klist", lambda: controller.page_wanted.emit("setup"), "verify"),
            button("Edit as &text…", lambda: ProtocolTextDialog(self).open()),
            button("&Load protocol…", self._choose_source, "open"),
            button("&Save protocol…", self._choose_target, "export"),
        )
        body = hbox(self.topics, self.panel, grow=self.panel)
        lay_out(self, top, body, self.notice, grow=body)
        self.setTabOrder(self.topics, self.table)

    @property
    def shown(self) -> SettingList | None:
        return dict(enumerate(LISTS)).get(self.topics.currentRow())

    def enter(self) -> None:
        if self._row >= 0 and self.table.table.rows:
            self.table.focus_row(min(self._row, len(self.table.table.rows) - 1))
        else:
            self.topics.setFocus()

    def leave(self) -> None:
        row = self.table.currentIndex().row()
        self.controller.page_state["settings"] = self.topics.currentRow(), row

    def refresh(self, touched: ChangedRecords) -> None:
        self.panel.show_list(self.shown)

    def _turn(self) -> None:
        self.notice.clear()
        self.panel.show_list(self.shown)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == Qt.Key.Key_Escape:
            self.topics.setFocus()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Right):
            self.table.focus_row()

    def _choose_source(self) -> None:
        if chosen := file_dialogs.file_to_open(self, "Load a protocol", "", _FILES):
            self.load(Path(chosen))

    def load(self, path: Path) -> None:
        reason = f"Loaded from {path.name}"
        self.try_write(
            lambda: edit_protocol.load(self.project, path, reason), f"loaded {path.name}"
        )

    def _choose_target(self) -> None:
        start = self.project.path.resolve().with_name(
            f"{safe_name(self.project.protocol.name)}.toml"
        )
        if chosen := file_dialogs.file_to_save(self, "Save the protocol", str(start), _FILES):
            self.save_as(Path(chosen))

    def save_as(self, path: Path) -> None:
        try:
            write_whole(path, edit_protocol.as_text(self.project).encode())
        except FieldappError as error:
            self.notice.show_message("error", str(error))
        else:
            self.notice.show_message("good", f"Saved as {path}")
