"""Made-up fishing periods of wheels and nets, their tagged fish, and the recaptures."""

from collections.abc import Mapping, Sequence
from typing import Any

from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.dates import add_days, clock_time, minute_of

# The first of each string of numbers, so that no two strings meet.
_FIRST_TAG = {"sockeye": 20001, "coho": 40001, "chinook": 10001}
_FIRST_VIAL = {"sockeye": "0001", "coho": "2001", "chinook": "3001"}
_FREQUENCY = {"sockeye": 150.122, "coho": 150.342, "chinook": 151.063}


def fishing_period(crew: DemoCrew, day: str, wheel: str, shift: str, start: str, stop: str) -> Row:
    looks = range(int(minute_of(start)) + 55, int(minute_of(stop)), 55)
    return crew.enter(
        "wheel_effort", date=day, wheel=wheel, shift=shift, start=start, stop=stop, baskets=2,
        rpm=round(crew.rng.uniform(2.2, 2.8), 1), crew="Demo",
        checks=" ".join(map(clock_time, looks)),
    )  # fmt: skip


def drift(crew: DemoCrew, day: str, number: int, start: float, minutes: int, **values: Any) -> Row:
    times = {"start": clock_time(start), "stop": clock_time(start + minutes)}
    return crew.enter("net_set", date=day, set_no=number, crew="Demo", **times, **values)


def _supply(crew: DemoCrew, form: str, name: str, fish: Row) -> Any:
    """What the crew would read off the fish, or off the first tag of a string."""
    species, by_net = fish["species"], form == "net_fish"
    if name == "tag":
        first = _FIRST_TAG[species] + (4000 if by_net else 0)
        return str(first + 2000 if fish.get("tag_color") == "yellow" else first)
    if name == "head_no":
        return crew.next_head()
    return {
        "vial": "6001" if by_net else _FIRST_VIAL.get(species),
        "radio_mhz": 151.243 if by_net else _FREQUENCY.get(species),
        "radio_code": 1,
        "caf_mm": 5 * round(fish["length_mm"] * 0.885 / 5),
        "adipose_clip": "Y" if crew.chance(0.04) else "N",
        "cwt_detected": "Y",
    }[name]


def catch(crew: DemoCrew, form: str, fished: Row, means: Mapping[str, float]) -> list[Row]:
    """The fish of one fishing period or set, each worked up as the protocol requires."""
    unit = crew.project.form(form).unit
    where = {name: fished[name] for name in ("date", "site", unit, "shift")}
    species = [name for name, mean in means.items() for _ in range(crew.how_many(mean))]
    crew.rng.shuffle(species)
    caught = []
    for index, name in enumerate(species):
        time = crew.time_between(fished["start"], fished["stop"], index, len(species))
        fish = crew.adult(name) | where | {"time": time, "age": None}
        if crew.chance(0.03):
            fish["untagged_reason"] = "INJ"
        caught.append(crew.work_up(form, fish, lambda need, row: _supply(crew, form, need, row)))
    return caught


def bycatch(crew: DemoCrew, form: str, fished: Row, species: str, mean: float) -> None:
    if count := crew.how_many(mean):
        where = {name: fished[name] for name in ("date", crew.project.form(form).unit, "shift")}
        crew.enter(form, **where, species=species, count=count)


def recapture(crew: DemoCrew, fished: Row, tagged: Row) -> Row:
    where = {name: fished[name] for name in ("date", "wheel", "shift")}
    seen = {name: tagged[name] for name in ("species", "sex", "length_mm")}
    return crew.enter("wheel_fish", **where, **seen, time=fished["stop"], recap_tag=tagged["tag"])


def homes_of(
    crew: DemoCrew, fish: Sequence[Row], shares: Mapping[str, float]
) -> dict[str, list[Row]]:
    """Where each fish is bound."""
    homes: dict[str, list[Row]] = {name: [] for name in shares}
    for each in fish:
        homes[crew.rng.choices(list(shares), list(shares.values()))[0]].append(each)
    return homes


def track(
    crew: DemoCrew, homes: Mapping[str, Sequence[Row]], areas: Mapping[str, tuple[float, float]]
) -> None:
    """Two flights, which find most radios in their areas."""
    radios = [(each, home) for home in areas for each in homes[home] if each["radio_mhz"]]
    for days_later in (12, 24):
        day = add_days(max(each["date"] for each, _ in radios), days_later)
        crew.enter(
            "station_check", date=day, time="0930", end_time="1340", device="Receiver 2",
            staff="Demo", test_tag_ok="Y", route=", ".join(areas), weather="high overcast",
        )  # fmt: skip
        for each, home in radios:
            if crew.chance(0.85):
                north, east = (round(crew.rng.gauss(at, 0.02), 4) for at in areas[home])
                crew.enter(
                    "radio_fix", date=day, radio_mhz=each["radio_mhz"],
                    radio_code=each["radio_code"], latitude=north, longitude=east, area=home,
                    mortality="Y" if crew.chance(days_later / 100) else "N",
                )  # fmt: skip


def stocks(crew: DemoCrew, homes: Mapping[str, Sequence[Row]]) -> None:
    for stock, fish in homes.items():
        for each in (each for each in fish if each["vial"]):
            sure = crew.rng.randint(94, 100) / 100
            crew.enter("genetic_result", vial=each["vial"], stock=stock, probability=sure)


def plant_mistakes(crew: DemoCrew, form: str) -> None:
    records, effort = crew.project.records, crew.project.form(form).effort
    fish = records.find(form, {"tag": PRESENT}, newest_first=True, limit=12)
    crew.slip(fish[4], length_mm=fish[4]["length_mm"] // 10)
    crew.slip(fish[0], tag=fish[9]["tag"])
    crew.slip(records.find(effort, {}, newest_first=True, limit=6)[-1], stop=None)
    radio = records.find(form, {"radio_mhz": PRESENT}, newest_first=True, limit=9)[-1]
    crew.slip(radio, radio_code=None)
