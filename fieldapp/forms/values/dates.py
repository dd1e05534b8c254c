"""Dates and times of day, as camp wall-clock values that are never converted."""

from __future__ import annotations

import calendar
import re
from datetime import date, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fieldapp.errors import quoted
from fieldapp.forms.values.base import (
    Impossible,
    MultipleValues,
    ParseOptions,
    Unreadable,
    ValueType,
)

if TYPE_CHECKING:
    from fieldapp.forms.protocol import Protocol

# Spelled out because the calendar module's names follow the laptop's language.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
FIRST_YEAR, LAST_YEAR = 1900, 2199

SPREADSHEET_EPOCH = date(1899, 12, 30)
_SERIALS = range(18_264, 73_051)  # 1950 to 2099
_SERIAL, _DAYS_TO_1904 = r"\d{5}([.,]\d+)?", 1462
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_CLOCK = re.compile(
    r"(?:t|,?\s+)(\d{1,2}:\d\d(?::\d\d)?)(?:[.,]\d+)?\s*([ap]\.?m\.?)?\s*(?:z|utc|[+-]\d\d:?\d\d)?$"
)
_TWO_SMALL_NUMBERS = re.compile(r"(\d{1,2}) ?[-/. ] ?(\d{1,2})(?: ?[-/. ] ?(\d{4}|\d\d))?\.?")


def stat_week(day: str) -> int:
    """Weeks run Sunday to Saturday, and week 1 ends on the year's first Saturday."""
    when = date.fromisoformat(day)
    new_year = date(when.year, 1, 1)
    return ((when - new_year).days + new_year.isoweekday() % 7) // 7 + 1


def season_of(day: str) -> int:
    return int(day[:4])


def add_days(day: str, days: int) -> str:
    return (date.fromisoformat(day) + timedelta(days)).isoformat()


def long_date(day: str, weekday: bool = False) -> str:
    when = date.fromisoformat(day)
    prefix = f"{WEEKDAYS[when.weekday()][:3]} " if weekday else ""
    return f"{prefix}{when.day} {MONTHS[when.month - 1][:3]} {when.year}"


def _split_clock(text: str) -> tuple[str, str]:
    text = _WEEKDAY.sub("", " ".join(text.lower().split()))
    if match := _CLOCK.search(text):
        return text[: match.start()], match[1] + (match[2] or "")
    return text, ""


def order_shown(text: str) -> str | None:
    """`dmy` or `mdy` when the text proves its order, `either` when it needs one, else None."""
    match = _TWO_SMALL_NUMBERS.fullmatch(_split_clock(text)[0])
    if not match:
        return None
    first, second = int(match[1]), int(match[2])
    if first <= 12 and second <= 12:
        return "either"
    if 12 < first <= 31 and 0 < second <= 12:
        return "dmy"
    return "mdy" if 12 < second <= 31 and 0 < first <= 12 else None


def lacks_year(text: str) -> bool:
    parts = _parts(_split_clock(text)[0], False, True)
    return parts is not None and parts[0] is None


def full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) > 2:
        return year
    # A fixed pivot, because the laptop's clock can be years off.
    return year + (2000 if year < 60 else 1900)


@lru_cache(maxsize=4096)
def _parts(text: str, day_first: bool, serials: bool) -> tuple[int | None, int, int] | None:
    """Year, month and day as written, which need not be a real date."""
    if match := re.fullmatch(r"(\d{4})([-/. ])(\d{1,2})\2(\d{1,2})|(\d{4})(\d\d)(\d\d)", text):
        year, month, day = (int(part) for part in match.groups() if part and part.isdigit())
        return year, month, day
    if match := _TWO_SMALL_NUMBERS.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        month, day = (second, first) if day_first else (first, second)
        return (full_year(match[3]) if match[3] else None), month, day
    if serials and re.fullmatch(_SERIAL, text) and int(text[:5]) in _SERIALS:
        when = SPREADSHEET_EPOCH + timedelta(int(text[:5]))
        return when.year, when.month, when.day
    return _parts_with_month_name(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))


def _parts_with_month_name(text: str) -> tuple[int | None, int, int] | None:
    words, numbers = re.findall("[a-z]+", text), re.findall("[0-9]+", text)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) not in (1, 2):
        return None
    months = [n for n, name in enumerate(MONTHS, 1) if name.lower().startswith(words[0])]
    if len(numbers[0]) == 4:
        numbers.reverse()
    if not months or len(numbers[0]) > 2 or len(numbers[-1]) > 4:
        return None
    return (full_year(numbers[1]) if len(numbers) == 2 else None), months[0], int(numbers[0])


