"""Choosing and weighting the age and sex samples of a study whose gear favors some fish."""

from collections.abc import Sequence

import numpy as np

from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import darroch, fish_classes
from fieldapp.estimates.formulas.fish_classes import FishClass
from fieldapp.estimates.formulas.mark_recapture import Parts
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.run_model import RunFit
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row

Samples = tuple[Parts, list[list[Row]]]  # only the proportions of the parts matter
_ENOUGH, _FEWEST_IN_CLASS, _MOST_CLASSES = 30, 5, 12
_EVENTS = ("first event (the tagging)", "second event")
NOT_USED = "Fish of the event that is not used for the run's ages"
_WHOLE = Parts(np.ones(1), np.zeros((1, 1)))


def _having(fish: Sequence[Row], name: str) -> int:
    return sum(bool(each[name]) for each in fish)


def _stands_alone(own: Sequence[Row], other: Sequence[Row]) -> bool:
    """Whether one event has the ages and sexes to do without the other's."""
    return all(_having(own, n) >= min(_ENOUGH, _having(other, n)) for n in ("age", "sex", "metf"))


def _in_classes(
    result: EstimateResult, classes: Sequence[FishClass], parts: Parts, fish: Sequence[Row]
) -> Samples:
    """Neighbors are pooled until each has enough ages."""
    members = [[f for f in fish if each.holds(f["metf"], f["sex"])] for each in classes]
    held = {f["id"] for own in members for f in own}
    result.leave_out((f for f in fish if f["id"] not in held), "Fish in no size or sex class")
    name = "age" if _having(fish, "age") else "metf"
    labels = darroch.pooling_labels(
        np.array([_having(own, name) for own in members], float), _FEWEST_IN_CLASS
    )
    pooled: list[list[Row]] = [[] for _ in set(labels)]
    for label, own in zip(labels, members, strict=True):
        pooled[label] += own
    return parts.pooled(labels), pooled


def _by_key(result: EstimateResult, fair: Sequence[Row], fish: Sequence[Row]) -> Samples:
    """The fair event gives the share of each size, and both give the ages within it."""
    with_ages = [each for each in fish if each["age"]] or fish
    lengths, aged = (np.sort([f["metf"] for f in own if f["metf"]]) for own in (fair, with_ages))
    cuts = fish_classes.even_cuts(
        lengths, FishClass(), _MOST_CLASSES, [(aged, _FEWEST_IN_CLASS), (lengths, 1)]
    )
    shares = np.histogram(lengths, [0, *cuts, np.inf])[0] / len(lengths)
    parts = Parts(shares, (np.diag(shares) - np.outer(shares, shares)) / len(lengths))
    return _in_classes(result, fish_classes.classes_at(cuts), parts, fish)


def _unweighted(result: EstimateResult, fish: list[Row]) -> Samples:
    result.warnings.append(
        "The gear is selective, or could not be tested, and too few fish are measured to correct "
        "for that. These proportions may be those of the gear, not of the run."
    )
    return _WHOLE, [fish]


def samples(
    inputs: EstimateInput, result: EstimateResult, study: Study, fit: RunFit, fish: Sequence[Row]
) -> Samples | None:
    """By the plans' selectivity cases. None if neither event has fish."""
    least, second = (
        inputs.protocol.abundance.least_length_mm,
        {f["id"]: f["metf"] for f in study.sampled},
    )
    for each in fish:
        each["metf"] = second.get(each["id"], each["length_mm"])
    of_events = [f for f in fish if f["form"] in CATCH_FORMS or f["id"] in second]
    counted = [f for f in of_events if (f["metf"] or least) >= least]
    if not counted:
        return None
    result.leave_out(
        (f for f in fish if f["form"] not in CATCH_FORMS and f["id"] not in second),
        "Fish from neither event",
    )
    result.leave_out(
        (f for f in of_events if (f["metf"] or least) < least), f"Fish under {least} mm"
    )
    events = [
        [f for f in counted if (f["id"] in second) == is_second] for is_second in (False, True)
    ]
    cases = {"IV" if each.may_be_both else each.case for each in (fit.by_length, fit.by_sex)}
    is_selective = [bool(cases & {own, "IV"}) for own in ("III", "II")]
    # A fishery's weekly sample is not in proportion to the run, as the wheels' is.
    if (
        not any(is_selective)
        and fit.by_length.case
        and study.design == "fishery"
        and _stands_alone(*events)
    ):
        result.advice.append(
            "Neither event was found selective. But a fishery's weekly sample is not in proportion "
            f"to the run, so only the fish of the {_EVENTS[0]} are used."
        )
        result.leave_out(events[1], NOT_USED)
        return _WHOLE, [events[0]]
    result.advice += [fit.by_length.meaning, fit.by_sex.meaning]
    if any(is_selective):
        result.warnings.append(
            "The gear is selective. This estimate does not allow for selectivity that the tests "
            "missed or that remains within a class. The proportions can be a few percent off, and "
            "their intervals cover less often than 95% of the time."
        )
    if all(is_selective) and len(fit.classes) > 1:
        weights = fit.class_weights()
        result.advice.append(f"The samples are weighted by the run in each class of {weights.by}.")
        return _in_classes(result, fit.classes, weights.parts, counted)
    if all(is_selective) or not fit.by_length.case:
        return _unweighted(result, counted)
    if not any(is_selective):
        return _WHOLE, [counted]
    fair = 1 if is_selective[0] else 0
    if _stands_alone(events[fair], events[1 - fair]):
        result.advice.append(f"Only the fish of the {_EVENTS[fair]} are used.")
        result.leave_out(events[1 - fair], NOT_USED)
        return _WHOLE, [events[fair]]
    if not _having(events[fair], "metf"):
        return _unweighted(result, counted)
    result.advice.append(
        f"The {_EVENTS[fair]} has too few ages or sexes. Its lengths give the share of each size, "
        "and the fish of both events give the ages and sexes within each size."
    )
    return _by_key(result, events[fair], counted)
