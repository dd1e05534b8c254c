"""Age, sex and length composition, and the escapement split by them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import adult_samples, apportioning, precision
from fieldapp.estimates.adult_samples import ALL, KEYS, Key
from fieldapp.estimates.apportioning import Basis
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas import composition as splitting
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.places import site_key
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.forms.catalog import VIAL_FORMS
from fieldapp.forms.form import Row
from fieldapp.summaries.chart import Chart, Series

_HOW = (
    "Proportions of the sampled fish, with variance p(1 − p)/(n − 1). An abundance is "
    "apportioned within each size class or site."
)


def _described(
    group: Any,
    samples: Sequence[Sequence[Row]],
    sizes: Sequence[float] = (1,),
    split: splitting.Split[Key] | None = None,
) -> list[Row]:
    """With several samples, `sizes` weights their lengths and `split` has the proportions."""
    rows, fish = [], [each for sample in samples for each in sample]
    for key in (lambda fish: (ALL, ALL), *KEYS):
        known = [[each for each in sample if key(each)] for sample in samples]
        for (sex, age), share in splitting.shares(adult_samples.counts(fish, key)).items():
            own = [
                (each["length_mm"], size / len(sample))
                for sample, size in zip(known, sizes, strict=True)
                for each in sample
                if key(each) == (sex, age)
            ]
            row = {"group": str(group), "sex": sex, "age": age, "fish": len(own)}
            if split is None or (sex, age) == (ALL, ALL):
                row |= estimate_cells(share)
            else:
                row |= estimate_cells(split[sex, age][0] if (sex, age) in split else None)
            if measured := [pair for pair in own if pair[0]]:
                mean = basics.weighted_mean(*np.array(measured, float).T)
                row |= {
                    "measured": len(measured),
                    "mean_length_mm": mean.value,
                    "length_se": mean.se,
                }
            rows.append(row)
    return rows


def _add_sample(
    inputs: EstimateInput,
    result: EstimateResult,
    fish: list[Row],
    basis: Basis,
    split: splitting.Split[Key],
) -> list[Row]:
    """Returns the rows for all of the fish."""
    if basis.is_of_run and basis.parts and len(basis.samples) > 1:
        whole = _described(ALL, basis.samples, basis.parts.values.tolist(), split)
    else:
        whole = _described(ALL, [basis.fish if basis.is_of_run else fish])
    rows, used = list(whole), basis.fish if basis.is_of_run else fish
    least = inputs.protocol.abundance.least_length_mm
    if basis.is_of_run and (
        small := [f for f in fish if f["form"] != "asl" and (f["length_mm"] or least) < least]
    ):
        rows += _described(f"Under {least} mm", [small])
        result.use(small, "Sampled, under the shortest length")
    if by := inputs.get("by"):
        for group in sorted({each[by] for each in fish} - {None}):
            rows += _described(group, [own := [each for each in fish if each[by] == group]])
            result.use(own, "Sampled, in its group")
        result.leave_out(
            (f for f in fish if f[by] is None), f"Fish with no {by}, from the groups only"
        )
        if basis.is_of_run:
            result.advice.append(f"Each {by} is shown as it was sampled, with no weighting.")
    result.use(used, "Sampled")
    result.leave_out((f for f in used if not f["age"]), "Fish with no full age, from the ages only")
    result.counts = {"Fish sampled": len(used)} | {
        words: sum(bool(each[name]) for each in used)
        for name, words in (("age", "Aged"), ("sex", "Sexed"), ("length_mm", "Measured"))
    }
    labels = {"group": str(by or "group").capitalize(), "sex": "Sex", "age": "Age", "fish": "Fish"}
    labels |= ESTIMATE_LABELS | {"estimate": "Proportion", "measured": "Measured"}
    labels |= {"mean_length_mm": "Mean length", "length_se": "Standard error"}
    result.add(
        "composition", "Composition of the run" if basis.is_of_run else "The sample", rows, labels
    )
    return whole


def _juveniles(inputs: EstimateInput, result: EstimateResult) -> None:
    fish, rows, site = [], [], inputs.get("site")
    for each in inputs.rows(["juvenile"], ("stage", "length_mm", "weight_g")):
        if site and site_key(each["site"]) != site_key(site):
            result.leave_out([each], "Records of other sites")
        elif each["length_mm"] or each["weight_g"]:
            fish.append(each)
        else:
            result.leave_out([each], "Juveniles with no length or weight")
    result.use(fish, "Juvenile sizes")
    for stage in dict.fromkeys(each["stage"] for each in fish):
        for name, words in (("length_mm", "Length (mm)"), ("weight_g", "Weight (g)")):
            if values := [each[name] for each in fish if each["stage"] == stage and each[name]]:
                row = {"stage": stage, "of": words, "fish": len(values)} | estimate_cells(
                    basics.mean(values)
                )
                rows.append(row | {"trend_se": basics.mean(values, trending=True).se})
    labels = (
        {"stage": "Stage", "of": "Measurement", "fish": "Fish"}
        | ESTIMATE_LABELS
        | {"estimate": "Mean"}
    )
    result.add("juveniles", "Juveniles", rows, labels | {"trend_se": "SE with a trend"})


def _charts(rows: Sequence[Row]) -> list[Chart]:
    ages = sorted({row["age"] for row in rows} - {ALL})
    of = {(row["sex"], row["age"]): row for row in rows}
    sexes = {
        words: sex
        for words, sex in (("Female", "F"), ("Male", "M"))
        if any((sex, age) in of for age in ages)
    } or {"All": ALL}
    bars = [
        Series(words, [(age, of.get((sex, age), {}).get("estimate") or 0) for age in ages], "bars")
        for words, sex in sexes.items()
    ]
    means = [
        Series(
            words,
            [(age, row.get("mean_length_mm")) for age, row in own.items()],
            "points",
            spread=[row.get("length_se") or 0 for row in own.values()],
        )
        for words, sex in sexes.items()
        if (own := {age: of.get((sex, age), {}) for age in ages})
    ]
    if not ages:
        return []
    return [
        Chart("Age and sex", bars, {"left": "Proportion"}, "Age"),
        Chart("Mean length, with standard error", means, {"left": "mm"}, "Age", from_zero=False),
    ]


def composition(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*VIAL_FORMS)
    result = inputs.new_result(f"Age, sex and length of {inputs.subject}", _HOW)
    fish = adult_samples.sampled_adults(inputs, result)
    fish = inputs.at_site(fish, result) if fish else fish
    basis = apportioning.basis(inputs, result, fish) if fish else Basis([])
    split = apportioning.split(inputs, result, basis)
    whole = _add_sample(inputs, result, fish, basis, split)
    classes = (
        {"sex": sex, "age": age, "share": share.value, "share_se": share.se}
        | estimate_cells(number)
        for (sex, age), (share, number) in split.items()
    )
    labels = {"sex": "Sex", "age": "Age", "share": "Proportion", "share_se": "Standard error"}
    result.add(
        "escapement",
        "The run by age and sex",
        classes,
        labels | ESTIMATE_LABELS | {"estimate": "Fish"},
    )
    _juveniles(inputs, result)
    if not result.tables:
        raise CannotEstimate(
            f"No fish has been sampled for {inputs.subject}. Choose another species or season."
        )
    if fish and not result.counts["Aged"]:
        result.warnings.append(
            "No fish has an age yet. Apply the lab's ages under Import, Lab results."
        )
    if result.estimate is None and (
        lengths := [each["length_mm"] for each in fish if each["length_mm"]]
    ):
        result.label, result.estimate = "Mean length in mm", basics.mean(lengths)
        result.advice.append("Enter an abundance to have it apportioned by age and sex.")
    shares = (basics.Estimate(row["estimate"], row["se"] ** 2) for row in whole if row["se"])
    result.precision += precision.reached(inputs.protocol, "composition", shares, is_relative=False)
    result.charts += _charts(whole)
    result.put_first("composition")
    return result
