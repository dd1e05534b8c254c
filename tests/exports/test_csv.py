import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp import FieldappError, Project
from fieldapp.formats.csv_out import escape_formula, unescape_formula
from fieldapp.forms import protocol_file
from tests.support import FISH, file_of, rows

AWKWARD = ["=2 morts", "'=kept", "-", "NA", "@home", 'Łingít ♀ "4°C",\nsecond line', "+1"]


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@given(st.text("'=+-@\tab"))
def test_guarding_is_reversible(text):
    assert unescape_formula(escape_formula(text)) == text
    assert not escape_formula(text).startswith(("=", "+", "-", "@", "\t"))


def test_text_stays_text_and_comes_back_the_same(project, make_project, write, tmp_path):
    for comment in AWKWARD:
        project.add("asl", FISH | {"comments": comment, "card": "007", "age": "1.10"})
    project.import_tables(
        "asl",
        write("Sample Date,Date Caught,species,stat_week\n7/14/22,7/13/22,coho,29\n"),
        mapping={"Date Caught": "date"},
    )
    project.add("conditions", {"date": "7/14", "air_min_c": -1})
    project.export("csv", tmp_path / "out")
    assert (tmp_path / "out/asl.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert read(tmp_path / "out/asl.csv")[0]["comments"] == "'=2 morts"
    assert read(tmp_path / "out/conditions.csv")[0]["air_min_c"] == "-1.0"
    office = make_project(file="office.fieldapp", site="Town")
    for form in ("asl", "conditions"):
        office.import_tables(form, tmp_path / f"out/{form}.csv")
        assert rows(office, form) == rows(project, form)
        assert project.import_tables(form, tmp_path / f"out/{form}.csv")[0]["added"] == 0


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_form_of_every_demo_comes_back_the_same(make_project, demos, tmp_path, protocol):
    office = make_project(protocol)
    with Project.open(demos(protocol)) as demo:
        demo.export("csv", tmp_path / "out")
        for form in file_of(demo).forms_in_use():
            office.import_tables(form.name, tmp_path / f"out/{form.name}.csv")
            assert rows(office, form.name) == rows(demo, form.name)
    assert "made up" in (tmp_path / "out/DEMO.txt").read_text()


def test_an_export_edited_in_a_spreadsheet_is_held_as_an_update(project, write, tmp_path):
    project.add("asl", FISH)
    project.export("csv", tmp_path / "out")
    edited = write((tmp_path / "out/asl.csv").read_bytes().replace(b",800,", b",805,"))
    assert project.import_tables("asl", edited)[0]["held"] == 1


def test_the_dictionary_describes_every_column(project, tmp_path):
    project.export("csv", tmp_path / "out")
    described = [
        row["column"]
        for row in read(tmp_path / "out/data_dictionary.csv")
        if row["table"] == "cwt_log"
    ]
    assert described == list(project.table("cwt_log").columns)


def test_a_failed_export_leaves_the_earlier_one_whole(project, tmp_path):
    project.export("csv", tmp_path / "out")
    project.add("asl", FISH)
    (tmp_path / "out/problems.csv").unlink()
    (tmp_path / "out/problems.csv").mkdir()
    with pytest.raises(FieldappError, match=r"problems\.csv"):
        project.export("csv", tmp_path / "out")
    assert read(tmp_path / "out/asl.csv") == list((tmp_path / "out").glob(".*")) == []
