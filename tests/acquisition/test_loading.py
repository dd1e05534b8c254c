import sqlite3
from contextlib import closing

import pytest
import xlsxwriter

from fieldapp import FieldappError
from fieldapp.acquisition import log_files
from fieldapp.core import history
from tests.support import column, file_of, rows

A, B = "3DD.003BC9A5F2", "3DD.003BC9A5F3"


def log(*tags):
    return "".join(f"TAG: 01 {antenna} {when}.000 {code}\r\n" for antenna, when, code in tags)


EARLY, LATE = ("01", "07/12/2022 08:00:00", A), ("01", "07/13/2022 08:00:00", B)
LOST = ("01", "01/01/2012 00:10:00", B)


def shown(project, *names, table="pit_detections"):
    return [tuple(row[name] for name in names) for row in rows(project, table)]


def test_the_report_counts_everything(project, write):
    text = log(
        EARLY,
        EARLY,
        LOST,
        ("02", EARLY[1], "999.000000007425"),
        ("01", EARLY[1], "989.999999999999"),
    )
    text += (
        "TAG: 01 01 07/12/2022 08:0\r\n"
        + "ALM: 01 01 07/12/2022 08:00:00.000 Node Noise High\r\n" * 3
    )
    [report] = project.load(write(text), site="Weir")
    names = ("detections_read", "added", "already_present", "test_tags", "doubtful_clocks", "noise")
    assert [report[name] for name in names] == [5, 4, 1, 1, 1, 1]
    assert (list(report["damaged_lines"]), report["alarms"]) == ([6], {"Node Noise High": 3})


def test_a_damaged_line_deep_in_a_long_log_has_its_number(project, write):
    lines = [
        log(("01", f"07/12/2022 {n // 3600:02}:{n // 60 % 60:02}:{n % 60:02}", A))
        for n in range(12_000)
    ]
    lines[11_111] = lines[11_111][:-5] + "\r\n"
    [report] = project.load(write("".join(lines)))
    assert (report["added"], list(report["damaged_lines"])) == (11_999, [11_112])
    assert len(rows(project, "pit_detections")) == 11_999


def test_overlapping_files_are_one_row_and_either_can_be_withdrawn(project, write, run):
    [first] = project.load(write(log(EARLY), "1.log"), site="Weir")
    [second] = project.load(write(log(EARLY, LATE), "2.log"), site="Weir")
    [again] = project.load(write(log(EARLY, LATE), "renamed.txt"), site="Weir")
    assert (second["added"], second["already_present"], again["added"]) == (1, 1, 0)
    assert column(project, "pit_detections", "pit") == [A, B]
    run("edit-log", file_of(project).path, first["id"], "--withdraw")
    assert shown(project, "pit", "source") == [(A, "2.log"), (B, "2.log")]


def test_two_readers_left_at_one_id_are_told_apart_by_site(project, write, run):
    project.load(write(log(EARLY)), site="Upper")
    [lower] = project.load(write(log(EARLY)), site="Lower")
    assert column(project, "pit_detections", "site") == ["Lower", "Upper"]
    run("edit-log", file_of(project).path, lower["id"], "--site", "Upper")
    assert column(project, "pit_detections", "site") == ["Upper"]


def test_a_load_is_undone_and_can_be_made_again(project, write):
    project_file, path = file_of(project), write(log(EARLY))
    history.undo(
        project_file, log_files.load_files(project_file, [path], log_files.LoadOptions())[1]
    )
    assert rows(project, "pit_detections") == []
    assert project.load(path)[0]["added"] == 1


def test_a_lost_clock_is_corrected_for_its_span_and_keeps_its_own_times(project, write, run):
    path, offset = write(log(EARLY, LOST)), "2012-01-01 00:00 = 2022-07-13 09:00"
    [report] = project.load(path)
    assert column(project, "pit_detections", "is_doubtful_clock") == [1, 0]
    run("edit-log", file_of(project).path, report["id"], "--offset", offset, "--to", "2012-01-01")
    assert shown(project, "time", "device_time", "is_doubtful_clock") == [
        ("2022-07-12 08:00:00.000", "2022-07-12 08:00:00.000", 0),
        ("2022-07-13 09:10:00.000", "2012-01-01 00:10:00.000", 0),
    ]
    run("load", file_of(project).path, path, "--offset", "-1h")
    assert column(project, "pit_detections", "time") == [
        "2022-07-12 07:00:00.000",
        "2022-07-13 09:10:00.000",
    ]


