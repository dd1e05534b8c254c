import pytest

from tests.support import file_of, messages, rules

TAGGED = {
    "date": "2022-07-12",
    "species": "sockeye",
    "length_mm": 540,
    "wheel": "1",
    "time": "0800",
}
NUMBERS = {"tag": "0417", "pit": "3DD.003BC9A5F2", "radio_mhz": "150.122-34", "vial": "12"}
PERIOD = {"date": "2022-07-12", "wheel": "1", "start": "0400", "stop": "1200"}


@pytest.fixture
def camp(project):
    project.add("wheel_effort", PERIOD)
    project.add("net_set", {"date": "2022-07-14", "start": "0400", "stop": "0420"})
    project.add("wheel_fish", TAGGED | NUMBERS)
    assert project.check() == []
    return project


LATER = {"date": "2022-07-14", "species": "sockeye"}


@pytest.mark.parametrize(
    ("form", "values", "expected"),
    [
        ("asl", LATER | {"tag": "417"}, ["used_twice"]),
        ("juvenile", LATER | {"vial": "012"}, ["used_twice"]),
        ("net_fish", LATER | {"radio_mhz": "150122", "radio_code": 34}, ["used_twice"]),
        ("net_fish", LATER | {"radio_mhz": "150.122-35"}, []),
        ("asl", LATER | {"date": "2023-07-14", "tag": "417", "vial": "12"}, []),
        (
            "net_fish",
            LATER | {"date": "2021-07-14", "pit": "989.001003070962"},
            ["catch_without_effort", "used_twice"],
        ),
        ("wheel_fish", TAGGED | {"tag": "0419"}, ["tag_skipped"]),
        ("wheel_fish", TAGGED | {"tag": "0418"}, []),
        ("asl", LATER | {"recap_tag": "417", "length_mm": 560}, []),
        ("asl", LATER | {"recap_tag": "999"}, ["never_put_out"]),
        ("asl", LATER | {"recap_tag": "417", "length_mm": 650}, ["recapture_length"]),
        ("recovery", LATER | {"tag": "417", "species": "coho"}, ["recapture_species"]),
        (
            "recovery",
            LATER | {"pit": NUMBERS["pit"], "date": "2022-07-11"},
            ["seen_before_tagging"],
        ),
        ("radio_fix", {"date": "2022-08-01", "radio_mhz": "150.122-35"}, ["never_put_out"]),
        ("genetic_result", {"vial": "012", "stock": "Nakina"}, []),
        ("genetic_result", {"vial": "13", "stock": "Nakina"}, ["result_unmatched"]),
        ("head_result", {"head_no": "433110", "status": "no tag"}, ["result_unmatched"]),
        ("wheel_fish", TAGGED | {"time": "1201"}, ["outside_spell"]),
        ("wheel_fish", TAGGED | {"length_mm": 500, "caf_mm": 500}, ["caf_not_shorter"]),
        ("wheel_fish", TAGGED | {"count": 4}, ["tally_with_details"]),
        ("wheel_effort", PERIOD | {"start": "1159", "stop": "1400"}, ["spells_overlap"]),
        ("wheel_effort", PERIOD | {"start": "1200", "stop": "1400"}, []),
        (
            "wheel_effort",
            PERIOD | {"date": "2022-07-11", "start": "2200", "stop": "0430"},
            ["spells_overlap"],
        ),
        ("wheel_effort", PERIOD | {"wheel": "2", "rpm": 25}, ["out_of_range"]),
        ("wheel_effort", PERIOD | {"wheel": "2", "stop": "0700", "checks": "0500 0600"}, []),
        (
            "wheel_effort",
            PERIOD | {"wheel": "2", "stop": "0700", "checks": "0500 0601"},
            ["checks_far_apart"],
        ),
        ("harvest", LATER | {"catch": 10, "inspected": 11}, ["more_than_whole"]),
        ("station_check", {"date": "2022-07-14", "test_tag_ok": "N"}, ["test_tag_failed"]),
        (
            "past_release",
            {
                "tag_code": "043803",
                "species": "chinook",
                "first_date": "1996-09-30",
                "last_date": "1996-09-15",
            },
            ["dates_reversed"],
        ),
    ],
)
def test_a_record_against_the_others(camp, form, values, expected):
    assert rules(camp, camp.add(form, values)) == expected


def test_a_tag_is_missed_from_the_inventory_only_once_one_is_kept(camp):
    camp.add("tag_inventory", {"tag": "500"})
    assert rules(camp) == ["not_in_inventory"]
    camp.add("tag_inventory", {"tag": "417"})
    assert rules(camp) == []


def test_a_warning_names_the_other_fish(camp):
    recovery = camp.add("recovery", LATER | {"tag": "417", "date": "2022-07-11"})
    assert "not applied until 12 Jul 2022 08:00 at wheel 1" in messages(camp, recovery)


def test_the_tag_lab_form_is_filled_from_the_days_random_fish(unuk):
    fish = {"date": "2022-08-04", "sex": "M", "length_mm": 600}
    unuk.add("spawning", fish)
    unuk.add("spawning", fish | {"head_no": "433110"})
    unuk.add("spawning", fish | {"adipose_clip": "Y", "llop": "Y"})
    unuk.add("spawning", fish | {"head_no": "433111", "sample_type": "select"})
    project_file, form = file_of(unuk), file_of(unuk).form("rack_sample")
    row = form.calculate({"date": "2022-08-04", "site": "Clear Creek", "species": "chinook"})
    offers = form.offer(row, project_file.context(form))
    assert offers == {"sample_no": "06933001", "checked": 2, "clips_seen": 1, "all_checked": "Y"}
    unuk.add("rack_sample", {"date": "2022-08-04"} | offers)
    [saved] = unuk.table("rack_sample").to_dict("records")
    assert (saved["heads"], saved["anadromous_stream"]) == ("433110", "101-75-10300-2014-3004")
