"""The base class and helpers of device parsers. Parsers do no I/O."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import lru_cache

from fieldapp.devices.events import DamagedLine, DeviceEvent, Simulated
from fieldapp.devices.framing import CUT, MAX_LINE_BYTES
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms.values import pit
from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR

SIMULATED = "SIMULATED BY FIELDAPP"
CLOCK = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
DOTTED_CODE = r"[0-9A-Fa-f]{3}\.[0-9A-Fa-f]{10}|[0-9]{3}[._][0-9]{12}"
CODE = rf"{DOTTED_CODE}|[0-9]{{15}}|[0-9A-Fa-f]{{10}}"
Numbered = tuple[int, DeviceEvent]


class Parser:
    """Turns one device's lines into events. Subclass it to add a device."""

    ends = b"\r\n"

    def __init__(self, setup: DeviceSetup) -> None:
        self.setup = setup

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
        """Parse some complete lines of a file."""
        for number, line in enumerate(text.split("\n"), first_line):
            if line.strip():
                for event in self.parse(line, None):
                    yield number, event


@lru_cache(maxsize=4096)
def iso_day(year: int, month: int, day: int) -> str | None:
    try:
        return date(year, month, day).isoformat() if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def with_milliseconds(day: str, clock: str) -> str:
    whole, _, fraction = clock.partition(".")
    return f"{day} {whole}.{fraction[:3]:0<3}"


def stamp(now: datetime) -> str:
    return now.isoformat(" ", "milliseconds")


@lru_cache(maxsize=65_536)
def tag_code(written: str) -> tuple[str, bool]:
    """The code, and whether it is noise: one too large for its bits stays as it was written."""
    code = pit.standard(re.sub(r"^0(?=[1-9][0-9]{2}[._])", "", written))
    return (code, False) if code else (written, True)
