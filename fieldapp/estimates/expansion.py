"""Escapement from a season's index count."""

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas import expansion as factors
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult, format_figure
from fieldapp.formats import number_tables
from fieldapp.forms.form import Row
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES
from fieldapp.summaries.chart import Chart, Series

_DRAWS, _FEW_YEARS = 1_000_000, 5
_COLUMNS = {
    "year": "season",
    "estimate": "escapement escapement_large",
    "index_count": "count peak_count weir_count weir_count_large",
    "se": "standard_error",
}


def _years(inputs: EstimateInput) -> list[Row]:
    if inputs.table:
        return number_tables.read(inputs.table, inputs.parse_options).rows(
            _COLUMNS, needs="year estimate index_count"
        )
    rows = inputs.project.records.find("past_escapement", {"species": inputs.get("species")})
    rows = inputs.at_site(rows) if rows else rows
    if len(sites := {row["site"] or "no site" for row in rows}) > 1:
        raise CannotEstimate(
            f"The past escapements are from {', '.join(sorted(sites))}. Choose one site."
        )
    return rows


def _count(inputs: EstimateInput, result: EstimateResult, years: list[Row]) -> float | None:
    if inputs.get("count") is not None or inputs.table:
        return None if inputs.get("count") is None else float(inputs.get("count"))
    peaks = summary_listing(inputs.project, SUMMARIES["survey_peaks"], inputs.get("year")).rows
    own = [row for row in peaks if row["species"] == inputs.get("species")]
    counted = [row for row in own if row["size_class"] == "large"] or [
        row for row in own if not row["size_class"]
    ]
    result.left_out["Peak counts of other sizes"] += len(own) - len(counted)
    result.add(
        "peaks",
        "Peak counts",
        counted,
        {"site": "Stream", "date": "Date", "peak": "Peak", "surveys": "Surveys"},
    )
    if counted:
        result.advice.append(
            "Check that these are the same streams that the index counts covered in earlier years."
        )
        return float(sum(row["peak"] for row in counted))
    return next((row["index_count"] for row in years if row["year"] == inputs.get("year")), None)


def expansion(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs if inputs.table else inputs.with_defaults_from("survey")
    how = (
        "The mean ratio of escapement to index count in earlier years, with the variance for "
        "predicting a new year."
    )
    result = EstimateResult(
        "Index expansion" + ("" if inputs.table else f" for {inputs.subject}"), how
    )
    listed, used = _years(inputs), {}
    for row in listed:
        if not inputs.get("first_year", 0) <= (row["year"] or 0) <= inputs.get("last_year", 9999):
            result.left_out["Years outside those asked for"] += 1
        elif not row["index_count"] or row["estimate"] is None or row["year"] is None:
            result.left_out["Years that lack a count or an escapement"] += 1
        elif int(row["year"]) in used:
            raise CannotEstimate(
                f"{row['year']:.0f} is listed twice among the past escapements. Remove one."
            )
        else:
            escapement = Estimate(row["estimate"], (row["se"] or 0) ** 2)
            used[int(row["year"])] = row, factors.yearly(escapement, row["index_count"])
    yearly = [own for _, own in used.values()]
    found = {"Formula": factors.factor(yearly)}
    if any(own.variance for own in yearly):
        found["Bootstrap"] = factors.bootstrapped(yearly, inputs.rng(), inputs.get("draws", _DRAWS))
    name = "Bootstrap" if found["Formula"].se is None else "Formula"
    if name == "Bootstrap":
        result.warnings.append(
            "The years differ by less than their own errors, so the formula gives a negative "
            "variance. The bootstrap variance is used instead."
        )
    exact = [str(year) for year, (row, _) in used.items() if row["se"] is None]
    if 0 < len(exact) < len(used):
        result.warnings.append(
            f"There is no standard error for {', '.join(exact)}, so it is treated as 0."
        )
    if len(yearly) < _FEW_YEARS:
        result.warnings.append(
            f"The factor is based on only {len(yearly)} years, so its variance is uncertain."
        )
    factor, count = found[name], _count(inputs, result, listed)
    result.counts = {
        "Years": len(yearly),
        "Factor": factor.value,
        "Variance of prediction": factor.variance or 0,
    }
    if count is None:
        result.label, result.estimate = "Expansion factor", factor
        result.advice.append("To estimate escapement, enter an index count or surveys.")
    else:
        result.counts["Index count"] = count
        found = {name: basics.product(each, Estimate(count)) for name, each in found.items()}
        result.label, result.estimate = (
            f"Escapement: {format_figure(count)} × {format_figure(factor.value)}",
            found[name],
        )
    result.compare("Estimates", found)
    rows = [
        row | {"year": year, "factor": own.value, "factor_se": own.se or None}
        for year, (row, own) in sorted(used.items())
    ]
    labels = {"year": "Year", "index_count": "Index count", "estimate": "Escapement", "se": "SE"}
    result.add(
        "years", "Earlier years", rows, labels | {"factor": "Factor", "factor_se": "Standard error"}
    )
    points = Series(
        "Each year",
        [(r["year"], r["factor"]) for r in rows],
        "points",
        spread=[r["factor_se"] or 0 for r in rows],
    )
    result.charts.append(
        Chart("Expansion factor by year", [points], {}, level=("Mean", factor.value))
    )
    return result
