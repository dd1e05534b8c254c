"""Mark-recapture from three numbers, or from a matrix."""

import re

import numpy as np

from fieldapp.errors import BadOption, CannotEstimate, quoted
from fieldapp.estimates import abundance_tables, precision
from fieldapp.estimates.count_tables import add_tests, few_recaptures
from fieldapp.estimates.formulas import basics, significance_tests
from fieldapp.estimates.formulas import darroch as stratified
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult, format_figure
from fieldapp.formats import number_tables
from fieldapp.summaries.chart import Chart, Series

_MOST_STRATA = 60


def petersen(inputs: EstimateInput) -> EstimateResult:
    marked, examined, recaptured = map(inputs.get, ("marked", "examined", "recaptured"))
    estimate = basics.chapman(marked, examined, recaptured).skewed()
    result = EstimateResult(
        "Petersen estimate",
        "Chapman's form of the Petersen estimator, with a log-normal interval.",
        "Fish in the run",
    )
    result.counts = {"Marked": marked, "Examined": examined, "Recaptured": recaptured}
    result.warnings += few_recaptures(recaptured)
    found = {"Chapman": estimate}
    if dropout := inputs.dropout():
        found["Less dropouts"] = estimate = basics.without_dropouts(estimate, dropout).skewed()
        result.counts |= {
            "Dropout": dropout.value,
            "Radios behind the dropout": dropout.sample_size,
        }
        if not dropout.sample_size:
            result.warnings.append(
                "The dropout is treated as exact. To include its error, enter the number of "
                "radios it is based on."
            )
    result.estimate = estimate
    result.compare("Estimates", found)
    result.precision += precision.reached(inputs.protocol, "abundance", [estimate])
    return result


def _labels(inputs: EstimateInput, name: str, count: int) -> list[int]:
    text, what = inputs.get(name, ""), name.removeprefix("pool_")
    labels, parts = (
        list(range(count)),
        re.split(r"[,; ]+", re.sub(r" *([-+]) *", r"\1", text.strip())),
    )
    if len(parts) == count and all(part.isalnum() for part in parts):
        return [parts.index(part) for part in parts]
    for part in filter(None, parts):
        ends = (
            [int(n) for n in re.findall("[0-9]+", part)]
            if re.fullmatch(r"[0-9]{1,4}(-[0-9]{1,4}|(\+[0-9]{1,4})*)", part)
            else []
        )
        if not ends or not all(1 <= end <= count for end in ends) or ends != sorted(ends):
            raise BadOption(
                name,
                f"Pool {what}: {quoted(part)} is not among {what} 1 to {count}. Enter ranges such "
                f"as 1-2, or a label for each of the {count}.",
            )
        for number in range(ends[0], ends[-1] + 1) if "-" in part else ends:
            labels[number - 1] = labels[ends[0] - 1]
    return labels


def _names(labels: list[int]) -> list[str]:
    """Each pooled stratum, by the numbers that it had."""
    return [
        "+".join(str(number) for number, own in enumerate(labels, 1) if own == label)
        for label in dict.fromkeys(labels)
    ]


def darroch(inputs: EstimateInput) -> EstimateResult:
    assert inputs.table is not None
    whole = Strata.from_spas(
        np.array(number_tables.read_matrix(inputs.table, inputs.parse_options))
    )
    if max(whole.seen.shape) > _MOST_STRATA:
        raise CannotEstimate(
            f"The matrix has over {_MOST_STRATA} strata. Pool its days into weeks."
        )
    rows, columns = whole.seen.shape
    labels = _labels(inputs, "pool_rows", rows), _labels(inputs, "pool_columns", columns)
    strata, names = whole.pooled(*labels), (_names(labels[0]), _names(labels[1]))
    # Recorded one way, whichever way they were written.
    pooling = dict(zip(("pool_rows", "pool_columns"), map(",".join, names), strict=True))
    inputs.options.update({name: text for name, text in pooling.items() if inputs.get(name)})
    counts = {
        "Marked": strata.marks.sum(),
        "Examined": strata.examined.sum(),
        "Recaptured": strata.seen.sum(),
    }
    pooled = basics.chapman(*counts.values()).skewed()
    is_closed = strata.seen.shape[0] == strata.seen.shape[1] and inputs.get("ml") != "Y"
    try:
        fit = (stratified.closed_form if is_closed else stratified.likelihood)(strata)
    except CannotEstimate as cause:
        raise CannotEstimate(
            f"{cause} With everything pooled, Chapman's estimate is {format_figure(pooled.value)} "
            f"(SE {format_figure(pooled.se or 0)})."
        ) from None
    how = "Darroch's closed form" if is_closed else "Maximum likelihood"
    result = EstimateResult(
        "Darroch estimate",
        f"{how}, on a matrix of {strata.seen.shape[0]} by {strata.seen.shape[1]}. The interval is "
        "log-normal.",
    )
    result.label, result.estimate, result.counts = "Fish in the run", fit.abundance.skewed(), counts
    result.precision += precision.reached(inputs.protocol, "abundance", [result.estimate])
    result.warnings += [*fit.problems, *few_recaptures(int(strata.seen.sum()))]
    tests = significance_tests.consistency(strata.marks, strata.examined, strata.seen)
    can_pool = any(test and test.p > inputs.alpha for test in tests.values())
    result.advice.append(
        "At least one consistency test is not rejected, so the pooled estimate may be used. It "
        "is more precise."
        if can_pool
        else "No consistency test allows pooling, so use the stratified estimate."
        if any(tests.values())
        else "Consistency cannot be tested on this matrix."
    )
    result.compare("Estimates", {how: result.estimate, "Pooled Petersen (Chapman)": pooled})
    add_tests(result, "Consistency tests", tests, inputs.alpha)
    abundance_tables.add_matrix(result, strata, *names)
    abundance_tables.add_strata(result, strata, fit, names)
    if (fish := fit.by_row if fit.by_row is not None else fit.by_column) is not None:
        bars = Series("Fish", list(enumerate(map(float, fish), 1)), "bars")
        across = "Marking stratum" if fit.by_row is not None else "Recovery stratum"
        result.charts.append(Chart("Fish in each stratum", [bars], {"left": "Fish"}, across))
    return result