class Date(ValueType):
    width = 10

    def parse(self, text: str, reading: ParseOptions) -> Any:
        written, clock = _split_clock(text)
        # On its own, 13/8 can only be 13 August. In a table the column's order decides.
        day_first = reading.day_first or (not reading.from_table and order_shown(text) == "dmy")
        parts = _parts(written, day_first, reading.from_table)
        if parts is None:
            raise Unreadable(f"{quoted(text)} is not a date. Enter it like 2022-08-03 or 8/3.")
        if reading.is_1904 and re.fullmatch(_SERIAL, written):
            when = SPREADSHEET_EPOCH + timedelta(int(written[:5]) + _DAYS_TO_1904)
            parts = when.year, when.month, when.day
        year, month, day = reading.year if parts[0] is None else parts[0], parts[1], parts[2]
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise Impossible(f"{quoted(text)} has the year {year}. Correct the year.")
        if not 1 <= month <= 12:
            raise Impossible(f"{quoted(text)} has month {month}. Enter it like 2022-08-03.")
        last_day = calendar.monthrange(year, month)[1]
        if not 1 <= day <= last_day:
            raise Impossible(
                f"{quoted(text)} is not a date: {MONTHS[month - 1]} {year} has {last_day} days. "
                "Correct the day."
            )
        value = date(year, month, day).isoformat()
        time = Time().parse(clock, reading) if clock else "00:00"
        return value if time == "00:00" else MultipleValues({"": value, "time": time})

    def describe(self, protocol: Protocol) -> str:
        return "a date, such as 2022-08-03 or 8/3"


class Time(ValueType):
    def __init__(self, width: int = 5) -> None:
        self.width = width

    def parse(self, text: str, reading: ParseOptions) -> Any:
        written = (_split_clock(text)[1] or text).lower()
        if reading.from_table and re.fullmatch(r"0[.,]\d+", written):
            seconds = round(float(written.replace(",", ".")) * 86400)
            written = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        match = re.fullmatch(
            r"(\d{1,2})(?:[:.h]?(\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m?\.?|hrs?|h)?", written
        )
        if not match:
            raise Unreadable(f"{quoted(text)} is not a time. Enter it like 0815 or 20:15.")
        hour, minute, second = int(match[1]), int(match[2] or 0), int(match[3] or 0)
        if match[4] and 1 <= hour <= 12:
            hour = hour % 12 + (12 if match[4] == "p" else 0)
        if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
            raise Impossible(f"{quoted(text)} is not a valid time. Enter it like 0815 or 20:15.")
        return f"{hour:02}:{minute:02}" + (f":{second:02}" if second else "")

    def describe(self, protocol: Protocol) -> str:
        return "a time, such as 0815 or 20:15"


class DateWithTime(Date):
    """A date whose time of day, if the cell has one, belongs in a named field."""

    def __init__(self, time_field: str) -> None:
        self._time_field = time_field

    def parse(self, text: str, reading: ParseOptions) -> Any:
        value = super().parse(text, reading)
        if isinstance(value, MultipleValues):
            return MultipleValues({"": value[""], self._time_field: value["time"]})
        return value


class TimeWithDate(Time):
    """A time whose date, if the cell has one, belongs in a named field."""

    def __init__(self, date_field: str, width: int = 5) -> None:
        super().__init__(width)
        self._date_field = date_field

    def parse(self, text: str, reading: ParseOptions) -> Any:
        time, (written, clock) = super().parse(text, reading), _split_clock(text)
        # A spreadsheet gives a time with no date one in 1899 or 1900.
        if not clock or not written or re.search("1899|1900", written):
            return time
        return MultipleValues({"": time, self._date_field: Date().parse(written, reading)})


class Times(ValueType):
    """Several times of day in one cell, in the order given."""

    width = 22

    def parse(self, text: str, reading: ParseOptions) -> str | None:
        joined = re.sub(r"(?i)\s+(?=[ap]\.?m)", "", text)
        words = filter(None, re.split(r"[\s,;/]+", joined))
        return ", ".join(Time().parse(word, reading) for word in words) or None

    def describe(self, protocol: Protocol) -> str:
        return "times separated by spaces or commas, such as 0800 0855"


def minute_of(time: str) -> float:
    hours, minutes, *seconds = map(int, time.split(":"))
    return hours * 60 + minutes + sum(seconds) / 60


def clock_time(minute: float) -> str:
    return f"{int(minute) // 60 % 24:02}:{int(minute) % 60:02}"


def every_day(first: str, last: str) -> list[str]:
    return [add_days(first, n) for n in range(days_between(first, last) + 1)]


def days_between(first: str, last: str) -> int:
    return (date.fromisoformat(last) - date.fromisoformat(first)).days


class Year(ValueType):
    sql = "INTEGER"
    width = 4
    is_number = True

    def parse(self, text: str, reading: ParseOptions) -> int:
        match = re.fullmatch(r"([0-9]{2}|[0-9],?[0-9]{3})([.,]0+)?", text)
        year = full_year(match[1].replace(",", "")) if match else 0
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise Unreadable(f"{quoted(text)} is not a year. Enter it like 2022.")
        return year

    def describe(self, protocol: Protocol) -> str:
        return "a year, such as 2022"
