"""The pages of a PDF, from which it is printed, saved or opened."""

import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QPageSize, QPixmap, QResizeEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QLabel, QProgressDialog, QSizePolicy, QWidget

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.files import safe_name, write_whole
from fieldapp.progress import Progress
from fieldapp.reports import catalog
from fieldapp.ui.controller import ProjectController
from fieldapp.ui.jobs import ReplaceableJob
from fieldapp.ui.reports.pdf import Pdf
from fieldapp.ui.widgets import Notice, Picker, button, file_dialogs, hbox, label, scroll_area, vbox

Maker = Callable[[ProjectFile, Progress], bytes]
_PAGE_SIZES = {"letter": QPageSize.PageSizeId.Letter, "a4": QPageSize.PageSizeId.A4}


class PdfPreview(QWidget):
    shown = Signal()

    def __init__(
        self, controller: ProjectController, notice: Notice, *more_buttons: QWidget
    ) -> None:
        super().__init__()
        self._controller, self._notice = controller, notice
        self.pdf: Pdf | None = None
        self._page, self._name = 0, ""
        self._make: Maker | None = None
        self.making = ReplaceableJob(self, self._fail)
        self.paper = Picker()
        self.paper.setAccessibleName("Paper size")
        self.paper.set_options(catalog.PAPERS, catalog.default_paper_size())
        self.paper.currentIndexChanged.connect(self._change_paper)
        self._sheet = QLabel(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self._sheet.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._count = label(role="muted")
        self._area = scroll_area(self._sheet)
        self._area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._area.setAccessibleName("The page")
        self._area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.actions_on_pdf = [
            button("&Open", self._open_elsewhere),
            button("&Save PDF…", self._choose_file),
            button("&Print…", self.print_out, "print", primary=True),
        ]
        turns = [
            button("", lambda: self._turn(-1), "previous", "PgUp"),
            button("", lambda: self._turn(1), "next", "PgDown"),
        ]
        for turn, words in zip(turns, ("Previous page", "Next page"), strict=True):
            turn.setAccessibleName(words)
        bar = hbox(
            turns[0], self._count, turns[1], None, self.paper, *more_buttons, *self.actions_on_pdf,
            gap=6,
        )  # fmt: skip
        self.setLayout(vbox(self.making.bar, self._area, bar, gap=6, grow=self._area))

    def build(self, make: Maker, name: str) -> None:
        self.release()
        self._make, self._name = make, name
        self._sheet.setText("\n\nPreparing the pages…")
        self.making.run(self._controller.in_worker(make), self._show)

    def release(self) -> None:
        self.making.stop()
        if self.pdf:
            self.pdf.close()
        self.pdf = None
        self._count.clear()
        for action in self.actions_on_pdf:
            action.setEnabled(False)

    def _change_paper(self) -> None:
        laptop.remember("paper", self.paper.currentData())
        if self._make:
            self.build(self._make, self._name)

    def _fail(self, error: FieldappError) -> None:
        self._sheet.clear()
        self._notice.show_message("error", str(error))

    def _show(self, content: bytes) -> None:
        self.pdf, self._page = Pdf(content), 0
        for action in self.actions_on_pdf:
            action.setEnabled(True)
        self._turn(0)
        self.shown.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._turn(0)

    def _turn(self, step: int) -> None:
        if self.pdf:
            self._page = min(max(self._page + step, 0), self.pdf.pages - 1)
            ratio = self.devicePixelRatioF()
            pixmap = QPixmap.fromImage(
                self.pdf.image(self._page, width=(self.width() - 24) * ratio)
            )
            pixmap.setDevicePixelRatio(ratio)
            self._sheet.setPixmap(pixmap)
            self._area.verticalScrollBar().setValue(0)
            self._count.setText(f"Page {self._page + 1:,} of {self.pdf.pages:,}")

    def _file_name(self) -> str:
        return safe_name(f"{self._controller.project.protocol.name[:70]} {self._name}") + ".pdf"

    def save_as(self, path: Path) -> bool:
        try:
            write_whole(path, self.pdf.content if self.pdf else b"")
        except FieldappError as error:
            self._notice.show_message("error", str(error))
            return False
        self._notice.show_message("good", f"Saved as {path}")
        return True

    def _choose_file(self) -> None:
        start = self._controller.project.path.resolve().with_name(self._file_name())
        if chosen := file_dialogs.file_to_save(self, "Save PDF", str(start), "PDF (*.pdf)"):
            self.save_as(Path(chosen if chosen.lower().endswith(".pdf") else f"{chosen}.pdf"))

    def _open_elsewhere(self) -> None:
        path = Path(tempfile.mkdtemp(prefix="fieldapp-")) / self._file_name()
        if self.save_as(path) and not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self._notice.show_message(
                "warning", f"This computer has no program to open PDFs. The file is {path}"
            )

    def print_out(self) -> None:
        if self.pdf is None:
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(_PAGE_SIZES[self.paper.currentData()]))
        printer.setDocName(self._file_name())
        # Its own copy: a change to the file while the dialog is up would build the preview anew.
        with closing(Pdf(self.pdf.content)) as pdf:
            dialog = QPrintDialog(printer, self)
            dialog.setMinMax(1, pdf.pages)
            if dialog.exec():
                self.send(pdf, printer)

    def send(self, pdf: Pdf, printer: QPrinter) -> None:
        waiting = QProgressDialog("Sending the pages…", "Cancel", 0, pdf.pages, self)
        waiting.setWindowModality(Qt.WindowModality.WindowModal)
        waiting.setMinimumDuration(200)
        try:
            with closing(pdf.send_to(printer)) as pages:
                for number in pages:
                    if waiting.wasCanceled():
                        self._notice.show_message("hint", "Printing was canceled.")
                        return
                    waiting.setValue(number)
            self._notice.show_message("good", "Sent to the printer.")
        except FieldappError as error:
            self._notice.show_message("error", str(error))
        finally:
            waiting.reset()
            waiting.deleteLater()
