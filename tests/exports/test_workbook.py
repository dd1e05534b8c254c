import re
import zipfile
from datetime import date
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from fieldapp import FieldappError, Project
from fieldapp.daily import verification
from fieldapp.forms import protocol_file
from tests.support import FISH, SHEET, file_of, rows


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.xlsx"


def cells(path):
    opened = CalamineWorkbook.from_path(path)
    return {name: opened.get_sheet_by_name(name).to_python() for name in opened.sheet_names}


def sheets(path):
    return {
        name: [dict(zip(heading, row, strict=True)) for row in body]
        for name, (heading, *body) in cells(path).items()
    }


def part(path, name):
    with zipfile.ZipFile(path) as parts:
        return ElementTree.fromstring(parts.read(f"xl/{name}.xml"))


def sheet_part(path, name):
    return part(path, f"worksheets/sheet{list(cells(path)).index(name) + 1}")


def number_formats(path, name):
    """Of the first row's cells, by column name."""
    styles = part(path, "styles")
    codes = {"0": "General", "3": "#,##0", "4": "#,##0.00", "10": "0.00%", "49": "@"}
    codes |= {f.get("numFmtId"): f.get("formatCode") for f in styles.iterfind(".//{*}numFmt")}
    used = [codes[style.get("numFmtId")] for style in styles.find("{*}cellXfs")]
    heading, first, *_ = sheet_part(path, name).find("{*}sheetData")
    names = {cell.get("r")[:-1]: "".join(cell.itertext()) for cell in heading}
    return {names[cell.get("r")[:-1]]: used[int(cell.get("s", 0))] for cell in first}


@pytest.mark.parametrize(
    "comment", ["=2 morts", "<r><t>x</t></r>", "http://a.b", "{=1}", "_x0041_"]
)
def test_the_workbook_keeps_text_as_text_and_dates_as_dates(project, tmp_path, comment):
    project.add("cwt_log", SHEET)
    project.add("wheel_fish", FISH | {"age": "1.10", "pit": "384.1234567E10", "comments": comment})
    project.export("xlsx", tmp_path / "out.xlsx")
    found = sheets(tmp_path / "out.xlsx")
    [fish], [log] = found["wheel_fish"], found["cwt_log"]
    assert [fish[n] for n in ("age", "pit", "comments", "length_mm", "date")] == [
        "1.10",
        "384.1234567E10",
        comment,
        800,
        date(2022, 7, 12),
    ]
    assert (log["tag_code"], log["retention"], next(iter(found))) == (
        "043803",
        0.99,
        "documentation",
    )
    with zipfile.ZipFile(tmp_path / "out.xlsx") as parts:
        written = [parts.read(name) for name in parts.namelist() if "worksheets/" in name]
    assert all(b'state="frozen"' in sheet and b"<f>" not in sheet for sheet in written)


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(project, tmp_path, monkeypatch):
    monkeypatch.setattr("fieldapp.formats.workbook.MAX_ROWS", 500)
    with file_of(project).writing() as batch:
        for number in range(501):
            batch.add("tag_inventory", {"tag": str(number)})
    project.export("xlsx", tmp_path / "out.xlsx")
    assert [row["tag"] for row in sheets(tmp_path / "out.xlsx")["tag_inventory 2"]] == ["500"]


def test_empty_sheets_are_left_out_only_when_asked(project, path, run):
    project.add("cwt_log", SHEET)
    project.add("asl", FISH)
    project.export("xlsx", path)
    every = sheets(path)
    assert every["wheel_fish"] == every["conflicts"] == []
    project.export("xlsx", path, skip_empty=True)
    assert list(sheets(path)) == [name for name in every if every[name]]
    about = {row["item"]: row["about"] for row in sheets(path)["documentation"]}
    assert "wheel_fish" in about["left_out"] and "wheel_fish" not in about and "asl" in about
    assert {row["table"] for row in sheets(path)["data_dictionary"]} <= set(sheets(path))
    run("export", file_of(project).path, "xlsx", "-o", path, "--skip-empty", "--from", "10/1")
    assert "cwt_log" in sheets(path) and "asl" not in sheets(path)
    with pytest.raises(FieldappError, match="only from a workbook"):
        project.export("csv", path.with_suffix(""), skip_empty=True)


def test_date_and_site_come_first_and_stay_in_view(project, path):
    project.export("xlsx", path)
    dated = {name: found[0] for name, found in cells(path).items() if "date" in found[0]}
    assert {"asl", "cwt_log", "fish", "survey_peaks", "cwt_daily"} <= set(dated)
    for name, heading in dated.items():
        lead = ["date", "site"] if "site" in heading else ["date"]
        pane = sheet_part(path, name).find(".//{*}pane")
        assert heading[: len(lead)] == lead
        assert (pane.get("xSplit"), pane.get("ySplit")) == (str(len(lead)), "1")


