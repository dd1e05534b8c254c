"""One section of a paper sheet on screen: letters, boxes, arithmetic and remarks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, worst
from fieldapp.forms.sheet import SheetLine, SheetSection
from fieldapp.ui.widgets import Notice, card, label, table_layout, vbox
from fieldapp.ui.widgets.editors import Editor

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass
class _LineWidgets:
    line: SheetLine
    widgets: list[QWidget]
    words: QLabel
    working: QLabel
    remark: Notice


class SheetLines(QWidget):
    def __init__(
        self,
        section: SheetSection,
        form: Form,
        columns: Mapping[str, Field],
        make_editor: Callable[[Field], Editor],
    ) -> None:
        super().__init__()
        self.section, self._columns = section, columns
        self.heading = label(section.title, "heading")
        self.figures: dict[str, QLabel] = {}
        self._editors: dict[str, Editor] = {}
        self._shown: list[_LineWidgets] = []
        grid = table_layout(8, 3)
        grid.setColumnStretch(2, 1)
        grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("4d "))
        grid.addWidget(self.heading, 0, 0, 1, 3 if section.heads else 5)
        for index, head in enumerate(section.heads):
            grid.addWidget(label(head, "caption"), 0, 3 + index, _RIGHT)
        for index, line in enumerate(section.lines):
            cells = [self._cell(form, columns[name], line, make_editor) for name in line.cells]
            mark, words, working = (
                label(line.mark, "mark"),
                label(line.label),
                label(role="caption"),
            )
            working.setAlignment(_RIGHT)
            working.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            at, first = 1 + 2 * index, 5 - len(cells)
            grid.addWidget(mark, at, 0)
            grid.addWidget(words, at, 1)
            grid.addWidget(working, at, 2, 1, first - 2)
            for column, cell in enumerate(cells, first):
                grid.addWidget(cell, at, column)
            self._shown.append(
                _LineWidgets(line, [mark, words, working, *cells], words, working, Notice())
            )
            grid.addWidget(self._shown[-1].remark, at + 1, 0, 1, 5)
        self.setLayout(vbox(card(grid)))

    def _cell(
        self, form: Form, column: Field, line: SheetLine, make_editor: Callable[[Field], Editor]
    ) -> QWidget:
        cell: QWidget
        if column.name in form.entered:
            cell = self._editors[column.name] = make_editor(column)
        else:
            cell = self.figures[column.name] = label(role="result" if line.is_result else "value")
            self.figures[column.name].setAlignment(_RIGHT)
        cell.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 10 + 16)
        return cell

    def names(self) -> set[str]:
        return {name for line in self.section.lines for name in line.cells}

    def show_row(self, row: Row | None, problems: Sequence[Problem], raised: set[str]) -> None:
        """`raised` has the rules and the unusual events that bring further lines on screen."""
        for name, figure in self.figures.items():
            figure.setText(self._columns[name].show(row[name]) or "–" if row else "–")
        for editor in self._editors.values():
            editor.setEnabled(row is not None)
        for shown in self._shown:
            line = shown.line
            boxes = [self._editors[name] for name in line.cells if name in self._editors]
            in_use = any(box.text() or box.hasFocus() for box in boxes)
            is_there = (
                not line.only_if
                or in_use
                or not raised.isdisjoint(line.or_after)
                or bool(row and line.only_if(row))
            )
            for widget in shown.widgets:
                widget.setVisible(is_there)
            shown.working.setText(line.working(row) if row else "")
            shown.words.setText(line.label_for(row))
            own = [problem for problem in problems if problem.field in line.cells]
            note = line.note(row) if row and is_there else ""
            shown.remark.show_message(
                worst(own) or "hint", "\n".join(problem.message for problem in own) or note
            )
