"""A device's file as text, whatever its encoding, and also when it was saved as a workbook."""

import codecs
import io
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from fieldapp.devices.framing import CUT, MAX_LINE_BYTES
from fieldapp.files import open_input, read_input
from fieldapp.formats import table_files

CHUNK, _OPENING = 1 << 18, 1 << 21
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class LogText:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._start = read_input(path, 4)
        self.is_workbook = self._start.startswith(_WORKBOOKS)

    @cached_property
    def _sheets(self) -> str:
        """A line for each row, so that the first sheet's line numbers are its row numbers."""
        lines: list[str] = []
        for grid in table_files.read_file(self.path):
            above = len(lines)
            for number, cells in grid.rows:
                lines += [""] * (above + number - 1 - len(lines))
                lines.append(" ".join("\t".join(cells).splitlines()))
        return "".join(f"{line}\n" for line in lines)

    def _opened(self) -> io.TextIOBase:
        start = self._start
        if self.is_workbook:
            return io.StringIO(self._sheets)
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        else:
            encoding = "utf-16-le" if start[1::2] == b"\0\0" and start[0] else "utf-8-sig"
        return io.TextIOWrapper(open_input(self.path), encoding=encoding, errors="replace")

    def opening(self) -> str:
        with self._opened() as text:
            return _with_plain_spaces(text.read(_OPENING))

    def chunks(self) -> Iterator[str]:
        """Whole lines, with an endless one cut short."""
        with self._opened() as text:
            while chunk := text.read(CHUNK):
                chunk += "" if chunk.endswith("\n") else text.readline(MAX_LINE_BYTES)
                if not chunk.endswith("\n"):
                    is_endless = False
                    while rest := text.readline(CHUNK):
                        is_endless = True
                        if rest.endswith("\n"):
                            break
                    chunk += f"{CUT}\n" if is_endless else "\n"
                yield _with_plain_spaces(chunk)


def _with_plain_spaces(text: str) -> str:
    return text.replace("\xa0", " ").replace("\u202f", " ")
