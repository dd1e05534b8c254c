"""The plans that tag adults. Each gives its tables, and each headline's options and true value."""

import numpy as np
from scipy.special import expit

from fieldapp.forms.values.dates import add_days

SUNDAY = "2022-05-15"
DAYS = [add_days(SUNDAY, n) for n in range(200)]


def _fish(rng, size, ages):
    """`ages` has each age's share, mean length and SD."""
    shares, means, spreads = np.array(list(ages.values())).T
    kinds = rng.choice(len(ages), size, p=shares)
    lengths = 5 * np.rint(rng.normal(means[kinds], spreads[kinds]) / 5).astype(int)
    return np.array(list(ages))[kinds], lengths


def _days(rng, size, middle, spread):
    return np.rint(
        rng.normal(middle, spread, size).clip(middle - 3 * spread, middle + 3 * spread)
    ).astype(int)


def _radio(number):
    return {"radio_mhz": f"{150 + number // 100 / 100:.3f}", "radio_code": number % 100}


def _headline(found):
    return found


def _share(table, **wanted):
    def read(found):
        row = next(r for r in found["tables"][table] if wanted.items() <= r.items())
        value, reach = row["share"], 1.96 * row["share_se"]
        return {"estimate": value, "lower": value - reach, "upper": value + reach}

    return read


def _first_of(table):
    return lambda found: found["tables"][table][0]


