"""Which fish stand for which part of a run, and the run's fish by age and sex."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fieldapp.errors import BadOption, CannotEstimate, quoted, suggest
from fieldapp.estimates import abundance, expansion, selective_gear
from fieldapp.estimates.adult_samples import KEYS, Key, counts
from fieldapp.estimates.formulas import basics, composition
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.mark_recapture import Parts
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells, format_figure
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import normalize_name

_DRAWS = 10_000


@dataclass(frozen=True)
class Basis:
    """The samples, each with the fish that it stands for. Or one sample, and the large fish."""

    samples: list[list[Row]]
    parts: Parts | None = None
    total: Estimate | None = None
    large: Estimate | None = None
    is_of_run: bool = False  # the samples were chosen or weighted to undo the gear's selectivity

    @property
    def fish(self) -> list[Row]:
        return [each for sample in self.samples for each in sample]


def _independent(
    strata: Sequence[tuple[Estimate, list[Row]]], total: Estimate | None = None
) -> Basis:
    sizes = [size for size, _ in strata]
    parts = Parts(
        np.array([s.value for s in sizes], float), np.diag([s.variance or 0.0 for s in sizes])
    )
    return Basis([fish for _, fish in strata], parts, total or basics.total(sizes).skewed())


def _given_strata(inputs: EstimateInput, result: EstimateResult, fish: Sequence[Row]) -> Basis:
    sites, strata = {normalize_name(each["site"] or ""): each["site"] for each in fish}, {}
    for part in filter(str.strip, inputs.get("strata").split(";")):
        if not (
            found := re.fullmatch(
                r"(.+)=\s*([0-9]{1,12}(?:\.[0-9]+)?)(?:,\s+([0-9]{1,12}(?:\.[0-9]+)?))?\s*", part
            )
        ):
            raise BadOption(
                "strata",
                f"Abundance by site: {quoted(part)} is not in the form Main=4533, 2422. Do not "
                "put commas inside a number.",
            )
        if (key := normalize_name(found[1])) not in sites:
            raise BadOption(
                "strata",
                f"No fish were sampled at {quoted(found[1].strip())}. "
                f"{suggest(found[1], filter(None, sites.values()))}",
            )
        if key in strata:
            raise BadOption(
                "strata", f"Abundance by site: {quoted(sites[key])} is listed twice. Remove one."
            )
        own = [each for each in fish if normalize_name(each["site"] or "") == key]
        strata[key] = Estimate(float(found[2]), float(found[3] or 0) ** 2), own
    others = (each for each in fish if normalize_name(each["site"] or "") not in strata)
    result.leave_out(others, "Fish of sites with no abundance, from the run's ages only")
    return _independent(list(strata.values()))


def _from_index(inputs: EstimateInput, result: EstimateResult, fish: list[Row]) -> Basis | None:
    found = expansion.expansion(inputs.for_part())
    if "Index count" not in found.counts or not found.estimate or not any(f["size"] for f in fish):
        return None
    result.ledger.include(found.ledger)
    result.warnings += [f"Index expansion: {words}" for words in found.warnings]
    result.advice.append(
        f"Large fish are from the index expansion: {format_figure(found.estimate.value)}."
    )
    return Basis([fish], large=found.estimate)


def _from_tags(inputs: EstimateInput, result: EstimateResult, fish: list[Row]) -> Basis:
    plan, given = inputs.protocol.abundance, inputs.given("abundance", "se")
    try:
        study, fit = abundance.drawn_on(inputs, result)
    except CannotEstimate as cause:
        if len({each["form"] in CATCH_FORMS for each in fish}) > 1:
            result.warnings.append(
                "Fish from the tagging and from later samples are pooled, with no test of whether "
                f"either gear is selective. That needs the abundance estimate: {cause}"
            )
        return _independent([(given, fish)]) if given else Basis([fish])
    run, counted = given or fit.estimate, study.experiment.counts[1]
    if not given:
        result.advice.append(
            f"The run is from the mark-recapture estimate: {format_figure(run.value)}."
        )
    ids = {each["id"] for each in study.sampled}
    above = [each for each in fish if each["id"] in ids]
    others = [each for each in fish if each["form"] == "asl" and each["id"] not in ids]
    if plan.design == "tower" and above and others and run.value > counted:
        result.advice.append("The fish above the tower and the rest each have their own sample.")
        tagged = (each for each in fish if each["form"] != "asl")
        result.leave_out(tagged, selective_gear.NOT_USED)
        strata = (Estimate(counted), above), (Estimate(run.value - counted, run.variance), others)
        return replace(_independent(strata, run), is_of_run=True)
    has_other_ages = any(each["age"] for each in fish if each["id"] not in ids)
    if plan.design == "tower" and above and run.value > counted and not has_other_ages:
        result.warnings.append(
            f"Only fish above the tower have ages, so the other {1 - counted / run.value:.0%} of "
            "the run is assumed to be like them. Enter the ASL samples of the rest of the river."
        )
    if not (chosen := selective_gear.samples(inputs, result, study, fit, fish)):
        return _independent([(run, fish)])
    return Basis(chosen[1], chosen[0].scaled_to(run), run, is_of_run=True)


def basis(inputs: EstimateInput, result: EstimateResult, fish: list[Row]) -> Basis:
    """From the options, or else from the season's index counts or its tags."""
    large, whole = inputs.given("large", "se"), inputs.given("abundance", "se")
    if large and large.value:
        return Basis([fish], large=large)
    if inputs.get("strata"):
        return _given_strata(inputs, result, fish)
    if not inputs.get("site"):
        if not inputs.protocol.abundance.design and not whole:
            with suppress(CannotEstimate):
                if found := _from_index(inputs, result, fish):
                    return found
        if inputs.protocol.abundance.design or next(
            inputs.rows(CATCH_FORMS, (), {"tag": PRESENT}), None
        ):
            return _from_tags(inputs, result, fish)
    return _independent([(whole, fish)]) if whole else Basis([fish])


