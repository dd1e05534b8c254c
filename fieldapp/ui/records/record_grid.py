"""Stored records in a table that works as a spreadsheet does."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from fieldapp.core import unsaved_rows
from fieldapp.core.review import Finding
from fieldapp.forms.form import Field, Form, Row
from fieldapp.ui.page import Page
from fieldapp.ui.records.accept_dialog import AcceptDialog
from fieldapp.ui.records.cell_editor import CellEditor
from fieldapp.ui.records.cell_ranges import CellRanges
from fieldapp.ui.records.grid_painter import PROBLEM, GridPainter
from fieldapp.ui.widgets import keys, tooltip_text
from fieldapp.ui.widgets.keys import Key, Modifier
from fieldapp.ui.widgets.table_view import Index, Role, RowsModel, TableView

_Select = QItemSelectionModel.SelectionFlag
_MOST_KEPT_SELECTED = 2000
_PAGE_KEYS = (Key.Key_PageUp, Key.Key_PageDown)
_STEPS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_ENDS = {Key.Key_Home: (-1, -1), Key.Key_End: (1, 1)}


class GridCommand(NamedTuple):
    """One line of the right-click menu. The first of its keys is shown there."""

    words: str
    action: Callable[[], object]
    keys: tuple[str, ...] = ()


class RecordModel(RowsModel):
    def __init__(self, grid: "RecordGrid") -> None:
        super().__init__(grid)
        self._grid = grid

    def text(self, row: int, column: int) -> str:
        record, field = self.rows[row], self.columns[column]
        if field is PROBLEM:
            found = self._grid.problems.known_of(self._grid.form, record)
            return "  ".join(finding.problem.message for finding in found)
        return field.show(record.get(field.name)) or record.get(unsaved_rows.UNREAD, {}).get(
            field.name, ""
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole and index.isValid():
            found = self._grid.problems.known_of(self._grid.form, self.rows[index.row()])
            if found:
                return tooltip_text("\n".join(finding.problem.message for finding in found))
        return super().data(index, role)


class RecordGrid(TableView):
    """Its owner adds the commands that work on whole records."""

    left_at_top = Signal()
    moved = Signal()
    sort_wanted = Signal(str)
    marks_rows = True
    starts_with_focus = False  # and so must let Ctrl+Down go on to the next page

    def __init__(self, page: Page, form: Form, empty: str) -> None:
        self.page, self.project, self.form, self.problems = page, page.project, form, page.problems
        self.cell: CellEditor | None = None
        # For a table that takes new records: from pasted text, with its first column's name.
        self.add_rows: Callable[[str, str], None] | None = None
        self.takes_as_rows: Callable[[str], bool] = lambda text: False
        self.kept_clear: set[str] = set()  # columns that a pinned warning never covers
        self.record_commands: list[GridCommand] = []
        self._cell_commands: list[GridCommand] = []
        super().__init__(empty)
        self.ranges, self._painter = CellRanges(self), GridPainter(self)
        self._tabbed_from: int | None = None
        self._cell_commands = [
            GridCommand("Cu&t", self.ranges.cut, ("Ctrl+X",)),
            GridCommand("&Copy", self.ranges.copy, ("Ctrl+C",)),
            GridCommand("Copy ro&ws with headings", self.copy_rows, ("Ctrl+Shift+C",)),
            GridCommand("&Paste", self.ranges.paste, ("Ctrl+V",)),
            GridCommand("C&lear", self.ranges.clear, ("Del",)),
            GridCommand("&Fill down", self.ranges.fill_down, ("Ctrl+D",)),
            GridCommand("&Sort by this column", self.sort_here, ("Alt+Down",)),
            GridCommand("&Open the record…", self.opened.emit, ("Ctrl+Return", "Ctrl+Enter")),
            GridCommand("&Accept its warnings…", self.accept_warnings, ("Alt+A",)),
        ]
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.horizontalHeader().setSectionsClickable(True)
        self.horizontalHeader().sectionPressed.disconnect()  # which would select the column
        self.horizontalHeader().sectionClicked.connect(self._sort_by_column)
        self.selectionModel().currentChanged.connect(self.moved)
        self.problems.changed.connect(self.viewport().update)

    def make_model(self) -> RowsModel:
        return RecordModel(self)

    # Its rows, and which are picked.

    def ids(self) -> Sequence[str]:
        return [row["id"] for row in self.table.rows]

    def name_of(self, row: Row) -> str:
        held, form = row.get(unsaved_rows.HELD), self.form
        if form.value(row, "fish_no") is not None:
            return f"fish {row['fish_no']}"
        where = {"date": "", "site": ""}
        words = form.describe_texts(held["cells"] | where) if held else form.describe(row | where)
        return f"{form.noun} ({words})" if words else form.noun

    def selected_ranges(self) -> list[QItemSelectionRange]:
        return list(self.selectionModel().selection().toList())

    def current_row(self) -> Row | None:
        at = self.currentIndex()
        return self.table.rows[at.row()] if at.isValid() else None

    def current_name(self) -> str:
        at = self.currentIndex()
        return self.table.columns[at.column()].name if at.isValid() else ""

    def current_findings(self) -> list[Finding]:
        row = self.current_row()
        return self.problems.of(self.form, row) if row else []

    def has_cursor(self) -> bool:
        return self.hasFocus() or self.cell is not None

    def select_row(self, row: int, column: int = 0) -> None:
        self.selectionModel().setCurrentIndex(self.table.index(row, column), _Select.ClearAndSelect)

    def show_rows(self, columns: Sequence[Field], rows: Sequence[Row]) -> None:
        """The same records stay picked, wherever they now stand."""
        at, old, numbers = self.currentIndex(), self.ids(), self.selected_row_numbers()
        place, name = (at.row(), at.column()), self.current_name()
        picked = [old[n] for n in numbers] if len(numbers) <= _MOST_KEPT_SELECTED else []
        current = old[at.row()] if at.isValid() else ""
        held = (self.current_row() or {}).get(unsaved_rows.HELD)
        saved_as = {current: held["record"]} if held else {}
        spans = self.selected_ranges()
        across = {c.name for s in spans for c in self.table.columns[s.left() : s.right() + 1]}
        scrolled = self.verticalScrollBar().value(), self.horizontalScrollBar().value()
        self.table.show(columns, rows)
        self.fit_columns()
        self.updateGeometries()
        self.horizontalScrollBar().setValue(scrolled[1])
        new = {record: n for n, record in enumerate(self.ids())} if current else {}
        names = [column.name for column in columns]
        if new:
            self.verticalScrollBar().setValue(scrolled[0])
            column = names.index(name) if name in names else min(place[1], len(names) - 1)
            current = saved_as.get(current, current) if current not in new else current
            self.select_row(new.get(current, min(place[0], len(new) - 1)), column)
            self._select(
                [new[r] for r in picked if r in new],
                [n for n, c in enumerate(names) if c in across],
            )
        if self.cell and not self.cell.is_saving and (current not in new or name not in names):
            text = self.cell.box.text()
            self.cell.close()
            self.page.notice.show_message(
                "error", f"“{text}” was not saved: its cell has left the table."
            )
        self.place_cell()

    def _select(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        chosen, index = QItemSelection(), self.table.index
        for row in rows if columns else ():
            chosen.select(index(row, columns[0]), index(row, columns[-1]))
        self.selectionModel().select(chosen, _Select.Select)

    def go_to(self, record: str, name: str) -> bool:
        ids = list(self.ids())
        names = [column.name for column in self.table.columns]
        if record in ids:
            self.focus_row(ids.index(record), names.index(name) if name in names else 0)
        return record in ids and name in names

    def widen(self, column: Field, width: int) -> None:
        if column in self.table.columns:
            number = self.table.columns.index(column)
            self.setColumnWidth(number, max(width, self.columnWidth(number)))

    # Commands.

    def copy_rows(self) -> None:
        super().copy()
        self.page.notice.show_message("good", "Copied the whole rows, with headings.")

    def _sort_by_column(self, number: int) -> None:
        if self.finish_cell():
            self.sort_wanted.emit(self.table.columns[number].name)

    def sort_here(self) -> None:
        self.sort_wanted.emit(self.current_name())

    def accept_warnings(self) -> None:
        rows = self.selected_rows()[:_MOST_KEPT_SELECTED]
        found = (each for row in rows for each in self.problems.of(self.form, row))
        if warnings := [each for each in found if not each.problem.is_error]:
            AcceptDialog(self.page, warnings).open()
        else:
            self.page.notice.show_message("hint", "What is selected has no warning to accept.")

    def command_for(self, event: QKeyEvent) -> GridCommand | None:
        # A plus needs Shift on most keyboards.
        extra = Modifier.KeypadModifier | (
            Modifier.ShiftModifier if event.key() == Key.Key_Plus else Modifier.NoModifier
        )
        pressed = QKeySequence(event.key() | (event.modifiers() & ~extra).value)
        commands = (*self._cell_commands, *self.record_commands)
        return next((c for c in commands if pressed in map(QKeySequence, c.keys)), None)

    def menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for commands in (self._cell_commands, self.record_commands):
            for command in commands:
                key = "".join(command.keys[:1]).replace("Return", "Enter")
                action = menu.addAction(f"{command.words}\t{key}")
                action.triggered.connect(lambda _=False, run=command.action: run())
            menu.addSeparator()
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.finish_cell():
            self.menu().popup(event.globalPos())

    # Typing and moving.

    def is_editing(self) -> bool:
        return self.cell is not None

    def finish_cell(self) -> bool:
        """Whether no cell is left open."""
        return self.cell is None or self.cell.commit()

    def place_cell(self) -> None:
        if self.cell:
            self.cell.place()

    def _edit(self, is_opened: bool) -> bool:
        at, row = self.currentIndex(), self.current_row()
        if row is None:
            return False
        field = self.table.columns[at.column()]
        if field.name not in self.form.entered:
            self.page.controller.save_failed()
            self.page.notice.show_message(
                "error", f"{field.label} is worked out, and cannot be typed over."
            )
            return False
        self.scrollTo(at)
        self.cell = CellEditor(self, row, field, self.table.text(at.row(), at.column()), is_opened)
        self.cell.open()
        return True

    def put(self, text: str) -> None:
        """Into the current cell, as if it had been typed and entered."""
        if (self.cell or self._edit(is_opened=False)) and self.cell:
            self.cell.box.type_in(text)
            self.cell.commit()

    def _double_clicked(self, index: QModelIndex) -> None:
        if self.current_name() in self.form.entered:
            self._edit(is_opened=True)
        else:
            self.opened.emit()

    def move_by(self, event: QKeyEvent) -> None:
        at, key = self.currentIndex(), Key(event.key())
        if not at.isValid():
            return
        row, column, tabbed_from = at.row(), at.column(), self._tabbed_from
        back = -1 if event.modifiers() & Modifier.ShiftModifier or key == Key.Key_Backtab else 1
        self._tabbed_from = None
        if key in (Key.Key_Tab, Key.Key_Backtab):
            typed = [
                n for n, each in enumerate(self.table.columns) if each.name in self.form.entered
            ][::back]
            onward = [n for n in typed if (n - column) * back > 0]
            if onward:
                # After a row of Tabs, Enter goes back under the first of them.
                self._tabbed_from, column = (
                    column if tabbed_from is None else tabbed_from,
                    onward[0],
                )
            elif 0 <= row + back < len(self.table.rows):
                row, column = row + back, typed[0]
        elif key in keys.ENTER:
            row, column = row + back, column if tabbed_from is None else tabbed_from
        elif key in _STEPS:
            row, column = row + _STEPS[key][0], column + _STEPS[key][1]
        last_row, last_column = len(self.table.rows) - 1, len(self.table.columns) - 1
        self.select_row(max(0, min(row, last_row)), max(0, min(column, last_column)))

    def _go_to_edge(self, event: QKeyEvent) -> None:
        """Qt's own would move the cursor and leave the selection, for Delete to clear, behind."""
        at, key = self.currentIndex(), Key(event.key())
        if not at.isValid():
            return
        down, across = _STEPS.get(key) or _ENDS[key]
        rows, columns = len(self.table.rows), len(self.table.columns)
        edge = self.table.index(
            (at.row(), rows - 1, 0)[down], (at.column(), columns - 1, 0)[across]
        )
        cells = [(edge.row(), edge.column())]
        for span in self.selected_ranges() if event.modifiers() & Modifier.ShiftModifier else ():
            cells += [(span.top(), span.left()), (span.bottom(), span.right())]
        self.select_row(*cells[0])
        first, last = (
            self.table.index(*map(pick, zip(*cells, strict=True))) for pick in (min, max)
        )
        self.selectionModel().select(QItemSelection(first, last), _Select.ClearAndSelect)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            is_own = keys.as_digit(event) or self.command_for(event)
            is_paging = event.key() in _PAGE_KEYS and not keys.is_command(event)
            is_paging |= (
                not self.starts_with_focus
                and event.key() in _STEPS
                and bool(event.modifiers() & Modifier.ControlModifier)
            )
            if event.type() == QEvent.Type.ShortcutOverride and (is_own or is_paging):
                event.accept()
                return True
            is_tab = event.key() in (Key.Key_Tab, Key.Key_Backtab) and not keys.is_command(event)
            if event.type() == QEvent.Type.KeyPress and is_tab and self.currentIndex().isValid():
                self.move_by(event)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event = keys.as_digit(event) or event
        key, at = event.key(), self.currentIndex()
        is_plain = not event.modifiers() & ~Modifier.KeypadModifier
        if self.cell:
            event.accept()  # what the cell's box had no use for
        elif command := self.command_for(event):
            if not event.isAutoRepeat():
                command.action()
        elif key == Key.Key_Escape or (key == Key.Key_Up and is_plain and at.row() <= 0):
            if not event.isAutoRepeat():
                self.left_at_top.emit()
        elif key in keys.ENTER or (key in _STEPS and is_plain):
            self.move_by(event)
        elif (key in _STEPS or key in _ENDS) and event.modifiers() & Modifier.ControlModifier:
            self._go_to_edge(event)
        elif key == Key.Key_Space and not is_plain and at.isValid():
            whole = _Select.Rows if event.modifiers() & Modifier.ShiftModifier else _Select.Columns
            self.selectionModel().select(self.selectionModel().selection(), _Select.Select | whole)
        elif key in (Key.Key_F2, Key.Key_Backspace):
            self._edit(is_opened=key == Key.Key_F2)
        elif keys.is_character(event):
            if not event.isAutoRepeat() and key != Key.Key_Space and self._edit(is_opened=False):
                QApplication.sendEvent(self.focusWidget(), event)
        else:
            self._tabbed_from = None
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        if self.finish_cell():
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.cell is None:
            super().mouseMoveEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.moved.emit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()  # what is at the edge is drawn differently
        self.place_cell()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.table.rows:
            with QPainter(self.viewport()) as painter:
                self._painter.paint(painter)
        else:
            super().paintEvent(event)
