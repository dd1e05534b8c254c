"""Whether a file's dates are month first or day first, and loading it again the other way."""

import hashlib
from datetime import date

import pytest
import xlsxwriter

from fieldapp.acquisition import log_files
from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.core import history
from fieldapp.devices.events import Detection
from fieldapp.forms import ids
from tests.support import column, file_of, rows

A = "3DD.003BC9A5F2"


def export(*dates, downloaded="", title=""):
    lines = (f"{day},08:00:{n % 60:02}.000,{downloaded},{A}\n" for n, day in enumerate(dates))
    return f"{title}Scan Date,Scan Time,Download Date,HEX Tag ID\n{''.join(lines)}"


def days(project, table="pit_detections"):
    return sorted({time[5:10] for time in column(project, table, "time")})


def said(report):
    return " ".join(report["warnings"] + report["notes"])


@pytest.mark.parametrize(
    ("text", "expected", "words"),
    [
        (export(*["03/06/2022"] * 9000, "14/06/2022"), ["06-03", "06-14"], "no other way"),
        (export("03/06/2022", downloaded="19/06/2022"), ["06-03"], "19/06/2022"),
        (export("09/06/2022", downloaded="02/07/2022"), ["06-09"], "before their download"),
        (export("11/06/2022", "02/07/2022"), ["06-11", "07-02"], "forward in time"),
        (export("01/06/22", "02/06/22", "03/06/22"), ["06-01", "06-02", "06-03"], "close together"),
        (export("03/06/2022", title="Export Date/Time: 19/06/2022\n"), ["06-03"], "the export"),
        (export("03/06/2022"), ["03-06"], "Nothing in this file shows"),
        (f"03-06-2022 08:00:00 01 TAG *{A}\n", ["06-03"], "Nothing in this file shows"),
        (export("14/06/2022", "15/06/2022", "06/16/2022"), ["06-14", "06-15"], "both orders"),
    ],
    ids=range(9),
)
def test_the_order_is_proved_or_the_report_says_how_it_was_chosen(
    project, write, text, expected, words
):
    [report] = project.load(write(text))
    assert days(project) == expected
    assert words in said(report)


def test_proof_outweighs_the_option_and_says_so(project, write):
    [report] = project.load(write(export("06/03/2022", "06/14/2022")), dates="dmy")
    assert days(project) == ["06-03", "06-14"]
    assert "month first" in report["warnings"][0]


def test_an_is1001_is_month_first_whatever_one_bad_line_or_the_option_says(project, write):
    dates = ("06/03", "16/03", "06/03")
    text = "".join(f"TAG: 01 {day}/2022 08:00:0{n}.000 {A}\n" for n, day in enumerate(dates))
    [report] = project.load(write(text), dates="dmy")
    assert (days(project), list(report["damaged_lines"])) == (["06-03"], [2])
    assert "always writes" in report["warnings"][0]


def test_a_receivers_dates_can_be_day_first(project, write):
    text = "Date,Ant,Fr,Sig,Code\n3/6/22 8:15,1,0122,120,15\n14/6/22 8:15,1,0122,120,15\n"
    project.load(write(text))
    assert days(project, "radio_detections") == ["06-03", "06-14"]


def test_dates_that_a_spreadsheet_misread_are_changed_back(project, tmp_path):
    """Set to day first, it takes 06/11 and 06/12 as November and December, and leaves 06/13."""
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "d/m/yy"}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Scan Date", "Scan Time", "HEX Tag ID"])
        for n, day in enumerate((date(2022, 11, 6), date(2022, 12, 6), "06/13/2022"), 1):
            sheet.write_row(n, 0, [day, "08:00:00.000", A])
    [report] = project.load(tmp_path / "a.xlsx")
    assert days(project) == ["06-11", "06-12", "06-13"]
    assert "exchanged" in said(report)


@pytest.mark.parametrize("text", [export("03/06/2022"), f"03-06-2022 08:00:00 01 TAG {A}\n"])
def test_loading_again_the_other_way_replaces_and_is_remembered(project, write, run, text):
    path = write(text)
    for options, expected in (
        (["--dates", "mdy"], "03-06"),
        ([], "03-06"),
        (["--dates", "dmy"], "06-03"),
        ([], "06-03"),
        (["--dates", "mdy"], "03-06"),
    ):
        result = run("load", file_of(project).path, path, "--site", "Weir", *options)
        assert days(project) == [expected]
        assert f"{1 if options else 0} added" in result.out


def test_it_replaces_a_log_whose_site_was_corrected_and_undo_brings_that_back(project, write, run):
    path, project_file = write(export("03/06/2022")), file_of(project)
    run("edit-log", project_file.path, project.load(path)[0]["id"], "--site", "Weir")
    options = log_files.LoadOptions("Weir", dates="dmy")
    _, batch = log_files.load_files(project_file, [path], options)
    assert days(project) == ["06-03"]
    history.undo(project_file, batch)
    assert days(project) == ["03-06"]


def load_as_released(project, path, month_first, pit, time):
    """The first release's id for a file, with the one detection that it read."""
    log = ids.content_id(
        "load", hashlib.sha256(path.read_bytes()).hexdigest(), "Weir", None, month_first
    )
    with file_of(project).writing() as batch:
        values = {"source": path.name, "device": "biomark-handheld", "site": "Weir"}
        batch.add("device_logs", values, log, "load")
        ReadingWriter(file_of(project), log).store([Detection(pit, time)])
    return log


@pytest.mark.parametrize("month_first", [False, True])
@pytest.mark.parametrize("text", [export("06/14/2022"), f"06-14-2022 08:00:00 01 TAG {A}\n"])
def test_a_file_that_the_release_read_rightly_keeps_its_log(project, write, text, month_first):
    log = load_as_released(project, write(text), month_first, A, "2022-06-14 08:00:00.000")
    [report] = project.load(write(text), site="Weir")
    assert (report["id"], report["added"], len(rows(project, "pit_detections"))) == (log, 0, 1)


def test_dates_that_the_release_misread_are_replaced(project, write):
    path = write(export("03/06/2022", "14/06/2022"))
    load_as_released(project, path, False, A, "2022-03-06 08:00:00.000")
    project.load(path, site="Weir")
    assert days(project) == ["06-03", "06-14"]


def test_a_code_that_the_release_padded_is_withdrawn(project, write):
    path = write(
        "Scan Date,Scan Time,DEC Tag ID\n"
        "06/14/2022,08:00:00,989.0010031\n06/14/2022,08:01:00,989.001003070962\n"
    )
    load_as_released(project, path, False, "3DD.003BCA1760", "2022-06-14 08:00:00.000")
    project.load(path, site="Weir")
    assert column(project, "pit_detections", "pit") == [A]
