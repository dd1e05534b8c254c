"""A weir or a tower as the second event: its count, and the marked fish that passed it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import double_counts
from fieldapp.estimates.formulas import fates
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.periods import week_start
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.marks import Marks
from fieldapp.estimates.places import site_key, site_names
from fieldapp.estimates.result import ESTIMATE_LABELS, EstimateResult, estimate_cells
from fieldapp.estimates.second_event import RECOVERY_FIELDS, SecondEvent, weeks_in_words
from fieldapp.estimates.tracks import TrackedFish
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, days_between, long_date
from fieldapp.progress import check_cancelled
from fieldapp.summaries.build import summary_listing
from fieldapp.summaries.catalog import SUMMARIES

_SHORT_DAYS = {
    "gap": "no count",
    "part of the day": "only some hours counted",
    "interpolated": "an interpolated count",
}
_STILL_PASSING = 0.2  # of the highest day's count
_WEEK = 7
_UNCOUNTED = "Recaptures on a day with no count"
_FEWEST_DAYS, _SHARE_COUNTED = 7, 2 / 3  # for the counts to be taken as entered day by day


def daily_passage(inputs: EstimateInput) -> list[Row]:
    summary = SUMMARIES["weir_daily"]
    rows = summary_listing(inputs.project, summary, inputs.get("year"), inputs.progress).rows
    return [
        r for r in rows if r["species"] == inputs.get("species") and inputs.is_in_dates(r["date"])
    ]


def _warn_of_rows(result: EstimateResult, rows: Sequence[Row]) -> None:
    timed, whole = (
        {(row["date"], row["site"]) for row in rows if row["count"] and bool(row["time"]) == has}
        for has in (True, False)
    )
    if both := [day for day, _ in timed & whole]:
        result.warnings.append(
            "There are counts both with and without a time on "
            f"{double_counts.some_dates(both)}, and they are added. If the one with no time is "
            "the day's total, delete it."
        )
    double_counts.warn_of_totals(result, [row for row in rows if not row["time"]], "count")


def _without_filling_totals(
    result: EstimateResult, days: list[Row], rows: Sequence[Row]
) -> list[Row]:
    """Filling in the days between weekly totals would count each fish seven times."""
    filled = [day for day in days if day["basis"] == "interpolated"]
    if len(filled) <= _SHARE_COUNTED * len(days) or any(row["time"] for row in rows):
        return days
    result.warnings.append(
        "Most days have no count, so each count is assumed to be a total that includes them, and "
        "none is interpolated. If that is wrong, enter a count for each day."
    )
    return [day for day in days if day["basis"] != "interpolated"]


def counted_days(inputs: EstimateInput, result: EstimateResult, role: str) -> list[Row]:
    """The daily passage at the protocol's weir or tower, or with none named at every one."""
    rows = inputs.rows_in_dates(result, ["weir_count"], ("time", "count"))
    days, site = daily_passage(inputs), inputs.protocol.abundance.site
    if site and (own := [row for row in days if site_key(row["site"]) == site_key(site)]):
        others = [row for row in rows if site_key(row["site"]) != site_key(site)]
        result.leave_out(others, "Days counted at other sites")
        days, rows = own, [row for row in rows if site_key(row["site"]) == site_key(site)]
    elif site and days:
        result.warnings.append(
            f"Nothing is counted at {site}, so the counts at {site_names(d['site'] for d in days)} "
            "are used. Correct the site, on the counts or under Settings, Study design."
        )
    result.use(rows, role)
    _warn_of_rows(result, rows)
    return _without_filling_totals(result, days, rows)


def _covered_by_totals(days: Sequence[str]) -> Callable[[str], bool]:
    """A total may be dated on the first or the last of its days. A lone one is the season's."""
    if len(days) < 2:
        return lambda day: True
    reach = max(days_between(*pair) for pair in pairwise(days))
    return lambda day: add_days(days[0], -reach) < day < add_days(days[-1], reach)


