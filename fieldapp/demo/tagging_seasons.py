"""The made-up seasons of the protocols that tag adults."""

from itertools import chain, product

from fieldapp.demo import adults, detections, fishing, juveniles
from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.form import Row
from fieldapp.forms.values.dates import add_days, days_between

_TAKU_SHIFTS = (("AM", "04:00", "12:00"), ("PM", "14:00", "22:00"))
_ONE_IN = 40  # of the run, the share that the Taku's wheels catch
_SUSITNA_SHIFTS = (("AM", "06:00", "12:00"), ("PM", "15:00", "21:00"))


def taku(crew: DemoCrew) -> None:
    fish: list[Row] = []
    for index, (day, nearness) in enumerate(crew.days("06-26", 28)):
        juveniles.weather(crew, day, 9, 6 + 2 * nearness)
        means = {"sockeye": 0.8 + 7 * nearness, "chinook": 0.7 - index / 45, "pink": 0.3}
        means |= {"coho": index / 30, "chum": 0.1}
        for (shift, start, stop), wheel in product(_TAKU_SHIFTS, "12"):
            period = fishing.fishing_period(crew, day, wheel, shift, start, stop)
            tagged = [each for each in fish[-60:] if each["tag"] and each["date"] < day]
            fish += fishing.catch(crew, "wheel_fish", period, means)
            fishing.bycatch(crew, "wheel_fish", period, "dolly varden", 0.3)
            if tagged and crew.chance(0.08):
                fishing.recapture(crew, period, crew.rng.choice(tagged))
    sockeye = [each for each in fish if each["species"] == "sockeye"]
    shares = {"Below the border": 14, "caught": 14, "Mainstem": 36, "Tatsamenie": 20, "Kuthai": 16}
    homes = fishing.homes_of(crew, sockeye, shares)
    _upriver_fishery(crew, sockeye, homes["caught"])
    areas = {
        "Below the border": (58.55, -133.68),
        "Mainstem": (58.75, -133.4),
        "Tatsamenie": (58.35, -132.33),
        "Kuthai": (59.23, -133.23),
    }
    fishing.track(crew, homes, areas)
    stocks = {name: homes[name] for name in list(areas)[1:]}
    detections.tower(crew, "Border tower", [*homes["caught"], *chain(*stocks.values())], 2)
    fishing.stocks(crew, stocks)
    for lake in ("Tatsamenie", "Kuthai"):
        for day, nearness in crew.days("08-01", 6, step=4):
            count = crew.about(len(homes[lake]) * _ONE_IN * nearness / 3.4)
            crew.enter("weir_count", date=day, site=lake, species="sockeye", count=count)
    fishing.plant_mistakes(crew, "wheel_fish")
    unknown = {"date": fish[-1]["date"], "source": "fishery", "species": "sockeye", "tag": "29017"}
    crew.enter("recovery", site="Canadian fishery", **unknown)


