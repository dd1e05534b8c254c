"""Summaries of antenna and receiver detections of the project's tagged fish."""

import pandas as pd

from fieldapp.forms.values.base import number_key
from fieldapp.summaries.frames import plain_rows

FISH = ["id", "species", "tag", "pit", "radio_mhz", "radio_code", "date"]


def _darts(tags: pd.Series) -> pd.Series:
    return tags.map(number_key, na_action="ignore").astype("string")


def tagged(caught: list[pd.DataFrame], inventory: pd.DataFrame) -> pd.DataFrame:
    """A fish whose PIT code was not written down has the one paired with its dart tag."""
    fish = pd.concat([each[FISH] for each in caught], ignore_index=True)
    pairs = inventory.dropna(subset=["tag", "pit"]).assign(dart=lambda rows: _darts(rows["tag"]))
    sure = pairs.drop_duplicates(["dart", "pit"]).drop_duplicates("dart", keep=False)
    fish = fish.assign(dart=_darts(fish["tag"]))
    paired = fish["dart"].map(dict(zip(sure["dart"], sure["pit"], strict=True))).astype("string")
    return fish.assign(pit=fish["pit"].fillna(paired)).rename(columns={"date": "tagged_on"})


def first_and_last(fish: pd.DataFrame, pits: pd.DataFrame, radios: pd.DataFrame) -> pd.DataFrame:
    by_pit = fish.dropna(subset="pit").merge(pits, on="pit").assign(by="PIT")
    by_radio = fish.dropna(subset="radio_mhz").merge(radios, on=["radio_mhz", "radio_code"])
    # A frequency and code are used again in later seasons.
    by_radio = by_radio[by_radio["first"].str[:4] == by_radio["tagged_on"].dt.strftime("%Y")]
    heard = pd.concat([by_pit, by_radio.assign(by="radio")])
    heard = heard[heard["last"].str[:10] >= heard["tagged_on"].dt.strftime("%Y-%m-%d")]
    parts = {
        name: (name, "first")
        for name in ("species", "tag", "pit", "radio_mhz", "radio_code", "tagged_on")
    }
    sites = heard.groupby(["id", "site", "by"], dropna=False).agg(
        **parts, first=("first", "min"), last=("last", "max"), detections=("detections", "sum")
    )
    days = pd.to_datetime(sites["first"].str[:10]) - sites["tagged_on"]
    return (
        pd.DataFrame(sites).assign(days_out=days.dt.days).reset_index().sort_values(["first", "id"])
    )


def efficiency(fish: pd.DataFrame, pits: pd.DataFrame) -> pd.DataFrame:
    """Of the fish that a site's other antennas detected, the share that this one detected too."""
    found = []
    ours = set(fish["pit"].dropna())
    pits = pits.assign(year=pits["first"].str[:4], antenna=pits["antenna"].fillna(""))
    for _, at_site in pits.groupby([pits["year"], pits["site"].fillna("")]):
        heard = {str(name): set(own["pit"]) for name, own in at_site.groupby("antenna")}
        heard = {name: codes & ours for name, codes in heard.items()} if ours else heard
        for antenna, codes in heard.items():
            others = set().union(*(seen for name, seen in heard.items() if name != antenna))
            share = len(codes & others) / len(others) if others else None
            found.append(
                {
                    "year": int(at_site["year"].iloc[0]),
                    "site": at_site["site"].iloc[0],
                    "antenna": antenna,
                }
                | {"fish": len(codes), "on_others": len(others), "on_both": len(codes & others)}
                | {"efficiency": share, "among": "our fish" if ours else "all codes"}
                | {"se": share if share is None else (share * (1 - share) / len(others)) ** 0.5}
            )
    names = ["year", "site", "antenna", "fish", "on_others", "on_both", "efficiency", "se", "among"]
    return pd.DataFrame(found, columns=names)


def missed(
    fish: pd.DataFrame, seen: pd.DataFrame, counts: pd.DataFrame, pits: pd.DataFrame, minutes: float
) -> pd.DataFrame:
    """`seen` names its tags and `counts` only counts them. Both are of sites with an antenna."""
    slack = pd.Timedelta(minutes=minutes)
    pits = pits.assign(
        site=pits["site"].fillna(""),
        first=pd.to_datetime(pits["first"]),
        last=pd.to_datetime(pits["last"]),
    )
    with_pit = fish.dropna(subset=["pit", "dart"])
    code_of = dict(
        zip(
            zip(with_pit["tagged_on"].dt.year, with_pit["dart"], strict=True),
            with_pit["pit"],
            strict=True,
        )
    )
    sightings = pd.concat(
        [seen.assign(dart=_darts(seen["tag"]), tags_seen=1), counts[counts["tags_seen"] > 0]]
    )
    found = []
    for row in plain_rows(sightings):
        is_named = bool(row["tag"] or row["pit"])
        code = row["pit"] or code_of.get((row["date"].year, row["dart"]))
        if is_named and code is None:
            continue
        start = row["date"] + pd.Timedelta(f"{row['time'] or '00:00'}:00"[:8])
        # A timed count stands for its hour, and an untimed sighting for its day.
        end = start + pd.Timedelta(hours=24 if not row["time"] else 0 if is_named else 1)
        near = pits[
            (pits["site"] == (row["site"] or ""))
            & (pits["last"] >= start - slack)
            & (pits["first"] <= end + slack)
        ]
        detected = int((near["pit"] == code).any()) if is_named else near["pit"].nunique()
        if detected < row["tags_seen"]:
            found.append(
                row | {"pit": code, "detected": detected, "missed": row["tags_seen"] - detected}
            )
    names = ["id", "date", "time", "site", "tag", "pit", "tags_seen", "detected", "missed"]
    return pd.DataFrame(found, columns=names).sort_values(["date", "site"])
