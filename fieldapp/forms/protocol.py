"""A project's protocol: everything that differs from one river to the next."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fieldapp.forms.match import Where, matches

if TYPE_CHECKING:
    from fieldapp.forms.custom_fields import CustomField
    from fieldapp.forms.form import Form
    from fieldapp.forms.rmis_settings import RmisSettings
    from fieldapp.forms.study_design import AbundanceSettings, Objective, TrackingSettings


@dataclass(frozen=True)
class SiteDetails:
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
    brood_year: int | None = None


@dataclass(frozen=True)
class LengthLimits:
    """Likely mid-eye to fork lengths of one species, in mm."""

    likely: tuple[float, float] | None = None
    by_ocean_age: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    medium_from: int | None = None
    large_from: int | None = None


@dataclass(frozen=True)
class EntrySettings:
    """How one form's page differs from its declaration."""

    show: tuple[str, ...] = ()
    hide: tuple[str, ...] = ()
    ask: tuple[str, ...] = ()
    start_with: Mapping[str, Any] = field(default_factory=dict)
    tally: tuple[str, ...] = ()


@dataclass(frozen=True)
class CardSettings:
    fish_per_card: int
    skip_fish_without_scales: bool
    one_day_per_card: bool


@dataclass(frozen=True)
class RadioSettings:
    """Settings that an ATS receiver's file does not include."""

    band_mhz: float = 150
    mortality_code_offset: int = 0  # added to the pulse code of a motionless tag


@dataclass(frozen=True)
class Selection:
    """The records that meet all of `when` and, if there are any, one of `any_of`."""

    when: Where
    any_of: tuple[Where, ...] = ()

    def matches(self, row: Mapping[str, Any]) -> bool:
        return matches(row, self.when) and (
            not self.any_of or any(matches(row, where) for where in self.any_of)
        )

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for where in (self.when, *self.any_of) for name in where))


@dataclass(frozen=True)
class Surge:
    """Once the run arrives, `share` of the season's total goes out evenly over `days`."""

    catch_per_hour: float
    share: float
    days: int
    begins: str = ""


@dataclass(frozen=True)
class Quota:
    per_day: int | None = None
    total: int | None = None
    schedule: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # month-day, by shift
    surge: Surge | None = None


@dataclass(frozen=True)
class SamplingRule:
    """Which fish get a tag, scales or another sample, and how often."""

    name: str
    forms: tuple[str, ...]
    say: str
    fish: Selection
    needs: tuple[str, ...] = ()  # the first of them tells whether a fish got it
    fill: Mapping[str, Any] = field(default_factory=dict)
    otherwise: str = ""  # shown for a fish that meets `when` but none of `any_of`
    every: int = 1
    changes: Mapping[str, int] = field(default_factory=dict)  # date to the rate from that day on
    quota: Quota | None = None
    counted_on: str = ""  # the Nth is counted among another form's fish
    scales: int | None = None  # 0 is a line on the sheet, but no scales
    first_card: int = 1

    def rate_on(self, day: str) -> tuple[int, str]:
        """Every how many fish, 0 for none, and the day from which they are counted."""
        new_year = f"{day[:4]}-01-01"
        since = max((date for date in self.changes if date <= day), default=None)
        return (self.changes[since], max(since, new_year)) if since else (self.every, new_year)


@dataclass(frozen=True)
class Goal:
    """A target for the season or for each day, and the records that count toward it."""

    name: str
    label: str
    forms: tuple[str, ...]
    records: Selection
    target: int
    add_up: str = ""
    less_goal: str = ""
    survival: float = 1.0
    each_day: bool = False
    on_days_of: tuple[str, ...] = ()  # a daily goal holds only on days with one of these forms
    by_week: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Protocol:
    """A project's validated settings: forms, sites, limits, sampling rules and goals."""

    name: str
    about: str
    agency: str
    year: int
    is_demo: bool
    forms: tuple[str, ...]
    species: tuple[str, ...]
    season: tuple[str, str]  # first and last month-day
    cwt_layout: str
    water_level_unit: str
    tag_digits_after_wheel: int
    clip_means_sampled: bool
    interpolate_counts: bool
    crew: Mapping[str, str]
    shifts: Mapping[str, tuple[str, str]]
    all_forms: Mapping[str, Form]  # used or not, with the fields that the project adds
    custom_fields: Mapping[str, tuple[CustomField, ...]]
    sites: Mapping[str, SiteDetails]
    renamed_sites: Mapping[str, str]  # a former name, to the present one
    codes: Mapping[str, Mapping[str, str]]
    limits: Mapping[str, float]
    lengths: Mapping[str, LengthLimits]
    tag_codes: Mapping[str, Spool]
    cards: CardSettings
    radios: RadioSettings
    rmis: RmisSettings
    asl_header: Mapping[str, str]
    gear_codes: Mapping[str, str]
    entry: Mapping[str, EntrySettings]
    rules: tuple[SamplingRule, ...]
    goals: tuple[Goal, ...]
    abundance: AbundanceSettings
    tracking: TrackingSettings
    objectives: Mapping[str, Objective]

    @property
    def only_species(self) -> str | None:
        return self.species[0] if len(self.species) == 1 else None

    def names_of_site(self, site: str | None) -> list[str | None]:
        """Its present name, and then any that it has had."""
        return [site, *(old for old, new in self.renamed_sites.items() if new == site)]

    def size_class(self, species: str | None, length_mm: int | None) -> str | None:
        sizes = self.lengths.get(species or "", LengthLimits())
        if length_mm is None or sizes.large_from is None:
            return None
        if length_mm >= sizes.large_from:
            return "large"
        return "medium" if sizes.medium_from and length_mm >= sizes.medium_from else "small"
