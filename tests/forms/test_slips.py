import pytest

from tests.support import FISH, file_of, messages, rules


def fish(project, *numbers, day="2022-07-12", form="asl", **values):
    return [project.add(form, FISH | {"date": day, "fish_no": n} | values) for n in numbers]


def test_a_fish_number_used_twice_in_a_day_is_doubted_on_both(project):
    fish(project, 1, 2, 2)
    assert rules(project) == ["fish_number_twice"] * 2
    assert "Fish # 2 is also on another fish" in messages(project)


def test_so_is_a_juveniles(project):
    for _ in range(2):
        project.add("juvenile", {"date": "2022-05-03", "species": "coho", "fish_no": 7})
    assert rules(project) == ["fish_number_twice"] * 2


def test_and_one_from_an_earlier_day_when_numbers_run_through_the_season(project):
    fish(project, 1, 2, 3)
    fish(project, 3, 4, day="2022-07-13")
    assert rules(project) == ["fish_number_twice"] * 2


def test_numbers_may_start_again_each_day_card_species_and_site(project):
    fish(project, 1, 2, site="A")
    fish(project, 1, 2, site="A", day="2022-07-13")
    fish(project, 1, 2, site="A", species="coho", length_mm=600)
    fish(project, 1, 2, site="B", card="001")
    fish(project, 1, 2, site="B", card="002")
    assert rules(project) == []


@pytest.mark.parametrize(("position", "found"), [(1, 0), (10, 0), (11, 1)])
def test_a_position_must_be_on_the_card(unuk, position, found):
    fish(unuk, 1, card="001", position=position)
    assert rules(unuk).count("position_off_card") == found


@pytest.mark.parametrize(
    ("species", "card", "position", "found"),
    [
        ("sockeye", "001", 40, 0),
        ("sockeye", "201", 41, 1),
        ("coho", "001", 11, 1),
        ("coho", "201", 11, 0),
    ],
)
def test_the_takus_cards_hold_10_or_40_by_their_scales(taku, species, card, position, found):
    fish(
        taku, None, form="wheel_fish", species=species, length_mm=550, card=card, position=position
    )
    assert rules(taku).count("position_off_card") == found


def test_the_size_of_a_card_is_a_setting(project):
    fish(project, 1, card="001", position=35)
    file_of(project).change_settings({"limits.fish_per_card": 40})
    assert rules(project) == []


def test_a_water_level_far_from_the_last_is_doubted_and_the_next_is_not(project):
    levels = ("131 cm", "4.4 ft", "13.1 cm", "133 cm")
    ids = [
        project.add("conditions", {"date": f"2022-07-1{day}", "water_level": level})
        for day, level in enumerate(levels)
    ]
    assert [(each["id"], each["rule"]) for each in project.check()] == [(ids[2], "level_jump")]
    assert "13.1 cm is far from the last reading, 4.4 ft on 11 Jul 2022" in messages(project)


def test_a_length_typed_as_the_mesh_is_doubted(project):
    fish(project, 1, mesh_in=545)
    assert rules(project) == ["out_of_range"]
