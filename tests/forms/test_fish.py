import pytest

from fieldapp import FieldappError
from tests.support import FISH, column, messages, rows, rules


def test_a_transposed_length_is_suggested(project):
    record = project.add("asl", FISH | {"length_mm": 470, "age": "1.4"})
    assert messages(project, record) == "Length 470 mm is short for an age-1.4 Chinook. Was it 740?"


def test_a_digit_too_many_is_suggested(project):
    assert "Was it 745?" in messages(project, project.add("asl", FISH | {"length_mm": 7450}))


@pytest.mark.parametrize(
    ("date", "remedy"),
    [("2022-12-08", "day and month swapped?"), ("2022-12-20", "under Settings.")],
)
def test_a_date_out_of_season_is_taken_for_swapped_only_if_it_could_be(unuk, date, remedy):
    assert remedy in messages(unuk, unuk.add("asl", FISH | {"date": date}))


def test_calculated_columns(project):
    for length in (399, 400, 659, 660):
        project.add("asl", FISH | {"length_mm": length, "age": "1.3"})
    assert column(project, "asl", "size_class") == ["small", "medium", "medium", "large"]
    fish = rows(project, "asl")[0]
    assert (fish["total_age"], fish["brood_year"], fish["stat_week"], fish["length_type"]) == (
        5,
        2017,
        29,
        "METF",
    )


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        ({"length_mm": 86}, "length_for_species"),
        ({"caf_mm": 800}, "caf_not_shorter"),
        ({"head_no": "433110", "adipose_clip": "N"}, "head_without_clip"),
        ({"weight_kg": 900}, "out_of_range"),
    ],
)
def test_unlikely_values_are_saved_with_a_warning(project, values, rule):
    assert rules(project, project.add("asl", FISH | values)) == [rule]


@pytest.mark.parametrize("name", ["tag", "vial", "head_no"])
def test_a_number_used_twice_is_found_across_forms_but_not_seasons(project, name):
    project.add("asl", FISH | {name: "0012"})
    assert rules(project, project.add("asl", FISH | {name: "12", "date": "2021-07-12"})) == []
    assert rules(project, project.add("spawning", FISH | {name: "12"})) == ["used_twice"]


def test_card_positions_are_per_site_and_species_and_fall_back_on_fish_numbers(project):
    project.add("asl", FISH | {"card": "001", "position": 3})
    assert (
        rules(project, project.add("asl", FISH | {"card": "1", "position": 3, "site": "B"})) == []
    )
    assert rules(project, project.add("asl", FISH | {"card": "1", "fish_no": 3})) == [
        "card_position_twice",
        "no_site",
    ]


def test_a_run_of_centimetres_is_named(project):
    ids = [project.add("asl", FISH | {"length_mm": length}) for length in (86, 72, 91, 80)]
    assert ["run_of_lengths" in rules(project, record) for record in ids] == [
        False,
        False,
        True,
        False,
    ]
    assert "centimetres" in messages(project, ids[2])


@pytest.mark.parametrize(("ratio", "warned"), [(0.86, 1), (1, 0)])
def test_a_day_measured_to_the_hypural_plate_is_noticed(project, write, ratio, warned):
    usual = [520 + index * 37 % 60 for index in range(120)]
    lines = [f"2022-07-01,{length}" for length in usual]
    lines += [f"2022-07-02,{round(length * ratio)}" for length in usual[:30]]
    project.import_tables(
        "asl", write("date,length\n" + "\n".join(lines)), values={"species": "sockeye"}
    )
    assert rules(project).count("run_of_lengths") == warned


def test_the_101st_fish_overfills_a_bottle(project, write):
    project.import_tables("asl", write("date,species,bottle\n" + "2022-07-01,coho,B1\n" * 102))
    assert rules(project) == ["bottle_full"]


@pytest.mark.parametrize(
    ("fish", "expected"),
    [
        ({"sex": "M", "length_mm": 655, "condition": "active"}, ["rule.head"]),
        ({"sex": "M", "length_mm": 660, "condition": "active"}, []),
        ({"sex": "F", "length_mm": 655, "condition": "pre"}, []),
        ({"condition": "post"}, ["rule.head"]),
        ({"condition": "dead", "head_no": "433126"}, []),
        ({"condition": "pre", "head_no": "433126"}, ["rule.head"]),
        ({"condition": "dead", "adipose_clip": "N"}, []),
    ],
)
def test_unuk_takes_heads_only_from_dead_spawned_or_small_male_fish(unuk, fish, expected):
    assert (
        rules(unuk, unuk.add("spawning", FISH | {"adipose_clip": "Y", "card": "1"} | fish))
        == expected
    )


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        ({"length_mm": 802}, "step"),
        ({"date": "2022-12-08"}, "outside_season"),
        ({"site": "Claer Creek"}, "unlisted_site"),
        ({"species": "coho"}, "unlisted_species"),
        ({"stream_code": "101-75-30K"}, "stream_code"),
        ({"comments": "Adsac, LLOP"}, "remark_not_marked"),
        ({"card": None}, "rule.scales"),
    ],
)
def test_protocol_warnings(unuk, values, rule):
    assert rules(unuk, unuk.add("spawning", FISH | {"card": "1"} | values)) == [rule]


def test_site_species_and_stream_code_are_supplied_and_the_code_follows_an_edit(unuk):
    record = unuk.add("spawning", {"date": "8/3", "adipose_clip": "433110"})
    names = ("date", "site", "species", "stream_code", "adipose_clip", "head_no")
    assert [rows(unuk, "spawning")[0][name] for name in names] == [
        "2022-08-03",
        "Clear Creek",
        "chinook",
        "101-75-30C",
        "Y",
        "433110",
    ]
    unuk.edit(record, {"site": "kerr creek"})
    assert column(unuk, "spawning", "stream_code") == ["101-75-30K"]


def test_the_fish_summary_stacks_the_forms(project):
    project.add("spawning", FISH | {"date": "2022-08-01"})
    project.add("asl", FISH)
    assert column(project, "fish", "form") == ["asl", "spawning"]


def test_an_odd_condition_factor(project):
    fish = {"date": "2022-10-03", "species": "chinook", "length_mm": 70}
    assert rules(project, project.add("juvenile", fish | {"weight_g": 3.4})) == []
    assert "about 3.4 g is usual" in messages(
        project, project.add("juvenile", fish | {"weight_g": 34})
    )


def test_conditions_take_the_protocols_unit_and_steps(unuk):
    day = {"date": "2022-10-03"}
    assert rules(
        unuk, unuk.add("conditions", day | {"water_level": 12.5, "water_temp_c": 4.3})
    ) == ["step"]
    assert rules(unuk, unuk.add("conditions", day | {"water_level": "2 ft", "time": "9"})) == [
        "level_unit"
    ]
    assert column(unuk, "conditions", "water_level_unit") == ["in", "ft"]
    with pytest.raises(FieldappError, match="above the maximum"):
        unuk.add("conditions", day | {"air_min_c": 9, "air_max_c": 2})
