"""Drawing from the time-stratified model's posterior.

Hamiltonian steps move the run, capture probabilities and travel times, scaled by the current
variances. Each variance is then drawn twice, given its errors and given its standardized errors,
since the first mixes well when data are plenty and the second when they are few (Yu and Meng 2011).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fieldapp.estimates.formulas import convergence
from fieldapp.estimates.formulas.basics import Numbers
from fieldapp.estimates.formulas.time_stratified import TimeStratifiedModel, WeeklyCounts
from fieldapp.progress import Progress, check_cancelled, no_progress

DRAWS, MOST_R_HAT = 3600, 1.05
_CHAINS, _WARM_UP, _LEAPS, _ACCEPTED = 12, 120, 5, 0.75
_EFFECTIVE, _MOST_ROUNDS, _GOOD_R_HAT, _MOST_ERROR_OF_MEAN = 0.25, 3, 1.02, 0.03
# The shape and rate of each precision's gamma prior, and the variances of the means' priors.
_CURVE_PRIOR, _CAPTURE_PRIOR, _TRAVEL_PRIOR = (1, 0.05), (0.001, 0.001), (0.1, 0.1)
_FURTHEST = 3  # times as far above the median as the 97.5% point, on the log scale
_USUAL_LOGIT_VARIANCE, _TRAVEL_MEAN_VARIANCE = 4.0, 1.5


@dataclass(frozen=True)
class Posterior:
    """A row for each draw."""

    by_recovery: Numbers
    by_release: Numbers
    chances: Numbers
    r_hat: float  # the worst of the total's and each week's
    effective_draws: float  # of the total

    @property
    def totals(self) -> Numbers:
        return np.asarray(self.by_recovery.sum(1))

    @property
    def has_converged(self) -> bool:
        """With very few recaptures the chains can agree while a few huge draws sway the mean."""
        error = self.totals.std() / self.totals.mean() / np.sqrt(self.effective_draws)
        is_steady = error <= _MOST_ERROR_OF_MEAN and self.totals.std() < self.totals.mean()
        return bool(self.r_hat <= MOST_R_HAT and is_steady)


def _log_gamma(precision: Numbers, prior: tuple[float, float]) -> Numbers:
    """On the log scale, where the steps are taken."""
    return np.asarray(prior[0] * np.log(precision) - prior[1] * precision)


class _Chains:
    def __init__(self, model: TimeStratifiedModel, rng: np.random.Generator) -> None:
        self.model, self.rng = model, rng
        self.vectors, self.step = model.start(_CHAINS, rng), np.full(_CHAINS, 0.3)
        # Precisions: of the spline and the error about it, then of capture and of travel.
        self.curve = np.exp(rng.normal(2, 0.7, (_CHAINS, 2)))
        self.capture, self.travel = np.exp(rng.normal(2, 0.7, (2, _CHAINS)))
        # Roughly what the data tell of each value, which need only be right enough to scale a step.
        usual, size = special.expit(model.usual_logit), model.paired
        told = (model.counts.unmarked + 0.3, model.recovered[model.open] * (1 - usual) + 0.5)
        self._told = np.diag(np.concatenate(told))
        self._told_of_travel = model.at_risk * 0.25 + 0.1
        self._to_run = np.eye(model.weeks, size)
        self._to_run[model.open, np.arange(model.weeks, size)] = usual - 1

    def _accepts(self, log_ratio: Numbers) -> np.ndarray:
        return np.asarray(np.log(self.rng.random(_CHAINS)) < log_ratio)

    def _curve_variances(self, precisions: Numbers) -> Numbers:
        return self.model.shape_variances / precisions[:, :1] + 1 / precisions[:, 1:]

    def _draw_curve(self) -> Numbers:
        """Returns the precision of the log run, with the spline's coefficients integrated out."""
        model, latent = self.model, self.model.split(self.vectors)
        squares = ((latent.log_catch - np.log(model.chances(latent))) @ model.shapes) ** 2

        def density(precisions: Numbers) -> Numbers:
            variances = self._curve_variances(precisions)
            fit = -(np.log(variances) + squares / variances).sum(1) / 2
            return np.asarray(fit + _log_gamma(precisions, _CURVE_PRIOR).sum(1))

        for _ in range(2):
            proposed = self.curve * np.exp(self.rng.normal(0, (1.2, 0.7), self.curve.shape))
            taken = self._accepts(density(proposed) - density(self.curve))
            self.curve[taken] = proposed[taken]
        weighted = model.shapes / self._curve_variances(self.curve)[:, None]
        return np.asarray(weighted @ model.shapes.T)

    def _leap(self, of_run: Numbers) -> tuple[Numbers, Numbers]:
        """Returns each chain's chance of accepting its move, and the model's density after it."""
        model, rng, count = self.model, self.rng, len(self.model.open)
        weeks, paired = model.weeks, model.paired
        shared = 1 / (count + 1 / (self.capture * _USUAL_LOGIT_VARIANCE))
        of_logits = self.capture[:, None, None] * (np.eye(count) - shared[:, None, None])
        mass = self._told + self._to_run.T @ of_run @ self._to_run
        mass[:, weeks:, weeks:] += of_logits
        scale = np.linalg.inv(np.linalg.cholesky(mass))
        of_travel = np.empty((_CHAINS, self.vectors.shape[1] - paired))
        of_travel[:, : model.steps] = 1 / _TRAVEL_MEAN_VARIANCE
        of_travel[:, model.steps :] = self.travel[:, None]
        told = np.concatenate([self._told_of_travel.sum(0), self._told_of_travel.ravel()])
        travel_scale = (of_travel + told) ** -0.5

        def energy(vectors: Numbers) -> tuple[Numbers, Numbers, Numbers]:
            density, force = model.log_density(vectors, of_run)
            logits, travel = vectors[:, weeks:paired] - model.usual_logit, vectors[:, paired:]
            pull = (of_logits @ logits[..., None])[..., 0]
            force[:, weeks:paired] -= pull
            force[:, :paired] = (scale @ force[:, :paired, None])[..., 0]
            force[:, paired:] = (force[:, paired:] - of_travel * travel) * travel_scale
            prior = ((pull * logits).sum(1) + (of_travel * travel**2).sum(1)) / 2
            return prior - density, force, density

        moved, speed = self.vectors.copy(), rng.standard_normal(self.vectors.shape)
        step = (self.step * rng.uniform(0.4, 1.3, _CHAINS))[:, None]
        before, force, density = energy(moved)
        before += (speed**2).sum(1) / 2
        for _ in range(_LEAPS):
            speed += step * force / 2
            moved[:, :paired] += step * (speed[:, None, :paired] @ scale)[:, 0]
            moved[:, paired:] += step * speed[:, paired:] * travel_scale
            after, force, moved_density = energy(moved)
            speed += step * force / 2
        gain = np.nan_to_num(before - after - (speed**2).sum(1) / 2, nan=-np.inf)
        taken = self._accepts(gain)
        self.vectors[taken] = moved[taken]
        return np.exp(gain.clip(max=0)), np.where(taken, moved_density, density)

    def _draw_precision(
        self,
        part: slice,
        center: Numbers | float,
        prior: tuple[float, float],
        density: Numbers,
        of_run: Numbers,
    ) -> Numbers:
        """Of the errors in one part of the vectors. Updates them, and `density`, in place."""
        errors = self.vectors[:, part] - center
        rate = prior[1] + (errors**2).sum(1) / 2
        precision = self.rng.gamma(prior[0] + errors.shape[1] / 2, 1 / rate)
        stretch = np.exp(self.rng.normal(0, self.rng.choice((0.2, 0.6)), _CHAINS))
        moved, proposed = self.vectors.copy(), precision / stretch**2
        moved[:, part] = center + errors * stretch[:, None]
        moved_density = self.model.log_density(moved, of_run)[0]
        taken = self._accepts(
            moved_density - density + _log_gamma(proposed, prior) - _log_gamma(precision, prior)
        )
        self.vectors[taken], density[taken] = moved[taken], moved_density[taken]
        return np.asarray(np.where(taken, proposed, precision))

    def advance(self, adapt: float = 0) -> Numbers:
        model, of_run = self.model, self._draw_curve()
        accepted, density = self._leap(of_run)
        self.step *= np.exp(adapt * (accepted - _ACCEPTED))
        latent = model.split(self.vectors)
        known = self.capture * len(model.open) + 1 / _USUAL_LOGIT_VARIANCE
        sums = self.capture * latent.logit.sum(1) + model.usual_logit / _USUAL_LOGIT_VARIANCE
        usual = self.rng.normal(sums / known, known**-0.5)[:, None]
        logits = slice(model.weeks, model.paired)
        self.capture = self._draw_precision(logits, usual, _CAPTURE_PRIOR, density, of_run)
        if model.steps:
            whole = latent.travel_mean[:, None] + latent.travel_error
            known = (self.travel * model.rows + 1 / _TRAVEL_MEAN_VARIANCE)[:, None]
            mean = self.rng.normal(self.travel[:, None] * whole.sum(1) / known, known**-0.5)
            latent.travel_mean[:], latent.travel_error[:] = mean, whole - mean[:, None]
            errors = slice(model.paired + model.steps, None)
            self.travel = self._draw_precision(errors, 0, _TRAVEL_PRIOR, density, of_run)
        return self.vectors.copy()


