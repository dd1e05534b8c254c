"""Passage at one trap, whose efficiency is measured with fish that it has already caught."""

from collections.abc import Sequence

import numpy as np

from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate

_FEWEST_RECAPTURES = 7
_NEARLY_WHOLE = 0.95  # checks are never exactly a day apart


def carlson(caught: float, released: float, recaptured: float) -> Estimate:
    """Unmarked fish only, as the marked ones are already in the catch (Carlson and others 1998)."""
    value = caught * (released + 1) / (recaptured + 1)
    spread = (caught + recaptured + 1) * (released - recaptured) / (recaptured + 1)
    return Estimate(value, value * spread / (recaptured + 2))


def stratified(weeks: Sequence[Sequence[float]]) -> Estimate:
    """Of each week's catch, releases and recaptures, pooled in order until each has enough."""
    strata = [np.zeros(3)]
    for week in weeks:
        if strata[-1][2] >= _FEWEST_RECAPTURES:
            strata.append(np.zeros(3))
        strata[-1] += week
    if strata[1:] and strata[-1][2] < _FEWEST_RECAPTURES:
        strata[-2:] = [strata[-2] + strata[-1]]
    return basics.total(carlson(*stratum) for stratum in strata).skewed()


def for_time_missed(catches: Sequence[float], days_fished: float, days: int) -> Estimate:
    """What a week's catch is multiplied by, had the trap fished all of it at the same rate."""
    if not sum(catches) or days_fished >= _NEARLY_WHOLE * days:
        return Estimate(1, 0)
    missed, mean = days - days_fished, float(np.mean(catches))
    # With one day to go by, days are taken to differ by as much as their mean.
    cv2 = float(np.var(catches, ddof=1)) / mean**2 if catches[1:] else 1
    return Estimate(days / days_fished, cv2 * missed * (1 + missed / len(catches)) / days_fished**2)
