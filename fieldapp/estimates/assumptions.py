"""Testing an experiment for selectivity by size and sex, and for consistency over time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.estimates.count_tables import Tests
from fieldapp.estimates.formulas import darroch, periods, significance_tests
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish
from fieldapp.estimates.formulas.periods import Periods
from fieldapp.estimates.formulas.significance_tests import LOW_P, SignificanceTest

_PAIRS = {
    "marked v recaptured": (0, 2),
    "examined v recaptured": (1, 2),
    "marked v examined": (0, 1),
}
# The consistency tests that each design's plan goes by.
_TRUSTED = {
    "fishery": ("Equal proportions", "Complete mixing"),
    "weir": ("Complete mixing",),
    "tower": ("Mixing", "Equal proportions", "Complete mixing"),
}
_LEAST_EXPECTED = 5


@dataclass(frozen=True)
class Selectivity:
    tests: Tests
    case: str  # blank if it cannot be determined
    meaning: str
    may_be_both: bool = False  # case IV, or too near it to trust either event alone

    @property
    def of_recapture(self) -> SignificanceTest | None:
        return next(iter(self.tests.values()))


def lengths(fish: Sequence[Fish]) -> list[float]:
    return [each.length for each in fish if each.length]


def selectivity(experiment: Experiment, by: str, alpha: float) -> Selectivity:
    """`by` is length or sex."""
    groups = experiment.marked, experiment.sample, experiment.recaptured
    if by == "length":
        measured = list(map(lengths, groups))
        sizes = [len(each) for each in measured]
        found = [
            significance_tests.kolmogorov(measured[a], measured[b]) for a, b in _PAIRS.values()
        ]
    else:
        sexes = [[Counter(fish.sex for fish in group)[sex] for sex in "MF"] for group in groups]
        sizes = list(map(sum, sexes))
        found = [significance_tests.chi_square([sexes[a], sexes[b]]) for a, b in _PAIRS.values()]
    tests = {f"{by.capitalize()}: {name}": test for name, test in zip(_PAIRS, found, strict=True)}
    first, second, third = found
    if not (first and second and third):
        return Selectivity(
            tests,
            "",
            f"Selectivity by {by} cannot be fully tested: one event has too few records.",
        )
    case, words = significance_tests.selectivity_case(
        (first.p, second.p, third.p), (sizes[0], sizes[1], sizes[2]), alpha
    )
    # The tests often miss one of two selective events, and then the other's sample is trusted.
    is_unclear = third.p > alpha or max(first.p, second.p) <= LOW_P
    if is_near := by == "length" and case in ("II", "III") and is_unclear:
        words = (
            "One event was selective, and the tests cannot clear the other. To be safe, it is "
            "treated as case IV: stratify, and weight composition by the strata."
        )
    may_be_both = case == "IV" or is_near
    return Selectivity(tests, case, f"By {by}, this is case {case}. {words}", may_be_both)


def _testable(strata: Strata) -> tuple[list[int], list[int]]:
    """Labels that pool neighbors until each expects enough recaptures for a test."""
    rows, columns = (
        darroch.pooling_labels(handled * strata.seen.sum() / handled.sum(), _LEAST_EXPECTED)
        for handled in (strata.marks, strata.examined)
    )
    return rows, columns


def testable_periods(experiment: Experiment) -> Periods:
    weeks = periods.weeks_of(experiment)
    return weeks.pooled(*_testable(periods.tabulate(experiment, weeks)))


def consistency_of(weekly: Strata) -> Tests:
    strata = weekly.pooled(*_testable(weekly))
    return significance_tests.consistency(strata.marks, strata.examined, strata.seen)


def consistency(experiment: Experiment, chosen: Periods | None) -> Tests:
    strata = periods.tabulate(experiment, chosen or testable_periods(experiment))
    return significance_tests.consistency(strata.marks, strata.examined, strata.seen)


def allows_pooling(tests: Tests, design: str, alpha: float) -> bool | None:
    """None where there is nothing to test: one stratum, which is the pooled estimate."""
    run = [test for name in _TRUSTED[design] if (test := tests[name])]
    return any(test.p > alpha for test in run) if run else None
