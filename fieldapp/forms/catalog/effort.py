"""The effort forms: a fish wheel's fishing periods, and gillnet sets."""

from dataclasses import replace

from fieldapp.forms import fishing_periods
from fieldapp.forms.catalog import shared
from fieldapp.forms.checks import catch_and_effort, effort
from fieldapp.forms.checks.common import together, within
from fieldapp.forms.checks.used_twice import entered_once
from fieldapp.forms.fishing_periods import hours_fished
from fieldapp.forms.form import Calculated, Field, Form, Row
from fieldapp.forms.values.base import Identifier, Text
from fieldapp.forms.values.dates import DateWithTime, Time, Times, TimeWithDate
from fieldapp.forms.values.numbers import Integer, Number, Rounded, show_rounded

WHEEL = Field("wheel", "Wheel", Identifier(3), aliases="fish wheel, fishwheel, FW", sticky=True)
SET_NO = Field("set_no", "Set #", Identifier(3), aliases="drift", sticky=True)
_START = Field(
    "start", "Start", Time(), "The time fishing started", "start time, time start, begin, time in"
)
_STOP = Field(
    "stop",
    "Stop",
    TimeWithDate("stop_date"),
    "The time fishing stopped. With no stop date, a time before the start means the next day",
    "stop time, end, end time, time stop, time out",
)
_STOP_DATE = Field(
    "stop_date",
    "Stop date",
    DateWithTime("stop"),
    "The day fishing stopped. Needed only after a day or more, or a very long night",
    "end date, date stopped, date out, date ended",
    since=2,
)
_TO_THE_SECOND = Time(width=7)


def _hours(row: Row) -> float | None:
    minutes = fishing_periods.minutes(row)
    return None if minutes is None else minutes / 60


WHEEL_EFFORT = Form(
    name="wheel_effort",
    title="Fish wheel effort",
    noun="fishing period",
    icon="wheel",
    about="One fishing period of one wheel, from start to stop.",
    fields=(
        shared.DATE,
        shared.SITE,
        WHEEL,
        shared.SHIFT,
        _START,
        _STOP,
        _STOP_DATE,
        Field("rpm", "RPM", Number(width=3), "RPM", "wheel rpm, speed, turns a minute"),
        Field("baskets", "Baskets", Integer(width=2), sticky=True),
        shared.CREW,
        Field(
            "arrival",
            "Arrival",
            Time(),
            "The time the crew arrived. Not used for fishing time",
            "arrival time",
        ),
        Field(
            "departure",
            "Departure",
            Time(),
            "The time the crew left. Not used for fishing time",
            "departure time",
        ),
        Field("checks", "Live-box checks", Times(), aliases="check times, box checks"),
        replace(shared.COMMENTS, kind=Text(8)),
    ),
    calculated=(
        shared.STAT_WEEK,
        Calculated(
            "hours", "Hours", Rounded(places=2), "Stop time minus start time", formula=_hours
        ),
    ),
    checks=(
        effort.has_both_ends,
        effort.stop_is_after_start,
        effort.likely_hours,
        effort.no_overlap,
        catch_and_effort.likely_rate("wheel_fish", "wheel_catch_per_hour_max"),
        within("rpm", "rpm"),
        effort.checked_often,
    ),
    indexes=(("stop_date",),),
    ask=("start", "stop", "rpm"),
    paper=("wheel", "shift", "crew", "start", "stop", "hours", "rpm", "checks"),
    names_record=("wheel", "start"),
    same_record=(("wheel", "start"),),
    unit="wheel",
    totaling=None,
    totals=lambda rows: [("Hours", show_rounded(hours_fished(rows), 2))],
)

NET_SET = Form(
    name="net_set",
    title="Gillnet sets",
    noun="set",
    icon="net",
    about="One set or drift of a gillnet.",
    fields=(
        shared.DATE,
        shared.SITE,
        SET_NO,
        shared.SHIFT,
        replace(_START, kind=_TO_THE_SECOND),
        replace(_STOP, kind=TimeWithDate("stop_date", _TO_THE_SECOND.width)),
        _STOP_DATE,
        shared.MESH,
        shared.CREW,
        Field(
            "waypoint",
            "Waypoint",
            Identifier(4),
            "The waypoint's name or number in the GPS",
            "way point, gps, wpt",
        ),
        shared.LATITUDE,
        shared.LONGITUDE,
        replace(shared.COMMENTS, kind=Text(8)),
    ),
    calculated=(
        shared.STAT_WEEK,
        Calculated(
            "minutes",
            "Minutes",
            Rounded(),
            "Stop time minus start time",
            formula=fishing_periods.minutes,
        ),
    ),
    checks=(
        effort.has_both_ends,
        effort.stop_is_after_start,
        effort.no_overlap,
        effort.set_not_too_long,
        catch_and_effort.likely_rate("net_fish", "net_catch_per_hour_max"),
        within("mesh_in", "mesh_in"),
        entered_once("set_no", "date", "site", "shift"),
        together("latitude", "longitude"),
    ),
    indexes=(("stop_date",),),
    ask=("start", "stop"),
    paper=("set_no", "shift", "crew", "start", "stop", "minutes", "mesh_in", "waypoint"),
    names_record=("set_no", "start"),
    same_record=(("set_no", "start"),),
    unit="set_no",
    totaling=None,
    totals=lambda rows: [("Minutes", show_rounded(60 * hours_fished(rows)))],
)
