"""A fishery as the second event: its catch and its tags, for the weeks that have both."""

from collections import Counter
from collections.abc import Sequence

from scipy import stats

from fieldapp.errors import CannotEstimate, counted
from fieldapp.estimates import double_counts, places
from fieldapp.estimates.formulas.periods import week_start
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.marks import Marks
from fieldapp.estimates.places import site_key, site_names
from fieldapp.estimates.result import EstimateResult
from fieldapp.estimates.second_event import RECOVERY_FIELDS, SecondEvent, weeks_in_words
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, days_between, long_date

_ON_DAYS_FISHED = 2 / 3  # of the tags, for the catch to be taken as entered day by day
_MANY_MISSING = 7  # none of this many expected tags turn up once in a thousand weeks
_UNLIKE, _NO_CHANCE = 2, 0.001  # a week's rate of tags over that of its neighbors, and its P


def _catches(inputs: EstimateInput, result: EstimateResult) -> list[Row]:
    rows = inputs.rows_in_dates(result, ["harvest"], ("catch", "inspected", "last_date", "fishery"))
    sites = places.fishery_sites(inputs)
    inputs.choose("fisheries", ", ".join(filter(None, sites)) or None)
    others = [row for row in rows if row["site"] not in sites]
    unlisted = [row for row in others if places.is_upriver(inputs, row["site"]) is None]
    named = site_names(row["site"] for row in unlisted)
    if inputs.get("fisheries"):
        result.leave_out(others, "Catches of other fisheries")
    elif unlisted and not sites:
        raise CannotEstimate(
            f"There are catches at {named}, and nothing says which are upriver of the tagging. "
            "Enter those as the fisheries (--fisheries), or list each under Settings, Places."
        )
    else:
        below = (row for row in others if places.is_upriver(inputs, row["site"]) is False)
        result.leave_out(below, "Catches below the tagging site or border")
        result.leave_out(unlisted, "Catches at a place that is not listed")
        if unlisted:
            result.warnings.append(
                f"The catch at {named} is left out, because that is not listed as upriver of the "
                f"tagging. {places.HOW_TO_LIST}"
            )
        elif sites and inputs.protocol.tracking.places and not places.is_upriver(inputs, sites[0]):
            result.warnings.append(
                f"The only fishery, {site_names(sites)}, is assumed to be upriver of the tagging. "
                "To confirm that, list it under Settings, Places."
            )
    own = [row for row in rows if row["site"] in sites]
    unfinished = [row for row in own if not inputs.is_in_dates(row["last_date"] or row["date"])]
    result.leave_out(unfinished, "Catches that run past the chosen dates")
    return [row for row in own if row not in unfinished]


def _count_examined(inputs: EstimateInput, result: EstimateResult, catches: Sequence[Row]) -> bool:
    """Gives each row its number examined. Returns whether tags come from the whole catch."""
    stated = inputs.get("tags_from", inputs.protocol.abundance.tags_from)
    is_whole = bool(inputs.choose("tags_from", stated or "inspected") == "catch")
    for row in catches:
        row["examined"] = row["catch" if is_whole or row["inspected"] is None else "inspected"]
    if any(row["inspected"] not in (None, row["catch"]) for row in catches):
        source = (
            "the whole catch, not only the fish inspected" if is_whole else "the fish inspected"
        )
        if stated:
            result.advice.append(f"Tags come back from {source}.")
        else:
            result.warnings.append(
                f"Tags are assumed to come only from {source}. If fishers turn in every tag, "
                "this estimate is far too low. Choose where tags come from, here or under "
                "Settings, Study design."
            )
    return is_whole


