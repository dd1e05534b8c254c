import os
import subprocess
import sys

import pytest

from fieldapp.ui import system_libraries
from tests.support import SHEET, pdf_pages

WORDS = [f"{name}={value}" for name, value in SHEET.items()]


@pytest.fixture
def camp(run):
    run("new", "camp.db", "--protocol", "unuk", "--year", 2022, "--site", "Unuk River")
    return "camp.db"


def test_a_days_work(run, camp, tmp_path):
    record = run("add", camp, "cwt_log", *WORDS, "--by", "AB").out.removesuffix("\n")
    (sheet,) = run("show", camp, "cwt_log", "--json").json
    assert (sheet["id"], sheet["valid_tagged"], sheet["site"], sheet["stage"]) == (
        record,
        1221,
        "Unuk River",
        None,
    )
    edited = run(
        "edit", camp, record, "tested_with_cwt=95", "tested_without_cwt=5", "--reason", "recount"
    )
    assert (edited.out, "under 98%" in edited.err) == ("", True)
    assert [problem["rule"] for problem in run("check", camp, "--json").json] == ["low_retention"]
    run("accept", camp, record, "low_retention", "--note", "Released before a retest")
    assert run("check", camp).out == ""
    run("delete", camp, record)
    assert run("show", camp, "cwt_summary", "--json").json == []
    run("undelete", camp, record)
    assert "tested_with_cwt: 99 -> 95" in run("history", camp, record).out
    assert "04-38-03" in run("show", camp, "cwt_summary").out
    assert "\n043803,chinook" in run("show", camp, "cwt_summary", "--csv").out
    run("print", camp, "cwt_log", "-o", "day.pdf", "--date", "10/3")
    assert "1,171" in pdf_pages(tmp_path / "day.pdf")[0]
    assert "cwt_log.csv" in run("export", camp, "csv", "-o", "out").out


def test_import_reports_and_check_fails_while_a_row_is_held(run, camp, write):
    table = write("When,sex\n7/14,M\n6/31,F\n")
    result = run("import", camp, "asl", table, "--map", "When=date", "--set", "card=1")
    assert "2 rows read: 1 added, 0 already present, 1 held, 0 skipped as empty" in result.out
    assert "line 3" in run("check", camp, status=1).out
    assert "--keep-repeats" in run("import", camp, "asl", table, "--map", "When=date", status=1).err
    run("undo-import", camp)
    assert run("check", camp).out == ""


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("show typo.db asl", 1, "no project file"),
        ("typo.db", 1, "no project file"),
        ("new camp.db --protocol unuk --year 2022", 1, "never overwrites"),
        ("demo camp.db --no-window", 1, "never overwrites"),
        ("new typo.db --protocol unk --year 2022", 1, "Did you mean unuk"),
        ("new typo.db --protocol unuk --year 22", 1, "not a season"),
        ("new no/typo.db --protocol unuk --year 2022", 1, "folder exists"),
        ("add camp.db als date=8/3", 1, "Use one of"),
        ("add camp.db asl date=8/3 lenght_mm=5", 1, "Did you mean length_mm"),
        ("add camp.db asl date", 2, "FIELD=VALUE"),
        ("edit camp.db nothing sex=M", 1, "no record"),
        ("print camp.db asl -o x.pdf --date 6/31", 1, "30 days"),
        ("print camp.db asl -o no/x.pdf", 1, "no folder"),
        ("export camp.db xyz -o out", 1, "no export format"),
        ("import camp.db asl missing.csv", 1, "no file"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_a_mistake_gets_a_message_and_makes_no_file(run, camp, tmp_path, words, status, message):
    assert message in run(*words.split(), status=status).err
    assert {path.name for path in tmp_path.iterdir()} == {"camp.db", "laptop"}


def test_forms_lists_forms_and_fields(run):
    assert "spawning" in run("forms").out
    assert "valid_tagged" in run("forms", "cwt_log").out


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_with_no_display_the_demo_still_builds_and_prints(tmp_path):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in unset}
    command = [sys.executable, "-m", "fieldapp", "demo", tmp_path / "demo.db"]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    assert "made-up data" in done.stdout
    assert "made up" in pdf_pages(tmp_path / "demo-cwt_log.pdf")[0]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux supplies Qt's libraries")
def test_a_missing_library_is_named_by_its_package(run, camp, monkeypatch):
    monkeypatch.setitem(system_libraries._ALWAYS, "libnot-installed.so.9", "libnot-installed9")
    assert "apt-get install libnot-installed9" in run(camp, status=1).err
