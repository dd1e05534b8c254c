"""Assigning a fate to a radio-tagged fish, from where it was detected."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from fieldapp.forms.study_design import Place, TrackingSettings

SPAWNED, UPRIVER, CAUGHT_ABOVE = "spawned", "upriver", "caught above"
DEAD_BELOW, CAUGHT_BELOW, BACKED_OUT = "dead below", "caught below", "backed out"
OUTSIDE, NEVER_LOCATED = "left the study", "never located"
ENTERED = (SPAWNED, UPRIVER, CAUGHT_ABOVE)
DROPPED_OUT = (DEAD_BELOW, CAUGHT_BELOW, BACKED_OUT, OUTSIDE)
FATES = (*ENTERED, *DROPPED_OUT, NEVER_LOCATED)
STATION, FIX, CATCH, FOUND = "station", "fix", "catch", "found"
# As the reports number them.
_NUMBERS: Mapping[str, Mapping[str, int]] = {
    "border": {
        NEVER_LOCATED: 1,
        DEAD_BELOW: 2,
        CAUGHT_BELOW: 3,
        UPRIVER: 4,
        CAUGHT_ABOVE: 5,
        SPAWNED: 6,
    },
    "residence": {
        SPAWNED: 2,
        DEAD_BELOW: 3,
        CAUGHT_BELOW: 4,
        CAUGHT_ABOVE: 5,
        BACKED_OUT: 6,
        NEVER_LOCATED: 6,
    },
}
_EARTH_KM = 6371


@dataclass(frozen=True)
class Sighting:
    first: str
    last: str
    name: str
    place: Place | None  # None where its position is in no known area
    by: str
    turned_back: bool = False  # it left a station downstream
    position: tuple[float, float] | None = None
    is_motionless: bool = False

    @property
    def is_upriver(self) -> bool:
        return self.place is not None and self.place.order > 0 and not self.turned_back

    @property
    def area(self) -> str:
        return self.place.area if self.place and self.is_upriver else ""


@dataclass(frozen=True)
class Fate:
    name: str
    area: str = ""


def days_between(first: str, last: str) -> float:
    return (datetime.fromisoformat(last) - datetime.fromisoformat(first)).total_seconds() / 86_400


def place_at(tracking: TrackingSettings, position: tuple[float, float]) -> str | None:
    """The nearest of the places whose circle holds a position."""

    def km_from(centre: tuple[float, float]) -> float:
        north, east = (math.radians(a - b) for a, b in zip(position, centre, strict=True))
        return _EARTH_KM * math.hypot(north, east * math.cos(math.radians(centre[0])))

    near = [
        (km, name)
        for name, place in tracking.places.items()
        if place.center and (km := km_from(place.center)) <= place.radius_km
    ]
    return min(near)[1] if near else None


def _farthest(track: Sequence[Sighting]) -> Fate:
    """Flights say where a fish spawned, and towers only where flights missed it."""
    catches = [each for each in track if each.by == CATCH]
    if catches:
        return Fate(CAUGHT_ABOVE if catches[0].is_upriver else CAUGHT_BELOW)
    homes = [each for each in track if each.area]
    if homes:
        best = max(homes, key=lambda s: (s.by != STATION, s.place.order if s.place else 0, s.last))
        return Fate(SPAWNED, best.area)
    return Fate(UPRIVER if any(each.is_upriver for each in track) else DEAD_BELOW)


def _resident(track: Sequence[Sighting], days: float) -> Fate:
    """A fish belongs to the last area in which it stayed long enough, or for good."""
    home, area, since = "", "", ""
    for each in track:
        has_stayed = bool(area) and days_between(since, each.first) >= days
        if each.by == CATCH:
            home = area if has_stayed else home
            return Fate(CAUGHT_ABOVE, home) if home else Fate(CAUGHT_BELOW)
        if each.area != area:
            home = area if has_stayed else home
            area, since = each.area, each.last if each.by == STATION else each.first
    if area or home:
        return Fate(SPAWNED, area or home)
    reached_a_station = any(each.is_upriver or each.by == STATION for each in track)
    return Fate(BACKED_OUT if reached_a_station else DEAD_BELOW)


def _last_heard(track: Sequence[Sighting]) -> Fate:
    """A fish belongs to the area whose lower station it passed, if it then left by neither end."""
    last = next((each for each in track if each.by == CATCH), track[-1])
    if last.place and last.place.is_outside and not last.turned_back:
        return Fate(OUTSIDE)
    if last.by == CATCH:
        return Fate(CAUGHT_ABOVE if last.is_upriver else CAUGHT_BELOW)
    if last.area:
        return Fate(SPAWNED, last.area)
    if last.is_upriver or (last.place and last.place.order > 1):
        return Fate(UPRIVER)
    return Fate(BACKED_OUT if any(each.is_upriver for each in track) else DEAD_BELOW)


def propose(track: Sequence[Sighting], tracking: TrackingSettings) -> Fate:
    """`track` is in order of time."""
    placed = [each for each in track if each.place]
    if not placed:
        return Fate(NEVER_LOCATED)
    if tracking.rules == "residence":
        return _resident(placed, tracking.days_above)
    return _last_heard(placed) if tracking.rules == "stations" else _farthest(placed)


def number(fate: Fate, tracking: TrackingSettings, counted_area: str) -> int | None:
    if tracking.rules == "residence" and fate == Fate(SPAWNED, counted_area):
        return 1
    return _NUMBERS.get(tracking.rules, {}).get(fate.name)
