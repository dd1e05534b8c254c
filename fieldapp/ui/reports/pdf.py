"""A PDF as pictures, for the screen and the printer. Qt's essentials cannot draw one."""

from collections.abc import Generator, Iterator
from typing import Any

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPageLayout, QPainter, QTransform
from PySide6.QtPrintSupport import QPrinter

from fieldapp.errors import FieldappError

_PRINT_DPI = 300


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

    def send_to(self, printer: QPrinter) -> Generator[int, None, None]:
        """A page at each step, so that the window can show progress and be told to stop."""
        ranges = printer.pageRanges()
        numbers = [n for n in range(self.pages) if ranges.isEmpty() or ranges.contains(n + 1)]
        if not numbers:
            raise FieldappError(
                f"Nothing was printed, because this ends at page {self.pages}. Choose other pages."
            )
        printer.setFullPage(True)
        printer.setPageOrientation(QPageLayout.Orientation.Portrait)
        painter = QPainter()
        if not painter.begin(printer):
            raise FieldappError(
                "The printer did not start. Check that it is on and connected, or save a PDF."
            )
        try:
            yield from self._paint(painter, printer, numbers)
        except GeneratorExit:
            printer.abort()
            raise
        finally:
            painter.end()

    def _paint(self, painter: QPainter, printer: QPrinter, numbers: list[int]) -> Iterator[int]:
        for number in numbers:
            if number > numbers[0]:
                printer.newPage()
            image = self.image(number, dpi=_PRINT_DPI)
            if image.width() > image.height():
                image = image.transformed(QTransform().rotate(-90))
            fitted = image.size().scaled(
                painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio
            )
            painter.drawImage(QRect(QPoint(0, 0), fitted), image)
            yield number + 1
