"""Escapement from a season's index count."""

from collections import Counter

from fieldapp.errors import CannotEstimate
from fieldapp.estimates import precision
from fieldapp.estimates.formulas import expansion as factors
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.places import site_key, site_names
from fieldapp.estimates.result import EstimateResult, format_figure
from fieldapp.formats import number_tables
from fieldapp.forms.form import Row
from fieldapp.forms.survey_peaks import STREAM
from fieldapp.forms.values.dates import long_date
from fieldapp.settings.base import comma_list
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


def _years(inputs: EstimateInput, result: EstimateResult) -> list[Row]:
    if inputs.table:
        return number_tables.read(inputs.table, inputs.parse_options).rows(
            _COLUMNS, needs="year estimate index_count"
        )
    rows = inputs.rows_of_all_seasons("past_escapement")
    rows = inputs.at_site(rows, result) if rows else rows
    if len(sites := {row["site"] or "no site" for row in rows}) > 1:
        raise CannotEstimate(
            f"The past escapements are from {', '.join(sorted(sites))}. Choose one site."
        )
    return rows


def _of_index_streams(inputs: EstimateInput, result: EstimateResult, peaks: list[Row]) -> list[Row]:
    """The factor holds only for a count of the same streams."""
    protocol, given = inputs.protocol, inputs.get("streams")
    names = comma_list(given) if given else list(protocol.abundance.index_sites)
    by_code = {d.stream_code.upper(): name for name, d in protocol.sites.items() if d.stream_code}
    for row in peaks:
        row["stream"] = row["site"] or by_code.get((row["stream_code"] or "").upper())
    if not names:
        inputs.choose("streams", ", ".join(filter(None, (row["stream"] for row in peaks))) or None)
        result.warnings.append(
            "No index streams are named, so every stream that was surveyed is added up. If earlier "
            "years counted other streams, name them here or under Settings, Study design."
        )
        return peaks
    inputs.choose("streams", ", ".join(names))
    own = [row for row in peaks if site_key(row["stream"]) in map(site_key, names)]
    if missing := [n for n in names if site_key(n) not in {site_key(r["stream"]) for r in own}]:
        result.warnings.append(
            f"No count of large fish is entered for {', '.join(missing)}. The factor is for all "
            f"{len(names)} index streams, so this escapement is too low. Enter the missing "
            "surveys, or an index count that allows for them."
        )
    if others := [row["stream"] for row in peaks if row not in own]:
        result.advice.append(f"Not index streams, so not counted: {site_names(others)}.")
    return own


def _warn_of_reaches(inputs: EstimateInput, result: EstimateResult, peaks: list[Row]) -> None:
    """A peak is one day's reaches, so one walked on another day is not in it."""
    year = inputs.get("year")
    rows = [
        row
        for season in (year - 1, year)
        for row in inputs.with_options(year=season).rows(["survey"], (*STREAM, "reach", "total"))
        if row["total"] is not None
    ]
    for peak in peaks:
        own = [row for row in rows if all(row[name] == peak[name] for name in STREAM)]
        walked = {site_key(row["reach"]) for row in own if row["date"] == peak["date"]}
        missed = [r["reach"] for r in own if r["reach"] and site_key(r["reach"]) not in walked]
        if missed and "" not in walked:
            result.warnings.append(
                f"The peak count of {peak['stream']}, on {long_date(peak['date'])}, lacks a reach "
                f"that was counted on another day or last year: {site_names(missed)}. If it "
                "belongs in the index, this escapement is too low. Enter the index count with it."
            )


