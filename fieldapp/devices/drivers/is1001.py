"""Biomark IS1001 and IS1001-MC antenna readers."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from fieldapp.devices import resaved
from fieldapp.devices.date_order import DateSurvey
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
    LONG_CODE,
    RUN_TOGETHER,
    Numbered,
    Parser,
    bad_code,
    bad_time,
    is_code,
    tag_code,
)
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, TIME, read_day

_WHO = r"([0-9A-F]{2}) (?:([0-9A-F]{2}) )?"
_DAY = r"[0-9]{2}/[0-9]{2}/[0-9]{4}"
# Not anchored: keys that someone typed are echoed onto the front of lines.
LINE = re.compile(rf"(\*?)(TAG|MSG|ALM|SRP|NRP): {_WHO}({_DAY}) ({CLOCK}(?:\.[0-9]{{1,3}})?) +(.*)")
# Split into a spreadsheet's columns, its ids lose their zeros and its dates change their form.
_RESAVED_LINE = re.compile(
    rf"(\*?)(TAG|MSG|ALM|SRP|NRP): +([0-9A-F]{{1,2}}) +(?:([0-9A-F]{{1,2}}) +)?"
    rf"({DATE})[ T]+({TIME}) +(.*)"
)
RESAVED_START = re.compile(rf"(?:TAG|MSG|ALM): +(?:[0-9A-F]{{1,2}} +){{1,2}}{DATE}[ T]+[0-9]+:")
_TAG_DAYS = re.compile(rf"TAG: [0-9A-F]{{2}} (?:[0-9A-F]{{2}} )?({_DAY}) ")
_START = re.compile(r"\*?(?:TAG|MSG|ALM|SRP|NRP):")
_CODE_FIRST = re.compile(rf"({CODE})(?:[ ,]|$)")
_PLAIN_TAGS = re.compile(
    rf"TAG: {_WHO}({_DAY}) ({CLOCK}\.[0-9]{{3}}) ({DOTTED_CODE})(?:\n| [^\n\[]*\n)"
)
_PLAIN_OTHERS = re.compile(rf"\n(?:MSG|ALM|SRP|NRP): {_WHO}{_DAY} {CLOCK}[^\n]*")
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


def _are_plain_others(text: str, count: int) -> bool:
    """Whether so many lines are timed lines of other kinds, with no tag run into them."""
    lines = [match[0] for match in _PLAIN_OTHERS.finditer(f"\n{text}")]
    joined = "".join(lines)
    return len(lines) == count and "TAG:" not in joined and not LONG_CODE.search(joined)


class Is1001(Parser):
    writes_fractions = True

    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._downloaded: int | None = None
        self._heard_since = 0  # tags that went into memory after the download began
        self._is_downloading = False
        self._reported_day: str | None = None

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        if len(starts := list(_START.finditer(line))) > 1:
            # The first lost its end, but the last is whole.
            yield DamagedLine(RUN_TOGETHER)
            line = line[starts[-1].start() :]
        cells = resaved.cells(line) if starts and now is None else [line]
        if match := self._match(line, cells, now):
            yield from self._timed(match, cells, now)
        elif "TAG:" in line:
            yield bad_time(line, "its reader, date or time cannot be read")
        elif "INF:" in line:
            yield from self._progress(line)
        elif match := _REPORTED.fullmatch(line.rstrip()):
            yield from self._full_report(match[1], match[2], now)
        elif re.search(rf"{CLOCK}\.[0-9]+ ({CODE})", line):
            yield DamagedLine("the start of the line is missing")

    def _match(self, line: str, cells: list[str], now: datetime | None) -> re.Match[str] | None:
        if (match := LINE.search(line)) and (now or match[2] != "TAG"):
            return match
        text = " ".join(cells)
        # With spaces and milliseconds it is the reader's own line, where a short date is damage.
        is_own = now or (len(cells) == 1 and re.search(rf"{CLOCK}\.[0-9]{{3}}", text))
        return (LINE if is_own else _RESAVED_LINE).search(text)

    def _timed(
        self, match: re.Match[str], cells: list[str], now: datetime | None
    ) -> Iterator[DeviceEvent]:
        from_memory, kind, reader, antenna, date, clock, rest = match.groups("")
        reader, antenna = reader.zfill(2), antenna and antenna.zfill(2)
        if (time := self.time_of(date, clock)) is None:
            if kind == "TAG":
                yield DamagedLine(f"{date} {clock} is not a date and time")
            return
        if kind == "TAG":
            written = rest.strip().partition(" ")[0]
            has_cell = written in cells[1:]
            code = _CODE_FIRST.match(self.code_in_cell(written) if has_cell else written)
            if not code or not is_code(code[1]):
                yield bad_code([written] if has_cell else [])
            else:
                self._count_tags(bool(from_memory), not from_memory)
                pit, is_noise = tag_code(code[1])
                yield Detection(
                    pit, time, antenna, reader, is_noise=is_noise, is_live=not from_memory
                )
        elif kind == "ALM":
            yield Alarm(rest.strip(), antenna)
        elif kind == "MSG":
            yield SkippedLine("message")
        elif now is None:
            yield SkippedLine("status report")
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
            self._reported_day = read_day(text, "mdy") if re.fullmatch(_DAY, text) else None
        elif name == "Time" and now and self._reported_day and re.fullmatch(CLOCK, text):
            offset = datetime.fromisoformat(f"{self._reported_day} {text}") - now
            yield Status({"clock_offset_s": round(offset.total_seconds())})
        elif now is None and "Test Tag" in name:
            yield SkippedLine("a setting", has_tag=True)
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

    def survey(self, text: str, survey: DateSurvey) -> None:
        # Most stretches of a long log have one date, and counting is quicker than matching.
        if (first := _TAG_DAYS.search(text)) and 2 * text.count(first[1]) == text.count("/"):
            survey.add(first[1], text.count("TAG:"))
            return
        days = _TAG_DAYS.findall(text)
        if 2 * len(days) < text.count("TAG:"):
            super().survey(text, survey)
            return
        for written, lines in groupby(days):
            survey.add(written, len(list(lines)))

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
        if others and not _are_plain_others(text, others):
            return []
        days = {written: self.dates.day(written) for written in {row[2] for row in found}}
        codes = {written: tag_code(written) for written in {row[4] for row in found}}
        is_odd = None in days.values() or any(is_noise for _, is_noise in codes.values())
        starts = text.count("\nTAG:") + text.count("\n*TAG:") + text.startswith(("TAG:", "*TAG:"))
        if is_odd or not len(found) == starts == text.count("TAG:"):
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
