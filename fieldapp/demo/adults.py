"""Made-up adults on the ASL and spawning-ground sheets."""

from collections.abc import Sequence

from fieldapp.demo.crew import Crew
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT


def sample(crew: Crew, form: str, species: str, **values: object) -> Row:
    fish = crew.adult(species) | {"adipose_clip": "Y" if crew.chance(0.08) else "N"} | values
    if crew.chance(0.14):
        fish |= {"age": None, "age_error": "3"}
    offered, prompts = crew.preview(form, fish)
    if any("head_no" in prompt.needs for prompt in prompts):
        taken = sum(crew.book.records.count(name, {"head_no": PRESENT}) for name in FISH_FORMS)
        fish["head_no"] = 900_001 + taken
    return crew.enter(form, **(offered | fish))


def spawning_survey(crew: Crew, day: str, site: str, count: int, lateness: float) -> list[Row]:
    found = []
    for _ in range(count):
        stage = min(3, max(0, round(crew.dice.gauss(3 * lateness, 0.8))))
        condition = ("pre", "active", "post", "dead")[stage]
        gear = "carcass" if condition == "dead" else crew.dice.choice(("lure", "snag", "dipnet"))
        bottle = f"B{day[5:7]}{day[8:]}"
        found.append(
            sample(
                crew,
                "spawning",
                "chinook",
                date=day,
                site=site,
                laa="N",
                uop="N",
                gear=gear,
                condition=condition,
                bottle=bottle,
                sampler="Demo",
            )
        )
    return found


def plant_mistakes(crew: Crew, fish: Sequence[Row]) -> None:
    crew.slip(fish[-3], sex="F", length_mm=470, age="1.4", age_error=None)
    crew.slip(fish[-7], card=fish[-8]["card"], position=fish[-8]["position"])
