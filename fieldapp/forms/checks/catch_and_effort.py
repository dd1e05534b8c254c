"""Checks on whether a catch fits the fishing periods or sets that were entered."""

from collections.abc import Iterator, Sequence

from fieldapp.forms import fishing_periods
from fieldapp.forms.context import Context
from fieldapp.forms.form import Check, Row
from fieldapp.forms.match import PRESENT, Between
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.dates import add_days, long_date, minute_of
from fieldapp.forms.values.numbers import show_rounded

_FEW_FISH = 20  # a school this small can arrive in any minute
_STEADY_HOURS, _FASTEST_RISE = 2, 3
_MINUTES_OF_A_SHIFT = 60
_LONGEST_DAYS = 14  # a longer period has its own warning


def caught_while_fishing(row: Row, context: Context) -> Iterator[Problem]:
    form = context.form
    if period := fishing_periods.period_of(row, context):
        yield from _dated_one_way(row, period, context)
        return
    fished, noun = (
        fishing_periods.on_day(row, context, row["date"]),
        context.forms[form.effort].noun,
    )
    unit = f"{form.entered[form.unit].word} {row[form.unit]} on " if row[form.unit] else ""
    where = f"{unit}{long_date(row['date'])}"
    if fished and row["time"]:
        hours = ", ".join(
            f"{s['start'] or '?'} to {fishing_periods.describe_stop(s) or '?'}" for s in fished[:4]
        )
        yield warning(
            "outside_spell",
            "time",
            f"{row['time']} is outside the fishing time for {where} ({hours}). Correct this time, "
            f"or the times of the {noun}.",
            form.unit,
            other=fished[0]["id"],
        )
    elif not fished and _is_first_without_effort(row, context):
        yield warning(
            "catch_without_effort",
            form.unit,
            f"No {noun} is entered for {where}, so these fish have no fishing time for CPUE. "
            "Enter the start and stop times.",
            "date",
        )
    elif (
        fished
        and not any(_is_in_shift(period, row["shift"], context) for period in fished)
        and _is_first_without_effort(row, context, shift=row["shift"], time=None)
    ):
        yield warning(
            "catch_without_effort",
            "shift",
            f"No {noun} is entered for the {row['shift']} shift of {where}, so its fish make the "
            "day's CPUE too high. Enter its start and stop times, or correct the shift.",
            "date",
            other=fished[0]["id"],
        )


def _dated_one_way(row: Row, period: Row, context: Context) -> Iterator[Problem]:
    """A crew that dates its fish by the day it empties the box shifts every other day's catch."""
    if row["time"] or row["date"] != period["stop_date"] or row["date"] == period["date"]:
        return
    where = {name: row[name] for name in ("date", "site", context.form.unit, "time")}
    at_start = context.others(row, where | {"date": period["date"]}, limit=1)
    if at_start and context.previous(row, where) is None:
        yield warning(
            "dated_by_stop",
            "date",
            f"These fish have no time, and count with the fishing that began on "
            f"{long_date(period['date'])}. So do that day's. If those were from the period before, "
            "date every fish by the day its period began.",
            other=period["id"],
        )


def _is_in_shift(period: Row, shift: str | None, context: Context) -> bool:
    """A wheel that turns on from one shift into the next has one period for both."""
    length = fishing_periods.minutes(period)
    if shift in (None, period["shift"]) or length is None:
        return True
    day = fishing_periods.MINUTES_PER_DAY
    if not (hours := context.protocol.shifts.get(shift or "")):
        return period["shift"] is None or length > day / 2
    start, (begins, ends) = minute_of(period["start"]), map(minute_of, hours)
    ends += day if ends <= begins else 0
    shared = max(min(start + length, ends + n) - max(start, begins + n) for n in (0, day))
    return shared >= (
        min(length, _MINUTES_OF_A_SHIFT) if period["shift"] is None else _MINUTES_OF_A_SHIFT
    )


def _is_first_without_effort(row: Row, context: Context, **also: str | None) -> bool:
    """Warn once per wheel and day, or per shift, not for each of its fish."""
    where = {name: row[name] for name in ("date", "site", context.form.unit)}
    last = context.previous(row, where | also)
    # Fish caught after midnight belong to last night's period, so they do not count as today's.
    return last is None or fishing_periods.period_of(last, context) is not None


