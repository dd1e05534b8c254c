import sys

import pytest
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QMessageBox
from python_calamine import CalamineWorkbook

from fieldapp import laptop
from fieldapp.files import safe_name
from fieldapp.ui.application import ExceptionReporter
from fieldapp.ui.window.welcome import WelcomeScreen
from tests.support import FISH, SHEET, column, file_of, pdf_pages, rows


def test_a_new_project_by_keyboard_is_where_the_next_start_goes(start, tmp_path):
    first = start()
    assert isinstance(first.window.body, WelcomeScreen)
    first.type("|")
    first.type(f"Unuk||2022|Kerr Creek|CD|{tmp_path / 'season' / 'new'}|")
    assert first.window.top_bar.project_name.text() == "Unuk 2022  ·  Kerr Creek"
    second = start()
    assert (second.page.project.path.name, second.page.project.who) == ("new.fieldapp", "CD")


def test_a_last_project_that_has_gone_is_explained(start, tmp_path):
    laptop.remember("recent", [str(tmp_path / "gone.fieldapp")])
    assert "no project file" in start().window.body.notice.text()


def test_the_sidebar_shows_only_the_protocols_forms(start, make_project, write):
    crew = start(make_project(write('forms = ["asl"]', "river.toml")))
    assert "ASL" in crew.sidebar()
    assert "CWT daily log" not in crew.sidebar()


def test_changes_are_made_under_the_recorders_name(start, unuk):
    crew = start(unuk, "asl")
    crew.press("Alt+R")
    crew.type("EF|m860|")
    crew.press("Ctrl+H")
    assert [(row["who"], row["action"]) for row in crew.dialog.history.table.rows] == [
        ("EF", "add")
    ]


def test_review_fixes_accepts_and_goes_to_records(start, project, write):
    project.import_tables("asl", write("date,species,length\n6/31/2022,coho,600\n"))
    for length in (85, 95, 90):
        project.add("spawning", FISH | {"length_mm": length, "site": str(length)})
    crew = start(project, "review")
    crew.type("|6/30|")
    assert column(project, "asl", "date") == ["2022-06-30"]
    crew.type("|850|")
    assert column(project, "spawning", "length_mm") == [850, 95, 90]
    crew.page._accept.click()
    crew.type("|A parr, entered here on purpose|")
    assert "Review (1)" in crew.sidebar()
    crew.page._go.click()
    grid = crew.page.day_list.grid
    assert grid.currentIndex().data() == "90"


def test_import_previews_remaps_and_remembers(start, project, write):
    table = "Sample Date,Date Caught,Size\n7/14/2022,7/13/2022,61\n"
    crew = start(project)

    def choose(picker, value):
        picker.choose(value)
        crew.settle()

    crew.window.open_dropped_files([write(table, "asl.csv")])
    crew.settle()
    page = crew.page
    assert "could both be date" in page.notice.text()
    choose(page.columns.pickers["Sample Date"], "extra")
    crew.type("c")
    crew.qtbot.waitUntil(page.go.isEnabled)
    choose(page.columns.pickers["Size"], "length_mm")
    assert ("a different unit" in page.notice.text(), page.go.isEnabled()) == (True, False)
    choose(page.columns.unit_pickers["Size"], "cm")
    assert ("1 to add" in page.notice.text(), rows(project, "asl")) == (True, [])
    page.go.click()
    crew.settle()
    assert [(r["date"], r["species"], r["length_mm"]) for r in rows(project, "asl")] == [
        ("2022-07-13", "coho", 610)
    ]
    crew.window.open_dropped_files([write(table, "asl2.csv")])
    crew.settle()
    assert page.columns.pickers["Size"].currentData() == "length_mm"
    crew.press("Ctrl+Z")
    assert rows(project, "asl") == []


def test_the_day_is_previewed_saved_and_sent_to_a_printer(start, unuk, tmp_path):
    unuk.add("cwt_log", SHEET | {"date": "2022-10-02", "tag_code": "040001"})
    unuk.add("cwt_log", SHEET)
    crew = start(unuk, "cwt_log")
    crew.press("Ctrl+P")
    crew.settle()
    crew.dialog.preview.save_as(tmp_path / "day.pdf")
    (page,) = pdf_pages(tmp_path / "day.pdf")
    assert "04-38-03" in page
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    crew.dialog.preview.send(crew.dialog.preview.pdf, printer)
    assert len(pdf_pages(tmp_path / "printed.pdf")) == 1
    crew.press("Esc")


def test_export_from_the_window(start, unuk, tmp_path):
    unuk.add("cwt_log", SHEET)
    crew = start(unuk)
    crew.press("Ctrl+E")
    crew.type("CSV")
    crew.dialog.export_to(tmp_path / "out")
    crew.settle()
    assert ",1221," in (tmp_path / "out/cwt_summary.csv").read_text(encoding="utf-8")


def test_the_windows_workbook_has_empty_sheets_only_when_asked(start, unuk, tmp_path):
    unuk.add("cwt_log", SHEET)
    crew = start(unuk)
    crew.press("Ctrl+E")
    for has_empty in (False, True):
        crew.dialog.export_to(tmp_path / "out.xlsx")
        crew.settle()
        names = CalamineWorkbook.from_path(tmp_path / "out.xlsx").sheet_names
        assert ("cwt_log" in names, "asl" in names) == (True, has_empty)
        crew.dialog.skip_empty.click()


def test_a_change_of_theme_keeps_what_is_typed(start, unuk):
    crew = start(unuk, "asl")
    crew.type("m86")
    for name in ("dark", "light"):
        laptop.remember("theme", name)
        crew.window.restyle()
    crew.type("0|")
    assert column(unuk, "asl", "length_mm") == [860]


@pytest.mark.qt_no_exception_capture
def test_a_fault_in_saving_is_logged_shown_and_never_looks_like_a_save(
    start, unuk, monkeypatch, caplog
):
    crew = start(unuk, "asl")
    shown = []
    monkeypatch.setattr(sys, "excepthook", ExceptionReporter(crew.window))
    monkeypatch.setattr(QMessageBox, "exec", lambda box: shown.append(box.text()))
    monkeypatch.setattr("fieldapp.db.log.ChangeLog.update_table", lambda *_: 1 / 0)
    crew.type("m860|")
    crew.qtbot.waitUntil(lambda: bool(shown))
    assert "ZeroDivisionError" in shown[0]
    assert "ZeroDivisionError" in caplog.text
    assert (crew.window.top_bar.status.text(), crew.text("length_mm")) == ("Not saved", "860")
    assert file_of(unuk).log.touched_since(0, 999)[-1][0] == "camp_sites"


def test_users_text_makes_a_harmless_file_name():
    assert [safe_name(text) for text in ("../a:b?", "CON", "")] == ["_a_b_", "_CON", "_"]
