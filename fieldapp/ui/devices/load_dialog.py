"""The dialog for loading device files: it asks for the site, then reports on each file."""

from dataclasses import asdict
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit

from fieldapp.acquisition import log_files
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.catalog.shared import SITE
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.page import Page
from fieldapp.ui.widgets import (
    Picker,
    TextBox,
    button,
    captioned,
    hbox,
    label,
    lay_out,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog
from fieldapp.ui.widgets.editors import editor_for

_MOST_LISTED = 200
_DATE_ORDERS = {None: "As the file shows", "mdy": "Month first", "dmy": "Day first"}


def _in_words(report: log_files.LoadReport) -> str:
    lines = [f"{report.source} ({report.format})", f"{log_files.summary(asdict(report))}."]
    if report.first:
        lines.append(f"From {report.first} to {report.last}.")
    lines += [*report.warnings, *report.notes, *log_files.other_lines_in_words(asdict(report))]
    lines += [f"Alarm: {text}, {counted(n, 'time')}" for text, n in report.alarms.items()]
    lines += [f"Damaged: line {n}: {cause}" for n, cause in report.damaged_lines.items()]
    more = [f"… and {len(lines) - _MOST_LISTED:,} more"] if len(lines) > _MOST_LISTED else []
    return "\n    ".join(lines[:_MOST_LISTED] + more)


class LoadDialog(Dialog):
    def __init__(self, page: Page, paths: list[Path]) -> None:
        super().__init__(page, f"Load {counted(len(paths), 'file')}")
        self._page, self._paths = page, paths
        self.site = editor_for(SITE, page.project.parse_options(), menu=True)
        self.site.set_text(page.project.site or "")
        self.site.entered.connect(self.load)
        self.antenna = TextBox(placeholderText="Only if the reader does not name it")
        self.antenna.returnPressed.connect(self.load)
        self.dates = Picker(_DATE_ORDERS)
        self.dates.activated.connect(self._offer_again)
        self.report = QPlainTextEdit("\n".join(path.name for path in paths), readOnly=True)
        self.report.setTabChangesFocus(True)
        self._about = label(
            "Where was the device installed? Its files do not reliably say.", wrap=True
        )
        self._boxes = wrap_layout(
            hbox(
                captioned("Site", self.site),
                captioned("Antenna", self.antenna),
                captioned("Dates", self.dates),
            )
        )
        self._close, self._load = (
            button("Cancel", self.reject),
            button("&Load", self.load, "import", primary=True),
        )
        lay_out(
            self,
            self._about,
            self._boxes,
            self.report,
            self.notice,
            hbox(None, self._close, self._load),
            grow=self.report,
        )
        self.size_to(104, 440)
        self.site.take_focus()

    def load(self) -> None:
        antenna, paths = self.antenna.text().strip() or None, self._paths
        options = log_files.LoadOptions(self.site.text(), antenna, dates=self.dates.currentData())
        work = self._page.controller.in_worker(
            lambda project, progress: log_files.load_files(project, paths, options, progress)
        )
        self._load.setEnabled(False)
        self._boxes.setEnabled(False)
        ProgressDialog(self, "Loading…", work, self._show, self._fail)

    def _offer_again(self) -> None:
        self._load.show()
        self._load.setEnabled(True)

    def _fail(self, error: FieldappError) -> None:
        self._page.controller.save_failed()
        self._load.setEnabled(True)
        self._boxes.setEnabled(True)
        self.notice.show_message("error", str(error))

    def _show(self, result: tuple[list[log_files.LoadReport], str]) -> None:
        reports, batch = result
        has_warnings = any(report.damaged or report.warnings for report in reports)
        self._page.controller.saved(
            batch,
            f"loading {counted(len(reports), 'file')}",
            "warning" if has_warnings else "saved",
        )
        self.report.setPlainText("\n\n".join(map(_in_words, reports)))
        added = sum(report.added for report in reports)
        self.notice.show_message(
            "warning" if has_warnings else "good",
            f"Loaded, with {added:,} new. Press Ctrl+Z to undo.",
        )
        # The dates stay open, so that an order that was assumed wrongly can be changed here.
        self._boxes.setEnabled(True)
        for box in (self.site, self.antenna):
            box.setEnabled(False)
        for part in (self._about, self._load):
            part.hide()
        self._load.setText("&Load again")
        self._close.setText("Close")
        self._close.setFocus()
