"""PIT readers held in the hand."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices import resaved
from fieldapp.devices.date_order import ORDERS
from fieldapp.devices.events import Alarm, DamagedLine, Detection, DeviceEvent, SkippedLine
from fieldapp.devices.parser import (
    DOTTED_CODE,
    Parser,
    bad_code,
    bad_time,
    is_code,
    stamp,
    tag_code,
)
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, TIME, DateReader, read_clock

# A star marks a tag from the reader's memory. A position may follow the code.
HPR_LINE = re.compile(
    rf"(?<![0-9])({DATE}|[0-9]{{1,4}}[-/.][0-9]{{1,2}}[-/.][0-9]{{1,4}})[ T]+({TIME}) +"
    r"([0-9A-F]{2}|[0-9]) +(TAG|MSG|ALM|CNF):? *(\*?) *(.*)"
)
_ALONE = r"(?<![0-9A-Za-z._])(%s)(?![0-9A-Za-z_]|\.[0-9A-Za-z])"
_LONG_CODE = re.compile(
    _ALONE % rf"{DOTTED_CODE}|[0-9]{{3}} ?[0-9]{{12}}|0000_(?:[0-9]{{4}}){{3,4}}"
)
_OLD_CODE = re.compile(_ALONE % "[0-9A-Fa-f]{10}")


class Hpr(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self.dates = DateReader("mdy" if setup.month_first else "dmy")

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        cells = [line] if now else resaved.cells(line)
        text = " ".join(cells)
        match = HPR_LINE.search(text)
        if match is None:
            if " TAG" in text:
                yield bad_time(text, "its date or time cannot be read")
            return
        date, clock, reader, kind, star, rest = match.groups()
        time = self.time_of(date, clock)
        written = rest.partition(" ")[0]
        code = self.code_in_cell(written) if written in cells[1:] else written
        if kind != "TAG":
            yield Alarm(rest.strip()) if kind == "ALM" else SkippedLine("message")
        elif not read_clock(clock):
            yield DamagedLine("its time cannot be read")
        elif time is None:
            yield DamagedLine(f"its date cannot be read {ORDERS[self.dates.order]}")
        elif not is_code(code):
            yield bad_code([written] if written in cells[1:] else [])
        else:
            pit, is_noise = tag_code(code)
            yield Detection(pit, time, "", reader.zfill(2), is_noise=is_noise, is_live=not star)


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
