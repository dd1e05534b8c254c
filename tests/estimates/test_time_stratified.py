import numpy as np
import pytest
from pytest import approx

from fieldapp.estimates.formulas import convergence, time_sampler
from fieldapp.estimates.formulas.time_stratified import TimeStratifiedModel, WeeklyCounts

# Made-up runs, with the mean and SD from BTSPAS 2024.11.1 at its defaults.
RISING = (
    [181, 337, 537, 540, 898, 775, 527, 489, 259, 145, 46, 28],
    "6 9 2; 14 13 2; 35 28 7; 42 21 6; 59 43 24; 48 53 18; 47 28 13; 36 39 12; 31 25 5; 21 11 6; "
    "8 3 1; 4 3 0",
    [94, 371, 812, 1216, 1767, 2274, 3160, 2738, 2649, 2134, 859, 633, 275, 46],
)
SPARSE = (
    [18, 28, 71, 65, 146, 117, 72, 42, 21, 11],
    "2 1 0; 3 0 0; 15 4 0; 9 2 0; 16 9 3; 9 4 3; 8 2 3; 0 4 0; 4 0 1; 1 1 0",
    [121, 233, 485, 729, 843, 800, 601, 475, 227, 102, 32, 10],
)
CLOSED = (
    RISING[0],
    "0 0 2; 0 13 2; 35 28 7; 42 21 6; 59 43 0; 48 0 18; 0 28 13; 36 39 12; 31 25 5; 21 11 6; "
    "8 3 1; 4 3 0",
    [0, 0, 812, 1216, 1767, 2274, 0, 2738, 2649, 2134, 859, 633, 275, 46],
)
FEW = (
    [11, 51, 51, 31],
    "0 1 3 1 0 0; 0 6 9 3 1 0; 0 2 12 2 0 0; 1 3 1 2 0 0",
    [3, 47, 333, 734, 744, 305, 91, 15, 3],
)


def counts(marks, recaptures, unmarked):
    lags = [row.split() for row in recaptures.split(";")]
    return WeeklyCounts(*(np.array(each, float) for each in (marks, lags, unmarked)))


@pytest.mark.parametrize(
    ("run", "mean", "sd"),
    [(RISING, 122_945, 4_194), (SPARSE, 27_165, 2_415), (CLOSED, 121_986, 6_740)],
)
def test_the_posterior_is_that_of_btspas(run, mean, sd):
    found = time_sampler.sample(counts(*run), np.random.default_rng(1))
    assert found.has_converged
    assert found.totals.mean() == approx(mean, rel=0.01)
    assert found.totals.std() == approx(sd, rel=0.1)
    assert found.by_release.sum(1) == approx(found.totals)


@pytest.mark.parametrize("run", [CLOSED, ([50, 80, 60], "5; 9; 4", [100, 300, 200])])
def test_the_gradient_is_that_of_the_density(run):
    model = TimeStratifiedModel(counts(*run))
    at = model.start(1, np.random.default_rng(1))
    precision, steps = (model.shapes @ model.shapes.T)[None], 1e-6 * np.eye(at.shape[1])
    up, down = (model.log_density(at + sign * steps, precision)[0] for sign in (1, -1))
    assert model.log_density(at, precision)[1][0] == approx((up - down) / 2e-6, abs=1e-3)


def test_one_recapture_does_not_converge():
    one = counts([5, 9, 30, 40], "0 0; 0 0; 0 1; 0 0", [0, 0, 20, 60])
    assert not time_sampler.sample(one, np.random.default_rng(1)).has_converged


def test_convergence_tells_mixed_chains_from_stuck_ones():
    noise = np.random.default_rng(1).normal(size=(4000, 4))
    assert convergence.r_hat(noise) == approx(1, abs=0.005)
    assert convergence.r_hat(noise + np.array([0, 0, 0, 2])) > 1.2
    sticky = noise.copy()
    for n in range(1, len(noise)):
        sticky[n] += 0.8 * sticky[n - 1]
    # An autocorrelation of 0.8 leaves (1 - 0.8) / (1 + 0.8) of the draws.
    assert convergence.effective_draws(sticky) == approx(16_000 / 9, rel=0.2)


@pytest.mark.parametrize("seed", [1, 4, 5])
def test_a_few_huge_draws_do_not_sway_the_sd(seed):
    found = time_sampler.sample(counts(*FEW), np.random.default_rng(seed))
    assert (found.totals.mean(), found.totals.std()) == (approx(7200, 0.02), approx(884, 0.2))
