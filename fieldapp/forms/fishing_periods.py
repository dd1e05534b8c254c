"""Fishing periods of a wheel or net, which may run past midnight: their hours, and CPUE."""

from collections.abc import Sequence

from fieldapp.forms.context import Context, RecordSource
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between
from fieldapp.forms.values.base import number_key
from fieldapp.forms.values.dates import add_days, days_between, long_date, minute_of

MINUTES_PER_DAY = 24 * 60
# A wheel that nobody stopped must not claim the next day's fish.
_LONGEST_OPEN = 12 * 60


def days_spanned(period: Row) -> int:
    """Midnights from start to stop. With no stop date, a stop before the start is the next day."""
    if period.get("stop_date") and period["date"]:
        return days_between(period["date"], period["stop_date"])
    if period["start"] is None or period["stop"] is None:
        return 0
    return int(minute_of(period["stop"]) < minute_of(period["start"]))


def elapsed(period: Row) -> float | None:
    """Negative if the stop is before the start, which a merge can bring about."""
    if period["start"] is None or period["stop"] is None:
        return None
    on_the_clock = minute_of(period["stop"]) - minute_of(period["start"])
    return on_the_clock + MINUTES_PER_DAY * days_spanned(period)


def minutes(period: Row) -> float | None:
    length = elapsed(period)
    return None if length is None or length < 0 else length


def describe_stop(period: Row) -> str:
    """Its time, with the day wherever one was entered."""
    is_later = period["stop"] and period["stop_date"] not in (None, period["date"])
    return (
        f"{period['stop']} on {long_date(period['stop_date'])}"
        if is_later
        else period["stop"] or ""
    )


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
    minute = minute_of(time)
    return covers(period, minute + MINUTES_PER_DAY) and (
        not covers(period, minute) or (bool(period.get("stop_date")) and time == period["start"])
    )


def check_times(period: Row) -> list[str]:
    return period["checks"].split(", ") if period.get("checks") else []


def checks_since_start(period: Row) -> dict[float, str]:
    """By their minutes from the start. Over more than a day, only their order tells the day."""
    found: dict[float, str] = {}
    for time in check_times(period):
        after = since_start(period, time)
        while after <= max(found, default=0) and after + MINUTES_PER_DAY <= (minutes(period) or 0):
            after += MINUTES_PER_DAY
        found[after] = time
    return found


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


def running_into(records: RecordSource, effort: str, day: str, **where: str | None) -> list[Row]:
    """The periods from earlier days whose stop date is this day or later."""
    return records.find(effort, {"stop_date": Between(day), "date": Between(None, day), **where})


def carried_over(fish: Row, context: Context) -> list[Row]:
    form, day, site = context.form, fish["date"], fish["site"]
    found = context.once(
        ("carried over", day, site),
        lambda: running_into(context.records, form.effort, day, site=site),
    )
    return for_unit(found, form.unit, fish[form.unit])


def period_of(fish: Row, context: Context) -> Row | None:
    """The period that a timed fish falls in, or the only one that an untimed fish can be from."""
    if (day := fish["date"]) is None:
        return None
    if fish["time"] is None:
        is_fished = on_day(fish, context, day)
        return None if is_fished else next(iter(carried_over(fish, context)), None)

    def covering(periods: Sequence[Row], days_later: int = 0) -> Row | None:
        for period in periods:
            days = days_between(period["date"], day) + days_later
            if covers(period, minute_of(fish["time"]) + days * MINUTES_PER_DAY):
                return period
        return None

    return (
        # First: where one day's period stops as the next starts, the fish was in the box by then.
        covering(carried_over(fish, context))
        or covering(on_day(fish, context, day))
        or covering(on_day(fish, context, add_days(day, -1)))
        # Last: a night's sheet often has the evening's date, even for fish after midnight.
        or covering(on_day(fish, context, day), days_later=1)
    )


def fishing_date(fish: Row, context: Context) -> str | None:
    """The day on which a fish counts: the date of its fishing period."""
    day: str | None = (period_of(fish, context) or fish)["date"]
    return day