def _recoveries(inputs: EstimateInput, result: EstimateResult, sites: set[str]) -> list[Row]:
    """Each gets `fished_at`: the site of its catch, or None if that could be any of them."""
    rows = []
    for row in inputs.rows_in_dates(result, ["recovery"], RECOVERY_FIELDS):
        if site_key(row["site"]) not in sites and places.is_upriver(inputs, row["site"]) is False:
            result.leave_out([row], "Recoveries below the border, which stay among the marks")
        elif row["source"] not in ("fishery", None) or row["sample_type"] == "select":
            result.leave_out([row], "Recoveries that are not from the fishery's random sample")
        else:
            rows.append(
                row | {"fished_at": key if (key := site_key(row["site"])) in sites else None}
            )
    away = [row for row in rows if row["fished_at"] is None and row["site"]]
    named = site_names(row["site"] for row in away)
    if len(away) == len(rows) and len({site_key(row["site"]) for row in away}) == 1:
        result.warnings.append(
            f"Every recovery is entered at {named}, where there is no catch. They are assumed to "
            "be from the catch that is entered. Correct the site of one or the other."
        )
        return rows
    result.leave_out(away, "Recoveries at a place with no catch in this estimate")
    if away and not inputs.get("fisheries"):
        result.warnings.append(
            f"Left out: {counted(len(away), 'recovery')} at {named}, where no upriver catch is "
            "entered. Correct the site, enter the catch, or list the place under Settings, Places."
        )
    return [row for row in rows if row["fished_at"] is not None or not row["site"]]


def _set_weeks(result: EstimateResult, catches: Sequence[Row], tags: Sequence[Row]) -> None:
    """Gives each catch the weeks that it covers: its own, or through its last day."""
    days = [tag["date"] for tag in tags]
    for row in catches:
        first, last = row["date"], max(row["date"], row["last_date"] or "")
        is_lone = len(catches) == 1 and not row["last_date"]
        if is_lone and any(week_start(day) != week_start(first) for day in days):
            first, last = min(first, *days), max(last, *days)
            result.warnings.append(
                f"There is one catch, dated {long_date(row['date'])}, and it is assumed to be the "
                f"total for the tags of {weeks_in_words(days)}. If it is not, this estimate is too "
                "low: enter the other weeks' catch. If it is, enter its first and last days."
            )
        span = range(0, days_between(week_start(first), last) + 1, 7)
        row["weeks"] = [add_days(week_start(first), offset) for offset in span]


def _is_from(tag: Row, catch: Row) -> bool:
    is_there = tag["fished_at"] in (None, site_key(catch["site"]))
    return is_there and week_start(tag["date"]) in catch["weeks"]


def _is_daily(catches: Sequence[Row], tags: Sequence[Row]) -> bool:
    days = {row["date"] for row in catches if row["last_date"] in (None, row["date"])}
    has_days = len(days) > len(set(map(week_start, days)))
    return has_days and sum(tag["date"] in days for tag in tags) >= _ON_DAYS_FISHED * len(tags)


def _reconcile(
    result: EstimateResult, catches: list[Row], tags: list[Row]
) -> tuple[list[Row], list[Row]]:
    """Catch with no tags, or tags with no catch, would change the marked fraction."""

    def site_weeks(row: Row) -> set[tuple[str, str]]:
        return {(site_key(row["site"]), week) for week in row["weeks"]}

    blank = {key for row in catches if row["examined"] is None for key in site_weeks(row)}
    whole = [row for row in catches if not site_weeks(row) & blank]
    partial = [row for row in catches if site_weeks(row) & blank]
    result.leave_out(partial, "Catches of a week in which a catch is blank")
    last = max((row["last_date"] or row["date"] for row in whole), default="")
    kept, lacking = list[Row](), list[Row]()
    for tag in tags:
        has_catch = any(_is_from(tag, row) and row["examined"] for row in whole)
        (kept if has_catch and not any(_is_from(tag, r) for r in partial) else lacking).append(tag)
    # Judged by the days that have been entered, since later tags may be waiting for their catch.
    if _is_daily(whole, [tag for tag in kept if tag["date"] <= last]):
        lacking += [tag for tag in kept if tag["date"] > last]
        kept = [tag for tag in kept if tag["date"] <= last]
        if days := sorted({tag["date"] for tag in kept} - {row["date"] for row in whole}):
            result.warnings.append(
                f"Tags came back on {double_counts.some_dates(days)}, with no catch entered "
                "that day. They are counted with their week's catch. Check that none is missing."
            )
    result.leave_out(lacking, "Recoveries from a time whose catch is missing or blank")
    if lacking or partial:
        kinds = (("recovery", lacking), ("catch", partial))
        result.warnings.append(
            "The catch is missing or blank in "
            f"{weeks_in_words(r['date'] for r in (*lacking, *partial))}, so this leaves out "
            f"{' and '.join(counted(len(own), noun) for noun, own in kinds if own)}. Enter the "
            "catch, or the last day of one that covers several weeks."
        )
    return whole, kept


