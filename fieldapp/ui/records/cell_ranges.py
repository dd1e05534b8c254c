"""What can be done to a grid's selected cells: copy, clear, fill down and paste."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from fieldapp.core import pasted_cells
from fieldapp.core.corrections import Correction
from fieldapp.core.pasted_cells import PastedCell
from fieldapp.errors import counted
from fieldapp.formats.csv_out import escape_formula, unescape_formula
from fieldapp.forms.form import Field, Row
from fieldapp.ui.records.correcting import correct
from fieldapp.ui.records.paste_dialog import PasteDialog
from fieldapp.ui.widgets import ask

if TYPE_CHECKING:
    from fieldapp.ui.records.record_grid import RecordGrid

Edit = tuple[int, Field, str]  # row, column and text
_MOST_COPIED = 2000  # rows. More would hold up the window
_MOST_UNASKED = 100  # rows


def clipboard_cells(text: str) -> pasted_cells.Cells:
    return [list(map(unescape_formula, line)) for line in pasted_cells.read_cells(text)]


class CellRanges:
    def __init__(self, grid: RecordGrid) -> None:
        self._grid, self._model = grid, grid.table

    def _say(self, level: str, words: str) -> None:
        self._grid.page.notice.show_message(level, words)

    def _selected(self) -> list[tuple[int, Field]]:
        """Those that can be changed."""
        columns, entered = self._model.columns, self._grid.form.entered
        return [
            (row, column)
            for span in self._grid.selected_ranges()
            for column in columns[span.left() : span.right() + 1]
            if column.name in entered
            for row in range(span.top(), span.bottom() + 1)
        ]

    def _write(self, edits: Iterable[Edit], verb: str) -> None:
        grid, ids, cells = self._grid, self._grid.ids(), list(edits)
        texts: dict[str, dict[str, str]] = {}
        for row, column, text in cells:
            texts.setdefault(ids[row], {})[column.name] = text
        if not cells:
            self._say("hint", "First select cells with values that can be changed.")
            return
        labels = ", ".join(dict.fromkeys(column.label for _, column, _ in cells))
        ends = (self._model.rows[pick(row for row, _, _ in cells)] for pick in (min, max))
        names = " to ".join(dict.fromkeys(map(grid.name_of, ends)))
        what = f"{verb} {labels} for {counted(len(texts), grid.form.noun)}: {names}"
        if len(cells) == 1:
            row, column, text = cells[0]
            old = self._model.text(row, list(self._model.columns).index(column))
            what = f"{names}: {labels} changed from {old or 'blank'} to {text.strip() or 'blank'}"
        question = f"Change {labels} for {counted(len(texts), grid.form.noun)}?"
        if len(texts) <= _MOST_UNASKED or ask(grid.page, question, "Change them", is_risky=True):
            correct(grid.page, Correction(texts, saves_held=verb != "cleared"), lambda done: what)

    def copy(self) -> bool:
        spans, rows = self._grid.selected_ranges(), self._grid.selected_row_numbers()
        if len(rows) > _MOST_COPIED:
            self._grid.copy_rows()
            return False
        columns = sorted({n for span in spans for n in range(span.left(), span.right() + 1)})
        out = io.StringIO()
        writer = csv.writer(out, delimiter="\t", lineterminator="\n")
        for row in rows:
            texts = ((self._model.columns[n], self._model.text(row, n)) for n in columns)
            writer.writerow(
                t if column.kind.is_number else escape_formula(t) for column, t in texts
            )
        QApplication.clipboard().setText(out.getvalue())
        self._say("good", f"Copied {counted(len(rows) * len(columns), 'cell')}.")
        return True

    def cut(self) -> None:
        if self.copy():
            self.clear()

    def clear(self) -> None:
        self._write(((row, column, "") for row, column in self._selected()), "cleared")

    def has_several(self) -> bool:
        return len(self._selected()) > 1

    def fill(self, text: str) -> None:
        self._write(((row, column, text) for row, column in self._selected()), "filled in")

    def fill_down(self) -> None:
        """From the top of what is selected, or with one row selected from the row above it."""
        rows, columns = self._grid.selected_row_numbers(), list(self._model.columns)
        source = rows[0] - (len(rows) == 1) if rows else -1
        if source < 0:
            self._say("hint", "Select a value and the cells below it, and then fill down.")
            return
        cells = [(row, column) for row, column in self._selected() if row != source]
        values = {
            c: self._model.text(source, columns.index(c)) for c in {column for _, column in cells}
        }
        self._write(((row, column, values[column]) for row, column in cells), "filled down")

    def paste(self) -> None:
        grid, text = self._grid, QApplication.clipboard().text()
        cells, spans = clipboard_cells(text), grid.selected_ranges()
        if not cells:
            self._say("hint", "There is nothing to paste. Copy some cells first.")
            return
        if grid.takes_as_rows(text) or not spans:
            return
        top, left = min(span.top() for span in spans), min(span.left() for span in spans)
        if len(cells) == len(cells[0]) == 1 and len(chosen := self._selected()) > 1:
            how, one = grid.project.parse_options(), cells[0][0]
            faults = {
                c: pasted_cells.fault_of(grid.form, c, one, how) for c in {c for _, c in chosen}
            }
            laid = [PastedCell(row, column, one, faults[column]) for row, column in chosen]
        else:
            rows, columns = range(top, len(self._model.rows)), self._model.columns[left:]
            laid = pasted_cells.lay_over(grid.project, grid.form, cells, rows, columns)
        ids = list(grid.ids())

        def write() -> None:
            if list(grid.ids()) != ids:
                self._say("error", "Nothing was pasted: the table has changed. Paste again.")
                return
            fitting = (each for each in laid if not each.fault)
            self._write(
                ((c.row, c.column, c.text) for c in fitting if c.row is not None and c.column),
                "pasted",
            )

        if not any(cell.fault for cell in laid):
            write()
            return
        add = grid.add_rows and partial(grid.add_rows, text, self._model.columns[left].name)
        adding = (f"&Add as new {grid.form.noun}…", add) if add else None
        PasteDialog(grid.page, laid, self._describe, write, adding).open()

    def _describe(self, cell: PastedCell) -> Row:
        if cell.row is None:
            return {}
        columns = list(self._model.columns)
        now = cell.column and self._model.text(cell.row, columns.index(cell.column))
        return {"record": self._grid.name_of(self._model.rows[cell.row]), "now": now}
