"""Daily passage at weirs and towers, and the peak counts of surveys."""

import pandas as pd

from fieldapp.forms import survey_peaks
from fieldapp.summaries.frames import plain_rows

_HOURS = range(24)
_PASSAGE_COLUMNS = [
    "date", "site", "species", "count", "passage", "basis", "hours_missing", "tags_seen",
    "cumulative_passage", "passage_se",
]  # fmt: skip
_PEAK_COLUMNS = ["year", *survey_peaks.STREAM, "date", "method", "live", "dead", "peak", "surveys"]


def passage(counts: pd.DataFrame, interpolate: bool) -> pd.DataFrame:
    """A row for every day from a site's first count of the season to its last."""
    counts = counts.assign(
        count=counts["count"].astype(float),
        minutes=counts["minutes_counted"].astype(float),
        hour=counts["time"].str[:2].astype(float).clip(upper=_HOURS[-1]),
    )
    found = []
    for _, at_site in counts.groupby([counts["date"].dt.year, counts["site"].fillna("")]):
        days = pd.date_range(at_site["date"].min(), at_site["date"].max(), name="date", unit="s")
        watched = _minutes_watched(at_site.dropna(subset="count"))
        for species, own in at_site.groupby("species"):
            daily = _species_passage(own, at_site, days, watched, interpolate).reset_index()
            found.append(daily.assign(site=at_site["site"].iloc[0], species=str(species)))
    if not found:
        return pd.DataFrame(columns=_PASSAGE_COLUMNS)
    return pd.concat(found).sort_values(["date", "site", "species"])


def _minutes_watched(counts: pd.DataFrame) -> pd.DataFrame:
    """Day by hour, for the days that were counted in timed samples throughout."""
    is_sample = counts["hour"].notna() & (counts["minutes"] <= 60)
    samples = counts[is_sample.groupby(counts["date"]).transform("all")]
    # Rows with one time are species or banks of one watch; at other times they are more watches.
    watches = samples.groupby(["date", "hour", "time"])["minutes"].max()
    return watches.groupby(["date", "hour"]).sum().unstack().reindex(columns=_HOURS)


def _species_passage(
    own: pd.DataFrame,
    at_site: pd.DataFrame,
    days: pd.DatetimeIndex,
    watched: pd.DataFrame,
    interpolate: bool,
) -> pd.DataFrame:
    sums = own.groupby("date")[["count", "expanded", "tags_seen"]].sum(min_count=1).astype(float)
    daily = sums.reindex(days)
    # Where others were counted and this species has no row, none of it passed.
    none_seen = days.isin(at_site.dropna(subset="count")["date"]) & ~days.isin(sums.index)
    daily.loc[none_seen, ["count", "expanded"]] = 0.0

    is_sampled = days.isin(watched.index) & daily["count"].notna().to_numpy()
    minutes = watched.reindex(days[is_sampled]).reindex(days).astype(float)
    seen = own.groupby(["date", "hour"])["count"].sum().unstack().reindex_like(minutes)
    hourly = seen.astype(float).fillna(0) * (60 / minutes).clip(lower=1)
    filled = hourly.interpolate(limit_area="inside") if interpolate else hourly
    passed = filled.sum(axis="columns").where(is_sampled, daily["expanded"])
    missing = filled.isna().sum(axis="columns").where(is_sampled)

    basis = pd.Series("counted", days).mask(passed != daily["count"], "expanded")
    basis = basis.mask(missing > 0, "part of the day")
    basis = basis.mask(
        is_sampled & (filled.count(axis="columns") > hourly.count(axis="columns")),
        "hours interpolated",
    )
    basis = basis.mask(passed.isna(), "gap")
    if interpolate:
        passed = passed.interpolate(limit_area="inside")
        basis = basis.mask(passed.notna() & (basis == "gap"), "interpolated")
    variance = _sampling_variance(hourly, minutes).mask(basis == "counted", 0)
    # A day that was filled in is given the largest variance of the two days on each side.
    nearby = variance.rolling(5, center=True, min_periods=1).max().ffill()
    return daily.assign(
        passage_se=variance.mask(basis == "interpolated", nearby) ** 0.5,
        passage=passed,
        basis=basis,
        hours_missing=missing,
        cumulative_passage=passed.fillna(0).cumsum(),
    )


def _sampling_variance(hourly: pd.DataFrame, minutes: pd.DataFrame) -> pd.Series:
    """Of a day's systematic sample, from successive differences (Wolter 1985)."""
    hours = hourly.count(axis="columns")
    steps = (hourly - hourly.ffill(axis="columns").shift(axis="columns")) ** 2
    spread = steps.sum(axis="columns") / (2 * (hours - 1).where(hours > 1))
    unwatched = 1 - minutes.clip(upper=60).sum(axis="columns") / (60 * len(_HOURS))
    return unwatched * len(_HOURS) ** 2 * spread / hours


def peaks(counts: pd.DataFrame) -> pd.DataFrame:
    rows = plain_rows(counts.assign(date=counts["date"].dt.strftime("%Y-%m-%d")))
    return pd.DataFrame(survey_peaks.peaks(rows), columns=_PEAK_COLUMNS)
