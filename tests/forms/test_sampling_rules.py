"""Expected prompts are from the five plans."""

import re
from pathlib import Path

import pytest

import fieldapp
from fieldapp.forms import protocol_file
from tests.support import file_of, prompts, rules

DAY = {"date": "2022-07-12", "wheel": "1"}


def work_up(project, form="wheel_fish", **fish):
    """Save a fish with whatever is offered, and say whether it got a radio."""
    said, offers = prompts(project, form, **fish)
    is_due = "Radio" in said
    first = {"radio_mhz": "150.122", "radio_code": "1"} if is_due else {}
    project.add(form, first | offers | fish)
    return is_due


@pytest.mark.parametrize(
    ("fish", "said", "unsaid", "color"),
    [
        ({"species": "sockeye", "length_mm": 350}, "Orange spaghetti", "Radio", "orange"),
        ({"species": "sockeye", "length_mm": 345}, "No tag", "spaghetti", None),
        (
            {"species": "sockeye", "length_mm": 500, "untagged_reason": "INJ"},
            "No tag",
            "spaghetti",
            None,
        ),
        ({"species": "chinook", "length_mm": 400}, "Blue spaghetti", "punch", "blue"),
        ({"species": "chinook", "length_mm": 405}, "double upper punch", "Blue", "yellow"),
        ({"species": "chinook", "length_mm": 660}, "5 scales", "Yellow", "blue"),
        (
            {"species": "chinook", "length_mm": 800, "adipose_clip": "Y", "sex": "M"},
            "Take the head",
            "spaghetti",
            None,
        ),
        (
            {"species": "chinook", "length_mm": 655, "adipose_clip": "Y", "sex": "F"},
            "Take the head",
            "Wand",
            None,
        ),
        (
            {"species": "chinook", "length_mm": 800, "adipose_clip": "Y", "sex": "F"},
            "Wand",
            "Take the head",
            "blue",
        ),
        (
            {"species": "coho", "length_mm": 600, "adipose_clip": "Y"},
            "Take the head",
            "Spaghetti",
            None,
        ),
        ({"species": "chum", "length_mm": 600}, "1 scale", "tag", None),
    ],
)
def test_what_a_taku_fish_needs(taku, fish, said, unsaid, color):
    words, offers = prompts(taku, "wheel_fish", **DAY, **fish)
    assert said in words
    assert unsaid not in words
    assert offers.get("tag_color") == color


def test_taku_coho_give_scales_every_4th_and_radios_every_10th(taku):
    scales, radios = [], []
    for number in range(1, 21):
        coho = DAY | {"species": "coho", "length_mm": 600, "adipose_clip": "N"}
        if "4 scales" in prompts(taku, "wheel_fish", **coho)[0]:
            scales.append(number)
        radios += [number] * work_up(taku, **coho)
    assert (scales, radios) == ([4, 8, 12, 16, 20], [10, 20])


def test_only_the_first_25_pinks_of_a_day_are_measured(taku):
    for _ in range(25):
        assert "Sex and length" in prompts(taku, "wheel_fish", **DAY, species="pink")[0]
        taku.add("wheel_fish", DAY | {"species": "pink", "length_mm": 450})
    assert prompts(taku, "wheel_fish", **DAY, species="pink")[0] == ""
    assert "25 to go" in prompts(taku, "wheel_fish", date="2022-07-13", species="pink")[0]


def test_a_new_rate_counts_from_its_day_and_leaves_earlier_fish_alone(taku):
    def sockeye(date, count):
        return [work_up(taku, date=date, species="sockeye", length_mm=500) for _ in range(count)]

    assert sockeye("2022-07-12", 7) == [False] * 4 + [True, False, False]
    before = rules(taku)
    file_of(taku).change_settings({"rules.sockeye_radio.changes.2022-07-13": 3})
    assert rules(taku) == before
    assert sockeye("2022-07-13", 6) == [False, False, True] * 2


