"""Changing one setting in boxes, or the whole protocol as text."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Protocol

from PySide6.QtGui import QFontDatabase, QKeyEvent, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QWidget
from shiboken6 import isValid

from fieldapp.errors import FieldappError
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import Unreadable
from fieldapp.settings import edit_protocol, sites
from fieldapp.settings.catalog import SettingList
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.widgets import (
    Notice,
    TextBox,
    button,
    captioned,
    hbox,
    keys,
    label,
    lay_out,
    shortcut,
    table_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import Editor, editor_for


class SettingsHost(Protocol):
    """The page or dialog that a change is started from, and that says when it is saved."""

    controller: ProjectController
    notice: Notice

    def window(self) -> QWidget: ...


def say_saved(host: SettingsHost, batch: str, what: str) -> None:
    host.controller.saved(batch, what)
    host.notice.show_message("good", f"{what[0].upper()}{what[1:]}. Press Ctrl+Z to undo.")


def value_in(editor: Editor) -> Any:
    try:
        return editor.field.kind.read(editor.text(), editor.parse_options)
    except Unreadable as cause:
        raise FieldappError(f"{editor.field.label}: {cause}") from None


class ChangeDialog(Dialog):
    """It belongs to the window, because every page is built again when a setting changes."""

    def __init__(self, host: SettingsHost, title: str) -> None:
        super().__init__(host.window(), title)
        self._host = host
        self.controller, self.project = host.controller, host.controller.project
        self.reason = TextBox(placeholderText="Reason, for the history (optional)")
        self.reason.returnPressed.connect(self.save)
        save = button("&Save", self.save, "save", primary=True)
        self._closing = button("Cancel", self.reject), save
        self.foot = hbox(self.reason, *self._closing, grow=self.reason)
        shortcut(self, "Ctrl+S", self.save)

    def save(self) -> None:
        raise NotImplementedError

    def chain(self, *widgets: QWidget) -> None:
        """Tab and Enter go through these, and on to the reason."""
        for earlier, later in pairwise((*widgets, self.reason, *self._closing)):
            self.setTabOrder(earlier, later)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if keys.is_enter(event):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def show_error(self, error: FieldappError) -> None:
        self.controller.save_failed()
        self.notice.show_message("error", f"Not saved. {error}")

    def finish(self, action: Callable[[str], str], what: str) -> None:
        try:
            batch = action(self.reason.text().strip())
        except FieldappError as error:
            self.show_error(error)
        else:
            self.close_saved(batch, what)

    def close_saved(self, batch: str, what: str) -> None:
        self.accept()
        if isValid(self._host):
            say_saved(self._host, batch, what)
        else:
            self.controller.saved(batch, what)


class SettingDialog(ChangeDialog):
    def __init__(self, host: SettingsHost, listed: SettingList, row: Row | None) -> None:
        fields = listed.editable_fields(host.controller.project, row)
        super().__init__(host, listed.describe(row) if row else f"New {listed.noun}")
        self._listed, self._row = listed, row
        values = listed.starting_values(self.project, row, self.controller.day)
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


class ProtocolTextDialog(ChangeDialog):
    def __init__(self, host: SettingsHost) -> None:
        super().__init__(host, "The protocol as text")
        self._before = edit_protocol.as_text(self.project)
        self.text = QPlainTextEdit(self._before)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setTabChangesFocus(True)
        about = label("Every setting that differs from the default, in TOML.", "muted")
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


class RenameSiteDialog(ChangeDialog):
    def __init__(self, host: SettingsHost, site: str) -> None:
        super().__init__(host, f"Rename {site}")
        self._site, self.name = site, TextBox(site)
        self.name.returnPressed.connect(self.save)
        about = (
            "Every record at this site takes the new name, in every season. So do those that a "
            "camp sends under the old name. Closed days stay closed."
        )
        heading = label(self.windowTitle(), "heading", wrap=True)
        box = captioned("New name", self.name)
        lay_out(self, heading, label(about, "muted", wrap=True), box, self.notice, self.foot)
        self.setTabOrder(self.name, self.reason)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 76)
        self.name.setFocus()
        self.name.selectAll()

    def save(self) -> None:
        old, new, reason = self._site, self.name.text(), self.reason.text().strip()
        self.controller.write_in_worker(
            self,
            "Renaming…",
            lambda project, _: sites.rename(project, old, new, reason),
            lambda batch: self.close_saved(batch, "renamed a site"),
            self.show_error,
        )
