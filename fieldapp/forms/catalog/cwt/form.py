"""The CWT daily log: one day's batch of one tag code on one machine."""

from collections.abc import Callable, Sequence
from typing import Any

from fieldapp.forms.catalog import shared
from fieldapp.forms.catalog.cwt import checks, counters, pens
from fieldapp.forms.catalog.cwt import valid_tags as cwt
from fieldapp.forms.catalog.cwt.layouts import LAYOUTS
from fieldapp.forms.form import Calculated, Derived, Field, Form, Row, Sharing, Totaling
from fieldapp.forms.values.base import Identifier, Text, ValueType
from fieldapp.forms.values.codes import YesNo
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Proportion

_COUNT = Count(width=8)
MORNING_FIELDS = ("overnight_morts", *pens.FIRST_TEST)
RECHECK_FIELDS = (*pens.RECHECK, "retagged")
_TOTALED = ("tagged", "recaps_with_cwt", "recaps_without_cwt", "live", "retention", "valid_tagged")
HOLD_FIELDS = ("release_date", "later_morts")


def _count(name: str, label: str, about: str, aliases: str = "", since: int = 1) -> Field:
    return Field(name, label, _COUNT, about, aliases, since=since)


def _result(name: str, label: str, about: str, formula: Callable[[Row], Any]) -> Calculated:
    return Calculated(name, label, _COUNT, about, formula=formula)


def _of_pen(
    name: str, label: str, about: str, kind: ValueType = _COUNT, since: int = 2
) -> Calculated:
    """A column of `valid_tags.results`."""
    return Calculated(name, label, kind, about, since=since)


def _day_figures(rows: Sequence[Row]) -> Row:
    tested = [row for row in rows if row["valid_tagged"] is not None]
    return {
        "tagged": sum(row["tagged"] or 0 for row in rows),
        "recaptures": cwt.recaptures(rows) or None,
        "retention": cwt.mean_retention(tested),
        "valid_tagged": sum(row["valid_tagged"] for row in tested) if tested else None,
        "released": sum(row["live"] or 0 for row in tested),
    }


