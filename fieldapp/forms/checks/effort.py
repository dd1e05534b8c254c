"""Checks on fishing periods and sets."""

from collections.abc import Iterator
from itertools import pairwise

from fieldapp.forms import fishing_periods
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.match import Between
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.values.dates import add_days, clock_time, days_between, long_date, minute_of
from fieldapp.forms.values.numbers import show_rounded

_SHORT_HOURS, _NEARLY_A_DAY, _MINUTES_TO_RESTART = 2, 20, 10


def has_both_ends(row: Row, context: Context) -> Iterator[Problem]:
    noun = context.form.noun
    if fishing_periods.is_running(row) and add_days(row["date"], 1) < context.today:
        yield warning(
            "never_stopped",
            "stop",
            f"The {noun} that started at {row['start']} on {long_date(row['date'])} has no stop "
            "time, so that day has no CPUE. Enter the stop time.",
        )
    elif row["start"] is None and (row["stop"] or row["date"] < context.today):
        yield warning(
            "no_start",
            "start",
            f"This {noun} has no start time, so it adds no fishing time. Enter the start time.",
        )
    elif fishing_periods.minutes(row) == 0:
        yield warning(
            "no_time_fished",
            "stop",
            f"Start and stop are both {row['start']}, so the fishing time is zero. For a full "
            "day, enter the stop date.",
            "start",
        )


def stop_is_after_start(row: Row, context: Context) -> Iterator[Problem]:
    if row["stop_date"] and (
        row["stop_date"] < row["date"] or (fishing_periods.elapsed(row) or 0) < 0
    ):
        started, stopped = (
            " at ".join(filter(None, (long_date(row[day]), row[time])))
            for day, time in (("date", "start"), ("stop_date", "stop"))
        )
        yield error(
            "stop_before_start",
            "stop_date",
            f"The stop, {stopped}, is before the start, {started}. Correct the stop date or the "
            "times.",
        )


def _is_a_day_short(row: Row, context: Context) -> bool:
    """The wheel's only period of a day, beside one that shows it runs around the clock."""
    where = {"site": row["site"], "wheel": row["wheel"]}
    days = Between(add_days(row["date"], -1), add_days(row["date"], 2))
    near = [p for p in context.others(row, where | {"date": days}) if p["start"]]
    if any(p["date"] == row["date"] for p in near):
        return False
    # Half an hour, and no more, day after day is no way to run a wheel either.
    is_habit = bool(near) and all(0 < (p["hours"] or 0) < 1 for p in (row, *near))
    return is_habit or any(
        (p["hours"] or 0) >= _NEARLY_A_DAY
        if p["date"] < row["date"]
        else abs(minute_of(p["start"]) - minute_of(row["stop"])) <= _MINUTES_TO_RESTART
        for p in near
    )


def likely_hours(row: Row, context: Context) -> Iterator[Problem]:
    hours, limits = row["hours"], context.protocol.limits
    if hours is None:
        return
    times, next_day = f"{row['start']} to {row['stop']}", long_date(add_days(row["date"], 1))
    if row["stop_date"]:
        if hours > limits["period_hours_max"]:
            yield warning(
                "long_period",
                "stop_date",
                f"{row['start']} to {fishing_periods.describe_stop(row)} is "
                f"{show_rounded(hours, 1)} hours, over the usual {limits['period_hours_max']:g}. "
                "Check the stop date.",
                "hours",
            )
    elif fishing_periods.days_spanned(row) and hours > limits["overnight_hours_max"]:
        yield warning(
            "times_swapped",
            "stop",
            f"{times} is taken as {show_rounded(hours, 1)} hours, ending the next day. Are the "
            f"start and stop swapped? If not, enter {next_day} as the stop date.",
            "start",
        )
    elif 0 < hours <= _SHORT_HOURS and _is_a_day_short(row, context):
        yield warning(
            "a_day_short",
            "stop",
            f"{times} is taken as {show_rounded(hours * 60)} minutes, but this wheel seems to "
            f"fish around the clock. If it stopped on {next_day}, enter that as the stop date. If "
            f"not, enter {long_date(row['date'])}.",
            "start",
        )


def no_overlap(row: Row, context: Context) -> Iterator[Problem]:
    """One wheel cannot fish twice at once. Nor can one crew's net, whatever its set numbers."""
    if row["start"] is None:
        return
    start = minute_of(row["start"])
    end = start + (fishing_periods.minutes(row) or 0)
    same = {name: row[name] for name in ("site", "wheel" if "wheel" in row else "crew")}
    last_day = add_days(row["date"], max(fishing_periods.days_spanned(row), 1))
    nearby = context.others(
        row, same | {"date": Between(add_days(row["date"], -1), f"{last_day}~")}
    )
    earlier = fishing_periods.running_into(context.records, context.form.name, row["date"], **same)
    for other in (each for each in (*nearby, *context.besides(row, earlier)) if each["start"]):
        shift = days_between(row["date"], other["date"]) * fishing_periods.MINUTES_PER_DAY
        other_start = minute_of(other["start"]) + shift
        other_end = other_start + (fishing_periods.minutes(other) or 0)
        if start == other_start or (start < other_end and other_start < end):
            stop = fishing_periods.describe_stop(other)
            until = f"stopped at {stop}" if stop else "has no stop time"
            yield warning(
                "spells_overlap",
                "start",
                f"This overlaps the {context.form.noun} that started at {other['start']} on "
                f"{long_date(other['date'])} and {until}. The same time would count twice. "
                f"Check the times and the {'wheel' if 'wheel' in row else 'crew'} of each.",
                "stop",
                other=other["id"],
            )
            return


def checked_often(row: Row, context: Context) -> Iterator[Problem]:
    """No warning for a period with no checks recorded."""
    if row["start"] is None or not row["checks"]:
        return
    length, limits = fishing_periods.minutes(row), context.protocol.limits
    looks = fishing_periods.checks_since_start(row)
    for after, time in looks.items():
        if length is not None and after > length:
            yield warning(
                "check_outside_spell",
                "checks",
                f"The check at {time} is not between {row['start']} and {row['stop']}. "
                "Correct one of the times.",
                "start",
                "stop",
            )
            return
    gaps = pairwise(sorted({0, *looks, length or 0}))
    since, until = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0))
    day = {"date": row["date"], "site": row["site"]}
    if (
        0 < limits["minutes_between_checks"] < until - since
        and context.records.total("wheel_fish", "count", day) >= limits["checks_from_daily_catch"]
    ):
        times = (clock_time(minute_of(row["start"]) + minute) for minute in (since, until))
        yield warning(
            "checks_far_apart",
            "checks",
            f"The live box was not checked for {until - since:.0f} minutes, from "
            f"{' to '.join(times)}. The limit is {limits['minutes_between_checks']:.0f}. Add the "
            "missing check, or accept this warning with a reason.",
            "start",
            "stop",
        )


def set_not_too_long(row: Row, context: Context) -> Iterator[Problem]:
    if (row["minutes"] or 0) > context.protocol.limits["set_minutes_max"]:
        yield warning(
            "long_set",
            "stop",
            f"{row['start']} to {fishing_periods.describe_stop(row)} is a set of "
            f"{show_rounded(row['minutes'] / 60, 1)} hours. "
            + ("Check the stop date." if row["stop_date"] else "Are the start and stop swapped?"),
            "start",
            *(["stop_date"] if row["stop_date"] else []),
        )
