"""Splitting an abundance among ages, sexes or spawning areas."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers

K = TypeVar("K", bound=Hashable)
Split = dict[K, tuple[Estimate, Estimate]]  # each class's share, and its number of fish
_NONE = Estimate(0, 0)


def shares(counts: Mapping[K, float]) -> dict[K, Estimate]:
    return {key: basics.proportion(count, sum(counts.values())) for key, count in counts.items()}


def by_sex_then_age(
    sexed: Mapping[str, int], aged: Mapping[tuple[str, str], float]
) -> dict[tuple[str, str], Estimate]:
    """More fish are sexed than aged, so each sex's ages are scaled by that sex's share."""
    of_sex = shares(sexed)
    aged_of_sex = {sex: sum(n for (own, _), n in aged.items() if own == sex) for sex in sexed}
    return {
        (sex, age): basics.product(basics.proportion(count, aged_of_sex[sex]), of_sex[sex])
        for (sex, age), count in aged.items()
    }


def over_strata(
    strata: Sequence[tuple[Estimate, Mapping[K, Estimate]]], covariance: Numbers | None = None
) -> Split[K]:
    """From each stratum's abundance and shares. `covariance` is that of the abundances."""
    sizes = np.array([size.value for size, _ in strata])
    spread = (
        np.diag([size.variance or 0 for size, _ in strata]) if covariance is None else covariance
    )
    run, found = sizes.sum(), {}
    for key in dict.fromkeys(key for _, own in strata for key in own):
        parts = [own.get(key, _NONE) for _, own in strata]
        values, errors = (
            np.array([p.value for p in parts]),
            np.array([p.variance or 0 for p in parts]),
        )
        fish = float(sizes @ values)
        slopes = (values * run - fish) / run**2
        of_share = slopes @ spread @ slopes + (sizes / run) ** 2 @ errors
        of_fish = values @ spread @ values + (sizes**2 - np.diag(spread)) @ errors
        found[key] = (
            Estimate(fish / run, float(of_share), maximum=1),
            Estimate(fish, float(of_fish)),
        )
    return found


def size_classes(large: Estimate, measured: Mapping[str, int]) -> dict[str, Estimate]:
    """Each class and `all`, from the abundance of large fish, which alone are counted."""
    if not measured.get("large"):
        raise CannotEstimate("No large fish was measured, so the other sizes cannot be scaled.")
    share, fish = shares(measured), sum(measured.values())
    of_large, found = share["large"], {"large": large}
    for name in share.keys() - {"large"}:
        value = share[name].value / of_large.value
        spread = value**2 * (share[name].cv2 + of_large.cv2 + 2 / fish)
        found[name] = basics.product(large, Estimate(value, spread))
    inverse = Estimate(1 / of_large.value, (of_large.variance or 0) / of_large.value**4)
    return found | {"all": basics.product(large, inverse)}


def _with_doubt_of(large: Estimate, part: Estimate) -> Estimate:
    """A variance from a few years' counts widens the interval of all that is scaled from it."""
    return replace(part, df=large.df * max(1, part.cv2 / large.cv2) ** 2) if large.cv2 else part


def over_sizes(
    large: Estimate,
    measured: Mapping[str, int],
    aged: Mapping[str, Mapping[K, float]],
    rng: np.random.Generator,
    draws: int,
) -> Split[K]:
    """The size classes share one abundance, so the variances are simulated."""
    sizes, names = size_classes(large, measured), list(measured)
    counts = np.array([measured[name] for name in names])
    drawn = rng.multinomial(counts.sum(), counts / counts.sum(), draws)
    drawn = drawn[drawn[:, names.index("large")] > 0]
    scale = rng.normal(large.value, large.se or 0, len(drawn)) / drawn[:, names.index("large")]
    values: dict[K, float] = {}
    runs: dict[K, Numbers] = {}
    for name, own in ((name, own) for name, own in aged.items() if own):
        total = sum(own.values())
        size = max(1, round(total))
        split = rng.multinomial(size, np.array(list(own.values())) / total, len(drawn)) / size
        for index, (key, count) in enumerate(own.items()):
            values[key] = values.get(key, 0) + sizes[name].value * count / total
            runs[key] = runs.get(key, 0.0) + scale * drawn[:, names.index(name)] * split[:, index]
    whole = scale * counts.sum()
    return {
        key: (
            basics.from_draws(value / sizes["all"].value, runs[key] / whole),
            _with_doubt_of(large, Estimate(value, float(runs[key].var(ddof=1)))).skewed(),
        )
        for key, value in values.items()
    }


def by_effort(
    found: Mapping[int, Mapping[K, int]], rates: Mapping[int, float], tagged: int
) -> dict[K, Estimate]:
    """`found` is each week's tags by area, and `rates` the share of its run that was tagged."""
    weights: dict[K, float] = {}
    for week, areas in found.items():
        for area, tags in areas.items():
            weights[area] = weights.get(area, 0) + tags / rates[week]
    whole = sum(weights.values())
    return {
        area: basics.proportion(tagged * weight / whole, tagged) for area, weight in weights.items()
    }
