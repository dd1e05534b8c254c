"""Dates, times and durations, as devices write them and as spreadsheets write them again."""

import re
from datetime import date, timedelta
from functools import lru_cache

from fieldapp.forms.values.dates import FIRST_YEAR, LAST_YEAR, MONTHS, SPREADSHEET_EPOCH, full_year

_MONTHS = tuple(name[:3].lower() for name in MONTHS)
_MONTH = rf"(?i:{'|'.join(_MONTHS)})[A-Za-z]{{0,6}}\.?"
_YEAR = r"(?:[0-9]{4}|[0-9]{2})"
# Not 19-06-03, whose year could be at either end.
EITHER_ORDER = rf"[0-9]{{1,2}}(?:[/.][0-9]{{1,2}}[/.]{_YEAR}|-[0-9]{{1,2}}-[0-9]{{4}})"
DATE = (
    rf"(?:[0-9]{{4}}(?:-[0-9]{{2}}-[0-9]{{2}}|[/.][0-9]{{1,2}}[/.][0-9]{{1,2}})|{EITHER_ORDER}"
    rf"|[0-9]{{1,2}}[- ]{_MONTH}[- ]{_YEAR}|{_MONTH} [0-9]{{1,2}},? [0-9]{{4}})"
)
# Never 12:24.5, which is how a spreadsheet shows minutes and seconds with the hour left out.
# Oregon RFID fuses a long duration to the time: 14:11:50.90003d.
TIME = (
    r"[0-9]{1,2}:[0-5][0-9](?::[0-5][0-9](?:\.[0-9]{3}(?=[0-9]{1,3}d )|[.,][0-9]+(?![0-9:])"
    r"|(?![0-9:.]))|(?![0-9:.]|,[0-9]))(?: ?[AaPp]\.?[Mm]\b\.?)?"
)
DURATION = (
    r"(?:[0-9]{1,3}(?:d| days?,) )?(?:[0-9]{1,4}:[0-5][0-9]:[0-5][0-9](?:[.,][0-9]+)?"
    r"|[0-5][0-9]:[0-5][0-9][.,][0-9]+)"
)
_NUMBERS = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})")
_CLOCK = re.compile(r"([0-9]+):([0-9]+)(?::([0-9]+)(?:[.,]([0-9]+))?)? ?([AaPp])?")
_SERIAL = re.compile(r"([3-6][0-9]{4}|0)([.,][0-9]+)?")  # 1982 to 2091, or a time alone


@lru_cache(maxsize=4096)
def iso_day(year: int, month: int, day: int) -> str | None:
    try:
        return date(year, month, day).isoformat() if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def is_year_first(written: str) -> bool:
    return written[:4].isdigit()


@lru_cache(maxsize=4096)
def read_day(written: str, order: str) -> str | None:
    """`order` is mdy or dmy, and matters only to three numbers that end with the year."""
    if numbers := _NUMBERS.fullmatch(written):
        first, second, third = map(int, numbers.groups())
        if is_year_first(written):
            return iso_day(first, second, third)
        month, day = (first, second) if order == "mdy" else (second, first)
        return iso_day(full_year(numbers[3]), month, day) if len(numbers[3]) in (2, 4) else None
    if re.fullmatch(DATE, written) and (name := re.search(_MONTH, written)):
        day_text, year = re.findall("[0-9]+", written)
        return iso_day(full_year(year), _MONTHS.index(name[0][:3].lower()) + 1, int(day_text))
    return None


def read_clock(written: str) -> str | None:
    """A `TIME` on the 24-hour clock, to the millisecond."""
    match = _CLOCK.match(written)
    if match is None:
        return None
    hour, half = int(match[1]), (match[5] or "").lower()
    if hour > (12 if half else 23):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return f"{hour:02}:{match[2]}:{match[3] or '00'}.{(match[4] or '')[:3]:0<3}"


def read_duration(written: str) -> float | None:
    """In seconds."""
    if not re.fullmatch(DURATION, written):
        return None
    days, _, clock = written.rpartition(" ")
    parts = reversed(clock.replace(",", ".").split(":"))
    seconds = sum(float(part) * 60**place for place, part in enumerate(parts))
    return round(int(re.sub("[^0-9]", "", days) or 0) * 86_400 + float(seconds), 3)


def from_serial(cell: str) -> str:
    """A date or time that a spreadsheet shows as a number of days. Other text is unchanged."""
    match = _SERIAL.fullmatch(cell)
    if match is None:
        return cell
    day = str(SPREADSHEET_EPOCH + timedelta(int(match[1]))) if int(match[1]) else ""
    if not match[2]:
        return day or cell
    seconds, thousandths = divmod(min(round(float(f".{match[2][1:]}") * 864e5), 86_399_999), 1000)
    # Fewer than eight decimals cannot hold thousandths of a second.
    if len(match[2]) <= 8:
        return f"{day} {timedelta(seconds=min(seconds + (thousandths >= 500), 86_399))}".strip()
    return f"{day} {timedelta(seconds=seconds)}.{thousandths:03}".strip()


class DateReader:
    """Reads a file's dates in one order. Parsers also show it what else bears on that order."""

    def __init__(self, order: str = "mdy", is_swapped: bool = False) -> None:
        self.order = order
        self.is_swapped = is_swapped  # a workbook's date cells have day and month exchanged

    def day(self, written: str) -> str | None:
        day = read_day(written, self.order)
        if day and self.is_swapped and is_year_first(written):
            return iso_day(int(day[:4]), int(day[8:]), int(day[5:7]))
        return day

    def note_download(self, scanned: str, downloaded: str) -> None:
        """The date of a detection, and the date when it was taken off the reader."""

    def note_title(self, written: str) -> None:
        """A date above the table, which may be in another order than the table's."""
