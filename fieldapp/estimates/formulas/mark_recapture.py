"""Mark-recapture abundance, pooled or by class of fish."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers, Share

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
    unread: dict[str, float] = field(default_factory=dict)  # recaptures with no number, by day
    count_cv2: float = 0  # of the fish examined, where they are counted in samples
    as_of: str | None = None  # weeks end on this day of the week, and otherwise on Saturday

    @property
    def recaptured(self) -> list[Fish]:
        return [fish for fish in self.marked if fish.seen_on]

    @property
    def counts(self) -> tuple[float, float, float]:
        """Marked, examined and recaptured, as they go into Chapman's formula."""
        return (
            len(self.marked) * self.entered.value * self.kept_tag.value,
            sum(self.examined.values()) * self.large_enough.value,
            len(self.recaptured) + sum(self.unread.values()),
        )


@dataclass(frozen=True)
class Parts:
    """The fish in each stratum of a run."""

    values: Numbers
    covariance: Numbers

    @property
    def total(self) -> Estimate:
        return Estimate(float(self.values.sum()), float(self.covariance.sum()))

    def estimates(self) -> list[Estimate]:
        pairs = zip(self.values.tolist(), np.diag(self.covariance).tolist(), strict=True)
        return [Estimate(value, variance) for value, variance in pairs]

    def scaled_to(self, whole: Estimate) -> "Parts":
        """The same proportions, with their error, of a total that is known another way."""
        shares = self.values / self.values.sum()
        slopes = (np.eye(len(shares)) - shares[:, None]) * whole.value / self.values.sum()
        common = np.outer(shares, shares) * (whole.variance or 0)
        return Parts(shares * whole.value, slopes @ self.covariance @ slopes.T + common)

    def pooled(self, labels: Sequence[int]) -> "Parts":
        adder = np.equal.outer(np.unique(labels), np.array(labels)).astype(float)
        return Parts(adder @ self.values, adder @ self.covariance @ adder.T)


@dataclass(frozen=True)
class Classified:
    """An experiment for each class of fish, which share out the fish examined."""

    parts: Sequence[Experiment]
    shares: Numbers
    sample_size: int  # behind the shares


def metf_of(caf_mm: float, line: tuple[float, float] = SOCKEYE_LINE) -> float:
    """Mid-eye to fork from cleithral arch to fork."""
    return line[0] + line[1] * caf_mm


def fit_lengths(caf: Sequence[float], metf: Sequence[float]) -> tuple[float, float]:
    slope, intercept = np.polyfit(caf, metf, 1)
    return float(intercept), float(slope)


def parts_with_shares(parts: Parts, experiment: Experiment) -> Parts:
    """Adds the error of the sampled shares that scale the counts, and takes off the dropouts."""
    shares = (experiment.large_enough, experiment.entered, experiment.kept_tag)
    squares = np.outer(parts.values, parts.values)
    fuller = parts.covariance + squares * (
        experiment.count_cv2 + sum(s.estimate.cv2 for s in shares)
    )
    kept, error = 1 - experiment.dropout.value, experiment.dropout.estimate.variance or 0
    return Parts(parts.values * kept, fuller * (kept**2 - error) + squares * error)


def with_shares(abundance: Estimate, experiment: Experiment) -> Estimate:
    whole = Parts(np.array([abundance.value]), np.array([[abundance.variance or 0]]))
    return parts_with_shares(whole, experiment).total.skewed()


def plain(experiment: Experiment) -> Estimate:
    """As the plans give it, with the shares taken as known."""
    return basics.without_dropouts(basics.chapman(*experiment.counts), experiment.dropout)


def pooled(experiment: Experiment) -> Estimate:
    return with_shares(basics.chapman(*experiment.counts), experiment)


def by_class(classified: Classified, found: Sequence[Estimate] = ()) -> Parts:
    """By default, of Chapman's estimates. Adds the error of the classes' shares."""
    found = found or [basics.chapman(*part.counts) for part in classified.parts]
    values = np.array([each.value for each in found])
    sampling = np.diag(values**2 / classified.shares) - np.outer(values, values)
    covariance = np.diag([each.variance or 0 for each in found]) + sampling / classified.sample_size
    return parts_with_shares(Parts(values, covariance), classified.parts[0])


def class_scales(classified: Classified, rng: np.random.Generator, draws: int) -> Numbers:
    """For each draw and class, the factor by which its share of those examined could be off."""
    if len(classified.parts) == 1:
        return np.ones((draws, 1))
    drawn = rng.multinomial(classified.sample_size, classified.shares, draws)
    return np.asarray(drawn / classified.sample_size / classified.shares)


def shared_scales(experiment: Experiment, rng: np.random.Generator, draws: int) -> Numbers:
    """The same for the shares and the count that all classes have in common, less the dropouts."""
    scales = rng.normal(1, experiment.count_cv2**0.5, draws)
    for share in (experiment.large_enough, experiment.entered, experiment.kept_tag):
        scales *= share.draw(rng, draws) / share.value
    return scales * (1 - experiment.dropout.draw(rng, draws))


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


def bootstrap(classified: Classified, rng: np.random.Generator, draws: int) -> Estimate:
    """Redraws the recaptures, and every share from the sample that it was seen in."""
    runs, value, first = np.zeros(draws), 0.0, classified.parts[0]
    for part, scale in zip(classified.parts, class_scales(classified, rng, draws).T, strict=True):
        marked, examined, _ = part.counts
        value += (abundance := basics.chapman(*part.counts).value)
        good, taken = round(marked), round(examined)
        bad = min(max(round(abundance) - good, taken - good, 0), 10**9 - 1)
        runs += _chapman(
            marked, examined * scale, rng.hypergeometric(good, bad, taken, draws).astype(float)
        )
    return basics.from_draws(
        value * (1 - first.dropout.value), runs * shared_scales(first, rng, draws)
    )
