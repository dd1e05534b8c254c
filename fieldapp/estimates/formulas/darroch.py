"""Stratified mark-recapture: Darroch's closed form, and maximum likelihood for other shapes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas.basics import Estimate, Numbers

_POOL = "Pool neighboring rows or columns that have few recaptures or look alike."
_NEARLY_NONE = 1e-4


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
    seen, rows = strata.seen, len(strata.marks)
    _require_full_rank(seen)
    unmarked, unseen = strata.examined - seen.sum(0), strata.marks - seen.sum(1)
    cells, beta = _most_likely(seen, unmarked)
    by_row = (cells.sum(1) + unseen) * (1 + beta)

    # Each expected count's slope in the parameters: the cells that are not empty, then beta.
    down, across = np.nonzero(cells > _NEARLY_NONE)
    free = np.arange(len(down))
    slopes = np.zeros((len(down) + len(unmarked), len(down) + rows))
    slopes[free, free] = 1
    slopes[len(down) + across, free] = beta[down]
    slopes[len(down) :, len(down) :] = cells.T
    expected = np.maximum(np.concatenate([cells[down, across], beta @ cells]), _NEARLY_NONE)
    gradient = np.concatenate([1 + beta[down], cells.sum(1) + unseen])
    covariance = np.linalg.pinv(slopes.T @ (slopes / expected[:, None]), rcond=1e-14)
    # Less the run itself, which Poisson counts treat as random too.
    variance = gradient @ covariance @ gradient + (unseen * (1 + beta) ** 2).sum() - by_row.sum()
    faults = tuple(
        f"The capture probability of row {row + 1} is at its limit of 1, so the estimate cannot "
        f"be trusted. {_POOL}"
        for row in np.flatnonzero(beta < 1e-3)
    )
    return DarrochFit(Estimate(float(by_row.sum()), float(variance)), by_row, None, faults)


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


def admissible(strata: Strata, most: int = 4) -> tuple[Strata, DarrochFit] | None:
    """The finest pooling into runs of like recaptures that gives possible capture probabilities."""
    for count in range(most, 1, -1):
        least = max(strata.seen.sum() / (count + 0.5), 5)
        pooled = strata.pooled(
            pooling_labels(strata.seen.sum(1), least), pooling_labels(strata.seen.sum(0), least)
        )
        if min(pooled.seen.shape) > 1 and (pooled.examined >= pooled.seen.sum(0)).all():
            with suppress(CannotEstimate):
                if not (found := fit(pooled)).problems and found.abundance.se:
                    return pooled, found
    return None
