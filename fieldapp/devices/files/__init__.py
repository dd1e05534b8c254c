"""Reader and receiver file formats, recognized by content and never by file name."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from fieldapp.devices.drivers import gps, handhelds, is1001, oregon
from fieldapp.devices.files import ats, device_manager, lotek
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.forms.protocol import RadioSettings


@dataclass(frozen=True)
class LogFormat:
    device: str
    title: str
    fits: Callable[[str], object]
    parser: Callable[[DeviceSetup, RadioSettings], Parser]


def _is_oregon(text: str) -> bool:
    marks = r"Oregon RFID|^DTY\W+[A-Z]{3}|[0-9] H[A-Z] +[0-9]{3,4}_[0-9]{12}"
    return bool(re.search(marks, text, re.M) or re.search(f"^{oregon.RECORD.pattern}", text, re.M))


def _hpr(setup: DeviceSetup, radios: RadioSettings) -> Parser:
    return handhelds.Hpr(setup)


FORMATS = (
    LogFormat("lotek", "Lotek SRX export", lotek.fits, lambda setup, _: lotek.Lotek(setup)),
    LogFormat(
        "biomark-handheld",
        "Biomark Device Manager export",
        device_manager.fits,
        lambda setup, _: device_manager.DeviceManager(setup),
    ),
    LogFormat(
        "is1001", "Biomark IS1001 log", is1001.LINE.search, lambda setup, _: is1001.Is1001(setup)
    ),
    LogFormat("biomark-handheld", "Biomark HPR log", handhelds.HPR_LINE.search, _hpr),
    LogFormat(
        "oregon-rfid", "Oregon RFID upload", _is_oregon, lambda setup, _: oregon.Oregon(setup)
    ),
    LogFormat("gps", "NMEA GPS log", gps.SENTENCE.search, lambda setup, _: gps.Nmea(setup)),
    LogFormat("ats", "ATS receiver download", ats.fits, ats.Ats),
)


def recognize(opening: str) -> LogFormat | None:
    return next((each for each in FORMATS if each.fits(opening)), None)


def with_date_order(setup: DeviceSetup, opening: str) -> DeviceSetup:
    """An HPR's date order is a setting, which one date in its log may prove."""
    for first, second, *_ in handhelds.HPR_LINE.findall(opening):
        if len(first) <= 2 and max(int(first), int(second)) > 12:
            return replace(setup, month_first=int(second) > 12)
    return setup
