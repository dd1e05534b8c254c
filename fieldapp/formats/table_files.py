"""Any spreadsheet or delimited file as rows of text."""

from __future__ import annotations

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from fieldapp.errors import FieldappError
from fieldapp.files import read_input
from fieldapp.formats import stray_quotes, workbook_quirks
from fieldapp.forms.parsing import as_text

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
_ROOMY_CELLS, _LEAST_FILLED = 5_000_000, 0.05

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Grid:
    """One sheet or delimited file, as rows of text."""

    source: str  # as messages name it
    rows: list[tuple[int, list[str]]]  # each with its line in the file
    sheet: str = ""
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    merged: list[workbook_quirks.Span] = field(default_factory=list)
    is_1904: bool = False


def read_file(path: Path) -> list[Grid]:
    """Read every sheet of a file. Its format is detected from its content, not its name."""
    if not path.is_file():
        raise FieldappError(f"There is no file at {path}. Check the spelling.")
    _require_within(path.name, path.stat().st_size, MAX_BYTES, "bytes")
    raw = read_input(path)
    if raw.startswith((_ZIP, _OLD_EXCEL)):
        return _read_workbook(path.name, raw)
    text, note = _decode(path.name, raw)
    grid = read_text(path.name, text)
    grid.notes += filter(None, [note])
    return [grid]


def _require_within(source: str, amount: int, most: int, what: str) -> None:
    if amount > most:
        raise FieldappError(
            f"{source} has over {most:,} {what}, the most that can be imported at once. "
            "Split it, or save only the part that holds data."
        )


def _decode(source: str, raw: bytes) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "")
    start = raw[:2000]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    note = ""
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in ("", "utf-8-sig"):
            raise _not_a_table(source, f"its text is cut off at byte {error.start:,}") from error
        # Byte by byte, since files get added to by programs that do not agree.
        text = re.sub("[\udc80-\udcff]", _as_windows, raw.decode("utf-8-sig", "surrogateescape"))
        note = "The file is not UTF-8, so it was read as Windows-1252. Check accented letters."
    text = text.rstrip("\x00\x1a")
    if raw.startswith(b"%PDF") or re.search("[\x00-\x08]", text[:5000]):
        raise _not_a_table(source, "it is not text or a workbook")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:100], re.IGNORECASE):
        raise _not_a_table(source, "it is a web page or XML")
    return text, note


def _as_windows(stray: re.Match[str]) -> str:
    byte = bytes([ord(stray[0]) & 0xFF])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")


def _not_a_table(source: str, cause: str) -> FieldappError:
    return FieldappError(
        f"{source} cannot be read as a table: {cause}. Open it in a spreadsheet program and "
        "save it as .xlsx or CSV."
    )


def read_text(source: str, text: str, delimiter: str = "") -> Grid:
    text = text.lstrip("\ufeff").replace("\r\r\n", "\r\n")
    first_line = 1
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text, re.IGNORECASE):
        delimiter, text, first_line = declared[1], text[declared.end() :], 2
    delimiter = delimiter or _delimiter(text)
    _require_fewer_cells(source, text, delimiter)
    trimmed = (
        re.sub(rf'(?<=")[ ]+(?=[{re.escape(delimiter)}\r\n]|\Z)', "", text)
        if _is_padded(text, delimiter)
        else text
    )
    reader = stray_quotes.Rows(trimmed, delimiter)
    try:
        rows = _filled((at + first_line, _cleaned(source, cells)) for at, cells in reader)
    except stray_quotes.OpenQuote as error:
        raise FieldappError(
            f"{source}, line {error.line + first_line}: a cell starts with a quotation mark "
            '(") and does not end with one, or is far too long. Fix that line, or save the sheet '
            "again as CSV."
        ) from error
    grid = Grid(source, rows, delimiter=delimiter)
    if reader.literal:
        lines = listed_lines([at + first_line for at in reader.literal])
        grid.notes.append(f"The quotation marks on {lines} are read as text, and join no rows.")
    return grid


def listed_lines(lines: Sequence[int]) -> str:
    shown = list(dict.fromkeys(lines))
    more = f" and {len(shown) - 6:,} more" if shown[6:] else ""
    return f"line{'s' if shown[1:] else ''} {', '.join(map(str, shown[:6]))}{more}"


