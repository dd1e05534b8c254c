"""Mark-recapture abundance, pooled or by size."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers, Share
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.forms.values.dates import stat_week

SOCKEYE_LINE = (1.90, 1.15)  # intercept and slope; docs/methods.md gives the source


@dataclass(frozen=True)
class Fish:
    length: float | None
    sex: str | None = None
    date: str = ""
    seen_on: str | None = None  # of a marked fish that was recaptured


@dataclass(frozen=True)
class Experiment:
    """The marked, examined and recaptured fish of one mark-recapture study."""

    marked: Sequence[Fish]
    examined: dict[str, float]  # by day, with the recaptures
    sample: Sequence[Fish] = ()  # of those examined, the measured ones that are large enough
    large_enough: Share = field(default_factory=Share)  # of those examined
    entered: Share = field(default_factory=Share)  # of the marked fish, those that went upriver
    kept_tag: Share = field(default_factory=Share)
    dropout: Share = field(default_factory=lambda: Share(0))  # taken off the estimate itself

    @property
    def recaptured(self) -> list[Fish]:
        return [fish for fish in self.marked if fish.seen_on]

    @property
    def counts(self) -> tuple[float, float, int]:
        """Marked, examined and recaptured, as they go into Chapman's formula."""
        marked = len(self.marked) * self.entered.value * self.kept_tag.value
        return marked, sum(self.examined.values()) * self.large_enough.value, len(self.recaptured)

    def by_week(self) -> tuple[Strata, list[int], list[int]]:
        rows = sorted({stat_week(fish.date) for fish in self.marked})
        days = (*self.examined, *(fish.seen_on for fish in self.marked if fish.seen_on))
        columns = sorted(set(map(stat_week, days)))
        marks, examined = np.zeros(len(rows)), np.zeros(len(columns))
        seen = np.zeros((len(rows), len(columns)))
        for fish in self.marked:
            marks[row := rows.index(stat_week(fish.date))] += (
                self.entered.value * self.kept_tag.value
            )
            if fish.seen_on:
                seen[row, columns.index(stat_week(fish.seen_on))] += 1
        for day, count in self.examined.items():
            examined[columns.index(stat_week(day))] += count * self.large_enough.value
        return Strata(marks, examined, seen), rows, columns

    def split(self, length: float) -> tuple["Experiment", "Experiment", Share]:
        """Fish under this length, the rest, and the first's share of those examined."""
        small = Share.of(sum(is_under(fish, length) for fish in self.sample), len(self.sample))

        def part(is_small: bool, share: float) -> "Experiment":
            marked = [f for f in self.marked if f.length and is_under(f, length) == is_small]
            examined = {day: count * share for day, count in self.examined.items()}
            return replace(self, marked=marked, examined=examined)

        return part(True, small.value), part(False, 1 - small.value), small


def is_under(fish: Fish, length: float) -> bool:
    return fish.length is not None and fish.length < length


def metf_of(caf_mm: float, line: tuple[float, float] = SOCKEYE_LINE) -> float:
    """Mid-eye to fork from cleithral arch to fork."""
    return line[0] + line[1] * caf_mm


def fit_lengths(caf: Sequence[float], metf: Sequence[float]) -> tuple[float, float]:
    slope, intercept = np.polyfit(caf, metf, 1)
    return float(intercept), float(slope)


def with_shares(abundance: Estimate, experiment: Experiment) -> Estimate:
    """Adds the error of the sampled shares that scale the counts, and takes off the dropouts."""
    shares = (experiment.large_enough, experiment.entered, experiment.kept_tag)
    extra = abundance.value**2 * sum(share.estimate.cv2 for share in shares)
    fuller = Estimate(abundance.value, (abundance.variance or 0) + extra)
    return basics.without_dropouts(fuller, experiment.dropout).skewed()


def plain(experiment: Experiment) -> Estimate:
    """As the plans give it, with the shares taken as known."""
    return basics.without_dropouts(basics.chapman(*experiment.counts), experiment.dropout)


def pooled(experiment: Experiment) -> Estimate:
    return with_shares(basics.chapman(*experiment.counts), experiment)


def by_size(experiment: Experiment, length: float) -> Estimate:
    small, large, share = experiment.split(length)
    parts = [basics.chapman(*part.counts) for part in (small, large)]
    summed = basics.total(parts)
    slope = parts[0].value / share.value - parts[1].value / (1 - share.value)
    variance = (summed.variance or 0) + slope**2 * (share.estimate.variance or 0)
    return with_shares(Estimate(summed.value, variance), experiment)


def _chapman(marked: Numbers | float, examined: Numbers | float, seen: Numbers) -> Numbers:
    return (marked + 1) * (examined + 1) / (seen + 1) - 1


def simulated_as_planned(
    parts: Sequence[Experiment], rng: np.random.Generator, draws: int
) -> Estimate:
    """The plan's own: the shares are drawn on whole counts, not on the samples behind them."""
    runs, value = np.zeros(draws), 0.0
    for part in parts:
        marked, examined, _ = part.counts
        value += (abundance := basics.chapman(*part.counts).value)
        marks = rng.binomial(len(part.marked), marked / len(part.marked), draws)
        counted = rng.binomial(round(sum(part.examined.values())), part.large_enough.value, draws)
        seen = rng.binomial(round(examined), min(1, marked / abundance), draws)
        runs += _chapman(marks.astype(float), counted.astype(float), seen.astype(float))
    kept = 1 - parts[0].dropout.value
    return basics.from_draws(value * kept, runs * kept)


def bootstrap(
    experiment: Experiment, length: float | None, rng: np.random.Generator, draws: int
) -> Estimate:
    """Redraws the recaptures, and every share from the sample that it was seen in."""
    parts, scales = [experiment], list[Numbers | float]([1.0])
    if length is not None:
        *parts, small = experiment.split(length)
        drawn = small.draw(rng, draws)
        scales = [drawn / small.value, (1 - drawn) / (1 - small.value)]
    runs, value = np.zeros(draws), 0.0
    for part, scale in zip(parts, scales, strict=True):
        marked, examined, _ = part.counts
        value += (abundance := basics.chapman(*part.counts).value)
        good, taken = round(marked), round(examined)
        bad = min(max(round(abundance) - good, taken - good, 0), 10**9 - 1)
        runs += _chapman(
            marked, examined * scale, rng.hypergeometric(good, bad, taken, draws).astype(float)
        )
    for share in (experiment.large_enough, experiment.entered, experiment.kept_tag):
        runs *= share.draw(rng, draws) / share.value
    kept = 1 - experiment.dropout.draw(rng, draws)
    return basics.from_draws(value * (1 - experiment.dropout.value), runs * kept)
