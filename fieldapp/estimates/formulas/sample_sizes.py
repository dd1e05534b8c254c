"""How many fish a study needs, and when to tag them. Sizes are not rounded."""

import math
from collections.abc import Sequence

from scipy import optimize
from scipy.stats import norm

from fieldapp.errors import CannotEstimate


def _z(alpha: float) -> float:
    # The plans use the rounded value, and their printed sizes follow from it.
    return 1.96 if alpha == 0.05 else float(norm.ppf(1 - alpha / 2))


def robson_regier_d(error: float, alpha: float) -> float:
    def shortfall(d: float) -> float:
        root = error * math.sqrt(d)
        return float(norm.cdf(root / (1 - error)) - norm.cdf(-root / (1 + error))) - (1 - alpha)

    return float(optimize.brentq(shortfall, 0, 1e4 / error**2))


def robson_regier(population: float, fixed: float, d: float) -> float:
    """The size of one event, given that of the other."""
    if not 0 < fixed < population or population <= 1:
        raise CannotEstimate(
            f"The event that is already fixed ({fixed:,.0f} fish) must be smaller than the "
            f"population ({population:,.0f}). Check both."
        )
    q = d * (population - fixed) / ((population - 1) * fixed)
    return population * q / (1 + q)


def for_mean(sd: float, error: float, alpha: float = 0.05) -> float:
    return (_z(alpha) * sd / error) ** 2


def for_proportion(share: float, error: float, alpha: float = 0.05) -> float:
    return _z(alpha) ** 2 * share * (1 - share) / error**2


def for_proportions(error: float, alpha: float = 0.05) -> float:
    """Thompson's worst case, for any number of classes."""
    worst = max(norm.ppf(1 - alpha / (2 * m)) ** 2 * (1 / m) * (1 - 1 / m) for m in range(2, 50))
    return float(worst / error**2)


def for_regression(effect: float, alpha: float = 0.05, power: float = 0.95) -> float:
    return float((norm.ppf(1 - alpha / 2) + norm.ppf(power)) ** 2 / effect)


def schedule(tags: int, catches: Sequence[float]) -> list[int]:
    """In proportion to the catches. What rounding down leaves goes to the largest fractions."""
    if sum(catches) <= 0 or min(catches) < 0:
        raise CannotEstimate("The expected catches must be 0 or more, and not all 0. Check them.")
    exact = [tags * catch / sum(catches) for catch in catches]
    given = [math.floor(each) for each in exact]
    for week in sorted(range(len(exact)), key=lambda n: given[n] - exact[n])[: tags - sum(given)]:
        given[week] += 1
    return given
