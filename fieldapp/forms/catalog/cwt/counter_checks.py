"""Checks on a CWT sheet's counter numbers."""

from collections.abc import Iterator
from statistics import median

from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt import counters, retags
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.values.dates import days_between, long_date
from fieldapp.forms.values.numbers import show_rounded

_NUMBERS = ("counter_end", "counter_begin", "seine_counter_end", "seine_counter_begin")
_USUAL_DAYS, _FULL_DAY, _FASTEST_RISE = 7, 500, 3
_SMALL_EXCESS = 1000  # a run can build this fast, and a slip this small shows up as an overlap


def runs_backward(row: Row) -> Problem | None:
    for column in counters.COLUMNS:
        end, begin = row[f"{column}counter_end"], row[f"{column}counter_begin"]
        reset = row[f"{column}counter_reset_at"]
        if reset and begin is not None and reset < begin:
            return error(
                "counter_backwards",
                f"{column}counter_reset_at",
                f"The counter cannot have been reset at {reset:,}, because it began at {begin:,}. "
                "Enter its last reading before it went back to 0.",
            )
        if not reset and end is not None and begin is not None and end < begin:
            return error(
                "counter_backwards",
                f"{column}counter_end",
                f"The ending number {end:,} is below the beginning number {begin:,}. Are they "
                "swapped? If the counter was reset or rolled over, enter its last reading under "
                "Counter reset at.",
            )
    return None


def rollover_counts_its_zero(row: Row, context: Context) -> Iterator[Problem]:
    for name in (f"{column}counter_reset_at" for column in counters.COLUMNS):
        if row[name] and row[name] >= 9999 and set(str(row[name])) == {"9"}:
            yield warning(
                "rollover_one_short",
                name,
                f"If the counter rolled over from {row[name]:,} to 0, that was an injection too. "
                f"Enter {row[name] + 1:,}.",
            )


def counter_continues(row: Row, context: Context) -> Iterator[Problem]:
    if (begin := counters.first_reading(row)) is None:
        return
    name = "counter_begin" if begin == row["counter_begin"] else "seine_counter_begin"
    sheets = context.others(row, counters.same_machine(row))
    for other in sheets:
        if all(other[key] == row[key] for key in ("date", "tag_code", *_NUMBERS)):
            yield warning(
                "same_sheet_twice",
                name,
                "Another sheet has the same date, machine, tag code and counter numbers, so "
                "these fish are counted twice. Merge the two in Review.",
                "counter_end",
                other=other["id"],
            )
            return
    last = counters.previous_sheet(row, sheets)
    if last is None or not (gap := counters.gap(row, last)):
        return
    retagged = retags.on_day(row, context)
    if gap in (retags.fish_in(retagged, "between sheets"), *_between(retagged)):
        return
    remedy = "no sheet. Is one missing?"
    if gap < 0:
        remedy = "both sheets. Check both, or accept this warning if the counter was reset."
    elif gap == retags.fish_in(retagged, "line d"):
        remedy = (
            "no sheet. If those were the retags after the failed test, line d takes them off a "
            f"second time: begin at {begin - gap:,}."
        )
    yield warning(
        "counter_gap" if gap > 0 else "counter_overlap",
        name,
        f"This machine ended at {begin - gap:,} on {long_date(last['date'])} but begins here at "
        f"{begin:,}: {counted(abs(gap), 'injection')} on {remedy}",
        other=last["id"],
    )


def _between(found: list[retags.Retagging]) -> list[int]:
    return [each.fish for each in found if each.place == "between sheets"]


def columns_do_not_overlap(row: Row, context: Context) -> Iterator[Problem]:
    if not all(counters.column_injections(row, column) for column in counters.COLUMNS):
        return
    ends, begins = (counters.readings(row, name) for name in ("counter_end", "counter_begin"))
    shared = min(ends) - max(begins)
    if counters.was_reset(row):
        first, second = counters.columns_in_order(row)
        shared = row[f"{first}counter_end"] - row[f"{second}counter_begin"]
    if shared > 0:
        yield warning(
            "columns_overlap",
            "seine_counter_begin",
            f"The trap and seine counter numbers overlap by {shared:,}, so those fish are "
            "counted twice. Check the four numbers.",
            "counter_end",
        )


def _usual_day(row: Row, context: Context) -> float | None:
    """A machine's median injections over the camp's nearest days. None while a run is building."""
    days: dict[tuple[str, str | None], int] = {}
    for sheet in counters.camps_season(row, context):
        key = sheet["date"], sheet["machine"]
        if (sheet["tagged"] or 0) > 0 and key != (row["date"], row["machine"]):
            days[key] = days.get(key, 0) + sheet["injections"]
    nearest = sorted(days, key=lambda key: abs(days_between(key[0], row["date"])))[:_USUAL_DAYS]
    last = next((days[key] for key in nearest if key[0] < row["date"]), 0)
    # A season's first day is often a trial, and says little by itself.
    is_known = len(nearest) > 1 or last >= _FULL_DAY
    if not is_known or row["injections"] <= _FASTEST_RISE * last:
        return None
    return median(days[key] for key in nearest)


def usual_number(row: Row, context: Context) -> Iterator[Problem]:
    times, number = context.protocol.limits["injections_times_usual_max"], row["injections"] or 0
    if not times or number <= _SMALL_EXCESS or (usual := _usual_day(row, context)) is None:
        return
    if number > max(times * usual, usual + _SMALL_EXCESS):
        column = max(counters.COLUMNS, key=lambda each: counters.column_injections(row, each) or 0)
        yield warning(
            "unusual_day",
            f"{column}counter_end",
            f"{number:,} injections are {show_rounded(number / usual)} times this camp's usual day "
            f"of about {show_rounded(usual)}. Check the counter numbers for an extra or wrong "
            "digit.",
            "injections",
        )


def beginning_number(row: Row, context: Context) -> int | None:
    """Where this machine last ended."""
    recent = context.earlier(row, counters.same_machine(row), 10)
    last = counters.last_of([s for s in recent if counters.last_reading(s) is not None])
    return counters.last_reading(last) if last else None
