"""The function behind each method. Apart from `methods`, because NumPy is slow to import."""

from collections.abc import Callable

from fieldapp.estimates import (
    composition,
    expansion,
    fates,
    from_counts,
    genetic,
    harvest,
    in_season,
    marked_fraction,
    passage,
    run_timing,
    sample_size,
    smolt,
    stocks,
    time_stratified,
    timing_history,
)
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult

ESTIMATORS: dict[str, Callable[[EstimateInput], EstimateResult]] = {
    "abundance": in_season.estimate,
    "bulletin": in_season.bulletin,
    "fates": fates.fates,
    "run-timing": run_timing.run_timing,
    "timing-history": timing_history.timing_history,
    "smolt": smolt.smolt,
    "passage": passage.passage,
    "marked-fraction": marked_fraction.marked_fraction,
    "harvest": harvest.harvest,
    "expansion": expansion.expansion,
    "composition": composition.composition,
    "genetic": genetic.genetic,
    "stocks": stocks.stocks,
    "petersen": from_counts.petersen,
    "darroch": from_counts.darroch,
    "time-stratified": time_stratified.from_folder,
    "sample-size": sample_size.sample_size,
}
