"""Closing a day: what is still open, the signature, and what was made."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp import close_day, laptop
from fieldapp.clock import today
from fieldapp.core import review
from fieldapp.core.project_file import ProjectFile
from fieldapp.daily import sign_offs, todo
from fieldapp.errors import FieldappError, counted
from fieldapp.forms.values.dates import long_date
from fieldapp.progress import Progress
from fieldapp.sync import send
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import Job, ProgressDialog, ReplaceableJob
from fieldapp.ui.reports.dialog import preview
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    TextBox,
    button,
    captioned,
    file_dialogs,
    hbox,
    label,
    lay_out,
    scroll_area,
    vbox,
    wrap_layout,
)
from fieldapp.ui.widgets.dialogs import Dialog

_MOST_LISTED = 30
_BUNDLES = {False: "Everything (safest)", True: "Only what is unsent, for a slow connection"}


class CloseDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController, day: str) -> None:
        super().__init__(parent, "Close the day")
        self._controller, self._day = controller, day
        self.closed: close_day.CloseResult | None = None
        self.lines: list[Notice] = []
        self._lines = vbox(gap=3)
        own = controller.project.own()
        sites = sorted({*own.role.sites, *filter(None, sign_offs.sites_worked(own, day))})
        place = f" at {', '.join(sites)}" if sites else ""
        self._heading = label(f"Close {long_date(day, weekday=True)}{place}", "title", wrap=True)
        self.name, self.note, self.bundle = (
            TextBox(controller.project.who),
            TextBox(),
            Picker(_BUNDLES),
        )
        self.note.setPlaceholderText("Optional. Printed on the first page of the daily report")
        self.bundle.choose(laptop.recall("thin_link", False))
        for box in (self.name, self.note):
            box.returnPressed.connect(self._sign)
        self._folder = label(role="muted", wrap=True)
        note = captioned("Note", self.note)
        self._asked = wrap_layout(
            vbox(
                hbox(
                    captioned("Signed by", self.name),
                    note,
                    captioned("Data file", self.bundle),
                    grow=note,
                ),
                hbox(
                    self._folder, button("F&older…", self._choose_folder, "open"), grow=self._folder
                ),
            )
        )
        self._go = button("&Sign and close", self._sign, "lock", primary=True)
        self._after = [
            button("Open the &folder", self._open_folder, "open"),
            button("Cop&y the message", self._copy),
            button("&Print the daily report…", self._print, "print", primary=True),
        ]
        self._leave = button("Cancel", self.reject)
        self._checking = ReplaceableJob(self, self._fail)
        area = scroll_area(wrap_layout(vbox(self._lines, None)))
        actions = hbox(None, self._leave, *self._after, self._go)
        lay_out(
            self,
            self._heading,
            self._checking.bar,
            area,
            self._asked,
            self.notice,
            actions,
            grow=area,
        )
        for each in self._after:
            each.hide()
        self.size_to(105, 30 * self.fontMetrics().height())
        self._show_folder()
        self._go.setEnabled(False)
        self._checking.run(controller.in_worker(self._check), self._show_checks)
        self.finished.connect(self._release)
        self.name.setFocus()
        self.name.selectAll()

    def _release(self) -> None:
        for job in self.findChildren(Job):
            job.abandon()

    def _check(
        self, project: ProjectFile, progress: Progress
    ) -> tuple[list[review.Finding], list[todo.TodoItem]]:
        own = project.own()
        return review.findings_on(own, self._day), todo.entry_todos(own, self._day)

    def _show_lines(self, lines: list[tuple[str, str]]) -> None:
        for old in self.lines:
            old.hide()
        self.lines = [Notice() for _ in lines]
        for notice, (level, words) in zip(self.lines, lines, strict=True):
            self._lines.addWidget(notice)
            notice.show_message(level, words)

    def _show_checks(self, result: tuple[list[review.Finding], list[todo.TodoItem]]) -> None:
        found, items = result
        has_errors = any(finding.problem.is_error for finding in found)
        if has_errors:
            lead = "error", "Errors must be fixed in Review before the day can be closed."
        elif found or items:
            lead = (
                "prompt",
                "These are still open. You can close the day anyway, and the daily report will "
                "list them.",
            )
        else:
            lead = "good", "There are no problems, and nothing is left to do."
        lines = [lead, *(("warning", f"{item.words}.") for item in items)]
        for finding in found[:_MOST_LISTED]:
            row = review.display_row(self._controller.project, finding)
            place = finding.place.removeprefix(f"{self._day}, ")
            lines.append((finding.problem.level, f"{row['form']}, {place}: {row['message']}"))
        if len(found) > _MOST_LISTED:
            lines.append(("hint", f"And {len(found) - _MOST_LISTED:,} more, in Review."))
        self._show_lines(lines)
        self._go.setEnabled(not has_errors)

    def _show_folder(self) -> None:
        folder = close_day.outbox(self._controller.project)
        self._folder.setText(
            "The daily report, the data file for the office and the satellite message will be "
            f"saved in {folder}"
        )

    def _choose_folder(self) -> None:
        start = str(close_day.outbox(self._controller.project).parent)
        if chosen := file_dialogs.folder(self, "Where should the files be saved?", start):
            laptop.remember("send_folder", chosen)
            self._show_folder()

    def _sign(self) -> None:
        if not self._go.isEnabled():
            return
        day, by, note, is_thin = (
            self._day,
            self.name.text(),
            self.note.text(),
            self.bundle.currentData(),
        )
        laptop.remember("thin_link", is_thin)

        def work(project: ProjectFile, progress: Progress) -> close_day.CloseResult:
            since = (send.unsent(project).since or today()) if is_thin else None
            return close_day.close_day(project, day, by, note, None, since, progress)

        self._go.setEnabled(False)
        ProgressDialog(
            self,
            "Closing the day…",
            self._controller.in_worker(work),
            self._show_made,
            self._show_rejection,
        )

    def _show_rejection(self, error: FieldappError) -> None:
        self._go.setEnabled(True)
        self._fail(error)

    def _fail(self, error: FieldappError) -> None:
        self.notice.show_message("error", str(error))

    def _show_made(self, closed: close_day.CloseResult) -> None:
        self.closed = closed
        self._controller.saved_without_undo()
        self._heading.setText(f"{long_date(self._day, weekday=True)} is closed")
        made: dict[str, Path | None] = {
            "Backup": closed.backup,
            "Daily report": closed.report,
            "Data file": closed.bundle,
            "Satellite message": closed.message,
        }
        left = (
            f", with {counted(closed.open_warnings, 'warning')} open"
            if closed.open_warnings
            else ""
        )
        self._show_lines(
            [
                ("good", f"Signed by {self.name.text().strip()}{left}."),
                *(
                    ("error", f"{failure} Fix that, and close the day again.")
                    for failure in closed.failures
                ),
                *(("good", f"{what}: {path.name}") for what, path in made.items() if path),
                *(("prompt", part) for part in closed.parts),
                ("hint", f"Take or send the data file to the office. It is in {closed.folder}"),
            ]
        )
        self.notice.clear()
        self._asked.hide()
        self._go.hide()
        self._leave.setText("Done")
        for each in self._after:
            each.show()
        self._after[1].setEnabled(bool(closed.parts))
        self._after[-1].setFocus()

    def _open_folder(self) -> None:
        if self.closed:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.closed.folder)))

    def _copy(self) -> None:
        parts = self.closed.parts if self.closed else []
        QApplication.clipboard().setText("\n".join(parts))
        self.notice.show_message(
            "good",
            "Copied." + (" Send each part as a separate message." if len(parts) > 1 else ""),
        )

    def _print(self) -> None:
        parent = self.parentWidget() or self
        self.accept()
        preview(parent, self._controller, "daily", self._day)
