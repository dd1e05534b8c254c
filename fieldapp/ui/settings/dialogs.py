"""Changing one setting in boxes, or the whole protocol as text."""

import re
from collections.abc import Callable

from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row
from fieldapp.settings import edit_protocol
from fieldapp.settings.catalog import SettingList
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import TextBox, button, hbox, label, lay_out, shortcut, table_layout
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import Editor, editor_for


class _ChangeDialog(Dialog):
    def __init__(self, page: Page, title: str) -> None:
        super().__init__(page, title)
        self._page, self.project = page, page.project
        self.reason = TextBox(placeholderText="Reason, for the history (optional)")
        self.reason.returnPressed.connect(self.save)
        save = button("&Save", self.save, "save", primary=True)
        self.foot = hbox(self.reason, button("Cancel", self.reject), save, grow=self.reason)
        shortcut(self, "Ctrl+S", self.save)

    def save(self) -> None:
        raise NotImplementedError

    def finish(self, action: Callable[[str], str], what: str) -> None:
        try:
            batch = action(self.reason.text().strip())
        except FieldappError as error:
            self._page.controller.save_failed()
            self.notice.show_message("error", f"Not saved. {error}")
            return
        self.accept()
        self._page.try_write(lambda: batch, what)


class SettingDialog(_ChangeDialog):
    def __init__(self, page: Page, listed: SettingList, row: Row | None) -> None:
        fields = listed.editable_fields(page.project, row)
        super().__init__(page, listed.describe(row) if row else f"New {listed.noun}")
        self._listed, self._row = listed, row
        values = listed.starting_values(self.project, row, page.controller.day)
        self.editors: dict[str, Editor] = {}
        grid = table_layout(12, 6)
        grid.setColumnStretch(2, 1)
        letters = 34 if any(field.kind.width > 30 for field in fields) else 26
        for index, field in enumerate(fields):
            editor = editor_for(field, self.project.parse_options(), menu=True)
            editor.set_text(field.show(values.get(field.name)))
            editor.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * letters)
            editor.entered.connect(self.focusNextChild)
            self.editors[field.name] = editor
            line: list[QWidget] = [label(field.heading), editor, label(field.help, "caption")]
            for column, part in enumerate(line):
                grid.addWidget(part, index, column)
        lay_out(self, label(self.windowTitle(), "heading", wrap=True), grid, self.notice, self.foot)
        self.setTabOrder(self.editors[fields[-1].name], self.reason)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 76)
        self.editors[fields[0].name].take_focus()

    def save(self) -> None:
        texts = {name: editor.text() for name, editor in self.editors.items()}
        self.finish(
            lambda reason: self._listed.save(self.project, self._row, texts, reason),
            f"{'changed' if self._row else 'added'} a {self._listed.noun}",
        )


class ProtocolTextDialog(_ChangeDialog):
    def __init__(self, page: Page) -> None:
        super().__init__(page, "The protocol as text")
        self._before = edit_protocol.as_text(self.project)
        self.text = QPlainTextEdit(self._before)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setTabChangesFocus(True)
        about = label(
            "Every setting that differs from the default, in TOML. You can add rules here.", "muted"
        )
        lay_out(self, about, self.text, self.notice, self.foot, grow=self.text)
        self.size_to(110, 640)
        self.text.setFocus()

    def save(self) -> None:
        text = self.text.toPlainText()
        self.finish(
            lambda reason: edit_protocol.replace_with_text(
                self.project, text, self._before, reason
            ),
            "changed the protocol",
        )
        if line := re.search(r"at line (\d+)", self.notice.text()):
            block = self.text.document().findBlockByNumber(int(line[1]) - 1)
            cursor = QTextCursor(block)
            cursor.movePosition(
                QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor
            )
            self.text.setTextCursor(cursor)
            self.text.setFocus()