def _filled(rows: Iterable[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """Without the long runs of empty rows that lead up to a stray cell."""
    kept: list[tuple[int, list[str]]] = []
    empty = 0
    for row in rows:
        empty = 0 if row[1] else empty + 1
        if empty <= workbook_quirks.LONGEST_GAP // 2:
            kept.append(row)
        elif empty == workbook_quirks.LONGEST_GAP // 2 + 1:
            del kept[2 - empty :]
    return kept


def _require_fewer_cells(source: str, text: str, delimiter: str) -> None:
    """Counted in the text, since cutting it up takes ten times its size in memory."""
    lines = max(text.count("\n"), text.count("\r"))
    _require_within(source, lines, MAX_ROWS, "rows")
    _require_within(source, lines + text.count(delimiter), MAX_CELLS, "cells")


def _is_padded(text: str, delimiter: str) -> bool:
    """Whether the strict reader fails only for spaces after closing quotation marks."""
    if '" ' not in text:
        return False
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        for _ in reader:
            pass
    except csv.Error:
        return True
    return False


def _delimiter(text: str) -> str:
    """The one that most evenly cuts the first lines into the most cells."""

    def evenness(delimiter: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=delimiter)
        widths = Counter(len(cells) for cells in islice(reader, 200) if len(cells) > 1)
        return max(((rows * (width - 1), rows) for width, rows in widths.items()), default=(0, 0))

    # On a tie a comma is the likeliest to be a decimal mark or punctuation.
    return max("\t;|,", key=evenness) if re.search("[\t;|,]", text[:100_000]) else ","


def _cleaned(source: str, cells: Iterable[str]) -> list[str]:
    cleaned = [cell.strip().strip("\ufeff\u200b") for cell in cells]
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    _require_within(source, len(cleaned), MAX_COLUMNS, "columns")
    return cleaned


def _read_workbook(source: str, raw: bytes) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    grids = []
    try:
        book = (
            _checked_archive(source, raw) if raw.startswith(_ZIP) else workbook_quirks.of_xls(raw)
        )
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(book.content))
        sheets = (each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet)
        for index, about in enumerate(sheets):
            sheet, quirks = workbook.get_sheet_by_name(about.name), book.quirks(index)
            _require_within(source, sheet.height, MAX_ROWS, "rows")
            name = f"{source}, sheet {about.name}"
            grid = Grid(name, _filled(_rows(name, sheet, quirks)), about.name, is_1904=book.is_1904)
            grid.merged = quirks.merged + [
                (first[0] + 1, first[1], last[0] + 1, last[1])
                for first, last in sheet.merged_cell_ranges or ()
            ]
            grids.append(grid)
    except (
        CalamineError,
        zipfile.BadZipFile,
        EOFError,
        NotImplementedError,
        RuntimeError,
        zlib.error,
    ) as error:
        raise _not_a_table(source, "it is damaged, has a password, or is not a workbook") from error
    return grids


def _rows(
    source: str, sheet: CalamineSheet, quirks: workbook_quirks.SheetQuirks
) -> Iterator[tuple[int, list[str]]]:
    errors: dict[int, dict[int, str]] = {}
    for (line, column), text in quirks.errors.items():
        errors.setdefault(line, {})[column] = text
    # One row at a time: a sheet with a stray cell has millions of empty ones.
    margin = [""] * sheet.start[1] if sheet.start else []
    for number, row in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        line = quirks.line(number)
        cells = (
            []
            if row.count("") == len(row) and line not in errors
            else margin + list(map(as_text, row))
        )
        for column, text in errors.get(line, {}).items():
            if column < len(cells) and not cells[column]:
                cells[column] = text
        yield line, _cleaned(source, cells)


def _checked_archive(source: str, raw: bytes) -> workbook_quirks.Workbook:
    """Reject a huge sheet before the reader allocates memory for every cell."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unzipped = sum(entry.file_size for entry in archive.infolist())
        _require_within(source, unzipped, MAX_BYTES, "bytes once unzipped")
    book = workbook_quirks.of_archive(raw)
    for rows, columns, filled in book.sizes:
        _require_within(source, columns, MAX_COLUMNS, "columns")
        _require_within(source, rows * columns, MAX_CELLS, "cells")
        if rows * columns > max(_ROOMY_CELLS, filled / _LEAST_FILLED):
            raise FieldappError(
                f"{source} has a sheet of {columns:,} columns and {rows:,} rows that is nearly all "
                "empty. Press Ctrl+End in it to find the stray cell, and delete that."
            )
    return book
