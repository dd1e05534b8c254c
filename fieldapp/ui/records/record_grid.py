"""Stored records in a table that can be edited in place."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QPainter, QPen
from PySide6.QtWidgets import (
    QApplication,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from fieldapp.core.review import Finding
from fieldapp.errors import FieldappError
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.values.base import Text
from fieldapp.ui import theme
from fieldapp.ui.icons import icon
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import tooltip_text
from fieldapp.ui.widgets.editors import Editor, editor_for
from fieldapp.ui.widgets.table_view import LEFT, RIGHT, Index, Role, RowsModel, TableView

PROBLEM = Field("_problem", "To check", Text())
_PAD, _ICON = 8, 16
_TONES = {"": "text", "warning": "warn", "error": "error"}


class RecordModel(RowsModel):
    def __init__(self, grid: "RecordGrid") -> None:
        super().__init__(grid)
        self._grid = grid

    def text(self, row: int, column: int) -> str:
        if self.columns[column] is PROBLEM:
            found = self._grid.problems.known_of(self._grid.form, self.rows[row])
            return "  ".join(finding.problem.message for finding in found)
        return super().text(row, column)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        is_entered = (
            index.isValid() and self.columns[index.column()].name in self._grid.form.entered
        )
        return flags | Qt.ItemFlag.ItemIsEditable if is_entered else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole and index.isValid():
            found = self._grid.problems.known_of(self._grid.form, self.rows[index.row()])
            if own := _problems_in(found, self.columns[index.column()]):
                return tooltip_text("\n".join(problem.message for problem in own))
        return super().data(index, role)


def _problems_in(found: list[Finding], column: Field) -> list[Problem]:
    return [f.problem for f in found if column is PROBLEM or f.problem.field == column.name]


class _Delegate(QStyledItemDelegate):
    def __init__(self, grid: "RecordGrid") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """By hand: Qt's own asks the model seven questions a cell, which was most of a save."""
        model, row, number = self._grid.table, index.row(), index.column()
        column, box, state = model.columns[number], option.rect, option.state
        found = self._grid.problems.known_of(self._grid.form, model.rows[row])
        tone = _TONES[worst(_problems_in(found, column))] if found else "text"
        if tone != "text" and column is not PROBLEM:
            painter.fillRect(box, theme.color(f"{tone}_tint"))
        elif state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, theme.color("tint"))
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(theme.color("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        indent = _PAD
        if found and number == 0:
            spot = QRect(box.left() + _PAD, box.center().y() - _ICON // 2 + 1, _ICON, _ICON)
            icon(worst(f.problem for f in found)).paint(painter, spot)
            indent += _ICON + 5
        if text := model.text(row, number):
            room = box.adjusted(indent, 0, -_PAD, 0)
            line = " ".join(text[:400].split())
            shown = option.fontMetrics.elidedText(line, Qt.TextElideMode.ElideRight, room.width())
            painter.setPen(theme.color(tone))
            painter.drawText(room, RIGHT if column.kind.is_number else LEFT, shown)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = editor_for(
            self._grid.table.columns[index.column()], self._grid.project.parse_options(), parent
        )
        editor.set_text(self._grid.table.text(index.row(), index.column()))
        if self._grid.unsaved is not None:
            editor.set_text(self._grid.unsaved, touched=True)
            editor.mark("error")
            self._grid.unsaved = None
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Filled once, when made: a refresh must not wipe what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, Editor) and editor.is_touched:
            editor.is_touched = False
            row, field, text = self._grid.table.rows[index.row()], editor.field, editor.text()
            # After the editor has closed, since saving redraws the table under it.
            QTimer.singleShot(0, self._grid, lambda: self._grid.commit(row, field, text))


class RecordGrid(TableView):
    delete_wanted = Signal()
    left_at_top = Signal()
    moved = Signal()
    rows_pasted = Signal(str)
    marks_rows = True

    def __init__(self, page: Page, form: Form, empty: str) -> None:
        self._page, self.project, self.form, self.problems = page, page.project, form, page.problems
        self.unsaved: str | None = None
        super().__init__(empty)
        self.setItemDelegate(_Delegate(self))
        trigger = QTableView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.selectionModel().currentRowChanged.connect(self.moved)
        self.problems.changed.connect(self.viewport().update)

    def make_model(self) -> RowsModel:
        return RecordModel(self)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.moved.emit()

    def is_editing(self) -> bool:
        return self.state() == QTableView.State.EditingState

    def _save(self, row: Row, field: Field, text: str) -> bool:
        page, form = self._page, self.form
        try:
            batch, validation = page.controller.commit(form, {field.name: text}, row["id"])
        except FieldappError as error:
            page.controller.save_failed()
            page.notice.show_message("error", f"{error} Esc keeps the old value.")
            return False
        old, new = (field.show(each[field.name]) or "blank" for each in (row, validation.row))
        what = f"{field.label} changed from {old} to {new}"
        warnings = [
            problem.message for problem in validation.problems if problem.field == field.name
        ]
        page.controller.saved(batch, what, "warning" if warnings else "saved")
        page.notice.show_message(
            "warning" if warnings else "good", " ".join([f"{what}.", *warnings])
        )
        return True

    def commit(self, row: Row, field: Field, text: str) -> None:
        """A rejected value goes back into its cell, to be fixed or abandoned with Esc."""
        if not self._save(row, field, text) and self.go_to(row["id"], field.name):
            self.unsaved = text
            self.edit(self.currentIndex())

    def ids(self) -> list[str]:
        return [row["id"] for row in self.table.rows]

    def go_to(self, record: str, name: str) -> bool:
        ids = self.ids()
        names = [column.name for column in self.table.columns]
        if record in ids:
            self.focus_row(ids.index(record), names.index(name) if name in names else 0)
        return record in ids and name in names

    def keyPressEvent(self, event: QKeyEvent) -> None:
        at_top = event.key() == Qt.Key.Key_Up and self.currentIndex().row() <= 0
        if self.is_editing():
            event.accept()
        elif at_top or event.key() == Qt.Key.Key_Escape:
            self.left_at_top.emit()
        elif event.key() == Qt.Key.Key_Delete:
            self.delete_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.rows_pasted.emit(QApplication.clipboard().text())
        else:
            super().keyPressEvent(event)
