import io
from contextlib import closing

import pytest
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrinter
from reportlab.pdfgen.canvas import Canvas

from fieldapp import FieldappError
from fieldapp.ui.reports.pdf import Pdf


def pages_printed(ranges, path):
    """Page n of the document is a gray of 50 × n, since a printed page is only a picture."""
    out = io.BytesIO()
    canvas = Canvas(out, (72, 100))
    for number in range(1, 5):
        canvas.setFillGray(50 * number / 255)
        canvas.rect(0, 0, 72, 100, fill=1)
        canvas.showPage()
    canvas.save()
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    printer.setPageRanges(QPageRanges.fromString(ranges))
    with closing(Pdf(out.getvalue())) as pdf:
        list(pdf.send_to(printer))
    with closing(Pdf(path.read_bytes())) as printed:
        pictures = [printed.image(number, dpi=10) for number in range(printed.pages)]
    return [round(picture.pixelColor(30, 30).red() / 50) for picture in pictures]


@pytest.mark.parametrize(
    ("ranges", "pages"),
    [("1,3", [1, 3]), ("2,4-9", [2, 4]), ("2-3", [2, 3]), ("", [1, 2, 3, 4])],
)
def test_only_the_chosen_pages_are_printed(qapp, tmp_path, ranges, pages):
    assert pages_printed(ranges, tmp_path / "out.pdf") == pages


def test_pages_past_the_end_print_nothing(qapp, tmp_path):
    with pytest.raises(FieldappError, match="ends at page 4"):
        pages_printed("7", tmp_path / "out.pdf")
    assert not (tmp_path / "out.pdf").exists()
