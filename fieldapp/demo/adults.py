"""Made-up adults on the ASL and spawning-ground sheets."""

from collections.abc import Sequence

from fieldapp.demo.crew import Crew
from fieldapp.forms.form import Row


def sample(crew: Crew, form: str, species: str, **values: object) -> Row:
    fish = crew.adult(species) | {"adipose_clip": "Y" if crew.chance(0.08) else "N"} | values
    if crew.chance(0.14):
        fish |= {"age": None, "age_error": "3"}
    return crew.work_up(
        form, fish, lambda name, row: crew.next_head() if name == "head_no" else "5001"
    )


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


def tag_lab_form(crew: Crew, day: str, site: str | None, first_number: str) -> Row:
    sheet = {"date": day, "site": site, "species": "chinook", "sample_type": "random"}
    offered, _ = crew.preview("rack_sample", sheet)
    offered["sample_no"] = offered["sample_no"] or first_number
    return crew.enter("rack_sample", **offered, **sheet, source="escapement survey", sampler="Demo")


def index_counts(crew: Crew, site: str, peak: int) -> None:
    for day, nearness in crew.days("08-03", 4, step=7):
        live = crew.about(peak * nearness)
        count = {"live": live, "dead": crew.about(live * 0.12), "visibility": "normal"}
        crew.enter(
            "survey", date=day, site=site, species="chinook", size_class="large", method="foot",
            observer="Demo", **count,
        )  # fmt: skip


def earlier_years(crew: Crew, fish: Sequence[Row], site: str) -> None:
    """The releases that this season's clipped adults came from, and the lab's word on heads."""
    codes = {brood: f"0498{brood % 100:02}" for brood in range(crew.year - 7, crew.year - 2)}
    for brood, code in codes.items():
        released = crew.about(11_000)
        crew.enter(
            "past_release", species="chinook", tag_code=code, brood_year=brood, stage="smolt",
            first_date=f"{brood + 2}-04-02", last_date=f"{brood + 2}-04-29", released=released,
            valid_tagged=released - crew.about(50),
        )  # fmt: skip
        count = crew.about(900, 0.3)
        estimate = crew.about(count * 4.8, 0.1)
        crew.enter(
            "past_escapement", site=site, species="chinook", year=brood, index_count=count,
            estimate=estimate, se=round(estimate * 0.11),
        )  # fmt: skip
    for each in (each for each in fish if each["head_no"]):
        code = codes.get(each["brood_year"], "")
        crew.enter(
            "head_result", head_no=each["head_no"], tag_code=code, status=None if code else "no tag"
        )
