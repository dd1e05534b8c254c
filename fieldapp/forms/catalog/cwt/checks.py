"""Errors and warnings of the CWT daily log."""

from collections.abc import Iterator

from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt import valid_tags as cwt
from fieldapp.forms.context import Context, same_camp, same_season, sort_key
from fieldapp.forms.form import Check, Row
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.protocol import Spool
from fieldapp.forms.values.dates import add_days, long_date
from fieldapp.forms.values.numbers import Proportion
from fieldapp.forms.values.salmon import TAG_CODE


def impossible_arithmetic(row: Row, context: Context) -> Iterator[Problem]:
    """Only the first broken line is reported, since those below it follow from it."""
    for column in cwt.COLUMNS:
        end, begin = row[f"{column}counter_end"], row[f"{column}counter_begin"]
        if end is not None and begin is not None and end < begin:
            yield error(
                "counter_backwards",
                f"{column}counter_end",
                f"The ending number {end:,} is below the beginning number {begin:,}. Are they "
                "swapped? If the counter was reset, end this sheet at its last reading and "
                "start a second sheet from 0.",
            )
            return
    if row["tagged"] is not None and row["tagged"] < 0:
        yield error(
            "deductions_over_injections",
            "retags",
            f"Retags and deaths add up to {cwt.deductions(row):,}, more than the "
            f"{counted(row['injections'], 'injection')}. Check them and the counter numbers.",
        )
    elif row["live"] is not None and row["live"] < 0:
        yield error(
            "deaths_over_tagged",
            "overnight_morts",
            f"{row['overnight_morts']:,} overnight deaths are more than the {row['tagged']:,} "
            "fish tagged. Check the count.",
        )


def half_filled_pairs(row: Row, context: Context) -> Iterator[Problem]:
    pairs = [("tested_with_cwt", "tested_without_cwt"), ("retest_with_cwt", "retest_without_cwt")]
    # A sheet with only its beginning number is simply a day's work under way.
    if cwt.counter_readings(row, "counter_end") or row["date"] < context.today:
        pairs += [(f"{column}counter_end", f"{column}counter_begin") for column in cwt.COLUMNS]
    for pair in pairs:
        blank = [name for name in pair if row[name] is None]
        if len(blank) == 1:
            remedy = "Fill it in." if "counter" in blank[0] else "Type 0 if there were none."
            yield warning(
                "half_a_pair",
                blank[0],
                f"{context.form.entered[blank[0]].label} is blank, so valid tags cannot be "
                f"calculated. {remedy}",
                *pair,
            )


def retention_test(row: Row, context: Context) -> Iterator[Problem]:
    limits, tested = context.protocol.limits, row["tested"]
    test = cwt.deciding_test(row)
    if test is None:
        if row["tagged"] and add_days(row["date"], 1) < context.today:
            yield warning(
                "still_pending",
                "tested_with_cwt",
                f"The batch from {long_date(row['date'])} still has no retention test, so its "
                f"{row['live']:,} fish are not counted as valid. Enter the morning's results.",
            )
        return
    retested = cwt.sum_if_both(row, "retest_with_cwt", "retest_without_cwt")
    if not retested and row["retention"] < limits["retention_min"]:
        yield warning(
            "low_retention",
            "tested_with_cwt",
            f"Retention is {Proportion().show(row['retention'])}, under "
            f"{Proportion().show(limits['retention_min'])}. Recheck the whole batch, retag the "
            "negatives, and enter the retest.",
            "tested_without_cwt",
        )
    wanted = int(limits["retention_sample"])
    if row["live"] is not None and test[1] < min(wanted, row["live"]):
        yield warning(
            "few_tested",
            "retest_with_cwt" if retested else "tested_with_cwt",
            f"Only {test[1]} of the {row['live']:,} live fish were tested. Test "
            f"{min(wanted, row['live'])}.",
            "tested",
        )
    for name, number in (("tested_with_cwt", tested), ("retest_with_cwt", retested)):
        if number and row["tagged"] is not None and 0 <= row["tagged"] < number:
            yield warning(
                "more_tested_than_held",
                name,
                f"{number:,} fish were tested, but only {row['tagged']:,} were held. "
                "Check that the test belongs to this batch.",
                "tested",
                "tagged",
            )
    if row["overnight_morts"] is None:
        yield warning(
            "deaths_blank",
            "overnight_morts",
            "Overnight deaths are blank and count as 0. Type 0 if none died.",
        )


def unusual_losses(row: Row, context: Context) -> Iterator[Problem]:
    limits, injections = context.protocol.limits, row["injections"]
    if not injections or row["live"] < 0:
        return
    retags = cwt.sum_of_columns(row, "retags")
    losses = (
        ("retags", "retags", retags, injections, limits["retag_share_max"]),
        (
            "tagging_morts",
            "tagging deaths",
            cwt.sum_of_columns(row, "tagging_morts"),
            injections,
            limits["death_share_max"],
        ),
        (
            "overnight_morts",
            "overnight deaths",
            row["overnight_morts"] or 0,
            row["tagged"],
            limits["death_share_max"],
        ),
    )
    for name, words, number, among, share in losses:
        if number > max(share * among, limits["losses_ignored"]):
            yield warning(
                "unusual_losses",
                name,
                f"{number:,} {words} out of {among:,} is {number / among:.1%}, over the usual "
                f"{share:.0%}. Check the count, and explain under Comments.",
                "tagged",
            )
    if retags < (row["recaps_without_cwt"] or 0):
        yield warning(
            "recaptures_not_retagged",
            "retags",
            f"Recaptures without CWTs ({row['recaps_without_cwt']}) should be retagged, but there "
            f"are only {retags} retags. Add them to the retags.",
            "recaps_without_cwt",
        )


