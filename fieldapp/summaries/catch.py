"""Daily catch, effort and catch per hour of fish wheels or gillnets."""

from collections.abc import Sequence

import pandas as pd

_DAY = ["date", "site"]
READS = ("fishing_date", "count", "tag", "pit", "radio_mhz", "recap_tag", "untagged_reason")
_COUNTS = ["catch", "tagged", "radios", "recaptures"]


def _caught(fish: pd.DataFrame) -> pd.DataFrame:
    count = fish["count"].fillna(1)
    is_recapture = fish["recap_tag"].notna() | fish["untagged_reason"].isin(["REC"])
    counted = pd.DataFrame(
        {
            "date": fish["fishing_date"],
            "site": fish["site"].fillna(""),
            "species": fish["species"],
            "catch": count,
            "tagged": fish["tag"].notna() | fish["pit"].notna(),
            "radios": fish["radio_mhz"].notna(),
            "recaptures": count.where(is_recapture, 0),
        }
    )
    return counted.groupby([*_DAY, "species"], as_index=False).sum()


def _fished(periods: pd.DataFrame) -> pd.DataFrame:
    begun = periods[periods["start"].notna()]
    hours = begun["hours"] if "hours" in begun else begun["minutes"] / 60
    days = begun.assign(site=begun["site"].fillna(""), hours=hours, is_open=begun["stop"].isna())
    by_day = days.groupby(_DAY)
    totals = {"hours": by_day["hours"].sum(min_count=1), "is_open": by_day["is_open"].any()}
    return pd.DataFrame(totals).reset_index()


def _expected(fished: pd.DataFrame, caught: pd.DataFrame, species: Sequence[str]) -> pd.DataFrame:
    """The rows that a day fished has even with no catch."""
    if species:
        listed = pd.DataFrame({"species": pd.Series(species, dtype="string")})
        return fished[_DAY].merge(listed, how="cross")
    # With no list in the protocol, what the site caught that season stands in for one.
    seen = caught.assign(year=caught["date"].dt.year)[["year", "site", "species"]]
    days = fished.assign(year=fished["date"].dt.year)
    return days.merge(seen.drop_duplicates(), how="left")[[*_DAY, "species"]]


def by_day(fish: pd.DataFrame, periods: pd.DataFrame, species: Sequence[str]) -> pd.DataFrame:
    caught, fished = _caught(fish), _fished(periods)
    daily = _expected(fished, caught, species).merge(caught, how="outer", on=[*_DAY, "species"])
    daily = daily.fillna(dict.fromkeys(_COUNTS, 0)).merge(fished, how="left", on=_DAY)
    daily = daily.sort_values([*_DAY, "species"])
    # While a spell has no stop, its fish would be set against the other spells' hours alone.
    is_known = daily["is_open"].isin([False]) & (daily["hours"] > 0).fillna(False)
    in_season = [daily["date"].dt.year, daily["site"], daily["species"].fillna("")]
    return daily.assign(
        site=daily["site"].where(daily["site"] != ""),
        cpue=daily["catch"] / daily["hours"].where(is_known),
        cumulative_catch=daily["catch"].groupby(in_season).cumsum(),
    )
