"""The summaries of detections: their columns, and what goes into each."""

import pandas as pd

from fieldapp.analysis import detections
from fieldapp.analysis.summary import Frames, Summary
from fieldapp.forms.catalog import FORMS, shared
from fieldapp.forms.form import Field
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import Date
from fieldapp.forms.values.numbers import Count, Proportion, Rounded, Whole

_TAGGING = ("wheel_fish", "net_fish")
_ID = Field("id", "Id", Text(17), "The record's id on its own form")
_SEEN = ["id", "date", "time", "site", "tag", "pit"]


def _tagged(frames: Frames) -> pd.DataFrame:
    wheel, net = (frames(name, True, detections.FISH) for name in _TAGGING)
    return detections.tagged(wheel, net, frames("tag_inventory"))


def _missed(frames: Frames, protocol: Protocol) -> pd.DataFrame:
    logs, recoveries, sampled = frames("device_logs"), frames("recovery"), frames("asl")
    is_antenna = logs["device"].isin(["is1001", "oregon-rfid", "biomark-handheld"])
    sites = logs["site"][is_antenna].fillna("")
    at_weir = recoveries[recoveries["source"].isin(["weir"])].dropna(
        subset=["tag", "pit"], how="all"
    )
    recaptured = sampled.dropna(subset="recap_tag").assign(tag=lambda rows: rows["recap_tag"])
    seen = pd.concat(
        [
            each.reindex(columns=_SEEN).astype({"time": "string", "pit": "string"})
            for each in (at_weir, recaptured)
        ]
    )
    counts = frames("weir_count")[[*_SEEN[:4], "tags_seen"]]
    seen, counts = (each[each["site"].fillna("").isin(sites)] for each in (seen, counts))
    minutes = protocol.limits["detection_window_minutes"]
    return detections.missed(_tagged(frames), seen, counts, frames("pit_detections"), minutes)


OF_DETECTIONS = (
    Summary(
        "fish_detections",
        "Fish detected",
        "The first and last detection of each of our tagged fish at each site.",
        _TAGGING,
        (
            _ID,
            shared.SPECIES,
            shared.TAG,
            shared.PIT,
            shared.RADIO_MHZ,
            shared.RADIO_CODE,
            Field("tagged_on", "Tagged", Date()),
            shared.SITE,
            Field("by", "By", Text(), "PIT or radio"),
            Field("first", "First", Text()),
            Field("last", "Last", Text()),
            Field("detections", "Times", Count()),
            Field("days_out", "Days", Whole(), "From tagging to the first detection"),
        ),
        lambda frames, protocol: detections.first_and_last(
            _tagged(frames), frames("pit_detections"), frames("radio_detections")
        ),
        ("pit_detections", "radio_detections"),
    ),
    Summary(
        "antenna_efficiency",
        "Antenna efficiency",
        "Of the fish that a site's other antennas detected, the share that each one detected too.",
        _TAGGING,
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
                "among", "Among", Text(), "Our fish, or all codes in a file with no PIT-tagged fish"
            ),
        ),
        lambda frames, protocol: detections.efficiency(_tagged(frames), frames("pit_detections")),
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
        _missed,
        ("pit_detections",),
    ),
)
