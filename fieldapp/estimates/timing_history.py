"""Run timing over the years: the dates and spans of earlier runs, from a project or a table."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise, permutations
from pathlib import Path
from statistics import fmean, median

from fieldapp.errors import CannotEstimate, FieldappError
from fieldapp.estimates import daily_rates
from fieldapp.estimates.formulas import basics
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.places import site_key
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.formats import number_tables
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.base import Unreadable
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import MONTHS, Date, add_days, days_between, lacks_year, season_of
from fieldapp.forms.values.numbers import rounded
from fieldapp.summaries import tables
from fieldapp.summaries.chart import Chart, Series

Rates = Mapping[str, float]  # by day
History = dict[str, dict[int, Rates]]  # by source and year, with each year's main source first
FORMS = (*CATCH_FORMS, "weir_count")
_PASSED, _CENTRAL, _EARLY = (10, 20, 25, 50, 75, 80, 90), (50, 60, 80), (5, 10)
_FEWEST_DAYS, _MOST_WITHOUT_EFFORT, _DAYS_APART = 7, 0.1, 3
_PLAIN_YEAR = 2001  # not a leap year, for comparing dates of different years
_RANGE = {"years": "Years", "least": "Minimum", "most": "Maximum"}


def from_table(inputs: EstimateInput, path: Path) -> History:
    table, found = (
        number_tables.read(path, inputs.parse_options),
        dict[str, dict[int, dict[str, float]]](),
    )
    names: dict[str, str] = {}
    for row in table.rows(
        {"count": "cpue catch passage fish"}, {"date": "day", "site": "source gear"}, "date count"
    ):
        place = f"{table.source}, line {row['line']}"
        try:
            day = Date().read(row["date"] or "", table.parse_options)
        except Unreadable as cause:
            raise FieldappError(f"{place}, date: {cause}") from None
        if day is None or lacks_year(row["date"]) or row["count"] is None:
            raise FieldappError(f"{place} needs a date with its year, and a count. Fill it in.")
        name = names.setdefault(site_key(row["site"]), row["site"] or path.stem)
        own = found.setdefault(name, {}).setdefault(season_of(day), {})
        own[day] = own.get(day, 0) + row["count"]
    return {
        name: {year: rates for year, rates in years.items() if any(rates.values())}
        for name, years in found.items()
    }


def from_project(
    inputs: EstimateInput, result: EstimateResult, years: Sequence[int], main_only: bool = False
) -> History:
    """With `main_only`, each year's wheel or net that caught most, as one source."""
    found, by_catch = History(), dict[str, list[str]]()
    for year in years:
        curves = daily_rates.curves(inputs.with_options(year=year, as_of=None))
        for index, curve in enumerate(curves):
            lacking = sum(fish for day, fish in curve.fish.items() if day not in curve.rates)
            has_effort = lacking <= _MOST_WITHOUT_EFFORT * curve.total
            rates = curve.rates if has_effort else curve.fish
            if main_only and (index or curve.kind == daily_rates.WEIR):
                continue
            if sum(rate > 0 for rate in rates.values()) < _FEWEST_DAYS:
                result.leave_out(curve.all_records, f"Runs with fish on under {_FEWEST_DAYS} days")
                continue
            for day, rows in curve.records.items():
                if day in rates:
                    result.use(rows, "Run timing")
                else:
                    result.leave_out(rows, "Fish on days with no finished effort")
            if not has_effort:
                by_catch.setdefault(curve.title, []).append(str(year))
            result.ledger.readings.append(rates)
            found.setdefault("" if main_only else curve.title, {})[year] = rates
    result.advice += [
        f"{title}: effort is missing in {', '.join(own)}, so the catch itself is used."
        for title, own in by_catch.items()
    ]
    return found


def warn_of_gaps(result: EstimateResult, name: str, years: Mapping[int, Rates]) -> None:
    if short := [
        str(year) for year, rates in years.items() if daily_rates.is_cut_short(dict(rates))
    ]:
        result.warnings.append(
            f"{name}: in {', '.join(short)}, counting began or ended while many fish were "
            "passing, so part of that run is missing."
        )
    if sparse := [
        str(year)
        for year, rates in years.items()
        if median([days_between(*pair) for pair in pairwise(sorted(rates))] or [0]) > _DAYS_APART
    ]:
        result.warnings.append(
            f"{name}: in {', '.join(sparse)}, the counts are several days apart, and all of each "
            "one's fish are put on its date. If they are weekly totals, the timing can be days "
            "off. Enter daily counts."
        )


def share_passed(rates: Rates, day: str) -> float:
    """By the same month and day of that run's year."""
    return sum(rate for each, rate in rates.items() if each[5:] <= day[5:]) / sum(rates.values())


def _day_reaching(rates: Rates, percent: float) -> str:
    days, whole = sorted(rates), sum(rates.values())
    passed = accumulate(rates[day] for day in days)
    return next(
        d for d, fish in zip(days, passed, strict=True) if fish >= whole * (percent / 100 - 1e-12)
    )


