"""The columns of the tables that devices fill."""

from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.numbers import Count, Integer, Number


def _flag(name: str, label: str, about: str) -> Field:
    return Field(name, label, Integer(), f"1 {about}")


_TIME = Field("time", "Time", Text(), "The device's time, with any clock correction")
_ANTENNA = Field("antenna", "Antenna", Text())
_SIMULATED = _flag("is_simulated", "Simulated", "for made-up readings")
_SOURCE = (
    Field("source", "Source", Text(), "The file or port"),
    Field("log", "Log", Text(), "The id of its row in device_logs"),
)
_DOUBTS = (
    _flag("is_noise", "Noise", "for a code that cannot be a tag"),
    _flag("is_doubtful_clock", "Suspect clock", "until the clock has been corrected"),
    _SIMULATED,
    Field("device_time", "Device's time", Text(), "As the device wrote it"),
    *_SOURCE,
)
_RADIO = (shared.RADIO_MHZ, shared.RADIO_CODE)
_PLACE = (shared.LATITUDE, shared.LONGITUDE)

READINGS = {
    "pit_detections": (
        _TIME,
        shared.SITE,
        Field("reader", "Reader", Text()),
        _ANTENNA,
        shared.PIT,
        _flag("is_test", "Test tag", "for a test or marker tag, or a simulated reading"),
        Field("duration_s", "Duration", Number("s")),
        Field("reads", "Reads", Count()),
        *_DOUBTS,
    ),
    "radio_detections": (
        _TIME,
        shared.SITE,
        _ANTENNA,
        *_RADIO,
        Field("signal", "Signal", Integer()),
        _flag("mortality", "Mortality", "for a motionless tag. Blank where the file does not say"),
        *_PLACE,
        *_DOUBTS,
    ),
    "device_readings": (
        Field("time", "Time", Text(), "The laptop's time, or UTC in a GPS unit's file"),
        shared.SITE,
        Field("device", "Device", Text()),
        Field(
            "kind",
            "Kind",
            Text(),
            "count, injection, reset, rollover, tag, no_tag, weight_g, length_mm or fix",
        ),
        Field("value", "Value", Number()),
        *_PLACE,
        _SIMULATED,
        *_SOURCE,
    ),
}
_SPAN = (Field("first", "First", Text()), Field("last", "Last", Text()))
_PASS = (shared.SITE, _ANTENNA, *_SPAN, Field("detections", "Detections", Count()))
PASSES = {"pit_detections": (shared.PIT, *_PASS), "radio_detections": (*_RADIO, *_PASS)}
