"""Draws a grid's rows by hand. Qt's own way asks the model seven questions a cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QPainter, QPen, QPixmap

from fieldapp.core import problem_kinds, unsaved_rows
from fieldapp.forms.form import Field
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.values.base import Text
from fieldapp.ui import theme
from fieldapp.ui.icons import icon
from fieldapp.ui.widgets.table_view import LEFT, RIGHT

if TYPE_CHECKING:
    from fieldapp.ui.records.record_grid import RecordGrid

PROBLEM = Field("_problem", "To check", Text())
_PAD, _ICON = 6, 16
_TONES = {"": "text", "warning": "warn", "error": "error"}
_READABLE_CHARACTERS = 16


class _Column(NamedTuple):
    number: int
    left: int
    width: int


class _Line(NamedTuple):
    """All that the picture of one row depends on."""

    texts: tuple[str, ...]
    problems: tuple[Problem, ...]
    is_unsaved: bool
    selected: frozenset[int]
    is_current: bool


class GridPainter:
    """Keeps a picture of each row in view, since a save only moves them down."""

    def __init__(self, grid: RecordGrid) -> None:
        self._grid = grid
        self._pictures: dict[_Line, QPixmap] = {}
        self._drawn_for: object = None

    def paint(self, painter: QPainter) -> None:
        grid, width = self._grid, self._grid.viewport().width()
        model, height = grid.table, grid.verticalHeader().defaultSectionSize()
        every = (
            _Column(n, grid.columnViewportPosition(n), grid.columnWidth(n))
            for n in range(len(model.columns))
        )
        columns = [each for each in every if each.left < width and each.left + each.width > 0]
        shape = (columns, list(model.columns), width, grid.devicePixelRatioF())
        known = self._pictures if shape == self._drawn_for else {}
        self._drawn_for, self._pictures = shape, {}
        spans = [(s.top(), s.bottom(), s.left(), s.right()) for s in grid.selected_ranges()]
        at, first = grid.currentIndex(), max(0, grid.rowAt(0))
        top, current = grid.rowViewportPosition(first), at.row() if grid.has_cursor() else -1
        for number in range(
            first, min(len(model.rows), first + grid.viewport().height() // height + 2)
        ):
            row = model.rows[number]
            line = _Line(
                tuple(model.text(number, each.number) for each in columns),
                tuple(finding.problem for finding in grid.problems.known_of(grid.form, row)),
                unsaved_rows.HELD in row,
                frozenset(n for a, b, c, d in spans if a <= number <= b for n in range(c, d + 1)),
                number == current,
            )
            picture = self._pictures[line] = known.get(line) or self._draw(
                line, columns, width, height
            )
            painter.drawPixmap(0, top + (number - first) * height, picture)
        if current >= 0:
            painter.setPen(QPen(theme.color("accent"), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(grid.visualRect(at).adjusted(1, 1, -1, -1))

    def _draw(self, line: _Line, columns: list[_Column], width: int, height: int) -> QPixmap:
        grid, ratio = self._grid, self._grid.devicePixelRatioF()
        picture = QPixmap(round(width * ratio), round(height * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(theme.color("error_tint" if line.is_unsaved else "card"))
        with QPainter(picture) as painter:
            painter.setFont(grid.font())
            for column, text in zip(columns, line.texts, strict=True):
                self._draw_cell(
                    painter, line, column, text, QRect(column.left, 0, column.width, height), width
                )
            # The current row's are under the entry boxes, and its cells must all be in view.
            if line.problems and not line.is_current:
                self._pin_problem(painter, line, columns, QRect(0, 0, width, height))
        return picture

    def _draw_cell(
        self, painter: QPainter, line: _Line, column: _Column, text: str, box: QRect, edge: int
    ) -> None:
        field, metrics = self._grid.table.columns[column.number], painter.fontMetrics()
        tone = _TONES[worst(p for p in line.problems if field is PROBLEM or p.field == field.name)]
        if column.number in line.selected:
            painter.fillRect(box, theme.color("tint"))
        if tone != "text" and field is not PROBLEM:
            painter.fillRect(box.adjusted(2, 2, -2, -2), theme.color(f"{tone}_tint"))
        room = box.adjusted(_PAD, 0, -_PAD, 0)
        if line.problems and column.number == 0:
            spot = QRect(room.left(), box.center().y() - _ICON // 2 + 1, _ICON, _ICON)
            icon(worst(line.problems)).paint(painter, spot)
            room.setLeft(spot.right() + 5)
        if not text:
            return
        painter.setPen(theme.color(tone))
        if isinstance(field.kind, Text) and len(text) > _READABLE_CHARACTERS:
            room.setRight(min(room.right(), edge - _PAD))
            painter.drawText(
                room, LEFT, self._whole_words(" ".join(text[:400].split()), room.width())
            )
            return
        # Part of a number reads as another number, so it is shown whole or not at all.
        needed = metrics.horizontalAdvance(text)
        end = room.right() if field.kind.is_number else room.left() + needed
        if needed > room.width():
            wanted = column.width + needed - room.width()
            QTimer.singleShot(0, self._grid, lambda: self._grid.widen(field, wanted))
        if needed > room.width() or end > edge:
            painter.drawText(room, LEFT, "…")
        else:
            painter.drawText(room, RIGHT if field.kind.is_number else LEFT, text)

    def _whole_words(self, text: str, width: int) -> str:
        shown = self._grid.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, width)
        return shown if shown == text else f"{shown[:-1].rstrip('0123456789.,')}…"

    def _pin_problem(
        self, painter: QPainter, line: _Line, columns: list[_Column], row: QRect
    ) -> None:
        """With its own column out of sight, it is named over the last cells in view."""
        metrics, last = painter.fontMetrics(), columns[-1]
        readable = metrics.horizontalAdvance("0") * _READABLE_CHARACTERS
        if self._grid.table.columns[last.number] is PROBLEM and row.width() - last.left >= readable:
            return
        problem, fields = line.problems[0], self._grid.form.entered
        words = "not saved" if line.is_unsaved else problem_kinds.title(problem.rule)
        if problem.rule.startswith(("rule.", "out_of_range")) and problem.field in fields:
            words = f"check {fields[problem.field].word}"
        names = self._grid.table.columns
        left = max(
            0,
            *(each.left for each in columns if each.left <= row.width() - readable),
            *(
                each.left + each.width
                for each in columns
                if names[each.number].name in self._grid.kept_clear
            ),
        )
        if row.width() - left < readable // 2:
            return
        box, tone = row.adjusted(left, 1, 0, -1), _TONES[worst(line.problems)]
        painter.fillRect(box, theme.color(f"{tone}_tint"))
        painter.setPen(theme.color(tone))
        room = box.adjusted(_PAD, 0, -_PAD, 0)
        painter.drawText(room, LEFT, self._whole_words(words, room.width()))
