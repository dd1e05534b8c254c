"""A made-up season at a rotary screw trap."""

from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.form import Row

_DAYS, _FLOOD = 63, (37, 38)
_MEASURED = 5  # of each species a day
_PEAK = {"coho": (2600, 104), "chinook": (700, 78)}  # fish passing a day, and their mean length


def _catch(crew: DemoCrew, day: str, species: str, count: int) -> list[Row]:
    rows, where = [], {"date": day, "species": species, "stage": "smolt"}
    for _ in range(min(count, _MEASURED)):
        length = crew.about(_PEAK[species][1], 0.09)
        weight = round(length**3 / 100_000 * crew.rng.gauss(1, 0.05), 1)
        rows.append(crew.enter("trap_catch", **where, length_mm=length, weight_g=weight))
    if count > _MEASURED:
        deaths = int(crew.chance(0.1)) or None
        crew.enter("trap_catch", **where, unmeasured=count - _MEASURED, deaths=deaths)
    return rows


def season(crew: DemoCrew) -> None:
    fish: list[Row] = []
    checks: list[Row] = []
    for index, (day, nearness) in enumerate(crew.days("04-14", _DAYS)):
        level = 1.2 + index / 60 + 1.1 * (index in _FLOOD)
        water = round(4 + index / 10, 1)
        crew.enter(
            "conditions", date=day, time="0800", water_temp_c=water, water_level=f"{level:.1f} ft"
        )
        check = {"date": day, "time": "0800", "crew": "Demo"}
        if index in _FLOOD:
            crew.enter(
                "trap_check",
                **check,
                hours=0,
                debris="heavy",
                comments="Cone raised for high water",
            )
            continue
        rpm = round(4 + 2 * level)
        checks.append(crew.enter("trap_check", **check, hours=24, rpm=rpm, debris="light"))
        # The trap takes less of a bigger river.
        efficiency = 0.16 - 0.045 * level
        for species, (peak, _) in _PEAK.items():
            caught = crew.how_many(peak * nearness**2 * efficiency)
            fish += _catch(crew, day, species, caught)
            if index % 3 == 0 and caught >= 15:
                released = min(caught, 150)
                crew.enter(
                    "trap_trial", date=day, species=species, stage="smolt", released=released,
                    mark=("upper caudal", "lower caudal")[index // 3 % 2],
                    recaptured=sum(crew.chance(efficiency) for _ in range(released)),
                )  # fmt: skip
    crew.slip(fish[-1], length_mm=fish[-1]["length_mm"] * 10)
    crew.slip(fish[-12], deaths=2)
    crew.slip(checks[-3], rpm=checks[-3]["rpm"] * 10)
