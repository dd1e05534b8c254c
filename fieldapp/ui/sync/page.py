"""The Send/receive page."""

from pathlib import Path

from PySide6.QtWidgets import QTabWidget

from fieldapp.forms.form import text_columns
from fieldapp.sync import satellite
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import Job
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.sync.backups_tab import BackupsTab
from fieldapp.ui.sync.conflict_tabs import ConflictsTab, DuplicatesTab
from fieldapp.ui.sync.transfer_tab import TransferTab
from fieldapp.ui.widgets import label, lay_out
from fieldapp.ui.widgets.table_view import TableView

_NO_MESSAGES = (
    "No satellite messages have been received.\nTheir totals are listed here, and are never "
    "added to the real records."
)

# The level shares a column with its unit, to leave room for the comparison.
_LEFT_OUT = ("is_provisional", "water_level", "water_level_unit")
_REPORT_COLUMNS = sorted(
    (*(c for c in satellite.COLUMNS if c.name not in _LEFT_OUT), *text_columns(water="Water")),
    key=lambda column: column.name == "status",
)


class SyncPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self.transfer, self.conflicts, self.duplicates = (
            TransferTab(self),
            ConflictsTab(self),
            DuplicatesTab(self),
        )
        self.reports, self.backups = TableView(_NO_MESSAGES), BackupsTab(self)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.transfer, "Send a&nd receive")
        self.tabs.addTab(self.conflicts, "&Conflicts")
        self.tabs.addTab(self.duplicates, "Du&plicates")
        self.tabs.addTab(self.reports, "Satellite &totals")
        self.tabs.addTab(self.backups, "&Backups")
        self.tabs.currentChanged.connect(self._turned)
        lay_out(self, label("Send/receive", "title"), self.tabs, self.notice, grow=self.tabs)

    def _turned(self) -> None:
        self.notice.clear()
        self.refresh(None)
        self.enter()

    def enter(self) -> None:
        if asked_for := self.controller.page_state.pop("duplicate", ()):
            self.duplicates.asked_for = asked_for
            self.duplicates.refresh()
        self.tabs.setCurrentIndex(
            self.controller.page_state.pop("exchange", self.tabs.currentIndex())
        )
        tab = self.tabs.currentWidget()
        if isinstance(tab, TransferTab):
            tab.enter()
        elif isinstance(tab, ConflictsTab | DuplicatesTab | BackupsTab):
            tab.table.focus_row()

    def leave(self) -> None:
        self.controller.page_state["exchange"] = self.tabs.currentIndex()
        for job in self.findChildren(Job):
            if job.parent() in (self.transfer, self.duplicates):
                job.abandon()
        self._is_stale = True

    def refresh(self, touched: ChangedRecords) -> None:
        self.conflicts.refresh()
        count = len(self.conflicts.table.table.rows)
        self.tabs.setTabText(1, f"&Conflicts ({count:,})" if count else "&Conflicts")
        tab = self.tabs.currentWidget()
        if isinstance(tab, TransferTab | DuplicatesTab | BackupsTab):
            tab.refresh()
        elif tab is self.reports:
            rows = satellite.compare_with_records(self.project)[::-1]
            for row in rows:
                row["_level"] = {satellite.AGREES: "good", satellite.AWAITED: "hint"}.get(
                    row["status"], "warning"
                )
                if row["water_level"] is not None:
                    row["water"] = f"{row['water_level']:g} {row['water_level_unit'] or ''}"
            used = [c for c in _REPORT_COLUMNS if any(r.get(c.name) is not None for r in rows)]
            self.reports.show_rows(used, rows)

    def open_dropped_files(self, paths: list[Path]) -> None:
        self.transfer.receive(paths)
