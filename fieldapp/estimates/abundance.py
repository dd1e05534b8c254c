"""Abundance by mark-recapture: the estimate that the plan calls for, beside the others."""

from contextlib import suppress
from dataclasses import replace

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import (
    abundance_tables,
    assumptions,
    count_tables,
    experiment,
    precision,
    run_model,
    spawning_areas,
    time_stratified,
)
from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import basics, fish_classes, mark_recapture, periods
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.marks import DOUBTFUL
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.run_model import POOLED_NAME, RunFit
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.progress import check_cancelled

_DRAWS = 1_000_000
_EVENTS = {
    "fishery": "Fish tagged at the wheels or nets, and recovered in a fishery.",
    "weir": "Fish tagged at the wheels or nets, and scanned or seen at a counting weir.",
    "tower": "Radio-tagged fish that went upriver, and those of them that stayed above a counting "
    "tower.",
}
_VARIANCE = (
    "The main variance includes the sampling error of every proportion, some of which the "
    "operational plans leave out. Its interval is log-normal."
)


def fitted(inputs: EstimateInput) -> tuple[EstimateResult, Study, RunFit]:
    """The estimate alone, with its warnings. `inputs` has its species and season."""
    result = inputs.new_result(f"Abundance of {inputs.subject}")
    study = experiment.gather(inputs, result)
    for why in (why for why in DOUBTFUL if result.left_out[why]):
        result.warnings.append(
            f"Left out: {why[0].lower()}{why[1:]} ({result.left_out[why]:,}). Fix them in Review."
        )
    fit = run_model.fit_run(inputs, result, study)
    least = inputs.protocol.abundance.least_length_mm
    result.label = f"Fish{f' of {least} mm or more' if least else ''}: {fit.name}"
    result.estimate = fit.estimate
    result.method = f"{_EVENTS[study.design]} {time_stratified.METHOD if fit.weekly else _VARIANCE}"
    result.precision += precision.reached(inputs.protocol, "abundance", [fit.estimate])
    if inputs.get("as_of"):  # the objective is for the whole season's estimate
        result.precision = [replace(each, objective=None) for each in result.precision]
    abundance_tables.add_counts(result, study.experiment)
    return result, study, fit


def drawn_on(inputs: EstimateInput, result: EstimateResult) -> tuple[Study, RunFit]:
    """For another estimate, which takes over its records and its warnings."""
    own, study, fit = fitted(inputs.for_part())
    result.ledger.include(own.ledger)
    result.warnings += [
        f"Abundance: {words}" for words in own.warnings if words not in result.warnings
    ]
    inputs.choose("seed", 1)
    return study, fit


def _comparisons(inputs: EstimateInput, study: Study, fit: RunFit) -> dict[str, Estimate]:
    """The plans' own variances and size classes, and a bootstrap."""
    found, name, parts = study.experiment, fit.petersen_name, fit.classified.parts
    listed = {POOLED_NAME: fit.estimates[POOLED_NAME]}
    listed[f"{POOLED_NAME}, with the plan's variance"] = mark_recapture.plain(found)
    if len(parts) > 1:
        listed[name] = fit.estimates[name]
        listed[f"{name}, with the plan's variance"] = basics.total(map(mark_recapture.plain, parts))
        if (test := fit.by_length.of_recapture) and test.peak and "size" in name:
            with suppress(CannotEstimate):
                halves = fish_classes.classify(found, fish_classes.classes_at([test.peak]))
                words = f"Petersen in the plan's two size classes, split at {test.peak:.0f} mm"
                listed[words] = mark_recapture.by_class(halves).total.skewed()
    rng, draws = inputs.rng(), inputs.choose("draws", _DRAWS)
    listed |= fit.estimates
    listed[f"{name}, bootstrap"] = mark_recapture.bootstrap(fit.classified, rng, draws)
    if study.design == "weir":
        check_cancelled(inputs.progress)
        listed[f"{name}, the plan's simulation"] = mark_recapture.simulated_as_planned(
            parts, rng, draws
        )
    return listed


def _show_defaults(inputs: EstimateInput, study: Study, fit: RunFit) -> None:
    cuts = sorted({each.least for each in fit.model_classes or fit.classes} - {0})
    inputs.choose("split", ", ".join(f"{cut:.0f}" for cut in cuts) or "none")
    inputs.choose("sexes", "apart" if fit.classes[0].sex else "together")
    if fit.darroch:
        rows, columns = abundance_tables.period_names(study.experiment, fit.darroch[0])
        inputs.choose("pool_rows", ", ".join(rows))
        inputs.choose("pool_columns", ", ".join(columns))


def _add_periods(result: EstimateResult, study: Study, fit: RunFit) -> None:
    found = study.experiment
    shown = fit.chosen or periods.weeks_of(found)
    rows, columns = (
        abundance_tables.week_names(list(each), found.as_of)[0]
        for each in (shown.marking, shown.recovery)
    )
    names = abundance_tables.period_names(found, shown) if fit.chosen else (rows, columns)
    abundance_tables.add_matrix(result, periods.tabulate(found, shown), *names)
    if fit.darroch and fit.name == run_model.DARROCH_NAME:
        strata, own = fit.darroch
        names = abundance_tables.period_names(found, strata)
        abundance_tables.add_strata(result, periods.tabulate(found, strata), own, names)
    abundance_tables.add_periods(result, found, fit.chosen or assumptions.testable_periods(found))


def _add_areas(inputs: EstimateInput, result: EstimateResult, study: Study, fit: RunFit) -> None:
    split = spawning_areas.distribution(inputs, result, study, fit)
    rows = [
        {"area": area, "share": share.value, "share_se": share.se}
        | estimate_cells(fit.estimate if len(split) == 1 else fish.skewed())
        for area, (share, fish) in split.items()
    ]
    labels = {"area": "Area", "share": "Proportion", "share_se": "Standard error"}
    result.add(
        "areas", "The run by spawning area", rows, labels | ESTIMATE_LABELS | {"estimate": "Fish"}
    )
    shares = (share for share, _ in split.values())
    if "distribution" in inputs.protocol.objectives:
        result.precision += precision.reached(inputs.protocol, "distribution", shares, False)


def describe(inputs: EstimateInput, result: EstimateResult, study: Study, fit: RunFit) -> None:
    """Adds all that an analyst needs to judge the estimate."""
    found = study.experiment
    result.compare("Estimates", _comparisons(inputs, study, fit))
    result.charts += abundance_tables.charts(found)
    if fit.weekly:
        weeks, run = fit.weekly
        time_stratified.describe(result, run, *abundance_tables.week_names(weeks, found.as_of))
    if len(fit.classes) > 1:
        abundance_tables.add_classes(result, fit)
    count_tables.add_tests(result, "Tests", fit.tests, inputs.alpha)
    _add_periods(result, study, fit)
    if not inputs.get("as_of"):
        _add_areas(inputs, result, study, fit)
    _show_defaults(inputs, study, fit)
    result.put_first("estimates", "weeks", "sizes", "tests", "matrix", "areas")


def abundance(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*CATCH_FORMS)
    result, study, fit = fitted(inputs)
    describe(inputs, result, study, fit)
    return result
