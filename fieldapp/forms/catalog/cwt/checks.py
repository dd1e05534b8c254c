"""Every check of the CWT daily log, with those on its arithmetic and on line d."""

from collections.abc import Iterator

from fieldapp.errors import counted
from fieldapp.forms.catalog.cwt import code_checks, counter_checks, counters, pen_checks, retags
from fieldapp.forms.catalog.cwt.pens import FIRST_TEST, RECHECK
from fieldapp.forms.catalog.cwt.valid_tags import deductions, pen_of
from fieldapp.forms.context import Context
from fieldapp.forms.form import Check, Row
from fieldapp.forms.problem import Problem, error, warning
from fieldapp.forms.values.dates import long_date


def impossible_arithmetic(row: Row, context: Context) -> Iterator[Problem]:
    """Only the first broken line is reported, since those below it follow from it."""
    if backward := counter_checks.runs_backward(row):
        yield backward
    elif row["tagged"] is not None and row["tagged"] < 0:
        yield error(
            "deductions_over_injections",
            "retags",
            f"Retags and deaths add up to {deductions(row):,}, more than the "
            f"{counted(row['injections'], 'injection')}. Check them and the counter numbers.",
        )
    elif too_many := pen_checks.too_many_fish(row, pen_of(row, context)):
        yield too_many


def half_filled_pairs(row: Row, context: Context) -> Iterator[Problem]:
    pairs = [FIRST_TEST, RECHECK]
    # A sheet with only its beginning number is simply a day's work under way.
    if counters.readings(row, "counter_end") or row["date"] < context.today:
        pairs += [(f"{column}counter_end", f"{column}counter_begin") for column in counters.COLUMNS]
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


def line_d(row: Row, context: Context) -> Iterator[Problem]:
    limits, injections = context.protocol.limits, row["injections"]
    if not injections or row["tagged"] < 0:
        return
    retagged, number = retags.on_day(row, context), counters.sum_of_columns(row, "retags")
    # Those that follow a failed test are expected, whichever of the day's sheets has them.
    own = max(number - retags.fish_in(retagged, "line d", "missing"), 0)
    for name, words, lost, share in (
        ("retags", "other retags" if own < number else "retags", own, limits["retag_share_max"]),
        (
            "tagging_morts",
            "tagging deaths",
            counters.sum_of_columns(row, "tagging_morts"),
            limits["death_share_max"],
        ),
    ):
        if lost > max(share * injections, limits["losses_ignored"]):
            yield pen_checks.unusual_loss(name, words, lost, injections, share)
    if number < (row["recaps_without_cwt"] or 0):
        yield warning(
            "recaptures_not_retagged",
            "retags",
            f"Recaptures without CWTs ({row['recaps_without_cwt']}) should be retagged, but there "
            f"are only {number} retags. Add them to the retags.",
            "recaps_without_cwt",
        )
    for each in (each for each in retagged if each.place == "missing"):
        done = [sheet for sheet in retags.days_sheets(row, context) if sheet["injections"]]
        machines = {sheet["machine"] for sheet in each.pen.sheets}
        if next((s for s in done if s["machine"] in machines), done[0]) is row:
            yield warning(
                "retags_left_out",
                "retags",
                f"{counted(each.fish, 'fish')} from {long_date(each.batch['date'])} got new tags, "
                "but this day's retags are too few to include them, so they are counted twice. "
                "Add them to the retags of the day and machine that did them.",
                other=each.batch.get("id"),
            )
            return


def offer(row: Row, context: Context) -> Row:
    begin = counter_checks.beginning_number(row, context)
    return {"counter_begin": begin, "retags": retags.to_offer(row, context)}


CHECKS: tuple[Check, ...] = (
    impossible_arithmetic,
    half_filled_pairs,
    pen_checks.sheets_agree,
    pen_checks.has_a_test,
    pen_checks.retention_is_high,
    pen_checks.enough_tested,
    pen_checks.retest_is_of_all,
    pen_checks.retagged_were_found,
    line_d,
    pen_checks.usual_deaths,
    pen_checks.likely_release,
    counter_checks.counter_continues,
    counter_checks.rollover_counts_its_zero,
    counter_checks.columns_do_not_overlap,
    counter_checks.usual_number,
    code_checks.use_of_tag_code,
    code_checks.one_camp_to_a_spool,
)