def test_deleting_a_fish_of_an_earlier_day_moves_the_next_radio(taku):
    fish = {"species": "sockeye", "length_mm": 500}
    first, *_ = [taku.add("wheel_fish", fish | DAY) for _ in range(4)]
    assert "Radio" in prompts(taku, "wheel_fish", date="2022-07-13", **fish)[0]
    taku.delete(first)
    assert "Radio" not in prompts(taku, "wheel_fish", date="2022-07-13", **fish)[0]


def test_susitnas_unused_radios_roll_to_the_next_shift(make_project):
    susitna = make_project("susitna", site="Mainstem RM 34")

    def shift(date, name, fish, wheel="1"):
        where = {"date": f"2022-{date}", "shift": name, "wheel": wheel, "species": "chinook"}
        return [work_up(susitna, **where, **each) for each in fish]

    good, small = {"length_mm": 700}, {"length_mm": 495}
    # Wheel 1 has a radio on the PM of 21 May, the AM of the 24th and the PM of the 26th.
    assert shift("05-21", "AM", [good]) == [False]
    assert shift("05-21", "PM", [small, good | {"untagged_reason": ">1HR"}]) == [False, False]
    assert shift("05-22", "AM", [good, good]) == [True, False]
    assert shift("05-26", "PM", [good] * 3) == [True, True, False]
    assert shift("05-26", "PM", [good] * 4, wheel="2") == [True, True, True, False]


def test_susitnas_schedules_add_up_to_the_plans_hundred(make_project):
    found = file_of(make_project("susitna")).protocol.rules
    totals = [sum(map(sum, rule.quota.schedule.values())) for rule in found if rule.quota]
    assert totals == [33, 33, 34]


def test_a_dart_tag_brings_its_pit_code_unless_the_scans_disagree(make_project):
    susitna = make_project("susitna")
    fish = DAY | {"species": "chinook", "length_mm": 700, "tag": "10001"}
    susitna.add("tag_inventory", {"tag": "10001", "pit": "3DD.003BC9A5F2", "scanned_by": "AB"})
    assert prompts(susitna, "wheel_fish", **fish)[1]["pit"] == "3DD.003BC9A5F2"
    susitna.add("tag_inventory", {"tag": "10001", "pit": "3DD.003BC9A5F3", "scanned_by": "CD"})
    assert "pit" not in prompts(susitna, "wheel_fish", **fish)[1]
    assert rules(susitna) == ["scans_disagree"] * 2


def test_unalakleet_radios_are_two_a_day_until_the_run_arrives(make_project):
    camp = make_project("unalakleet", site="Tagging site")

    def day(date, hours, fish):
        camp.add("net_set", {"date": date, "start": "0900", "stop": f"{9 + hours}00"})
        return sum(
            work_up(camp, "net_fish", date=date, species="chinook", length_mm=800)
            for _ in range(fish)
        )

    assert day("2022-06-20", 5, 10) == 2
    assert day("2022-06-21", 5, 11) == 2
    # 90% of 150 over 21 days is 6.4 a day.
    assert [day("2022-06-22", 5, 9), day("2022-06-23", 5, 9)] == [7, 6]
    assert camp.table("goals")[["reached", "target"]].to_numpy().tolist() == [[4, 4], [17, 150]]


def test_no_river_is_named_in_code_outside_the_demo():
    rivers = "|".join(set(protocol_file.built_in_names()) - {"general", "smolt-trap"})
    sources = (p for p in Path(fieldapp.__file__).parent.rglob("*.py") if p.parent.name != "demo")
    assert [p.name for p in sources if re.search(rivers, p.read_text("utf-8"), re.I)] == []


def test_the_manuals_example_river_works_as_written(make_project, write):
    manual = (Path(__file__).parents[2] / "docs/protocols.md").read_text("utf-8")
    river = make_project(write(re.search("```toml\n(.*?)```", manual, re.S)[1], "river.toml"))
    fish = DAY | {"species": "sockeye", "length_mm": 400}
    assert prompts(river, "wheel_fish", **fish)[1]["tag_color"] == "green"
    for tag in ("1", "2"):
        river.add("wheel_fish", fish | {"tag": tag, "lice": "4"})
    assert "1 scale and a vial (every 3rd)" in prompts(river, "wheel_fish", **fish)[0]
    assert river.table("wheel_fish")["lice"].sum() == 8
