import csv
import json

import pytest

from fieldapp import Project
from fieldapp.exports import genetics
from fieldapp.exports.exporter import FORMATS
from tests.support import file_of


def table(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_filters_narrow_forms_and_their_summaries(project, export, run):
    for day, site, species in (
        ("11", "A", "coho"),
        ("12", "A", "coho"),
        ("12", "B", "coho"),
        ("12", "A", "pink"),
        ("13", "A", "coho"),
    ):
        project.add("wheel_fish", {"date": f"2022-07-{day}", "site": site, "species": species})
    folder, _ = export(
        project, "csv", "--from", "7/12", "--to", "7/12", "--site", "A", "--species", "silver"
    )
    assert [
        len(table(folder / f"{name}.csv")) - 1 for name in ("wheel_fish", "wheel_daily", "fish")
    ] == [1, 1, 1]
    assert (
        "No record is from the site"
        in run("export", file_of(project).path, "csv", "-o", "x", "--site", "C", status=1).err
    )


@pytest.fixture
def tagging(project):
    """10 to 16 July 2022 is week 29."""
    fish = {"species": "sockeye"}
    for tag, day in enumerate(("10", "11", "12", "17", "18"), 1):
        project.add("wheel_fish", fish | {"date": f"2022-07-{day}", "tag": f"00{tag}"})
    for tag, day, source in (
        (1, "13", "fishery"),
        (2, "19", "fishery"),
        (4, "19", "fishery"),
        (3, "19", "weir"),
        (99, "19", "fishery"),
    ):
        project.add("recovery", fish | {"date": f"2022-07-{day}", "tag": tag, "source": source})
    for day, catch in (("13", 100), ("19", 200)):
        project.add("harvest", fish | {"date": f"2022-07-{day}", "catch": catch})
    return project


def test_btspas_gets_lags_unmarked_fish_and_closed_days(tagging, export):
    folder, warnings = export(tagging, "btspas")
    assert table(folder / "release_data.csv")[:2] == [
        ["Year", "TagID", "ReleaseDate", "ReleaseStatWeek"],
        ["2022", "001", "07/10/2022", "29"],
    ]
    assert sorted(row[1] for row in table(folder / "recovery_data.csv")[1:]) == [
        "001",
        "002",
        "004",
    ]
    assert [row[3] for row in table(folder / "catch_data.csv")] == [
        "CdnCommCt",
        *"000",
        "100",
        *"00000",
        "200",
    ]
    assert table(folder / "n1.csv")[1:] == [["29", "3"], ["30", "2"]]
    assert table(folder / "m2.csv") == [
        ["StatWeek", "lag0", "lag1"],
        ["29", "1", "1"],
        ["30", "1", "0"],
    ]
    assert table(folder / "u2.csv")[1:] == [["29", "99"], ["30", "198"]]
    assert "not been released yet: 1" in warnings


def test_the_spas_matrix(tagging, export):
    assert export(tagging, "spas")[0].read_text().split() == ["1,1,1", "0,1,1", "99,198,0"]


def test_pitcleanr_gets_fish_and_no_test_tags(project, write, export):
    project.load(
        write(
            "".join(
                f"TAG: 01 03 07/02/2022 08:05:09.850 {code}\n"
                for code in ("3DD.003BC9A5F2", "3E7.0000001D01")
            )
        ),
        site="DSH",
    )
    assert table(export(project, "pitcleanr")[0]) == [
        [
            "Tag Code",
            "Event Site Code Value",
            "Event Date Time Value",
            "Antenna ID",
            "Antenna Group Configuration Value",
        ],
        ["3DD.003BC9A5F2", "DSH", "07/02/2022 08:05:09", "03", "100"],
    ]


def test_a_genetic_subsample_follows_the_catch(project, export):
    for day, others in (("11", 5), ("12", 25)):
        where = {"date": f"2022-07-{day}", "species": "sockeye"}
        project.add("wheel_fish", where | {"count": others})
        for vial in range(5):
            project.add("wheel_fish", where | {"vial": f"0{day}{vial}"})
    assert len(table(export(project, "genetics")[0])) == 11
    picked = table(export(project, "genetics", "--sample", 4)[0])[1:]
    assert [row[2][-2:] for row in picked] == ["11", "12", "12", "12"]
    assert genetics.shares(7, {"a": 90, "b": 5, "c": 5}, {"a": 2, "b": 5, "c": 5}) == {
        "a": 2,
        "b": 3,
        "c": 2,
    }


def test_geojson_is_longitude_first(project, export):
    project.add(
        "radio_fix", {"date": "2022-07-12", "latitude": 58.5, "longitude": -133.6, "comments": "=x"}
    )
    project.add("net_set", {"date": "2022-07-12"})
    path, warnings = export(project, "geojson")
    [point] = json.loads(path.read_text("utf-8"))["features"]
    assert (point["geometry"]["coordinates"], point["properties"]["comments"]) == (
        [-133.6, 58.5],
        "=x",
    )
    assert "have no position: 1" in warnings


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_of_the_demo_says_that_it_is_made_up(demos, export, kind):
    with Project.open(demos("susitna")) as demo:
        path, warnings = export(demo, kind, "--species", "chinook")
    assert "made up" in (warnings + (path / "DEMO.txt").read_text() if path.is_dir() else warnings)
