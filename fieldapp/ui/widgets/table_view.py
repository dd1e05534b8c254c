"""Rows of values in a table that can be read and copied."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QTableView

from fieldapp.formats.csv_out import escape_formula
from fieldapp.forms.form import Field, Row
from fieldapp.ui import theme
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets import tooltip_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT, _TIP, _ICON = (
    int(role)
    for role in (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole, Role.DecorationRole)
)
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_MEASURED_ROWS = 60
_ROW_ALONE = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)


def clipboard_text(columns: Sequence[Field], rows: Iterable[Row]) -> str:
    """With headings, so that the rows paste into a spreadsheet or back into a form."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    writer.writerow(escape_formula(column.heading) for column in columns)
    for row in rows:
        texts = ((column, column.show(row.get(column.name))) for column in columns)
        writer.writerow(
            text if column.kind.is_number else escape_formula(text) for column, text in texts
        )
    return out.getvalue()


_ICON_WIDTH = 26


class RowsModel(QAbstractTableModel):
    """A row with a `_level` shows that level's icon in its first cell."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Field] = ()
        self.rows: Sequence[Row] = []
        self.marks: dict[str, str] = {}  # before a column's heading

    def show(self, columns: Sequence[Field], rows: Sequence[Row]) -> None:
        self.beginResetModel()
        self.columns, self.rows = columns, rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def text(self, row: int, column: int) -> str:
        return self.columns[column].show(self.rows[row].get(self.columns[column].name))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGNMENT:
            return RIGHT if column.kind.is_number else LEFT
        if role == _DISPLAY:
            return self.marks.get(column.name, "") + column.heading
        return tooltip_text(column.help) if role == _TIP else None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if not index.isValid():
            return None
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return RIGHT if self.columns[index.column()].kind.is_number else LEFT
        if role == _TIP and len(text := self.text(index.row(), index.column())) > 20:
            return tooltip_text(text)
        if (
            role == _ICON
            and index.column() == 0
            and (level := self.rows[index.row()].get("_level"))
        ):
            return icon(level)
        return None


class TableView(QTableView):
    """A read-only table of rows, with columns that come from `Field`s."""

    opened = Signal()
    widest = 34  # characters of a column that is not the last
    marks_rows = False  # with an icon in the first cell

    def __init__(self, empty: str = "") -> None:
        super().__init__()
        self.empty = empty
        self.table = self.make_model()
        self.setModel(self.table)
        # Its own, or drawing a heading would ask of every row whether it is selected.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.table, self))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(False)
        self.doubleClicked.connect(self._double_clicked)

    def make_model(self) -> RowsModel:
        return RowsModel(self)

    def _double_clicked(self, index: QModelIndex) -> None:
        self.opened.emit()

    def show_rows(self, columns: Sequence[Field], rows: Sequence[Row]) -> None:
        at = self.currentIndex()
        row, column = at.row(), at.column()
        self.table.show(columns, rows)
        self.fit_columns()
        if row >= 0 and rows:
            self.setCurrentIndex(
                self.table.index(min(row, len(rows) - 1), min(column, len(columns) - 1))
            )

    def fit_columns(self) -> None:
        """From a sample of rows, because Qt's own fitting would ask for every cell."""
        metrics, rows = self.fontMetrics(), self.table.rows
        sample = rows[:: max(1, len(rows) // _MEASURED_ROWS)]
        has_icons = self.marks_rows or (bool(rows) and "_level" in rows[0])
        for index, column in enumerate(self.table.columns):
            texts = {column.show(row.get(column.name))[: self.widest] + "0" for row in sample}
            text = max(map(metrics.horizontalAdvance, texts), default=0)
            if index == 0 and has_icons:
                text += _ICON_WIDTH
            heading = round(
                metrics.horizontalAdvance(self.table.marks.get(column.name, "") + column.heading)
                * 1.06
            )
            self.setColumnWidth(index, max(text + 12, heading + 20))
        last = self.table.columns[-1] if self.table.columns else None
        self.horizontalHeader().setStretchLastSection(not (last and last.kind.is_number))

    def fit_height(self, most: int, least: int = 0) -> None:
        """As tall as its rows, for a page that scrolls as a whole."""
        rows = min(most, max(least, len(self.table.rows))) or 3
        heading = self.horizontalHeader().sizeHint().height() or self.fontMetrics().height() + 14
        self.setFixedHeight(heading + rows * self.verticalHeader().defaultSectionSize() + 16)

    def selected_row_numbers(self) -> list[int]:
        spans = self.selectionModel().selection()
        return sorted({n for span in spans.toList() for n in range(span.top(), span.bottom() + 1)})

    def selected_rows(self) -> list[Row]:
        return [self.table.rows[number] for number in self.selected_row_numbers()]

    def select_row(self, row: int, column: int = 0) -> None:
        """Qt's setCurrentIndex would toggle the row while a shortcut's Ctrl is still down."""
        self.selectionModel().setCurrentIndex(self.table.index(row, column), _ROW_ALONE)

    def ensure_current_row(self, column: int = 0) -> None:
        if self.table.rows and not self.currentIndex().isValid():
            self.select_row(0, column)

    def focus_row(self, row: int = -1, column: int = 0) -> None:
        if row < 0:
            self.ensure_current_row(column)
        elif self.table.rows:
            self.select_row(row, column)
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.opened.emit()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        QApplication.clipboard().setText(clipboard_text(self.table.columns, self.selected_rows()))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.table.rows:
            painter = QPainter(self.viewport())
            painter.setPen(theme.color("muted"))
            room = self.viewport().rect().adjusted(30, 0, -30, 0)
            painter.drawText(
                room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty
            )
            painter.end()
