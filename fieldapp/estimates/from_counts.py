"""Mark-recapture from three numbers, or from a matrix."""

import re
from collections.abc import Mapping

import numpy as np

from fieldapp.errors import BadOption, CannotEstimate, quoted
from fieldapp.estimates.formulas import basics, significance_tests
from fieldapp.estimates.formulas import darroch as stratified
from fieldapp.estimates.formulas.darroch import DarrochFit, Strata
from fieldapp.estimates.formulas.significance_tests import SignificanceTest
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult, format_figure
from fieldapp.formats import number_tables
from fieldapp.forms.form import Row
from fieldapp.summaries.chart import Chart, Series

TEST_LABELS = {"test": "Test", "statistic": "Statistic", "df": "df", "p": "P", "verdict": "Result"}
_FEWEST_RECAPTURES, _MOST_STRATA = 7, 60


def few_recaptures(count: int, of: str = "") -> list[str]:
    words = (
        f"With only {count} recaptures{of}, the estimate is probably too low and its interval is "
        "uncertain."
    )
    return [words] if count < _FEWEST_RECAPTURES else []


def test_rows(tests: Mapping[str, SignificanceTest | None], alpha: float) -> list[Row]:
    return [
        {"test": name, "verdict": "too few fish to test"}
        if test is None
        else {"test": name, "statistic": test.statistic, "df": test.df, "p": test.p}
        | {"verdict": "rejected" if test.p <= alpha else "not rejected"}
        for name, test in tests.items()
    ]


def petersen(inputs: EstimateInput) -> EstimateResult:
    marked, examined, recaptured = map(inputs.get, ("marked", "examined", "recaptured"))
    estimate = basics.chapman(marked, examined, recaptured)
    result = EstimateResult(
        "Petersen estimate", "Chapman's form of the Petersen estimator.", "Fish in the run"
    )
    result.counts = {"Marked": marked, "Examined": examined, "Recaptured": recaptured}
    result.warnings += few_recaptures(recaptured)
    found = {"Chapman": estimate}
    if dropout := inputs.dropout():
        found["Less dropouts"] = estimate = basics.without_dropouts(estimate, dropout)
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
    result.compare("Estimates", found | {"The same, with a log-normal interval": estimate.skewed()})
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


def add_strata(result: EstimateResult, strata: Strata, fit: DarrochFit) -> None:
    for name, words, handled, seen, fish in (
        ("rows", "Marking", strata.marks, strata.seen.sum(1), fit.by_row),
        ("columns", "Recovery", strata.examined, strata.seen.sum(0), fit.by_column),
    ):
        rows = [
            {"stratum": n + 1, "handled": handled[n], "recaptured": seen[n]}
            | (
                {}
                if fish is None or not fish[n]
                else {"fish": fish[n], "chance": handled[n] / fish[n]}
            )
            for n in range(len(handled))
        ]
        labels = {"stratum": "Stratum", "handled": "Marked" if name == "rows" else "Examined"}
        labels |= {"recaptured": "Recaptured", "fish": "Fish", "chance": "Capture probability"}
        result.add(name, f"{words} strata", rows, labels)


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
    strata = whole.pooled(
        _labels(inputs, "pool_rows", rows), _labels(inputs, "pool_columns", columns)
    )
    counts = {
        "Marked": strata.marks.sum(),
        "Examined": strata.examined.sum(),
        "Recaptured": strata.seen.sum(),
    }
    pooled = basics.chapman(*counts.values())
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
        f"{how}, on a matrix of {strata.seen.shape[0]} by {strata.seen.shape[1]}.",
    )
    result.label, result.estimate, result.counts = "Fish in the run", fit.abundance, counts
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
    result.compare("Estimates", {how: fit.abundance, "Pooled Petersen (Chapman)": pooled})
    result.add("tests", "Consistency tests", test_rows(tests, inputs.alpha), TEST_LABELS)
    add_strata(result, strata, fit)
    if (fish := fit.by_row if fit.by_row is not None else fit.by_column) is not None:
        bars = Series("Fish", list(enumerate(map(float, fish), 1)), "bars")
        across = "Marking stratum" if fit.by_row is not None else "Recovery stratum"
        result.charts.append(Chart("Fish in each stratum", [bars], {"left": "Fish"}, across))
    return result
