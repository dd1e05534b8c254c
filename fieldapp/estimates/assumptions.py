"""Testing an experiment for selectivity by size and sex, and for consistency over time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fieldapp.estimates.formulas import darroch, significance_tests
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish
from fieldapp.estimates.formulas.significance_tests import SignificanceTest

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
    tests: dict[str, SignificanceTest | None]
    case: str  # blank if it cannot be determined
    meaning: str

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
    return Selectivity(tests, case, f"By {by}, this is case {case}. {words}")


def consistency(experiment: Experiment) -> dict[str, SignificanceTest | None]:
    """By stat week, with neighbors pooled until each expects enough recaptures for a test."""
    weeks, _, _ = experiment.by_week()
    recaptured = weeks.seen.sum()
    rows, columns = (
        darroch.pooling_labels(handled * recaptured / handled.sum(), _LEAST_EXPECTED)
        for handled in (weeks.marks, weeks.examined)
    )
    strata = weeks.pooled(rows, columns)
    return significance_tests.consistency(strata.marks, strata.examined, strata.seen)


def allows_pooling(
    tests: dict[str, SignificanceTest | None], design: str, alpha: float
) -> bool | None:
    """None where there is nothing to test: one stratum, which is the pooled estimate."""
    run = [test for name in _TRUSTED[design] if (test := tests[name])]
    return any(test.p > alpha for test in run) if run else None
