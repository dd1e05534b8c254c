"""Downloads of ATS R4500C and R4520 receivers, from a tower or a flight."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from fieldapp.devices.events import DamagedLine, DeviceEvent, RadioDetection
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, TIME, read_clock
from fieldapp.forms.protocol import RadioSettings
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR, full_year

_WHEN = ("year", "day", "hour", "minute")
_TOWER = (*_WHEN, "antenna", "khz", "code", "signal", "duplicates")
_FLIGHT = (*_WHEN, "second", "khz", "code", "signal", "latitude", "longitude", "age")
_SPELLINGS = {
    "date": "date datetime",
    "time": "time",
    "year": "yr year",
    "day": "day julianday dayofyear jday doy",
    "hour": "hr hour",
    "minute": "mn min minute",
    "second": "sec second ss",
    "antenna": "ant antenna",
    "khz": "fr freq frequency",
    "code": "code pulsecode",
    "signal": "sig signal signalstrength",
    "deaths": "nummort",
    "latitude": "lat latitude",
    "longitude": "lon long longitude",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_FEWEST_NUMBERS = 5  # in a line that is meant as a record, and not as a title or a count
_DATE_AND_TIME = re.compile(rf"({DATE})[ T]+({TIME})")


def _cells(line: str) -> list[str]:
    line = line.strip()
    parts = re.split(r"[,;\t]" if re.search(r"[,;\t]", line) else " +", line)
    cells = [re.sub(r"^([0-9]+)\.0$", r"\1", cell.strip(' "')) for cell in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heading(cells: list[str]) -> list[str]:
    names = [_NAMES.get(normalize_name(cell), "") for cell in cells]
    return names if {"khz", "code"} <= set(names) and {"date", "day"} & set(names) else []


def fits(opening: str) -> bool:
    """With no heading to go by, most of the lines must read as records."""
    lines = [line for line in opening.split("\n", 200)[:200] if line.strip()]
    if any({"signal", "khz"} <= set(_heading(_cells(line))) for line in lines):
        return True
    parser = Ats(DeviceSetup("ats"), RadioSettings())
    events = [event for line in lines for event in parser.parse(line, None)]
    return 2 * sum(isinstance(event, RadioDetection) for event in events) > len(events)


class Ats(Parser):
    def __init__(self, setup: DeviceSetup, radios: RadioSettings) -> None:
        super().__init__(setup)
        self._radios = radios
        self._names: list[str] = []

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        cells = _cells(line)
        if heading := _heading(cells):
            self._names = heading
        elif sum(cell[:1].isdigit() for cell in cells) >= _FEWEST_NUMBERS:
            try:
                yield self._record(self._named(cells))
            except (ValueError, KeyError, OverflowError):
                yield DamagedLine("its values cannot be read")

    def _named(self, cells: list[str]) -> dict[str, str]:
        names = list(self._names or (_FLIGHT if len(cells) == len(_FLIGHT) else _TOWER))
        if "date" in names and len(cells) == len(names) + len(_WHEN) - 1:
            at = names.index("date")
            names[at : at + 1] = _WHEN
        # A heading says what is what, so a row may leave its last columns empty.
        blanks = [""] * (len(names) - len(cells)) if self._names else []
        return {name: cell for name, cell in zip(names, cells + blanks, strict=True) if cell}

    def _record(self, row: dict[str, str]) -> RadioDetection:
        code, offset = int(row["code"]), self._radios.mortality_code_offset
        is_dead = int(row["deaths"]) > 0 if "deaths" in row else None
        if offset and code >= offset:
            is_dead, code = True, code - offset
        elif offset:
            is_dead = bool(is_dead)
        north, east = (float(row.get(name) or 0) for name in ("latitude", "longitude"))
        signal = int(row["signal"]) if "signal" in row else None
        if not (
            abs(north) <= 90
            and abs(east) <= 180
            and 0 <= code < 10_000
            and abs(signal or 0) < 10_000
        ):
            raise ValueError(row)
        latitude, longitude = (north, east) if north or east else (None, None)
        mhz, antenna = self._mhz(row["khz"]), row.get("antenna", "")
        time = self._dated(row) if "date" in row else _by_day_of_year(row)
        return RadioDetection(mhz, code, time, antenna, signal, is_dead, latitude, longitude)

    def _mhz(self, written: str) -> float:
        khz = round(float(written) * 1000) if "." in written else int(written)
        if 0 <= khz < 10_000:
            # Only the last four digits: take the frequency nearest the project's band.
            khz += 10_000 * round((self._radios.band_mhz * 1000 - khz) / 10_000)
        if not 25_000 <= khz <= 500_000:
            raise ValueError(written)
        return khz / 1000

    def _dated(self, row: dict[str, str]) -> str:
        match = _DATE_AND_TIME.fullmatch(f"{row['date']} {row.get('time', '')}".strip())
        day, clock = (self.dates.day(match[1]), read_clock(match[2])) if match else (None, None)
        if not day or not clock:
            raise ValueError(row)
        return f"{day} {clock[:8]}"


def _by_day_of_year(row: dict[str, str]) -> str:
    hour, minute, second = (int(row.get(name, 0)) for name in ("hour", "minute", "second"))
    new_year = datetime(full_year(row["year"]), 1, 1, hour, minute, second)
    moment = new_year + timedelta(int(row["day"]) - 1)
    if moment.year != new_year.year or not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(row)
    return f"{moment:%Y-%m-%d %H:%M:%S}"
