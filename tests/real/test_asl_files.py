"""Expected totals were counted apart from this program, and come with the files."""

from collections import Counter

import pytest

from tests.support import rows

CHINOOK = {"values": {"species": "chinook"}}


@pytest.mark.parametrize(
    ("name", "options", "fish", "males", "females", "lengths", "age"),
    [
        ("asl_copper_chinook_2019", CHINOOK, 450, 178, 269, (441, 358_670), ("1.3", 248)),
        (
            "asl_copper_sockeye_2022",
            {"mapping": {"Date Caught": "date"}},
            2299,
            1099,
            1199,
            (2279, 1_169_877),
            ("1.3", 1328),
        ),
        ("asl_deshka_2023", CHINOOK, 368, 206, 161, (367, 234_888), ("1.1", 118)),
        ("asl_kusko_pitka", {}, 1124, 629, 495, (1124, 794_363), (None, 64)),
        ("asl_yukon_eagle", {}, 9652, 5540, 4107, (9650, 7_522_504), ("1.4", 3895)),
    ],
)
def test_totals_and_a_second_import(
    project, real, name, options, fish, males, females, lengths, age
):
    path = real / f"tables/{name}.csv"
    report = project.import_tables("asl", path, **options)[0]
    stored = rows(project, "asl")
    sexes, ages = (Counter(row[name] for row in stored) for name in ("sex", "age"))
    measured = [row["length_mm"] for row in stored if row["length_mm"]]
    assert (report["added"], report["held"], sexes["M"], sexes["F"]) == (fish, 0, males, females)
    assert ((len(measured), sum(measured)), ages[age[0]]) == (lengths, age[1])
    again = project.import_tables("asl", path, **options)[0]
    assert (again["added"], again["already_present"], again["id"]) == (0, fish, None)


def test_the_copper_river_oddities_are_warnings(project, real):
    report = project.import_tables("asl", real / "tables/asl_copper_chinook_2019.csv", **CHINOOK)[0]
    said = " ".join(
        problem["message"] for problem in project.check() if problem["level"] == "warning"
    )
    assert report["skipped_empty"] == 47
    assert Counter(row["age_error"] for row in rows(project, "asl"))["3"] == 113
    for words in (
        "384 mm is short for an age-2.3",
        "757 mm is long",
        "799 mm is long",
        "Card BS002 position 2",
    ):
        assert words in said


def test_the_unuk_sheet_imports_as_it_stands(unuk, real):
    unuk.import_tables("spawning", real / "tables/spawning_unuk_2022.csv")
    fish = unuk.table("spawning")
    assert (
        len(fish),
        (fish.sex == "M").sum(),
        (fish.adipose_clip == "Y").sum(),
        fish.head_no.count(),
    ) == (16, 9, 5, 3)
    assert fish.length_mm.sum() == 12_380
    assert fish.size_class.value_counts().to_dict() == {"large": 13, "medium": 2, "small": 1}
    assert {problem["rule"] for problem in unuk.check()} == {"remark_not_marked"}


def test_half_read_ages_keep_the_half_that_was_read(project, real):
    project.import_tables("asl", real / "tables/asl_kusko_pitka.csv")
    ages = [row["age"] or "x.x" for row in rows(project, "asl")]
    assert (sum(age[0] == "x" for age in ages), sum(age[2] == "x" for age in ages)) == (143, 70)
