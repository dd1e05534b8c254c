"""Whether radio-tagged fish are like the other tagged fish, and alike from one area to the next."""

from collections import Counter
from collections.abc import Sequence

from fieldapp.estimates import count_tables, places
from fieldapp.estimates.count_tables import Tests
from fieldapp.estimates.formulas import basics, significance_tests
from fieldapp.estimates.formulas.fates import SPAWNED
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.marks import Marks
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.second_event import RECOVERY_FIELDS
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import days_between

_KINDS = ("Radio", "No radio")
_LABELS = {
    "tags": "Tags", "fish": "Fish", "mean_length_mm": "Mean length", "length_se": "Standard error",
    "recovered": "Recovered", "rate": "Recovery rate", "mean_days": "Mean days to recovery",
    "days_se": "Standard error",
}  # fmt: skip


def ages_by_area(result: EstimateResult, fish: Sequence[TrackedFish]) -> Tests:
    aged = [each for each in fish if each.fate.name == SPAWNED and each.fish["total_age"]]
    ages, counts = (
        sorted({each.fish["age"] for each in aged}),
        Counter((e.fate.area, e.fish["age"]) for e in aged),
    )
    groups = {area: [counts[area, age] for age in ages] for area, _ in counts}
    labels = {"area": "Area"} | {age: f"Age {age}" for age in ages}
    test = count_tables.add_counts(result, "ages", "Ages by spawning area", labels, groups)
    return {"Ages are the same in every area": test} if groups else {}


def _lengths(fish: Sequence[Row], sex: str | None = None) -> list[float]:
    return [each["length_mm"] for each in fish if each["length_mm"] and sex in (None, each["sex"])]


def _days(fish: Sequence[Row]) -> list[float]:
    return [days_between(each["date"], each["seen_on"]) for each in fish if each["seen_on"]]


def against_other_tags(inputs: EstimateInput, result: EstimateResult) -> Tests:
    """The radios' dropout and fates are applied to every tag, which needs the two to be alike."""
    marks, sites = Marks(inputs, result), {"", *map(places.site_key, places.fishery_sites(inputs))}
    groups = [[f for f in marks.fish if bool(f["radio_mhz"]) == has] for has in (True, False)]
    result.use(marks.fish, "Tagged fish compared")
    for row in inputs.rows(["recovery"], RECOVERY_FIELDS):
        is_fishery = row["source"] in ("fishery", None) and (
            places.site_key(row["site"]) in sites or places.is_upriver(inputs, row["site"])
        )
        if is_fishery and all(groups) and not marks.see(row, row["date"]):
            result.use([row], "Days to recovery")
        elif row["id"] not in result.ledger.entries:
            result.leave_out([row], "Recoveries of fish with no radio")
    if not all(groups):
        return {}
    rows = []
    for name, fish in zip(_KINDS, groups, strict=True):
        row = {"tags": name, "fish": len(fish), "recovered": len(_days(fish)) or None}
        row["rate"] = len(_days(fish)) / len(fish) or None
        for values, keys in (
            (_lengths(fish), ("mean_length_mm", "length_se")),
            (_days(fish), ("mean_days", "days_se")),
        ):
            mean = basics.mean(values) if values else None
            row |= dict(zip(keys, (mean.value, mean.se), strict=True)) if mean else {}
        rows.append(row)
    result.add("tag_kinds", "Radio-tagged and other tagged fish", rows, _LABELS)
    tests = {
        f"Radio v no radio: length, {words}": significance_tests.kolmogorov(
            *(_lengths(own, sex) for own in groups)
        )
        for words, sex in (("all", None), ("males", "M"), ("females", "F"))
    }
    if any(map(_days, groups)):
        tests["Radio v no radio: days to recovery"] = significance_tests.kolmogorov(
            *map(_days, groups)
        )
        tests["Radio v no radio: recovery rate"] = significance_tests.chi_square(
            [[len(_days(own)), len(own) - len(_days(own))] for own in groups]
        )
    if differ := [
        name.split(": ")[1] for name, test in tests.items() if test and test.p <= inputs.alpha
    ]:
        result.warnings.append(
            f"Radio-tagged fish differ from the other tagged fish in {'; '.join(differ)}. Their "
            "dropout and fates may not hold for the rest."
        )
    return tests
