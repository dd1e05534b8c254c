import re

import pytest
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest

from fieldapp import manual
from fieldapp.ui.help.manual_window import PAGE_OF, ManualWindow
from tests.support import pdf_pages


def shown(crew):
    (window,) = [each for each in crew.window.findChildren(ManualWindow) if each.isVisible()]
    return window


@pytest.mark.parametrize(
    ("page", "heading"),
    [
        ("cwt_log", "The CWT log"),
        ("wheel_fish", "Wheels, nets and weirs"),
        ("asl", "Entering data"),
        ("verify", "3. Verify against the paper"),
        ("search", "Find a fish"),
    ],
)
def test_f1_opens_the_manual_at_what_is_on_screen(start, project, page, heading):
    crew = start(project, page)
    crew.press("F1")
    assert shown(crew).text.textCursor().block().text() == heading


def test_every_tool_has_its_place_in_the_manual(start, project):
    crew = start(project)
    for name in set(crew.window.workspace.entries) - set(crew.page.project.forms):
        crew.window.show_manual(PAGE_OF[name])
        is_at_top = shown(crew).text.textCursor().position() == 0
        assert is_at_top == ("#" not in PAGE_OF[name])


def test_finding_goes_on_to_other_pages(start):
    crew = start()
    crew.press("F1")
    window = shown(crew)
    QTest.keyClick(window.text, "n")
    QTest.keyClicks(window.box, "ull-modem")
    assert window.box.text() == "null-modem"
    window.find_next()
    assert (window.shown, window.text.textCursor().selectedText()) == ("devices.md", "null-modem")


@pytest.mark.parametrize("paper", [QPageSize.PageSizeId.Letter, QPageSize.PageSizeId.A4])
def test_the_quick_start_prints_on_one_page(start, tmp_path, paper):
    crew = start()
    crew.window.show_manual("quick-start.md")
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "quick.pdf"))
    printer.setPageSize(QPageSize(paper))
    shown(crew).send_to(printer)
    (page,) = pdf_pages(tmp_path / "quick.pdf")
    assert re.search(r"Quick\s*start.*every\s*key", page)


def test_the_self_check_passes_and_notices_what_is_missing(start, project, monkeypatch, tmp_path):
    crew = start(project)
    crew.window.run_self_check()
    crew.settle()
    assert crew.dialog.notice.text() == "All checks passed."
    crew.press("Esc")
    monkeypatch.setattr(manual, "folder", lambda: tmp_path)
    crew.window.run_self_check()
    crew.settle()
    failed = [line.text() for line in crew.dialog.lines if line.level == "error"]
    assert failed == ["Manual: It is missing."]
