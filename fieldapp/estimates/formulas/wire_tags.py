"""CWT estimates for a brood: marked fraction, harvest and number of smolt."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers

# A ratio is too high by about 1 over the tags in its denominator. From here up, that is under 3%.
ENOUGH_TAGS = 25


@dataclass(frozen=True)
class Returns:
    """One brood's adults in one year."""

    examined: float
    clipped: float
    heads: float  # checked for wire
    tags: int  # valid ones
    # From sharing out the fish that have no age.
    unclipped_variance: float = 0
    clipped_variance: float = 0

    @property
    def age_cv2(self) -> float:
        """What that adds to the squared CV of the clipped fraction."""
        if not self.clipped:
            return 0
        of_clipped = self.clipped_variance * (1 / self.clipped - 1 / self.examined) ** 2
        return self.unclipped_variance / self.examined**2 + of_clipped


def sum_returns(years: Sequence[Returns]) -> Returns:
    return Returns(*map(sum, zip(*map(astuple, years), strict=True)))


def theta(years: Sequence[Returns]) -> float | None:
    """Each return year weighted by its own clips. Of their sum, it is the pooled form."""
    if not any(year.heads for year in years):
        return None
    tagged = sum(year.clipped * year.tags / year.heads for year in years if year.heads)
    return tagged / sum(year.examined for year in years)


def theta_draws(years: Sequence[Returns], rng: np.random.Generator, draws: int) -> Numbers:
    tagged = np.zeros(draws)
    for year in (year for year in years if year.heads and year.clipped):
        size = math.ceil(year.examined - 1e-9)
        clipped = rng.binomial(size, year.clipped / size, draws)
        with_wire = np.rint(clipped * year.tags / year.heads).astype(int)
        heads = np.minimum(np.rint(clipped * year.heads / year.clipped).astype(int), clipped)
        found = rng.hypergeometric(with_wire, clipped - with_wire, heads)
        tagged += clipped * found / np.maximum(heads, 1)
    whole = sum_returns(years)
    if whole.age_cv2:
        tagged *= rng.lognormal(0, whole.age_cv2**0.5, draws)
    return tagged / whole.examined


def g_of_inverse(value: float, draws: Numbers) -> float:
    """The squared coefficient of variation of 1/theta. Draws with no tag have no inverse."""
    return float((1 / draws[draws > 0]).var(ddof=1) * value**2) if (draws > 0).sum() > 1 else 0.0


def contribution(tags: float, sampled: float, decoded: float, theta: float) -> float:
    """`sampled` is phi and `decoded` is lambda."""
    return tags / (decoded * sampled * theta) if tags else 0.0


def harvest(fish: float, tags: float, g_theta: float, g_catch: float = 0) -> Estimate:
    if not tags or not fish:
        return Estimate(0, 0)
    p, t, h = (1 - tags / fish) / tags, g_theta, g_catch
    return Estimate(fish, fish**2 * (p + t + h - p * t - p * h - t * h + p * t * h))


def with_shared_theta(strata: Sequence[Estimate], g_theta: float) -> Estimate:
    """Every stratum is expanded by the same theta, so their errors do not cancel."""
    summed = basics.total(strata)
    cross = summed.value**2 - sum(stratum.value**2 for stratum in strata)
    return Estimate(summed.value, (summed.variance or 0) + g_theta * cross)


@dataclass(frozen=True)
class Release:
    """One brood's parr or smolt."""

    clipped: float
    valid: float
    recovered: int  # tags, anywhere


def overwinter_survival(fall: Release, spring: Release) -> Estimate:
    if not (fall.recovered and spring.recovered and fall.valid and spring.valid):
        raise CannotEstimate(
            f"Overwinter survival needs tags back from both releases, but {fall.recovered} are "
            f"from parr and {spring.recovered} from smolt. Wait for more returns."
        )
    value = spring.valid * fall.recovered / (fall.valid * spring.recovered)
    return Estimate(value, value**2 * (1 / fall.recovered + 1 / spring.recovered))


def _from_both(own: Release, other: Release, adults: Returns, own_tags: int) -> Estimate:
    moved = other.clipped * own.valid * other.recovered / (other.valid * own_tags)
    of_marked, marked = moved**2 * (1 / other.recovered + 1 / own.recovered), moved + own.clipped
    examined, clipped = adults.examined, adults.clipped
    value = basics.chapman(marked, examined, clipped).value
    w = clipped * (1 - clipped / examined) / (clipped + 1) ** 4
    spread = (marked + 1) ** 2 * w + of_marked / (clipped + 1) ** 2 - w * of_marked
    return Estimate(value, (examined + 1) ** 2 * spread + value**2 * adults.age_cv2).skewed()


def juveniles(own: Release, other: Release, adults: Returns, as_planned: bool = False) -> Estimate:
    """The fish at the time of `own`, the spring or the fall release, from the clips of both.

    For parr this is the plan's smolt over survival, but its variance allows for survival being in
    both of those. The plan's figure is high on average but not in its median, so its interval
    stays.
    """
    planned = _from_both(own, other, adults, own.recovered)
    if as_planned or own.recovered >= ENOUGH_TAGS:
        return planned
    return replace(_from_both(own, other, adults, own.recovered + 1), bounds=planned.bounds)


def smolt_from_spring(
    marked: float, adults: Returns, rng: np.random.Generator, draws: int
) -> Estimate:
    value = basics.chapman(marked, adults.examined, adults.clipped).value
    examined = rng.normal(adults.examined, adults.examined * adults.age_cv2**0.5, draws)
    size = math.ceil(adults.examined - 1e-9)
    clips = rng.binomial(size, adults.clipped / size, draws)
    runs = (marked + 1) * (examined + 1) / (clips + 1) - 1
    return Estimate(value, float(runs.var(ddof=1)))


def exploitation(caught: Estimate, escaped: Estimate) -> Estimate:
    run = caught.value + escaped.value
    spread = caught.value**2 * (escaped.variance or 0) + escaped.value**2 * (caught.variance or 0)
    return Estimate(caught.value / run, spread / run**4, maximum=1)
