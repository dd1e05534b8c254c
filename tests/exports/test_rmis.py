import csv
import re

import pytest

from fieldapp import FieldappError
from fieldapp.settings import edit_protocol
from fieldapp.settings.rmis import RmisCodeList, RmisList
from tests.support import SHEET, file_of

HATCHERY = "1F1SE101 4510070"


@pytest.fixture
def releases(export):
    """By tag code, and the warnings."""

    def releases(project):
        path, warnings = export(project, "rmis")
        found = csv.DictReader(path.read_text("ascii").splitlines())
        return {row["tag_code_or_release_id"]: row for row in found}, warnings

    return releases


def change(project, **keys):
    edit_protocol.set_keys(file_of(project), {f"rmis.{key}": v for key, v in keys.items()})


def cells(release, *names):
    return [release[name] for name in names]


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
        "record_code": "T", "format_version": "4.2", "reporting_agency": "ADFG",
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


def test_release_dates_are_the_days_that_the_fish_were_let_go(unuk, releases, clock):
    unuk.add("cwt_log", SHEET | {"release_date": "2022-10-09", "later_morts": 33})
    unuk.add("cwt_log", SHEET | {"date": "2022-10-04"})
    unuk.add("cwt_log", SHEET | {"tag_code": "043804", "release_date": SHEET["date"]})
    found, warnings = releases(unuk)
    names = ("first_release_date", "last_release_date", "tag_loss_days", "cwt_1st_mark_count")
    assert cells(found["043803"], *names) == ["20221005", "20221009", "1", str(1188 + 1221)]
    assert cells(found["043804"], *names) == ["20221003", "20221003", "0", "1221"]
    assert "still held" not in warnings
    clock("2022-10-08 09:00")
    assert re.findall(r"Code (\d+) has fish that are still held", releases(unuk)[1]) == ["043803"]


def test_a_pens_test_is_counted_once(unuk, releases):
    unuk.add("cwt_log", SHEET | {"pen": "1", "machine": "A"})
    unuk.add("cwt_log", SHEET | {"pen": "1", "machine": "B"})
    assert releases(unuk)[0]["043803"]["tag_loss_sample_size"] == "100"


def test_a_sample_too_large_for_the_format_is_left_blank(unuk, releases):
    every = {"counter_end": 120_000, "counter_begin": 0, "tested_with_cwt": 100_000}
    unuk.add("cwt_log", SHEET | every)
    found, warnings = releases(unuk)
    assert found["043803"]["tag_loss_sample_size"] == "" and "100,001 fish" in warnings


def test_a_spools_species_stage_and_brood_year_fill_what_the_sheets_lack(unuk, releases):
    listed = {"tag_codes.04-38-03.stage": "parr", "tag_codes.04-38-04.brood_year": 2019}
    edit_protocol.set_keys(file_of(unuk), listed)
    with file_of(unuk).writing() as batch:
        for code, species in (("043803", "chinook"), ("043804", "coho"), ("043805", "coho")):
            batch.add("cwt_log", SHEET | {"tag_code": code, "species": species})
    found, warnings = releases(unuk)
    assert [row["brood_year"] for row in found.values()] == ["2021", "2019", ""]
    assert found["043803"]["release_stage"] == "P" and "043805 has no brood_year" in warnings


def test_settings_apply_to_every_code_unless_it_has_its_own(unuk, releases):
    for code in ("043803", "043804"):
        unuk.add("cwt_log", SHEET | {"tag_code": code})
    change(unuk, agency=" usfs", coordinator=1, rearing_type="h", hatchery_location=HATCHERY)
    change(unuk, stock_location="1f1se101 7510300 ", mark=5001)
    change(unuk, codes={"04-38-04": {"rearing_type": "wild", "mark": "0000", "shed_mark": "0009"}})
    names = ("reporting_agency", "release_agency", "coordinator", "stock_location_code")
    names += ("rearing_type", "hatchery_location_code", "cwt_1st_mark", "non_cwt_1st_mark")
    reared, wild = releases(unuk)[0].values()
    shared = ["USFS", "USFS", "01", "1F1SE101 7510300"]
    assert cells(reared, *names) == [*shared, "H", HATCHERY, "5001", "5001"]
    assert cells(wild, *names) == [*shared, "W", "", "0000", "0009"]
    assert reared["comments"].startswith("Hatchery") and wild["comments"].startswith("Wild")


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"rearing_type": "H"}, "rearing_type: hatchery fish need a hatchery location"),
        ({"codes": {"043803": {"rearing_type": "H"}}}, "043803.rearing_type: hatchery fish need"),
        ({"hatchery_location": HATCHERY}, "no hatchery location for wild fish"),
        ({"rearing_type": "M", "hatchery_location": HATCHERY}, "no hatchery location for mixed"),
        ({"rearing_type": "X"}, "not on the list"),
        ({"mark": "500"}, "not a mark code"),
        ({"shed_mark": "9000"}, "not a mark code"),
        ({"stock_location": "Unuk River"}, "not a location code"),
        ({"stock_location": "1F1SE101 75103001234"}, "not a location code"),
        ({"codes": {"4": {}}}, "not a tag code"),
        ({"codes": {"043803": {"agency": "USFS"}}}, "not a known key"),
    ],
)
def test_settings_that_rmis_would_reject_are_refused(unuk, keys, said):
    with pytest.raises(FieldappError, match=said):
        change(unuk, **keys)


def test_text_that_the_first_release_allowed_still_loads_with_a_warning(unuk, releases):
    unuk.add("cwt_log", SHEET)
    change(unuk, location="Unuk River", coordinator="")
    assert "is not a location code" in (warnings := releases(unuk)[1])
    assert "has no coordinator" in warnings


def test_a_setting_spoiled_by_a_merge_is_named(project, office, give, releases):
    change(project, rearing_type="U", hatchery_location=HATCHERY)
    give(project, office)
    change(project, rearing_type="H")
    edit_protocol.set_keys(file_of(office), {}, ["rmis.hatchery_location"])
    give(project, office)
    assert "hatchery fish need a hatchery location" in releases(office)[1]


def test_the_settings_page_sets_all_codes_and_one(unuk, releases):
    unuk.add("cwt_log", SHEET)
    project, every, one = file_of(unuk), RmisList(), RmisCodeList()
    [row] = every.rows(project)
    shown = {column.name: column.show(row[column.name]) for column in every.columns}
    with pytest.raises(FieldappError, match="not a location code"):
        every.save(project, row, shown | {"location": "Unuk"})
    every.save(project, row, shown | {"stock_location": HATCHERY, "agency": "nmfs"})
    one.save(project, None, {"tag_code": "43803", "mark": "0000"})
    names = ("release_agency", "stock_location_code", "cwt_1st_mark", "non_cwt_1st_mark")
    assert cells(releases(unuk)[0]["043803"], *names) == ["NMFS", HATCHERY, "0000", "0000"]
    one.remove(project, one.rows(project))
    assert cells(releases(unuk)[0]["043803"], *names) == ["NMFS", HATCHERY, "5000", "5000"]
