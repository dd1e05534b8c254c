"""An experiment's counts by week, or by any other periods."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from statistics import median_low

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.estimates.formulas.mark_recapture import Experiment
from fieldapp.estimates.formulas.time_stratified import WeeklyCounts
from fieldapp.forms.values.dates import add_days, days_between

_SATURDAY = 5


@dataclass(frozen=True)
class Periods:
    """The first day of each stratum of the two events."""

    marking: Sequence[str]
    recovery: Sequence[str]

    def pooled(self, rows: Sequence[int], columns: Sequence[int]) -> "Periods":
        return Periods(pooled_starts(self.marking, rows), pooled_starts(self.recovery, columns))


@cache
def week_start(day: str, ending_like: str | None = None) -> str:
    """Of a stat week, or of a week that ends on the same weekday as another date."""
    last = date.fromisoformat(ending_like).weekday() if ending_like else _SATURDAY
    return add_days(day, -((date.fromisoformat(day).weekday() - last - 1) % 7))


def week_starts(days: Iterable[str], ending_like: str | None = None) -> list[str]:
    return sorted({week_start(day, ending_like) for day in days})


def period_of(day: str, starts: Sequence[str]) -> int:
    return max(0, bisect_right(starts, day) - 1)


def pooled_starts(starts: Sequence[str], labels: Sequence[int]) -> list[str]:
    return [start for n, start in enumerate(starts) if not n or labels[n] != labels[n - 1]]


def weeks_of(experiment: Experiment) -> Periods:
    """Those that have any fish."""
    examined = [day for day, count in experiment.examined.items() if count]
    seen = [*(fish.seen_on for fish in experiment.marked if fish.seen_on), *experiment.unread]
    return Periods(
        week_starts((fish.date for fish in experiment.marked), experiment.as_of),
        week_starts((*examined, *seen), experiment.as_of),
    )


def recaptures(experiment: Experiment) -> dict[tuple[str, str], float]:
    """By day of release and of recovery. Unread tags are shared out as that week's others are."""
    known = Counter((fish.date, fish.seen_on) for fish in experiment.marked if fish.seen_on)
    found: dict[tuple[str, str], float] = dict(known)
    lag = median_low([days_between(*pair) for pair in known.elements()] or [0])
    for day, count in experiment.unread.items():
        week = week_start(day, experiment.as_of)
        like = {
            pair: n for pair, n in known.items() if week_start(pair[1], experiment.as_of) == week
        }
        if not like:
            released = sorted({fish.date for fish in experiment.marked})
            since = released[period_of(add_days(day, -lag), released)]
            like = {(since, max(since, day)): 1}
        for pair, n in like.items():
            found[pair] = found.get(pair, 0) + count * n / sum(like.values())
    return found


def tabulate(experiment: Experiment, periods: Periods) -> Strata:
    rows, columns = periods.marking, periods.recovery
    marks, examined = np.zeros(len(rows)), np.zeros(len(columns))
    seen = np.zeros((len(rows), len(columns)))
    for day, released in Counter(fish.date for fish in experiment.marked).items():
        marks[period_of(day, rows)] += released
    for day, count in experiment.examined.items():
        examined[period_of(day, columns)] += count
    for (since, day), count in recaptures(experiment).items():
        seen[period_of(since, rows), period_of(day, columns)] += count
    available = experiment.entered.value * experiment.kept_tag.value
    return Strata(marks * available, examined * experiment.large_enough.value, seen)


def weekly_counts(experiment: Experiment) -> tuple[list[str], WeeklyCounts]:
    """Every week from the first to the last, with all of the marks, even those that drop out."""
    used = weeks_of(experiment)
    first, last = min(*used.marking, *used.recovery), max(*used.marking, *used.recovery)
    weeks = [add_days(first, days) for days in range(0, days_between(first, last) + 1, 7)]
    rows = weeks.index(used.marking[-1]) + 1
    strata = tabulate(experiment, Periods(weeks[:rows], weeks))
    marks = np.rint(strata.marks / experiment.entered.value / experiment.kept_tag.value)
    if (strata.seen.sum(1) > marks + 1e-9).any():
        raise CannotEstimate(
            "With the unread tags shared out, a week has more recaptures than marks. Check the "
            "recoveries that have no tag number."
        )
    down, across = np.nonzero(strata.seen)
    # BTSPAS needs a lag for every week in which the fishery outlasts the tagging.
    lags = np.zeros((rows, 1 + max((across - down).max(initial=0), len(weeks) - rows)))
    lags[down, across - down] = strata.seen[down, across]
    return weeks, WeeklyCounts(marks, lags, (strata.examined - strata.seen.sum(0)).clip(min=0))
