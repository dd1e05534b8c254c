"""The list of device logs, their latest detections, and correcting them."""

from PySide6.QtWidgets import QWidget

from fieldapp.acquisition import device_logs
from fieldapp.core import entry_page
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.catalog.shared import SITE
from fieldapp.forms.form import Field, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count
from fieldapp.progress import Progress
from fieldapp.summaries.device_tables import READINGS
from fieldapp.ui.devices.outages_dialog import OutagesDialog
from fieldapp.ui.jobs import Job
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import TextBox, button, captioned, hbox, label, lay_out, vbox
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for
from fieldapp.ui.widgets.table_view import TableView

_LATEST = 500
_LOG_COLUMNS = (
    Field("source", "File or port", Text()),
    SITE,
    Field("readings", "Readings", Count()),
    Field("from", "From", Text()),
    Field("to", "To", Text()),
    Field("remarks", "Remarks", Text()),
)
_SHOWN = (
    "time",
    "antenna",
    "pit",
    "duration_s",
    "radio_mhz",
    "radio_code",
    "signal",
    "latitude",
    "longitude",
)
_FLAGS = {
    "is_simulated": "simulated",
    "is_test": "test tag",
    "is_noise": "noise",
    "is_doubtful_clock": "suspect clock",
    "mortality": "mortality",
}
_NO_LOGS = (
    "No files have been loaded and no devices connected.\nDrop a file from a PIT reader or radio "
    "receiver on this window."
)


def _log_row(log: Row, outages: int) -> Row:
    is_corrected = log["clock_offset_s"] is not None or log["corrected_spans"]
    needs_clock = log.get("doubtful") and not is_corrected and not log["is_withdrawn"]
    remarks = (
        log["is_withdrawn"] and "withdrawn",
        log["is_simulated"] and "simulated",
        needs_clock and f"{log['doubtful']:,} with a suspect clock",
        log["clock_offset_s"] and f"clock corrected by {log['clock_offset_s']:+,} s",
        log["corrected_spans"] and f"clock corrected for {counted(log['corrected_spans'], 'span')}",
        outages and counted(outages, "outage"),
        log["format"],
    )
    span = {"from": (log.get("first") or "")[:16], "to": (log.get("last") or "")[:16]}
    return (
        log
        | span
        | {
            "remarks": ", ".join(str(r) for r in remarks if r),
            "_level": "warning" if needs_clock else "",
        }
    )


