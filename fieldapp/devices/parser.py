"""The base class and helpers of device parsers. Parsers do no I/O."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import lru_cache

from fieldapp.devices import resaved
from fieldapp.devices.date_order import DateSurvey
from fieldapp.devices.events import DamagedLine, DeviceEvent, OtherLine, Simulated, SkippedLine
from fieldapp.devices.framing import CUT, MAX_LINE_BYTES
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DateReader, read_clock
from fieldapp.errors import counted
from fieldapp.forms.values import pit

SIMULATED = "SIMULATED BY FIELDAPP"
CLOCK = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
DOTTED_CODE = r"[0-9A-Fa-f]{3}\.[0-9A-Fa-f]{10}|[0-9]{3}[._][0-9]{12}"
CODE = rf"{DOTTED_CODE}|[0-9]{{15}}|[0-9A-Fa-f]{{10}}"
Numbered = tuple[int, DeviceEvent]
RUN_TOGETHER = "two lines have run together"
NO_HOUR = "its time has minutes and seconds but no hour, as a spreadsheet saves it"

# It starts at the mark in the middle of a code, which is quick to search for. Five digits
# before the mark are a spreadsheet's number for a date.
LONG_CODE = re.compile(r"[._](?<=[0-9A-F]{3}.)(?<![0-9]{5}.)[0-9A-F]{10}")
_ANY_CODE = re.compile(
    rf"{LONG_CODE.pattern}|[0-9]{{15}}|(?<![0-9])9[0-9]{{2}}[._][0-9]{{5}}|[0-9]E\+1[24]"
)
_HOURLESS = re.compile(r"(?<![0-9:])[0-5][0-9]:[0-5][0-9][.,][0-9]")
_FRACTION = re.compile("[.,][0-9]")
_COUNTED_TWICE = "If you load the original file too, withdraw this one, or they will count twice."
_LOSSES = {
    "seconds": "{} had no seconds, which a spreadsheet drops, and got 00. Reads of one tag in "
    f"one minute became one detection. {_COUNTED_TWICE}",
    "fraction": f"{{}} had no fraction of a second, which the reader writes. {_COUNTED_TWICE}",
    "zeros": "{} had a code one or two digits short. The last zeros, which a spreadsheet drops, "
    "were put back.",
}


class Parser:
    """Turns one device's lines into events. Subclass it to add a device."""

    ends = b"\r\n"
    codes_in_a_line = 1
    writes_fractions = False  # of a second

    def __init__(self, setup: DeviceSetup) -> None:
        self.setup = setup
        self.dates = DateReader()
        self.was_misread = False  # the first release stored wrong readings from these lines
        self._losses: Counter[str] = Counter()
        self._has_fractions = False

    def read(self, line: str, now: datetime | None) -> Iterable[DeviceEvent]:
        """Parse one complete line. `now` is the laptop's time, or None for a line in a file."""
        raise NotImplementedError

    def is_complete_line(self, line: str, cut: str) -> bool:
        """Whether this could not be the tail of a longer line, as 480 is of 12480.

        `cut` is the start of a line that broke off just before it, if any did.
        """
        return True

    def finish(self) -> Iterable[DeviceEvent]:
        """Events that can only be known at the end of a file."""
        return ()

    def parse(self, line: str, now: datetime | None) -> list[DeviceEvent]:
        if SIMULATED in line:
            return [Simulated()]
        if line.endswith(CUT) or len(line) > MAX_LINE_BYTES:
            return [DamagedLine("the line was cut off")]
        return list(self.read(line, now))

    def parse_text(self, text: str, first_line: int) -> Iterator[Numbered]:
        """Parse some complete lines of a file. Each that is not blank gives an event."""
        for number, line in enumerate(text.split("\n"), first_line):
            if line.strip(' \t,;"\0\x1a'):
                for event in self._accounted_for(line, self.parse(line, None)):
                    yield number, event

    def _accounted_for(self, line: str, events: list[DeviceEvent]) -> list[DeviceEvent]:
        if not events:
            if _ANY_CODE.search(line):
                return [DamagedLine("it has a tag code, but is not laid out like the rest")]
            return [OtherLine()]
        first = events[0]
        is_tagless = isinstance(first, SkippedLine) and not first.has_tag
        if isinstance(first, DamagedLine):
            return events
        if len(LONG_CODE.findall(line)) > (0 if is_tagless else self.codes_in_a_line):
            return [DamagedLine(RUN_TOGETHER), *events]
        return events

    def survey(self, text: str, survey: DateSurvey) -> None:
        """Show the survey the dates in some lines of a file."""
        self.dates = survey
        for line in text.split("\n"):
            self.parse(line, None)

    def time_of(self, date: str, clock: str) -> str | None:
        """To the millisecond, from a `DATE` and a `TIME`."""
        day, time = self.dates.day(date), read_clock(clock)
        if not day or not time:
            return None
        if clock.count(":") < 2:
            self._losses["seconds"] += 1
        elif _FRACTION.search(clock):
            self._has_fractions = True
        elif self.writes_fractions:
            self._losses["fraction"] += 1
        return f"{day} {time}"

    def code_in_cell(self, cell: str) -> str:
        """A code that had a spreadsheet's cell to itself. Blank if it was rounded there."""
        code = resaved.with_last_zeros(cell)
        if resaved.is_rounded(code):
            return ""
        self._losses["zeros"] += len(code) > len(cell)
        return code

    def losses(self, is_workbook: bool) -> list[str]:
        """What the lines so far have lost by being saved again, and what was assumed for it."""
        if is_workbook and self._has_fractions:
            del self._losses["fraction"]  # a cell that falls on a whole second shows none
        return [_LOSSES[name].format(counted(n, "line")) for name, n in self._losses.items() if n]


def is_code(written: str) -> bool:
    """A decimal code that is two digits short has the length of a hex one, but is not one."""
    return bool(re.fullmatch(CODE, written)) and not re.fullmatch(r"9[0-9]{2}\.[0-9]{10}", written)


def bad_time(text: str, otherwise: str) -> DamagedLine:
    """For a line whose time cannot be read. `text` is where the time should be."""
    first_clock = re.search(r"[0-9]+:[0-9:.,]+", text)
    return DamagedLine(NO_HOUR if first_clock and _HOURLESS.match(first_clock[0]) else otherwise)


def bad_code(cells: Iterable[str]) -> DamagedLine:
    is_rounded = any(map(resaved.is_rounded, cells))
    return DamagedLine(resaved.ROUNDED if is_rounded else "its code is incomplete")


def stamp(now: datetime) -> str:
    return now.isoformat(" ", "milliseconds")


@lru_cache(maxsize=65_536)
def tag_code(written: str) -> tuple[str, bool]:
    """The code, and whether it is noise: one too large for its bits stays as it was written."""
    code = pit.standard(re.sub(r"^0(?=[1-9][0-9]{2}[._])", "", written))
    return (code, False) if code else (written, True)
