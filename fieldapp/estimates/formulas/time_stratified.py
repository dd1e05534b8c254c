"""The Bayesian time-stratified Petersen model (Bonner and Schwarz 2011, Biometrics 67:1498).

The log of each week's unmarked run is a penalized spline plus an error. Each week's capture
probability, and each release's travel times, vary about shared means. docs/methods.md has the
priors. Every array here has a first axis of chains, which all advance together.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, special
from scipy.interpolate import BSpline

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.basics import Numbers

_WEEKS_PER_KNOT, _DEGREE = 4, 3
_CLOSED_LOGIT, _MOST_CAUGHT_IF_CLOSED = -10.0, 10


@dataclass(frozen=True)
class WeeklyCounts:
    """What BTSPAS calls n1, m2 and u2. All three start in the same week."""

    marks: Numbers
    recaptures: Numbers  # a row for each week of release, and a column for each lag
    unmarked: Numbers
    is_fished: np.ndarray | None = None  # where that is known of the weeks with no catch

    @property
    def arrivals(self) -> Numbers:
        """For each cell of `recaptures`, a 1 under its week of recovery."""
        rows, lags = self.recaptures.shape
        weeks = np.add.outer(np.arange(rows), np.arange(lags)).ravel()
        return np.equal.outer(weeks, np.arange(len(self.unmarked))).astype(float)

    @property
    def recovered(self) -> Numbers:
        return self.recaptures.ravel() @ self.arrivals

    @property
    def is_open(self) -> np.ndarray:
        """A week with no fish examined had no fishery."""
        has_fish = np.asarray(self.unmarked + self.recovered > 0)
        return has_fish if self.is_fished is None else has_fish | self.is_fished


class Latent(NamedTuple):
    """Views into a vector of everything but the variances."""

    log_catch: Numbers  # expected. The data fix it far better than they do the run or the chance
    logit: Numbers  # of the capture probability, in open weeks
    travel_mean: Numbers  # by lag: the logit of arriving then, having not arrived before
    travel_error: Numbers  # by week of release and lag


def _spline_shapes(weeks: int) -> tuple[Numbers, Numbers]:
    """The curves that the spline's prior penalizes, and the variance that it gives each."""
    inner = np.arange(_WEEKS_PER_KNOT, weeks, _WEEKS_PER_KNOT) / weeks
    knots = np.concatenate([np.zeros(_DEGREE + 1), inner, np.ones(_DEGREE + 1)])
    basis = BSpline.design_matrix(np.arange(1, weeks + 1) / (weeks + 1), knots, _DEGREE).toarray()
    differences = np.diff(np.eye(basis.shape[1]), 2, axis=0)
    # Coefficients in a straight line cost nothing, so the prior is flat in those two directions.
    penalized = linalg.null_space((basis @ linalg.null_space(differences)).T)
    spread = penalized.T @ basis @ np.linalg.pinv(differences)
    variances, turn = np.linalg.eigh(spread @ spread.T)
    return penalized @ turn, variances.clip(min=0)