class LogsTab(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page
        self._jobs: dict[str, Job] = {}
        self.logs, self.detections = TableView(_NO_LOGS), TableView()
        self.logs.opened.connect(self.correct)
        self.logs.selectionModel().currentRowChanged.connect(self._load_detections)
        self._heading = label(role="heading")
        self._withdraw = button("&Withdraw", self.toggle_withdrawn, "delete")
        self._test = button("Mark as &test tag", self.toggle_test_tag, "tag")
        self._actions = [
            button("&Correct site or clock…", self.correct),
            button("Outa&ges…", self.show_outages),
            self._withdraw,
            self._test,
        ]
        layout = vbox(self.logs, hbox(self._heading, None, *self._actions), self.detections)
        layout.setStretch(0, 2)
        layout.setStretch(2, 3)
        self.setLayout(layout)

    def _run(self, name: str, job: Job) -> None:
        if name in self._jobs:
            self._jobs[name].abandon()
        self._jobs[name] = job

    def release(self) -> None:
        for job in self._jobs.values():
            job.abandon()

    def _fail(self, error: FieldappError) -> None:
        self._page.notice.show_message("error", str(error))

    def refresh(self) -> None:
        def work(project: ProjectFile, progress: Progress) -> list[Row]:
            logs = device_logs.list_logs(project, progress)
            return [
                _log_row(log, project.records.count("device_outages", {"log": log["id"]}))
                for log in logs
            ]

        self._run(
            "logs", Job(self, self._page.controller.in_worker(work), self._show_logs, self._fail)
        )

    def _show_logs(self, rows: list[Row]) -> None:
        self.logs.show_rows(_LOG_COLUMNS, rows)
        self.logs.ensure_current_row()
        for part in (self._heading, self.detections, *self._actions):
            part.setVisible(bool(rows))

    @property
    def log(self) -> Row | None:
        return dict(enumerate(self.logs.table.rows)).get(self.logs.currentIndex().row())

    def show_outages(self) -> None:
        if self.log:
            OutagesDialog(self._page, self.log).open()

    def _load_detections(self) -> None:
        if (log := self.log) is None:
            return
        view = "radio_detections" if log["device"] in ("lotek", "ats") else "pit_detections"
        self._withdraw.setText("Sho&w again" if log["is_withdrawn"] else "&Withdraw")
        self._heading.setText(f"Latest detections (up to {_LATEST})")
        self.detections.empty = (
            "None, except those already shown in another log." if log["readings"] else "None."
        )
        work = self._page.controller.in_worker(
            lambda project, _: project.store.detections.latest(view, log, _LATEST)
        )
        self._run(
            "rows", Job(self, work, lambda rows: self._show_detections(view, rows), self._fail)
        )

    def _show_detections(self, view: str, rows: list[Row]) -> None:
        for row in rows:
            row["flags"] = ", ".join(words for name, words in _FLAGS.items() if row.get(name))
        columns = [
            c
            for c in READINGS[view]
            if c.name in _SHOWN and any(row[c.name] is not None for row in rows)
        ]
        self.detections.show_rows(
            [*columns, Field("flags", "Remarks", Text())] if rows else [], rows
        )
        self._test.setVisible(view == "pit_detections" and bool(rows))

    def correct(self) -> None:
        if self.log:
            CorrectionDialog(self._page, self.log).open()

    def toggle_withdrawn(self) -> None:
        if log := self.log:
            mark = {"is_withdrawn": None if log["is_withdrawn"] else 1}
            what = f"{'restored' if log['is_withdrawn'] else 'withdrew'} {log['source']}"
            self._page.try_write(
                lambda: device_logs.change(self._page.project, log["id"], mark), what
            )

    def toggle_test_tag(self) -> None:
        page, codes = self._page, {row["pit"] for row in self.detections.selected_rows()}
        if not codes:
            page.notice.show_message(
                "hint", "First select a detection of the marker tag in the lower table."
            )
            return
        is_test = not codes <= device_logs.test_tags(page.project)
        what = f"{'marked' if is_test else 'unmarked'} {counted(len(codes), 'test tag')}"
        page.try_write(lambda: device_logs.mark_test_tags(page.project, codes, is_test), what)


class CorrectionDialog(Dialog):
    def __init__(self, page: Page, log: Row) -> None:
        super().__init__(page, f"Correct {log['source']}")
        self._page, self._log = page, log
        self.site = editor_for(SITE, page.project.parse_options(), menu=True)
        self.site.set_text(log["site"] or "")
        self.antenna = TextBox(log["antenna"] or "")
        self.shown, self.true = (TextBox(placeholderText="2022-07-12 14:05:30") for _ in range(2))
        has_valid_part = log.get("doubtful", 0) < log["readings"]
        self.first, self.last = (
            TextBox(
                (log.get(f"{end}_doubtful") or "")[:19] if has_valid_part else "",
                placeholderText=f"The {words} of the log",
            )
            for end, words in (("first", "start"), ("last", "end"))
        )
        for box in (self.site, self.antenna, self.shown, self.true, self.first, self.last):
            box.returnPressed.connect(self.focusNextChild)
        about = (
            "If the device's clock was wrong, enter what it showed and the true time at the same "
            "moment. The original times are kept."
        )
        lay_out(
            self,
            hbox(
                captioned("Site", self.site),
                captioned("Antenna, if the reader names none", self.antenna),
            ),
            label(about, "muted", wrap=True),
            hbox(
                captioned("When the device showed", self.shown),
                captioned("the true time was", self.true),
            ),
            hbox(
                captioned("Correct from (device time)", self.first),
                captioned("to", self.last),
            ),
            self.notice,
            hbox(
                None,
                button("Cancel", self.reject),
                button("&Save", self.save, "save", primary=True),
            ),
        )
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 84)
        (self.shown if log.get("doubtful") else self.site).setFocus()

    def save(self) -> None:
        project, shown, true = (
            self._page.project,
            self.shown.text().strip(),
            self.true.text().strip(),
        )
        offset = f"{shown} = {true}" if shown or true else None
        try:
            values = {
                "site": entry_page.read_site(project, self.site.text()),
                "antenna": self.antenna.text().strip() or None,
            }
            within = (
                device_logs.span(self.first.text().strip(), self.last.text().strip())
                if offset
                else None
            )
            batch = device_logs.change(project, self._log["id"], values, offset, within)
        except FieldappError as error:
            self.notice.show_message("error", f"Not saved. {error}")
            return
        self.accept()
        self._page.try_write(lambda: batch, f"corrected {self._log['source']}")
