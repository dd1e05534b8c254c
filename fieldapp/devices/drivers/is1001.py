"""Biomark IS1001 and IS1001-MC antenna readers."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices.events import (
    Alarm,
    DamagedLine,
    Detection,
    DeviceEvent,
    Note,
    PlainDetections,
    Request,
    SkippedLine,
    Status,
)
from fieldapp.devices.parser import (
    CLOCK,
    CODE,
    DOTTED_CODE,
    Numbered,
    Parser,
    iso_day,
    tag_code,
    with_milliseconds,
)
from fieldapp.devices.setup import DeviceSetup

_WHO = r"([0-9A-F]{2}) (?:([0-9A-F]{2}) )?"
_DAY = r"[0-9]{2}/[0-9]{2}/[0-9]{4}"
# Not anchored: keys that someone typed are echoed onto the front of lines.
LINE = re.compile(rf"(\*?)(TAG|MSG|ALM|SRP|NRP): {_WHO}({_DAY}) ({CLOCK}(?:\.[0-9]{{1,3}})?) +(.*)")
_START = re.compile(r"\*?(?:TAG|MSG|ALM|SRP|NRP):")
_CODE_FIRST = re.compile(rf"({CODE})(?:[ ,]|$)")
_PLAIN_TAGS = re.compile(
    rf"TAG: {_WHO}({_DAY}) ({CLOCK}\.[0-9]{{3}}) ({DOTTED_CODE})(?:\n| [^\n\[]*\n)"
)
_PLAIN_ALARMS = re.compile(rf"ALM: {_WHO}{_DAY} {CLOCK}\.[0-9]{{3}} ([^\n]*)")
_REPORTED = re.compile(r"\s*([A-Za-z /.]+):\s+(.*)")
_FIGURES = {
    "Input Voltage": ("battery_v", r"([0-9.]+) V"),
    "Antenna Current": ("antenna_a", r"([0-9.]+) A"),
    "FDXB Signal Level": ("noise_pct", r"\(([0-9]+)%"),
    "Tags In Memory": ("memory_pct", r"\(([0-9]+)%"),
}
# Of a standalone reader's 20 values: each one's place from 1, and what to divide it by.
_SHORT_REPORT = {
    "memory_pct": (8, 1),
    "battery_v": (10, 10),
    "antenna_a": (12, 10),
    "noise_pct": (13, 1),
}
_NEEDS_ORDER = ("INF:", "Tags In Memory", "SIMULATED")
_FEW_LINES = 2000


def _day(written: str) -> str | None:
    return iso_day(int(written[6:]), int(written[:2]), int(written[3:5]))


class Is1001(Parser):
    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._downloaded: int | None = None
        self._heard_since = 0  # tags that went into memory after the download began
        self._is_downloading = False
        self._reported_day: str | None = None

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if len(starts := list(_START.finditer(line))) > 1:
            # The first lost its end, but the last is whole.
            yield DamagedLine("two lines have run together")
            line = line[starts[-1].start() :]
        if match := LINE.search(line):
            yield from self._timed(match, now)
        elif "TAG:" in line:
            yield DamagedLine("its reader, date or time cannot be read")
        elif "INF:" in line:
            yield from self._progress(line)
        elif match := _REPORTED.fullmatch(line.rstrip()):
            yield from self._full_report(match[1], match[2], now)
        elif re.search(rf"{CLOCK}\.[0-9]+ ({CODE})", line):
            yield DamagedLine("the start of the line is missing")

    def _timed(self, match: re.Match[str], now: datetime | None) -> Iterator[DeviceEvent]:
        from_memory, kind, reader, antenna, written, clock, rest = match.groups("")
        day, code = _day(written), _CODE_FIRST.match(rest.strip())
        if kind == "TAG" and not (day and code):
            yield DamagedLine("its code is incomplete" if day else f"{written} is not a date")
        if day is None:
            return
        time = with_milliseconds(day, clock)
        if kind == "TAG" and code:
            self._count_tags(bool(from_memory), not from_memory)
            pit, is_noise = tag_code(code[1])
            yield Detection(pit, time, antenna, reader, is_noise=is_noise, is_live=not from_memory)
        elif kind == "ALM":
            yield Alarm(rest.strip(), antenna)
        elif kind == "MSG":
            yield SkippedLine("message")
        if from_memory or now is None:
            return
        values = {"clock_offset_s": round((datetime.fromisoformat(time) - now).total_seconds())}
        figures = rest.strip().split(",")
        if kind == "SRP" and not antenna and len(figures) == 20:
            listed = ((name, figures[at - 1], by) for name, (at, by) in _SHORT_REPORT.items())
            yield Status(
                {name: int(n) / by for name, n, by in listed if re.fullmatch("[0-9]{1,9}", n)}
            )
        yield Status(values)

    def _count_tags(self, from_memory: int, live: int) -> None:
        if self._downloaded is not None:
            self._downloaded += from_memory
            self._heard_since += live

    def _progress(self, line: str) -> Iterator[DeviceEvent]:
        if "Tags Download Started" in line:
            self._downloaded, self._heard_since, self._is_downloading = 0, 0, True
            yield Note("The reader is sending its memory.")
        elif "Download Complete" in line and self._is_downloading:
            self._is_downloading = False
            yield Request("status")

    def _full_report(self, name: str, text: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if name == "Date":
            self._reported_day = _day(text) if re.fullmatch(_DAY, text) else None
        elif name == "Time" and now and self._reported_day and re.fullmatch(CLOCK, text):
            offset = datetime.fromisoformat(f"{self._reported_day} {text}") - now
            yield Status({"clock_offset_s": round(offset.total_seconds())})
        elif name in _FIGURES:
            figure = re.search(_FIGURES[name][1], text)
            if figure and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", figure[1]):
                yield Status({_FIGURES[name][0]: float(figure[1])})
            if name == "Tags In Memory" and (count := re.match("[0-9]{1,9}", text)):
                yield from self._check_download(int(count[0]))

    def _check_download(self, in_memory: int) -> Iterator[Note]:
        got, self._downloaded = self._downloaded, None
        if got is not None and got <= in_memory <= got + self._heard_since:
            yield Note(
                f"The download is complete: {got:,} tags, and the reader counts {in_memory:,}."
            )
        elif got is not None:
            yield Note(
                f"The download gave {got:,} tags, but the reader holds {in_memory:,}. "
                "Download its memory again.",
                is_warning=True,
            )

    def finish(self) -> Iterator[DeviceEvent]:
        if self._is_downloading:
            yield Note("The download was interrupted. Download the reader's memory again.", True)

    def parse_text(self, text: str, first_line: int) -> Iterator[Numbered]:
        """Stretches of ordinary lines at once, and the rest by halves, down to single lines."""
        if not any(word in text for word in _NEEDS_ORDER) and (events := self._plain(text)):
            yield from ((first_line, event) for event in events)
        elif len(text) > _FEW_LINES and (middle := text.find("\n", len(text) // 2, -1) + 1):
            yield from self.parse_text(text[:middle], first_line)
            yield from self.parse_text(text[middle:], first_line + text.count("\n", 0, middle))
        else:
            yield from super().parse_text(text, first_line)

    def _plain(self, text: str) -> list[DeviceEvent]:
        """None, unless every line is a valid tag line or another timed line."""
        found = _PLAIN_TAGS.findall(text)
        others = text.count("\n") - len(found)
        if others and others != sum(
            text.count(f"{kind}: ") for kind in ("MSG", "ALM", "SRP", "NRP")
        ):
            return []
        days = {written: _day(written) for written in {row[2] for row in found}}
        codes = {written: tag_code(written) for written in {row[4] for row in found}}
        is_odd = None in days.values() or any(is_noise for _, is_noise in codes.values())
        if is_odd or len(found) != text.count("TAG:"):
            return []
        rows = [
            (codes[code][0], f"{days[day]} {clock}", antenna, reader)
            for reader, antenna, day, clock, code in found
        ]
        if self._downloaded is not None:
            self._count_tags(from_memory := text.count("*TAG:"), len(rows) - from_memory)
        alarms = Counter(row[1:] for row in _PLAIN_ALARMS.findall(text)) if others else Counter()
        grouped = (Alarm(words.strip(), antenna, n) for (antenna, words), n in alarms.items())
        return [PlainDetections(rows), *grouped]
