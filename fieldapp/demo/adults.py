"""Made-up adults on the ASL and spawning-ground sheets."""

from collections.abc import Mapping, Sequence

from fieldapp.demo.crew import DemoCrew
from fieldapp.forms.form import Row
from fieldapp.forms.protocol_file import join_key


def sample(crew: DemoCrew, form: str, species: str, **values: object) -> Row:
    fish = crew.adult(species) | {"adipose_clip": "Y" if crew.chance(0.12) else "N"} | values
    if crew.chance(0.14):
        fish |= {"age": None, "age_error": "3"}
    return crew.work_up(
        form, fish, lambda name, row: crew.next_head() if name == "head_no" else "5001"
    )


def spawning_survey(crew: DemoCrew, day: str, site: str, count: int, lateness: float) -> list[Row]:
    found = []
    for _ in range(count):
        stage = min(3, max(0, round(crew.rng.gauss(3 * lateness, 0.8))))
        condition = ("pre", "active", "post", "dead")[stage]
        gear = "carcass" if condition == "dead" else crew.rng.choice(("lure", "snag", "dipnet"))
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


def plant_mistakes(crew: DemoCrew, fish: Sequence[Row]) -> None:
    crew.slip(fish[-3], sex="F", length_mm=470, age="1.4", age_error=None)
    crew.slip(fish[-7], card=fish[-8]["card"], position=fish[-8]["position"])


def tag_lab_form(crew: DemoCrew, day: str, site: str | None, first_number: str) -> Row:
    sheet = {"date": day, "site": site, "species": "chinook", "sample_type": "random"}
    offered, _ = crew.preview("rack_sample", sheet)
    offered["sample_no"] = offered["sample_no"] or first_number
    return crew.enter("rack_sample", **offered, **sheet, source="escapement survey", sampler="Demo")


def index_counts(crew: DemoCrew, site: str, peak: int) -> None:
    for day, nearness in crew.days("08-03", 4, step=7):
        live = crew.about(peak * nearness)
        count = {"live": live, "dead": crew.about(live * 0.12), "visibility": "normal"}
        crew.enter(
            "survey", date=day, site=site, species="chinook", size_class="large", method="foot",
            observer="Demo", **count,
        )  # fmt: skip


def earlier_years(crew: DemoCrew, fish: Sequence[Row], site: str, stages: Sequence[str]) -> None:
    """The releases that this season's clipped adults came from, and what came back of them."""
    codes: dict[int, list[str]] = {}
    for brood in range(crew.year - 7, crew.year - 2):
        for stage in stages:
            is_parr = stage == "parr"
            released, month = (
                crew.about(22_000 if is_parr else 11_000),
                f"{brood + (1 if is_parr else 2)}-{'10' if is_parr else '04'}",
            )
            codes.setdefault(brood, []).append(code := f"049{7 if is_parr else 8}{brood % 100:02}")
            crew.enter(
                "past_release", species="chinook", tag_code=code, brood_year=brood, stage=stage,
                first_date=f"{month}-02", last_date=f"{month}-29", released=released,
                valid_tagged=released - crew.about(50),
            )  # fmt: skip
        count = crew.about(900, 0.3)
        estimate = crew.about(count * 4.8, 0.15)
        crew.enter(
            "past_escapement", site=site, species="chinook", year=brood, index_count=count,
            estimate=estimate, se=round(estimate * 0.07),
        )  # fmt: skip
    for each in (each for each in fish if each["head_no"]):
        code = crew.rng.choice(codes.get(each["brood_year"], [""]))
        crew.enter(
            "head_result", head_no=each["head_no"], tag_code=code, status=None if code else "no tag"
        )
    _ocean_fisheries(crew, codes)


def _ocean_fisheries(crew: DemoCrew, codes: Mapping[int, Sequence[str]]) -> None:
    for fishery, first in (("troll", "05-04"), ("drift gillnet", "06-15"), ("sport", "06-01")):
        if crew.project.protocol.sites:
            crew.set(join_key("sites", f"Made-up {fishery} area"), {})
        for period, (day, nearness) in enumerate(crew.days(first, 3, step=14), 1):
            catch = crew.about(9000 * nearness) + 500
            where, clips = (
                {"date": day, "site": f"Made-up {fishery} area", "species": "chinook"},
                catch // 30,
            )
            crew.enter(
                "harvest", **where, fishery=fishery, period=period, catch=catch,
                inspected=catch * 2 // 5, clips_seen=clips, heads_received=clips - 1,
                tags_detected=clips // 2, tags_decoded=clips // 2,
            )  # fmt: skip
            for _ in range(crew.how_many(catch / 700)):
                brood = crew.year - crew.rng.choice((4, 5, 5, 6))
                crew.enter(
                    "recovery", **where, source="fishery", tag_code=crew.rng.choice(codes[brood])
                )
