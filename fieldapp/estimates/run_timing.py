"""Run timing, overall and by stock."""

import math
from collections import Counter
from itertools import accumulate, combinations

import numpy as np

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import count_tables, daily_rates, tracks
from fieldapp.estimates.daily_rates import RunCurve
from fieldapp.estimates.formulas import fates, significance_tests, timing
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.timing import Timing
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, days_between, long_date, stat_week
from fieldapp.forms.values.numbers import rounded, show_rounded
from fieldapp.summaries.chart import Chart, Series

SURE_OF_STOCK = 0.95
_QUANTILES = {f"q{round(100 * share)}": f"{share:.0%}" for share in timing.QUANTILES}
_LABELS = {
    "stock": "Group",
    "fish": "Fish",
    "mean_date": "Mean date",
    "mean_day": "Day",
    "variance": "Variance",
}


def _days(inputs: EstimateInput, result: EstimateResult) -> dict[str, tuple[float, float]]:
    """Each day's rate and catch: from the gear that caught most, or else from a weir's counts."""
    curves = daily_rates.curves(inputs)
    caught = [{"site": each.site, "curve": each} for each in curves if each.total]
    if not caught:
        raise CannotEstimate(
            f"No fish were caught or counted at a wheel, net or weir for {inputs.subject}. Choose "
            "another species or season."
        )
    curve: RunCurve = inputs.at_site(caught)[0]["curve"]
    inputs.choose("site", curve.site)
    result.title += f": {curve.title[0].lower()}{curve.title[1:]}"
    for other in (each for each in curves if each is not curve):
        result.leave_out(other.all_records, "Fish of other gears or sites")
    for day, rows in curve.records.items():
        if day in curve.rates:
            result.use(rows, "Daily catch or count")
        else:
            result.leave_out(rows, "Fish on days with no finished effort")
    result.ledger.readings.append(curve.rates)
    return {day: (rate, curve.fish[day]) for day, rate in sorted(curve.rates.items())}


def _row(name: str, fish: float, found: Timing, first: str) -> Row:
    def date(day: float) -> str:
        return add_days(first, int(rounded(day)) - 1)

    row = {"stock": name, "fish": fish, "mean_date": date(found.mean), "mean_day": found.mean}
    return (
        row
        | {"variance": found.variance, "sd": math.sqrt(found.variance)}
        | dict(zip(_QUANTILES, map(date, found.quantiles), strict=True))
    )


def _stocks(inputs: EstimateInput, result: EstimateResult) -> list[tuple[str, str]]:
    """Each fish's date and stock, blank where it went upriver to no known area."""
    radios = [
        each
        for each in tracks.tracked_fish(inputs, result)
        if each.fate.name not in (fates.CAUGHT_ABOVE, *fates.DROPPED_OUT)
    ]
    if any(each.fate.area for each in radios):
        return [(each.fish["date"], each.fate.area) for each in radios]
    assigned = inputs.rows(CATCH_FORMS, ("stock", "stock_probability"))
    sure = [f for f in assigned if f["stock"] and (f["stock_probability"] or 1) >= SURE_OF_STOCK]
    result.use(sure, "Stock")
    return [(fish["date"], fish["stock"]) for fish in sure]


def _by_stock(
    inputs: EstimateInput, result: EstimateResult, days: dict[str, tuple[float, float]]
) -> list[Row]:
    """Within a week, a stock is spread over the days as the whole run is."""
    fish, first, weekly = _stocks(inputs, result), min(days), dict[int, float]()
    for day, (rate, _) in days.items():
        weekly[stat_week(day)] = weekly.get(stat_week(day), 0) + rate
    tracked, rows, curves = Counter(stat_week(day) for day, _ in fish), [], []
    dates = {
        name: [day for day, own in fish if own == name]
        for name in sorted({s for _, s in fish if s})
    }
    times = np.array([days_between(first, day) + 1.0 for day in days])
    for name, own in dates.items():
        if shares := timing.weekly_stock_shares(weekly, Counter(map(stat_week, own)), tracked):
            rates = [
                rate and shares.get(stat_week(d), 0) * rate / weekly[stat_week(d)]
                for d, (rate, _) in days.items()
            ]
            rows.append(_row(name, len(own), timing.timing(times, np.array(rates)), first))
            curves.append(Series(name, list(zip(days, accumulate(rates), strict=True))))
    if curves:
        result.charts.append(Chart("Each stock, cumulative", curves, {"left": "Proportion"}))
    numbers = {name: [days_between(first, day) for day in own] for name, own in dates.items()}
    tests = {
        f"{a} v {b}": significance_tests.kolmogorov(numbers[a], numbers[b])
        for a, b in combinations(numbers, 2)
    }
    count_tables.add_tests(result, "Do tagging dates differ among stocks?", tests, inputs.alpha)
    return rows


def run_timing(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*CATCH_FORMS, "weir_count")
    how = (
        "The mean and variance of the date, weighted by daily catch per hour. The SE treats "
        "catches as Poisson counts."
    )
    result = inputs.new_result(f"Run timing of {inputs.subject}", how)
    result.label = "Mean date"
    days = _days(inputs, result)
    first = min(days, default=f"{inputs.get('year')}-01-01")
    times = np.array([days_between(first, day) + 1.0 for day in days])
    rates, catches = (np.array([pair[n] for pair in days.values()], float) for n in (0, 1))
    found = timing.timing(times, rates)
    result.estimate = Estimate(found.mean, timing.variance_of_mean(times, rates, catches))
    result.shown = long_date(add_days(first, int(rounded(found.mean)) - 1))
    result.advice.append(
        f"That is day {show_rounded(found.mean, 1)}, where day 1 is {long_date(first)}. The run's "
        f"SD is {show_rounded(math.sqrt(found.variance), 1)} days."
    )
    result.counts = {"Days fished": len(days), "Fish": catches.sum()}
    if gaps := int(times[-1]) - len(days):
        result.warnings.append(
            f"There is no catch rate for {counted(gaps, 'day')} during the run. Missing days are "
            "not filled in."
        )
    if daily_rates.is_cut_short({day: rate for day, (rate, _) in days.items()}):
        result.warnings.append(
            "Fishing started or ended while many fish were passing, so part of the run is missing."
        )
    series = [
        Series("Daily", list(zip(days, rates / rates.sum(), strict=True)), "bars"),
        Series(
            "Cumulative", list(zip(days, np.cumsum(rates) / rates.sum(), strict=True)), axis="right"
        ),
    ]
    result.charts.append(
        Chart("Proportion of the run", series, {"left": "Daily", "right": "Cumulative"})
    )
    rows = [_row("All", int(catches.sum()), found, first), *_by_stock(inputs, result, days)]
    result.add("timing", "Timing", rows, _LABELS | {"sd": "SD"} | _QUANTILES)
    result.put_first("timing")
    return result
