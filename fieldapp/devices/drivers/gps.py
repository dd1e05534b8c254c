"""GPS units that speak NMEA."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import DamagedLine, DeviceEvent, GpsFix, SkippedLine
from fieldapp.devices.parser import Parser

SENTENCE = re.compile(r"\$[A-Z]{5},[ -#%-)+-~]*\*[0-9A-F]{2}")
NO_FIX = SkippedLine("no fix")
# Estimated, entered by hand, none, and simulated.
_NOT_MEASURED = ("E", "M", "N", "S")


class Nmea(Parser):
    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if "RMC," not in line:
            if now is None and SENTENCE.search(line):
                yield SkippedLine("another kind of sentence")
            return
        import pynmea2  # here, so that a camp with no GPS starts sooner

        sentence = SENTENCE.search(line)
        try:
            parsed = pynmea2.parse(sentence[0] if sentence else line, check=True)
            if parsed.status != "A" or parsed.data[11:12] in ([mode] for mode in _NOT_MEASURED):
                yield NO_FIX
                return
            has_sides = parsed.lat_dir in ("N", "S") and parsed.lon_dir in ("E", "W")
            fix = GpsFix(
                round(parsed.latitude, 6),
                round(parsed.longitude, 6),
                f"{parsed.datetime:%Y-%m-%d %H:%M:%S}",
            )
        # The library raises its own errors on an odd sentence with a valid checksum.
        except (ValueError, TypeError, AttributeError, LookupError):
            yield DamagedLine("its checksum or its values are wrong")
            return
        is_on_earth = (
            has_sides
            and parsed.lat
            and parsed.lon
            and abs(fix.latitude) <= 90
            and abs(fix.longitude) <= 180
        )
        yield fix if is_on_earth else DamagedLine("its position is out of range")
