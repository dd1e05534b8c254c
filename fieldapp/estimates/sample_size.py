"""Planning: how many fish, and how to spread tags over the weeks."""

import math
import re

from fieldapp.errors import BadOption
from fieldapp.estimates.formulas import sample_sizes
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.values.numbers import show_rounded
from fieldapp.summaries.chart import Chart, Series

_METHODS = {
    "robson-regier": "Robson and Regier's size of one mark-recapture event, given the other.",
    "mean": "n = (z s / d)², for a mean within d.",
    "binomial": "n = z² p (1 − p) / d², for a proportion within d.",
    "multinomial": "Thompson's worst case, for every one of several proportions within d.",
    "regression": "n = (z(1 − α/2) + z(0.95))² / f², with the effect size f² given as the error.",
}


def _error(inputs: EstimateInput, is_share: bool = True) -> float:
    error = float(inputs.require("error", "the allowed error"))
    if is_share and not 1e-4 <= error < 1:
        raise BadOption("error", f"Error: {error:g} must be a proportion. Enter 25% as 0.25.")
    return error


def _size(inputs: EstimateInput, counts: dict[str, float]) -> float:
    kind, alpha = inputs.get("kind"), inputs.alpha
    if kind == "robson-regier":
        counts["D"] = inputs.get("d") or sample_sizes.robson_regier_d(_error(inputs), alpha)
        population = inputs.require("population", "the expected size of the population")
        return sample_sizes.robson_regier(
            population, inputs.require("fixed", "the size of the other event"), counts["D"]
        )
    if kind == "mean":
        return sample_sizes.for_mean(
            inputs.require("sd", "the standard deviation"), _error(inputs, False), alpha
        )
    if kind == "binomial":
        return sample_sizes.for_proportion(inputs.get("proportion", 0.5), _error(inputs), alpha)
    if kind == "multinomial":
        return sample_sizes.for_proportions(_error(inputs), alpha)
    return sample_sizes.for_regression(_error(inputs, False), alpha)


def _schedule(inputs: EstimateInput) -> EstimateResult:
    tags, text = (
        inputs.require("tags", "the number of tags"),
        inputs.require("catches", "each week's expected catch"),
    )
    words = re.split(r"[\s;]+|,\s+" if re.search(r"[\s;]", text) else ",", text)
    if not all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", word) for word in words):
        raise BadOption(
            "catches", "Weekly catches: enter plain numbers separated by spaces, like 5 80 270."
        )
    catches, first = list(map(float, words)), inputs.get("first_week", 1)
    given = sample_sizes.schedule(tags, catches)
    how = (
        "In proportion to the catch, rounded down. Leftover tags go to the weeks with the "
        "largest fractions."
    )
    result = EstimateResult("Weekly tag schedule", how, "Tags", Estimate(tags, None))
    result.counts = {"Tags": tags, "Expected catch": sum(catches)}
    if tags:
        result.advice.append(f"That is one fish in {show_rounded(sum(catches) / tags, 1)}.")
    rows = [{"week": first + n, "catch": catches[n], "tags": own} for n, own in enumerate(given)]
    result.add(
        "schedule", "Schedule", rows, {"week": "Week", "catch": "Expected catch", "tags": "Tags"}
    )
    bars = Series("Tags", list(enumerate(given, first)), "bars")
    result.charts.append(Chart("Tags by week", [bars], {"left": "Tags"}, "Week"))
    return result


def sample_size(inputs: EstimateInput) -> EstimateResult:
    if inputs.get("kind") == "schedule":
        return _schedule(inputs)
    if inputs.get("loss") == 1:
        raise BadOption("loss", "A loss of 1 leaves no samples. Enter 17% as 0.17.")
    result = EstimateResult("Sample size", _METHODS[inputs.get("kind")], "Fish to sample")
    result.counts = {
        name.capitalize(): v for name, v in inputs.options.items() if isinstance(v, int | float)
    }
    size = _size(inputs, result.counts) / (1 - inputs.get("loss", 0))
    result.estimate, result.shown = Estimate(size, None), f"{math.ceil(size - 1e-9):,}"
    result.advice.append(
        f"Exactly {show_rounded(size, 2)}. Rounded to the nearest fish, as in some plans, it is "
        f"{show_rounded(size)}."
    )
    return result
