"""Rules that go to the first fish until a number is reached: by day, by schedule or in a surge."""

import math
from collections import Counter

from fieldapp.forms import fishing_periods
from fieldapp.forms.context import Context, same_camp, same_season, sort_key
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import PRESENT, Between, Where
from fieldapp.forms.protocol import Protocol, Quota, SamplingRule, Surge
from fieldapp.forms.values.dates import add_days, days_between, minute_of, season_of


def shift_at(protocol: Protocol, time: str | None) -> str | None:
    """The shift that began most recently."""
    if time is None or not protocol.shifts:
        return None
    starts = {name: minute_of(hours[0]) for name, hours in protocol.shifts.items()}
    return min(
        starts, key=lambda name: (minute_of(time) - starts[name]) % fishing_periods.MINUTES_PER_DAY
    )


def remaining(rule: SamplingRule, row: Row, context: Context) -> int:
    """How many are still to be given, this fish's included."""
    quota, day = rule.quota or Quota(), row["date"]
    given: Where = {**rule.fish.when, rule.needs[0]: PRESENT, **same_camp(row)}
    any_of, count = rule.fish.any_of, context.records.count
    in_season = sum(
        context.count_earlier(row, form, {**given, **same_season(row)}, any_of)
        for form in rule.forms
    )
    if quota.schedule:
        return _scheduled(quota, context.form, row, context.protocol) - in_season
    remaining = math.inf if quota.total is None else quota.total - in_season
    first_day = quota.surge and _surge_began(rule, quota.surge, row, context)
    if quota.surge and quota.total and first_day:
        before = {**given, "date": Between(f"{season_of(day)}-01-01", first_day)}
        head_start = sum(count(form, before, any_of=any_of) for form in rule.forms)
        elapsed = days_between(first_day, day) + 1
        if elapsed > quota.surge.days:
            return int(remaining)
        share = math.ceil(quota.total * quota.surge.share * elapsed / quota.surge.days)
        return int(min(remaining, head_start + share - in_season))
    today = {**given, "date": day, "site": row["site"]}
    used = sum(count(form, today, any_of=any_of, before=sort_key(row)) for form in rule.forms)
    return int(min(remaining, (quota.per_day or math.inf) - used))


def _scheduled(quota: Quota, form: Form, row: Row, protocol: Protocol) -> int:
    """Everything due up to this shift, so that what an earlier one left unused rolls on."""
    shifts = list(protocol.shifts)
    shift = form.value(row, "shift") or shift_at(protocol, form.value(row, "time"))
    through = shifts.index(shift) + 1 if shift in shifts else 1
    day = row["date"][5:]
    earlier = sum(sum(numbers) for date, numbers in quota.schedule.items() if date < day)
    return earlier + sum(quota.schedule.get(day, ())[:through])


def _surge_began(rule: SamplingRule, surge: Surge, row: Row, context: Context) -> str | None:
    """The day after the catch first passed its trigger, or else a day set by hand."""
    day, form = row["date"], context.form
    days = Between(f"{season_of(day)}-01-01", day)
    fished_here = {"date": days} | same_camp(row)
    same_kind = {name: v for name, v in rule.fish.when.items() if name == "species"} | fished_here

    def triggered() -> str | None:
        periods: dict[str, list[Row]] = {}
        for period in context.records.find(form.effort, fished_here) if form.effort else ():
            periods.setdefault(period["date"], []).append(period)
        catch: Counter[str] = Counter()
        for fish in context.records.find(form.name, same_kind) if periods else ():
            catch[fishing_periods.fishing_date(fish, context) or ""] += (
                1 if fish.get("count") is None else fish["count"]
            )
        for date, fished in periods.items():
            if (fishing_periods.cpue(catch[date], fished) or 0) > surge.catch_per_hour:
                return add_days(date, 1)
        return None

    by_catch = context.records.before_day(
        day, ("surge", form.name, repr(same_kind), surge), triggered
    )
    by_hand = surge.begins if days.minimum <= surge.begins <= day else None
    return min(filter(None, (by_catch, by_hand)), default=None)
