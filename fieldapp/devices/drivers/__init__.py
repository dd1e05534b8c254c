"""Every device that can be listened to. To add one, write its parser here and list it below."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fieldapp.devices.drivers import counters, gps, handhelds, instruments, is1001, oregon
from fieldapp.devices.parser import Parser
from fieldapp.devices.setup import DeviceSetup
from fieldapp.errors import FieldappError, quoted, suggest


@dataclass(frozen=True)
class Driver:
    """One kind of device: its parser, port settings and the commands it may be sent."""

    name: str
    title: str
    short: str
    parser: Callable[[DeviceSetup], Parser]
    baud: int = 9600
    gives: str = ""  # the kind of reading that flows into a form
    is_antenna: bool = False  # unless it is set up otherwise
    # All that is ever sent to it, by what each is for. None of them erases or resets anything.
    commands: Mapping[str, str] = field(default_factory=dict)


DRIVERS = {
    driver.name: driver
    for driver in (
        Driver(
            "is1001",
            "Biomark IS1001 or IS1001-MC",
            "IS1001",
            is1001.Is1001,
            115_200,
            "pit",
            True,
            {"status": "RFS", "download": "MTD"},
        ),
        Driver(
            "biomark-handheld", "Biomark HPR handheld", "PIT reader", handhelds.Hpr, 115_200, "pit"
        ),
        Driver(
            "oregon-rfid",
            "Oregon RFID reader",
            "Oregon RFID",
            oregon.Oregon,
            115_200,
            "pit",
            True,
            {"download": "UP"},
        ),
        Driver(
            "pit-generic", "Any other PIT reader", "PIT reader", handhelds.AnyReader, gives="pit"
        ),
        Driver("counter", "Tag machine counter", "Counter", counters.TagCounter),
        Driver("detector", "CWT detector", "Detector", counters.CwtDetector),
        Driver("balance", "Balance", "Balance", instruments.Balance, gives="weight_g"),
        Driver("board", "Measuring board", "Board", instruments.Board, gives="length_mm"),
        Driver("gps", "GPS", "GPS", gps.Nmea, 4800),
    )
}


def driver_named(name: str) -> Driver:
    if name not in DRIVERS:
        raise FieldappError(f"There is no device {quoted(name)}. {suggest(name, DRIVERS)}")
    return DRIVERS[name]
