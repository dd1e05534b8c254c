"""Oregon RFID readers: the ORSR and ORMR, and the older HDX data loggers."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import DamagedLine, Detection, DeviceEvent, Note, SkippedLine
from fieldapp.devices.parser import CLOCK, Parser, iso_day, tag_code, with_milliseconds
from fieldapp.devices.setup import DeviceSetup

_WHEN = rf"([0-9]{{4}})-([0-9]{{2}})-([0-9]{{2}})[ ,\t]({CLOCK}\.[0-9]{{2,3}})"
_DURATION = r"(?:([0-9]{1,3})d )?([0-9]{2}):([0-5][0-9]):([0-5][0-9]\.[0-9]{2,3})"
_CODE = r"[0-9]{3,4}[._](?:[0-9]{16}|[0-9]{12})|[0-9A-F]{3}\.[0-9A-F]{10}"
_GAP = r"[ ,\t]+"
_OLD = re.compile(
    rf"(D[ ,\t])?{_WHEN}{_GAP}{_DURATION}{_GAP}[HF][A-Z]{_GAP}({_CODE})"
    rf"(?:{_GAP}(A[0-9]+))?{_GAP}([0-9]{{1,9}})(?:{_GAP}[0-9.]*)?( DETECT)?[ ,]*"
)
RECORD = re.compile(rf"([SIEDB])[ ,;\t]+{_WHEN}")
_ANY_RECORD = re.compile(r"([SIEDB])[ ,;\t]+[0-9]{4}-")
_CELL = re.compile(rf"[0-9-]{{10}} {CLOCK}\.[0-9]{{3}}|[0-9]{{1,3}}d \S+|\S+")
_UPLOAD = re.compile(r"(?i)-+ upload (#[0-9]+, (?P<count>[0-9]{1,9}) records|.*start) -+")


def _seconds(days: str | None, hours: str, minutes: str, seconds: str) -> float:
    return round(((int(days or 0) * 24 + int(hours)) * 60 + int(minutes)) * 60 + float(seconds), 3)


def _time(year: str, month: str, day: str, clock: str) -> str | None:
    date = iso_day(int(year), int(month), int(day))
    return date and with_milliseconds(date, clock)


class Oregon(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._columns: list[str] = []
        self._site = ""
        self._records: int | None = None  # so far in the upload under way
        self._declared: int | None = None
        self._has_uploads = False
        self._live_in_file: list[Detection] = []

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        line = line.rstrip()
        kind = found[1] if (found := _ANY_RECORD.match(line)) else ""
        is_untyped = "DTY" not in self._columns and self._columns and re.search(_WHEN, line)
        if kind and self._records is not None:
            self._records += 1
        if old := _OLD.fullmatch(line):
            yield from self._old_logger(old, now)
        elif kind == "S" or (not kind and is_untyped):
            yield self._summary(line)
        elif kind in ("D", "B"):
            yield DamagedLine(
                "the reader marks it corrupt" if kind == "B" else "its values are garbled"
            )
        elif kind:
            yield SkippedLine(
                "a single read, which its summary line covers" if kind == "I" else "event"
            )
        elif re.search(rf"{CLOCK}.*[ ,\t]({_CODE})", line):
            yield DamagedLine("the start of the line is missing")
        else:
            yield from self._between_records(line)

    def _old_logger(self, match: re.Match[str], now: datetime | None) -> Iterator[DeviceEvent]:
        is_stored, is_last = bool(match[1]), bool(match[13])
        if (time := _time(*match.groups()[1:5])) is None:
            yield DamagedLine("its date cannot be read")
            return
        pit, is_noise = tag_code(match[10])
        seconds, antenna = _seconds(*match.groups()[5:9]), match[11] or ""
        found = Detection(
            pit, time, antenna, self._site, seconds, int(match[12]), is_noise, is_last
        )
        self._has_uploads |= is_stored
        if is_stored or (is_last and now):
            yield found
        elif is_last:
            self._live_in_file.append(found)
        else:
            yield SkippedLine("a single read, until the tag has gone")

    def _summary(self, line: str) -> DeviceEvent:
        """By the last heading where the line fits it, and else by what its values look like."""
        delimiter = next((mark for mark in "\t,;" if mark in line), None)
        cells = (
            [cell.strip() for cell in line.split(delimiter)] if delimiter else _CELL.findall(line)
        )
        named = (
            dict(zip(self._columns, cells, strict=True)) if len(cells) == len(self._columns) else {}
        )
        codes = [cell for cell in cells if re.fullmatch(_CODE, cell)]
        when = re.search(_WHEN, named.get("ARR", line))
        time = when and _time(*when.groups())
        # A code that ends a line which should go on may have lost digits.
        is_short = not named and cells[-1:] == codes and self._columns[-1:] != ["TAG"]
        if len(codes) != 1 or not time or is_short:
            return DamagedLine("its time or code cannot be read")
        duration = next(filter(None, (re.fullmatch(_DURATION, cell) for cell in cells)), None)
        pit, is_noise = tag_code(codes[0])
        reads = named.get("NCD", "")
        antennas = [cell for cell in cells if re.fullmatch("A[0-9]{1,2}", cell)]
        return Detection(
            pit,
            time,
            named.get("ANT", "" if named or not antennas else antennas[0]),
            named.get("SCD", self._site),
            duration and _seconds(*duration.groups()),
            int(reads) if re.fullmatch("[0-9]{1,9}", reads) else None,
            is_noise or (named.get("TTY") == "P" if named else "P" in cells),
            self._records is None,
        )

    def _between_records(self, line: str) -> Iterator[DeviceEvent]:
        if re.fullmatch(r"[ ,;\t]*([A-Z]{3}[ ,;\t]*)+", line) and "TAG" in line:
            self._columns = [name for name in re.findall("[A-Z]{3}", line) if name != "SPC"]
        elif "Arrive" in line and "Tag ID" in line:
            self._columns = []
        elif site := re.search(r"Reader:.*Site: +(\S+)", line):
            self._site = site[1]
        elif upload := _UPLOAD.fullmatch(line):
            yield from self._broken_off()
            self._records, self._declared = 0, int(upload["count"]) if upload["count"] else None
        elif count := re.fullmatch("([0-9]{1,9}) records", line):
            yield from self._upload_ended(int(count[1]))
        elif self._declared is not None and re.fullmatch("-{20,}", line):
            yield from self._upload_ended(self._declared)

    def _upload_ended(self, declared: int) -> Iterator[Note]:
        got, self._records, self._declared = self._records, None, None
        if got not in (None, declared):
            yield Note(f"An upload should have {declared:,} records but has {got:,}.", True)

    def _broken_off(self) -> Iterator[Note]:
        if self._records:
            yield Note(f"An upload was interrupted after {self._records:,} records.", True)

    def finish(self) -> Iterator[DeviceEvent]:
        yield from self._broken_off()
        if not self._has_uploads:
            yield from self._live_in_file
        elif self._live_in_file:
            yield Note(
                f"Live readings between the uploads were skipped ({len(self._live_in_file):,}). "
                "They will be in the reader's next upload."
            )
