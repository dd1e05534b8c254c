"""Device files that were converted, or saved again by a spreadsheet or R."""

from datetime import datetime, time

import pytest
import xlsxwriter

from fieldapp import FieldappError
from fieldapp.acquisition import log_files
from tests.acquisition.cases import CASE_FOLDER, CASES, detections, in_hex
from tests.support import column, file_of, rows

A, OREGON = "3DD.003BC9A5F2", in_hex(900, 226000000123)
HEADING = "DTY,ARR,DUR,TAG,NCD\n"


@pytest.mark.parametrize("name", CASES)
def test_each_case_loads_by_command_and_only_once(make_project, run, name):
    project = make_project(year=2026)
    for added in (len(CASES[name]), 0):
        result = run("load", file_of(project).path, CASE_FOLDER / name, "--site", "X")
        assert f"{added} added" in result.out
        assert detections(project) == CASES[name]


def test_the_report_says_what_was_lost_and_what_was_not_read(project, run):
    result = run("load", file_of(project).path, CASE_FOLDER / "a10_oregon_one_line_resaved.txt")
    for words in ("Damaged: line 4", "Damaged: line 5", "1 line had no seconds", "text: line 1."):
        assert words in result.err
    assert column(project, "pit_detections", "duration_s") == [0.1, 0.1]


@pytest.mark.parametrize(
    "text",
    [
        HEADING + "S,7/14/2022 10:34:55 PM,01:02.5,900_226000000123,2,,\n",
        HEADING + "S,14-Jul-22 22:34:55,0:01:02.5,900_226000000123,2\n",
        HEADING + "S,44756.9409144,0.000723380,900_226000000123,2\n",
        HEADING + "S,44756.9409143519,01:02.5,900_226000000123,2.0\n",
        HEADING + "S,7/14/2022,22:34:55,01:02.5,900_226000000123,2\n",
        "DTY;ARR;DUR;TAG;NCD\nS;14.07.2022 22:34:55;01:02,5;900_226000000123;2\n",
        '"","DTY","ARR","DUR","TAG"\n"1","S",2022-07-14 22:34:55,00:01:02.5,"900_226000000123"\n',
        '"DTY" "ARR" "DUR" "TAG"\n"1" "S" 2022-07-14 22:34:55 00:01:02.5 "900_226000000123"\n',
        "TAG,DTY,DUR,ARR\n900_226000000123,S,01:02.5,2022/07/14 22:34:55\n",
        "07/14/22 22:34:55.00 00:01:02.50 A 900_226000000123 2 155\n",
        "07/14/22,22:34:55.00,00:01:02.50,A,900_226000000123,2,155\n",
        "D,7/14/2022,22:34:55,01:02.5,HA,900_226000000123,2,155\n",
        '"D 2022-07-14 22:34:55.00 00:01:02.50 HA 900_226000000123 2 155",,\n',
    ],
)
def test_an_oregon_record_in_many_spellings(project, write, text):
    assert project.load(write(text))[0]["damaged"] == 0
    assert detections(project) == [("2022-07-14 22:34:55.000", OREGON, None)]
    assert column(project, "pit_detections", "duration_s") == [62.5]


def test_a_workbooks_date_and_duration_cells(project, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["DTY", "ARR", "DUR", "TAG", "NCD"])
        sheet.write_row(1, 0, ["S", "", "", "900_226000000123", 2])
        arrived, stayed = datetime(2022, 7, 14, 22, 34, 55, 300_000), time(0, 0, 1, 100_000)
        sheet.write(1, 1, arrived, workbook.add_format({"num_format": "m/d/yy h:mm"}))
        sheet.write(1, 2, stayed, workbook.add_format({"num_format": "mm:ss.0"}))
        sheet.write_row(2, 0, ["S", "2022-07-14 22:35:00", "", "900_226000000123", 2])
    assert project.load(tmp_path / "log.xlsx")[0]["warnings"] == []
    assert detections(project)[0] == ("2022-07-14 22:34:55.300", OREGON, None)
    assert column(project, "pit_detections", "duration_s") == [1.1, None]


