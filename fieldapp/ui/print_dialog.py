"""A printout's preview, from which it is printed, saved or opened."""

import tempfile
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPoint, QRect, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QPageLayout, QPainter, QPixmap, QTransform
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog, QLabel, QWidget

from fieldapp.core.book import Book, Progress
from fieldapp.errors import FieldappError
from fieldapp.files import safe_name, write_whole
from fieldapp.forms.values.dates import long_date, season_of
from fieldapp.ui.desk import Desk
from fieldapp.ui.dialogs import Dialog
from fieldapp.ui.jobs import Waiting
from fieldapp.ui.widgets import Picker, across, button, label, lay_out, scrolling

_PRINT_DPI = 300


def preview(
    parent: QWidget, desk: Desk, report: str, day: str | None, year: int | None = None
) -> None:
    PrintDialog(parent, desk, report, day, year).open()


class Pdf:
    def __init__(self, content: bytes) -> None:
        import pypdfium2

        self.content = content
        self._document: Any = pypdfium2.PdfDocument(content)
        self.pages = len(self._document)

    def image(self, number: int, dpi: float = 0, width: float = 0) -> QImage:
        page = self._document[number]
        bitmap = page.render(
            scale=dpi / 72 or width / page.get_width(), rev_byteorder=True, prefer_bgrx=True
        )
        image = QImage(
            bytes(bitmap.buffer),
            bitmap.width,
            bitmap.height,
            bitmap.stride,
            QImage.Format.Format_RGBX8888,
        ).copy()
        page.close()
        return image

    def close(self) -> None:
        self._document.close()

    def send_to(self, printer: QPrinter) -> None:
        printer.setFullPage(True)
        printer.setPageOrientation(QPageLayout.Orientation.Portrait)
        painter = QPainter()
        if not painter.begin(printer):
            raise FieldappError(
                "The printer did not start. Check that it is on and connected, or save a PDF."
            )
        first, last = (
            max(printer.fromPage(), 1) - 1,
            min(printer.toPage() or self.pages, self.pages),
        )
        for number in range(first, last):
            if number > first:
                printer.newPage()
            image = self.image(number, dpi=_PRINT_DPI)
            if image.width() > image.height():
                image = image.transformed(QTransform().rotate(-90))
            fitted = image.size().scaled(
                painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio
            )
            painter.drawImage(QRect(QPoint(0, 0), fitted), image)
        painter.end()


class PrintDialog(Dialog):
    def __init__(
        self, parent: QWidget, desk: Desk, report: str, day: str | None, year: int | None
    ) -> None:
        super().__init__(parent, "Print")
        self._desk = desk
        self._year = year or (season_of(day) if day else desk.book.protocol.year)
        self.pdf: Pdf | None = None
        self._page = 0
        self._waiting: Waiting | None = None
        periods: dict[object, str] = {day: long_date(day, weekday=True)} if day else {}
        form = desk.book.forms.get(report)
        whole = "All years" if form and not form.is_dated else f"All of season {self._year}"
        self.period = Picker(periods | {None: whole})
        has_asl_sheets = form is not None and form.is_adult
        self.paper = Picker({report: "This form", "fish": "ASL sheets of every form"})
        self.paper.currentIndexChanged.connect(self._build)
        self.period.currentIndexChanged.connect(self._build)
        self._sheet = QLabel(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self._count = label(role="muted")
        self._area = scrolling(self._sheet)
        self._area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._actions = [
            button("&Open", self._open_elsewhere, "open"),
            button("&Save PDF…", self._choose_file, "export"),
            button("&Print…", self._print, "print", "Ctrl+P", primary=True),
        ]
        turn = (
            button("", lambda: self._turn(-1), "previous", "PgUp"),
            self._count,
            button("", lambda: self._turn(1), "next", "PgDown"),
        )
        top = across(
            self.paper, self.period, *turn, None, button("Close", self.reject), *self._actions
        )
        lay_out(self, top, self.notice, self._area, grow=self._area)
        self.paper.setVisible(has_asl_sheets)
        self.size_to(130, 2000)
        self.finished.connect(self._let_go)
        self._build()

    def _build(self) -> None:
        report, day, year = self.paper.currentData(), self.period.currentData(), self._year

        def work(book: Book, progress: Progress) -> bytes:
            from fieldapp.core import printing

            return printing.render(book, report, day, year, progress)

        self._let_go()
        self._waiting = Waiting(
            self, "Laying out the pages…", self._desk.apart(work), self._show, self._fail
        )

    def _let_go(self) -> None:
        if self._waiting:
            self._waiting.abandon()
        if self.pdf:
            self.pdf.close()
        self.pdf = self._waiting = None
        for action in self._actions:
            action.setEnabled(False)

    def _fail(self, error: FieldappError) -> None:
        self._waiting = None
        self.notice.say("error", str(error))

    def _show(self, content: bytes) -> None:
        self.pdf, self._page, self._waiting = Pdf(content), 0, None
        for action in self._actions:
            action.setEnabled(True)
        self._actions[-1].setFocus()
        self._turn(0)

    def _turn(self, step: int) -> None:
        if self.pdf:
            self._page = min(max(self._page + step, 0), self.pdf.pages - 1)
            ratio = self.devicePixelRatioF()
            pixmap = QPixmap.fromImage(
                self.pdf.image(self._page, width=(self.width() - 70) * ratio)
            )
            pixmap.setDevicePixelRatio(ratio)
            self._sheet.setPixmap(pixmap)
            self._count.setText(f"Page {self._page + 1} of {self.pdf.pages}")

    def _file_name(self) -> str:
        period = self.period.currentData() or self._year
        return (
            safe_name(f"{self._desk.book.protocol.name} {self.paper.currentData()} {period}")
            + ".pdf"
        )

    def save_as(self, path: Path) -> bool:
        try:
            write_whole(path, self.pdf.content if self.pdf else b"")
        except FieldappError as refusal:
            self.notice.say("error", str(refusal))
            return False
        self.notice.say("good", f"Saved as {path}")
        return True

    def _choose_file(self) -> None:
        start = self._desk.book.path.resolve().with_name(self._file_name())
        if chosen := QFileDialog.getSaveFileName(self, "Save PDF", str(start), "PDF (*.pdf)")[0]:
            self.save_as(Path(chosen if chosen.lower().endswith(".pdf") else f"{chosen}.pdf"))

    def _open_elsewhere(self) -> None:
        path = Path(tempfile.mkdtemp(prefix="fieldapp-")) / self._file_name()
        if self.save_as(path) and not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self.notice.say("warning", f"No program here opens PDFs. The file is {path}")

    def _print(self) -> None:
        if self.pdf is None:
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, self.pdf.pages)
        if dialog.exec():
            try:
                self.pdf.send_to(printer)
            except FieldappError as refusal:
                self.notice.say("error", str(refusal))
            else:
                self.notice.say("good", "Sent to the printer.")
