"""What the workbook reader passes over or chokes on, found in the file before it is read."""

import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from html import unescape

LONGEST_GAP = 100  # empty rows. The reader would make room for every cell of a longer one
Span = tuple[int, int, int, int]  # first line, first column, last line, last column

_CELL = re.compile(rb"<((?:\w+:)?)c( [^>]*?)?(?<!/)>(.*?)</\1c>", re.DOTALL)
_PLACE = re.compile(rb"""(<(?:\w+:)?(?:c|row)\b[^>]*? r=["'][A-Z]{0,3})(\d+)""")
_FILLED = re.compile(rb"""<(?:\w+:)?c\b[^>]*? r=["']([A-Z]{1,3})(\d+)[^>]*(?<!/)>""")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)>")
_ODS_GAP = re.compile(
    rb'(<table:table-row[^>]*number-rows-repeated=")(\d+)("[^>]*>(?:<table:table-cell[^>]*/>)*'
    rb"</table:table-row>)"
)
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}
_XLS_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"
# A formula whose result is an error, or a plain error: its row, column and code.
_XLS_ERROR = re.compile(
    rb"\x06\x00..(..)(.)\x00..\x02.(.)...\xff\xff|\x05\x02\x08\x00(..)(.)\x00..(.)\x01", re.DOTALL
)


@dataclass
class SheetQuirks:
    merged: list[Span] = field(default_factory=list)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by line and column
    # From each row on, as the reader now numbers them, how many rows were taken out before it.
    gaps: list[tuple[int, int]] = field(default_factory=list)

    def line(self, row: int) -> int:
        at = bisect_right(self.gaps, row, key=lambda gap: gap[0])
        return row + (self.gaps[at - 1][1] if at else 0)


@dataclass
class Workbook:
    content: bytes
    is_1904: bool = False  # its serial numbers count days from 1904, as old Macs did
    sheets: list[SheetQuirks] = field(default_factory=list)  # in order, where they differ
    every_sheet: SheetQuirks = field(default_factory=SheetQuirks)
    sizes: list[tuple[int, int, int]] = field(default_factory=list)  # rows, columns, filled cells

    def quirks(self, index: int) -> SheetQuirks:
        return self.sheets[index] if index < len(self.sheets) else self.every_sheet


def is_unread(cell: str) -> bool:
    """Whether a workbook's cell is one that only this module makes visible."""
    return cell.startswith("=") or cell in _ERRORS.values()


def of_xls(raw: bytes) -> Workbook:
    book = Workbook(raw, b"\x22\x00\x02\x00\x01\x00\x0e\x00" in raw)
    for sheet in raw.split(_XLS_SHEET)[1:]:
        book.sheets.append(quirks := SheetQuirks())
        for match in _XLS_ERROR.finditer(sheet):
            row, column, code = (part for part in match.groups() if part is not None)
            if code[0] in _ERRORS:
                quirks.errors[int.from_bytes(row, "little") + 1, column[0]] = _ERRORS[code[0]]
    return book


