"""Totals of the CWT daily log."""

import pandas as pd

from fieldapp.forms.catalog.cwt.valid_tags import fish_tested, mean_retention, recaptures
from fieldapp.summaries.frames import plain_rows

_SUMS = ["tagged", "overnight_morts", "released", "valid_tagged", "pending"]
# Blank where no sheet has them, which keeps them off a usual season's printouts.
_IF_ANY = ["later_morts", "retagged", "recaps_with_cwt", "recaps_without_cwt", "recaptures"]


def _batches(log: pd.DataFrame) -> pd.DataFrame:
    """A batch with no test is pending: it counts as neither released nor valid."""
    is_tested = log["valid_tagged"].notna()
    return log.assign(
        released=log["live"].where(is_tested),
        pending=log["live"].where(~is_tested),
        overnight_morts=log["overnight_share"],
        later_morts=log["later_share"],
        retagged=log["retagged_share"],
        recaptures=pd.array([recaptures([row]) for row in plain_rows(log)], "Int64"),
    )


def _listed(values: pd.Series) -> str | None:
    return ", ".join(values.dropna().unique()) or None


def by_code(log: pd.DataFrame, juveniles: pd.DataFrame) -> pd.DataFrame:
    codes = _batches(log).groupby("tag_code", sort=False)
    summary = codes.agg(
        species=("species", _listed),
        stage=("stage", _listed),
        first_date=("date", "min"),
        last_date=("date", "max"),
    ).join([codes[_SUMS].sum(), codes[_IF_ANY].sum(min_count=1)])
    summary["shed"] = summary["released"] - summary["valid_tagged"]
    sheets = {code: plain_rows(batches) for code, batches in codes}
    summary["retention"] = pd.Series(
        {code: mean_retention(own) for code, own in sheets.items()}, dtype="Float64"
    )
    summary["tested"] = pd.Series(
        {code: fish_tested(own) for code, own in sheets.items()}, dtype="Int64"
    )
    sizes = _with_codes(juveniles, log).groupby("tag_code")[["length_mm", "weight_g"]].mean()
    return summary.join(sizes.add_prefix("mean_")).reset_index()


def _with_codes(juveniles: pd.DataFrame, log: pd.DataFrame) -> pd.DataFrame:
    """The paper has no code column, so a fish gets the day's code if only one could apply."""
    keys = ["date", "species"]
    uncoded = juveniles[juveniles["tag_code"].isna()].drop(columns="tag_code")
    pairs = uncoded.merge(log[[*keys, "site", "stage", "tag_code"]], on=keys, suffixes=("", "_log"))
    for name in ("site", "stage"):
        pairs = pairs[(pairs[name] == pairs[f"{name}_log"]).fillna(True)]
    certain = pairs.drop_duplicates(["id", "tag_code"]).drop_duplicates("id", keep=False)
    return pd.concat([juveniles.dropna(subset="tag_code"), certain[juveniles.columns]])


def by_day(log: pd.DataFrame) -> pd.DataFrame:
    days = _batches(log).groupby(["date", "species"])
    tested = pd.array([fish_tested(plain_rows(own)) for _, own in days], "Int64")
    if_any = days[["valid_tagged", *_IF_ANY]].sum(min_count=1)
    daily = days[_SUMS].sum().assign(**if_any, tested=tested).reset_index()
    in_season = [daily["date"].dt.year, daily["species"]]
    return daily.assign(
        cumulative_valid=daily["valid_tagged"].fillna(0).groupby(in_season).cumsum()
    )
