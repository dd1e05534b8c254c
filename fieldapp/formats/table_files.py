"""Any spreadsheet or delimited file as rows of text."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path

from fieldapp.errors import FieldappError
from fieldapp.files import read_input
from fieldapp.forms.parsing import as_text

MAX_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000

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
    # Strict, so that a quote left open is reported and does not swallow the rows after it.
    trimmed = (
        re.sub(rf'(?<=")[ ]+(?=[{re.escape(delimiter)}\r\n]|\Z)', "", text)
        if _is_padded(text, delimiter)
        else text
    )
    reader = csv.reader(
        io.StringIO(trimmed, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows: list[tuple[int, list[str]]] = []
    line = first_line
    try:
        for cells in reader:
            rows.append((line, _cleaned(source, cells)))
            line = reader.line_num + first_line
    except csv.Error as error:
        raise FieldappError(
            f'{source}, line {line}: a cell starts with a quotation mark (") and does not end '
            "with one, or is far too long. Fix that line, or save the sheet again as CSV."
        ) from error
    return Grid(source, rows, delimiter=delimiter)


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
        if raw.startswith(_ZIP):
            _check_archive(source, raw)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                _require_within(source, sheet.height, MAX_ROWS, "rows")
                name = f"{source}, sheet {about.name}"
                cells = enumerate(sheet.to_python(skip_empty_area=False), 1)
                rows = [(line, _cleaned(name, map(as_text, row))) for line, row in cells]
                grids.append(Grid(name, rows, sheet=about.name))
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


def _check_archive(source: str, raw: bytes) -> None:
    """Reject a huge sheet before the reader allocates memory for every cell."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unzipped = sum(entry.file_size for entry in archive.infolist())
        _require_within(source, unzipped, MAX_BYTES, "bytes once unzipped")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                last_row = last_column = 0
                for cell in re.finditer(
                    rb'<c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>', archive.read(name)
                ):
                    last_row = max(last_row, int(cell[2]))
                    last_column = max(last_column, _column_number(cell[1]))
                _require_within(source, last_column, MAX_COLUMNS, "columns")
                _require_within(source, last_row * last_column, MAX_CELLS, "cells")


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
