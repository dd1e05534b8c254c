"""The preview of what receiving would change, and then the result."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, counted
from fieldapp.progress import Progress
from fieldapp.sync import receive, receive_report
from fieldapp.ui import sounds
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import ProgressDialog
from fieldapp.ui.widgets import ask, button, hbox, lay_out
from fieldapp.ui.widgets.dialogs import Dialog


class ReceiveDialog(Dialog):
    """A child of the window, because new settings rebuild every page."""

    received = Signal()

    def __init__(
        self, window: QWidget, controller: ProjectController, paths: list[Path], text: str = ""
    ) -> None:
        super().__init__(window, "Receive")
        self._controller, self._paths, self._text = controller, paths, text
        self._waiting: ProgressDialog | None = None
        self._doubts: list[str] = []
        self.report = QPlainTextEdit(readOnly=True)
        self.report.setTabChangesFocus(True)
        self._close = button("Cancel", self.reject)
        self._go = button("&Receive", self._receive, "import", primary=True)
        lay_out(self, self.report, self.notice, hbox(None, self._close, self._go), grow=self.report)
        self.size_to(115, 560)
        self.finished.connect(self._release)
        self._run(True)

    def _release(self) -> None:
        if self._waiting:
            self._waiting.abandon()
        self._controller.poll_changes()

    def _receive(self) -> None:
        question = "\n\n".join([*self._doubts[:5], "Once merged, the two cannot be separated."])
        if not self._doubts or ask(self, question, "It is the same project", is_risky=True):
            self._run(False)

    def _run(self, is_preview: bool) -> None:
        paths, text = self._paths, self._text

        def work(project: ProjectFile, progress: Progress) -> receive_report.ReceiveReport:
            return receive.receive(
                project, paths, text, dry_run=is_preview, skip_rejected=True, progress=progress
            )

        self._go.setEnabled(False)
        doing = "Checking the files…" if is_preview else "Receiving…"
        self._waiting = ProgressDialog(
            self,
            doing,
            self._controller.in_worker(work),
            lambda receipt: self._show(receipt, is_preview),
            self._fail,
        )

    def _fail(self, error: FieldappError) -> None:
        self._waiting = None
        sounds.play("error")
        self.notice.show_message("error", f"Nothing was received. {error}")
        self._close.setText("Close")
        self._close.setFocus()

    def _show(self, receipt: receive_report.ReceiveReport, is_preview: bool) -> None:
        self._waiting = None
        lines = [
            *receive_report.describe(receipt, is_preview),
            *receipt.warnings,
        ]
        lines += receive_report.skipped_messages(receipt)
        self.report.setPlainText("\n".join(lines))
        refused = sum(bool(each.refusal) for each in receipt.files)
        warnings = receive_report.follow_up_messages(receipt)
        if refused:
            warnings.append(f"{counted(refused, 'file')} rejected. See the reasons above.")
        if is_preview:
            self._doubts = receive_report.separate_messages(receipt)
            self.notice.show_message(
                "warning" if warnings else "prompt", " ".join(["Nothing is saved yet.", *warnings])
            )
            self._go.setEnabled(refused < len(receipt.files))
            (self._go if self._go.isEnabled() else self._close).setFocus()
            return
        self.notice.show_message(
            "warning" if warnings or receipt.warnings else "good",
            " ".join(
                ["Received.", *warnings, *(["See the warnings above."] if receipt.warnings else [])]
            ),
        )
        self._go.hide()
        self._close.setText("Close")
        self._close.setFocus()
        self.received.emit()
        self._controller.received()
