"""The estimate to date, the season's projected total, and how both have moved."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from statistics import fmean

from fieldapp.errors import BadOption, CannotEstimate, counted
from fieldapp.estimates import abundance, experiment, timing_history
from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import periods, timing
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.run_model import RunFit
from fieldapp.estimates.timing_history import Rates
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, days_between, long_date, season_of
from fieldapp.summaries import tables
from fieldapp.summaries.chart import Chart, Series

_WEEKS_SHOWN, _DRAWS, _FEW_YEARS, _LEAST_PASSED = 8, 100_000, 4, 0.05


@dataclass(frozen=True)
class Projection:
    total: Estimate
    passed: dict[int, float]  # the share of each earlier run
    lag: int  # days from the tagging site to the second event


def _earlier_runs(inputs: EstimateInput, result: EstimateResult) -> dict[int, Rates]:
    year = inputs.get("year")
    if path := inputs.get("timing"):
        history = timing_history.from_table(inputs, Path(path))
        if len(history) > 1:
            raise BadOption(
                "timing",
                f"Earlier years' timing: the table has {', '.join(history)}. Keep only the rows "
                "of the tagging site.",
            )
    else:
        years = [each for each in tables.seasons(inputs.project) if each < year]
        history = timing_history.from_project(inputs, result, years, main_only=True)
    runs = {
        each: rates
        for own in history.values()
        for each, rates in sorted(own.items())
        if each < year
    }
    timing_history.warn_of_gaps(result, "Earlier years", runs)
    return runs


def _project(
    inputs: EstimateInput, study: Study, fit: RunFit, runs: dict[int, Rates]
) -> Projection | None:
    """A model of weeks counts fish past the second event, and a Petersen those past the tagging."""
    days = [days_between(f.date, f.seen_on) for f in study.experiment.marked if f.seen_on]
    lag = round(fmean(days)) if fit.weekly and days else 0
    day = add_days(inputs.get("as_of"), -lag)
    passed = {year: timing_history.share_passed(rates, day) for year, rates in runs.items()}
    if not passed or fmean(passed.values()) < _LEAST_PASSED:
        return None
    total = timing.project_total(fit.estimate, list(passed.values()), inputs.rng(), _DRAWS)
    return Projection(total, passed, lag)


def _row(
    day: str, study: Study, fit: RunFit, result: EstimateResult, projection: Projection | None
) -> Row:
    row: Row = {"as_of": day, "model": "Bayesian" if fit.weekly else fit.name.split()[0]}
    row |= estimate_cells(fit.estimate) | {"dropout": study.experiment.dropout.value}
    row |= {name.lower(): result.counts[name] for name in ("Marked", "Examined", "Recaptured")}
    projected = estimate_cells(projection.total if projection else None)
    return (
        row
        | {"projected": projected["estimate"]}
        | {f"projected_{end}": projected[end] for end in ("lower", "upper")}
    )


def _earlier_weeks(inputs: EstimateInput, runs: dict[int, Rates]) -> list[Row]:
    """As today's records give them, with whatever has been corrected since."""
    rows = []
    for weeks in range(_WEEKS_SHOWN - 1, 0, -1):
        then = inputs.with_options(as_of=add_days(inputs.get("as_of"), -7 * weeks))
        then = _with_whole_catches(then.without_defaults(), EstimateResult("", ""))
        with suppress(CannotEstimate, BadOption):
            result, study, fit = abundance.fitted(then)
            rows.append(
                _row(then.get("as_of"), study, fit, result, _project(then, study, fit, runs))
            )
    return rows


def _describe_projection(
    result: EstimateResult, projection: Projection | None, runs: dict[int, Rates]
) -> None:
    if not runs:
        result.warnings.append(
            "The season's total is not projected, because there is no earlier year's run timing. "
            "Import earlier years' daily wheel or net catch, or choose a table of it."
        )
        return
    if projection is None:
        result.warnings.append(
            f"The season's total is not projected yet. In earlier years, under {_LEAST_PASSED:.0%} "
            "of the run had passed by this date."
        )
        return
    shares, result.projected = list(projection.passed.values()), projection.total
    allowing = f", allowing {counted(projection.lag, 'day')} of travel" if projection.lag else ""
    result.advice.insert(
        0,
        f"By this date, {fmean(shares):.0%} of the run had passed on average in "
        f"{counted(len(shares), 'earlier year')}{allowing}.",
    )
    if len(shares) < _FEW_YEARS:
        result.warnings.append(
            f"The projection rests on only {counted(len(shares), 'year')} of run timing, so it is "
            "very uncertain."
        )
    row = {"share_passed": fmean(shares), "years": len(shares)} | estimate_cells(projection.total)
    labels = {"share_passed": "Proportion passed", "years": "Years"} | ESTIMATE_LABELS
    result.add("projection", "Projected total", [row], labels | {"estimate": "Season total"})
    rows = (
        {
            "year": year,
            "share_passed": share,
            "total": result.estimate.value / share if share and result.estimate else None,
        }
        for year, share in projection.passed.items()
    )
    labels = {
        "year": "Year",
        "share_passed": "Proportion passed",
        "total": "Total with that timing",
    }
    result.add("earlier_years", "Earlier years' timing", rows, labels)