def counter_continues(row: Row, context: Context) -> Iterator[Problem]:
    begins = cwt.counter_readings(row, "counter_begin")
    if not begins:
        return
    name = "counter_begin" if min(begins) == row["counter_begin"] else "seine_counter_begin"
    sheets = context.others(row, _same_machine(row))
    numbers = ("counter_end", "counter_begin", "seine_counter_end", "seine_counter_begin")
    for other in sheets:
        if all(other[key] == row[key] for key in ("date", "tag_code", *numbers)):
            yield warning(
                "same_sheet_twice",
                name,
                "Another sheet has the same date, machine, tag code and counter numbers, so "
                "these fish are counted twice. Merge the two in Review.",
                "counter_end",
                other=other["id"],
            )
            return
    # One day's sheets may be typed in any order.
    done = [
        s for s in sheets if s["date"] <= row["date"] and cwt.counter_readings(s, "counter_end")
    ]
    if any(
        max(cwt.counter_readings(s, "counter_end")) == min(begins)
        for s in done
        if s["date"] == row["date"]
    ):
        return
    before = [
        s
        for s in done
        if s["date"] < row["date"] or (sort_key(s) < sort_key(row) and not _follows(s, row))
    ]
    if not before:
        return
    last_day = [s for s in before if s["date"] == before[-1]["date"]]
    last = next(
        (s for s in reversed(last_day) if not any(_follows(o, s) for o in last_day if o is not s)),
        before[-1],
    )
    ended = max(cwt.counter_readings(last, "counter_end"))
    if gap := min(begins) - ended:
        yield warning(
            "counter_gap" if gap > 0 else "counter_overlap",
            name,
            f"This machine ended at {ended:,} on {long_date(last['date'])} but begins here at "
            f"{min(begins):,}: {counted(abs(gap), 'injection')} on "
            + (
                "no sheet. Is one missing?"
                if gap > 0
                else "both sheets. Check both, or accept this warning if the counter was reset."
            ),
            other=last["id"],
        )


def _same_machine(row: Row) -> Row:
    """Two camps may each have a machine 1. Unnamed machines are told apart by their site."""
    return same_season(row, "machine") | (
        same_camp(row) if row["machine"] else {"site": row["site"]}
    )


def _follows(sheet: Row, other: Row) -> bool:
    ends = cwt.counter_readings(other, "counter_end")
    return bool(ends) and max(ends) in cwt.counter_readings(sheet, "counter_begin")


def columns_do_not_overlap(row: Row, context: Context) -> Iterator[Problem]:
    if all(cwt.column_injections(row, column) for column in cwt.COLUMNS):
        ends, begins = (cwt.counter_readings(row, end) for end in ("counter_end", "counter_begin"))
        if (shared := min(ends) - max(begins)) > 0:
            yield warning(
                "columns_overlap",
                "seine_counter_begin",
                f"The trap and seine counter numbers overlap by {shared:,}, so those fish are "
                "counted twice. Check the four numbers.",
                "counter_end",
            )


def use_of_tag_code(row: Row, context: Context) -> Iterator[Problem]:
    if (code := row["tag_code"]) is None:
        return
    shown, listed = TAG_CODE.show(code), context.protocol.tag_codes
    spool = listed.get(code, Spool())
    sheets = context.others(row, {"tag_code": code})
    earlier = [sheet for sheet in sheets if sort_key(sheet) < sort_key(row)]
    if listed and code not in listed:
        yield warning(
            "unlisted_code",
            "tag_code",
            f"Tag code {shown} is not on this project's list "
            f"({', '.join(map(TAG_CODE.show, listed))}). Check it against the spool.",
        )
    for name, meant in (("species", spool.species), ("stage", spool.stage)):
        first = next((sheet for sheet in earlier if sheet[name]), None)
        usual = meant or (first and first[name])
        if row[name] and usual and row[name] != usual:
            yield warning(
                "code_shared",
                name,
                f"Tag code {shown} is for {usual}, but this sheet says {row[name]}. Each code is "
                f"for one {name}: check the code and the {name}.",
                "tag_code",
                other=first["id"] if first else None,
            )
    used = sum(sheet["injections"] or 0 for sheet in (*earlier, row))
    if spool.spool and row["injections"] and used > spool.spool:
        yield warning(
            "spool_exceeded",
            "tag_code",
            f"Tag code {shown} has now had {used:,} injections, but its spool holds "
            f"{spool.spool:,}. Was a new spool started?",
            "injections",
        )
    first_day = [row, *(sheet for sheet in sheets if sheet["date"] == row["date"])]
    if not earlier and not any(sheet["wire_sample"] == "Y" for sheet in first_day):
        yield warning(
            "no_wire_sample",
            "wire_sample",
            f"This is the first use of {shown}. Tape a piece of its wire to the sheet, and set "
            "Wire sample to Y.",
            "tag_code",
        )


def offer(row: Row, context: Context) -> Row:
    """The beginning number, from where this machine last ended."""
    recent = context.earlier(row, _same_machine(row), 10)
    ended = [sheet for sheet in recent if cwt.counter_readings(sheet, "counter_end")]
    last = next((s for s in ended if not any(_follows(o, s) for o in ended if o is not s)), None)
    return {"counter_begin": last and max(cwt.counter_readings(last, "counter_end"))}


CHECKS: tuple[Check, ...] = (
    impossible_arithmetic,
    half_filled_pairs,
    retention_test,
    unusual_losses,
    counter_continues,
    columns_do_not_overlap,
    use_of_tag_code,
)
