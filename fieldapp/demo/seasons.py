"""What each protocol's made-up season holds."""

from collections.abc import Callable

from fieldapp.demo import adults, fishing, juveniles, smolt_trap, tagging_seasons
from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.protocol_file import join_key


def _unuk(crew: DemoCrew) -> None:
    for code in ("04-99-01", "04-99-02", "04-99-03", "04-99-04"):
        crew.set(join_key("tag_codes", code, "spool"), 10_000)
    spring, fall = list(crew.days("03-30", 22)), list(crew.days("09-28", 24))
    for day, nearness in spring:
        juveniles.weather(crew, day, 3, 14 + 6 * nearness)
    juveniles.tagging(crew, spring, "smolt", ["049901"], 420, 25, 11_230)
    creeks = ("Cripple Creek", "Clear Creek", "Kerr Creek", "Genes Lake Creek")
    fish = []
    for index, (day, nearness) in enumerate(crew.days("08-04", 8, step=3)):
        fish += adults.spawning_survey(
            crew, day, creeks[index % 4], crew.about(24 * nearness) + 8, index / 8
        )
        adults.tag_lab_form(crew, day, creeks[index % 4], "")
    streams = crew.project.protocol.abundance.index_sites
    for creek, peak in zip(streams, (310, 140, 60, 190, 40, 70), strict=True):
        adults.index_counts(crew, creek, peak)
    adults.earlier_years(crew, fish, "Unuk River", ("parr", "smolt"))
    adults.plant_mistakes(crew, fish)
    for _ in range(14):
        adults.sample(
            crew, "asl", "chinook", date=f"{crew.year}-07-12", gear="set gillnet", sampler="Demo"
        )
    for day, nearness in fall:
        juveniles.weather(crew, day, 5, 22 + 9 * nearness)
    last = crew.project.records.find("cwt_log", {}, newest_first=True, limit=1)[0]["counter_end"]
    sheets = juveniles.tagging(crew, fall, "parr", ["049902", "049903", "049904"], 1400, 100, last)
    juveniles.plant_mistakes(crew, sheets)


def _stikine(crew: DemoCrew) -> None:
    days = list(crew.days("04-24", 30))
    for day, nearness in days:
        juveniles.weather(crew, day, 4 + 2 * nearness, 120 + 70 * nearness)
    codes = list(crew.project.protocol.tag_codes)
    sheets = juveniles.tagging(crew, days, "smolt", codes, 1500, 50, 40_310, seine_share=0.4)
    juveniles.plant_mistakes(crew, sheets)
    fish = [
        adults.sample(
            crew, "asl", "chinook", date=day, gear="drift gillnet", mesh_in=7.25, sampler="Demo"
        )
        for day, nearness in crew.days("05-12", 12)
        for _ in range(crew.about(12 * nearness) + 8)
    ]
    for day in dict.fromkeys(each["date"] for each in fish):
        adults.tag_lab_form(crew, day, crew.project.site, "09900001")
    adults.earlier_years(crew, fish, "Main camp", ("smolt",))
    crew.enter(
        "past_escapement", site="Main camp", species="chinook", year=crew.year, index_count=870
    )
    adults.plant_mistakes(crew, fish)


def _general(crew: DemoCrew) -> None:
    days = list(crew.days("05-10", 14))
    for day, nearness in days:
        crew.enter(
            "conditions",
            date=day,
            time="0800",
            water_temp_c=6.5,
            water_level=f"{1 + nearness:.1f} ft",
        )
    juveniles.plant_mistakes(
        crew, juveniles.tagging(crew, days, "smolt", ["049911", "049912"], 900, 50, 500)
    )
    fish = [
        adults.sample(crew, "asl", "chinook", date=day, gear="weir", sampler="Demo")
        for day, nearness in crew.days("06-20", 10)
        for _ in range(crew.about(20 * nearness) + 8)
    ]
    adults.plant_mistakes(crew, fish)
    adults.spawning_survey(crew, f"{crew.year}-08-10", "Demo Creek", 18, 0.5)
    adults.index_counts(crew, "Demo Creek", 240)
    adults.earlier_years(crew, fish, "Demo Creek", ("smolt",))
    for day, nearness in crew.days("06-20", 10):
        crew.enter("weir_count", date=day, species="chinook", count=crew.about(160 * nearness))
        period = fishing.fishing_period(crew, day, "1", "AM", "06:00", "14:00")
        fishing.catch(crew, "wheel_fish", period, {"sockeye": 3 + 12 * nearness, "chum": 2})


# Protocol to the demo laptop's site and the season that it enters.
SEASONS: dict[str, tuple[str, Callable[[DemoCrew], None]]] = {
    "general": ("Demo Creek", _general),
    "unuk": ("Unuk River", _unuk),
    "stikine": ("Main camp", _stikine),
    "smolt-trap": ("Screw trap", smolt_trap.season),
    "unalakleet": ("Tagging site", tagging_seasons.unalakleet),
    "susitna": ("Mainstem RM 34", tagging_seasons.susitna),
    "taku": ("Canyon Island", tagging_seasons.taku),
}
FIRST_SHOWN = "unuk"
