"""Checks on what happens in the pen: the retention test, retagging, deaths and release."""

from collections.abc import Iterator
from fractions import Fraction

from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt.pens import ENTERED_ONCE, FIRST_TEST, RECHECK, Pen
from fieldapp.forms.catalog.cwt.valid_tags import pen_of
from fieldapp.forms.context import Context
from fieldapp.forms.form import Row
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.values.dates import add_days, days_between, long_date
from fieldapp.forms.values.numbers import Proportion, round_half_up

_PERCENT = Proportion().show
_MISCOUNT = 0.02


def too_many_fish(row: Row, pen: Pen) -> Problem | None:
    """In a shared pen it depends on the other sheets, so there it cannot be an error."""
    if any(sheet["tagged"] is None or sheet["tagged"] < 0 for sheet in pen.sheets):
        return None
    overnight, later = pen.count("overnight_morts"), pen.count("later_morts")
    for rule, name, number, words in (
        ("deaths_over_tagged", "overnight_morts", overnight, "overnight deaths"),
        ("deaths_over_tagged", "later_morts", overnight + later, "deaths in all"),
        ("retagged_over_tagged", "retagged", pen.count("retagged"), "retagged fish"),
    ):
        if number > pen.tagged and pen.holder(name) is row:
            words = f"{number:,} {words} are more than the {pen.tagged:,} fish tagged"
            if row["pen"]:
                return warning(rule, name, f"{words} in this pen. Check the count.", "tagged")
            return error(rule, name, f"{words}. Check the count.")
    return None


def sheets_agree(row: Row, context: Context) -> Iterator[Problem]:
    pen = pen_of(row, context)
    for names in ENTERED_ONCE:
        used, *others = pen.holders(*names) or [row]
        if any(s is row for s in others) and any(row[name] != used[name] for name in names):
            fields = [context.form.entered[name] for name in names]
            ours, theirs = (" / ".join(f.show(s[f.name]) for f in fields) for s in (row, used))
            yield warning(
                "pen_disagrees",
                names[0],
                f"This sheet has {ours} here, but the sheet with {_name(used, context)} has "
                f"{theirs} for the same pen. Only {theirs} is used. Enter the whole pen's figures "
                "on one sheet, or give the sheets different pens.",
                *names[1:],
                "pen",
                other=used.get("id"),
            )


def _name(sheet: Row, context: Context) -> str:
    return context.form.describe(sheet | {"date": None, "site": None})


def has_a_test(row: Row, context: Context) -> Iterator[Problem]:
    due = max(add_days(row["date"], 1), row["released_on"])
    if row["retention"] is None and row["tagged"] and due < context.today:
        where = {"date": row["date"], "site": row["site"]}
        is_beside_one = any(s["retention"] is not None for s in context.others(row, where))
        yield warning(
            "still_pending",
            "tested_with_cwt",
            f"The batch from {long_date(row['date'])} still has no retention test, so its "
            f"{row['live']:,} fish are not counted as valid. Enter the morning's results"
            + (", or the pen that it shared with another sheet." if is_beside_one else "."),
        )


def enough_tested(row: Row, context: Context) -> Iterator[Problem]:
    pen = pen_of(row, context)
    if pen.test is None:
        return
    deciding = RECHECK if pen.test_of(RECHECK) else FIRST_TEST
    wanted = min(int(context.protocol.limits["retention_sample"]), pen.live)
    if pen.holder(*deciding) is row and pen.test.size < wanted:
        yield warning(
            "few_tested",
            deciding[0],
            f"Only {pen.test.size} of the {pen.live:,} live fish were tested. Test {wanted}.",
            "tested",
        )
    is_known = all(sheet["tagged"] is not None for sheet in pen.sheets)
    for names in (FIRST_TEST, RECHECK):
        test = pen.test_of(names)
        if test and is_known and pen.holder(*names) is row and 0 <= pen.tagged < test.size:
            yield warning(
                "more_tested_than_held",
                names[0],
                f"{test.size:,} fish were tested, but only {pen.tagged:,} were held. Check that "
                "the test belongs to this batch. If other sheets shared the pen, enter the pen.",
                "tested",
                "tagged",
            )
    if pen.holder(*deciding) is row and pen.value("overnight_morts") is None:
        yield warning(
            "deaths_blank",
            "overnight_morts",
            "Overnight deaths are blank and count as 0. Type 0 if none died.",
        )


