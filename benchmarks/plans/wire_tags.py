"""The plans that tag juveniles. Each gives its tables, and each headline's options and truth."""

import numpy as np

from fieldapp.forms.values.dates import add_days

BROOD, CHINOOK = 2015, {"species": "chinook"}
CODES = {"parr": "04-00-01", "smolt": "04-00-02"}
OCEAN_AGES = {1: 0.03, 2: 0.27, 3: 0.45, 4: 0.24, 5: 0.01}
RETENTION = 0.99


def _headline(found):
    return found


def _of_brood(name):
    return lambda found: next(row for row in found["tables"]["brood"] if row["of"] == name)


def _releases(clipped):
    return [
        CHINOOK
        | {"tag_code": CODES[stage], "brood_year": BROOD, "stage": stage}
        | {"released": count, "valid_tagged": round(count * RETENTION)}
        for stage, count in clipped.items()
    ]


def _adults(rng, size, clip_rates):
    """Each return year's adults of the brood, among half as many of an untagged one."""
    stages = [*clip_rates, None]
    for ocean, count in zip(
        OCEAN_AGES, rng.multinomial(size, list(OCEAN_AGES.values())), strict=True
    ):
        kinds = rng.choice(
            len(stages), count, p=[*clip_rates.values(), 1 - sum(clip_rates.values())]
        )
        fish = [(f"1.{ocean}", stages[kind]) for kind in kinds] + [(f"2.{ocean}", None)] * (
            count // 2
        )
        yield f"{BROOD + 2 + ocean}-08-01", fish


def _fish(rng, age, stage, is_aged, has_head):
    row = {"age": age if is_aged else None, "adipose_clip": "Y" if stage else "N"}
    if stage and has_head:
        kept = rng.random() < RETENTION
        row |= {
            "head_status": "read" if kept else "no tag",
            "tag_code": CODES[stage] if kept else None,
        }
    return row


def _fisheries(rng, size, clip_rates):
    """Weekly gillnet openings and long troll periods, in one district."""
    strata = []
    for year, weight in ((2019, 0.2), (2020, 0.5), (2021, 0.3)):
        weeks = [add_days(f"{year}-05-10", 7 * n) for n in range(8)]
        strata += [("drift gillnet", day, add_days(day, 6), 0.7 * weight / 8) for day in weeks]
        strata += [("troll", f"{year - 1}-10-11", f"{year}-04-30", 0.12 * weight)]
        strata += [("troll", f"{year}-05-01", f"{year}-06-30", 0.18 * weight)]
    samples, tags, where = [], [], CHINOOK | {"site": "District 108"}
    for (fishery, first, last, _), ours in zip(
        strata, rng.multinomial(size, [s[3] for s in strata]), strict=True
    ):
        catch, span = 3 * ours + 200, (np.datetime64(last) - np.datetime64(first)).astype(int)
        inspected = round(catch * rng.uniform(0.25, 0.6))
        row = where | {"fishery": fishery, "date": first, "last_date": last, "catch": catch}
        samples.append(row | {"inspected": inspected, "clips_seen": 50, "heads_received": 49})
        seen = rng.hypergeometric(ours, catch - ours, inspected)
        for stage, rate in clip_rates.items():
            for _ in range(rng.binomial(seen, rate * RETENTION * 0.98)):
                tag = where | {
                    "date": add_days(first, int(rng.integers(span + 1))),
                    "fishery": fishery,
                }
                tags.append(
                    tag
                    | {
                        "source": "fishery",
                        "tag_code": CODES[stage],
                        "comments": f"Head {len(tags)}",
                    }
                )
    return {"harvest": samples, "recovery": tags}


def stikine(rng):
    """Every clipped adult is aged, and a quarter of the rest. The Tag Lab form has them all."""
    smolt, harvest, rates = 3_000_000, 15_000, {"smolt": 40_000 / 3_000_000}
    tables = {"past_release": _releases({"smolt": 40_000}), "asl": [], "rack_sample": []}
    for day, fish in _adults(rng, 5048, rates):
        where = CHINOOK | {"date": day, "site": "Kakwan Point"}
        for number, (age, stage) in enumerate(fish, 1):
            if stage or rng.random() < 0.25:
                row = _fish(rng, age, stage, rng.random() < 0.85, has_head=True)
                tables["asl"].append(where | row | {"fish_no": number})
        clips = sum(stage is not None for _, stage in fish)
        tables["rack_sample"].append(where | {"checked": len(fish), "clips_seen": clips})
    tables |= _fisheries(rng, harvest, rates)
    brood = {"brood": BROOD}
    return tables, {
        "Smolt": ("smolt", brood, _headline, smolt),
        "Marked fraction": ("marked-fraction", brood, _headline, rates["smolt"] * RETENTION),
        "Harvest": ("harvest", brood, _headline, harvest),
    }


def unuk(rng):
    """Half of the parr die over winter. Half of the clipped adults give up their heads."""
    parr, smolt, harvest, clipped = 618_000, 309_000, 1500, {"parr": 28_000, "smolt": 5100}
    rates = {"parr": clipped["parr"] / parr, "smolt": clipped["smolt"] / smolt}
    tables = {"past_release": _releases(clipped), "spawning": []}
    for day, fish in _adults(rng, 1100, rates):
        for number, (age, stage) in enumerate(fish, 1):
            row = _fish(rng, age, stage, rng.random() < 0.83, rng.random() < 0.5)
            tables["spawning"].append(
                CHINOOK | {"date": day, "site": "Clear Creek", "fish_no": number} | row
            )
    tables |= _fisheries(rng, harvest, rates)
    # Seven years of mark-recapture give the factor, each with a CV of 8%.
    escapements, factors = rng.uniform(2500, 7000, 8), 4.83 * rng.lognormal(-0.01125, 0.15, 8)
    counts = np.rint(escapements / factors).astype(int)
    tables["past_escapement"] = [
        CHINOOK
        | {"site": "Unuk River", "year": 1997 + n, "index_count": counts[n]}
        | {
            "estimate": round(escapements[n] * rng.normal(1, 0.08)),
            "se": round(escapements[n] * 0.08),
        }
        for n in range(7)
    ]
    streams = (
        "Cripple Creek",
        "Clear Creek",
        "Kerr Creek",
        "Genes Lake Creek",
        "Lake Creek",
        "Eulachon River",
    )
    peaks = dict(zip(streams, rng.multinomial(counts[7], [1 / 6] * 6), strict=True)) | {
        "Boundary Creek": 60
    }
    tables["survey"] = [
        CHINOOK | {"date": day, "site": site, "size_class": "large", "live": round(peak * share)}
        for site, peak in peaks.items()
        for day, share in (("2022-08-06", 0.7), ("2022-08-13", 1))
    ]
    brood = {"brood": BROOD}
    return tables, {
        "Smolt": ("smolt", brood, _headline, smolt),
        "Parr": ("smolt", brood, _of_brood("Parr"), parr),
        "Marked fraction": ("marked-fraction", brood, _headline, sum(rates.values()) * RETENTION),
        "Harvest": ("harvest", brood, _headline, harvest),
        "Index expansion": ("expansion", {}, _headline, escapements[7]),
    }
