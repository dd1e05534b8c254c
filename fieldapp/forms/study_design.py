"""The part of a protocol that estimates read: how the run is counted, and the river's places."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from fieldapp.forms.protocol_table import ProtocolTable

DESIGNS = ("fishery", "weir", "tower")
FATE_RULES = ("border", "residence", "stations")


@dataclass(frozen=True)
class Place:
    """A station, a survey area or a fishery."""

    order: float  # going upstream. At 0 or less a fish has not entered the study
    area: str = ""  # where a fish that stays here is taken to spawn
    is_outside: bool = False
    center: tuple[float, float] | None = None
    radius_km: float = 0


@dataclass(frozen=True)
class TrackingSettings:
    rules: str
    places: Mapping[str, Place]
    days_above: float
    least_signal: float  # of a fix from the air
    downstream_antenna: str


@dataclass(frozen=True)
class AbundanceSettings:
    design: str  # blank leaves it to the records
    least_length_mm: int
    alpha: float
    site: str  # of the second event
    area: str  # above a counting tower
    sample_sites: tuple[str, ...]
    counted_stocks: tuple[str, ...]
    outside_stocks: tuple[str, ...]


def _place(name: str, table: ProtocolTable) -> Place:
    table.only(("order", "area", "spawning", "outside", "latitude", "longitude", "radius_km"))
    has_centre = bool({"latitude", "longitude", "radius_km"} & table.values.keys())
    return Place(
        table.get("order", float),
        table.get("area", str, name if table.get("spawning", bool, False) else ""),
        table.get("outside", bool, False),
        (table.get("latitude", float), table.get("longitude", float)) if has_centre else None,
        table.get("radius_km", float) if has_centre else 0,
    )


def read_tracking(top: ProtocolTable) -> TrackingSettings:
    table = top.table("tracking").only(
        ("rules", "days_above", "least_signal", "downstream_antenna")
    )
    return TrackingSettings(
        table.one_of("rules", FATE_RULES, FATE_RULES[0]),
        {name: _place(name, own) for name, own in top.tables("places")},
        table.get("days_above", float, 7),
        table.get("least_signal", float, 0),
        table.get("downstream_antenna", str, ""),
    )


def read_abundance(top: ProtocolTable) -> AbundanceSettings:
    table = top.table("abundance").only([field.name for field in fields(AbundanceSettings)])
    sample_sites, counted, outside = (
        tuple(map(str, table.get(key, list, [])))
        for key in ("sample_sites", "counted_stocks", "outside_stocks")
    )
    return AbundanceSettings(
        table.one_of("design", DESIGNS, ""),
        table.whole("least_length_mm", 0),
        table.proportion("alpha", 0.05),
        table.get("site", str, ""),
        table.get("area", str, ""),
        sample_sites,
        counted,
        outside,
    )
