"""Rows pasted from a spreadsheet into an entry page, as new records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from fieldapp.core import corrections, pasted_cells
from fieldapp.errors import FieldappError, counted
from fieldapp.formats.import_options import ImportQuestion
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.imports import importer
from fieldapp.ui.records.cell_ranges import clipboard_cells
from fieldapp.ui.widgets import Picker, button, captioned, hbox, label, lay_out
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.flow import Flow
from fieldapp.ui.widgets.table_view import TableView

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

_MOST_SHOWN = 500


def _failed(page: ListPage, error: FieldappError) -> None:
    page.controller.save_failed()
    cause = f"{error.cause} Use Import for these." if isinstance(error, ImportQuestion) else error
    page.notice.show_message("error", f"Nothing was pasted. {cause}")


def paste_under_headings(page: ListPage, text: str) -> bool:
    """Whether the rows have headings, and so have been taken."""
    form = page.form
    if len(clipboard_cells(text)) < 2 or not importer.has_headings(page.project, form, text):
        return False
    given = {n: t for n, t in page.texts().items() if t and n in (*form.header, "date")}

    def done(result: tuple[importer.ImportReport, str]) -> None:
        report, batch = result
        is_clean = not (report.held or report.warnings)
        what = f"pasting {counted(report.rows_read, 'row')}"
        page.controller.saved(batch, what, "saved" if is_clean else "warning")
        warnings = (
            f" See Review for {report.held:,} held and {counted(len(report.warnings), 'warning')}."
        )
        words = f"Pasted. {importer.summary(asdict(report))}.{'' if is_clean else warnings}"
        page.notice.show_message(
            "good" if is_clean else "warning", " ".join([words, *report.notes])
        )

    page.controller.write_in_worker(
        page,
        "Pasting rows…",
        lambda project, _: importer.paste(project, form, text, given),
        done,
        lambda error: _failed(page, error),
    )
    return True


def paste_at(page: ListPage, text: str, first: str, is_previewed: bool = False) -> None:
    """The first column goes to the field `first`. Unless the rest plainly follow, it asks."""
    cells = [line for line in clipboard_cells(text) if any(map(str.strip, line))]
    if not cells:
        return
    order, width = page.row.names, len(cells[0])
    start = order.index(first) if first in order else 0

    def faults(at: int) -> list[int]:
        return pasted_cells.count_faults(page.project, page.form, cells[:_MOST_SHOWN], order[at:])

    def misfit(at: int) -> tuple[int, int]:
        """Anything reads as a comment, so what counts is filling the boxes that Enter stops at."""
        found, half = faults(at), len(cells[:_MOST_SHOWN]) / 2
        pairs = zip(order[at:], found, strict=False)
        return -sum(name in page.row.asked and n <= half for name, n in pairs), sum(found)

    names = order[start : start + width]
    is_plain = width == 1 or set(names) <= set(page.row.asked)
    if first in order and is_plain and not is_previewed and not any(faults(start)):
        _add(page, cells, names)
    else:
        best = min((start, *range(len(order))), key=misfit)
        NewRowsDialog(page, cells, order[best:]).open()


def _add(page: ListPage, cells: pasted_cells.Cells, names: Sequence[str]) -> None:
    form, (texts, typed) = page.form, page.blank_row()
    rows = [{n: t for n, t in zip(names, line, strict=False) if n} for line in cells]

    def done(result: tuple[corrections.Corrected, int]) -> None:
        added, unsaved = result
        warnings = sum(len(each.problems) for each in added.changed)
        sound = "error" if unsaved else "warning" if warnings else "saved"
        page.controller.saved(added.batch, f"pasting {counted(len(rows), 'row')}", sound)
        labels = ", ".join(form.entered[name].label for name in names if name)
        words = [f"Added {counted(len(added.changed), form.noun)}, with {labels} pasted."]
        words += (
            [f"{counted(unsaved, 'row')} could not be saved: see the red rows."] if unsaved else []
        )
        words += [f"{counted(warnings, 'warning')} to check."] if warnings else []
        page.notice.show_message(
            "good" if sound == "saved" else sound, " ".join([*words, "Ctrl+Z undoes it."])
        )

    page.controller.write_in_worker(
        page,
        "Pasting rows…",
        lambda project, progress: corrections.add_rows(project, form, texts, typed, rows, progress),
        done,
        lambda error: _failed(page, error),
    )


class NewRowsDialog(Dialog):
    """Pasted rows, with a choice of field over each column."""

    def __init__(self, page: ListPage, cells: pasted_cells.Cells, names: Sequence[str]) -> None:
        super().__init__(page, "Paste")
        self._page, self._cells, form = page, cells, page.form
        fields = {n: form.entered[n].heading for n in (*page.row.names, *page.row.header)}
        self.pickers = [Picker() for _ in cells[0]]
        for number, picker in enumerate(self.pickers):
            picker.set_options(
                {"": "Leave out"} | fields, names[number] if number < len(names) else ""
            )
            picker.currentIndexChanged.connect(self._show)
        self.table = TableView()
        self._go = button(f"&Add {counted(len(cells), form.noun)}", self._answer, primary=True)
        lay_out(
            self,
            label("Nothing is pasted yet. Check where each column goes.", wrap=True),
            Flow(captioned(f"Column {n}", each) for n, each in enumerate(self.pickers, 1)),
            self.table,
            self.notice,
            hbox(None, button("Cancel", self.reject), self._go),
            grow=self.table,
        )
        self.size_to(120, 520)
        self._show()
        self._go.setFocus()

    def _names(self) -> list[str]:
        return [picker.currentData() for picker in self.pickers]

    def _show(self) -> None:
        form, how, names = self._page.form, self._page.project.parse_options(), self._names()
        rows = []
        for line in self._cells[:_MOST_SHOWN]:
            pairs = ((name, text) for name, text in zip(names, line, strict=True) if name and text)
            faults = (pasted_cells.fault_of(form, form.entered[n], text, how) for n, text in pairs)
            fault = next(filter(None, faults), "")
            own = {"fault": fault, "_level": "error" if fault else "good"}
            rows.append({str(number): text for number, text in enumerate(line)} | own)
        headings = (form.entered[name].heading if name else "Left out" for name in names)
        columns = [Field(str(number), words, Text()) for number, words in enumerate(headings)]
        self.table.show_rows([*columns, Field("fault", "Problem", Text())], rows)
        used, faulty = [name for name in names if name], sum(bool(row["fault"]) for row in rows)
        self._go.setEnabled(0 < len(used) == len(set(used)))
        if len(used) > len(set(used)):
            self.notice.show_message("error", "Two columns go to the same field. Change one.")
        else:
            words = f"{counted(faulty, 'row')} would wait in the table, in red, to be fixed."
            self.notice.show_message("warning", words if faulty else "")

    def _answer(self) -> None:
        names = self._names()
        self.accept()
        _add(self._page, self._cells, names)
