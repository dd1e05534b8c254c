"""What real files have taught, in small files of our own making."""

import pytest

from fieldapp import FieldappError
from tests.support import column, rows

HEAD = "Date,Species,"


def test_one_stray_byte_does_not_spoil_a_utf8_files_other_letters(project, write):
    raw = f"{HEAD}Comments\n2022-07-12,chinook,♀ é\n".encode() + b"2022-07-12,coho,5\xb0C\n"
    project.import_tables("asl", write(raw))
    assert column(project, "asl", "comments") == ["♀ é", "5°C"]


def test_a_tag_that_a_spreadsheet_grouped_loses_its_comma(project, write):
    project.import_tables("asl", write(f'{HEAD}Tag\n2022-07-12,chinook,"6,000"\n'))
    assert column(project, "asl", "tag") == ["6000"]


def test_wide_digits_and_hard_spaces_are_read(project, write):
    project.import_tables("asl", write(f"{HEAD}Length（mm）\n2022-07-12,king\u00a0salmon,７４０\n"))
    assert [(r["species"], r["length_mm"]) for r in rows(project, "asl")] == [("chinook", 740)]


def test_two_columns_of_remarks_are_both_kept(project, write):
    project.import_tables("asl", write(f"{HEAD}Notes,Remarks\n2022-07-12,chinook,bright,lice\n"))
    assert {"bright", "lice"} <= set(rows(project, "asl")[0].values())


def test_a_wheel_sheet_in_centimetres_waits_for_its_unit(project, write):
    path = write(
        f"{HEAD}FL,Tag\n2022-07-12,chinook,77,NT\n2022-07-12,chinook,84.5,435\n2022-07-12,chinook,92,436\n"
    )
    with pytest.raises(FieldappError, match="--unit length_mm=cm"):
        project.import_tables("wheel_fish", path)
    project.import_tables("wheel_fish", path, units={"length_mm": "cm"})
    fish = [(r["length_mm"], r["length_type"], r["tag"]) for r in rows(project, "wheel_fish")]
    assert fish[:2] == [(770, "FL", None), (845, "FL", "435")]


def test_the_same_tag_at_another_wheel_is_no_update(project, write):
    for wheel, length in (("1", 700), ("2", 800)):
        path = write(f"{HEAD}Length,Tag\n2022-07-12,chinook,{length},435\n")
        assert project.import_tables("wheel_fish", path, values={"wheel": wheel})[0]["added"] == 1


def test_rmis_species_are_not_adfgs_and_a_row_with_no_code_is_held(project, write):
    head = "record_code,tag_code_or_release_id,species,cwt_1st_mark,cwt_1st_mark_count,"
    head += "non_cwt_1st_mark,non_cwt_1st_mark_count"
    path = write(f"{head}\nT,043064,2,5000,11914,5000,60\nN,!1ADFG,2,,,5000,9\n")
    assert project.import_tables("past_release", path)[0]["held"] == 1
    [release] = rows(project, "past_release")
    assert [release[n] for n in ("species", "valid_tagged", "released")] == ["coho", 11_914, 11_974]


def test_a_surveys_day_takes_its_year_from_another_column(project, write):
    project.import_tables(
        "survey", write("Year,Day (mm/dd),Species Name,Live Count\n1987,7-Jul,Coho,12\n")
    )
    assert column(project, "survey", "date") == ["1987-07-07"]


def test_a_frequency_is_never_taken_for_thousands(project, write):
    project.import_tables("radio_fix", write("Date;Frequency;Pulse code\n2022-07-12;151.063;4\n"))
    assert column(project, "radio_fix", "radio_mhz") == [151.063]


def test_an_rmis_file_is_known_however_its_headings_and_codes_are_respelled(project, write):
    path = write("Tag Code Or Release Id,Species,Cwt 1st Mark Count\n043064,2.0,11914\n")
    project.import_tables("past_release", path)
    assert [(r["species"], r["released"]) for r in rows(project, "past_release")] == [
        ("coho", 11_914)
    ]
