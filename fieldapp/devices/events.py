"""The events that parsers make from a device's lines, and those of a live connection."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple


class Detection(NamedTuple):
    pit: str
    time: str  # by the device's clock, to the millisecond
    antenna: str = ""
    reader: str = ""
    duration_s: float | None = None
    reads: int | None = None
    is_noise: bool = False
    is_live: bool = True  # not from the reader's memory


@dataclass(frozen=True)
class PlainDetections:
    """Code, time, antenna and reader of many lines at once, for files of millions."""

    rows: list[tuple[str, str, str, str]]


class RadioDetection(NamedTuple):
    radio_mhz: float
    radio_code: int
    time: str
    antenna: str = ""
    signal: int | None = None
    mortality: bool | None = None
    latitude: float | None = None
    longitude: float | None = None
    is_noise: bool = False


class Measurement(NamedTuple):
    kind: str  # count, injection, reset, rollover, tag, no_tag, weight_g or length_mm
    value: float
    is_new_fish: bool = True  # not the same load, read again as it settles


class GpsFix(NamedTuple):
    latitude: float
    longitude: float
    time: str  # UTC, as the GPS gives it


@dataclass(frozen=True)
class Status:
    values: Mapping[str, Any]  # battery_v, noise_pct, antenna_a, memory_pct, clock_offset_s


@dataclass(frozen=True)
class Alarm:
    text: str
    antenna: str = ""
    count: int = 1


@dataclass(frozen=True)
class Note:
    text: str
    is_warning: bool = False


@dataclass(frozen=True)
class Jump(Note):
    """A count that cannot follow the one before. It is confirmed if the next continues from it."""

    is_warning: bool = True
    is_confirmed: bool = False


@dataclass(frozen=True)
class DamagedLine:
    """A line that should have been a reading."""

    cause: str


@dataclass(frozen=True)
class SkippedLine:
    """A line that is understood, and rightly gives no reading."""

    reason: str
    has_tag: bool = False


@dataclass(frozen=True)
class OtherLine:
    """A line of a file that is no record and holds no tag code, such as a title."""


@dataclass(frozen=True)
class Request:
    purpose: str  # one of the driver's commands is due


@dataclass(frozen=True)
class Simulated:
    """All that comes from this source is made up."""


DeviceEvent = (
    Detection | PlainDetections | RadioDetection | Measurement | GpsFix | Status | Alarm
    | Note | DamagedLine
    | SkippedLine | OtherLine | Request | Simulated
)  # fmt: skip


@dataclass(frozen=True)
class ReceivedLine:
    at: datetime
    line: str
    events: list[DeviceEvent] = field(default_factory=list)


@dataclass(frozen=True)
class LinkChange:
    """The connection came up, or went down with a cause."""

    at: datetime
    port: str
    cause: str = ""
    is_retrying: bool = False

    @property
    def problem(self) -> str:
        return f"{self.cause} Trying again." if self.is_retrying else self.cause


LiveEvent = ReceivedLine | LinkChange

_VALUES = {
    "count": "Counter at {:,.0f}",
    "injection": "Injection",
    "reset": "The counter was reset at {:,.0f}",
    "rollover": "The counter rolled over at {:,.0f}",
    "tag": "Tag",
    "no_tag": "No tag",
    "weight_g": "{:g} g",
    "length_mm": "{:g} mm",
}
STATUS_LABELS = {
    "battery_v": "battery {:.1f} V",
    "noise_pct": "noise {:.0f}%",
    "antenna_a": "antenna {:.1f} A",
    "memory_pct": "memory {:.0f}% full",
    "clock_offset_s": "clock {:+,.0f} s",
}


def describe(event: DeviceEvent) -> str:
    match event:
        case Detection():
            return f"{'Noise' if event.is_noise else 'Tag'} {event.pit}"
        case Measurement():
            times = f" × {event.value:.0f}" if "tag" in event.kind and event.value != 1 else ""
            return _VALUES[event.kind].format(event.value) + times
        case GpsFix():
            return f"{event.latitude:.5f}, {event.longitude:.5f}"
        case Status():
            return ", ".join(STATUS_LABELS[name].format(v) for name, v in event.values.items())
        case Alarm():
            return f"Alarm: {event.text}"
        case Note():
            return event.text
        case DamagedLine():
            return f"Damaged: {event.cause}"
        case SkippedLine():
            return f"({event.reason})"
    return ""