class TimeStratifiedModel:
    def __init__(self, counts: WeeklyCounts) -> None:
        self.counts, self.open = counts, np.flatnonzero(counts.is_open)
        seen, self.weeks = counts.recaptures, len(counts.unmarked)
        if len(self.open) < 2 or not seen.any():
            raise CannotEstimate(
                "The time-stratified model needs recaptures, and fish examined in 2 or more weeks."
            )
        self.rows, self.steps = len(seen), seen.shape[1] - 1
        self.shapes, self.shape_variances = _spline_shapes(self.weeks)
        self._arrivals, self.recovered = counts.arrivals, counts.recovered
        self._unseen = counts.marks - seen.sum(1)
        self.at_risk = seen[:, ::-1].cumsum(1)[:, :0:-1]  # recaptures at this lag or a later one
        self.usual_logit = float(special.logit((seen.sum() + 0.5) / (counts.marks.sum() + 1)))
        run = counts.unmarked.sum() / special.expit(self.usual_logit)
        # In a run of millions, the usual logit would expect dozens of fish from a closed week.
        self._closed = min(_CLOSED_LOGIT, np.log(_MOST_CAUGHT_IF_CLOSED / max(run, 1)))
        self.paired = self.weeks + len(self.open)  # the length of the first two parts of `Latent`

    def split(self, vectors: Numbers) -> Latent:
        errors = vectors[:, self.paired + self.steps :]
        return Latent(
            vectors[:, : self.weeks],
            vectors[:, self.weeks : self.paired],
            vectors[:, self.paired : self.paired + self.steps],
            errors.reshape(len(vectors), self.rows, self.steps),
        )

    def start(self, chains: int, rng: np.random.Generator) -> Numbers:
        """Scattered, so that chains which end up agreeing have found the same answer."""
        vectors = rng.normal(0, 0.3, (chains, self.paired + self.steps * (1 + self.rows)))
        latent, caught = self.split(vectors), self.counts.unmarked + 0.5
        latent.logit[:] += self.usual_logit + rng.normal(0, 0.3, (chains, 1))
        nearby = np.interp(np.arange(self.weeks), self.open, np.log(caught[self.open]))
        latent.log_catch[:] = np.where(
            self.counts.is_open, nearby, nearby - self.usual_logit + self._closed
        )
        arrived = self.counts.recaptures[:, :-1].sum(0)
        latent.travel_mean[:] += special.logit((arrived + 1) / (self.at_risk.sum(0) + 2))
        return vectors

    def chances(self, latent: Latent) -> Numbers:
        """Each week's capture probability."""
        logits = np.full(latent.log_catch.shape, self._closed)
        logits[:, self.open] = latent.logit
        return np.asarray(special.expit(logits))

    def travel(self, latent: Latent) -> tuple[Numbers, Numbers]:
        """The chance of arriving at each lag, and that chance for a fish still on its way."""
        hazard = special.expit(latent.travel_mean[:, None] + latent.travel_error)
        shares = np.ones((len(hazard), self.rows, self.steps + 1))
        np.cumprod(1 - hazard, 2, out=shares[..., 1:])
        shares[..., :-1] *= hazard
        return shares, hazard

    def log_density(self, vectors: Numbers, run_precision: Numbers) -> tuple[Numbers, Numbers]:
        """Of the data and of the run curve, with its gradient. The other priors are plain."""
        latent, counts = self.split(vectors), self.counts
        chance, (shares, hazard) = self.chances(latent), self.travel(latent)
        cells = shares * (chance @ self._arrivals.T).reshape(shares.shape)
        later = cells[..., ::-1].cumsum(2)[..., ::-1]
        missed, log_chance = 1 - later[..., 0], np.log(chance)
        log_run, caught = latent.log_catch - log_chance, np.exp(latent.log_catch)
        pull = (run_precision @ log_run[..., None])[..., 0]
        value = (
            np.log(shares + 1e-300).reshape(len(vectors), -1) @ counts.recaptures.ravel()
            + log_chance @ self.recovered
            + np.log(missed) @ self._unseen
            + (counts.unmarked * latent.log_catch - caught - log_run * pull / 2).sum(1)
        )
        weight = (self._unseen / missed)[..., None]
        expected = weight * cells
        of_logit = self.recovered - expected.reshape(len(vectors), -1) @ self._arrivals + pull
        of_travel = (counts.recaptures - expected)[..., :-1] - hazard * (
            self.at_risk - weight * later[..., :-1]
        )
        gradient = (
            counts.unmarked - caught - pull,
            (of_logit * (1 - chance))[:, self.open],
            of_travel.sum(1),
            of_travel.reshape(len(vectors), -1),
        )
        return value, np.concatenate(gradient, 1)

    def runs(self, vectors: Numbers, rng: np.random.Generator) -> tuple[Numbers, Numbers]:
        """Marked and unmarked fish together: by week of recovery, and by week of release."""
        latent, counts = self.split(vectors), self.counts
        chance, (shares, _) = self.chances(latent), self.travel(latent)
        uncaught = (np.exp(latent.log_catch) * (1 - chance) / chance).clip(max=1e15)
        unmarked = counts.unmarked + rng.poisson(uncaught)
        moving = (counts.marks[:, None] * shares).reshape(len(vectors), -1)
        arrived = moving @ self._arrivals
        # Marks still on their way count in the last week, as BTSPAS counts them in its total.
        by_recovery = unmarked + arrived
        by_recovery[:, -1] += counts.marks.sum() - arrived.sum(1)
        per_mark = np.divide(unmarked, arrived, np.zeros(arrived.shape), where=arrived > 0)
        along = (moving * (per_mark @ self._arrivals.T)).reshape(shares.shape).sum(2)
        by_release = counts.marks + along
        return by_recovery, by_release * (by_recovery.sum(1) / by_release.sum(1))[:, None]
