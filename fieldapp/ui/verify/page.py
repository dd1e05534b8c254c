"""Choosing the sheets to check against their paper."""

from PySide6.QtWidgets import QStackedWidget

from fieldapp.daily import verification
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import season_of
from fieldapp.reports.catalog import PrintRequest
from fieldapp.summaries import tables
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.reports.dialog import PreviewDialog
from fieldapp.ui.reports.period import show_request
from fieldapp.ui.verify.retyping import RetypePanel
from fieldapp.ui.widgets import (
    Picker,
    TextBox,
    ask,
    button,
    hbox,
    label,
    lay_out,
    vbox,
    with_mnemonic,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import LineDialog
from fieldapp.ui.widgets.table_view import TableView

_ABOUT = (
    "A second person retypes the paper without seeing what was entered. Select a sheet, or hold "
    "Shift to select several. Editing a record clears its checks."
)


class VerifyPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems, notice_keeps_space=True)
        self._counting = ReplaceableJob(self, self.show_error)
        self._shown_day = ""
        self.name, self.season = TextBox(controller.page_state.get("verifier", "")), Picker()
        self.name.setPlaceholderText("Second person")
        self.name.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 24)
        self.season.setAccessibleName("Season")
        self.season.currentIndexChanged.connect(self._load)
        self.table = TableView("Counting…")
        self.table.setAccessibleName("Sheets")
        self.table.opened.connect(self.start)
        self.name.returnPressed.connect(self.table.focus_row)
        actions = hbox(
            button("Re&type", self.start, "verify", primary=True),
            button("Whole da&y", self._start_day),
            button("Random &sample…", self._ask_for_sample),
            None,
            button("Read-aloud &listing…", self.print_out, "print"),
            button("&Mark as verified…", self._mark_read),
        )
        self.retyping = RetypePanel(self)
        self.retyping.ended.connect(self._end)
        self._stack = QStackedWidget()
        about = label(_ABOUT, "muted", wrap=True)
        self._stack.addWidget(
            wrap_layout(
                vbox(about, self._counting.bar, self.table, actions, gap=6, grow=self.table)
            )
        )
        self._stack.addWidget(self.retyping)
        title = hbox(
            label("Verify", "title"), self.season, None, with_mnemonic("Checked &by", self.name)
        )
        lay_out(self, title, self._stack, self.notice, grow=self._stack)

    @property
    def is_retyping(self) -> bool:
        return self._stack.currentWidget() is self.retyping

    def enter(self) -> None:
        if self.is_retyping:
            self.retyping.take_focus()
            return
        self._pick_the_day()
        (self.table if self.name.text() else self.name).setFocus()

    def leave(self) -> None:
        self.controller.page_state["verifier"] = self.name.text()
        self._is_stale |= self._counting.stop()

    def refresh(self, touched: ChangedRecords) -> None:
        if not self.is_retyping:
            years = {year: f"Season {year}" for year in tables.seasons(self.project)}
            self.season.set_options(
                years, self.season.currentData() or season_of(self.controller.day)
            )
            self._load()

    def _load(self) -> None:
        year = self.season.currentData()
        self._counting.run(
            self.controller.in_worker(lambda project, _: verification.sheets(project.own(), year)),
            self._show,
        )

    def _show(self, sheets: list[Row]) -> None:
        self.table.empty = "Nothing has been entered this season, so there is nothing to check."
        rows = [sheet | {"_level": "hint" if sheet["due"] else "good"} for sheet in sheets]
        self.table.show_rows(verification.SHEET_COLUMNS, rows)
        self._pick_the_day()

    def _pick_the_day(self) -> None:
        rows = self.table.table.rows
        if rows and self._shown_day != self.controller.day:
            self._shown_day = self.controller.day
            own = (n for n, row in enumerate(rows) if row["date"] == self.controller.day)
            self.table.select_row(next(own, 0))

    def _sheets(self, needs_name: bool = True) -> list[Row]:
        if needs_name and not self.name.text().strip():
            self.notice.show_message("warning", "First type who is checking, then press Enter.")
            self.name.setFocus()
            return []
        if not (chosen := self.table.selected_rows()):
            self.notice.show_message("hint", "First select a sheet in the table.")
        return chosen

    def start(self) -> None:
        self._begin(self._sheets())

    def _start_day(self) -> None:
        days = {sheet["date"] for sheet in self._sheets()}
        self._begin([sheet for sheet in self.table.table.rows if sheet["date"] in days])

    def _ask_for_sample(self) -> None:
        chosen = self._sheets()
        among = chosen if len(chosen) > 1 else [s for s in self.table.table.rows if s["date"]]

        def use(text: str) -> None:
            if not text.isdecimal() or not 0 < int(text[:9]) <= 10_000:
                raise FieldappError("Enter a whole number of records, from 1 to 10,000.")
            self._begin(among, int(text))

        if chosen:
            of = f"the {len(chosen)} selected sheets" if len(chosen) > 1 else "the whole season"
            LineDialog(
                self,
                "Pick the sample",
                f"How many records should be picked at random from {of}?",
                use,
                TextBox("20"),
            ).open()

    def _begin(self, sheets: list[Row], sample: int | None = None) -> None:
        def begin(lines: list[verification.PaperRow]) -> None:
            self._stack.setCurrentWidget(self.retyping)
            self.season.setEnabled(False)
            self.notice.clear()
            self.retyping.begin(lines, self.name.text().strip())

        if sheets:
            self._counting.run(
                self.controller.in_worker(
                    lambda project, _: verification.rows_to_verify(project.own(), sheets, sample)
                ),
                begin,
            )

    def _end(self, level: str, words: str) -> None:
        self._stack.setCurrentIndex(0)
        self.season.setEnabled(True)
        self.notice.show_message(level, words)
        self.table.setFocus()
        self.refresh(None)

    def _records(self, needs_name: bool) -> list[str]:
        return [
            line.record
            for line in verification.rows_to_verify(
                self.project.own(), self._sheets(needs_name), every=True
            )
        ]

    def print_out(self) -> None:
        if not self.is_retyping and (records := self._records(needs_name=False)):
            dialog = PreviewDialog(self, self.controller)
            show_request(dialog.preview, PrintRequest("read_aloud", records=tuple(records)))
            dialog.open()

    def _mark_read(self) -> None:
        records, by = self._records(needs_name=True), self.name.text().strip()
        what = counted(len(records), "record")
        question = (
            f"Did {by} follow along on the paper while {what} were read aloud, and did they all "
            "match?"
        )
        if records and ask(self, question, "Mark them as verified"):
            self.try_write(
                lambda: verification.confirm_read_aloud(self.project, records, by),
                f"verified {what}",
            )
