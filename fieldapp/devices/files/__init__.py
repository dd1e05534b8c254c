"""Reader and receiver file formats, recognized by content and never by file name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from fieldapp.devices import resaved
from fieldapp.devices.date_order import DateSurvey, proved_by
from fieldapp.devices.drivers import gps, handhelds, is1001, oregon
from fieldapp.devices.events import Detection, GpsFix, RadioDetection
from fieldapp.devices.files import ats, device_manager, lotek
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms.protocol import RadioSettings

_SAMPLE_LINES = 2000


@dataclass(frozen=True)
class LogFormat:
    device: str
    title: str
    fits: Callable[[str], object]
    parser: Callable[[DeviceSetup, RadioSettings], Parser]
    usual_order: str = "mdy"  # of dates that end with the year
    has_fixed_order: bool = False  # the device has no setting for it
    is_mostly_year_first: bool = False


def _has_line(pattern: re.Pattern[str]) -> Callable[[str], bool]:
    """Also when a spreadsheet has split the lines into cells."""

    def fits(opening: str) -> bool:
        lines = re.findall(r"(?m)^.{0,80}(?:TAG|MSG|ALM).{0,200}", opening)
        return any(pattern.search(" ".join(resaved.cells(line))) for line in lines)

    return fits


_IS1001 = LogFormat(
    "is1001",
    "Biomark IS1001 log",
    is1001.LINE.search,
    lambda setup, _: is1001.Is1001(setup),
    has_fixed_order=True,
)
HPR = LogFormat(
    "biomark-handheld",
    "Biomark HPR log",
    _has_line(handhelds.HPR_LINE),
    lambda setup, _: handhelds.Hpr(setup),
    "dmy",
)
FORMATS = (
    LogFormat("lotek", "Lotek SRX export", lotek.fits, lambda setup, _: lotek.Lotek(setup)),
    LogFormat(
        "biomark-handheld",
        "Biomark Device Manager export",
        device_manager.fits,
        lambda setup, _: device_manager.DeviceManager(setup),
    ),
    _IS1001,
    replace(_IS1001, fits=_has_line(is1001.RESAVED_START), has_fixed_order=False),
    HPR,
    LogFormat(
        "oregon-rfid",
        "Oregon RFID upload",
        oregon.fits,
        lambda setup, _: oregon.Oregon(setup),
        is_mostly_year_first=True,
    ),
    LogFormat(
        "gps",
        "NMEA GPS log",
        gps.SENTENCE.search,
        lambda setup, _: gps.Nmea(setup),
        is_mostly_year_first=True,
    ),
    LogFormat("ats", "ATS receiver download", ats.fits, ats.Ats, is_mostly_year_first=True),
)


def recognize(opening: str) -> LogFormat | None:
    """The one that reads the most, since a line from another device may have got into the file."""
    first = next((each for each in FORMATS if each.fits(opening)), None)
    sample = "\n".join(opening.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    rivals = [each for each in FORMATS if first and each.title != first.title and each.fits(sample)]
    if first and rivals:
        return max([first, *rivals], key=lambda each: _readings(each, sample))
    return first


def _readings(kind: LogFormat, sample: str) -> int:
    parser = kind.parser(DeviceSetup(kind.device), RadioSettings())
    parser.dates = DateSurvey()  # which takes a date in either order
    events = (event for line in sample.split("\n") for event in parser.parse(line, None))
    return sum(isinstance(event, Detection | RadioDetection | GpsFix) for event in events)


def first_hpr_order(opening: str) -> str | None:
    """The order that the first release took from an HPR's log, whatever it was told."""
    dates = (line[1] for line in handhelds.HPR_LINE.finditer(opening) if line[4] == "TAG")
    return next(filter(None, map(proved_by, dates)), None)
