"""What is really drawn on a printout's pages."""

import ctypes
import math
from contextlib import closing
from typing import NamedTuple

import pypdfium2
from pypdfium2 import raw

from fieldapp.reports import render
from fieldapp.reports.catalog import PrintRequest
from tests.support import file_of, pdf_pages


class Drawn(NamedTuple):
    width: float
    height: float
    sizes: set[float]
    texts: list[tuple[float, float, float, float]]  # left, bottom, right, top
    lines: list[tuple[float, float, float, float]]


def pdf_of(project, report, day=None, **options):
    return render.render(file_of(project), PrintRequest(report, day, **options))


def printed(project, report, day=None, **options):
    return pdf_pages(pdf_of(project, report, day, **options))


def _size(text):
    size, matrix = ctypes.c_float(), text.get_matrix()
    raw.FPDFTextObj_GetFontSize(text, size)
    return round(size.value * math.hypot(matrix.c, matrix.d), 2)


def drawn(content):
    found = []
    with closing(pypdfium2.PdfDocument(content)) as document:
        for page in document:
            objects = list(page.get_objects())
            texts = [each for each in objects if each.type == raw.FPDF_PAGEOBJ_TEXT]
            boxes = [each.get_bounds() for each in texts if each.level == 0]
            lines = [each.get_bounds() for each in objects if each.type == raw.FPDF_PAGEOBJ_PATH]
            found.append(Drawn(*page.get_size(), set(map(_size, texts)), boxes, lines))
    return found