def _day_number(day: str) -> int:
    return days_between(
        f"{_PLAIN_YEAR}-01-01", f"{_PLAIN_YEAR}-{day[5:].replace('02-29', '02-28')}"
    )


def _month_day(number: float) -> str:
    day = add_days(f"{_PLAIN_YEAR}-01-01", int(rounded(number)))
    return f"{int(day[8:])} {MONTHS[int(day[5:7]) - 1][:3]}"


def _over_years(values: Sequence[float]) -> Row:
    mean = basics.mean(values)
    found = Estimate(mean.value, mean.variance, df=max(1, len(values) - 1))
    return {"years": len(values), "least": min(values), "most": max(values)} | estimate_cells(found)


def _add_tables(result: EstimateResult, history: History) -> None:
    dates, spans, pairs = [], [], []
    for name, years in history.items():
        for percent in _PASSED:
            days = [_day_number(_day_reaching(rates, percent)) for rates in years.values()]
            ends = map(_month_day, (min(days), fmean(days), max(days)))
            row = {"source": name, "percent": percent, "years": len(days)}
            dates.append(row | dict(zip(("earliest", "average", "latest"), ends, strict=True)))
        for percent in _CENTRAL:
            lengths = [
                days_between(*(_day_reaching(rates, 50 + side * percent / 2) for side in (-1, 1)))
                for rates in years.values()
            ]
            spans.append({"source": name, "percent": percent} | _over_years(lengths))
    for first, later in permutations(history, 2):
        both = sorted(history[first].keys() & history[later].keys())
        middles = [
            sum(_day_number(_day_reaching(history[n][y], 50)) for y in both) for n in (first, later)
        ]
        for percent in _EARLY if middles[0] < middles[1] else ():
            shares = [
                share_passed(history[first][y], _day_reaching(history[later][y], percent))
                for y in both
            ]
            pairs.append(
                {"later": later, "percent": percent, "source": first} | _over_years(shares)
            )
    labels = {"source": "Source", "percent": "Percent passed", "years": "Years"}
    labels |= {"earliest": "Earliest", "average": "Average", "latest": "Latest"}
    result.add("dates", "Dates by which the run had passed", dates, labels)
    labels = {"source": "Source", "percent": "Central percent"} | _RANGE | ESTIMATE_LABELS
    result.add(
        "spans", "Days that the middle of the run took", spans, labels | {"estimate": "Average"}
    )
    labels = {"later": "When", "percent": "Had passed, %", "source": "Proportion passed at"}
    labels |= _RANGE | ESTIMATE_LABELS | {"estimate": "Average"}
    result.add("pairs", "One site against a later one", pairs, labels)


def cumulative_series(
    years: Mapping[int, Rates], year: int, scale: float = 1, lag: int = 0
) -> list[Series]:
    """Each year's curve, moved to one year's calendar."""
    return [
        Series(
            str(each),
            [
                (
                    add_days(f"{year}-01-01", _day_number(day) + lag),
                    scale * share_passed(rates, day),
                )
                for day in sorted(rates)
            ],
            "faint",
        )
        for each, rates in years.items()
    ]


def timing_history(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs if inputs.table else inputs.with_defaults_from(*FORMS)
    result = inputs.new_result(
        "Run timing over the years"
        + ("" if inputs.table else f": {species_name(inputs.get('species'))}"),
        "Each year's run is its daily catch per hour, or its daily passage. A date is the first by "
        "which that share had passed. Intervals are of the average over years, from Student's t.",
        all_seasons=True,
    )
    first, last = inputs.get("first_year", 0), inputs.get("last_year", 9999)
    if inputs.table:
        history = from_table(inputs, inputs.table)
    else:
        years = tables.seasons(inputs.project)
        history = from_project(inputs, result, [year for year in years if first <= year <= last])
        for year in (year for year in years if not first <= year <= last):
            result.leave_out(
                inputs.with_options(year=year).rows(FORMS, ()), "Years outside those asked for"
            )
    history = {
        name: own
        for name, years in history.items()
        if (own := {y: r for y, r in sorted(years.items()) if first <= y <= last})
    }
    if not history:
        raise CannotEstimate(
            f"No year has fish on {_FEWEST_DAYS} days or more at a wheel, net or weir. Import "
            "earlier years' daily catches, or use a table of them."
        )
    _add_tables(result, history)
    for name, own in history.items():
        result.counts[f"Years: {name}"] = len(own)
        warn_of_gaps(result, name, own)
        result.charts.append(
            Chart(
                f"{name}, cumulative", cumulative_series(own, _PLAIN_YEAR), {"left": "Proportion"}
            )
        )
    used = {year for own in history.values() for year in own}
    inputs.choose("first_year", min(used))
    inputs.choose("last_year", max(used))
    return result
