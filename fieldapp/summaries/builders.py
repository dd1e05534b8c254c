"""The function that builds each summary. Separate, because pandas is slow to import."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from fieldapp.forms.catalog import CATCH_FORMS, FISH_FORMS, FORMS
from fieldapp.forms.protocol import Protocol
from fieldapp.summaries import catch, cwt, detections, escapement
from fieldapp.summaries.catalog import CATCH_SUMMARIES, SUMMARIES
from fieldapp.summaries.summary import Frames

_SEEN = ["id", "date", "time", "site", "tag", "pit"]


def _all_fish(frames: Frames, protocol: Protocol) -> pd.DataFrame:
    names = [column.name for column in SUMMARIES["fish"].columns]
    each = (frames(form).assign(form=form) for form in FISH_FORMS)
    stacked = pd.concat(fish.assign(count=fish.get("count", 1))[names] for fish in each)
    return stacked.sort_values("date", kind="stable")


def _tagged(frames: Frames) -> pd.DataFrame:
    caught = [frames(name, True, detections.FISH) for name in CATCH_FORMS]
    return detections.tagged(caught, frames("tag_inventory"))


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


def _daily_catch(form: str, frames: Frames, protocol: Protocol) -> pd.DataFrame:
    return catch.by_day(
        frames(form, only=catch.FISH_COLUMNS), frames(FORMS[form].effort), protocol.species
    )


BUILDERS: dict[str, Callable[[Frames, Protocol], pd.DataFrame]] = {
    "cwt_summary": lambda frames, _: cwt.by_code(frames("cwt_log"), frames("juvenile")),
    "cwt_daily": lambda frames, _: cwt.by_day(frames("cwt_log")),
    **{each.name: partial(_daily_catch, each.forms[0]) for each in CATCH_SUMMARIES},
    "weir_daily": lambda frames, protocol: escapement.passage(
        frames("weir_count"), protocol.interpolate_counts
    ),
    "survey_peaks": lambda frames, _: escapement.peaks(frames("survey")),
    "fish": _all_fish,
    "fish_detections": lambda frames, _: detections.first_and_last(
        _tagged(frames), frames("pit_detections"), frames("radio_detections")
    ),
    "antenna_efficiency": lambda frames, _: detections.efficiency(
        _tagged(frames), frames("pit_detections")
    ),
    "missed_detections": _missed,
}
