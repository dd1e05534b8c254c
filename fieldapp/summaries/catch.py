"""Daily catch, effort and catch per hour of fish wheels or gillnets."""

from collections.abc import Sequence

import pandas as pd

from fieldapp.forms import fishing_periods
from fieldapp.forms.catalog import catch
from fieldapp.forms.catalog.effort import WHEEL_EFFORT
from fieldapp.forms.form import Row
from fieldapp.summaries.frames import as_rows, plain_rows

_DAY = ["date", "site"]
FISH_COLUMNS = ("fishing_date", *catch.COUNTED_FIELDS)
_TIMES = [WHEEL_EFFORT.entered[name] for name in ("date", "start", "stop", "stop_date")]
_COUNTS = ["catch", "tagged", "radios", "recaptures"]


def _caught(fish: pd.DataFrame) -> pd.DataFrame:
    """A row for each day, site and species with a catch."""
    fish = fish.assign(date=fish["fishing_date"], site=fish["site"].fillna(""))
    groups = fish.groupby([*_DAY, "species"])
    # Converted once, because pandas takes longer to start a conversion than to do a small one.
    all_rows = plain_rows(fish[list(catch.COUNTED_FIELDS)])
    sizes, positions, counts = groups.size(), groups.indices, []
    for key in sizes.index:
        rows = [all_rows[position] for position in positions[key]]
        counts.append({"catch": sum(map(catch.fish_count, rows))} | catch.tag_counts(rows))
    return pd.DataFrame(counts, sizes.index, _COUNTS, "Int64").reset_index()


def _expected(fished: pd.DataFrame, caught: pd.DataFrame, species: Sequence[str]) -> pd.DataFrame:
    """The rows that a day fished has even with no catch."""
    if species:
        listed = pd.DataFrame({"species": pd.Series(species, dtype="string")})
        return fished[_DAY].merge(listed, how="cross")
    # With no list in the protocol, what the site caught that season stands in for one.
    seen = caught.assign(year=caught["date"].dt.year)[["year", "site", "species"]]
    days = fished.assign(year=fished["date"].dt.year)
    return days.merge(seen.drop_duplicates(), how="left")[[*_DAY, "species"]]


def _hours(periods: Sequence[Row]) -> float | None:
    """Blank, not 0, until a period has stopped."""
    return (
        None
        if all(map(fishing_periods.is_running, periods))
        else fishing_periods.hours_fished(periods)
    )


def by_day(fish: pd.DataFrame, periods: pd.DataFrame, species: Sequence[str]) -> pd.DataFrame:
    caught = _caught(fish)
    begun = periods.assign(site=periods["site"].fillna("")).dropna(subset="start")
    daily = _expected(begun[_DAY].drop_duplicates(), caught, species)
    daily = daily.merge(caught, how="outer", on=[*_DAY, "species"])
    daily = daily.fillna(dict.fromkeys(_COUNTS, 0)).sort_values([*_DAY, "species"])
    periods_of = {day: as_rows(_TIMES, group) for day, group in begun.groupby(_DAY)}
    fished = [periods_of.get(day, []) for day in zip(daily["date"], daily["site"], strict=True)]
    in_season = [daily["date"].dt.year, daily["site"], daily["species"].fillna("")]
    return daily.assign(
        site=daily["site"].where(daily["site"] != ""),
        hours=pd.array(list(map(_hours, fished)), "Float64"),
        cpue=pd.array(list(map(fishing_periods.cpue, daily["catch"], fished)), "Float64"),
        cumulative_catch=daily["catch"].groupby(in_season).cumsum(),
    )