def _fish_in(period: Row, day: Sequence[Row], form: str, context: Context) -> float:
    """Its timed fish, and its part by hours of those that could be from other periods too."""
    unit, hours = context.form.unit, fishing_periods.hours_fished
    where = {name: period[name] for name in ("date", "site")}
    own = [p for p in day if p[unit] == period[unit]]
    is_overnight = fishing_periods.days_spanned(period) > 0
    during = Between(period["start"], None if is_overnight else f"{period['stop']}~")
    shares: list[tuple[Row, Sequence[Row]]] = [
        ({unit: period[unit], "time": during}, [period]),
        ({unit: period[unit], "time": None, "shift": None}, own),
    ]
    of_shift = [p for p in own if period["shift"] in (None, p["shift"])]
    shares.append(
        ({unit: period[unit], "time": None, "shift": period["shift"] or PRESENT}, of_shift)
    )
    for days in range(1, min(fishing_periods.days_spanned(period), _LONGEST_DAYS) + 1):
        later = {unit: period[unit], "date": add_days(period["date"], days)}
        is_last = days == fishing_periods.days_spanned(period)
        until = {"time": Between(None, f"{period['stop']}~")} if is_last else {}
        shares.append((later | until, [period]))
    if period[unit] is not None:
        shares.append(({unit: None}, day))
    elif len(own) == len(day):
        shares.append(({unit: PRESENT}, day))
    return sum(
        context.records.total(form, "count", where | fish) * hours([period]) / hours(among)
        for fish, among in shares
    )


def likely_rate(form: str, limit: str) -> Check:
    """Warn of a period with far more fish an hour than is usual, or than the day before."""

    def yesterdays_rate(row: Row, context: Context) -> float:
        where = {"date": add_days(row["date"], -1), "site": row["site"]}
        periods = context.records.find(context.form.name, where)
        hours = fishing_periods.hours_fished(periods)
        return context.records.total(form, "count", where) / hours if hours >= _STEADY_HOURS else 0

    def check(row: Row, context: Context) -> Iterator[Problem]:
        most, hours = context.protocol.limits[limit], fishing_periods.hours_fished([row])
        where, least = {name: row[name] for name in ("date", "site")}, max(most * hours, _FEW_FISH)
        days = Between(row["date"], add_days(row["date"], fishing_periods.days_spanned(row) + 1))
        if (
            not (most and hours)
            or context.records.total(form, "count", where | {"date": days}) <= least
        ):
            return
        day = [
            p for p in (row, *context.others(row, where)) if (fishing_periods.minutes(p) or 0) > 0
        ]
        fish = _fish_in(row, day, form, context)
        if fish > least and fish / hours > _FASTEST_RISE * yesterdays_rate(row, context):
            yield warning(
                "catch_too_large",
                "stop",
                f"{show_rounded(fish)} fish from {row['start']} to "
                f"{fishing_periods.describe_stop(row)} is {show_rounded(fish / hours)} an hour, "
                f"over the usual {most:g}. Check the times and the counts. If fishing went on to "
                "another day, enter the stop date.",
                "start",
                "stop_date",
            )

    return check


def has_its_effort(row: Row, context: Context) -> Iterator[Problem]:
    """For a form that its `Totaling` pairs with another. Only a day's first row is warned of."""
    form, how = context.form, context.form.totaling
    assert how
    where = {name: row[name] for name in how.effort_key}
    efforts = context.records.find(how.effort_form, where)
    is_idle = bool(row[how.count]) and not any(each[how.effort] for each in efforts)
    if (efforts and not is_idle) or context.previous(row, where):
        return
    which = f" for {form.columns[how.by].show(row[how.by]) or 'a blank'}" if how.by in where else ""
    yield warning(
        "catch_without_effort",
        "date",
        f"This day has no effort{which}, so its catch has no CPUE. Enter it under "
        f"{context.forms[how.effort_form].title}.",
        "site",
    )
