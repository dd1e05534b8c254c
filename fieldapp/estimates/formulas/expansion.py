"""Escapement from an index count, by the factor that earlier years give."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.basics import Estimate

_LEAST_SPREAD = 0.7


def yearly(escapement: Estimate, count: float) -> Estimate:
    return Estimate(escapement.value / count, (escapement.variance or 0) / count**2)


def factor(years: Sequence[Estimate]) -> Estimate:
    """The mean, with the variance of predicting a new year. That can come out negative."""
    if len(years) < 2:
        raise CannotEstimate(
            f"An expansion factor needs 2 or more years with both an index count and an "
            f"escapement, but there are {len(years)}. Enter them under Past escapements."
        )
    values = np.array([year.value for year in years])
    between, within = values.var(ddof=1), np.mean([year.variance or 0 for year in years])
    variance = float(between - within + between / len(years))
    return Estimate(float(values.mean()), variance, df=len(years) - 1)


def escapement(factor: Estimate, years: Sequence[Estimate], count: float = 1) -> Estimate:
    """Taking the years' own errors from their spread can, by chance, leave almost no variance.

    So the interval keeps a share of the spread, chosen for 95% coverage in simulated runs.
    """
    spread = float(np.var([year.value for year in years], ddof=1)) * (1 + 1 / len(years))
    found = replace(factor, value=factor.value * count, variance=(factor.variance or 0) * count**2)
    wide = replace(found, variance=max(factor.variance or 0, _LEAST_SPREAD * spread) * count**2)
    return found if found.se is None else replace(found, bounds=wide.skewed().bounds)


def bootstrapped(years: Sequence[Estimate], rng: np.random.Generator, draws: int) -> Estimate:
    mean, count = factor(years).value, len(years)
    values, errors = np.array([y.value for y in years]), np.array([y.se or 0 for y in years])
    one = rng.integers(count, size=draws)
    single = rng.normal(values[one], errors[one])
    # A year picked twice has the same drawn value both times, so its error counts twice over.
    of_values, of_errors, left = np.zeros(draws), np.zeros(draws), np.full(draws, count)
    for index in range(count):
        picks = rng.binomial(left, 1 / (count - index))
        of_values += picks * values[index]
        of_errors += (picks * errors[index]) ** 2
        left -= picks
    means = rng.normal(of_values, np.sqrt(of_errors)) / count
    variance = float(single.var(ddof=1) - (errors**2).mean() + means.var(ddof=1))
    return Estimate(mean, variance, df=count - 1)