def _surveyed(inputs: EstimateInput, result: EstimateResult) -> float | None:
    peaks = summary_listing(inputs.project, SUMMARIES["survey_peaks"], inputs.get("year")).rows
    own = [row for row in peaks if row["species"] == inputs.get("species")]
    sized = [row for row in own if row["size_class"] == "large"] or [
        r for r in own if not r["size_class"]
    ]
    counted = _of_index_streams(inputs, result, sized) if sized else []
    _warn_of_reaches(inputs, result, counted)
    for row in inputs.rows(["survey"], (*STREAM, "total")):
        stream = [row[name] for name in STREAM]
        if row["total"] is None:
            result.leave_out([row], "Surveys with no count")
        elif stream in ([peak[name] for name in STREAM] for peak in counted):
            result.use([row], "Survey of an index stream")
        elif stream in ([peak[name] for name in STREAM] for peak in sized):
            result.leave_out([row], "Surveys of streams that are not in the index")
        else:
            result.leave_out([row], "Peak counts of other sizes")
    labels = {"site": "Stream", "date": "Date", "peak": "Peak", "surveys": "Surveys"}
    result.add("peaks", "Peak counts", counted, labels)
    streams = Counter(site_key(row["stream"]) for row in counted)
    if twice := [key for key, peaks in streams.items() if key and peaks > 1]:
        result.warnings.append(
            f"{site_names(row['stream'] for row in counted if site_key(row['stream']) in twice)} "
            "has a peak under more than one stream code, and they are added. If they are counts "
            "of the same fish, correct the codes."
        )
    return float(sum(row["peak"] for row in counted)) if counted else None


def _count(inputs: EstimateInput, result: EstimateResult, years: list[Row]) -> float | None:
    if inputs.table:
        return None if inputs.get("count") is None else float(inputs.get("count"))
    if inputs.get("count") is not None:
        result.leave_out(inputs.rows(["survey"], ()), "Surveys, since an index count was entered")
        return float(inputs.get("count"))
    count = _surveyed(inputs, result)
    if count is None and (
        own := [r for r in years if r["year"] == inputs.get("year") and r["index_count"]]
    ):
        result.use(own[:1], "Index count")
        count = own[0]["index_count"]
    inputs.choose("count", count and int(count))
    return count


def expansion(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs if inputs.table else inputs.with_defaults_from("survey")
    how = (
        "The mean ratio of escapement to index count in earlier years, with the variance for "
        "predicting a new year. The interval is log-normal, with Student's t for the few years."
    )
    result = inputs.new_result(
        "Index expansion" + ("" if inputs.table else f" for {inputs.subject}"), how
    )
    listed, used = _years(inputs, result), {}
    for row in listed:
        if not inputs.get("first_year", 0) <= (row["year"] or 0) <= inputs.get("last_year", 9999):
            result.leave_out([row], "Years outside those asked for")
        elif not row["index_count"] or row["estimate"] is None or row["year"] is None:
            result.leave_out([row], "Years that lack a count or an escapement")
        elif int(row["year"]) in used:
            raise CannotEstimate(
                f"{row['year']:.0f} is listed twice among the past escapements. Remove one."
            )
        else:
            result.use([row], "Expansion factor")
            escapement = Estimate(row["estimate"], (row["se"] or 0) ** 2)
            used[int(row["year"])] = row, factors.yearly(escapement, row["index_count"])
    yearly = [own for _, own in used.values()]
    found = {"Formula": factors.factor(yearly)}
    inputs.choose("first_year", min(used))
    inputs.choose("last_year", max(used))
    if any(own.variance for own in yearly):
        found["Bootstrap"] = factors.bootstrapped(
            yearly, inputs.rng(), inputs.choose("draws", _DRAWS)
        )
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
    scale = 1 if count is None else count
    found = {name: factors.escapement(each, yearly, scale) for name, each in found.items()}
    result.counts = {
        "Years": len(yearly),
        "Factor": factor.value,
        "Variance of prediction": factor.variance or 0,
    }
    if count is None:
        result.label, result.estimate = "Expansion factor", found[name]
        result.advice.append("To estimate escapement, enter an index count or surveys.")
    else:
        result.counts["Index count"] = count
        result.label, result.estimate = (
            f"Escapement: {format_figure(count)} × {format_figure(factor.value)}",
            found[name],
        )
    result.compare("Estimates", found)
    result.precision += precision.reached(inputs.protocol, "abundance", [result.estimate])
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
