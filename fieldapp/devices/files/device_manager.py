"""Exports of Biomark's Device Manager: fixed-width, or a table saved from its workbook."""

import csv
import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import DamagedLine, Detection, DeviceEvent
from fieldapp.devices.parser import CLOCK, CODE, Parser, iso_day, tag_code, with_milliseconds
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import full_year

_HEADING = re.compile(r"(?i)scan ?date.*tag ?id")


def fits(opening: str) -> bool:
    return any(_HEADING.search(line) for line in opening.split("\n", 30)[:30])


def _day(written: str) -> str | None:
    if match := re.match(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4}|[0-9]{2})\b", written):
        return iso_day(full_year(match[3]), int(match[1]), int(match[2]))
    match = re.match(r"([0-9]{4})-([0-9]{2})-([0-9]{2})", written)
    return match and iso_day(*map(int, match.groups()))


class DeviceManager(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._heading, self._delimiter = "", ""
        self._starts: list[int] = []
        self._names: list[str] = []

    def _cells(self, line: str) -> list[str]:
        if self._delimiter:
            return [
                cell.strip()
                for cell in next(
                    csv.reader([re.sub("[\0\r]", "", line)], delimiter=self._delimiter), []
                )
            ]
        return [
            line[a:b].strip() for a, b in zip(self._starts, [*self._starts[1:], None], strict=False)
        ]

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if _HEADING.search(line):
            marks = re.search(r'(?i)scan ?date"?([\t,;])', line)
            self._heading, self._delimiter = line, marks[1] if marks else ""
            self._starts = [word.start() for word in re.finditer(r"\S+( \S+)*", line)]
            self._names = [normalize_name(name) for name in self._cells(line)]
        elif re.fullmatch(r"[- ]+", line):
            self._starts = [dashes.start() for dashes in re.finditer("-+", line)]
            self._names = [normalize_name(name) for name in self._cells(self._heading)]
        elif (
            self._names and any(cells := self._cells(line)) and not re.match("Biomark|Export", line)
        ):
            yield self._row(dict(zip(self._names, cells, strict=False)))

    def _row(self, row: dict[str, str]) -> DeviceEvent:
        """A row marked as a duplicate is only a tag that was seen before, so it is kept."""
        day = _day(row.get("scandate", ""))
        written = re.sub(r"^(?=[0-9]:)", "0", row.get("scantime", ""))
        clock = re.search(rf"{CLOCK}(\.[0-9]+)?$", written)
        # A workbook reads a decimal code as a number and drops its last zeros.
        decimal = re.sub(
            r"^([0-9]{3})[.,]([0-9]{6,11})$",
            lambda m: f"{m[1]}.{m[2]:0<12}",
            row.get("dectagid", ""),
        )
        codes = [row.get("hextagid", ""), decimal if self._delimiter else row.get("dectagid", "")]
        code = next((each for each in codes if re.fullmatch(CODE, each)), None)
        if not day or not clock:
            return DamagedLine("its date or time cannot be read")
        if not code:
            return DamagedLine("its code is incomplete")
        pit, is_noise = tag_code(code)
        antenna, reader = (row.get(name, "") for name in ("antennaid", "readerid"))
        antenna, reader = (text.zfill(2) if text else "" for text in (antenna, reader))
        return Detection(pit, with_milliseconds(day, clock[0]), antenna, reader, is_noise=is_noise)
