"""Finding a fish by any of its numbers, and showing its history."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView

from fieldapp.core import search
from fieldapp.errors import counted, quoted
from fieldapp.forms.catalog.shared import DATE, SITE, TIME
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.ui.controller import ChangedRecords, ProjectController
from fieldapp.ui.open_problems import OpenProblems
from fieldapp.ui.page import Page
from fieldapp.ui.records.record_dialog import RecordDialog
from fieldapp.ui.widgets import button, hbox, label, lay_out
from fieldapp.ui.widgets.editors import Editor
from fieldapp.ui.widgets.table_view import TableView

_PAUSE_MS = 250
_WHAT, _DETAILS = Field("what", "Form", Text()), Field("details", "Details", Text())
_HOW = (
    "Type or scan a tag, PIT code, radio, vial, head number, bottle or CWT code.\nA scale card "
    "number lists its fish, and 012/3 means card 012, position 3.\nA length in mm, or words from a "
    "comment, find fish too."
)


class SearchPage(Page):
    def __init__(self, controller: ProjectController, problems: OpenProblems) -> None:
        super().__init__(controller, problems)
        self.box = Editor(Field("number", "Number to find", Text()), self.project.parse_options())
        self.box.setPlaceholderText(
            "Tag, PIT code, radio, vial, card, head number, length or comment"
        )
        self.matches, self.history = TableView(), TableView(_HOW)
        self.history.setWordWrap(True)
        self.history.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.matches.setMaximumHeight(self.fontMetrics().height() * 14)
        self._count, self._heading = label(role="muted"), label("This fish's history", "heading")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._find)
        self.box.typed.connect(lambda: self._pause.start())
        self.box.entered.connect(self._find_now)
        self.box.stepped.connect(self._to_results)
        self.matches.selectionModel().currentRowChanged.connect(self._show_history)
        self.matches.opened.connect(self.history.focus_row)
        self.history.opened.connect(self._open)
        controller.hub.events_received.connect(self._take_scan)
        self._waiting_before = 0
        self._actions = (button("&Open record", self._open), button("&Go to its page", self._go))
        lay_out(
            self,
            hbox(label("Search", "title"), self.box, self._count, grow=self.box),
            self.notice,
            self.matches,
            hbox(self._heading, None, *self._actions),
            self.history,
            grow=self.history,
        )

    def _take_scan(self) -> None:
        """Only one made on this page: an earlier one is waiting for its fish."""
        readings = self.controller.hub.queue.readings
        scans = [each for each in readings[self._waiting_before :] if each.kind == "pit"]
        for scan in scans if self.isVisible() else ():
            readings.remove(scan)
            self.box.set_text(scan.text)
            self._find_now()

    def enter(self) -> None:
        self._waiting_before = len(self.controller.hub.queue.readings)
        self.box.setFocus()
        self.box.selectAll()

    def refresh(self, touched: ChangedRecords) -> None:
        self._find()

    def _find_now(self) -> None:
        self._find()
        # Selected, so that the next number typed or scanned takes its place.
        self.box.selectAll()

    def _find(self) -> None:
        self._pause.stop()
        text = self.box.text().strip()
        found = search.find(self.project, text) if text else []
        rows = [match.as_row() | {"match": match} for match in found]
        columns = [Field("found_by", "Matched on", Text()), DATE, SITE, _WHAT, _DETAILS]
        self.matches.show_rows(columns, rows)
        self.matches.setVisible(len(rows) > 1)
        is_cut = len(rows) >= search.MAX_MATCHES
        count = ("The first " if is_cut else "") + counted(len(rows), "match")
        self._count.setText(count if text else "")
        self.history.empty = (f"No record has {quoted(text)}.\n\n" if text else "") + _HOW
        self.matches.ensure_current_row()
        self._show_history()

    def _show_history(self) -> None:
        rows, events = self.matches.table.rows, []
        if rows:
            match = rows[max(self.matches.currentIndex().row(), 0)]["match"]
            events = search.fish_history(self.project, match.form, match.row)
        self.history.show_rows([DATE, TIME, SITE, _WHAT, _DETAILS] if events else [], events)
        for part in (self._heading, *self._actions):
            part.setVisible(bool(events))

    def _picked(self) -> list[Row]:
        """A detection is no record, and has no page."""
        matched = [row for row in self.matches.selected_rows() if row["match"].field]
        events = self.history.selected_rows() or matched or self.history.table.rows
        return [event for event in events if event["id"]][:1]

    def _matched_field(self) -> str:
        return next((row["match"].field for row in self.matches.selected_rows()), "")

    def _open(self) -> None:
        for event in self._picked():
            RecordDialog(self, self.controller, event["id"], field=self._matched_field()).open()

    def _go(self) -> None:
        for event in self._picked():
            self.controller.record_wanted.emit(event["form"], event["id"], self._matched_field())

    def _to_results(self) -> None:
        (self.matches if self.matches.isVisible() else self.history).focus_row()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.enter()