def sample(
    counts: WeeklyCounts,
    rng: np.random.Generator,
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> Posterior:
    """Takes up to three times as many draws as asked for, while the chains disagree."""
    model = TimeStratifiedModel(counts)
    chains, kept = _Chains(model, rng), list[Numbers]()
    # A leap that overflows is simply rejected.
    with np.errstate(all="ignore"):
        for done in range(_WARM_UP):
            chains.advance(adapt=2 / (4 + done) ** 0.6)
        chains.step[:] = np.median(chains.step)
        for done in range(1 + _MOST_ROUNDS):
            if done == 1:  # a chain may have been slow to arrive, so the first round was warm-up
                kept.clear()
            for _ in range(max(8, draws // _CHAINS)):
                check_cancelled(progress)
                kept.append(chains.advance())
            found = _posterior(model, np.concatenate(kept), rng)
            if found.r_hat <= _GOOD_R_HAT and found.effective_draws >= _EFFECTIVE * draws:
                break
    return found


def _pulled_in(totals: Numbers) -> Numbers:
    """A scale for each draw. The tail is so long that one draw in thousands can double the SD."""
    middle, upper = np.quantile(totals, [0.5, 0.975])
    return np.asarray((middle * (upper / middle) ** _FURTHEST / totals).clip(max=1))


def _posterior(model: TimeStratifiedModel, vectors: Numbers, rng: np.random.Generator) -> Posterior:
    runs = model.runs(vectors, rng)
    scales = _pulled_in(runs[0].sum(1))[:, None]
    by_recovery, by_release = (each * scales for each in runs)
    totals, *weeks = (each.reshape(-1, _CHAINS) for each in (by_recovery.sum(1), *by_recovery.T))
    return Posterior(
        by_recovery,
        by_release,
        model.chances(model.split(vectors)),
        max(convergence.r_hat(each) for each in (totals, *weeks) if np.ptp(each)),
        convergence.effective_draws(totals),
    )
