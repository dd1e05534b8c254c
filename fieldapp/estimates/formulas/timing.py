"""Run timing, from daily or weekly CPUE."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.basics import Estimate, Numbers

QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
_LEAST_SHARE = 0.005


@dataclass(frozen=True)
class Timing:
    mean: float
    variance: float  # of the run about its mean, not of the mean
    quantiles: tuple[float, ...]  # the first time by which each share had passed


def timing(times: Numbers, rates: Numbers) -> Timing:
    if rates.sum() <= 0:
        raise CannotEstimate(
            "Run timing needs fish caught during a known fishing time, and there are none."
        )
    shares = rates / rates.sum()
    mean, passed = float(times @ shares), np.cumsum(shares)
    firsts = (times[np.argmax(passed >= share - 1e-12)] for share in QUANTILES)
    return Timing(mean, float((times - mean) ** 2 @ shares), tuple(map(float, firsts)))


def variance_of_mean(times: Numbers, rates: Numbers, catches: Numbers) -> float:
    """With each catch a Poisson count."""
    caught = catches > 0
    slopes = (times - timing(times, rates).mean) / rates.sum()
    return float((slopes**2 * rates**2)[caught] @ (1 / catches[caught]))


def weekly_stock_shares(
    cpue: Mapping[int, float], found: Mapping[int, int], tracked: Mapping[int, int]
) -> dict[int, float]:
    """Each week's share of a stock. `tracked` is the tags left after harvest and dropout."""
    weights = {
        week: rate * found.get(week, 0) / tracked[week]
        for week, rate in cpue.items()
        if tracked.get(week)
    }
    whole = sum(weights.values())
    return {week: weight / whole for week, weight in weights.items()} if whole else {}


def project_total(
    so_far: Estimate, passed: Sequence[float], rng: np.random.Generator, draws: int
) -> Estimate:
    """The season's total, from the share of each earlier run that had passed by this date.

    This year's share is one more from the same spread, so its logit is drawn from a t.
    """
    shares, years = np.array(passed), len(passed)
    value = so_far.value / float(shares.mean())
    if years < 2:
        return Estimate(value, None)
    logits, widening = special.logit(shares.clip(_LEAST_SHARE, 1 - _LEAST_SHARE)), 1 + 1 / years
    drawn = logits.mean() + rng.standard_t(years - 1, draws) * logits.std(ddof=1) * widening**0.5
    runs = so_far.value * rng.lognormal(0, np.log1p(so_far.cv2) ** 0.5, draws)
    low, high = np.quantile(runs / special.expit(drawn.clip(min=-30)), [0.025, 0.975])
    spread = so_far.cv2 + float(shares.var(ddof=1) * widening / shares.mean() ** 2)
    return Estimate(value, value**2 * spread, (float(low), float(high)))
