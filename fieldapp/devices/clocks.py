"""Finding the days in a device's log that come from a lost or wrong clock."""

import re
from collections.abc import Collection
from datetime import datetime

from fieldapp.errors import FieldappError, quoted
from fieldapp.forms.values.dates import add_days, days_between

# A GPS week rollover puts dates 19.6 years back.
_YEARS_BEFORE_SEASON, _YEARS_BEFORE_THE_REST = 15, 4
_DAYS_IN_ONE_RUN = 45
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}
_LARGEST_OFFSET = 100 * 366 * 86_400


def suspect_days(days: Collection[str], today: str, season: int) -> set[str]:
    """Those in the future, those years before the rest, and a run that starts at New Year."""
    # The laptop's own clock can be years slow, so the season counts as past in any case.
    horizon = max(add_days(today, 1), f"{season}-12-31" if today < str(season) else "")
    past = sorted(day for day in days if day <= horizon)
    latest = int(past[-1][:4]) if past else season
    doubted = set(days) - set(past)
    previous, is_lost = "", False
    for day in past:
        year = int(day[:4])
        if not previous or days_between(previous, day) > _DAYS_IN_ONE_RUN:
            is_lost = day.endswith("-01-01") and year < season
        if is_lost or year <= max(season - _YEARS_BEFORE_SEASON, latest - _YEARS_BEFORE_THE_REST):
            doubted.add(day)
        previous = day
    return doubted


def parse_datetime(text: str, end_of_day: bool = False) -> str:
    try:
        moment = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
    except ValueError:
        raise FieldappError(
            f"{quoted(text)} is not a date and time. Enter it like 2022-07-12 14:05:30."
        ) from None
    has_no_time = len(text.strip()) <= 10
    return (
        f"{moment:%Y-%m-%d} 23:59:59"
        if has_no_time and end_of_day
        else moment.isoformat(" ", "seconds")
    )


def read_offset(text: str) -> int:
    """Seconds to add: `-3600`, `1h`, `-2d 3h 5m`, or `TIME SHOWN = TRUE TIME`."""
    if "=" in text:
        shown, true = (datetime.fromisoformat(parse_datetime(part)) for part in text.split("=", 1))
        return round((true - shown).total_seconds())
    written = re.sub(r"\s", "", text.lower().replace("−", "-"))
    parts = (
        re.findall("([0-9]+)([dhms]?)", written)
        if re.fullmatch(r"[+-]?([0-9]{1,10}[dhms]){0,4}[0-9]{0,10}", written)
        else []
    )
    seconds = sum(int(number) * _SECONDS[unit or "s"] for number, unit in parts)
    if not parts or seconds > _LARGEST_OFFSET:
        raise FieldappError(
            f"{quoted(text)} is not a clock offset. Enter the time to add, like -3600 or 2d 3h. "
            "Or enter what the device showed and the true time, like 2012-01-01 00:10 = "
            "2022-03-29 14:28."
        )
    return -seconds if written.startswith("-") else seconds
