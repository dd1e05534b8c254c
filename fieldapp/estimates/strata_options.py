"""Reading the strata and the size classes that an analyst chooses."""

import re
from collections.abc import Sequence

from fieldapp.errors import BadOption, quoted
from fieldapp.estimates.formulas import periods
from fieldapp.estimates.formulas.mark_recapture import Experiment
from fieldapp.estimates.formulas.periods import Periods
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.forms.values.base import Unreadable
from fieldapp.forms.values.dates import Date, add_days, long_date, stat_week

PLAN, NONE = "plan", "none"  # what `split` may say in place of lengths
_WEEKS = r"([0-9]{1,2})(?: *[-–] *([0-9]{1,2}))?"


def split_lengths(inputs: EstimateInput) -> list[float]:
    """Empty where none are given."""
    text = str(inputs.get("split", "")).lower()
    if text in ("", PLAN, NONE):
        return []
    words = re.split(r"[,; ]+", text.replace("mm", " ").strip(",; "))
    if not all(re.fullmatch(r"[1-9][0-9]{1,3}(\.0*)?", word) for word in words):
        raise BadOption(
            "split",
            f"Split sizes at: {quoted(text)} is not a list of lengths in mm. Enter them like "
            f"500, 600, or enter {PLAN} or {NONE}.",
        )
    return sorted(set(map(float, words)))


def _starts(
    inputs: EstimateInput, name: str, weeks: Sequence[str], days: Sequence[str]
) -> list[str]:
    parts = [part.strip() for part in re.split("[,;]", inputs.get(name, "")) if part.strip()]
    what = "Marking strata" if name == "pool_rows" else "Recovery strata"
    ranges = [re.fullmatch(_WEEKS, part) for part in parts]
    if all(ranges):
        numbers, starts = [stat_week(add_days(week, 6)) for week in weeks], list(weeks)
        taken = set[int]()
        for found in filter(None, ranges):
            first, last = int(found[1]), int(found[2] or found[1])
            if twice := taken & (own := set(range(first, last + 1))):
                raise BadOption(
                    name, f"{what}: stat week {min(twice)} is in two ranges. Put it in one."
                )
            taken |= own
            inside = [w for w, n in zip(weeks, numbers, strict=True) if first <= n <= last]
            if not inside:
                raise BadOption(
                    name,
                    f"{what}: {quoted(found[0])} is not among stat weeks {numbers[0]} to "
                    f"{numbers[-1]}. Enter ranges of those, or dates like 6/26.",
                )
            starts = [week for week in starts if week not in inside[1:]]
        return starts
    try:
        cuts = {
            Date().read(part, inputs.project.parse_options(inputs.get("year"))) for part in parts
        }
    except Unreadable as cause:
        raise BadOption(
            name, f"{what}: {cause} Or enter ranges of stat weeks, like 25-27."
        ) from None
    starts = sorted({min(days), *cuts})
    for index in set(range(len(starts))) - {periods.period_of(day, starts) for day in days}:
        raise BadOption(
            name,
            f"{what}: the stratum from {long_date(starts[index])} has no fish. Enter dates from "
            f"{long_date(min(days))} to {long_date(max(days))}.",
        )
    return starts


def chosen_periods(inputs: EstimateInput, found: Experiment) -> Periods | None:
    """An event whose option is blank keeps its weeks."""
    if not (inputs.get("pool_rows") or inputs.get("pool_columns")):
        return None
    weeks = periods.weeks_of(found)
    return Periods(
        _starts(inputs, "pool_rows", weeks.marking, [fish.date for fish in found.marked]),
        _starts(
            inputs, "pool_columns", weeks.recovery, [d for d, n in found.examined.items() if n]
        ),
    )


def names(starts: Sequence[str], last: str, as_of: str | None = None) -> list[str]:
    """Stat weeks where the strata are whole ones, and otherwise dates. `last` ends the last."""
    ends = [*(add_days(start, -1) for start in starts[1:]), last]
    if not as_of and all(periods.week_start(start) == start for start in starts[1:]):
        weeks = (dict.fromkeys(map(stat_week, pair)) for pair in zip(starts, ends, strict=True))
        return ["-".join(map(str, each)) for each in weeks]
    return [f"{short_date(a)} to {short_date(b)}" for a, b in zip(starts, ends, strict=True)]


def short_date(day: str) -> str:
    return f"{int(day[5:7])}/{int(day[8:])}"
