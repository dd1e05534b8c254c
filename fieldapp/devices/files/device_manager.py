"""Exports of Biomark's Device Manager: fixed-width, or a table saved from its workbook."""

import csv
import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices import resaved
from fieldapp.devices.events import Detection, DeviceEvent
from fieldapp.devices.parser import Parser, bad_code, bad_time, is_code, tag_code
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, TIME, from_serial
from fieldapp.forms.values.base import normalize_name

_HEADING = re.compile(r"(?i)scan[ _.]?date.*tag[ _.]?id|tag[ _.]?id.*scan[ _.]?date")
_DATE_FIRST = re.compile(rf"{DATE}(?![0-9])")
_TIME_LAST = re.compile(rf"(?<![^ T])({TIME})$")


def fits(opening: str) -> bool:
    return any(_HEADING.search(line[:1000]) for line in opening.split("\n", 30)[:30])


def _date(cell: str) -> str:
    match = _DATE_FIRST.match(from_serial(cell))
    return match[0] if match else ""


class DeviceManager(Parser):
    codes_in_a_line = 2  # in hex and in decimal
    writes_fractions = True

    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._heading, self._delimiter = "", ""
        self._starts: list[int] = []
        self._names: list[str] = []

    def _cells(self, line: str) -> list[str]:
        if self._delimiter:
            rows = csv.reader(
                [re.sub("[\0\r]", "", line)], delimiter=self._delimiter, skipinitialspace=True
            )
            return [cell.strip() for cell in next(rows, [])]
        return [
            line[a:b].strip() for a, b in zip(self._starts, [*self._starts[1:], None], strict=False)
        ]

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if line.startswith('"') and len(whole := resaved.cells(line)) == 1:
            line = whole[0]  # a fixed-width line that a spreadsheet kept in one cell
        line = line.rstrip(",;\t")
        if "scan" in line.lower() and _HEADING.search(line):
            marks = re.search(r'(?i)scan.?date"? ?([\t,;|])|([\t,;|])"?scan.?date"?$', line)
            self._heading, self._delimiter = line, (marks[1] or marks[2]) if marks else ""
            self._starts = [word.start() for word in re.finditer(r"\S+( \S+)*", line)]
            self._names = [normalize_name(name) for name in self._cells(line)]
        elif re.fullmatch(r"[- ]*-[- ]*", line):
            self._starts = [dashes.start() for dashes in re.finditer("-+", line)]
            self._names = [normalize_name(name) for name in self._cells(self._heading)]
        elif re.match('"?(Biomark|Export)', line):
            if exported := re.search(DATE, line):
                self.dates.note_title(exported[0])
        elif self._names and re.search("[0-9]", line):
            yield self._row(dict(zip(self._names, self._cells(line), strict=False)))

    def _row(self, row: dict[str, str]) -> DeviceEvent:
        """A row marked as a duplicate is only a tag that was seen before, so it is kept."""
        date = _date(row.get("scandate", ""))
        written = from_serial(row.get("scantime", row.get("scandate", "")))
        clock = _TIME_LAST.search(written)
        self.dates.note_download(date, _date(row.get("downloaddate", "")))
        if not clock or not (time := self.time_of(date, clock[1])):
            return bad_time(written, "its date or time cannot be read")
        code, decimal = row.get("hextagid", ""), row.get("dectagid", "")
        if not is_code(code):
            code = self.code_in_cell(decimal) if self._delimiter else decimal
        if not is_code(code):
            self.was_misread |= bool(self._delimiter) and resaved.is_rounded(decimal)
            return bad_code([decimal] if self._delimiter else [])
        pit, is_noise = tag_code(code)
        antenna, reader = (row.get(name, "") for name in ("antennaid", "readerid"))
        antenna, reader = (text.zfill(2) if text else "" for text in (antenna, reader))
        return Detection(pit, time, antenna, reader, is_noise=is_noise)