def test_a_listed_marker_tag_is_a_test_tag_to_any_reader_of_the_file(project, write, run):
    project.load(write(log(EARLY, LATE)))
    run("test-tag", file_of(project).path, "989.001003070962")
    with closing(sqlite3.connect(file_of(project).path)) as plain:
        assert plain.execute(
            "SELECT pit, is_test FROM pit_detections ORDER BY time"
        ).fetchall() == [(A, 1), (B, 0)]


@pytest.mark.parametrize(
    "content", [b"", b"date,count\n2022-07-12,5\n", bytes(range(256)) * 9, A.encode()]
)
def test_an_unknown_file_is_refused_by_name_and_takes_the_others_with_it(project, write, content):
    with pytest.raises(FieldappError, match=r"odd\.txt is (empty|not a device file)"):
        project.load([write(log(EARLY)), write(content, "odd.txt")])
    assert rows(project, "device_logs") == []


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-16", "\r\n"), ("utf-8-sig", "\n"), ("cp1252", "\r")]
)
def test_a_log_saved_by_an_editor_reads_the_same(project, write, encoding, end):
    assert (
        project.load(write(log(EARLY, LATE).replace("\r\n", end).encode(encoding)))[0]["added"] == 2
    )


def test_an_oregon_upload_keeps_the_longest_of_repeats_and_doubts_its_count(project, write):
    record = "D 2018-04-12 19:21:00.20 00:00:0{}.00 HA      900_226000054864    1  18\n"
    upload = f"--------- upload 2 start ---------\n{record.format(3)}{record.format(1)}3 records\n"
    [report] = project.load(write(upload))
    assert column(project, "pit_detections", "duration_s") == [3]
    assert "should have 3 records but has 2" in report["warnings"][0]


def test_device_managers_text_and_workbook_are_the_same_detections(project, write, tmp_path):
    text = (
        "Biomark Device Manager Version 1.2.16\n\n"
        "Scan Date   Scan Time     Reader ID  Antenna ID  DEC Tag ID        Is Duplicate\n"
        "----------  ------------  ---------  ----------  ----------------  ------------\n"
        "09/16/2021  07:46:24.120  01                     989.001003070960  Yes\n"
    )
    with xlsxwriter.Workbook(tmp_path / "twin.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Scan Date", "Scan Time", "Reader ID", "DEC Tag ID"])
        sheet.write_row(1, 0, ["9/16/2021", "7:46:24.120", 1, 989.00100307096])
    reports = project.load([write(text), tmp_path / "twin.xlsx"])
    assert [(report["added"], report["already_present"]) for report in reports] == [(1, 0), (0, 1)]
    assert shown(project, "pit", "time") == [("3DD.003BC9A5F0", "2021-09-16 07:46:24.120")]


def test_an_hpr_logs_own_dates_prove_their_order(project, write):
    project.load(write(f"07-03-2022 11:46:28 01 TAG {A}\n07-20-2022 11:46:28 01 TAG {A}\n"))
    assert column(project, "pit_detections", "time")[0].startswith("2022-07-03")


def test_a_lotek_channel_means_the_frequency_that_it_had_at_the_time(project, write):
    block = "changed: 07/{}/22  08:00:00\nActive scan_table:\n  10      {}    Enabled    ID Tag\n"
    records = "".join(
        f"07/{day}/22  09:00:00        10     {code}      A0     {power}    +64.80   -147.90\n"
        for day, code, power in (("13", 82, 50), ("12", 82, 40), ("12", 82, 90), ("12", 999, 9))
    )
    project.load(write(block.format("12", "148.100") + block.format("13", "149.340") + records))
    assert shown(
        project,
        "radio_mhz",
        "radio_code",
        "signal",
        "is_noise",
        "latitude",
        table="radio_detections",
    ) == [
        (148.1, 82, 90, 0, 64.8),
        (148.1, 999, 9, 1, 64.8),
        (149.34, 82, 50, 0, 64.8),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "WinRec\nReceiver 7\n22,193,8,15,1,151063,15,120,3,\n1 records\n",
            ("08:15:00", 151.063, 15, 120, None, None),
        ),
        ("2022,193,8,15,30,9340,15,120,58.5,-133.6,0\n", ("08:15:30", 149.34, 15, 120, None, 58.5)),
        (
            "Date, Ant, Fr, Sig, Code, NumDet, NumMort\n7/12/22 8:15, 1, 0122, 120, 15, 3, 2\n",
            ("08:15:00", 150.122, 15, 120, 1, None),
        ),
        (
            "Yr,Day,Hr,Mn,Ant,Fr,Sig,Code,NumDet,NumMort\n22,193,8,15,0,1063,120,15,3,0\n",
            ("08:15:00", 151.063, 15, 120, 0, None),
        ),
    ],
)
def test_ats_files_with_and_without_headings(project, write, text, expected):
    project.load(write(text))
    [found] = shown(
        project,
        "time",
        "radio_mhz",
        "radio_code",
        "signal",
        "mortality",
        "latitude",
        table="radio_detections",
    )
    assert found == (f"2022-07-12 {expected[0]}", *expected[1:])


