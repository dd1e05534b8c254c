"""The logbooks of radio tracking and of PIT arrays."""

from collections.abc import Iterator

from fieldapp.forms.catalog import shared
from fieldapp.forms.checks import recaptures
from fieldapp.forms.checks.common import together, within
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.problem import Problem, warning
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.codes import Code, Person, YesNo
from fieldapp.forms.values.dates import Time
from fieldapp.forms.values.numbers import Integer, Number

RADIO_FIX = Form(
    name="radio_fix",
    title="Radio fixes",
    noun="fix",
    icon="pin",
    about="Handwritten radio tag locations from a boat or plane.",
    fields=(
        shared.DATE,
        shared.SITE,
        shared.TIME,
        shared.RADIO_MHZ,
        shared.RADIO_CODE,
        shared.LATITUDE,
        shared.LONGITUDE,
        Field("area", "Area", Code("area", is_open=True, width=16), aliases="tributary, river"),
        Field("mortality", "Mortality", YesNo(), "Y if the tag gave its mortality signal", "mort"),
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(
        recaptures.check,
        together("radio_mhz", "radio_code"),
        together("latitude", "longitude"),
    ),
    header=("site",),
    ask=("time", "radio_mhz", "radio_code", "latitude", "longitude", "area"),
    paper=("date", "time", "radio_mhz", "radio_code", "latitude", "longitude", "area", "mortality"),
    names_record=("radio_mhz", "radio_code"),
    indexes=(("radio_mhz", "radio_code"),),
    remarks=recaptures.describe_recaptures,
    totaling=None,
    totals=lambda rows: [
        ("Fixes", f"{len(rows):,}"),
        ("Radios", f"{len({(row['radio_mhz'], row['radio_code']) for row in rows}):,}"),
    ],
)


def _station_problems(row: Row, context: Context) -> Iterator[Problem]:
    if row["test_tag_ok"] == "N":
        yield warning(
            "test_tag_failed",
            "test_tag_ok",
            "The test tag was not read, so fish may be passing undetected. Fix the station and "
            "test again. Then accept this warning with a note on what was done.",
        )
    if abs(row["clock_offset_s"] or 0) > context.protocol.limits["clock_offset_s_max"]:
        yield warning(
            "clock_off",
            "clock_offset_s",
            f"The device's clock is {abs(row['clock_offset_s']):,} seconds "
            f"{'fast' if row['clock_offset_s'] > 0 else 'slow'}. Set it, and correct the times it "
            "has already logged.",
        )


STATION_CHECK = Form(
    name="station_check",
    title="Station checks",
    paper_title="Station and flight logbook",
    noun="visit",
    icon="antenna",
    about="A visit to a PIT array or radio tower, or a survey flight.",
    fields=(
        shared.DATE,
        shared.SITE,
        Field(
            "device", "Device", Text(), "The reader or receiver", "receiver, reader", sticky=True
        ),
        Field("staff", "Staff", Person(), aliases="crew, observer", sticky=True),
        shared.TIME,
        Field("end_time", "End time", Time(), aliases="time ended, end"),
        Field("battery_v", "Battery", Number("V"), aliases="battery voltage, voltage, volts"),
        Field("test_tag_ok", "Test tag read", YesNo(), aliases="test tag"),
        Field(
            "clock_offset_s",
            "Clock offset",
            Integer("s", least=None),
            "Device time minus true time",
            "clock error",
        ),
        Field("settings", "Settings", Text(14)),
        Field("weather", "Weather", Text()),
        Field("route", "Route", Text(14), "The route of a flight or boat survey"),
        Field("file", "File", Text(14), "The name of the downloaded file", "file name"),
        shared.COMMENTS,
    ),
    calculated=(shared.STAT_WEEK,),
    checks=(within("battery_v", "battery_v"), _station_problems),
    header=("site", "device", "staff"),
    ask=("time", "battery_v", "test_tag_ok"),
    paper=("date", "time", "device", "staff", "battery_v", "test_tag_ok"),
    names_record=("device", "time"),
    totaling=None,
    totals=shared.sums("Visits"),
)