def test_each_record_says_who_recorded_it_and_whether_it_is_verified(unuk, path):
    """The Unuk checks each record twice."""
    twice, once, edited = (unuk.add("asl", FISH) for _ in range(3))
    file_of(unuk).who = "=CD"
    unuk.add("asl", FISH)
    for records in ([twice, once, edited], [twice, edited]):
        verification.confirm_read_aloud(file_of(unuk), records, "EF")
    unuk.edit(edited, {"length_mm": 805})
    unuk.export("xlsx", path)
    for name in ("asl", "fish"):
        assert [
            (row["recorded_by"], row["verified"], row["times_verified"])
            for row in sheets(path)[name]
        ] == [("AB", "Y", 2), ("AB", "N", 1), ("AB", "N", 0), ("=CD", "N", 0)]
    described = [row["column"] for row in sheets(path)["data_dictionary"] if row["table"] == "asl"]
    assert described == cells(path)["asl"][0]


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_sheet_of_every_demo_comes_back_the_same(make_project, demos, path, protocol):
    office = make_project(protocol)
    with Project.open(demos(protocol)) as demo:
        with pytest.warns(UserWarning):
            demo.export("xlsx", path, skip_empty=True)
        for name in (name for name in cells(path) if name in file_of(demo).forms):
            office.import_tables(name, path, sheet=name)
            assert rows(office, name) == rows(demo, name)


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_a_crews_own_columns_of_those_names_are_kept(project, office, write, tmp_path, kind):
    project.import_tables("asl", write("date,species,Verified,recorded_by\n7/1/22,coho,JK,LM\n"))
    project.export(kind, out := tmp_path / f"out.{kind}")
    if kind == "xlsx":
        [fish] = sheets(out)["asl"]
        assert (fish["Verified"], fish["verified (fieldapp)"]) == ("JK", "N")
        office.import_tables("asl", out, sheet="asl")
    else:
        office.import_tables("asl", out / "asl.csv")
    assert rows(office, "asl") == rows(project, "asl")


def test_summaries_are_shown_rounded_and_keep_their_full_values(project, path):
    project.add("cwt_log", SHEET | {"tested_with_cwt": 101, "tested_without_cwt": 2})
    project.add("wheel_effort", {"date": FISH["date"], "start": "0400", "stop": "1100"})
    project.add("wheel_fish", FISH)
    for length in (70, 71, 71):
        project.add("juvenile", {"date": SHEET["date"], "species": "chinook", "length_mm": length})
    project.export("xlsx", path)
    shown = number_formats(path, "cwt_summary") | number_formats(path, "wheel_daily")
    assert [shown[name] for name in ("retention", "mean_length_mm", "cpue", "valid_tagged")] == [
        "0.00%",
        "#,##0.0",
        "#,##0.00",
        "#,##0",
    ]
    assert sheets(path)["wheel_daily"][0]["cpue"] == pytest.approx(1 / 7, abs=1e-12)
    assert sheets(path)["cwt_summary"][0]["retention"] == pytest.approx(101 / 103, abs=1e-12)
    assert number_formats(path, "wheel_fish")["length_mm"] == "General"


def test_every_sheet_is_set_up_to_print(make_project, path):
    project = make_project(name="Salt & Pepper " + "&" * 300)
    project.add("cwt_log", SHEET)
    project.export("xlsx", path)
    titles = [
        each.text
        for each in part(path, "workbook").iterfind(".//{*}definedName")
        if each.get("name") == "_xlnm.Print_Titles"
    ]
    assert len(titles) == len(cells(path)) and all(t.endswith("!$1:$1") for t in titles)
    for name in ("documentation", "cwt_log", "cwt_summary", "data_dictionary"):
        sheet = sheet_part(path, name)
        setup = sheet.find("{*}pageSetup")
        assert sheet.find(".//{*}pageSetUpPr").get("fitToPage") == "1"
        assert (setup.get("orientation"), setup.get("fitToHeight")) == ("landscape", "0")
        assert setup.get("fitToWidth", "1") == "1"
        footer = sheet.find(".//{*}oddFooter").text
        assert re.fullmatch("&LSalt && Pepper (&&)+&C&A&RPage &P of &N", footer)


def test_a_column_is_wide_enough_for_its_last_row_too(project, path):
    with file_of(project).writing() as batch:
        for catch in (*[1] * 400, 123_456_789_012):
            batch.add("harvest", {"date": "2022-07-12", "species": "pink", "catch": catch})
    project.export("xlsx", path)
    at = cells(path)["harvest"][0].index("catch") + 1
    [width] = (
        float(column.get("width"))
        for column in sheet_part(path, "harvest").find("{*}cols")
        if int(column.get("min")) <= at <= int(column.get("max"))
    )
    assert width > len("123,456,789,012")
