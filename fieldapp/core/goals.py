"""How far the season has come toward the protocol's goals."""

import math
from dataclasses import dataclass

from fieldapp.core.book import Book
from fieldapp.forms.match import in_season
from fieldapp.forms.protocol import Goal


@dataclass(frozen=True)
class Standing:
    label: str
    reached: int
    target: int


def _reached(book: Book, goal: Goal, year: int) -> int:
    where, any_of = {**goal.records.when, "date": in_season(year)}, goal.records.any_of
    if not goal.add_up:
        return sum(book.records.count(form, where, any_of=any_of) for form in goal.forms)
    rows = (row for form in goal.forms for row in book.records.find(form, where, any_of=any_of))
    return round(sum(row[goal.add_up] or 0 for row in rows))


def standings(book: Book, year: int) -> list[Standing]:
    goals = book.protocol.goals
    reached = {goal.name: _reached(book, goal, year) for goal in goals}
    return [
        Standing(
            goal.label,
            reached[goal.name],
            max(0, math.ceil((goal.target - reached.get(goal.less_goal, 0)) / goal.survival)),
        )
        for goal in goals
    ]