def count(inputs: EstimateInput, result: EstimateResult) -> SecondEvent:
    days = counted_days(inputs, result, "Fish examined")
    for basis, words in _SHORT_DAYS.items():
        if short := [row["passage"] or 0 for row in days if row["basis"] == basis]:
            added = f", which add {sum(short):,.0f} fish" if basis == "interpolated" else ""
            result.warnings.append(
                f"The second event has {counted(len(short), 'day')} with {words}{added}."
            )
    known = [row for row in days if row["passage"] is not None]
    if unknown := sum(row["passage_se"] is None for row in known):
        result.warnings.append(
            f"The count's standard error leaves out {counted(unknown, 'day')} with too few timed "
            "counts to give one."
        )
    examined: dict[str, float] = {}
    for row in known:
        examined[row["date"]] = examined.get(row["date"], 0) + row["passage"]
    double_counts.warn_of_spikes(result, examined, "count")
    sites = list(dict.fromkeys(row["site"] for row in days))
    totals = {
        site: Estimate(
            sum(d["passage"] for d in own), sum((d["passage_se"] or 0) ** 2 for d in own)
        )
        for site in sites
        if (own := [row for row in known if row["site"] == site])
    }
    rows = ({"site": site} | estimate_cells(total) for site, total in totals.items())
    result.add(
        "count", "The count", rows, {"site": "Site"} | ESTIMATE_LABELS | {"estimate": "Fish"}
    )
    span = days_between(min(examined), max(examined)) + 1 if examined else 0
    is_daily = len(examined) >= max(_FEWEST_DAYS, _SHARE_COUNTED * span)
    return SecondEvent(
        examined,
        sites,
        examined.__contains__ if is_daily else _covered_by_totals(sorted(examined)),
        is_daily,
        sum(total.variance or 0 for total in totals.values()),
    )


def _warn_of_uncounted(result: EstimateResult, days: Sequence[str]) -> None:
    if days:
        result.warnings.append(
            f"Left out: {counted(len(days), 'marked fish')} that passed on days with no count, in "
            f"{weeks_in_words(days)}. Enter those days' counts if they were made."
        )


def _detected(
    inputs: EstimateInput, result: EstimateResult, marks: Marks, event: SecondEvent
) -> list[str]:
    """Recaptures from the PIT array. Returns the days of those that passed with no count."""
    passes = inputs.project.store.detections.passes(
        "pit_detections", inputs.get("year"), None, lambda: check_cancelled(inputs.progress)
    )
    passes = [row for row in passes if inputs.is_in_dates(row["first"][:10])]
    ours, sites = {fish["pit"]: fish for fish in marks.fish}, {"", *map(site_key, event.sites)}
    at_weir = [row for row in passes if site_key(row["site"]) in sites]
    uncounted = {}
    for pit, day in ((row["pit"], row["first"][:10]) for row in at_weir):
        if pit in ours and not event.covers(day):
            uncounted[pit] = day
        elif pit in ours and not ours[pit]["seen_on"] and not marks.see({"pit": pit}, day):
            result.ledger.readings.append((pit, day))
    codes = {row["pit"] for row in at_weir}
    result.left_out["PIT codes at the weir that are on no marked fish"] += len(codes - ours.keys())
    result.left_out["PIT codes read only at other sites"] += len({r["pit"] for r in passes} - codes)
    missed = [day for pit, day in uncounted.items() if not ours[pit]["seen_on"]]
    result.left_out["PIT codes read only on days with no count"] += len(missed)
    return missed


def _compare_tags_seen(
    inputs: EstimateInput, result: EstimateResult, marks: Marks, event: SecondEvent
) -> None:
    tallies = [
        row
        for row in inputs.rows(["weir_count"], ("tags_seen",))
        if row["tags_seen"] and row["site"] in event.sites and inputs.is_in_dates(row["date"])
    ]
    seen = sum(row["tags_seen"] for row in tallies)
    found = sum(bool(fish["seen_on"]) for fish in marks.fish) + marks.unread.total()
    if seen and not found:
        for row in tallies:
            marks.unread[row["date"]] += row["tags_seen"]
        result.advice.append("No tag was read at the weir, so its Tags seen are the recaptures.")
    elif seen > found:
        result.warnings.append(
            f"The weir crew saw {seen:,} tags, but only {found:,} recaptures are known. If the "
            "rest were missed, this estimate is too high. Enter each as a recovery, with or "
            "without its number."
        )


def weir_recaptures(
    inputs: EstimateInput, result: EstimateResult, marks: Marks, event: SecondEvent
) -> None:
    sites, uncounted = set(map(site_key, event.sites)), []
    for row in inputs.rows_in_dates(result, ["recovery"], RECOVERY_FIELDS):
        is_unnamed = not row["site"] or sites == {""}
        is_there = site_key(row["site"]) in sites or (row["source"] == "weir" and is_unnamed)
        if not is_there or row["source"] not in ("weir", None):
            result.leave_out([row], "Recoveries that are not from the weir")
        elif event.covers(row["date"]):
            marks.recapture(row)
        else:
            result.leave_out([row], _UNCOUNTED)
            uncounted.append(row["date"])
    # A fish may be both written down and detected.
    _warn_of_uncounted(result, max(uncounted, _detected(inputs, result, marks, event), key=len))
    _compare_tags_seen(inputs, result, marks, event)


