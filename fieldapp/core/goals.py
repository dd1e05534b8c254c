"""How far the season has come toward the protocol's goals."""

import math
from dataclasses import dataclass

from fieldapp.core.book import Book
from fieldapp.forms.form import Field
from fieldapp.forms.match import Where, in_season
from fieldapp.forms.protocol import Goal
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import stat_week
from fieldapp.forms.values.numbers import Count

COLUMNS = (
    Field("label", "Goal", Text()),
    Field("reached", "Reached", Count()),
    Field("target", "Target", Count()),
    Field("remark", "Remark", Text()),
)


@dataclass(frozen=True)
class Standing:
    label: str
    reached: int
    target: int
    remark: str = ""


def _reached(book: Book, goal: Goal, dates: Where) -> int:
    where, any_of, records = {**goal.records.when, **dates}, goal.records.any_of, book.records
    if goal.add_up:
        return round(sum(records.total(form, goal.add_up, where, any_of) for form in goal.forms))
    return sum(records.count(form, where, any_of=any_of) for form in goal.forms)


def _days_met(book: Book, goal: Goal, season: Where) -> Standing:
    forms = goal.on_days_of or goal.forms
    days = {day for form in forms for day in book.records.distinct(form, "date", season)}
    met = sum(_reached(book, goal, {"date": day}) >= goal.target for day in days)
    return Standing(f"{goal.label}: {goal.target:,} a day", met, len(days), "days")


def _schedule(book: Book, goal: Goal, season: Where) -> str:
    latest = book.latest_day(goal.forms, season) if goal.by_week else None
    if latest is None:
        return ""
    planned = sum(number for week, number in goal.by_week.items() if week <= stat_week(latest))
    return f"({planned:,} planned through week {stat_week(latest)})"


def standings(book: Book, year: int) -> list[Standing]:
    goals, season = book.protocol.goals, {"date": in_season(year)}
    reached = {goal.name: _reached(book, goal, season) for goal in goals}
    return [
        _days_met(book, goal, season)
        if goal.each_day
        else Standing(
            goal.label,
            reached[goal.name],
            max(0, math.ceil((goal.target - reached.get(goal.less_goal, 0)) / goal.survival)),
            _schedule(book, goal, season),
        )
        for goal in goals
    ]
