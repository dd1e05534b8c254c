"""CWT estimates for a brood: marked fraction, harvest and number of smolt."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers


@dataclass(frozen=True)
class Returns:
    """One brood's adults in one year."""

    examined: int
    clipped: int
    heads: int  # checked for wire
    tags: int  # valid ones


def sum_returns(years: Sequence[Returns]) -> Returns:
    return Returns(*map(sum, zip(*map(astuple, years), strict=True)))


def theta(years: Sequence[Returns]) -> float | None:
    """Each return year weighted by its own clips. Of `[added(years)]` it is the pooled form."""
    if not any(year.heads for year in years):
        return None
    tagged = sum(year.clipped * year.tags / year.heads for year in years if year.heads)
    return tagged / sum(year.examined for year in years)


def theta_draws(years: Sequence[Returns], rng: np.random.Generator, draws: int) -> Numbers:
    tagged = np.zeros(draws)
    for year in (year for year in years if year.heads and year.clipped):
        clipped = rng.binomial(year.examined, year.clipped / year.examined, draws)
        with_wire = np.rint(clipped * year.tags / year.heads).astype(int)
        heads = np.minimum(np.rint(clipped * year.heads / year.clipped).astype(int), clipped)
        found = rng.hypergeometric(with_wire, clipped - with_wire, heads)
        tagged += clipped * found / np.maximum(heads, 1)
    return tagged / sum(year.examined for year in years)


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

    clipped: int
    valid: int
    recovered: int  # tags, anywhere


def overwinter_survival(fall: Release, spring: Release) -> Estimate:
    if not (fall.recovered and spring.recovered and fall.valid and spring.valid):
        raise CannotEstimate(
            f"Overwinter survival needs tags back from both releases, but {fall.recovered} are "
            f"from parr and {spring.recovered} from smolt. Wait for more returns."
        )
    value = spring.valid * fall.recovered / (fall.valid * spring.recovered)
    return Estimate(value, value**2 * (1 / fall.recovered + 1 / spring.recovered))


def smolt_from_both(fall: Release, spring: Release, examined: int, clipped: int) -> Estimate:
    survival = overwinter_survival(fall, spring)
    marked = fall.clipped * survival.value + spring.clipped
    of_marked = fall.clipped**2 * (survival.variance or 0)
    value = basics.chapman(marked, examined, clipped).value
    w = clipped * (1 - clipped / examined) / (clipped + 1) ** 4
    spread = (marked + 1) ** 2 * w + of_marked / (clipped + 1) ** 2 - w * of_marked
    return Estimate(value, (examined + 1) ** 2 * spread)


def smolt_from_spring(
    marked: int, examined: Estimate, clipped: int, rng: np.random.Generator, draws: int
) -> Estimate:
    value = basics.chapman(marked, examined.value, clipped).value
    adults = rng.normal(examined.value, examined.se or 0, draws)
    clips = rng.binomial(round(examined.value), clipped / examined.value, draws)
    return basics.from_draws(value, (marked + 1) * (adults + 1) / (clips + 1) - 1)


def exploitation(caught: Estimate, escaped: Estimate) -> Estimate:
    run = caught.value + escaped.value
    spread = caught.value**2 * (escaped.variance or 0) + escaped.value**2 * (caught.variance or 0)
    return Estimate(caught.value / run, spread / run**4, maximum=1)