def retention_is_high(row: Row, context: Context) -> Iterator[Problem]:
    pen, least = pen_of(row, context), context.protocol.limits["retention_min"]
    if pen.test is None or pen.share_with_cwt is None or row["retention"] >= least:
        return
    retagged, low = pen.count("retagged"), f"{_PERCENT(row['retention'])}, under {_PERCENT(least)}"
    if not pen.test_of(RECHECK) and not pen.is_all_tested:
        if pen.holder(*FIRST_TEST) is row:
            yield warning(
                "low_retention",
                "tested_with_cwt",
                f"Retention is {low}. Recheck the whole batch, and enter the fish with and "
                "without CWTs as the retest. Then retag those without.",
                "tested_without_cwt",
            )
    elif float(pen.share_with_cwt) < least and not 0 < pen.test.shed <= retagged:
        names = RECHECK if pen.test_of(RECHECK) else FIRST_TEST
        words = (
            f"Only {retagged:,} were retagged, so {_PERCENT(float(pen.share_with_cwt))} have "
            "CWTs. Retag the rest, or accept this warning."
            if retagged
            else f"Retag the {pen.test.shed:,} without CWTs from the same spool, and enter how "
            "many under Retagged."
            if pen.is_all_tested
            else f"Recheck all {pen.live:,} fish, retag those without CWTs, and enter how many "
            "under Retagged."
        )
        if pen.holder(*names) is row:
            # The first test's warning may have been accepted, under its own field.
            field, other = names[::-1] if names == RECHECK else names
            yield warning("low_retention", field, f"Retention is {low}. {words}", other)


def retest_is_of_all(row: Row, context: Context) -> Iterator[Problem]:
    """A second sample is one thing. A count of most of the batch has lost some fish."""
    pen, limits = pen_of(row, context), context.protocol.limits
    if not (retest := pen.test_of(RECHECK)) or pen.holder(*RECHECK) is not row:
        return
    is_meant_as_all = pen.count("retagged") or retest.size > 2 * limits["retention_sample"]
    if is_meant_as_all and pen.live - retest.size > max(
        pen.live * _MISCOUNT, limits["losses_ignored"]
    ):
        yield warning(
            "retest_not_all",
            RECHECK[0],
            f"The retest adds up to {retest.size:,} fish, but {pen.live:,} are alive, so the rest "
            "are taken to be like them. Check both numbers, and recheck every fish.",
            RECHECK[1],
            "live",
        )


def retagged_were_found(row: Row, context: Context) -> Iterator[Problem]:
    pen = pen_of(row, context)
    if not row["retagged"] or pen.holder("retagged") is not row or row["retagged"] > pen.tagged:
        return
    if pen.test is None:
        words = "there is no test. Enter the test and the retest of the whole batch"
    else:
        found = round_half_up(Fraction(pen.test.shed, pen.test.size) * max(pen.test.size, pen.live))
        if row["retagged"] <= found:
            return
        words = (
            f"the test gives only {found:,} without CWTs, so every live fish is counted as valid. "
            "The retest should be the whole batch's count before retagging"
        )
    yield warning(
        "retagged_over_negatives",
        "retagged",
        f"{counted(row['retagged'], 'fish')} got new tags, but {words}.",
        "retention",
    )


def usual_deaths(row: Row, context: Context) -> Iterator[Problem]:
    pen, limits = pen_of(row, context), context.protocol.limits
    nights = max(days_between(row["date"], row["released_on"]) - 1, 1)
    for name, words, share in (
        ("overnight_morts", "overnight deaths", limits["death_share_max"]),
        ("later_morts", "later deaths", limits["death_share_max"] * nights),
    ):
        is_unusual = (row[name] or 0) > max(share * pen.tagged, limits["losses_ignored"])
        if is_unusual and pen.holder(name) is row and pen.tagged > 0 and pen.live >= 0:
            yield unusual_loss(name, words, row[name], pen.tagged, share)


def unusual_loss(name: str, words: str, number: int, among: int, share: float) -> Problem:
    return warning(
        "unusual_losses",
        name,
        f"{number:,} {words} out of {among:,} is {number / among:.1%}, over the usual "
        f"{share:.0%}. Check the count, and explain under Comments.",
        "tagged",
    )


def likely_release(row: Row, context: Context) -> Iterator[Problem]:
    if row["release_date"] is None:
        return
    days, most = (
        days_between(row["date"], row["release_date"]),
        context.protocol.limits["days_held_max"],
    )
    tagged, released = long_date(row["date"]), long_date(row["release_date"])
    if days < 0:
        yield error(
            "released_before_tagged",
            "release_date",
            f"The release date {released} is before the fish were tagged, on {tagged}. Correct it.",
        )
    elif days > most:
        yield warning(
            "long_hold",
            "release_date",
            f"From {tagged} to {released} is {days:,} days in the pen, over the usual {most:g}. "
            "Check the release date.",
            "date",
        )