def test_a_receivers_mortality_coding_and_band_are_settings(project, write):
    file_of(project).change_settings({"radios.mortality_code_offset": 100, "radios.band_mhz": 165})
    project.load(write("22,193,8,15,1,4063,115,120,3\n22,193,8,16,1,4063,15,120,3\n"))
    assert shown(project, "radio_mhz", "radio_code", "mortality", table="radio_detections") == [
        (164.063, 15, 1),
        (164.063, 15, 0),
    ]


@pytest.fixture
def weir(project, write):
    """Ten fish tagged. Antenna 01 reads 1 to 8, and 02 reads 5 to 9."""
    codes = {n: f"3DD.003BC9A5{n:02}" for n in range(1, 11)}
    for n, code in codes.items():
        project.add("tag_inventory", {"tag": n, "pit": code})
        project.add(
            "wheel_fish",
            {"date": "2022-07-02", "species": "chinook", "tag": n, "pit": code if n > 1 else None},
        )
    passes = [("01", f"07/12/2022 08:{n:02}:00", codes[n]) for n in range(1, 9)]
    passes += [("02", f"07/12/2022 08:{n:02}:05", codes[n]) for n in range(5, 10)]
    others = [("01", "07/14/2022 21:00:00", codes[1]), EARLY, ("02", LOST[1], codes[10])]
    project.load(write(log(*passes, *others)), site="Weir")
    return project


def test_first_and_last_detection_of_each_tagged_fish(weir, run):
    found = shown(weir, "tag", "first", "last", "detections", "days_out", table="fish_detections")
    assert (len(found), found[0]) == (
        9,
        ("1", "2022-07-12 08:01:00.000", "2022-07-14 21:00:00.000", 2, 10),
    )
    assert "PIT 3DD.003BC9A505, 2 times" in run("find", file_of(weir).path, "5").out


def test_each_antenna_against_the_other(weir):
    found = shown(weir, "antenna", "on_others", "on_both", "efficiency", table="antenna_efficiency")
    assert found == [("01", 5, 4, 0.8), ("02", 8, 4, 0.5)]


def test_fish_that_the_crew_saw_and_the_antennas_did_not(weir):
    seen = {"date": "2022-07-12", "site": "Weir", "species": "chinook"}
    weir.add("recovery", seen | {"source": "weir", "tag": "9"})
    weir.add("recovery", seen | {"source": "weir", "tag": "10"})
    weir.add("recovery", seen | {"source": "weir", "tag": "10", "site": "No antenna"})
    weir.add("asl", seen | {"recap_tag": "2", "time": "0830"})
    weir.add("asl", seen | {"recap_tag": "3", "time": "0834"})
    weir.add(
        "weir_count", seen | {"date": "2022-07-14", "time": "2000", "count": 30, "tags_seen": 3}
    )
    assert shown(weir, "tag", "missed", table="missed_detections") == [
        ("10", 1),
        ("3", 1),
        (None, 2),
    ]


def test_an_ats_row_that_cannot_be_read_is_never_passed_over(project, write):
    head, sound = "Yr,Day,Hr,Mn,Ant,Fr,Sig,Code,Note\n", "22.0,193,8,15,0,1063,120,15,checked\n"
    odd = "n/a,193,8,16,0,1063,120,15,\n"
    [report] = project.load(write(head + sound + odd))
    assert (report["added"], list(report["damaged_lines"])) == (1, [3])
    with pytest.raises(FieldappError, match="none of its records can be read"):
        project.load(write(head + odd))