def _over_strata(
    result: EstimateResult, samples: Sequence[list[Row]], parts: Parts
) -> composition.Split[Key]:
    found: composition.Split[Key] = {}
    for key, what in zip(KEYS, ("an age", "a sex", ""), strict=True):
        own = [counts(sample, key) for sample in samples]
        if not all(own):
            if any(own) and what:
                result.warnings.append(
                    f"One site or size class has no fish with {what}, so the run is not divided "
                    "that way."
                )
            continue
        sexed = (Counter(each["sex"] for each in sample if each["sex"]) for sample in samples)
        shares = (
            map(composition.shares, own) if what else map(composition.by_sex_then_age, sexed, own)
        )
        found |= composition.over_strata(
            list(zip(parts.estimates(), shares, strict=True)), parts.covariance
        )
    return found


def _over_sizes(
    inputs: EstimateInput, result: EstimateResult, large: Estimate, fish: Sequence[Row]
) -> composition.Split[Key]:
    measured = Counter(each["size"] for each in fish if each["size"])
    sizes = {
        name: each if name == "large" else each.skewed()
        for name, each in composition.size_classes(large, measured).items()
    }
    rows = (
        {"size": name, "fish": measured.get(name, measured.total())} | estimate_cells(sizes[name])
        for name in ("small", "medium", "large", "all")
        if name in sizes
    )
    result.add(
        "sizes", "Escapement by size", rows, {"size": "Size", "fish": "Measured"} | ESTIMATE_LABELS
    )
    result.label, result.estimate = "Escapement of all sizes", sizes["all"]
    found: composition.Split[Key] = {}
    for key in KEYS:
        aged = {
            name: counts([each for each in fish if each["size"] == name], key) for name in measured
        }
        if (lacking := [name for name, own in aged.items() if not own]) and any(aged.values()):
            result.warnings.append(
                f"No {' or '.join(lacking)} fish has an age or a sex, so the classes add up to "
                "less than the total."
            )
        found |= composition.over_sizes(
            large, measured, aged, inputs.rng(), inputs.choose("draws", _DRAWS)
        )
    return found


def split(inputs: EstimateInput, result: EstimateResult, found: Basis) -> composition.Split[Key]:
    """Empty where no abundance is known."""
    if found.large:
        return _over_sizes(inputs, result, found.large, found.fish)
    if not (found.parts and found.total and found.total.value):
        return {}
    result.label, result.estimate = "Fish split by age and sex", found.total
    classes = _over_strata(result, found.samples, found.parts)
    return {key: (share, fish.skewed()) for key, (share, fish) in classes.items()}
