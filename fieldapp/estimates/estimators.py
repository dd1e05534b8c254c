"""The function behind each method. Apart from `methods`, because NumPy is slow to import."""

from collections.abc import Callable

from fieldapp.estimates import (
    abundance,
    composition,
    expansion,
    fates,
    from_counts,
    genetic,
    harvest,
    marked_fraction,
    run_timing,
    sample_size,
    smolt,
)
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult

ESTIMATORS: dict[str, Callable[[EstimateInput], EstimateResult]] = {
    "abundance": abundance.abundance,
    "fates": fates.fates,
    "run-timing": run_timing.run_timing,
    "smolt": smolt.smolt,
    "marked-fraction": marked_fraction.marked_fraction,
    "harvest": harvest.harvest,
    "expansion": expansion.expansion,
    "composition": composition.composition,
    "genetic": genetic.genetic,
    "petersen": from_counts.petersen,
    "darroch": from_counts.darroch,
    "sample-size": sample_size.sample_size,
}
