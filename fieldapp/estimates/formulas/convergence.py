"""Whether Markov chains have converged (Vehtari and others 2021, Bayesian Analysis 16:667)."""

import numpy as np
from scipy import special, stats

from fieldapp.estimates.formulas.basics import Numbers


def _halves(draws: Numbers) -> Numbers:
    """Each chain's halves, as normal scores, so that drift and heavy tails both show."""
    half = len(draws) // 2
    split = np.hstack([draws[:half], draws[half : 2 * half]])
    ranks = stats.rankdata(split).reshape(split.shape)
    return np.asarray(special.ndtri((ranks - 0.375) / (split.size + 0.25)))


def _variances(chains: Numbers) -> tuple[float, float]:
    within, length = float(chains.var(0, ddof=1).mean()), len(chains)
    return within, within * (length - 1) / length + float(chains.mean(0).var(ddof=1))


def r_hat(draws: Numbers) -> float:
    """`draws` has a column for each chain. Chains that agree give 1."""
    within, overall = _variances(_halves(draws))
    return float(np.sqrt(overall / within)) if within else np.inf


def effective_draws(draws: Numbers) -> float:
    """The number of independent draws that would tell as much."""
    chains = _halves(draws)
    length, (within, overall) = len(chains), _variances(chains)
    if not within:
        return 1.0
    spectrum = np.abs(np.fft.rfft(chains - chains.mean(0), 2 * length, axis=0)) ** 2
    covariances = np.fft.irfft(spectrum, axis=0)[:length].mean(1) / length
    correlations = 1 - (within - covariances) / overall
    pairs = correlations[: length // 2 * 2].reshape(-1, 2).sum(1)
    # Past the first pair that is not positive, the rest are noise.
    pairs = np.minimum.accumulate(pairs.clip(min=0))
    return float(chains.size / max(1.0, 2 * pairs.sum() - 1))
