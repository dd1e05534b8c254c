"""Current state of a device, derived from its readings since it was connected."""

from collections import deque
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from fieldapp.core import search
from fieldapp.core.project_file import ProjectFile
from fieldapp.devices.events import (
    Alarm,
    DamagedLine,
    Detection,
    DeviceEvent,
    GpsFix,
    Jump,
    LinkChange,
    LiveEvent,
    Measurement,
    Note,
    ReceivedLine,
    Simulated,
    Status,
)
from fieldapp.forms.checks.common import SIMULATED_MARK
from fieldapp.forms.form import Row
from fieldapp.forms.values import pit
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import long_date

_LINES_KEPT, _DETECTIONS_KEPT = 300, 200
_TEST_TAG_COUNTS_FOR, _FIX_LASTS = timedelta(hours=1), timedelta(seconds=15)


@dataclass
class DeviceState:
    """What is known about a device now: its connection, recent lines, counts and alarms."""

    markers: set[str]  # test tags that the project has listed
    is_up: bool = False
    cause: str = ""  # why it is disconnected
    since: datetime = field(default_factory=datetime.now)
    outages: int = 0
    is_simulated: bool = False
    last_line_at: datetime | None = None
    lines: deque[ReceivedLine] = field(default_factory=lambda: deque(maxlen=_LINES_KEPT))
    detections: deque[Detection] = field(default_factory=lambda: deque(maxlen=_DETECTIONS_KEPT))
    detected: int = 0
    damaged: int = 0
    test_tag_at: datetime | None = None
    status: dict[str, Any] = field(default_factory=dict)
    alarms: dict[tuple[str, str], Row] = field(default_factory=dict)
    note: Note | None = None
    jumps: list[Jump] = field(default_factory=list)
    first_count: int | None = None
    count: int | None = None  # as the counter's own display shows it
    # Running totals of tag, no_tag and injection, and the counts lost to resets and rollovers.
    totals: dict[str, int] = field(default_factory=dict)
    fix: tuple[datetime, GpsFix] | None = None

    def update(self, event: LiveEvent) -> None:
        if isinstance(event, LinkChange):
            if self.is_up and event.cause:
                self.outages += 1
            self.is_up, self.cause, self.since = not event.cause, event.problem, event.at
            return
        if event.events == [Simulated()]:
            self.is_simulated = True
            return
        self.lines.append(event)
        self.last_line_at = event.at if event.line else self.last_line_at
        for parsed in event.events:
            self._take(parsed, event.at)

    def _take(self, event: DeviceEvent, at: datetime) -> None:
        match event:
            case Detection():
                self.detected += 1
                if event.is_live:
                    self.detections.append(event)
                    self.test_tag_at = at if self.is_test(event.pit) else self.test_tag_at
            case Measurement(kind="count"):
                self.count = int(event.value)
                self.first_count = self.count if self.first_count is None else self.first_count
            case Measurement():
                self.totals[event.kind] = self.total(event.kind) + int(event.value)
            case GpsFix():
                self.fix = at, event
            case Status():
                self.status |= event.values
            case Alarm():
                key = event.text, event.antenna
                times = self.alarms.get(key, {}).get("times", 0) + event.count
                self.alarms[key] = {
                    "alarm": event.text,
                    "antenna": event.antenna,
                    "times": times,
                    "last": f"{at:%H:%M:%S}",
                }
            case Jump():
                self.note = event
                self.jumps.append(event)
            case Note():
                self.note = event
            case DamagedLine():
                self.damaged += 1

    def total(self, *kinds: str) -> int:
        return sum(self.totals.get(kind, 0) for kind in kinds)

    def is_test(self, code: str) -> bool:
        return pit.is_test(code, self.markers)

    def position(self, now: datetime) -> GpsFix | None:
        return self.fix[1] if self.fix and now - self.fix[0] < _FIX_LASTS else None

    def daily_check(self, now: datetime) -> Row:
        """Values for `station_check`. With no recent test tag, that field is left to the crew."""
        is_tested = self.test_tag_at and now - self.test_tag_at < _TEST_TAG_COUNTS_FOR
        alarms = "; ".join(
            f"{a['alarm']} {a['antenna']} × {a['times']:,}" for a in self.alarms.values()
        )
        noise = f"Noise {self.status['noise_pct']:.0f}%" if "noise_pct" in self.status else ""
        remarks = (SIMULATED_MARK if self.is_simulated else "", noise, alarms)
        return {name: self.status.get(name) for name in ("battery_v", "clock_offset_s")} | {
            "date": f"{now:%Y-%m-%d}",
            "time": f"{now:%H:%M}",
            "test_tag_ok": "Y" if is_tested else None,
            "comments": ". ".join(filter(None, remarks)) or None,
        }


def tagged_fish(project: ProjectFile, code: str) -> Row | None:
    """The fish that carries a code, whether it was scanned or only its dart tag was written."""
    return next((row for _, row in search.fish_with_code(project, code)), None)


def describe_tag(project: ProjectFile, code: str) -> str:
    if fish := tagged_fish(project, code):
        size = fish["length_mm"] and f"{fish['length_mm']} mm"
        looks = ", ".join(
            filter(
                None, (species_name(fish["species"]), size, fish["tag"] and f"tag {fish['tag']}")
            )
        )
        return f"{looks}, tagged {long_date(fish['date'])}" + (
            f" at {fish['site']}" if fish["site"] else ""
        )
    is_listed = project.records.find("tag_inventory", {"pit": code}, limit=1)
    return (
        "In the tag inventory, but not on any fish in this file"
        if is_listed
        else "Not one of this project's tags"
    )
