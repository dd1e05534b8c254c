"""Mark-recapture in which the mark is belonging to a stock that is counted."""

from collections.abc import Sequence

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate, Numbers


def from_weir(weir: float, mixture: int, marked: Numbers, in_river: Numbers) -> Numbers:
    """For each draw of the counted stock's share, and of the whole river's with it."""
    return (weir + 1) * (mixture * in_river + 1) / (mixture * marked + 1) - 1


def marked_share(weeks: Sequence[tuple[float, Estimate]]) -> Estimate:
    """Each week's share of the counted stocks, weighted by its catch."""
    catch = sum(caught for caught, _ in weeks)
    if not catch:
        raise CannotEstimate(
            "There is no catch to weight the stock proportions by. Enter it first."
        )
    return basics.total(basics.product(Estimate(caught / catch), share) for caught, share in weeks)


def from_lakes(escapement: float, catch: float, in_catch: Estimate, in_run: Estimate) -> Estimate:
    if in_run.value <= 0:
        raise CannotEstimate(
            "None of the sampled fish is from a counted stock, so the run cannot be estimated. "
            "Check the stock names."
        )
    marked = basics.total([Estimate(escapement), basics.product(Estimate(catch), in_catch)])
    return basics.ratio(marked, in_run)
