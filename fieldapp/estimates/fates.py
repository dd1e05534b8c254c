"""Fates, dropout, travel times and spawning distribution of radio-tagged fish."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from fieldapp.errors import CannotEstimate, quoted
from fieldapp.estimates import (
    abundance,
    count_tables,
    precision,
    radio_comparisons,
    radio_map,
    spawning_areas,
    tracks,
)
from fieldapp.estimates.formulas import basics, composition
from fieldapp.estimates.formulas import fates as rules
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.catalog.catch import fish_count
from fieldapp.forms.fishing_periods import hours_fished
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import stat_week
from fieldapp.summaries.chart import Chart, Series

_HOW = {
    "border": "the farthest upstream fix decides, and towers fill the gaps",
    "residence": "a fish belongs to the last area where it stayed long enough",
    "stations": "a fish belongs to the area that it entered and did not leave",
}
_FISH = {
    "id": "Id", "radio": "Radio", "tagged_on": "Tagged", "length_mm": "Length",
    "number": "Fate number", "fate": "Fate", "area": "Area", "proposed": "Proposed",
    "reason": "Reason for override", "latitude": "Latitude", "longitude": "Longitude",
    "track": "Track",
}  # fmt: skip


def _row(inputs: EstimateInput, each: TrackedFish) -> Row:
    steps = (
        f"{s.first[5:10]} {s.name or 'no area'}"
        + (" (turned back)" if s.turned_back else "")
        + (" (caught)" if s.by == rules.CATCH else "")
        + (" (motionless)" if s.is_motionless else "")
        for s in each.track
    )
    fate, protocol = each.fate, inputs.protocol
    row = each.fish | {
        "radio": each.radio,
        "tagged_on": each.fish["date"],
        "track": "; ".join(steps),
    }
    row |= {"fate": fate.name, "area": fate.area or None}
    if position := radio_map.final_position(each):
        row |= {"latitude": f"{position[0]:.4f}", "longitude": f"{position[1]:.4f}"}
    row["number"] = rules.number(fate, protocol.tracking, protocol.abundance.area)
    if each.override:
        row["proposed"] = f"{each.proposed.name} {each.proposed.area}".strip()
        row["reason"] = f"{each.override['reason']} ({each.override['decided_by']})"
    return row


def _travel(fish: Sequence[TrackedFish]) -> list[Row]:
    days: dict[str, list[float]] = {}
    for each in fish:
        passed = {
            s.name: s for s in reversed(each.track) if s.by == rules.STATION and not s.turned_back
        }
        for name, visit in passed.items():
            days.setdefault(name, []).append(rules.days_between(each.released, visit.last))
    return [
        {
            "station": name,
            "fish": len(own),
            "median": median(own),
            "least": min(own),
            "most": max(own),
        }
        | estimate_cells(basics.mean(own))
        for name, own in days.items()
    ]


def _tagging_rates(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[TrackedFish]
) -> dict[int, float]:
    """By week: radios over the catch that each wheel would have made by fishing all of the time."""
    catch, passing = Counter[tuple[int, str]](), Counter[int]()
    for row in inputs.rows(["wheel_fish"], ("wheel", "count")):
        catch[stat_week(row["date"]), row["wheel"]] += fish_count(row)
        result.use([row], "Wheel catch")
    periods: dict[tuple[int, str], list[Row]] = {}
    for row in inputs.rows(["wheel_effort"], ("wheel", "start", "stop", "stop_date")):
        periods.setdefault((stat_week(row["date"]), row["wheel"]), []).append(row)
        result.use([row], "Wheel effort")
    for (week, wheel), caught in catch.items():
        if hours := hours_fished(periods.get((week, wheel), [])):
            passing[week] += round(caught * 7 * 24 / hours)
    radios = Counter(stat_week(each.fish["date"]) for each in fish)
    return {week: count / passing[week] for week, count in radios.items() if passing[week]}


def _of_the_run(inputs: EstimateInput, result: EstimateResult) -> dict[str, Estimate]:
    """As Abundance gives them, where its strata make them differ from the shares of the radios."""
    try:
        study, fit = abundance.drawn_on(inputs, own := inputs.new_result())
    except CannotEstimate:
        return {}
    split = spawning_areas.distribution(inputs, own, study, fit)
    result.ledger.include(own.ledger)
    return {area: share for area, (share, _) in split.items()}


def _distribution(
    inputs: EstimateInput, result: EstimateResult, fish: Sequence[TrackedFish]
) -> None:
    spawners = [each for each in fish if each.fate.name == rules.SPAWNED]
    counts = Counter(each.fate.area for each in spawners)
    rates, by_week = _tagging_rates(inputs, result, fish), dict[int, Counter[str]]()
    for each in spawners:
        by_week.setdefault(stat_week(each.fish["date"]), Counter())[each.fate.area] += 1
    is_by_wheel = (
        all(each.fish["form"] == "wheel_fish" for each in fish) and by_week.keys() <= rates.keys()
    )
    weighted = composition.by_effort(by_week, rates, len(spawners)) if is_by_wheel else {}
    shares = composition.shares(dict(counts.most_common()))
    of_run = _of_the_run(inputs, result) if shares else {}
    rows = [
        {"area": area, "fish": counts[area]}
        | estimate_cells(share)
        | ({"of_run": of_run[area].value, "of_run_se": of_run[area].se} if area in of_run else {})
        | ({"weighted": weighted[area].value, "weighted_se": weighted[area].se} if weighted else {})
        for area, share in shares.items()
    ]
    labels = (
        {"area": "Area", "fish": "Radios"} | ESTIMATE_LABELS | {"estimate": "Proportion of radios"}
    )
    labels |= {"of_run": "Proportion of the run", "of_run_se": "Its SE"}
    result.add(
        "distribution",
        "Spawning distribution",
        rows,
        labels | {"weighted": "Weighted by effort", "weighted_se": "Its SE"},
    )
    if of_run:
        result.advice.append(
            "The proportion of the run in each area is that of the Abundance estimate. It allows "
            "for that estimate's strata or tower count, if it has any."
        )
    if shares := of_run or shares:
        result.precision += precision.reached(
            inputs.protocol, "distribution", shares.values(), False
        )
        bars = Series(
            "Proportion",
            [(a, s.value) for a, s in shares.items()],
            "bars",
            spread=[s.se or 0 for s in shares.values()],
        )
        result.charts.append(
            Chart("Spawning distribution, with standard error", [bars], {"left": "Proportion"})
        )


def _movement(title: str, fish: Sequence[TrackedFish]) -> Chart:
    orders = {"Tagged": 0.0} | {
        s.name: s.place.order for each in fish for s in each.track if s.place
    }
    names = sorted(orders, key=lambda name: orders[name])
    series = [
        Series(
            each.radio,
            [(each.fish["date"], names.index("Tagged"))]
            + [
                (time[:10], names.index(s.name))
                for s in each.track
                if s.place
                for time in (s.first, s.last)
            ],
            "line" if len(fish) == 1 else "thread",
        )
        for each in fish
    ]
    return Chart(title, series, {}, y_names=names)


def fates(inputs: EstimateInput) -> EstimateResult:
    inputs = inputs.with_defaults_from(*CATCH_FORMS)
    how = _HOW[inputs.protocol.tracking.rules]
    result = inputs.new_result(
        f"Fates of radio-tagged {inputs.subject}", f"By the protocol's rules: {how}."
    )
    if not (fish := tracks.tracked_fish(inputs, result)):
        raise CannotEstimate(
            f"No fish has a radio for {inputs.subject}. Choose another species or season."
        )
    dropout, counts = tracks.dropout(inputs, fish), Counter(each.fate.name for each in fish)
    if dropout.sample_size:
        result.label, result.estimate = "Dropout rate", dropout.estimate
    else:
        result.warnings.append(
            "No radio has been located yet. Load the stations' files, or enter fixes."
        )
    result.counts = {
        "Radios put out": len(fish),
        "Radios behind the dropout rate": dropout.sample_size,
        "Fates overridden": sum(bool(each.override) for each in fish),
    }
    summary = [
        {"fate": name, "fish": counts[name], "share": counts[name] / len(fish)}
        for name in rules.FATES
        if counts[name]
    ]
    result.add("summary", "Fates", summary, {"fate": "Fate", "fish": "Fish", "share": "Proportion"})
    _distribution(inputs, result, fish)
    labels = (
        {"station": "Station", "fish": "Fish"}
        | ESTIMATE_LABELS
        | {"estimate": "Mean", "median": "Median"}
    )
    result.add(
        "travel",
        "Days from tagging to passing a station",
        _travel(fish),
        labels | {"least": "Minimum", "most": "Maximum"},
    )
    result.add("fish", "Each fish", (_row(inputs, each) for each in fish), _FISH)
    tests = radio_comparisons.against_other_tags(inputs, result)
    tests |= radio_comparisons.ages_by_area(result, fish)
    count_tables.add_tests(result, "Tests", tests, inputs.alpha)
    result.charts[:0] = radio_map.chart(inputs, result, fish)
    result.charts += [_movement("Movement of every fish", fish)]
    result.charts_by_id = {
        each.fish["id"]: _movement(f"Radio {each.radio}", [each]) for each in fish
    }
    if radio := inputs.get("radio"):
        if not (
            own := [result.charts_by_id[each.fish["id"]] for each in fish if each.radio == radio]
        ):
            raise CannotEstimate(
                f"Radio {quoted(radio)} is not on any of these fish. Enter it like {fish[0].radio}."
            )
        result.charts += own
    return result
