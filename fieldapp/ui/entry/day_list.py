"""One day's records of a form, newest first, with their totals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from fieldapp.core import entry_page, renumbering, unsaved_rows
from fieldapp.forms import totaling
from fieldapp.forms.form import Field, Row
from fieldapp.forms.scope import Scope
from fieldapp.forms.values.base import number_in
from fieldapp.summaries import day_goals, tables
from fieldapp.ui.controller import ChangedRecords
from fieldapp.ui.entry.day_commands import DayCommands
from fieldapp.ui.entry.totals_panel import TotalsPanel
from fieldapp.ui.records.grid_painter import PROBLEM
from fieldapp.ui.records.record_grid import RecordGrid
from fieldapp.ui.widgets import hbox
from fieldapp.ui.widgets.table_view import ROOT

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

_TOTALS_MS = 80


class DayList(QWidget):
    """`rows` has the unsaved ones too, as the table does. `saved` has only those that count."""

    counted = Signal()

    def __init__(self, page: ListPage) -> None:
        super().__init__()
        self._page, self._project, self._form = page, page.project, page.form
        form = page.form
        self._day: str | None = None
        self._scope: Scope | None = None
        self.rows: list[Row] = []
        self._sorted_by: tuple[str, bool] | None = None
        self._sorted: dict[str, int] = {}  # so that an edit does not move its row
        empty = (
            f"No {form.noun} has been entered{' for this day' if form.is_dated else ''} yet.\n"
            f"Type the first {form.noun} above and press Enter, or paste rows from a spreadsheet."
        )
        if form.is_dated:
            empty += "\nCtrl+PgUp goes back to the last day that has records."
        self.grid = RecordGrid(page, form, empty)
        self.grid.setAccessibleName("The day's table")
        self.grid.setMinimumHeight(1)
        self.grid.sort_wanted.connect(self.sort_by)
        self.commands = DayCommands(page, self.grid)
        self.totals = TotalsPanel("This day" if form.is_dated else "Totals")
        self.setLayout(hbox(self.grid, self.totals, grow=self.grid))
        self._usual = {
            *entry_page.enter_stops(self._project, form),
            *form.names_record[:1],
            *form.next_morning,
        }
        self.grid.kept_clear = {*page.row.asked[:2], "length_mm", "count", "tag"}
        self._on_page = {field.name for field in entry_page.shown_fields(self._project, form)}
        # The next fish need not wait for the totals.
        self._totals_timer = QTimer(self, singleShot=True, interval=_TOTALS_MS)
        self._totals_timer.timeout.connect(self._show_totals)

    @property
    def saved(self) -> list[Row]:
        return [row for row in self.rows if unsaved_rows.HELD not in row]

    @property
    def is_counting(self) -> bool:
        return self._totals_timer.isActive()

    def put_off_totals(self) -> None:
        """Until there is a gap between keys."""
        if self.is_counting:
            self._totals_timer.start()

    def count_unsaved(self) -> int:
        return sum(unsaved_rows.HELD in row for row in self.rows)

    def _is_shown(self, row: Row) -> bool:
        return bool(row.get("fishing_date", row.get("date")) == self._day)

    def load(self, day: str | None) -> None:
        if day != self._day:
            self._sorted_by, self._sorted, self.grid.table.marks = None, {}, {}
            self.grid.show_rows([], [])
        self._day = day
        project, form = self._project.editable(), self._form
        self._scope, context = project.records.scope, project.context(form)
        rows = tables.day_rows(project, form, day) if day else tables.form_rows(project, form, {})
        unsaved = (form.derive(row, context) for row in unsaved_rows.rows_of(project, form))
        rows += filter(self._is_shown, unsaved)
        rows.sort(key=renumbering.in_order, reverse=True)
        self.rows = sorted(rows, key=lambda row: self._sorted.get(row["id"], -1))
        self.grid.show_rows(self._columns(self.rows), self.rows)
        self._show_totals()

    def sort_by(self, name: str) -> None:
        """Up, then down, then back to the newest first."""
        by = {(name, False): (name, True), (name, True): None}.get(
            self._sorted_by or ("", False), (name, False)
        )
        rows = sorted(self.rows, key=renumbering.in_order) if by else []

        def value(row: Row) -> Any:
            if name == PROBLEM.name:
                return next((f.problem.rule for f in self._page.problems.of(self._form, row)), None)
            found = row.get(name)
            return number_in(found) or (found.casefold(), 0) if isinstance(found, str) else found

        filled = sorted(
            (row for row in rows if value(row) is not None), key=value, reverse=bool(by and by[1])
        )
        blank = (row for row in rows if value(row) is None)
        self._sorted_by, self._sorted = (
            by,
            {row["id"]: n for n, row in enumerate((*filled, *blank))},
        )
        for row in (row for row in rows if unsaved_rows.HELD in row):
            self._sorted[row[unsaved_rows.HELD]["record"]] = self._sorted[row["id"]]
        self.grid.table.marks = {name: "▼ " if by[1] else "▲ "} if by else {}
        self.load(self._day)

    def refresh(self, touched: ChangedRecords) -> None:
        """Only the changed rows are read again, so that saving costs the same all day."""
        project = self._project.editable()
        if (
            touched is None
            or project.records.scope != self._scope
            or any(table in (self._form.effort_form, "held_rows") for table, _ in touched)
        ):
            self.load(self._day)
            return
        context = self._project.context(self._form)
        for record in (record for table, record in touched if table == self._form.name):
            stored = self._project.records.get(self._form.name, record)
            row = stored and self._form.derive(stored, context)
            if not self._put(
                record, row if row and self._is_shown(row) and project.covers(row) else None
            ):
                self.load(self._day)
                return
        self._totals_timer.start()

    def _put(self, record: str, row: Row | None) -> bool:
        """Whether the table is now right, without being loaded again."""
        model = self.grid.table
        at = next((n for n, each in enumerate(self.rows) if each["id"] == record), None)
        if row is None:
            return at is None
        shown = {column.name for column in model.columns}
        if len(self.rows) < 2 or not {c.name for c in self._columns([row, self.rows[-1]])} <= shown:
            return False
        if at is not None:
            self.rows[at] = row
            self.grid.viewport().update()
        elif not self._sorted_by and renumbering.in_order(row) > renumbering.in_order(self.rows[0]):
            # Drawn with the totals, in the next gap between keys.
            self.grid.setUpdatesEnabled(self.grid.has_cursor() or not self.isVisible())
            model.beginInsertRows(ROOT, 0, 0)
            self.rows.insert(0, row)
            model.endInsertRows()
            self.grid.place_cell()
            if not self.grid.has_cursor():
                self.grid.scrollToTop()
        else:
            return False
        return True

    def _columns(self, rows: Sequence[Row]) -> list[Field]:
        """What is typed for each record, and whatever else has a value that tells them apart."""
        form = self._form
        held = [row for row in rows if unsaved_rows.HELD in row]
        at_fault = {
            n for row in held for n in (*row[unsaved_rows.UNREAD], row[unsaved_rows.HELD]["field"])
        }

        def is_worth_showing(name: str) -> bool:
            if name in at_fault or (form.effort and name == "count"):
                return True
            if name not in self._on_page and (
                name in form.implied or (form.effort and name == "fish_no")
            ):
                return False
            values = {row[name] for row in rows}
            if name == "site" and form.is_dated:
                return bool(values - {self._project.site})
            if name in (*form.header, "length_type", "date"):
                return len(values - {None}) > 1 or (name in form.header and len(values) > 1)
            return bool(values - {None}) or (name in self._usual and name in self._on_page)

        entered = [name for name in form.entered if name != "comments"]
        if form.effort:
            # Beside the species, or a tally of 37 looks like one fish.
            entered.remove("count")
            entered.insert(entered.index("species") + 1, "count")
        # What is the same for many rows goes last, to leave room for what is not.
        is_one_site = len({row.get("site") for row in rows}) < 2
        entered.sort(key=lambda name: name == "shift" or (name == "site" and is_one_site))
        calculated = [
            n for n in (*form.paper, "size_class") if n in form.columns and n not in form.entered
        ]
        names = filter(is_worth_showing, (*entered, *calculated, "comments"))
        return [*(form.columns[name] for name in names), PROBLEM]

    def _show_totals(self) -> None:
        self._totals_timer.stop()
        self.grid.setUpdatesEnabled(True)
        if self._project.store.is_locked():
            return
        rows, form, project = self.saved, self._form, self._project.editable()
        paired = form.effort_form
        efforts = project.records.find(paired, {"date": self._day}) if paired else []
        totals = totaling.on_sheet(form, rows, efforts)
        unsaved = [("Not saved", f"{n:,}")] if (n := self.count_unsaved()) else []
        lengths = [length for row in rows if (length := form.value(row, "length_mm"))]
        goals = day_goals.for_form(self._project.own(), form, self._day) if self._day else []
        self.totals.show_totals([*unsaved, *totals], lengths, goals)
        self.counted.emit()
