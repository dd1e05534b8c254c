"""Dividing an experiment by size and sex, and choosing where to divide it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import xlogy

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import darroch, periods, significance_tests
from fieldapp.estimates.formulas.basics import Numbers
from fieldapp.estimates.formulas.mark_recapture import Classified, Experiment, Fish

_FEWEST_SAMPLED, _FEWEST_IN_PERIOD, _MOST_ON_A_SIDE = 5, 30, 4
_FEWEST_AT_THE_BREAK, _TREND_ALPHA = 7, 0.05
_SEXES = {"F": "Females", "M": "Males"}


@dataclass(frozen=True)
class FishClass:
    least: float = 0
    below: float = math.inf
    sex: str | None = None

    @property
    def name(self) -> str:
        size = f"{self.least:.0f} to {self.below - 1:.0f} mm"
        if self.below == math.inf:
            size = f"{self.least:.0f} mm and over" if self.least else ""
        elif not self.least:
            size = f"Under {self.below:.0f} mm"
        if self.sex:
            return ", ".join(filter(None, (_SEXES[self.sex], size.lower())))
        return size or "All"

    def holds(self, length: float | None, sex: str | None) -> bool:
        is_any_size = (self.least, self.below) == (0, math.inf)
        fits = is_any_size or (length is not None and self.least <= length < self.below)
        return fits and self.sex in (None, sex)

    def among(self, fish: Sequence[Fish]) -> list[Fish]:
        return [each for each in fish if self.holds(each.length, each.sex)]

    def part_of(self, experiment: Experiment) -> Experiment:
        """With only this class's marked and sampled fish."""
        marked, sample = self.among(experiment.marked), self.among(experiment.sample)
        return replace(experiment, marked=marked, sample=sample)


def classes_at(cuts: Sequence[float], sex: str | None = None) -> list[FishClass]:
    return [FishClass(least, below, sex) for least, below in pairwise((0, *cuts, math.inf))]


def _shares(experiment: Experiment, classes: Sequence[FishClass]) -> tuple[dict[str, Numbers], int]:
    """Each class's share of each day's fish, and the sample size that those are worth.

    A fishery samples the same number each week whatever its catch. So where sizes change through
    the season, each period's sample stands only for that period's catch.
    """
    members = [each.among(experiment.sample) for each in classes]
    whole = np.array([len(own) for own in members], float)
    weeks = periods.week_starts(fish.date for own in members for fish in own if fish.date)
    counts = np.zeros((max(len(weeks), 1), len(classes)))
    for index, own in enumerate(members):
        for fish in own:
            counts[
                periods.period_of(fish.date and periods.week_start(fish.date), weeks), index
            ] += 1
    labels = darroch.pooling_labels(counts.sum(1), _FEWEST_IN_PERIOD)
    counts = np.equal.outer(np.unique(labels), np.array(labels)) @ counts
    trend = significance_tests.chi_square(counts)
    if trend is None or trend.p > _TREND_ALPHA:
        return dict.fromkeys(experiment.examined, whole / whole.sum()), int(whole.sum())
    starts, sampled = periods.pooled_starts(weeks, labels), counts.sum(1)
    caught, shares = np.zeros(len(starts)), {}
    for day, count in experiment.examined.items():
        caught[index := periods.period_of(day, starts)] += count
        shares[day] = counts[index] / sampled[index]
    return shares, round(caught.sum() ** 2 / (caught**2 / sampled).sum())


def classify(
    experiment: Experiment, classes: Sequence[FishClass], recaptures_in: Sequence[FishClass] = ()
) -> Classified:
    """By default, every class must have recaptures."""
    if len(classes) == 1:
        return Classified([experiment], np.ones(1), 1)
    for each in classes:
        name = each.name[0].lower() + each.name[1:]
        if not each.among(experiment.sample):
            raise CannotEstimate(
                f"No fish of one class ({name}) was sampled in the second event. Enter them as "
                "ASL records at that site, or choose other classes."
            )
        if each in (recaptures_in or classes) and not each.among(experiment.recaptured):
            raise CannotEstimate(
                f"No fish of one class ({name}) was recaptured. Choose other classes."
            )
    shares, sample_size = _shares(experiment, classes)
    seen = np.array([len(each.among(experiment.recaptured)) for each in classes])
    parts = [
        replace(
            each.part_of(experiment),
            examined={day: n * shares[day][index] for day, n in experiment.examined.items()},
            unread={day: n * seen[index] / seen.sum() for day, n in experiment.unread.items()},
        )
        for index, each in enumerate(classes)
    ]
    examined = np.array([sum(part.examined.values()) for part in parts])
    return Classified(parts, examined / examined.sum(), sample_size)


def _sorted_lengths(fish: Sequence[Fish]) -> Numbers:
    return np.sort([each.length for each in fish if each.length])


def likeliest_break(experiment: Experiment, fewest: int = _FEWEST_AT_THE_BREAK) -> float | None:
    """The length at which a step in the recapture rate best fits the marked fish."""
    groups = [
        _sorted_lengths(f) for f in (experiment.marked, experiment.recaptured, experiment.sample)
    ]
    cuts = np.unique(groups[0])[1:]
    marked, seen, sampled = (
        np.array([under := np.searchsorted(each, cuts), len(each) - under]) for each in groups
    )
    is_possible = (seen.min(0) >= fewest) & (sampled.min(0) >= _FEWEST_SAMPLED)
    if not is_possible.any():
        return None
    fit = (xlogy(seen, seen / marked) + xlogy(marked - seen, 1 - seen / marked)).sum(0)
    return float(cuts[np.argmax(np.where(is_possible, fit, -np.inf))])


def even_cuts(
    lengths: Numbers, within: FishClass, most: int, needs: Sequence[tuple[Numbers, int]]
) -> list[float]:
    """The most classes of equal numbers, such that each has enough of each group in `needs`."""
    own = lengths[(within.least <= lengths) & (lengths < within.below)]
    for count in range(most, 1, -1) if len(own) else ():
        cuts = np.unique(np.ceil(np.quantile(own, np.arange(1, count) / count, method="higher")))
        edges = [within.least, *(cuts := cuts[cuts > own.min()]), within.below]
        if all(np.histogram(group, edges)[0].min() >= fewest for group, fewest in needs):
            return list(map(float, cuts))
    return []


def best_cuts(experiment: Experiment, fewest: int) -> list[float]:
    """The likeliest break, and more on each side, since two classes leave a smooth trend's bias."""
    if (middle := likeliest_break(experiment)) is None:
        return []
    marked, seen, sampled = (
        _sorted_lengths(f) for f in (experiment.marked, experiment.recaptured, experiment.sample)
    )
    needs = (seen, fewest), (sampled, _FEWEST_SAMPLED)
    small, large = (
        even_cuts(marked, side, _MOST_ON_A_SIDE, needs) for side in classes_at([middle])
    )
    return [*small, middle, *large]
