"""Stratified mark-recapture: Darroch's closed form, and maximum likelihood for other shapes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from scipy import optimize, special

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.basics import Estimate, Numbers

_POOL = "Pool neighboring rows or columns that have few recaptures or look alike."
_NEARLY_NONE = 1e-4
_FEWEST_RECAPTURES, _MOST_TO_SEARCH, _MOST_STRATA = 5, 8, 4


@dataclass(frozen=True)
class Strata:
    marks: Numbers  # released in each row
    examined: Numbers  # in each column, with the recaptures
    seen: Numbers

    @classmethod
    def from_spas(cls, matrix: Numbers) -> "Strata":
        """Its last column is marks never seen again, and its last row the unmarked catch."""
        seen = matrix[:-1, :-1]
        return cls(matrix[:-1].sum(1), matrix[:, :-1].sum(0), seen)

    def pooled(self, rows: Sequence[object], columns: Sequence[object]) -> "Strata":
        """Those with the same label are added together."""

        def adder(labels: Sequence[object]) -> Numbers:
            return np.array([[a == b for b in labels] for a in dict.fromkeys(labels)], float)

        down, across = adder(rows), adder(columns)
        return Strata(down @ self.marks, across @ self.examined, down @ self.seen @ across.T)

    def transposed(self) -> "Strata":
        return Strata(self.examined, self.marks, self.seen.T)


@dataclass(frozen=True)
class DarrochFit:
    abundance: Estimate
    by_row: Numbers | None  # the fish passing in each marking stratum
    by_column: Numbers | None
    problems: tuple[str, ...]


def _faults(strata: Strata, by_row: Numbers | None, by_column: Numbers | None) -> tuple[str, ...]:
    found = []
    for what, fish, handled in (
        ("row", by_row, strata.marks),
        ("column", by_column, strata.examined),
    ):
        for number in np.flatnonzero(fish < handled - _NEARLY_NONE) if fish is not None else ():
            chance = "negative" if fish is not None and fish[number] < 0 else "over 1"
            found.append(
                f"The capture probability of {what} {number + 1} is {chance}, so the estimate "
                f"cannot be trusted. {_POOL}"
            )
    return tuple(found)


def _require_full_rank(seen: Numbers) -> None:
    if np.linalg.matrix_rank(seen) < min(seen.shape):
        raise CannotEstimate(
            "The matrix of recaptures is singular: a stratum has none, or only repeats the pattern "
            f"of others. {_POOL}"
        )


def closed_form(strata: Strata) -> DarrochFit:
    marks, seen = strata.marks, strata.seen
    _require_full_rank(seen)
    inverse, unmarked = np.linalg.inv(seen), strata.examined - seen.sum(0)
    rho = inverse @ marks
    unmarked_passing = marks * (unmarked @ inverse)
    mu = (seen / marks[:, None]) @ rho**2 - 1
    variance = (unmarked_passing**2 * mu / marks).sum() + (unmarked * rho * (rho - 1)).sum()
    by_row, by_column = marks + unmarked_passing, strata.examined * rho
    abundance = Estimate(float(by_column.sum()), float(variance))
    return DarrochFit(abundance, by_row, by_column, _faults(strata, by_row, by_column))


def likelihood(strata: Strata) -> DarrochFit:
    """Poisson counts, in which row i sends beta[i] unmarked fish along with each marked one."""
    if len(strata.marks) > len(strata.examined):
        # The model is the same with the two events swapped.
        fit = likelihood(strata.transposed())
        faults = tuple(fault.replace("of row", "of column") for fault in fit.problems)
        return DarrochFit(fit.abundance, None, fit.by_row, faults)
    _require_full_rank(seen := strata.seen)
    cells, beta = _most_likely(seen, strata.examined - seen.sum(0))
    by_row = (cells.sum(1) + strata.marks - seen.sum(1)) * (1 + beta)
    faults = tuple(
        f"The capture probability of row {row + 1} is at its limit of 1, so the estimate cannot "
        f"be trusted. {_POOL}"
        for row in np.flatnonzero(beta < 1e-3)
    )
    variance = float(_covariance(strata, cells, beta).sum())
    return DarrochFit(Estimate(float(by_row.sum()), variance), by_row, None, faults)


def _covariance(strata: Strata, cells: Numbers, beta: Numbers) -> Numbers:
    (rows, columns), unseen = cells.shape, strata.marks - strata.seen.sum(1)
    # Each expected count's slope in the parameters: the cells that are not empty, then beta.
    down, across = np.nonzero(cells > _NEARLY_NONE)
    free = np.arange(len(down))
    slopes = np.zeros((len(down) + columns, len(down) + rows))
    slopes[free, free] = 1
    slopes[len(down) + across, free] = beta[down]
    slopes[len(down) :, len(down) :] = cells.T
    expected = np.maximum(np.concatenate([cells[down, across], beta @ cells]), _NEARLY_NONE)
    marks = cells.sum(1) + unseen
    gradient = np.hstack([np.equal.outer(np.arange(rows), down) * (1 + beta[down]), np.diag(marks)])
    inverse = np.linalg.pinv(slopes.T @ (slopes / expected[:, None]), rcond=1e-14)
    # Less the run itself, which Poisson counts treat as random too.
    own = unseen * (1 + beta) ** 2 - marks * (1 + beta)
    return np.asarray(gradient @ inverse @ gradient.T + np.diag(own))


def row_covariance(strata: Strata) -> Numbers:
    """Of the fish in each marking stratum. There must be no more rows than columns."""
    return _covariance(strata, *_most_likely(strata.seen, strata.examined - strata.seen.sum(0)))


def _most_likely(seen: Numbers, unmarked: Numbers) -> tuple[Numbers, Numbers]:
    rows = len(seen)
    cells, beta = seen + 0.01, np.full(rows, max(unmarked.sum() / seen.sum(), 0.01))
    # Expectation-maximization cannot stray, but it crawls at the end, so a search finishes it.
    for _ in range(300):
        shared = unmarked * beta[:, None] * cells / np.maximum(beta @ cells, 1e-300)
        cells = (seen + shared) / (1 + beta[:, None])
        beta = shared.sum(1) / cells.sum(1)

    def misfit(logs: Numbers) -> tuple[float, Numbers]:
        beta, cells = np.exp(logs[:rows]), np.exp(logs[rows:]).reshape(seen.shape)
        caught = beta @ cells
        excess = 1 - unmarked / caught
        value = (cells - seen * np.log(cells)).sum() + (caught - unmarked * np.log(caught)).sum()
        of_cells = cells - seen + cells * beta[:, None] * excess
        return float(value), np.concatenate([beta * (cells @ excess), of_cells.ravel()])

    start = np.log(np.maximum(np.concatenate([beta, cells.ravel()]), 1e-9))
    best = optimize.minimize(
        misfit, start, jac=True, method="L-BFGS-B", bounds=[(-25, 25)] * len(start),
        options={"ftol": 1e-16, "gtol": 1e-9, "maxiter": 5000},
    ).x  # fmt: skip
    return np.exp(best[rows:]).reshape(seen.shape), np.exp(best[:rows])


def fit(strata: Strata) -> DarrochFit:
    is_square = len(strata.marks) == len(strata.examined)
    return closed_form(strata) if is_square else likelihood(strata)


def pooling_labels(weights: Numbers, least: float) -> list[int]:
    """Labels that pool neighboring strata until each group reaches a minimum."""
    labels, label, gathered = [], 0, 0.0
    for weight in weights:
        if gathered >= least:
            label, gathered = label + 1, 0.0
        labels.append(label)
        gathered += weight
    return [min(each, max(label - 1, 0)) for each in labels] if gathered < least else labels


def _score(strata: Strata) -> float:
    """Akaike's: how well this pooling describes the finer counts, less a point for each cell."""
    seen, marks, examined = strata.seen, strata.marks, strata.examined
    unseen, unmarked = marks - seen.sum(1), examined - seen.sum(0)
    if min(unseen.min(), unmarked.min()) < 0:
        return -np.inf
    fit = special.xlogy(seen, seen / np.outer(marks, examined)).sum()
    fit += special.xlogy(unseen, unseen / marks).sum()
    return float(fit + special.xlogy(unmarked, unmarked / examined).sum() - seen.size)


