"""Made-up days at a tagging camp."""

from collections.abc import Sequence

from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.form import Row


def weather(crew: DemoCrew, day: str, water: float, level: float) -> None:
    crew.enter(
        "conditions",
        date=day,
        time="0800",
        air_min_c=round(water - 3 + crew.rng.gauss(0, 1.5)),
        air_max_c=round(water + 7 + abs(crew.rng.gauss(0, 2))),
        water_temp_c=round(2 * crew.rng.gauss(water, 0.4)) / 2,
        water_level=round(2 * level * crew.rng.gauss(1, 0.05)) / 2 or None,
        precipitation_mm=crew.rng.choice((0, 0, 0, 2, 5, 14)),
        weather=crew.rng.choice(("overcast", "light rain", "clear", "fog, then sun")),
    )


def tagging(
    crew: DemoCrew,
    days: Sequence[tuple[str, float]],
    stage: str,
    codes: Sequence[str],
    peak: int,
    every: int,
    counter: int,
    seine_share: float = 0,
) -> list[Row]:
    """A sheet a day, with every Nth fish measured."""
    sheets: list[Row] = []
    spools, on_spool, tagged = list(codes), 0, 0
    for day, nearness in days:
        injections = crew.about(peak * nearness) + 110
        if on_spool + injections > 10_000:
            spools, on_spool = spools[1:], 0
        by_trap = injections - round(injections * seine_share)
        seine = {
            "seine_counter_begin": counter + by_trap,
            "seine_counter_end": counter + injections,
            "seine_retags": 2,
        }
        shed = crew.rng.choice((0, 0, 0, 0, 1, 1, 2))
        sheet = crew.enter(
            "cwt_log",
            date=day,
            species="chinook",
            stage=stage,
            machine="M4-0217",
            head_mold="200" if stage == "parr" else "120",
            tag_code=spools[0],
            wire_sample=None if on_spool else "Y",
            counter_begin=counter,
            counter_end=counter + by_trap,
            retags=crew.about(injections * 0.008) + 1,
            tagging_morts=crew.rng.choice((0, 0, 1)),
            overnight_morts=crew.rng.choice((0, 0, 1, 2, 3)),
            recaps_with_cwt=crew.about(tagged * 0.002),
            recaps_without_cwt=int(crew.chance(0.2) and tagged > 0),
            tested_with_cwt=100 - shed,
            tested_without_cwt=shed,
            **(seine if seine_share else {}),
        )
        _catch(crew, sheet, round(sheet["tagged"] * seine_share))
        for _ in range((tagged + sheet["tagged"]) // every - tagged // every):
            _measure(crew, day, stage)
        counter, on_spool, tagged = (
            counter + injections,
            on_spool + injections,
            tagged + sheet["tagged"],
        )
        sheets.append(sheet)
    return sheets


def _catch(crew: DemoCrew, sheet: Row, by_seine: int) -> None:
    """The day's catch is the fish that were tagged, and the recaptures, which came from traps."""
    day, again = sheet["date"], sheet["recaptures"] or 0
    for gear, effort, count, recaptures in (
        ("trap", 150 - sheet["tagged"] % 12, sheet["tagged"] - by_seine + again, again),
        ("seine", 6 + by_seine % 5, by_seine, 0),
    ):
        if count:
            crew.enter("juvenile_effort", date=day, gear=gear, effort=effort)
            fish = {"species": "chinook", "stage": sheet["stage"], "recaptures": recaptures}
            crew.enter("juvenile_catch", date=day, gear=gear, count=count, **fish)


def _measure(crew: DemoCrew, day: str, stage: str) -> None:
    length = max(52, crew.about(64 if stage == "parr" else 72, 0.09))
    fish = {"date": day, "species": "chinook", "stage": stage, "gear": "trap", "length_mm": length}
    weight = round(length**3 / 100_000 * crew.rng.gauss(1.05, 0.06), 1)
    crew.enter("juvenile", **(crew.preview("juvenile", fish)[0] | fish), weight_g=weight)


def plant_mistakes(crew: DemoCrew, sheets: Sequence[Row]) -> None:
    crew.slip(sheets[-6], tested_with_cwt=95, tested_without_cwt=5)
    crew.slip(sheets[-4], counter_begin=sheets[-4]["counter_begin"] + 30)
    crew.slip(sheets[-1], overnight_morts=None, tested_with_cwt=None, tested_without_cwt=None)
    fish = crew.project.records.find("juvenile", {}, newest_first=True, limit=8)[-1]
    crew.slip(fish, weight_g=round(fish["weight_g"] * 10))
