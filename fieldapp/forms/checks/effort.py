"""Checks on fishing periods and sets, and on whether the catch fits them."""

from collections.abc import Iterator
from itertools import pairwise

from fieldapp.forms import fishing_periods
from fieldapp.forms.context import Context, sort_key
from fieldapp.forms.form import Row
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.dates import add_days, clock_time, long_date, minute_of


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
            "day, enter 0000 and 2400.",
            "start",
        )


def no_overlap(row: Row, context: Context) -> Iterator[Problem]:
    """One wheel cannot fish twice at once. Nor can one crew's net, whatever its set numbers."""
    if row["start"] is None:
        return
    start = minute_of(row["start"])
    end = start + (fishing_periods.minutes(row) or 0)
    same = {name: row[name] for name in ("site", "wheel" if "wheel" in row else "crew")}
    for shift in (-1, 0, 1):
        for other in context.others(row, same | {"date": add_days(row["date"], shift)}):
            if other["start"] is None:
                continue
            other_start = minute_of(other["start"]) + shift * fishing_periods.MINUTES_PER_DAY
            other_end = other_start + (fishing_periods.minutes(other) or 0)
            if start == other_start or (start < other_end and other_start < end):
                until = f"stopped at {other['stop']}" if other["stop"] else "has no stop time"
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
    looks = {
        fishing_periods.since_start(row, time): time for time in fishing_periods.check_times(row)
    }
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
            f"{row['start']} to {row['stop']} is a set of {row['minutes'] / 60:.1f} hours. "
            "Are the start and stop swapped?",
            "start",
        )


def caught_while_fishing(row: Row, context: Context) -> Iterator[Problem]:
    form = context.form
    if fishing_periods.period_of(row, context):
        return
    fished, noun = (
        fishing_periods.on_day(row, context, row["date"]),
        context.forms[form.effort].noun,
    )
    unit = f"{form.entered[form.unit].word} {row[form.unit]} on " if row[form.unit] else ""
    if fished and row["time"]:
        hours = ", ".join(f"{s['start'] or '?'} to {s['stop'] or '?'}" for s in fished[:4])
        yield warning(
            "outside_spell",
            "time",
            f"{row['time']} is outside the fishing time for {unit}{long_date(row['date'])} "
            f"({hours}). Correct this time, or the times of the {noun}.",
            form.unit,
            other=fished[0]["id"],
        )
    elif not fished and _is_first_without_effort(row, context):
        yield warning(
            "catch_without_effort",
            form.unit,
            f"No {noun} is entered for {unit}{long_date(row['date'])}, so these fish have no "
            "fishing time for CPUE. Enter the start and stop times.",
            "date",
        )


def _is_first_without_effort(row: Row, context: Context) -> bool:
    """Warn once per wheel and day, not for each of its fish."""
    where = {name: row[name] for name in ("date", "site", context.form.unit)}
    last = context.previous(row, where)
    if last is None:
        return True
    # Fish caught after midnight belong to last night's period, so they do not count as today's.
    return fishing_periods.period_of(last, context) is not None and sort_key(last) < sort_key(row)
