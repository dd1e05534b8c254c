"""One day's records of a form, newest first, with their totals."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from fieldapp.core import editing, entry_page
from fieldapp.errors import counted
from fieldapp.forms.catalog import catch
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem
from fieldapp.forms.scope import Scope
from fieldapp.summaries import tables
from fieldapp.ui.controller import ChangedRecords
from fieldapp.ui.entry.totals_panel import TotalsPanel
from fieldapp.ui.page import Page
from fieldapp.ui.records.record_dialog import RecordDialog
from fieldapp.ui.records.record_grid import PROBLEM, RecordGrid
from fieldapp.ui.widgets import hbox
from fieldapp.ui.widgets.table_view import ROOT


class DayList(QWidget):
    def __init__(self, page: Page, form: Form) -> None:
        super().__init__()
        self._page, self._project, self._form = page, page.project, form
        self._day: str | None = None
        self._scope: Scope | None = None
        self.rows: list[Row] = []
        empty = (
            f"No {form.noun} has been entered{' for this day' if form.is_dated else ''} yet.\n"
            f"Type the first {form.noun} above and press Enter, or paste rows from a spreadsheet."
        )
        if form.is_dated:
            empty += "\nCtrl+PgUp goes back to the last day that has records."
        self.grid = RecordGrid(page, form, empty)
        self.grid.setMinimumHeight(self.fontMetrics().height() * 6)
        self.grid.opened.connect(self.open_record)
        self.grid.delete_wanted.connect(self.delete)
        self.totals = TotalsPanel("This day" if form.is_dated else "Totals")
        self.setLayout(hbox(self.grid, self.totals, grow=self.grid))

    def load(self, day: str | None) -> None:
        self._day = day
        project, form = self._project.editable(), self._form
        self._scope = project.records.scope
        rows = (
            tables.day_rows(project, form, day) if day else tables.form_rows(project, form, {})
        )[::-1]
        self.rows = rows
        self.grid.show_rows(self._columns(rows), rows)
        self._show_totals()

    def refresh(self, touched: ChangedRecords) -> None:
        """Only the changed rows are read again, so that saving costs the same all day."""
        project = self._project.editable()
        if (
            touched is None
            or project.records.scope != self._scope
            or any(table == self._form.effort for table, _ in touched)
        ):
            self.load(self._day)
            return
        model, context = self.grid.table, self._project.context(self._form)
        for record in (record for table, record in touched if table == self._form.name):
            stored = self._project.records.get(self._form.name, record)
            row = stored and self._form.derive(stored, context)
            if row and (
                row.get("fishing_date", row.get("date")) != self._day or not project.covers(row)
            ):
                row = None
            is_newest = row is not None and (
                not self.rows or row["entry_order"] > self.rows[0]["entry_order"]
            )
            at = (
                None
                if is_newest
                else next((i for i, r in enumerate(self.rows) if r["id"] == record), None)
            )
            shown = {column.name for column in model.columns}
            if (
                row
                and len(self.rows) > 1
                and {c.name for c in self._columns([row, self.rows[-1]])} <= shown
            ):
                self.grid.make_room_for(row)
                if is_newest:
                    model.beginInsertRows(ROOT, 0, 0)
                    self.rows.insert(0, row)
                    model.endInsertRows()
                    continue
                if at is not None:
                    self.rows[at] = row
                    self.grid.viewport().update()
                    continue
            if row or at is not None:
                self.load(self._day)
                return
        self._show_totals()

    def _columns(self, rows: Sequence[Row]) -> list[Field]:
        """What is typed for each record, and whatever else has a value that tells them apart."""
        form = self._form
        usual = {*entry_page.enter_stops(self._project, form), *form.names_record[:1]}
        shown = {field.name for field in entry_page.shown_fields(self._project, form)}

        def is_worth_showing(column: Field) -> bool:
            values = {row[column.name] for row in rows}
            if form.effort and column.name in ("count", "fish_no", "marks", "position"):
                return column.name == "count" and bool(values - {1})
            if column.name == "site" and form.is_dated:
                return bool(values - {self._project.site})
            if column.name in (*form.header, "length_type", "date"):
                return len(values - {None}) > 1 or (column.name in form.header and len(values) > 1)
            return bool(values - {None}) or (column.name in usual and column.name in shown)

        calculated = [
            form.columns[n]
            for n in (*form.paper, "size_class")
            if n in form.columns and n not in form.entered
        ]
        listed = (
            [f for f in form.fields if f.name != "comments"]
            + calculated
            + [form.entered["comments"]]
        )
        return [*filter(is_worth_showing, listed), PROBLEM]

    def _show_totals(self) -> None:
        lengths = [row["length_mm"] for row in self.rows if row.get("length_mm")]
        if self._form.effort:
            fished = self._project.editable().records.find(self._form.effort, {"date": self._day})
            self.totals.show_totals(catch.totals(self.rows, fished), lengths)
        else:
            self.totals.show_totals(self._form.totals(self.rows), lengths)

    def current_problems(self) -> list[Problem]:
        at = self.grid.currentIndex()
        found = self._page.problems.of(self._form, self.rows[at.row()]) if at.isValid() else []
        return [finding.problem for finding in found]

    def open_record(self, tab: int = 0, field: str = "") -> None:
        if chosen := self.grid.selected_rows() or self.rows:
            RecordDialog(self._page, self._page.controller, chosen[0]["id"], tab, field).open()
        else:
            self._page.notice.show_message("hint", f"There is no {self._form.noun} here yet.")

    def delete(self) -> None:
        if ids := [row["id"] for row in self.grid.selected_rows()]:
            self._page.try_write(
                lambda: editing.delete(self._project, ids),
                f"deleted {counted(len(ids), self._form.noun)}",
            )
        else:
            self._page.notice.show_message(
                "hint", f"First select a {self._form.noun} in the table below."
            )