def of_archive(raw: bytes) -> Workbook:
    """An xlsx or ods file, rewritten where it has to be."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    book = Workbook(raw, bool(re.search(rb"date1904=.(1|true)", parts.get("xl/workbook.xml", b""))))
    fixed = _ods(book, parts["content.xml"]) if "content.xml" in parts else _xlsx(book, parts)
    if any(parts[name] != content for name, content in fixed.items()):
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            for name, content in (parts | fixed).items():
                archive.writestr(name, content)
        book.content = out.getvalue()
    return book


def _as_text_cell(cell: re.Match[bytes]) -> bytes:
    """An error, or a formula that was never calculated, as it would be in a CSV file."""
    prefix, attributes, inside = cell[1], cell[2] or b"", cell[3]
    value = re.search(rb"<(?:\w+:)?v>([^<]+)<", inside)
    formula = re.search(rb"<(?:\w+:)?f\b[^>]*>([^<]*)", inside)
    kind = re.search(rb""" t=["'](\w+)["']""", attributes)
    if kind and kind[1] == b"e" and value:
        text = value[1]
    elif formula and not value and not (kind and kind[1] in (b"str", b"inlineStr")):
        text = b"=" + formula[1]
    else:
        return cell[0]
    rest = attributes.replace(kind[0], b"") if kind else attributes
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, rest, prefix, text, prefix, prefix)


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _xlsx(book: Workbook, parts: dict[str, bytes]) -> dict[str, bytes]:
    sheets = {n: xml for n, xml in parts.items() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", n)}
    used: set[int] = set()
    for xml in sheets.values():
        rows, columns, cells = set(), set(), 0
        for cell in _FILLED.finditer(xml):
            columns.add(cell[1])
            rows.add(cell[2])
            cells += 1
        used.update(numbers := list(map(int, rows)))
        book.sizes.append(
            (max(numbers, default=0), max(map(_column_number, columns), default=0), cells)
        )
    starts, taken, before = [], 0, 0
    for row in sorted(used):
        if row - before > LONGEST_GAP:
            taken += row - before - LONGEST_GAP
            starts.append(row)
            book.every_sheet.gaps.append((row - taken, taken))
        before = row

    def closed_up(row: int) -> int:
        at = bisect_right(starts, row)
        return row - (book.every_sheet.gaps[at - 1][1] if at else 0)

    book.sizes = [(closed_up(rows), columns, cells) for rows, columns, cells in book.sizes]
    for name, xml in sheets.items():
        if re.search(rb""" t=["']e["']|<(\w+:)?f\b""", xml):
            xml = _CELL.sub(_as_text_cell, xml)
        if starts:
            xml = _PLACE.sub(lambda place: place[1] + b"%d" % closed_up(int(place[2])), xml)
        sheets[name] = xml
    return sheets


def _number(attributes: bytes, name: bytes) -> int:
    found = re.search(rb'%b="(\d+)"' % name, attributes)
    return int(found[1]) if found else 1


def _ods_cells(xml: bytes, book: Workbook) -> Iterator[tuple[int, int, re.Match[bytes]]]:
    gaps = {gap.start(): int(gap[2]) - LONGEST_GAP for gap in _ODS_GAP.finditer(xml)}
    line = following = column = taken = 0
    for part in _ODS_PART.finditer(xml):
        if part[1] == b"table":
            book.sheets.append(SheetQuirks())
            following, taken = 1, 0
        elif part[1] == b"table-row" and book.sheets:
            line, column = following, 0
            following += _number(part[2], b"rows-repeated")
            if gaps.get(part.start(), 0) > 0:
                taken += gaps[part.start()]
                book.sheets[-1].gaps.append((following - taken, taken))
        elif book.sheets:
            if b"value-type" in part[2]:
                book.sizes.append((following - 1 - taken, column + 1, 0))
            yield line, column, part
            column += _number(part[2], b"columns-repeated")


def _ods(book: Workbook, xml: bytes) -> dict[str, bytes]:
    for line, column, cell in _ods_cells(xml, book):
        down, across = (_number(cell[2], name) for name in (b"rows-spanned", b"columns-spanned"))
        if down * across > 1:
            book.sheets[-1].merged.append((line, column, line + down - 1, column + across - 1))
        if b'value-type="error"' in cell[2]:
            text = re.match(rb"<text:p>([^<]*)", xml[cell.end() : cell.end() + 80])
            book.sheets[-1].errors[line, column] = unescape(text[1].decode()) if text else "#N/A"
    rows, columns = (max((size[part] for size in book.sizes), default=0) for part in (0, 1))
    book.sizes = [(rows, columns, len(book.sizes))]

    def shortened(gap: re.Match[bytes]) -> bytes:
        return gap[1] + b"%d" % min(int(gap[2]), LONGEST_GAP) + gap[3]

    return {"content.xml": _ODS_GAP.sub(shortened, xml)}