def taku(rng):
    """Wheel and fishery catchability vary by week, and the gillnets favor large fish."""
    size, middle = 97_500, rng.normal(68, 3.5)
    ages, lengths = _fish(rng, size, {"1.2": (0.35, 500, 30), "1.3": (0.65, 580, 28)})
    days, wheels, nets = _days(rng, size, middle, 12), *rng.lognormal(0, (0.25, 0.35), (30, 2)).T
    marked = np.flatnonzero(rng.random(size) < 0.02 * wheels[days // 7])
    marked = marked[np.argsort(days[marked], kind="stable")]
    goes_up = np.ones(size, bool)
    goes_up[marked] = rng.random(len(marked)) > 0.14
    arrives, caught = days + np.rint(rng.gamma(2, 1.7, size)).astype(int), np.full(size, -1)
    # Three-day openings from week 26 to 36. A fish is within reach of the nets for two days.
    for day in (arrives, arrives + 1):
        is_open = (day % 7 < 3) & (day >= 35) & (day < 112) & (caught < 0) & goes_up
        taken = is_open & (
            rng.random(size) < 0.2 * nets[day // 7] * (0.6 + 0.6 * expit((lengths - 530) / 20))
        )
        caught[taken] = day[taken]
    sockeye, fishery = {"species": "sockeye"}, {"species": "sockeye", "site": "Canadian fishery"}
    tables = {name: [] for name in ("wheel_fish", "recovery", "radio_fix", "asl")}
    for number, fish in enumerate(marked):
        row = sockeye | {"date": DAYS[days[fish]], "site": "Canyon Island", "tag": 20_001 + number}
        row["length_mm"] = lengths[fish]
        if number % 5 == 0:
            row |= _radio(number // 5) | {"age": ages[fish] if rng.random() < 0.8 else None}
            if caught[fish] < 0:
                area = "Mainstem" if goes_up[fish] else "Below the border"
                tables["radio_fix"].append(
                    {"date": DAYS[days[fish] + 12], "area": area} | _radio(number // 5)
                )
        tables["wheel_fish"].append(row)
        if caught[fish] >= 0:
            tag = row["tag"] if number % 5 == 0 or rng.random() > 0.03 else None
            back = fishery | {"date": DAYS[caught[fish]], "source": "fishery", "tag": tag}
            tables["recovery"].append(back | {"comments": f"Fisher's slip {number}"})
    is_marked, sampled = np.isin(np.arange(size), marked), []
    for week in np.unique(caught[caught >= 0] // 7):
        own = np.flatnonzero((caught >= 0) & (caught // 7 == week))
        sampled += rng.choice(own, min(200, len(own)), replace=False).tolist()
    for number, fish in enumerate(sampled, 1):
        row = fishery | {
            "date": DAYS[caught[fish]],
            "fish_no": number,
            "marks": "LAA" if is_marked[fish] else None,
        }
        tables["asl"].append(row | {"caf_mm": round((lengths[fish] - 1.9) / 1.15)})
    inspected = np.bincount(caught[sampled], minlength=len(DAYS))
    tables["harvest"] = [
        fishery | {"date": DAYS[day], "catch": catch, "inspected": inspected[day]}
        for day, catch in enumerate(np.bincount(caught[caught >= 0]))
        if catch
    ]
    tables["harvest"].append(sockeye | {"date": DAYS[63], "site": "District 111", "catch": 30_000})
    tables["timing"] = [
        {"date": f"{year}{DAYS[day][4:]}", "count": count}
        for year in range(2012, 2022)
        for day, count in enumerate(np.bincount(_days(rng, 2000, rng.normal(68, 3.5), 12)))
        if count
    ]
    run, as_of = goes_up.sum(), 74  # the Thursday after the usual peak
    in_season = {"as_of": DAYS[as_of], "timing": "timing"}
    return tables, {
        "Abundance, as advised": ("abundance", {}, _headline, run),
        "Time-stratified": ("abundance", {"model": "time-stratified"}, _headline, run),
        "In season, to date": (
            "abundance",
            in_season,
            _headline,
            (goes_up & (arrives <= as_of)).sum(),
        ),
        "In season, projected": ("abundance", in_season, _first_of("projection"), run),
        "Proportion aged 1.2": (
            "composition",
            {},
            _share("escapement", sex="all", age="1.2"),
            (ages == "1.2").mean(),
        ),
    }


def susitna(rng):
    """Both the wheels and the weir's stock favor small fish. One in 30 is measured at the weir."""
    size, by_age = 65_000, {"1.1": (0.08, 400, 35), "1.2": (0.37, 600, 45), "1.3": (0.55, 800, 60)}
    (ages, lengths), days = _fish(rng, size, by_age), _days(rng, size, 25, 7)
    smallness = expit((700 - lengths) / 35)
    homes = np.where(
        rng.random(size) < 0.16 + 0.16 * smallness,
        "Deshka",
        rng.choice(["Talkeetna", "Chulitna"], size),
    )
    counts = lengths >= 500
    marked = np.flatnonzero(counts & (rng.random(size) < 0.009 + 0.01 * smallness))
    # The plan counts the run without its dropouts, whose share of the marks the radios give.
    stays = np.ones(size, bool)
    stays[marked] = rng.random(len(marked)) > 0.25
    passes = np.where(
        (homes == "Deshka") & stays, days + np.rint(rng.gamma(4, 2, size)).astype(int), -1
    )
    chinook, weir = {"species": "chinook"}, {"species": "chinook", "site": "Deshka weir"}
    tables = {name: [] for name in ("wheel_fish", "recovery", "radio_fix", "asl")}
    radios, tags = {fish: n for n, fish in enumerate(rng.choice(marked, 100, replace=False))}, {}
    for number, fish in enumerate(marked):
        tags[fish] = 10_001 + number
        row = chinook | {"date": DAYS[days[fish]], "site": "Mainstem RM 34", "tag": tags[fish]}
        row |= {"length_mm": lengths[fish], "age": ages[fish] if rng.random() < 0.85 else None}
        if fish in radios:
            row |= _radio(radios[fish])
            area = homes[fish] if stays[fish] else "Below RM 34"
            tables["radio_fix"].append({"date": DAYS[90], "area": area} | _radio(radios[fish]))
        tables["wheel_fish"].append(row)
        if passes[fish] >= 0:
            tables["recovery"].append(
                weir | {"date": DAYS[passes[fish]], "source": "weir", "tag": tags[fish]}
            )
    in_order = np.flatnonzero(passes >= 0)[np.argsort(passes[passes >= 0], kind="stable")]
    for number, fish in enumerate(in_order[rng.integers(30) :: 30], 1):
        row = weir | {"date": DAYS[passes[fish]], "fish_no": number, "length_mm": lengths[fish]}
        tables["asl"].append(
            row | {"recap_tag": tags.get(fish), "marks": "LO" if fish in tags else None}
        )
    daily = enumerate(np.bincount(passes[passes >= 0]))
    tables["weir_count"] = [
        weir | {"date": DAYS[day], "count": n} for day, n in daily if day >= passes[in_order[0]]
    ]
    run = counts & stays
    return tables, {
        "Abundance, as advised": ("abundance", {}, _headline, run.sum()),
        "Proportion in the Talkeetna": (
            "abundance",
            {},
            _share("areas", area="Talkeetna"),
            (homes[run] == "Talkeetna").mean(),
        ),
        "Proportion aged 1.2": (
            "composition",
            {},
            _share("escapement", sex="all", age="1.2"),
            (ages[run] == "1.2").mean(),
        ),
    }


def unalakleet(rng, is_uneven=False):
    """The gillnets favor large fish, and the tower counts 20 minutes of each hour.

    If `is_uneven`, early fish are tagged far less often and fewer of them go up the counted river.
    """
    size, by_age = 6900, {"1.2": (0.28, 580, 45), "1.3": (0.28, 715, 60), "1.4": (0.44, 845, 55)}
    (ages, lengths), days = _fish(rng, size, by_age), _days(rng, size, 43, 6)
    is_late = days > 43 if is_uneven else rng.random(size) < 0.47
    is_north = rng.random(size) < np.where(is_late, 0.45, 0.25)
    timing = np.where(is_late, 1.55, 0.5) if is_uneven else 1
    marked = np.flatnonzero(rng.random(size) < 0.032 * expit((lengths - 650) / 60) * timing)
    stays = np.ones(size, bool)
    stays[marked] = rng.random(len(marked)) > 0.11
    passes, chinook = days + np.rint(rng.gamma(8, 1.7, size)).astype(int), {"species": "chinook"}
    tables = {name: [] for name in ("net_fish", "radio_fix", "asl")}
    for number, fish in enumerate(marked):
        row = chinook | {
            "date": DAYS[days[fish]],
            "site": "Tagging site",
            "length_mm": lengths[fish],
        }
        tables["net_fish"].append(row | _radio(number))
        area = "Lower river" if not stays[fish] else "North River" if is_north[fish] else "Mainstem"
        tables["radio_fix"].append({"date": DAYS[passes[fish]], "area": area} | _radio(number))
    for site, own, count in (
        ("North River seine", is_north, 150),
        ("Mainstem seine", ~is_north, 200),
    ):
        for number, fish in enumerate(
            rng.choice(np.flatnonzero(own & stays), count, replace=False), 1
        ):
            row = chinook | {
                "date": DAYS[65],
                "site": site,
                "fish_no": number,
                "length_mm": lengths[fish],
            }
            tables["asl"].append(row | {"age": ages[fish] if rng.random() < 0.88 else None})
    counted, hourly = passes[is_north & stays], 1 + 0.7 * np.sin(np.arange(24) * np.pi / 12)
    seen = counted[rng.random(len(counted)) < 1 / 3]
    hours = np.bincount(
        24 * seen + rng.choice(24, len(seen), p=hourly / hourly.sum()), minlength=24 * len(DAYS)
    )
    tables["weir_count"] = [
        chinook
        | {"date": DAYS[n // 24], "time": f"{n % 24:02}:00", "site": "North River tower"}
        | {"count": hours[n], "minutes_counted": 20}
        for n in range(24 * counted.min(), 24 * counted.max() + 24)
    ]
    return tables, {
        "Abundance, as advised": ("abundance", {}, _headline, stays.sum()),
        "Darroch": ("abundance", {"model": "darroch"}, _headline, stays.sum()),
        "Tower count": ("abundance", {}, _first_of("count"), len(counted)),
        "Proportion in the North River": (
            "abundance",
            {},
            _share("areas", area="North River"),
            is_north[stays].mean(),
        ),
        "Proportion aged 1.4": (
            "composition",
            {},
            _share("escapement", sex="all", age="1.4"),
            (ages[stays] == "1.4").mean(),
        ),
    }
