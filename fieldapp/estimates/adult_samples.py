"""The sampled adults that represent a run, and counting them by sex and age."""

from collections.abc import Callable, Sequence

from fieldapp.estimates.formulas import significance_tests
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.catalog import FISH_FORMS, adults
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import stat_week

Key = tuple[str, str]  # sex and age, either of which may be `all`
ALL = "all"
KEYS: tuple[Callable[[Row], Key | None], ...] = (
    lambda fish: (ALL, fish["age"]) if fish["age"] else None,
    lambda fish: (fish["sex"], ALL) if fish["sex"] else None,
    lambda fish: (fish["sex"], fish["age"]) if fish["sex"] and fish["age"] else None,
)
_READ = (
    "sex", "length_mm", "length_type", "age", "total_age", "brood_year", "adipose_clip", "llop",
    "recap_tag", "sample_type", "count", "untagged_reason", "head_no", "head_status", "tag_code",
    "stock", "stock_probability", "caf_mm",
)  # fmt: skip
_PLAINLY_UNEQUAL = 0.001


def random_adults(
    inputs: EstimateInput, result: EstimateResult, forms: Sequence[str] = FISH_FORMS
) -> list[Row]:
    """Each fish or tally once, and none that was selected."""
    found = []
    for fish in inputs.rows(forms, _READ):
        if fish["untagged_reason"] == "REC" or not adults.is_random_sample(fish, inputs.protocol):
            result.leave_out([fish], "Fish seen before, or selected")
        else:
            found.append(fish | {"count": 1 if fish["count"] is None else fish["count"]})
    return found


def sampled_adults(inputs: EstimateInput, result: EstimateResult) -> list[Row]:
    """Those with a sex, an age or a length."""
    found, every = [], random_adults(inputs, result)
    for fish in every:
        length = fish["length_mm"] if fish["length_type"] in ("METF", None) else None
        result.leave_out(
            [fish] if length != fish["length_mm"] else [], "Lengths that are not mid-eye to fork"
        )
        fish |= {
            "length_mm": length,
            "size": inputs.protocol.size_class(inputs.get("species"), length),
            "age": fish["age"] if fish["total_age"] else None,
            "week": stat_week(fish["date"]),
            "sex": fish["sex"] if fish["sex"] in ("M", "F") else None,
            "age_weight": 1,
        }
        if fish["count"] != 1:
            result.leave_out([fish], "Tallies of unmeasured fish")
        elif fish["sex"] or fish["age"] or fish["length_mm"] or fish["caf_mm"]:
            found.append(fish)
        else:
            result.leave_out([fish], "Fish with no sex, age or length")
    _weigh_clipped_ages(result, [fish for fish in every if fish["count"] == 1])
    return found


def _weigh_clipped_ages(result: EstimateResult, fish: Sequence[Row]) -> None:
    """Where every clipped fish is aged and only some of the rest, they must not count for more."""
    groups = [
        [each for each in fish if (each["adipose_clip"] == "Y") == is_clipped]
        for is_clipped in (True, False)
    ]
    aged = [sum(bool(each["age"]) for each in own) for own in groups]
    test = significance_tests.chi_square(
        [[n, len(own) - n] for n, own in zip(aged, groups, strict=True)]
    )
    if all(aged) and test and test.p < _PLAINLY_UNEQUAL:
        rates = [n / len(own) for n, own in zip(aged, groups, strict=True)]
        for own, rate in zip(groups, rates, strict=True):
            for each in own:
                each["age_weight"] = min(rates) / rate
        result.advice.append(
            f"{rates[0]:.0%} of clipped fish and {rates[1]:.0%} of the rest are aged, so their "
            "ages are weighted to match."
        )


def counts(fish: Sequence[Row], key: Callable[[Row], Key | None]) -> dict[Key, float]:
    found: dict[Key, float] = {}
    for each in fish:
        if own := key(each):
            found[own] = found.get(own, 0) + (1 if own[1] == ALL else each["age_weight"])
    return dict(sorted(found.items()))
