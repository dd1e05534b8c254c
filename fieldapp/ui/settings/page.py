"""The protocol, as lists that can be changed in season."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from fieldapp.errors import FieldappError, counted
from fieldapp.files import safe_name, write_whole
from fieldapp.forms.form import Row
from fieldapp.settings import edit_protocol
from fieldapp.settings.catalog import LISTS, SettingList
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.settings.dialogs import ProtocolTextDialog, SettingDialog
from fieldapp.ui.widgets import button, file_dialogs, hbox, label, lay_out, vbox
from fieldapp.ui.widgets.table_view import TableView
from fieldapp.ui.widgets.topic_list import TopicList

_FILES = "Protocols (*.toml)"


class SettingsPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.topics, self.table = TopicList("Kind of setting"), TableView()
        for number, title in enumerate((*(each.title for each in LISTS), "History")):
            self.topics.add(title, number)
        self.table.widest = 52
        # A change rebuilds every page, and this one must come back where it was.
        topic, self._row = controller.page_state.get("settings", (0, -1))
        self.topics.setCurrentRow(topic)
        self.topics.currentRowChanged.connect(self._turn)
        self.table.opened.connect(self.change)
        self._about = label(role="muted", wrap=True)
        self.details = label(wrap=True)
        self.table.selectionModel().currentRowChanged.connect(self._show_details)
        self._add = button("&Add…", lambda: self._ask(None), "add", primary=True)
        self._change = button("&Change…", self.change)
        self._remove = button("Re&move", self.remove, "delete")
        top = hbox(
            label(f"Settings for {self.project.protocol.year}", "title"),
            None,
            button("Edit as &text…", lambda: ProtocolTextDialog(self).open()),
            button("&Load protocol…", self._choose_source, "open"),
            button("&Save protocol…", self._choose_target, "export"),
        )
        next_season = button("Start &next season…", controller.next_season_wanted.emit)
        actions = hbox(self._add, self._change, self._remove, None, next_season)
        right = vbox(self._about, self.table, self.details, actions, grow=self.table)
        body = hbox(self.topics, right, grow=right)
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
        self._show()

    def _turn(self) -> None:
        self.table.setCurrentIndex(self.table.table.index(-1, -1))
        self.notice.clear()
        self._show()

    def _show(self) -> None:
        shown = self.shown
        if shown is None:
            self._about.setText("Every change since the project began, newest first.")
            self.table.empty = "Nothing has been changed."
            self.table.show_rows(edit_protocol.HISTORY_COLUMNS, edit_protocol.changes(self.project))
        else:
            self._about.setText(shown.about)
            remedy = (
                f"Press Alt+A to add a {shown.noun}."
                if shown.naming
                else "Add one under Edit as text."
            )
            self.table.empty = f"This project has none. {remedy}"
            self.table.show_rows(shown.columns, shown.rows(self.project))
        for each in (self._add, self._remove):
            each.setVisible(bool(shown and shown.naming))
        self._change.setVisible(shown is not None)
        self._show_details()

    def _show_details(self) -> None:
        row, shown = self.table.currentIndex().row(), self.shown
        self.details.setText(
            shown.details(self.table.table.rows[row]) if shown and row >= 0 else ""
        )
        self.details.setVisible(bool(self.details.text()))

    def _picked(self) -> list[Row]:
        rows = self.table.table.rows
        if not (picked := self.table.selected_rows() or rows[: len(rows) == 1]) and self.shown:
            self.notice.show_message("hint", f"First select a {self.shown.noun} in the table.")
        return list(picked)

    def change(self) -> None:
        for row in self._picked()[:1]:
            self._ask(row)

    def _ask(self, row: Row | None) -> None:
        if self.shown:
            try:
                SettingDialog(self, self.shown, row).open()
            except FieldappError as error:
                self.notice.show_message("hint", str(error))

    def remove(self) -> None:
        shown = self.shown
        if shown and shown.naming and (rows := self._picked()):
            what = f"removed {counted(len(rows), shown.noun)}"
            self.try_write(lambda: shown.remove(self.project, rows), what)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == Qt.Key.Key_Delete and self.table.hasFocus():
            self.remove()
        elif key == Qt.Key.Key_Escape:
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
