"""One list of settings with its buttons: on the Settings page, or in a dialog of its own."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Row
from fieldapp.settings import edit_protocol, rule_sentence
from fieldapp.settings.base import SettingList
from fieldapp.settings.goals import GoalList
from fieldapp.settings.project import FormList
from fieldapp.settings.sampling import RateList
from fieldapp.settings.sites import SiteList
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.settings.choosing import FormsDialog
from fieldapp.ui.settings.dialogs import RenameSiteDialog, SettingDialog, SettingsHost, say_saved
from fieldapp.ui.settings.goal_dialog import GoalDialog
from fieldapp.ui.settings.rule_dialog import RuleDialog
from fieldapp.ui.widgets import Notice, button, hbox, label, lay_out, shortcut, vbox
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.table_view import TableView


class SettingPanel(QWidget):
    """With no list, it shows the history."""

    def __init__(self, controller: ProjectController, notice: Notice, last: QWidget) -> None:
        super().__init__()
        self.controller, self.project, self.notice = controller, controller.project, notice
        self.shown: SettingList | None = None
        self.table, self.details = TableView(), label(wrap=True)
        self.table.widest = 52
        self.table.opened.connect(self.change)
        self.table.selectionModel().currentRowChanged.connect(self._show_details)
        self._about = label(role="muted", wrap=True)
        self.add_button = button("&Add…", lambda: self._ask(None), "add", primary=True)
        self._change = button("&Change…", self.change)
        self._rename = button("&Rename…", self._rename_site)
        self._reword = button("Change its &wording…", self._reword_rule)
        self._remove = button("Re&move", self.remove, "delete")
        buttons = (self.add_button, self._change, self._rename, self._reword, self._remove)
        actions = hbox(*buttons, None, last)
        self.setLayout(vbox(self._about, self.table, self.details, actions, grow=self.table))

    def show_list(self, shown: SettingList | None) -> None:
        if shown is not self.shown:
            self.table.setCurrentIndex(self.table.table.index(-1, -1))
        self.shown = shown
        if shown is None:
            self._about.setText("Every change since the project began, newest first.")
            self.table.empty = "Nothing has been changed."
            self.table.show_rows(edit_protocol.HISTORY_COLUMNS, edit_protocol.changes(self.project))
        else:
            self._about.setText(shown.about)
            self.table.empty = f"This project has none. Press Alt+A to add a {shown.noun}."
            self.table.show_rows(shown.columns, shown.rows(self.project))
        for each in (self.add_button, self._remove):
            each.setVisible(bool(shown and shown.naming))
        self._change.setVisible(shown is not None)
        self._change.setText("&Change its rate…" if isinstance(shown, RateList) else "&Change…")
        self._rename.setVisible(isinstance(shown, SiteList))
        self._reword.setVisible(isinstance(shown, RateList))
        self._show_details()

    def _show_details(self) -> None:
        row, shown = self.table.currentIndex().row(), self.shown
        is_picked = shown and 0 <= row < len(self.table.table.rows)
        self.details.setText(
            shown.details(self.table.table.rows[row]) if shown and is_picked else ""
        )
        self.details.setVisible(bool(self.details.text()))

    def _picked(self) -> list[Row]:
        rows = self.table.table.rows
        if not (picked := self.table.selected_rows() or rows[: len(rows) == 1]) and self.shown:
            self.notice.show_message("hint", f"First select a {self.shown.noun} in the table.")
        return list(picked)

    def change(self) -> None:
        if isinstance(self.shown, FormList):
            FormsDialog(self).open()
            return
        for row in self._picked()[:1]:
            self._ask(row)

    def _ask(self, row: Row | None) -> None:
        try:
            if row is None and isinstance(self.shown, RateList):
                RuleDialog(self).open()
            elif row is None and isinstance(self.shown, GoalList):
                GoalDialog(self).open()
            elif self.shown:
                SettingDialog(self, self.shown, row).open()
        except FieldappError as error:
            self.notice.show_message("hint", str(error))

    def _rename_site(self) -> None:
        for row in self._picked()[:1]:
            RenameSiteDialog(self, row["name"]).open()

    def _reword_rule(self) -> None:
        for row in self._picked()[:1]:
            is_sound = not any(e.path[:2] == row["path"] for e in self.project.protocol_errors)
            if is_sound and (sentence := rule_sentence.from_table(self.project, row["table"])):
                RuleDialog(self, row["rule"], sentence).open()
            else:
                self.notice.show_message(
                    "hint",
                    "This rule says more than a sentence here can. Change it under Settings, Edit "
                    "as text, or remove it and add another.",
                )

    def remove(self) -> None:
        shown = self.shown
        if shown and shown.naming and (rows := self._picked()):
            try:
                batch = shown.remove(self.project, rows)
            except FieldappError as error:
                self.controller.save_failed()
                self.notice.show_message("error", str(error))
            else:
                say_saved(self, batch, f"removed {counted(len(rows), shown.noun)}")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete and self.table.hasFocus():
            self.remove()
        else:
            event.ignore()


class SettingListDialog(Dialog):
    def __init__(self, host: SettingsHost, listed: SettingList) -> None:
        super().__init__(host.window(), listed.title)
        self._listed, controller = listed, host.controller
        self.panel = SettingPanel(controller, self.notice, button("&Done", self.accept))
        lay_out(self, label(listed.title, "title"), self.panel, self.notice, grow=self.panel)
        controller.changed.connect(self._show)
        shortcut(self, "Ctrl+Z", lambda: controller.undo(self.notice.show_message))
        self._show()
        self.size_to(120, 480)
        self.panel.add_button.setFocus()

    def _show(self) -> None:
        self.panel.show_list(self._listed)
