"""Estimates with their variances, and the pieces that every method is built from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fieldapp.errors import CannotEstimate

Z95 = 1.96
Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Estimate:
    """A value with its variance and 95% interval."""

    value: float
    variance: float | None = 0.0  # None where the data cannot give one
    bounds: tuple[float, float] | None = None  # of 95%, where they are not value ± 1.96 SE
    maximum: float = math.inf
    df: float = math.inf  # of the variance, where it rests on a few years

    @property
    def se(self) -> float | None:
        return None if self.variance is None or self.variance < 0 else math.sqrt(self.variance)

    @property
    def cv(self) -> float | None:
        return self.se / abs(self.value) if self.se is not None and self.value else None

    @property
    def _multiplier(self) -> float:
        return Z95 if self.df == math.inf else float(special.stdtrit(self.df, 0.975))

    @property
    def interval(self) -> tuple[float, float] | tuple[None, None]:
        if self.bounds or self.se is None:
            return self.bounds or (None, None)
        reach = self._multiplier * self.se
        return max(0.0, self.value - reach), min(self.maximum, self.value + reach)

    @property
    def cv2(self) -> float:
        return (self.variance or 0) / self.value**2 if self.value else 0.0

    def skewed(self) -> "Estimate":
        """With a log-normal interval, for a ratio with few recaptures in the denominator."""
        if self.se is None or self.value <= 0:
            return self
        factor = math.exp(self._multiplier * math.sqrt(math.log1p(self.cv2)))
        return replace(self, bounds=(self.value / factor, min(self.maximum, self.value * factor)))


@dataclass(frozen=True)
class Share:
    """A proportion and its sample size. With no sample size, it is treated as exact."""

    value: float = 1.0
    sample_size: int = 0

    @classmethod
    def of(cls, some: int, among: int) -> "Share":
        return cls(some / among, among) if among else cls()

    @property
    def estimate(self) -> Estimate:
        spread = self.value * (1 - self.value)
        return Estimate(self.value, spread / self.sample_size if self.sample_size else 0, maximum=1)

    def draw(self, rng: np.random.Generator, draws: int) -> Numbers | float:
        if not self.sample_size or self.value in (0, 1):
            return self.value
        return rng.binomial(self.sample_size, self.value, draws) / self.sample_size


def proportion(some: float, among: float) -> Estimate:
    share = some / among
    return Estimate(share, share * (1 - share) / (among - 1) if among > 1 else None, maximum=1)


def with_score_interval(some: int, among: int) -> Estimate:
    """Wilson's, which still has a width when none or all of a sample are of one kind."""
    found, extra = proportion(some, among), Z95**2
    middle = (some + extra / 2) / (among + extra)
    reach = Z95 * math.sqrt(some * (among - some) / among + extra / 4) / (among + extra)
    return replace(found, bounds=(max(0, middle - reach), min(1, middle + reach)))


def product(x: Estimate, y: Estimate) -> Estimate:
    """Of independent estimates, by Goodman's unbiased formula."""
    if x.variance is None or y.variance is None:
        return Estimate(x.value * y.value, None)
    variance = x.value**2 * y.variance + y.value**2 * x.variance - x.variance * y.variance
    # Satterthwaite's degrees of freedom.
    doubt = sum(each.cv2**2 / each.df for each in (x, y))
    df = (x.cv2 + y.cv2) ** 2 / doubt if doubt else math.inf
    return Estimate(x.value * y.value, variance, df=df)


def ratio(x: Estimate, y: Estimate) -> Estimate:
    value = x.value / y.value
    return Estimate(value, None if None in (x.variance, y.variance) else value**2 * (x.cv2 + y.cv2))


def total(parts: Iterable[Estimate]) -> Estimate:
    """Of independent estimates."""
    if len(listed := list(parts)) == 1:
        return listed[0]
    known = [part.variance for part in listed if part.variance is not None]
    return Estimate(sum(p.value for p in listed), sum(known) if len(known) == len(listed) else None)


def mean(values: Sequence[float], trending: bool = False) -> Estimate:
    """For values that trend in the order given, the variance is from successive differences."""
    numbers, n = np.asarray(values, float), len(values)
    if n < 2:
        return Estimate(float(numbers.mean()), None)
    spread = (np.diff(numbers) ** 2).sum() / (2 * (n - 1)) if trending else numbers.var(ddof=1)
    return Estimate(float(numbers.mean()), float(spread / n))


def weighted_mean(values: Numbers, weights: Numbers) -> Estimate:
    value, n = float(np.average(values, weights=weights)), len(values)
    spread = ((weights * (values - value)) ** 2).sum() / weights.sum() ** 2
    return Estimate(value, float(spread * n / (n - 1)) if n > 1 else None)


def from_draws(value: float, draws: Numbers) -> Estimate:
    low, high = np.quantile(draws, [0.025, 0.975])
    return Estimate(value, float(draws.var(ddof=1)), (float(low), float(high)))


def chapman(marked: float, examined: float, recaptured: float) -> Estimate:
    for count, what in ((marked, "marked"), (examined, "examined")):
        if recaptured > count:
            raise CannotEstimate(
                f"{recaptured:,.0f} fish were recaptured, but only {count:,.0f} were {what}. The "
                f"fish {what} include the recaptures: check both numbers."
            )
    if recaptured <= 0:
        raise CannotEstimate(
            f"None of the {marked:,.0f} marked fish was recaptured among {examined:,.0f} "
            "examined, so the run could be any size above that. An estimate needs recaptures."
        )
    both = (marked + 1) * (examined + 1)
    spread = both * (marked - recaptured) * (examined - recaptured)
    return Estimate(
        both / (recaptured + 1) - 1, spread / ((recaptured + 1) ** 2 * (recaptured + 2))
    )


def without_dropouts(abundance: Estimate, dropout: Share) -> Estimate:
    return product(abundance, Estimate(1 - dropout.value, dropout.estimate.variance))
