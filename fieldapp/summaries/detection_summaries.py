"""The summaries of detections: their names and columns."""

from fieldapp.forms.catalog import CATCH_FORMS, FORMS, shared
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Integer, Proportion, Rounded
from fieldapp.summaries.summary import Summary

_ID = Field("id", "Id", Text(17), "The record's id on its form")


DETECTION_SUMMARIES = (
    Summary(
        "fish_detections",
        "Fish detected",
        "The first and last detection of each of this project's tagged fish at each site.",
        CATCH_FORMS,
        (
            _ID,
            shared.SPECIES,
            shared.TAG,
            shared.PIT,
            shared.RADIO_MHZ,
            shared.RADIO_CODE,
            Field("tagged_on", "Tagged", Date()),
            shared.SITE,
            Field("by", "Tag type", Text(), "PIT or radio"),
            Field("first", "First", Text()),
            Field("last", "Last", Text()),
            Field("detections", "Detections", Count()),
            Field("days_out", "Days", Integer(), "From tagging to the first detection"),
        ),
        ("pit_detections", "radio_detections"),
    ),
    Summary(
        "antenna_efficiency",
        "Antenna efficiency",
        "The proportion of fish detected by a site's other antennas that each antenna also "
        "detected.",
        CATCH_FORMS,
        (
            shared.YEAR,
            shared.SITE,
            Field("antenna", "Antenna", Text()),
            Field("fish", "Fish", Count(), "Detected on this antenna"),
            Field("on_others", "On the others", Count()),
            Field("on_both", "On both", Count()),
            Field("efficiency", "Efficiency", Proportion(), "On both / on the others"),
            Field("se", "SE", Rounded(places=3), "Binomial"),
            Field(
                "among",
                "Based on",
                Text(),
                "This project's fish, or all codes if the file has no PIT-tagged fish",
            ),
        ),
        ("pit_detections",),
    ),
    Summary(
        "missed_detections",
        "Missed at the weir",
        "Tagged fish that the weir crew saw, with no detection near that time.",
        ("weir_count", "recovery", "asl"),
        (
            _ID,
            shared.DATE,
            shared.TIME,
            shared.SITE,
            shared.TAG,
            shared.PIT,
            FORMS["weir_count"].columns["tags_seen"],
            Field("detected", "Detected", Count()),
            Field("missed", "Missed", Count()),
        ),
        ("pit_detections",),
    ),
)