def not_twice(result: EstimateResult, marks: Marks, sampled_on: Sequence[str]) -> None:
    """A fish whose number was read only for its ASL sample is among the tags with no number."""
    found = 0
    for day in sampled_on:
        if days := [d for d in +marks.unread if abs(days_between(d, day)) < _WEEK]:
            marks.unread[min(days, key=lambda each: abs(days_between(each, day)))] -= 1
            found += 1
    marks.unread = +marks.unread
    if found:
        result.advice.append(
            f"The ASL samples have {counted(found, 'tag')} that the weir has no number for. Each "
            "is assumed to be one of its tags with no number, and is counted once."
        )


def line_up(result: EstimateResult, marks: Marks, event: SecondEvent) -> SecondEvent:
    """Puts each recapture in a week with fish counted, and never before its tagging."""
    seen = [fish for fish in marks.fish if fish["seen_on"]]
    last = max((*(fish["date"] for fish in seen), *marks.unread), default="")
    day = max(event.examined)
    if len(event.examined) == 1 and last > day:
        result.warnings.append(
            f"There is one count, dated {long_date(day)}, and it is assumed to be the season's "
            "total. If it is not, this estimate is too low: enter the other days' counts."
        )
        event = replace(event, examined={last: event.examined[day]})
    elif sum(not event.covers(fish["seen_on"]) for fish in seen) > len(seen) / 2:
        result.warnings.append(
            "Most recaptures were first found after the count, so when they passed is unknown, and "
            "the count cannot be divided by time."
        )
        event = replace(event, examined={max(last, day): sum(event.examined.values())})
    for fish in seen:
        fish["seen_on"] = max(fish["date"], _with_its_count(fish["seen_on"], event))
    return event


def _with_its_count(day: str, event: SecondEvent) -> str:
    """The nearest day with fish counted, for a recapture whose week has none."""
    days = [each for each, fish in event.examined.items() if fish > 0]
    if not days or week_start(day) in map(week_start, days):
        return day
    return min(days, key=lambda each: abs(days_between(each, day)))


def radios_above_tower(
    inputs: EstimateInput,
    result: EstimateResult,
    marks: Marks,
    radios: Sequence[TrackedFish],
    event: SecondEvent,
) -> None:
    """Only radios that went upriver are marks, and those that stayed above it are recaptures."""
    area, found, uncounted, undated = inputs.protocol.abundance.area, [], [], 0
    last = max(event.examined)
    if not area:
        raise CannotEstimate(
            "The protocol does not say which area is above the tower. Enter it under Settings, "
            "Study design."
        )
    tracked = {each.fish["id"]: each for each in radios}
    for row in marks.fish:
        if not (each := tracked.get(row["id"])):
            result.leave_out([row], "Tagged fish with no radio")
            continue
        if each.fate.name not in fates.ENTERED:
            result.leave_out([row], f"Radios whose fate is: {each.fate.name}")
            continue
        there = sorted(
            (s for s in each.track if s.area == area), key=lambda s: s.by != fates.STATION
        )
        day = (there[0].last[:10] if there else row["date"]) if each.fate.area == area else None
        # A flight finds a fish long after it has passed, so only a station's date can be trusted.
        is_dated = bool(there) and there[0].by == fates.STATION
        if day and not event.covers(day) and (is_dated or row["date"] > last):
            uncounted.append(day)
            day = None
        undated += bool(day and day > last and not event.covers(day))
        row["seen_on"] = day
        found.append(row)
    marks.fish = found
    _warn_of_uncounted(result, uncounted)
    if undated and event.examined[last] > _STILL_PASSING * max(event.examined.values()):
        result.warnings.append(
            f"The count ends on {long_date(last)} with many fish still passing, and "
            f"{counted(undated, 'radio')} above the tower had not been found there by then. They "
            "count as recaptures, so if they passed later this estimate is too low. Enter the rest "
            "of the counts, or the log of the station at the tower."
        )
    rest = inputs.rows_in_dates(result, ["recovery"], ())
    result.leave_out(
        (r for r in rest if r["id"] not in result.ledger.entries),
        "Recoveries of fish with no radio",
    )
