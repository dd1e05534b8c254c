"""The self-check, with what only the window can try: the printer and the sound."""

from PySide6.QtPrintSupport import QPrinterInfo
from PySide6.QtWidgets import QWidget

from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import counted
from fieldapp.progress import Progress
from fieldapp.ui import sounds
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import Job, ReplaceableJob
from fieldapp.ui.widgets import Notice, button, hbox, label, lay_out, scroll_area, vbox, wrap_layout
from fieldapp.ui.widgets.dialogs import Dialog

Line = tuple[str, str]  # level and message


def _check(project: ProjectFile | None, progress: Progress) -> list[Line]:
    from fieldapp import self_check

    return [
        (each.level, f"{each.name}: {each.message}") for each in self_check.run(project, progress)
    ]


class SelfCheckDialog(Dialog):
    def __init__(self, parent: QWidget, controller: ProjectController | None) -> None:
        super().__init__(parent, "Self-check")
        self.lines: list[Notice] = []
        self._list = vbox(gap=2)
        checking = ReplaceableJob(self, lambda error: self.notice.show_message("error", str(error)))
        area = scroll_area(wrap_layout(vbox(self._list, None)))
        actions = hbox(
            button("&Play a sound", lambda: sounds.play("saved")),
            None,
            button("Close", self.reject, primary=True),
        )
        lay_out(
            self, label("Self-check", "title"), checking.bar, self.notice, area, actions, grow=area
        )
        self.size_to(105, 36 * self.fontMetrics().height())
        self.notice.show_message(
            "hint", "Testing everything you will need in camp. This takes a few seconds."
        )
        self.finished.connect(self._release)
        checking.run(
            controller.in_worker(_check) if controller else lambda progress: _check(None, progress),
            self._show,
        )

    def _release(self) -> None:
        for job in self.findChildren(Job):
            job.abandon()

    def _show(self, lines: list[Line]) -> None:
        printers = ", ".join(QPrinterInfo.availablePrinterNames())
        none = "None installed. Printouts can still be saved as PDFs."
        lines.append(("good" if printers else "warning", f"Printers: {printers or none}"))
        for level, words in lines:
            self.lines.append(line := Notice())
            self._list.addWidget(line)
            line.show_message(level, words)
        failed = sum(level == "error" for level, _ in lines)
        validation = f"{counted(failed, 'check')} failed. Fix this before you leave for camp."
        self.notice.show_message(
            "error" if failed else "prompt", validation if failed else "All checks passed."
        )
