"""Each day of a trap's season: its catch, and how much of the day the trap fished."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fieldapp.estimates.double_counts import some_dates, warn_of_spikes
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Field, Row
from fieldapp.forms.totaling import show_sum
from fieldapp.forms.values.dates import add_days, days_between, long_date

_HOURS, _LATE = 24, 1.25  # a check can come this much later than a day after the last
_NEARLY_ALL_DAY = 22
_LONG_GAP = 14
_BUSY = 10  # between two days with this many fish, a day is unlikely to have none


class TrapDay(NamedTuple):
    catch: float
    fished: float  # as a share of a whole day


def _is_hours(column: Field) -> bool:
    return "hour" in f"{column.name} {column.label}".lower() or column.kind.unit in ("h", "hr")


def _share_out(effort: dict[str, float], catch: dict[str, float]) -> None:
    """A check's hours are since the last one, so a long wait covers the days with no check."""
    for day in sorted(effort):
        covered = [day]
        while effort[day] > _HOURS * _LATE * len(covered) or (
            len(covered) < round(effort[day] / _HOURS)
        ):
            if (before := add_days(covered[-1], -1)) in effort or before in catch:
                break
            covered.append(before)
        hours, fish = effort[day] / len(covered), catch.get(day, 0) / len(covered)
        for each in covered if covered[1:] else ():
            effort[each], catch[each] = hours, fish


def _whole_day(
    inputs: EstimateInput, result: EstimateResult, effort: Mapping[str, float], column: Field
) -> float:
    # Not the median: in a wet spring most days are cut short.
    usual = float(
        np.percentile([each for each in effort.values() if each] or [1], 90, method="lower")
    )
    if _is_hours(column):
        usual = _HOURS if usual >= _NEARLY_ALL_DAY else usual
    whole = float(inputs.choose("whole_day", usual))
    unit = "hours" if _is_hours(column) else f"({column.heading})"
    said = f"A whole day's fishing is taken as {show_sum(whole)} {unit}."
    if _is_hours(column) and whole < _NEARLY_ALL_DAY and not inputs.get("whole_day"):
        result.warnings.append(
            f"{said} Fish that passed in the other hours are not included. If they move all day, "
            "enter 24 as Whole day."
        )
    else:
        result.advice.append(said)
    return whole


def _warn_of_slips(result: EstimateResult, days: Mapping[str, TrapDay], caught: set[str]) -> None:
    """`caught` are the days with a catch record, even of 0."""
    fished = sorted(days)
    for before, after in pairwise(fished):
        if days_between(before, after) > _LONG_GAP:
            result.warnings.append(
                f"Nothing was fished between {long_date(before)} and {long_date(after)}. If one of "
                "those dates is mistyped, correct it, or set the first and last day."
            )
    rest = [day for day in fished if day in caught]
    if empty := [
        day
        for before, after in pairwise(rest)
        if min(days[before].catch, days[after].catch) >= _BUSY
        for day in fished
        if before < day < after
    ]:
        result.warnings.append(
            f"The trap fished on {some_dates(empty)} with no catch entered, though the days on "
            "each side had many. That counts as no fish. Check for a sheet not yet entered."
        )
    warn_of_spikes(result, {day: each.catch for day, each in days.items()}, "catch")


def read_days(
    inputs: EstimateInput,
    result: EstimateResult,
    catch: dict[str, float],
    efforts: list[Row],
    column: Field,
) -> dict[str, TrapDay]:
    """Those on which it fished."""
    effort: dict[str, float] = {}
    for row in efforts:
        if row[column.name] is None or row[column.name] < 0:
            result.leave_out([row], "Effort that is blank or negative")
        else:
            result.use([row], "Effort")
            effort[row["date"]] = effort.get(row["date"], 0) + row[column.name]
    if _is_hours(column):
        _share_out(effort, catch)
    whole = _whole_day(inputs, result, effort, column)
    shares = {day: value / whole for day, value in effort.items() if value}
    if over := [day for day in shares if _is_hours(column) and effort[day] > _HOURS * _LATE]:
        result.warnings.append(
            f"{column.label} come to more than {_HOURS * _LATE:g} on {some_dates(over)}. Each is "
            "taken as one whole day. Check for a check, and its catch, entered twice."
        )
    if lacking := [day for day, fish in catch.items() if fish and day not in shares]:
        result.warnings.append(
            f"There is a catch but no effort on {some_dates(lacking)}. Each is taken as a whole "
            "day's fishing."
        )
    shares |= dict.fromkeys((*over, *lacking), 1.0)
    days = {day: TrapDay(catch.get(day, 0), share) for day, share in shares.items()}
    _warn_of_slips(result, days, set(catch))
    return days
