"""The CWT daily log: one day's batch of one tag code on one machine."""

from collections.abc import Callable
from typing import Any

from fieldapp.forms.catalog import shared
from fieldapp.forms.catalog.cwt import checks
from fieldapp.forms.catalog.cwt import valid_tags as cwt
from fieldapp.forms.catalog.cwt.layouts import LAYOUTS
from fieldapp.forms.form import Calculated, Derived, Field, Form, Row
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import YesNo
from fieldapp.forms.values.numbers import Count, Proportion

_COUNT = Count(width=8)
MORNING_FIELDS = ("overnight_morts", "tested_with_cwt", "tested_without_cwt")


def _count(name: str, label: str, about: str, aliases: str = "") -> Field:
    return Field(name, label, _COUNT, about, aliases)


def _result(name: str, label: str, about: str, formula: Callable[[Row], Any]) -> Calculated:
    return Calculated(name, label, _COUNT, about, formula=formula)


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
            "Fish that had a CWT in a second test. It replaces the first in line n",
        ),
        _count(
            "retest_without_cwt",
            "Retest without CWTs",
            "Fish that had no CWT in a second test. It replaces the first in line n",
        ),
        shared.COMMENTS,
    ),
    calculated=(
        shared.STAT_WEEK,
        _result("injections", "Injections", "Line c: a − b", cwt.injections),
        _result("tagged", "Tagged", "Line e: c − d", cwt.tagged),
        _result("live", "Live", "Line g: e − f", cwt.live),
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
        Calculated("retention", "Retention", Proportion(), "Line n: k / m", formula=cwt.retention),
        _result("valid_tagged", "Valid tagged", "Line o: n × g, rounded half up", cwt.valid_tagged),
    ),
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
    later=(*MORNING_FIELDS, "retest_with_cwt", "retest_without_cwt"),
    names_record=("tag_code", "machine"),
    indexes=(("tag_code",),),
    same_record=(("tag_code", "machine", "counter_begin"),),
    layouts=LAYOUTS,
    offer=checks.offer,
)
