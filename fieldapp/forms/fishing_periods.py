"""Fishing periods of a wheel or net, which may run past midnight: their hours, and CPUE."""

from collections.abc import Sequence

from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.dates import add_days, minute_of

MINUTES_PER_DAY = 24 * 60
# A wheel that nobody stopped must not claim the next day's fish.
_LONGEST_OPEN = 12 * 60


def minutes(period: Row) -> float | None:
    """A stop earlier than the start is on the next day."""
    if period["start"] is None or period["stop"] is None:
        return None
    elapsed = minute_of(period["stop"]) - minute_of(period["start"])
    return elapsed + MINUTES_PER_DAY if elapsed < 0 else elapsed


def is_running(period: Row) -> bool:
    return period["start"] is not None and period["stop"] is None


def hours_fished(periods: Sequence[Row]) -> float:
    """A period that is still running adds nothing."""
    return sum(minutes(period) or 0 for period in periods) / 60


def cpue(fish: int, periods: Sequence[Row]) -> float | None:
    """Catch per hour. Every screen, table and printout gets its CPUE from here."""
    hours = hours_fished(periods)
    # The fish of a running period would be divided by the other periods' hours alone.
    if not hours or any(map(is_running, periods)):
        return None
    return fish / hours


def since_start(period: Row, time: str) -> float:
    return (minute_of(time) - minute_of(period["start"])) % MINUTES_PER_DAY


def covers(period: Row, minute: float) -> bool:
    """`minute` counts from midnight at the start of the period's date."""
    if period["start"] is None:
        return False
    start, length = minute_of(period["start"]), minutes(period)
    end = max(MINUTES_PER_DAY, start + _LONGEST_OPEN) if length is None else start + length
    return start <= minute <= end


def is_after_midnight(period: Row, time: str) -> bool:
    return covers(period, minute_of(time) + MINUTES_PER_DAY) and not covers(period, minute_of(time))


def check_times(period: Row) -> list[str]:
    return period["checks"].split(", ") if period.get("checks") else []


def last_check(period: Row) -> str | None:
    """When the live box was last known to be empty."""
    if period["start"] is None:
        return None
    looks: list[str] = [period["start"], *check_times(period)]
    return max(looks, key=lambda time: since_start(period, time))


def for_unit(periods: Sequence[Row], unit: str, wanted: str | None) -> list[Row]:
    """Those of one wheel or set. Where either side names none, any will do."""
    return [
        period
        for period in periods
        if None in (wanted, period[unit]) or number_key(period[unit]) == number_key(wanted or "")
    ]


def on_day(fish: Row, context: Context, day: str) -> list[Row]:
    """The periods in which a fish could have been caught."""
    form, where = context.form, {"date": day, "site": fish["site"]}
    found = context.once(
        ("periods", *where.values()), lambda: context.records.find(form.effort, where)
    )
    return for_unit(found, form.unit, fish[form.unit])


def period_of(fish: Row, context: Context) -> Row | None:
    """The period that a timed fish falls in."""
    if fish["time"] is None or fish["date"] is None:
        return None
    minute, day = minute_of(fish["time"]), fish["date"]
    # Last: a night's sheet often has the evening's date, even for fish after midnight.
    for date, at in (
        (day, minute),
        (add_days(day, -1), minute + MINUTES_PER_DAY),
        (day, minute + MINUTES_PER_DAY),
    ):
        for period in on_day(fish, context, date):
            if covers(period, at):
                return period
    return None


def fishing_date(fish: Row, context: Context) -> str | None:
    """The day on which a fish counts: the date of its fishing period."""
    day: str | None = (period_of(fish, context) or fish)["date"]
    return day