def _charts(
    inputs: EstimateInput,
    fit: RunFit,
    moved: list[Row],
    projection: Projection | None,
    runs: dict[int, Rates],
) -> list[Chart]:
    to_date = [(row["as_of"], row["estimate"]) for row in moved]
    series = [
        Series("To date, with standard error", to_date, spread=[row["se"] or 0 for row in moved])
    ]
    if projection:
        series.append(
            Series("Projected total", [(row["as_of"], row["projected"]) for row in moved], "points")
        )
    charts = [Chart("How the estimate has moved", series, {"left": "Fish"})]
    if fit.weekly and projection:
        weeks, run = fit.weekly
        ends = (min(add_days(week, 6), inputs.get("as_of")) for week in weeks)
        own = Series(
            "This year", list(zip(ends, accumulate(run.by_recovery.mean(0).tolist()), strict=True))
        )
        earlier = timing_history.cumulative_series(
            runs, inputs.get("year"), projection.total.value, projection.lag
        )
        threads = [replace(each, shape="thread") for each in earlier]
        charts.append(
            Chart(
                "The run so far, and the projected total with each earlier year's timing",
                [own, *threads],
                {"left": "Fish"},
            )
        )
    return charts


def _with_whole_catches(inputs: EstimateInput, result: EstimateResult) -> EstimateInput:
    """A week's one catch cannot be cut at a day, as its tags can, so that week has to wait."""
    as_of = inputs.get("as_of")
    start = periods.week_start(as_of)
    catches, tags = (
        {row["date"] for row in inputs.rows([form], ()) if periods.week_start(row["date"]) == start}
        for form in ("harvest", "recovery")
    )
    is_cut = len(catches) == 1 and min(catches) <= as_of < max(tags, default="")
    if not is_cut or experiment.design_of(inputs) != "fishery":
        return inputs
    result.warnings.append(
        f"One catch covers the whole week of {long_date(as_of)}, so this estimate stops at the "
        "Saturday before. To include that week, choose its last day."
    )
    return inputs.with_options(as_of=add_days(start, -1))


def _to_date(inputs: EstimateInput) -> EstimateResult:
    inputs = _with_whole_catches(inputs, notes := EstimateResult("", ""))
    as_of = inputs.get("as_of")
    result, study, fit = abundance.fitted(inputs)
    result.title += f", as of {long_date(as_of)}"
    result.is_bulletin, result.warnings[:0] = True, notes.warnings
    if not inputs.get("split"):
        # The plan's in-season estimate is not divided by size, whatever these tests find.
        result.advice = [
            words
            for words in result.advice
            if words not in (fit.by_length.meaning, fit.by_sex.meaning)
        ]
    result.advice.append(
        "It counts the fish that had "
        f"{'reached the second event' if fit.weekly else 'passed the tagging site'} by that date."
    )
    abundance.describe(inputs, result, study, fit)
    runs = _earlier_runs(inputs, result)
    _describe_projection(result, projection := _project(inputs, study, fit, runs), runs)
    moved = [*_earlier_weeks(inputs, runs), _row(as_of, study, fit, result, projection)]
    labels = {
        "as_of": "As of",
        "marked": "Marked",
        "examined": "Examined",
        "recaptured": "Recaps",
    }
    labels |= {"estimate": "To date", "se": "SE", "lower": "Lower", "upper": "Upper"}
    labels |= {"projected": "Projected", "projected_lower": "Lower", "projected_upper": "Upper"}
    labels |= {"dropout": "Dropout", "model": "Model"}
    result.add("moved", "How the estimate has moved, with 95% intervals", moved, labels)
    lead = 1 if fit.weekly else 0
    result.charts[lead:lead] = _charts(inputs, fit, moved, projection, runs)
    result.put_first("moved", "weeks", "projection")
    return result


def estimate(inputs: EstimateInput) -> EstimateResult:
    """Of the whole season, or with a date, of the season so far."""
    if not (as_of := inputs.get("as_of")):
        return abundance.abundance(inputs)
    if inputs.choose("year", season_of(as_of)) != season_of(as_of):
        raise BadOption(
            "as_of",
            f"As of: {long_date(as_of)} is not in season {inputs.get('year')}. Correct one of "
            "them.",
        )
    return _to_date(inputs.with_options(year=season_of(as_of)).with_defaults_from(*CATCH_FORMS))


def bulletin(inputs: EstimateInput) -> EstimateResult:
    """By default, to the last day on which any fish was examined or recovered."""
    if inputs.get("as_of"):
        return estimate(inputs)
    inputs = inputs.with_defaults_from(*CATCH_FORMS)
    forms = (
        ("harvest", "recovery") if experiment.design_of(inputs) == "fishery" else ("weir_count",)
    )
    days = [row["last_date"] or row["date"] for row in inputs.rows(forms[:1], ("last_date",))]
    if not days:
        raise CannotEstimate(
            f"No fish have been examined yet for {inputs.subject}. Enter the catch or the counts."
        )
    week = periods.week_start(max(days))
    days += [
        row["date"] for row in inputs.rows(forms[1:], ()) if periods.week_start(row["date"]) == week
    ]
    return _to_date(inputs.with_options(as_of=inputs.choose("as_of", max(days))))
