"""The box that lies over a grid's cell while it is being changed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent

from fieldapp.core.corrections import Corrected, Correction
from fieldapp.errors import Declined, FieldappError
from fieldapp.forms.form import Field, Row
from fieldapp.ui.records.correcting import correct, show_failure
from fieldapp.ui.widgets import keys
from fieldapp.ui.widgets.editors import editor_for
from fieldapp.ui.widgets.keys import Key

if TYPE_CHECKING:
    from fieldapp.ui.records.record_grid import RecordGrid

_MOVES = (
    *keys.ENTER,
    Key.Key_Tab,
    Key.Key_Backtab,
    Key.Key_Up,
    Key.Key_Down,
    Key.Key_PageUp,
    Key.Key_PageDown,
)
_SIDEWAYS = (Key.Key_Left, Key.Key_Right)
_NOT_LEFT = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class CellEditor(QObject):
    """As in Excel, Left and Right leave a value that was typed over, and move within one opened
    with F2."""

    def __init__(
        self, grid: RecordGrid, row: Row, field: Field, text: str, is_opened: bool
    ) -> None:
        super().__init__(grid)
        self._grid, self.row, self.field = grid, row, field
        self._old, self._is_opened, self._is_saving = text, is_opened, False
        self.box = editor_for(field, grid.project.parse_options(), grid.viewport())
        self.box.set_text(text if is_opened else "", touched=not is_opened)
        self.box.installEventFilter(self)
        self.box.textChanged.connect(self.place)

    def place(self) -> None:
        cell = self._grid.visualRect(self._grid.currentIndex())
        needed = self.box.fontMetrics().horizontalAdvance(f"{self.box.text()}00")
        cell.setWidth(min(max(cell.width(), needed), self._grid.viewport().width() - cell.left()))
        self.box.setGeometry(cell)

    def open(self) -> None:
        self.place()
        self.box.show()
        self.box.setFocus()
        self.box.end(False)

    def close(self) -> None:
        self.box.removeEventFilter(self)
        self._grid.cell = None
        if self.box.hasFocus():
            self._grid.setFocus()
        self.box.hide()
        self.box.deleteLater()
        self.deleteLater()

    def commit(self) -> bool:
        """A refused value stays in its cell, to be fixed or given up with Esc."""
        if self._is_saving:
            return False
        if not self.box.is_touched:
            self.close()
            return True
        name, self._is_saving = self._grid.name_of(self.row), True

        def describe(done: Corrected) -> str:
            new = (
                self.field.show(done.changed[0].row[self.field.name]) if done.changed else self._old
            )
            if done.changed and done.changed[0].row["id"] != self.row["id"]:
                return f"saved {name}, with {self.field.label} {new or 'blank'}"
            if new == self._old:
                return f"{name}: {self.field.label} stays {new or 'blank'}"
            change = f"from {self._old or 'blank'} to {new or 'blank'}"
            return f"{name}: {self.field.label} changed {change}"

        edit = Correction({self.row["id"]: {self.field.name: self.box.text()}}, saves_held=True)
        try:
            correct(self._grid.page, edit, describe, self.close, self._refuse)
        finally:
            self._is_saving = False
        return self._grid.cell is not self

    @property
    def is_saving(self) -> bool:
        return self._is_saving

    def _refuse(self, error: FieldappError) -> None:
        show_failure(self._grid.page, error, "Backspace to type it again. Esc keeps the old value.")
        if isinstance(error, Declined):
            self.close()
        else:
            self._is_opened = True
            self.box.mark("error")
            self.box.refuse(lambda event: False)

    def _commit_if_left(self) -> None:
        if self._grid.cell is self and not self.box.hasFocus():
            self.commit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and isinstance(event, QFocusEvent):
            if event.reason() not in _NOT_LEFT:
                QTimer.singleShot(0, self, self._commit_if_left)
            return False
        if not isinstance(event, QKeyEvent) or keys.as_digit(event):
            return False
        key = event.key()
        is_move = key in _MOVES or (key in _SIDEWAYS and not self._is_opened)
        is_move &= not event.modifiers() & Qt.KeyboardModifier.AltModifier
        if event.type() == QEvent.Type.ShortcutOverride and (
            is_move or self._grid.command_for(event)
        ):
            event.accept()
            return True
        if event.type() != QEvent.Type.KeyPress:
            return False
        if key == Key.Key_Escape:
            self.close()
            self._grid.page.notice.clear()
            self._grid.page.controller.show_status()
        elif key == Key.Key_F2:
            self._is_opened = True
            self.box.allow_typing()
        elif key in keys.ENTER and keys.is_command(event) and self._grid.ranges.has_several():
            if self.box.is_readable():
                text = self.box.text()
                self.close()
                self._grid.ranges.fill(text)
            else:
                self.commit()  # which says what is wrong
        elif is_move:
            if not (event.isAutoRepeat() and self.box.is_refused) and self.commit():
                self._grid.move_by(event)
        else:
            return False
        return True