def _upriver_fishery(crew: DemoCrew, sockeye: list[Row], caught: list[Row]) -> None:
    """Three days on, the fishery takes the same share of the tagged fish as of the rest."""
    where = {"site": "Canadian fishery", "species": "sockeye"}
    for tagged_on in dict.fromkeys(each["date"] for each in sockeye):
        passing = sum(each["date"] == tagged_on for each in sockeye)
        day, catch = add_days(tagged_on, 3), crew.about(passing * _ONE_IN * 0.14, 0.1)
        crew.enter("harvest", date=day, **where, fishery="commercial", effort=8, catch=catch)
        for each in (each for each in caught if each["tag"] and each["date"] == tagged_on):
            caf = 5 * round(each["length_mm"] * 0.885 / 5)
            crew.enter("recovery", date=day, **where, source="fishery", tag=each["tag"], caf_mm=caf)
        for _ in range(catch // 15):
            crew.enter(
                "asl", date=day, site=where["site"], gear="set gillnet", **crew.adult("sockeye")
            )


def susitna(crew: DemoCrew) -> None:
    for first, count in ((10_001, 330), (14_001, 130)):
        for tag, scanner in product(range(first, first + count), ("First scan", "Second scan")):
            pit = f"3DD.00FFFF{tag:04X}"
            crew.enter("tag_inventory", tag=tag, pit=pit, scanned_by=scanner)
    fish: list[Row] = []
    for day, nearness in crew.days("05-24", 26):
        juveniles.weather(crew, day, 8, 0)
        for shift, start, stop in _SUSITNA_SHIFTS:
            for wheel in "12":
                period = fishing.fishing_period(crew, day, wheel, shift, start, stop)
                fish += fishing.catch(crew, "wheel_fish", period, {"chinook": 0.7 + 3.5 * nearness})
                fishing.bycatch(crew, "wheel_fish", period, "longnose sucker", 0.3)
            for number in (1, 2):
                begins = 60 * (int(start[:2]) + 2 * number)
                drift = fishing.drift(crew, day, number, begins, 12, shift=shift, mesh_in=5.5)
                fish += fishing.catch(crew, "net_fish", drift, {"chinook": 0.3 + nearness})
    shares = {"Below RM 34": 10, "Deshka": 20, "Talkeetna": 35, "Chulitna": 35}
    homes = fishing.homes_of(crew, fish, shares)
    _weir(crew, fish, homes["Deshka"])
    areas = {"Deshka": (61.85, -150.35), "Talkeetna": (62.35, -149.9), "Chulitna": (62.6, -150.25)}
    fishing.track(crew, homes, areas | {"Below RM 34": (61.55, -150.5)})
    detections.tower(crew, "Deshka station", homes["Deshka"], 4)
    detections.tower(crew, "Eastside upper station", homes["Talkeetna"] + homes["Chulitna"], 6)
    fishing.stocks(crew, {name: homes[name] for name in areas})
    fishing.plant_mistakes(crew, "wheel_fish")
    scan = crew.project.records.find("tag_inventory", {}, newest_first=True, limit=1)[0]
    crew.slip(scan, pit="3DD.00FFFF0001")


def _weir(crew: DemoCrew, fish: list[Row], bound_here: list[Row]) -> None:
    """A fifth of the run goes past the weir, ten days on. One fish in 45 has a tag."""
    site, passed = "Deshka weir", 0
    tags_past: list[tuple[str, str]] = []
    for tagged_on in dict.fromkeys(each["date"] for each in fish):
        day = add_days(tagged_on, 10)
        passing = [each for each in fish if each["date"] == tagged_on and each["tag"]]
        seen = [each for each in passing if each in bound_here]
        count = crew.about(len(passing) * 9) + len(seen)
        crew.enter("weir_count", date=day, site=site, count=count, tags_seen=len(seen))
        tags_past += [(day, each["pit"]) for each in seen]
        for each in seen:
            crew.enter("recovery", date=day, site=site, source="weir", pit=each["pit"])
        for _ in range((passed + count) // 30 - passed // 30):
            adults.sample(
                crew, "asl", "chinook", date=day, site=site, gear="weir", adipose_clip=None
            )
        passed += count
        for time in ("0800", "2000"):
            crew.enter(
                "station_check", date=day, time=time, site=site, device="PIT array", staff="Demo",
                battery_v=round(crew.rng.uniform(24.2, 25.6), 1), test_tag_ok="Y",
            )  # fmt: skip
    detections.array(crew, site, tags_past)


def unalakleet(crew: DemoCrew) -> None:
    fish: list[Row] = []
    for day, nearness in crew.days("06-16", 24):
        juveniles.weather(crew, day, 11, 0)
        for number in range(1, 7):
            minutes = crew.rng.randint(48, 58)
            drift = fishing.drift(crew, day, number, 60 * (8 + number), minutes, mesh_in=8)
            fish += fishing.catch(crew, "net_fish", drift, {"chinook": 0.2 + 2 * nearness**2})
            fishing.bycatch(crew, "net_fish", drift, "chum", 0.6)
    for day, nearness in crew.days("06-22", 28):
        # High water stops the counting for a day.
        for hour in range(24) if days_between(f"{crew.year}-06-22", day) != 15 else ():
            crew.enter(
                "weir_count", date=day, time=f"{hour:02}00", site="North River tower",
                count=crew.how_many(3.6 * nearness), minutes_counted=20,
            )  # fmt: skip
    seined = [
        adults.sample(crew, "asl", "chinook", date=day, site=site, gear="seine", adipose_clip="N")
        for day, nearness in crew.days("07-06", 5, step=3)
        for site in ("North River seine", "Mainstem seine")
        for _ in range(crew.about(8 * nearness) + 8)
    ]
    adults.plant_mistakes(crew, seined)
    homes = fishing.homes_of(crew, fish, {"Lower river": 10, "North River": 36, "Mainstem": 54})
    areas = {"North River": (63.95, -160.55), "Mainstem": (63.98, -160.1)}
    fishing.track(crew, homes, areas | {"Lower river": (63.87, -160.72)})
    detections.tower(crew, "North River station", homes["North River"], 8)
    detections.tower(crew, "Mainstem station", homes["Mainstem"], 5)
    fishing.plant_mistakes(crew, "net_fish")
