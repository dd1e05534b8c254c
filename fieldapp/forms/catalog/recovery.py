"""Tags that come back from fisheries, weirs and spawning grounds, and the samples they are in."""

from collections.abc import Iterator
from dataclasses import replace

from fieldapp.forms.catalog import adults, shared
from fieldapp.forms.catalog.spawning import SAMPLE_TYPE
from fieldapp.forms.checks import recaptures, tags
from fieldapp.forms.checks.common import at_most, dates_in_order, together
from fieldapp.forms.checks.lengths import caf_shorter, likely_length
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.context import Context, same_season
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import Identifier, Text
from fieldapp.forms.values.codes import Code, choice
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Number

_SOURCE = Code(
    "source",
    choice("fishery", "f1", "commercial, harvest"),
    choice("weir", "w2"),
    choice("spawning ground", "s3", "spawning grounds, spawning, carcass"),
)
_FISHERY = Field("fishery", "Fishery", Text(16), aliases="gear", sticky=True)
_PERIOD = Field("period", "Period", Identifier(4), "The opening or stratum", "opening")


def _recovered_once(row: Row, context: Context) -> Iterator[Problem]:
    """A fish may be seen at a weir and again on the grounds, but is caught or passed only once."""
    for name, values in tags.tags_on(row):
        for other in context.others(row, same_season(row, "source") | values, limit=1):
            yield warning(
                "recovered_twice",
                name,
                f"{tags.describe_tag(values)} has another recovery "
                f"({context.form.describe(other)}). Read the number again, or merge the two "
                "in Review.",
                other=other["id"],
            )
            return


RECOVERY = Form(
    name="recovery",
    title="Tag recoveries",
    noun="recovery",
    icon="return",
    about="A tag of any kind, recovered from a fishery, weir or spawning ground.",
    fields=(
        shared.DATE,
        shared.SITE,
        Field("source", "Source", _SOURCE, aliases="recovery type, recovered in", sticky=True),
        shared.SPECIES,
        replace(SAMPLE_TYPE, sticky=True),
        replace(_FISHERY, help="As on the Harvest form. Needed where a site has several", since=2),
        replace(_PERIOD, help="As on the Harvest form. Blank goes by the date", since=2),
        replace(shared.TAG, help="The external tag's number. Leave blank if it cannot be read"),
        shared.PIT,
        shared.RADIO_MHZ,
        shared.RADIO_CODE,
        replace(shared.CODE, sticky=False),
        replace(adults.LENGTH, help="Length from mid-eye to tail fork (METF)"),
        adults.CAF,
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(
        recaptures.check,
        _recovered_once,
        likely_length,
        caf_shorter,
        together("radio_mhz", "radio_code"),
    ),
    header=("site", "source", "species", "sample_type", "fishery"),
    ask=("tag", "length_mm"),
    paper=("date", "source", "tag", "length_mm"),
    names_record=("tag", "pit", "tag_code"),
    indexes=(("tag",), ("pit",), ("radio_mhz", "radio_code"), ("tag_code",)),
    same_record=(("tag",), ("pit",)),
    remarks=recaptures.describe_recaptures,
    totaling=None,
    totals=shared.sums("Recoveries"),
)

_COUNTS = (
    shared.count_field(
        "catch", "Catch", "Total fish caught, including tagged fish", "harvest, total catch"
    ),
    Field(
        "catch_variance",
        "Variance",
        Number(width=8),
        "Variance of the catch. Blank if the catch is exact",
        "var catch",
    ),
    shared.count_field(
        "inspected",
        "Inspected",
        "Number of fish inspected. Blank means the entire catch",
        "sampled, examined",
    ),
    shared.count_field("clips_seen", "Clips seen", aliases="ad clips seen"),
    shared.count_field("heads_received", "Heads received", aliases="heads"),
    shared.count_field("tags_detected", "Tags detected"),
    shared.count_field("tags_decoded", "Tags decoded"),
)

HARVEST = Form(
    name="harvest",
    is_for_office=True,
    title="Harvest",
    paper_title="Fishery catch and samples",
    noun="sample",
    icon="boat",
    about="A fishery's catch in one period, and how much of it was sampled.",
    fields=(
        shared.DATE,
        shared.SITE,
        _FISHERY,
        shared.SPECIES,
        _PERIOD,
        Field(
            "last_date",
            "Last day",
            Date(),
            "The last day that this catch covers. Needed if it covers more than a stat week",
            "end date, date end, period end, closing date, through",
            since=2,
        ),
        Field("effort", "Effort", Number(), "Boats, permits or days fished", "boats, permits"),
        *_COUNTS,
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(
        dates_in_order("date", "last_date"),
        at_most("inspected", "catch"),
        at_most("clips_seen", "inspected"),
        at_most("heads_received", "clips_seen"),
        at_most("tags_detected", "heads_received"),
        at_most("tags_decoded", "tags_detected"),
        entered_once("date", "site", "fishery", "period", "species"),
    ),
    header=("site", "fishery", "species"),
    ask=("effort", "catch", "inspected"),
    paper=("date", "fishery", "period", "effort", "catch", "inspected"),
    names_record=("fishery", "catch"),
    same_record=(("fishery", "period"),),
    totaling=None,
    totals=shared.sums("Samples", catch="Catch", clips_seen="Clips seen"),
)
