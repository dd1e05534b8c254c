"""The part of a protocol that estimates read: how the run is counted, and the river's places."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from fieldapp.forms.protocol_table import ProtocolTable

DESIGNS = ("fishery", "weir", "tower")
TAG_SOURCES = ("inspected", "catch")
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
    secondary_mark: str  # given with every tag, so that a lost tag shows
    tags_from: str  # the fish that a fishery's tags come back from. Blank is not yet said
    in_season_dropout: float | None  # agreed before the season
    in_season_dropout_of: int
    index_sites: tuple[str, ...]  # the streams whose peaks make up the index count


@dataclass(frozen=True)
class Objective:
    """The precision that a plan asks for: within this much, this share of the time."""

    within: float
    confidence: float


# For the first three, `within` is a share of the estimate. The rest are proportions themselves.
OBJECTIVES = {
    "abundance": "Abundance",
    "smolt": "Smolt abundance",
    "harvest": "CWT harvest",
    "composition": "Age and sex proportions",
    "distribution": "Spawning distribution",
    "stocks": "Stock proportions",
}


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
    dropout = table.get("in_season_dropout", float, 0)
    if not 0 <= dropout < 1:
        table.fail("in_season_dropout", f"{dropout:g} is not valid. Write 22% as 0.22.")
    sample_sites, counted, outside, index_sites = (
        tuple(map(str, table.get(key, list, [])))
        for key in ("sample_sites", "counted_stocks", "outside_stocks", "index_sites")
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
        table.get("secondary_mark", str, ""),
        table.one_of("tags_from", TAG_SOURCES, ""),
        dropout if "in_season_dropout" in table.values else None,
        table.whole("in_season_dropout_of", 0),
        index_sites,
    )


def read_objectives(top: ProtocolTable) -> dict[str, Objective]:
    top.table("objectives").only(OBJECTIVES, "kind of estimate")
    found = {}
    for name, table in top.tables("objectives"):
        if not table.only(("within", "confidence")).get("within", float):
            continue  # 0 turns off a built-in protocol's objective
        found[name] = Objective(table.proportion("within"), table.proportion("confidence", 0.95))
        if not 0.5 <= found[name].confidence < 1:
            table.fail("confidence", "write a proportion from 0.5 to under 1, such as 0.95.")
    return found