LAYOUTS = [
    "Scan Date,Scan Time,DEC Tag ID\n7/14/2022,8:00:00,{}\n7/14/2022,8:01:00,{}\n",
    "\nTAG:,1,7/14/2022,8:00:00,{}\nTAG:,1,7/14/2022,8:01:00,{}\n",
    "\n14/07/2022,8:00:00,1,TAG,{}\n14/07/2022,8:01:00,1,TAG,{}\n",
    HEADING + "S,7/14/2022 8:00,00:00.1,{},2\nS,7/14/2022 8:01,00:00.1,{},2\n",
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "rounded", ["989.0010031", "989.001003071", "9.89001E+14", "989.001003100000"]
)
def test_a_rounded_code_is_damage_and_two_lost_zeros_are_put_back(project, write, layout, rounded):
    [report] = project.load(write(layout.format("989.0010030709", rounded)))
    assert detections(project) == [("2022-07-14 08:00:00.000", in_hex(989, 1003070900), None)]
    assert report["damaged_lines"] == {3: "a spreadsheet has rounded its code"}
    assert any("zeros" in warning for warning in report["warnings"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Scan Date,Scan Time,HEX Tag ID\n7/14/2022,12:24.0,{A}\n", "no hour"),
        (f"TAG:,1,7/14/2022,12:24.0,{A}\nMSG:,1,7/14/2022,8:00:00,Reset\n", "no hour"),
        (f"TAG:,1,7/14/2022,12:24.0,{A}\n", "no hour"),
        (HEADING + "S,12:24.5,00:00.1,900_226000000123,2\n", "no hour"),
        ("D,7/14/2022,12:24.5,00:00.1,HA,900_226000000123,2,1\n", "no hour"),
        (HEADING + "S,7/14/2022,00:00:01.1,900_226000000123,2\n", "cannot be read"),
        (HEADING + "S,########,00:00.1,900_226000000123,2\n", "cannot be read"),
        (HEADING + "I,2022-07-14 08:00:00.000,00:00.1,900_226000000123,2\n", "only single reads"),
        ("Oregon RFID\nfish 900_226000000123 at eight\n", "not laid out like the rest"),
    ],
)
def test_a_file_whose_every_detection_is_lost_is_no_success(project, write, run, text, cause):
    result = run("load", file_of(project).path, write(text), status=1)
    assert cause in result.err
    assert rows(project, "device_logs") == []


def test_an_uploaded_record_that_lost_its_d_is_not_taken_for_a_live_read(project, write):
    record = "2022-07-14 22:34:5{}.00 00:00:00.20 HA 900_226000000123 2 155\n"
    [report] = project.load(write(f"D {record.format(1)}{record.format(2)}"))
    assert (report["added"], list(report["damaged_lines"])) == (1, [2])


def test_single_reads_with_no_summary_are_reported(project, write):
    record = "{},2022-07-14 08:00:00.000,00:00:00.100,900_22600000012{},2\n"
    lines = record.format("I", 3) + record.format("S", 3) + record.format("I", 4)
    [report] = project.load(write(HEADING + lines))
    assert "1 tag, such as 900_226000000124, have no summary" in report["warnings"][0]


def test_a_quiet_days_log_is_sound(project, write):
    [report] = project.load(write("MSG: 01 07/14/2022 08:00:00.000 Reader Started\n"))
    assert report["notes"][0] == "This file holds no readings."


def test_an_hpr_download_with_positions_and_messages(project, write):
    text = (
        f"26-07-2022 15:50:03 01 TAG *{A} 46.563160 N 114.442042 W\n"
        "26-07-2022 15:51:00 01 MSG Power: 100\n26-07-2022 15:52:00 01 ALM Low Antenna Current\n"
    )
    [report] = project.load(write(text))
    assert (report["damaged"], report["alarms"]) == (0, {"Low Antenna Current": 1})
    assert detections(project) == [("2022-07-26 15:50:03.000", A, None)]


def test_a_crews_own_table_of_tags_is_not_taken_for_a_devices(write):
    table = write("Site,Date,Time,Sex,Tag\nS,7/14/2022,8:00,M,900_226000000123\n")
    assert not log_files.is_device_file(table)


def test_a_wrong_date_order_is_refused(project):
    with pytest.raises(FieldappError, match="not a date order"):
        project.load(CASE_FOLDER / "e2_oregon_quoted.txt", dates="ymd")


def test_a_sheet_of_empty_rows_is_refused(project, write):
    with pytest.raises(FieldappError, match="not a device file"):
        project.load(write(",,\n" * 200_000))
