"""A project's protocol: everything that differs from one river to the next."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fieldapp.forms.match import Where, matches


@dataclass(frozen=True)
class SiteFacts:
    stream_code: str = ""
    anadromous_stream: str = ""
    sample_prefix: str = ""
    district: str = ""
    water_type: str = ""


@dataclass(frozen=True)
class Spool:
    spool: int | None = None
    species: str | None = None
    stage: str | None = None


@dataclass(frozen=True)
class Lengths:
    """Likely mid-eye to fork lengths of one species, in mm."""

    likely: tuple[float, float] | None = None
    by_ocean_age: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    medium_from: int | None = None
    large_from: int | None = None


@dataclass(frozen=True)
class Entry:
    """How one form's page differs from its declaration."""

    show: tuple[str, ...] = ()
    hide: tuple[str, ...] = ()
    ask: tuple[str, ...] = ()
    start_with: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Cards:
    fish_per_card: int
    skip_fish_without_scales: bool
    one_day_per_card: bool


@dataclass(frozen=True)
class Selection:
    """The records that meet all of `when` and, if there are any, one of `any_of`."""

    when: Where
    any_of: tuple[Where, ...] = ()

    def takes(self, row: Mapping[str, Any]) -> bool:
        return matches(row, self.when) and (
            not self.any_of or any(matches(row, where) for where in self.any_of)
        )

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for where in (self.when, *self.any_of) for name in where))


@dataclass(frozen=True)
class Rule:
    name: str
    forms: tuple[str, ...]
    say: str
    fish: Selection
    needs: tuple[str, ...] = ()
    otherwise: str = ""  # said of a fish that meets `when` but none of `any_of`
    every: int = 1
    of_tagged: bool = False  # the Nth is counted among the CWT log's fish, not this form's


@dataclass(frozen=True)
class Goal:
    name: str
    label: str
    forms: tuple[str, ...]
    records: Selection
    target: int
    add_up: str = ""
    less_goal: str = ""
    survival: float = 1.0


@dataclass(frozen=True, eq=False)
class Protocol:
    name: str
    about: str
    year: int
    is_demo: bool
    forms: tuple[str, ...]
    species: tuple[str, ...]
    season: tuple[str, str]  # first and last month-day
    cwt_layout: str
    water_level_unit: str
    sites: Mapping[str, SiteFacts]
    codes: Mapping[str, Mapping[str, str]]
    limits: Mapping[str, float]
    lengths: Mapping[str, Lengths]
    tag_codes: Mapping[str, Spool]
    cards: Cards
    asl_header: Mapping[str, str]
    entry: Mapping[str, Entry]
    rules: tuple[Rule, ...]
    goals: tuple[Goal, ...]

    @property
    def only_species(self) -> str | None:
        return self.species[0] if len(self.species) == 1 else None

    def size_class(self, species: str | None, length_mm: int | None) -> str | None:
        sizes = self.lengths.get(species or "", Lengths())
        if length_mm is None or sizes.large_from is None:
            return None
        if length_mm >= sizes.large_from:
            return "large"
        return "medium" if sizes.medium_from and length_mm >= sizes.medium_from else "small"
