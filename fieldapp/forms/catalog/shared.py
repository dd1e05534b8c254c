"""Fields that many forms have."""

from dataclasses import replace

from fieldapp.forms.form import Calculated, Field
from fieldapp.forms.values.base import Identifier, Text
from fieldapp.forms.values.codes import Code, Site, Species, choice
from fieldapp.forms.values.dates import Date, Time, stat_week
from fieldapp.forms.values.numbers import Whole
from fieldapp.forms.values.salmon import TAG_CODE

DATE = Field(
    "date",
    "Date",
    Date(),
    aliases="sample date, date sampled, date caught, catch date, capture date, tag date, "
    "date tagged, tagging date, obs date, survey date, collection date, day, date time",
    required=True,
    sticky=True,
)
TIME = Field("time", "Time", Time(), aliases="sample time, time caught, capture time")
SITE = Field(
    "site",
    "Site",
    Site(),
    aliases="location, tagging site, sample site, site name, location name, stream name, station",
    sticky=True,
)
SPECIES = Field(
    "species",
    "Species",
    Species(),
    aliases="species name, species code, species id, spp, sp",
    required=True,
    sticky=True,
)
STAGE = Field(
    "stage",
    "Stage",
    Code(
        "stage",
        choice("parr", "p1", "fall, fall parr, fall juvenile, pre-smolt, P"),
        choice("smolt", "s2", "spring, spring smolt, S"),
    ),
    aliases="life stage, fall/spring, release stage",
    sticky=True,
)
CODE = Field(
    "tag_code", "Tag code", TAG_CODE, aliases="code, cwt code, today's tag code", sticky=True
)
REQUIRED_CODE = replace(CODE, required=True)
FISH_NO = Field("fish_no", "Fish #", Whole(width=4), aliases="fish, fish id")
VIAL = Field(
    "vial",
    "Vial",
    Identifier(),
    "Genetics vial or swab number",
    aliases="genetic sample, genetics vial, genetic vial, dna vial, swab",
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
COMMENTS = Field("comments", "Comments", Text(20), aliases="comment, notes, note, remarks")
STAT_WEEK = Calculated(
    "stat_week",
    "Stat week",
    Whole(),
    "Sunday to Saturday; week 1 ends on the first Saturday of the year",
    aliases="statistical week",
    formula=lambda row: row["date"] and stat_week(row["date"]),
)
