"""Age, sex and length composition, and the escapement split by them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from fieldapp.errors import BadOption, CannotEstimate, quoted, suggest
from fieldapp.estimates import abundance, expansion
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas import composition as splitting
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells, format_figure
from fieldapp.forms.catalog import FISH_FORMS, adults
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import stat_week
from fieldapp.summaries.chart import Chart, Series

_DRAWS = 10_000
_READ = (
    "sex", "length_mm", "length_type", "age", "total_age", "brood_year", "adipose_clip", "llop",
    "recap_tag", "sample_type", "count", "untagged_reason", "head_no", "head_status", "tag_code",
)  # fmt: skip
Key = tuple[str, str]  # sex and age, either of which may be `all`
ALL = "all"


def sampled_adults(inputs: EstimateInput, result: EstimateResult) -> list[Row]:
    """The fish that represent the run: each one once, and none that was selected."""
    found = []
    for fish in inputs.rows(FISH_FORMS, _READ):
        if (fish["count"] or 1) != 1 or fish["count"] == 0:
            result.left_out["Tallies of unmeasured fish"] += 1
        elif fish["untagged_reason"] == "REC" or not adults.is_random_sample(fish, inputs.protocol):
            result.left_out["Fish seen before, or selected"] += 1
        else:
            length = fish["length_mm"] if fish["length_type"] in ("METF", None) else None
            result.left_out["Lengths that are not mid-eye to fork"] += length != fish["length_mm"]
            fish |= {
                "length_mm": length,
                "size": inputs.protocol.size_class(inputs.get("species"), length),
            }
            fish |= {
                "age": fish["age"] if fish["total_age"] else None,
                "week": stat_week(fish["date"]),
            }
            found.append(fish | {"sex": fish["sex"] if fish["sex"] in ("M", "F") else None})
    return found


_KEYS: tuple[Callable[[Row], Key | None], ...] = (
    lambda fish: (ALL, fish["age"]) if fish["age"] else None,
    lambda fish: (fish["sex"], ALL) if fish["sex"] else None,
    lambda fish: (fish["sex"], fish["age"]) if fish["sex"] and fish["age"] else None,
)


def _counts(fish: Sequence[Row], key: Callable[[Row], Key | None]) -> dict[Key, int]:
    return dict(sorted(Counter(filter(None, map(key, fish))).items()))


def _described(group: Any, fish: Sequence[Row]) -> list[Row]:
    rows = []
    for key in (lambda fish: (ALL, ALL), *_KEYS):
        counts = _counts(fish, key)
        for (sex, age), share in splitting.shares(counts).items():
            row = {
                "group": str(group),
                "sex": sex,
                "age": age,
                "fish": counts[sex, age],
            } | estimate_cells(share)
            if lengths := [f["length_mm"] for f in fish if f["length_mm"] and key(f) == (sex, age)]:
                mean = basics.mean(lengths)
                row |= {
                    "measured": len(lengths),
                    "mean_length_mm": mean.value,
                    "length_se": mean.se,
                }
            rows.append(row)
    return rows


def _given_strata(inputs: EstimateInput, fish: Sequence[Row]) -> list[tuple[Estimate, list[Row]]]:
    sites, strata = {normalize_name(each["site"] or ""): each["site"] for each in fish}, []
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
        if normalize_name(found[1]) not in sites:
            raise BadOption(
                "strata",
                f"No fish were sampled at {quoted(found[1].strip())}. "
                f"{suggest(found[1], filter(None, sites.values()))}",
            )
        own = [each for each in fish if each["site"] == sites[normalize_name(found[1])]]
        strata.append((Estimate(float(found[2]), float(found[3] or 0) ** 2), own))
    return strata


def _from_the_file(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[Row]
) -> tuple[Estimate | None, list[tuple[Estimate, list[Row]]]]:
    """The abundance of large fish from index counts, or else strata from mark-recapture."""
    plan, plain = inputs.protocol.abundance, inputs.with_options(draws=100, site=None)
    with suppress(CannotEstimate):
        if not plan.design:
            found = expansion.expansion(inputs.with_options(site=None))
            if (
                "Index count" in found.counts
                and found.estimate
                and any(each["size"] for each in fish)
            ):
                result.advice.append(
                    f"Large fish are from the index expansion: "
                    f"{format_figure(found.estimate.value)}."
                )
                return found.estimate, []
        elif run := (found := abundance.abundance(plain)).estimate:
            result.advice.append(
                f"The run is from the mark-recapture estimate: {format_figure(run.value)}."
            )
            sampled = [each for each in fish if each["form"] == "asl"]
            above = [each for each in sampled if each["site"] in plan.sample_sites]
            others, counted = (
                [each for each in sampled if each not in above],
                found.counts["C, as used"],
            )
            if plan.design == "tower" and above and others and run.value > counted:
                return None, [
                    (Estimate(counted), above),
                    (Estimate(run.value - counted, run.variance), others),
                ]
            return None, [
                (run, [each for each in fish if (each["length_mm"] or 0) >= plan.least_length_mm])
            ]
    return None, []


def _over_strata(strata: Sequence[tuple[Estimate, list[Row]]]) -> splitting.Split[Key]:
    found: splitting.Split[Key] = {}
    for key in _KEYS[:2]:
        if all(counts := [_counts(own, key) for _, own in strata]):
            found |= splitting.over_strata(
                [(size, splitting.shares(c)) for (size, _), c in zip(strata, counts, strict=True)]
            )
    if all(aged := [_counts(own, _KEYS[2]) for _, own in strata]):
        sexed = [Counter(each["sex"] for each in own if each["sex"]) for _, own in strata]
        shares = map(splitting.by_sex_then_age, sexed, aged)
        found |= splitting.over_strata(list(zip((size for size, _ in strata), shares, strict=True)))
    return found


def _over_sizes(
    inputs: EstimateInput, result: EstimateResult, large: Estimate, fish: Sequence[Row]
) -> splitting.Split[Key]:
    measured = Counter(each["size"] for each in fish if each["size"])
    sizes = splitting.size_classes(large, measured)
    rows = (
        {"size": name, "fish": measured.get(name, measured.total())} | estimate_cells(sizes[name])
        for name in ("small", "medium", "large", "all")
        if name in sizes
    )
    result.add(
        "sizes", "Escapement by size", rows, {"size": "Size", "fish": "Measured"} | ESTIMATE_LABELS
    )
    result.label, result.estimate = "Escapement of all sizes", sizes["all"]
    found: splitting.Split[Key] = {}
    for key in _KEYS:
        aged = {
            name: _counts([each for each in fish if each["size"] == name], key) for name in measured
        }
        if (lacking := [name for name, own in aged.items() if not own]) and any(aged.values()):
            result.warnings.append(
                f"No {' or '.join(lacking)} fish has an age or a sex, so the classes add up to "
                "less than the total."
            )
        found |= splitting.over_sizes(
            large, measured, aged, inputs.rng(), inputs.get("draws", _DRAWS)
        )
    return found


def escapement(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[Row]
) -> splitting.Split[Key]:
    large, whole = inputs.given("large", "se"), inputs.given("abundance", "se")
    strata = (
        _given_strata(inputs, fish)
        if inputs.get("strata")
        else [(whole, list(fish))]
        if whole
        else []
    )
    if not (large or strata or inputs.get("site")):
        large, strata = _from_the_file(inputs, result, fish)
    if large and large.value:
        return _over_sizes(inputs, result, large, fish)
    if not any(size.value for size, _ in strata):
        return {}
    result.label, result.estimate = (
        "Fish split by age and sex",
        basics.total(size for size, _ in strata),
    )
    return _over_strata(strata)


def _juveniles(inputs: EstimateInput, result: EstimateResult) -> None:
    fish, rows = list(inputs.rows(["juvenile"], ("stage", "length_mm", "weight_g"))), []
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
        Series(words, [(age, of.get((sex, age), {}).get("estimate", 0)) for age in ages], "bars")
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
    inputs = inputs.with_defaults_from(*FISH_FORMS, "juvenile")
    how = (
        "Proportions of the sampled fish, with variance p(1 − p)/(n − 1). An abundance is "
        "apportioned within each size class or site."
    )
    result = EstimateResult(f"Age, sex and length of {inputs.subject}", how)
    fish = inputs.at_site(sampled_adults(inputs, result))
    fish = [each for each in fish if each["sex"] or each["age"] or each["length_mm"]]
    result.counts = {"Fish sampled": len(fish)} | {
        words: sum(bool(each[name]) for each in fish)
        for name, words in (("age", "Aged"), ("sex", "Sexed"), ("length_mm", "Measured"))
    }
    result.left_out["Fish with no full age, from the ages only"] += len(fish) - int(
        result.counts["Aged"]
    )
    rows = whole = _described(ALL, fish)
    if by := inputs.get("by"):
        groups = sorted({each[by] for each in fish} - {None})
        rows = whole + [
            row
            for group in groups
            for row in _described(group, [f for f in fish if f[by] == group])
        ]
        result.left_out[f"Fish with no {by}, from the groups only"] += sum(
            each[by] is None for each in fish
        )
    labels = (
        {"group": str(by or "group").capitalize(), "sex": "Sex", "age": "Age", "fish": "Fish"}
        | ESTIMATE_LABELS
        | {"estimate": "Proportion"}
    )
    result.add(
        "composition",
        "The sample",
        rows,
        labels
        | {"measured": "Measured", "mean_length_mm": "Mean length", "length_se": "Standard error"},
    )
    split = escapement(inputs, result, fish) if fish else {}
    classes = (
        {"sex": sex, "age": age, "share": share.value, "share_se": share.se}
        | estimate_cells(number)
        for (sex, age), (share, number) in split.items()
    )
    labels = (
        {"sex": "Sex", "age": "Age", "share": "Proportion", "share_se": "Standard error"}
        | ESTIMATE_LABELS
        | {"estimate": "Fish"}
    )
    result.add("escapement", "The run by age and sex", classes, labels)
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
    result.charts += _charts(whole)
    return result