def _poolings(recaptures: Numbers, count: int) -> list[list[int]]:
    """Each way to make this many runs of neighbors with enough recaptures."""
    least = 0.5
    while max(coarse := pooling_labels(recaptures, least)) >= _MOST_TO_SEARCH:
        least *= 1.5
    found = (
        np.searchsorted(cuts, coarse, "right")
        for cuts in combinations(range(1, max(coarse) + 1), count - 1)
    )
    return [
        labels.tolist()
        for labels in found
        if np.bincount(labels, recaptures).min() >= _FEWEST_RECAPTURES
    ]


def best_pooling(strata: Strata) -> tuple[list[int], list[int]] | None:
    """Labels for the square pooling that fits best, of those that give a possible answer."""
    candidates = [
        (rows, columns)
        for count in range(2, _MOST_STRATA + 1)
        for rows, columns in product(*(_poolings(strata.seen.sum(axis), count) for axis in (1, 0)))
    ]
    scores = np.array([_score(strata.pooled(*pair)) for pair in candidates])
    for index in (
        index for index in np.argsort(-scores, kind="stable").tolist() if scores[index] > -np.inf
    ):
        with suppress(CannotEstimate):
            found = closed_form(strata.pooled(*candidates[index]))
            if not found.problems and found.abundance.se:
                return candidates[int(index)]
    return None