CWT_LOG = Form(
    name="cwt_log",
    title="CWT daily log",
    noun="sheet",
    icon="wire",
    about="One day's batch of one tag code on one machine, finished the next morning.",
    fields=(
        shared.DATE,
        shared.SITE,
        shared.SPECIES,
        shared.STAGE,
        Field(
            "machine",
            "Machine",
            Text(8),
            "The tagging machine's serial number",
            "machine serial, machine s/n",
            sticky=True,
        ),
        Field("head_mold", "Head mold", Text(6), aliases="head mold size, mold", sticky=True),
        shared.REQUIRED_CODE,
        Field(
            "wire_sample", "Wire sample", YesNo(), "Y if a piece of the wire is taped to the sheet"
        ),
        _count(
            "counter_end",
            "Ending number",
            "The machine's counter when tagging stopped (line a)",
            "machine ending, counter ending, end",
        ),
        _count(
            "counter_begin",
            "Beginning number",
            "The machine's counter when tagging started (line b)",
            "machine beginning, begin, start",
        ),
        _count(
            "retags",
            "Retags",
            "Number of retags, misses and practice tags (line d). Blank is 0",
            "retags/morts/etc",
        ),
        _count(
            "tagging_morts",
            "Tagging deaths",
            "Fish that died during tagging (line d). Blank is 0",
            "post tagging mortality",
        ),
        _count(
            "seine_counter_end",
            "Seine ending number",
            "The counter after tagging the seined fish. Adds to line c",
        ),
        _count(
            "seine_counter_begin",
            "Seine beginning number",
            "The counter before tagging the seined fish. Adds to line c",
        ),
        _count("seine_retags", "Seine retags", "Retags of seined fish. Adds to line d. Blank is 0"),
        _count(
            "seine_tagging_morts",
            "Seine tagging deaths",
            "Seined fish that died during tagging. Adds to line d. Blank is 0",
        ),
        _count(
            "overnight_morts",
            "Overnight deaths",
            "Fish found dead the next morning (line f)",
            "overnight mortality",
        ),
        _count(
            "recaps_with_cwt",
            "Recaptures with CWTs",
            "Clipped fish caught again that had a CWT (line h)",
        ),
        _count(
            "recaps_without_cwt",
            "Recaptures without CWTs",
            "Clipped fish caught again with no CWT (line i). Count their retags in line d",
        ),
        _count(
            "tested_with_cwt",
            "Tested with CWTs",
            "Fish that had a CWT in the next morning's test (line k)",
        ),
        _count(
            "tested_without_cwt",
            "Tested without CWTs",
            "Fish that had no CWT in the next morning's test (line l)",
        ),
        _count(
            "retest_with_cwt",
            "Retest with CWTs",
            "Fish that had a CWT when the whole batch was rechecked, before any retagging",
        ),
        _count(
            "retest_without_cwt",
            "Retest without CWTs",
            "Fish that had no CWT when the whole batch was rechecked, before any retagging",
        ),
        _count(
            "retagged",
            "Retagged",
            "This batch's fish that had no CWT at the retest, and got a new one before release",
            "retagged after recheck",
            since=2,
        ),
        Field(
            "pen",
            "Pen",
            Identifier(4),
            "Sheets of one date, site and pen share the test and deaths entered on any one of them",
            "net pen, holding pen",
            since=2,
        ),
        Field(
            "release_date",
            "Release date",
            Date(),
            "The day the batch was let go. Blank is the day after tagging",
            "date released",
            since=2,
        ),
        _count(
            "later_morts",
            "Later deaths",
            "All the fish that died after the first morning, up to release. Blank is 0",
            "later mortality",
            since=2,
        ),
        _count(
            "counter_reset_at",
            "Counter reset at",
            "Its last reading before it went back to 0. For a rollover from 99,999, enter 100,000",
            since=2,
        ),
        _count(
            "seine_counter_reset_at",
            "Seine counter reset at",
            "The same, if it happened while tagging the seined fish",
            since=2,
        ),
        shared.COMMENTS,
    ),
    calculated=(
        shared.STAT_WEEK,
        _result("injections", "Injections", "Line c: a − b", counters.injections),
        _result("tagged", "Tagged", "Line e: c − d", cwt.tagged),
        _of_pen("live", "Live", "Line g: e − f, less any later deaths", since=1),
        _result(
            "recaptures",
            "Recaptures",
            "Line j: h + i",
            lambda row: cwt.sum_if_both(row, "recaps_with_cwt", "recaps_without_cwt"),
        ),
        _result(
            "tested",
            "Tested",
            "Line m: k + l",
            lambda row: cwt.sum_if_both(row, "tested_with_cwt", "tested_without_cwt"),
        ),
        _of_pen("retention", "Retention", "Line n: k / m", Proportion(), since=1),
        _of_pen(
            "valid_tagged",
            "Valid tagged",
            "Line o: n × g, rounded half up, plus any retagged fish",
            since=1,
        ),
        _of_pen("overnight_share", "Share of overnight deaths", "This sheet's part of its pen's"),
        _of_pen("later_share", "Share of later deaths", "This sheet's part of its pen's"),
        _of_pen("retagged_share", "Share of retagged", "This sheet's part of its pen's"),
        _of_pen("test_size", "Fish in the test", "The pen's test or retest that line n rests on"),
        _of_pen("released_on", "Released on", "The pen's release date, or the next day", Date()),
    ),
    sharing=Sharing(pens.KEY, cwt.results),
    derived=(
        Derived(
            "cumulative_valid",
            "Cumulative valid",
            _COUNT,
            "Running sum of line o for this tag code",
            formula=cwt.cumulative_valid,
        ),
    ),
    checks=checks.CHECKS,
    later=(*MORNING_FIELDS, *RECHECK_FIELDS, *HOLD_FIELDS, "pen"),
    next_morning=(*MORNING_FIELDS, *RECHECK_FIELDS, "pen"),
    finished_on="released_on",
    names_record=("tag_code", "machine"),
    indexes=(("tag_code",),),
    same_record=(("tag_code", "machine", "counter_begin"),),
    layouts=LAYOUTS,
    offer=checks.offer,
    totaling=Totaling(
        count="valid_tagged",
        figures=_day_figures,
        reads=_TOTALED,
        kind="cwt",
        title="CWT",
    ),
    counted=("tagged", "tagged"),
)
