"""Tables of counts by group, each with the test of whether the groups differ."""

from collections.abc import Mapping, Sequence

from fieldapp.estimates.formulas import significance_tests
from fieldapp.estimates.formulas.significance_tests import SignificanceTest
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Row

Tests = dict[str, SignificanceTest | None]
_TEST_LABELS = {"test": "Test", "statistic": "Statistic", "df": "df", "p": "P", "verdict": "Result"}
_FEWEST_RECAPTURES = 7


def few_recaptures(count: float, of: str = "") -> list[str]:
    words = (
        f"With only {count:.0f} recaptures{of}, the estimate is probably too low and its interval "
        "is uncertain."
    )
    return [words] if count < _FEWEST_RECAPTURES else []


def whole(count: float) -> float:
    """So that a table shows 12, not 12.0, where nothing was shared out."""
    return round(count) if abs(count - round(count)) < 1e-9 else count


def add_tests(result: EstimateResult, title: str, tests: Tests, alpha: float) -> None:
    rows = [
        {"test": name, "verdict": "too few fish to test"}
        if test is None
        else {"test": name, "statistic": test.statistic, "df": test.df, "p": test.p}
        | {"verdict": "rejected" if test.p <= alpha else "not rejected"}
        for name, test in tests.items()
    ]
    result.add("tests", title, rows, _TEST_LABELS)


def add_counts(
    result: EstimateResult,
    name: str,
    title: str,
    labels: Mapping[str, str],
    groups: Mapping[str, Sequence[float]],
    rate: str = "",
) -> SignificanceTest | None:
    """`labels` has the groups' column, then one for each count. `rate` heads the first's share."""
    key, *counted = labels
    rows: list[Row] = [
        {key: group, "total": whole(sum(counts)), "rate": counts[0] / (sum(counts) or 1)}
        | dict(zip(counted, map(whole, counts), strict=True))
        for group, counts in groups.items()
    ]
    result.add(name, title, rows, {**labels, "total": "Total"} | ({"rate": rate} if rate else {}))
    return significance_tests.chi_square(list(groups.values())) if groups else None
