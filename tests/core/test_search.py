import pytest

from fieldapp.core import search
from tests.support import file_of

FISH = {"date": "2022-07-12", "species": "chinook", "length_mm": 700}


@pytest.fixture
def camp(project):
    numbers = {"tag": "0417", "pit": "3DD.003BC9A5F2", "radio_mhz": "150.122-34", "vial": "088"}
    project.add("tag_inventory", {"tag": "0417"})
    project.add("wheel_fish", FISH | numbers | {"card": "012", "position": 3})
    project.add("wheel_fish", FISH | {"tag": "0500", "card": "012", "position": 4})
    project.add("radio_fix", {"date": "2022-07-20", "radio_mhz": "150.122-34"})
    project.add("asl", FISH | {"date": "2022-08-01", "recap_tag": "417", "head_no": "433110"})
    project.add("head_result", {"head_no": "433110", "tag_code": "04-38-03"})
    project.add("past_release", {"tag_code": "043803", "species": "chinook"})
    project.add("genetic_result", {"vial": "88", "stock": "Nakina"})
    return project


def stories(project, text):
    project_file = file_of(project)
    found = (
        search.fish_history(project_file, match.form, match.row)
        for match in search.find(project_file, text)
    )
    return [[event["form"] for event in story] for story in found]


@pytest.mark.parametrize(
    "number",
    ["417", "0417", "3dd.003bc9a5f2", "989.001003070962", "150.122-34", "88", "12/3", "433110"],
)
def test_any_of_a_fishs_numbers_gives_its_whole_story(camp, number):
    assert stories(camp, number) == [
        [
            "past_release",
            "tag_inventory",
            "wheel_fish",
            "radio_fix",
            "asl",
            "genetic_result",
            "head_result",
        ]
    ]


def test_a_card_lists_its_fish(camp):
    assert len(stories(camp, "012")) == 2


def test_a_tag_number_of_another_season_is_another_fish(camp):
    camp.add("wheel_fish", FISH | {"date": "2023-07-12", "tag": "417"})
    assert stories(camp, "417")[0] == ["tag_inventory", "wheel_fish"]
    assert len(stories(camp, "417")) == 2


def test_a_recovery_of_a_tag_never_put_out_is_still_found(camp):
    camp.add("recovery", FISH | {"tag": "9"})
    assert stories(camp, "9") == [["recovery"]]


@pytest.mark.parametrize("text", ["999", "'; DROP TABLE asl; --", "%", "?", "9" * 5000])
def test_what_is_no_number_of_ours_finds_nothing(camp, text):
    assert stories(camp, text) == []


def test_the_command_tells_the_story(camp, run):
    assert "stock Nakina" in run("find", file_of(camp).path, "417").out
    assert len(run("find", file_of(camp).path, "417", "--json").json[0]) == 7


def test_lengths_and_comments_are_found_after_numbers(project):
    by_length = project.add("asl", FISH | {"length_mm": 745})
    by_comment = project.add("spawning", FISH | {"date": "2022-08-01", "comments": "Bear, 745 ft"})
    by_tag = project.add("asl", FISH | {"tag": "745"})

    def found(text):
        return [(match.row["id"], match.found_by) for match in search.find(file_of(project), text)]

    assert found("745") == [(by_tag, "Tag"), (by_comment, "Comments"), (by_length, "Length")]
    assert (found("bear"), found("%")) == ([(by_comment, "Comments")], [])
