"""PIT readers held in the hand."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import DamagedLine, Detection, DeviceEvent
from fieldapp.devices.parser import (
    CLOCK,
    CODE,
    DOTTED_CODE,
    Parser,
    iso_day,
    stamp,
    tag_code,
    with_milliseconds,
)

HPR_LINE = re.compile(
    rf"([0-9]{{1,4}})[-/.]([0-9]{{1,2}})[-/.]([0-9]{{1,4}}) +({CLOCK}(?:\.[0-9]{{1,3}})?) +"
    r"([0-9A-F]{2}) +TAG:? +(\S*)"
)
_ALONE = r"(?<![0-9A-Za-z._])(%s)(?![0-9A-Za-z_]|\.[0-9A-Za-z])"
_LONG_CODE = re.compile(
    _ALONE % rf"{DOTTED_CODE}|[0-9]{{3}} ?[0-9]{{12}}|0000_(?:[0-9]{{4}}){{3,4}}"
)
_OLD_CODE = re.compile(_ALONE % "[0-9A-Fa-f]{10}")


class Hpr(Parser):
    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        match = HPR_LINE.search(line)
        if match is None:
            if " TAG" in line:
                yield DamagedLine("its date or time cannot be read")
            return
        first, second, third = map(int, match.groups()[:3])
        if len(match[1]) == 4:
            day = iso_day(first, second, third)
        else:
            year = third + 2000 if len(match[3]) == 2 else third
            day = (
                iso_day(year, first, second)
                if self.setup.month_first
                else iso_day(year, second, first)
            )
        if day is None:
            order = "month" if self.setup.month_first else "day"
            yield DamagedLine(f"its date cannot be read {order} first")
        elif not re.fullmatch(CODE, match[6]):
            yield DamagedLine("its code is incomplete")
        else:
            pit, is_noise = tag_code(match[6])
            yield Detection(pit, with_milliseconds(day, match[4]), "", match[5], is_noise=is_noise)


class AnyReader(Parser):
    """Any line that holds a code, stamped with the laptop's time."""

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        # After a maker's number and a space, ten digits are a long code that has lost its end.
        is_cut = re.search(r"(?<![0-9])[0-9]{3} [0-9]{10}(?![0-9])", line)
        match = _LONG_CODE.search(line) or (None if is_cut else _OLD_CODE.search(line))
        if match and now:
            pit, is_noise = tag_code(match[1])
            yield Detection(pit, stamp(now), is_noise=is_noise)

    def is_complete_line(self, line: str, cut: str) -> bool:
        return _LONG_CODE.search(line) is not None
