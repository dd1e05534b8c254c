"""Cutting delimited text into rows, where a crew's quotation marks would swallow some."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator


class OpenQuote(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text.strip(' "')))


class Rows:
    """Yields the index of each row's first line, and its cells."""

    def __init__(self, text: str, delimiter: str) -> None:
        self._lines, self._delimiter = io.StringIO(text, newline="").readlines(), delimiter
        plain = (line.count(delimiter) + 1 for line in self._lines[:200] if '"' not in line)
        widths = Counter(width for width in plain if width > 1)
        self._width = max(widths, key=lambda width: (widths[width], width), default=0)
        self.literal: list[int] = []  # whose quotation marks were taken as text

    def _plain_cells(self, line: str) -> list[str]:
        """Only a cell that opens and closes on this line is quoted, and never a ditto mark."""
        mark, line = re.escape(self._delimiter), line.rstrip("\r\n")
        cell = rf'(?:^|{mark})(?: *"(?!{mark}|$)((?:[^"]|"")*)" *(?={mark}|$)|([^{mark}]*))'
        found = re.finditer(cell, " " + line if line.startswith(self._delimiter) else line)
        return [each[2] if each[1] is None else each[1].replace('""', '"') for each in found]

    def _has_ditto(self, line: str) -> bool:
        cells = [cell.strip() for cell in line.split(self._delimiter)]
        return '"' in cells and len(cells) <= self._width and line.count('"') == cells.count('"')

    def _is_misread(self, first: int, last: int, cells: list[str]) -> bool:
        """Whether two marks have joined cells, or lines that look like rows of their own."""
        if last - first == 1:
            return len(cells) < self._width and self._has_ditto(self._lines[first])
        if len(self._plain_cells(self._lines[first])) < len(cells):
            return False
        start = _shape(self._lines[first].partition(self._delimiter)[0])
        least = max(1, min(self._lines[first].count(self._delimiter), (self._width or 3) - 1, 3))
        return any(
            line.count(self._delimiter) >= least
            and _shape(line.partition(self._delimiter)[0]) in (start, "")
            for line in self._lines[first + 1 : last]
        )

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        lines, at = self._lines, 0
        while at < len(lines):
            # Strict, so that a quote left open is reported and does not swallow the rows after it.
            rest = (lines[index] for index in range(at, len(lines)))
            reader = csv.reader(rest, delimiter=self._delimiter, skipinitialspace=True, strict=True)
            start = at
            try:
                for cells in reader:
                    end = start + reader.line_num
                    if '"' in lines[at] and self._is_misread(at, end, cells):
                        break
                    yield at, cells
                    at = end
                else:
                    return
            except csv.Error as error:
                if not self._has_ditto(lines[at]):
                    raise OpenQuote(at) from error
            self.literal.append(at)
            yield at, self._plain_cells(lines[at])
            at += 1
