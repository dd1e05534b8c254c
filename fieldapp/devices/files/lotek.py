"""Text exports of Lotek SRX600 and SRX800 receivers."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices import resaved
from fieldapp.devices.events import DamagedLine, DeviceEvent, RadioDetection
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, TIME

_NOISE_ID = 999
_WHEN = rf"({DATE})\s+({TIME})"
_RECORD = re.compile(rf"{_WHEN}\s+([0-9]{{1,4}})\s+([0-9]{{1,4}})\s+(\S+)\s+([0-9]{{1,4}})(\s.*)?")
_CHANNEL = re.compile(r"\s*([0-9]{1,4})\s+([0-9]{2,3}\.[0-9]{3})\s+(?:En|Dis)abled")
_POSITION = re.compile(r"\s([+-][0-9]{1,2}\.[0-9]+)\s+([+-][0-9]{1,3}\.[0-9]+)\s*$")


def fits(opening: str) -> bool:
    return bool(re.search(r"(?m)^SRX[0-9]+.*Information|^Active scan_table", opening))


class Lotek(Parser):
    """Every block of settings comes first, each with its own frequency for each channel."""

    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._changed = ""
        self._channels: dict[int, dict[str, float]] = {}

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        line = " ".join(resaved.cells(line))
        if changed := re.match(rf"changed:\s*{_WHEN}", line):
            self._changed = self._time(*changed.groups()) or self._changed
        elif channel := _CHANNEL.match(line):
            self._channels.setdefault(int(channel[1]), {})[self._changed] = float(channel[2])
        elif record := _RECORD.fullmatch(line.strip()):
            yield self._record(record)
        elif re.match(rf"[0-9]{{2}}/[0-9]|{DATE}", line):
            yield DamagedLine("its values cannot be read")

    def _time(self, date: str, clock: str) -> str | None:
        time = self.time_of(date, clock)
        return time and time[:19]

    def _record(self, match: re.Match[str]) -> DeviceEvent:
        time, tables = self._time(match[1], match[2]), self._channels.get(int(match[3]))
        if time is None:
            return DamagedLine("its date cannot be read")
        if tables is None:
            return DamagedLine(f"channel {match[3]} has no frequency in the file")
        in_force = max((since for since in tables if since <= time), default=min(tables))
        place = _POSITION.search(match[7] or "")
        north, east = map(float, place.groups()) if place else (0, 0)
        latitude, longitude = (north, east) if north or east else (None, None)
        code = int(match[4])
        return RadioDetection(
            tables[in_force],
            code,
            time,
            match[5],
            int(match[6]),
            None,
            latitude,
            longitude,
            code == _NOISE_ID,
        )
