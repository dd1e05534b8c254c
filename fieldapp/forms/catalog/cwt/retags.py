"""Fish retagged after a failed test. Their new tags move the counter, so they go on line d."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fieldapp.forms.catalog.cwt import counters
from fieldapp.forms.catalog.cwt.pens import Pen, pens_of
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days

_LATE_RECHECK = 4  # days after tagging, even with no release date
_LONGEST_PAUSE = 14  # days with no tagging, after which the next sheet starts afresh

_USED = (
    "id",
    "date",
    "pen",
    "machine",
    "tag_code",
    "retagged",
    "release_date",
    "recaps_without_cwt",
    *(
        column + name
        for column in counters.COLUMNS
        for name in ("retags", "counter_begin", "counter_end")
    ),
)


@dataclass(frozen=True)
class Retagging:
    """One pen's retagged fish, and where their injections are on the day they were done."""

    pen: Pen
    day: str
    place: Literal["line d", "between sheets", "missing"]
    last_day: str = ""  # on which it could still be done, while it is missing

    @property
    def fish(self) -> int:
        return self.pen.count("retagged")

    @property
    def batch(self) -> Row:
        return self.pen.holder("retagged") or self.pen.sheets[0]


def _spare_retags(sheet: Row) -> int:
    """Recaptures without CWTs are on line d too."""
    return max(counters.sum_of_columns(sheet, "retags") - (sheet["recaps_without_cwt"] or 0), 0)


def _gaps(day: Sequence[Row], season: Sequence[Row]) -> int:
    def before(row: Row) -> int:
        others = [s for s in season if s is not row and s["machine"] == row["machine"]]
        return max(counters.gap(row, counters.previous_sheet(row, others)), 0)

    return sum(map(before, day))


def _all(season: Sequence[Row]) -> list[Retagging]:
    """The paper does not say which day it was, so it is the first with retags enough."""
    days: dict[str, list[Row]] = {}
    for sheet in season:
        days.setdefault(sheet["date"], []).append(sheet)
    found: list[Retagging] = []

    def has_room(day: str, place: str, fish: int) -> bool:
        taken = sum(each.fish for each in found if (each.day, each.place) == (day, place))
        if place == "line d":
            return sum(map(_spare_retags, days[day])) - taken >= fish
        return _gaps(days[day], season) - taken >= fish

    for pen in (pen for pen in pens_of(season) if pen.count("retagged")):
        later = [day for day in days if day > pen.sheets[0]["date"]]
        released = pen.released_on or ""
        latest = max(released, add_days(pen.sheets[0]["date"], _LATE_RECHECK))
        next_sheet = [day for day in later[:1] if day <= add_days(released, _LONGEST_PAUSE)]
        possible = [day for day in later if day <= latest] or next_sheet
        fitting = (
            Retagging(pen, day, place)
            for day in possible
            for place in ("line d", "between sheets")
            if has_room(day, place, pen.count("retagged"))
        )
        if possible:
            found.append(next(fitting, Retagging(pen, possible[0], "missing", possible[-1])))
    return found


def days_sheets(row: Row, context: Context) -> list[Row]:
    return [sheet for sheet in counters.camps_season(row, context) if sheet["date"] == row["date"]]


def _in_season(row: Row, context: Context) -> list[Retagging]:
    season = counters.camps_season(row, context) if row["date"] else []
    if not any(sheet["retagged"] for sheet in season):
        return []
    # Checking a season asks this of every sheet, and the answer changes only with their numbers.
    key = "retagging", tuple(tuple(sheet.get(name) for name in _USED) for sheet in season)
    return context.once(key, lambda: _all(season))


def on_day(row: Row, context: Context) -> list[Retagging]:
    """The retagging that this sheet's camp did on its day."""
    return [each for each in _in_season(row, context) if each.day == row["date"]]


def fish_in(found: Sequence[Retagging], *places: str) -> int:
    return sum(each.fish for each in found if each.place in places)


def to_offer(row: Row, context: Context) -> int | None:
    """On the machine that tagged them, since another machine's counter may not have moved."""
    due = [
        each
        for each in _in_season(row, context)
        if each.day <= row["date"] <= each.last_day
        if any(sheet["machine"] == row["machine"] for sheet in each.pen.sheets)
    ]
    return fish_in(due, "missing") or None
