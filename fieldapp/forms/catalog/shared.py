"""Fields that many forms have."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fieldapp.forms.form import Calculated, Field, Row, Totals
from fieldapp.forms.values import coordinates
from fieldapp.forms.values.base import Identifier, Text
from fieldapp.forms.values.codes import Code, Person, Site, Species, choice
from fieldapp.forms.values.dates import Date, Time, Year, stat_week
from fieldapp.forms.values.numbers import Count, Integer, Number, show_rounded
from fieldapp.forms.values.pit import PIT_CODE
from fieldapp.forms.values.salmon import TAG_CODE
from fieldapp.forms.values.tags import Frequency, TagNumber

DATE = Field(
    "date",
    "Date",
    Date(),
    aliases="sample date, date sampled, date caught, catch date, capture date, tag date, "
    "date tagged, tagging date, obs date, survey date, collection date, day, date time, "
    "event date, count date, trap date, date collected, date of capture, sampling date, visit date",
    required=True,
    sticky=True,
)
TIME = Field(
    "time",
    "Time",
    Time(),
    aliases="sample time, time caught, capture time, time of day, time sampled",
)
SITE = Field(
    "site",
    "Site",
    Site(),
    aliases="location, tagging site, sample site, site name, location name, stream name, station, "
    "event site name, sampling site, trap site",
    sticky=True,
)
SPECIES_CODE = Species()
SPECIES = Field(
    "species",
    "Species",
    SPECIES_CODE,
    aliases="species name, species code, species id, spp, sp, common name, scientific name, "
    "latin name, taxon, event species name, species common name, fish species",
    required=True,
    sticky=True,
)
STAGES = (
    choice("parr", "p1", "fall, fall parr, fall juvenile, pre-smolt, P"),
    choice("smolt", "s2", "spring, spring smolt, S"),
    choice("fry"),
)
STAGE = Field(
    "stage",
    "Stage",
    Code("stage", *STAGES),
    aliases="life stage, fall/spring, release stage",
    sticky=True,
)
CODE = Field(
    "tag_code", "Tag code", TAG_CODE, aliases="code, cwt code, today's tag code", sticky=True
)
REQUIRED_CODE = replace(CODE, required=True)
FISH_NO = Field("fish_no", "Fish #", Integer(width=4), aliases="fish, fish id, specimen")
VIAL = Field(
    "vial",
    "Vial",
    Identifier(),
    "Genetics vial or swab number",
    aliases="genetic sample, genetics vial, genetic vial, dna vial, swab, dna specimen, dna sample",
)
GEAR = Field(
    "gear",
    "Gear",
    Code(
        "gear",
        choice("fish wheel", also="FW, wheel"),
        choice("dipnet", also="DN"),
        choice("drift gillnet"),
        choice("set gillnet", also="setnet"),
        choice("seine", also="beach seine"),
        choice("weir"),
        choice("trap", also="minnow trap"),
        choice("rod and reel", also="hook and line"),
        is_open=True,
    ),
    aliases="gear type, capture method, trap or seine",
    sticky=True,
)
SHIFT = Field(
    "shift",
    "Shift",
    Code(
        "shift",
        choice("AM", "", "1, morning"),
        choice("PM", "", "2, evening"),
        is_open=True,
        width=4,
    ),
    sticky=True,
)
CREW = Field("crew", "Crew", Person(), aliases="samplers, sampler, technicians", sticky=True)
YEAR = Field("year", "Year", Year(), aliases="season, return year, yr")
LATITUDE = Field("latitude", "Latitude", coordinates.LATITUDE, "North is positive", "lat")
LONGITUDE = Field(
    "longitude", "Longitude", coordinates.LONGITUDE, "West is negative", "lon, long, lng"
)
MESH = Field(
    "mesh_in",
    "Mesh",
    Number("in", positive=True),
    "Stretched mesh size",
    "mesh size",
    sticky=True,
    usual=(0.1, 14),
)
TAG = Field(
    "tag",
    "Tag",
    TagNumber(),
    "The external tag's number",
    "spaghetti tag, dart tag, dart, floy tag, tag id, can tag, mark tag, applied tag, "
    "tag applied, external tag, anchor tag, floy, spaghetti",
)
PIT = Field(
    "pit", "PIT code", PIT_CODE, aliases="pit tag, pit tag code, pit id, hex tag id, pit tag id"
)
RADIO_MHZ = Field(
    "radio_mhz",
    "Radio",
    Frequency(),
    "The radio tag's frequency",
    "frequency, freq, radio frequency, radio freq, mhz",
)
RADIO_CODE = Field("radio_code", "Pulse code", Integer(width=3), aliases="radio id, pulse")
STOCK = Field("stock", "Stock", Text(18), "The stock assigned by the genetics lab")
STOCK_PROBABILITY = Field(
    "stock_probability",
    "Stock probability",
    Number(most=1),
    "The assignment probability, from 0 to 1",
)
COMMENTS = Field(
    "comments", "Comments", Text(20), aliases="comment, notes, note, remarks, comments/notes"
)
STAT_WEEK = Calculated(
    "stat_week",
    "Stat week",
    Integer(),
    "Sunday to Saturday; week 1 ends on the first Saturday of the year",
    aliases="statistical week",
    formula=lambda row: row["date"] and stat_week(row["date"]),
)


def count_field(name: str, label: str, about: str = "", aliases: str = "") -> Field:
    return Field(name, label, Count(width=6), about, aliases)


def sums(noun: str, **labels: str) -> Callable[[Sequence[Row]], Totals]:
    """Totals that are the number of records and the sums of some columns."""
    return lambda rows: [
        (noun, f"{len(rows):,}"),
        *((label, show_rounded(sum(row[n] or 0 for row in rows))) for n, label in labels.items()),
    ]
