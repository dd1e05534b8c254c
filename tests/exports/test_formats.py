import csv
import json
import re

import pytest

from fieldapp import Project
from fieldapp.exports import genetics
from fieldapp.exports.exporter import FORMATS
from tests.support import file_of


@pytest.fixture
def export(run, tmp_path):
    def export(project, kind, *options):
        said = run("export", file_of(project).path, kind, "-o", tmp_path / kind, *options)
        return tmp_path / kind, said.err

    return export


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


def test_an_rmis_release_is_as_the_published_one(make_project, export):
    """Taku code 043064: 11,914 valid, 60 shed, a loss rate of 0.005."""
    camp = make_project("taku", 2013, name='Tåku "wild" ' + "x" * 90)
    sheet = {"species": "chinook", "stage": "smolt", "tag_code": "043064", "counter_begin": 0}
    camp.add(
        "cwt_log",
        sheet
        | {
            "date": "2013-04-19",
            "counter_end": 6000,
            "tested_with_cwt": 99,
            "tested_without_cwt": 1,
        },
    )
    all_kept = {"tested_with_cwt": 100, "tested_without_cwt": 0}
    camp.add("cwt_log", sheet | all_kept | {"date": "2013-05-13", "counter_end": 5974})
    camp.add("cwt_log", sheet | {"date": "2013-05-20", "counter_end": 77})
    camp.add(
        "cwt_log",
        sheet
        | {
            "date": "2013-10-01",
            "counter_end": 9,
            "tested_with_cwt": 9,
            "tested_without_cwt": 0,
            "stage": "parr",
            "tag_code": "0401010203",
        },
    )
    camp.add(
        "juvenile", {"date": "2013-04-19", "species": "chinook", "length_mm": 73, "weight_g": 4.2}
    )
    path, warnings = export(camp, "rmis")
    heading, *lines = path.read_bytes().decode("ascii").splitlines()
    assert len(heading.split(",")) == 41
    assert all(re.fullmatch(r'("[^"]+")?(,("[^"]+")?){40}', line) for line in lines)
    smolt, parr = ({k: v for k, v in row.items() if v} for row in csv.DictReader([heading, *lines]))
    assert (len(smolt.pop("comments")), len(smolt.pop("submission_date"))) == (80, 8)
    assert smolt == {
        "record_code": "T", "format_version": "4.1", "reporting_agency": "ADFG",
        "release_agency": "ADFG", "coordinator": "01", "tag_code_or_release_id": "043064",
        "tag_type": "12", "species": "1", "brood_year": "2011", "first_release_date": "20130420",
        "last_release_date": "20130514", "release_location_code": "1F1NE111 3210320",
        "release_stage": "S", "rearing_type": "W", "avg_weight": "4.20", "avg_length": "73",
        "cwt_1st_mark": "5000", "cwt_1st_mark_count": "11914", "non_cwt_1st_mark": "5000",
        "non_cwt_1st_mark_count": "60", "tag_loss_rate": "0.0050", "tag_loss_days": "1",
        "tag_loss_sample_size": "200",
    }  # fmt: skip
    assert [
        parr.get(n) for n in ("tag_type", "brood_year", "release_stage", "non_cwt_1st_mark")
    ] == ["15", "2012", "P", None]
    assert "pending: 77" in warnings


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
