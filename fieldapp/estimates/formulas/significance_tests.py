"""Tests of a mark-recapture study's assumptions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from fieldapp.estimates.formulas.basics import Numbers

LOW_P, _FEW_RECAPTURES, _FEW_FISH = 0.20, 30, 100
_CASES = {
    "I": "Neither event was selective. Pool the fish, and take composition from both events.",
    "II": "The second event was selective. Pool the fish, and take composition from the first.",
    "III": "The first event was selective. Pool the fish, and take composition from the second.",
    "IV": "Both events were selective. Stratify, and weight composition by the strata.",
}


@dataclass(frozen=True)
class SignificanceTest:
    statistic: float
    p: float
    df: int | None = None
    peak: float | None = None  # the value under which two samples' shares differ most


def chi_square(table: ArrayLike) -> SignificanceTest | None:
    """Pearson's, with no correction even for 2 x 2. None where nothing can be compared."""
    counts = np.atleast_2d(np.asarray(table, float))
    counts = counts[counts.sum(1) > 0][:, counts.sum(0) > 0]
    if min(counts.shape) < 2 or (counts < 0).any():
        return None
    found = stats.chi2_contingency(counts, correction=False)
    return SignificanceTest(float(found.statistic), float(found.pvalue), int(found.dof))


def kolmogorov(first: Sequence[float], second: Sequence[float]) -> SignificanceTest | None:
    if min(len(first), len(second)) < 2:
        return None
    found = stats.ks_2samp(first, second, method="asymp")
    at = found.statistic_location
    above = min((value for value in (*first, *second) if value > at), default=at)
    return SignificanceTest(float(found.statistic), float(found.pvalue), peak=float(above))


def consistency(
    marks: Numbers, examined: Numbers, seen: Numbers
) -> dict[str, SignificanceTest | None]:
    """`seen` has a row for each marking stratum and a column for each recovery stratum."""
    by_row, by_column = seen.sum(1), seen.sum(0)
    return {
        "Mixing": chi_square(np.column_stack([seen, marks - by_row])),
        "Equal proportions": chi_square([by_column, examined - by_column]),
        "Complete mixing": chi_square([by_row, marks - by_row]),
    }


def selectivity_case(
    p_values: tuple[float, float, float], sizes: tuple[int, int, int], alpha: float = 0.05
) -> tuple[str, str]:
    """The case and its meaning, from the P of M v R, C v R and M v C, and the size of each."""
    second, first, differ = (p <= alpha for p in p_values)
    note = ""
    if not (first or second) and differ:
        marked, examined, recaptured = sizes
        second, first = (
            (recaptured < _FEW_RECAPTURES or fish < _FEW_FISH) and p <= LOW_P
            for fish, p in zip((marked, examined), p_values, strict=False)
        )
        note = (
            " Only the samples from the two events differ (case V), so this depends on the power "
            "of the tests."
        )
    elif first != second and not differ:
        note = " The reports do not list this pattern of results, so this is the nearest case."
    case = "IV" if first and second else "III" if first else "II" if second else "I"
    return case, _CASES[case] + note