def _by_day(
    result: EstimateResult, catches: Sequence[Row], tags: Sequence[Row]
) -> dict[str, float]:
    examined: dict[str, float] = {}
    for row in catches:
        own = Counter(tag["date"] for tag in tags if len(row["weeks"]) > 1 and _is_from(tag, row))
        if own:
            result.advice.append(
                f"The catch of {long_date(row['date'])} covers several weeks, so it is spread "
                "over them in proportion to its tags."
            )
        for day, count in (own := own or Counter([row["date"]])).items():
            examined[day] = examined.get(day, 0) + row["examined"] * count / own.total()
    return examined


def _warn_of_odd_weeks(
    result: EstimateResult, caught: dict[str, float], seen: Counter[str]
) -> None:
    """The marked fraction drifts, but a week unlike both of its neighbors may be a slip."""
    weeks = sorted(seen)
    for index, week in enumerate(weeks):
        near = [each for each in weeks[max(0, index - 1) : index + 2] if each != week]
        ratios = [seen[week] / caught[week] * caught[each] / seen[each] for each in near]
        if len(weeks) < 3 or not (min(ratios) > _UNLIKE or max(ratios) < 1 / _UNLIKE):
            continue
        tags, fish = sum(seen[each] for each in near), sum(caught[each] for each in near)
        share = caught[week] / (caught[week] + fish)
        if stats.binomtest(seen[week], seen[week] + tags, share).pvalue < _NO_CHANCE:
            result.warnings.append(
                f"There are {seen[week]:,} tags among {caught[week]:,.0f} fish in "
                f"{weeks_in_words([week])}, where the weeks beside it would give about "
                f"{tags * caught[week] / fish:,.0f}. Check that week's catch and tags."
            )


def _check_weeks(result: EstimateResult, examined: dict[str, float], tags: Sequence[Row]) -> None:
    caught, seen = dict[str, float](), Counter(week_start(tag["date"]) for tag in tags)
    for day, count in examined.items():
        caught[week_start(day)] = caught.get(week_start(day), 0) + count
    rate = len(tags) / (sum(caught[week] for week in seen) or 1)
    if bare := [w for w, count in caught.items() if not seen[w] and rate * count >= _MANY_MISSING]:
        result.warnings.append(
            f"There is catch but no tag in {weeks_in_words(bare)}, where about "
            f"{rate * sum(caught[week] for week in bare):,.0f} would be expected. If those tags "
            "are not entered yet, this estimate is too high."
        )
    if over := [week for week, count in seen.items() if count > caught[week]]:
        raise CannotEstimate(
            f"There are more recoveries than fish examined in {weeks_in_words(over)}. The catch "
            "includes the tagged fish: correct it under Harvest."
        )
    _warn_of_odd_weeks(result, caught, seen)


def gather(inputs: EstimateInput, result: EstimateResult, marks: Marks) -> SecondEvent:
    catches = _catches(inputs, result)
    sites = list(dict.fromkeys(row["site"] for row in catches))
    is_whole = _count_examined(inputs, result, catches)
    tags = _recoveries(inputs, result, set(map(site_key, sites)))
    _set_weeks(result, catches, tags)
    catches, tags = _reconcile(result, catches, tags)
    result.use(catches, "Fish examined")
    for tag in sorted(tags, key=lambda tag: tag["date"]):
        marks.recapture(tag)
    _check_weeks(result, examined := _by_day(result, catches, tags), tags)
    double_counts.warn_of_totals(result, catches, "catch")
    double_counts.warn_of_spikes(result, examined, "catch")
    weeks = {week for row in catches if row["examined"] for week in row["weeks"]}
    return SecondEvent(
        examined,
        sites,
        lambda day: week_start(day) in weeks,
        _is_daily(catches, tags),
        sees_tags=not is_whole,
    )
