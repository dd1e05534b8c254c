import re

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QLabel

from fieldapp import Project
from fieldapp.daily import sign_offs
from tests.support import FISH, SHEET, column, file_of, pdf_pages

DAY = FISH["date"]


def follow(crew, words):
    crew.press("Ctrl+0")
    crew.settle()
    next(link for link in crew.page.links if words in link.text()).setFocus()
    crew.press("Return")
    crew.settle()


def when_asked(crew, *texts):
    """Answer the dialog that the next keys will bring up."""

    def answer():
        if crew.dialog is None:
            QTimer.singleShot(10, answer)
            return
        for text in texts:
            crew.dialog.box.clear()
            crew.type(f"{text}|")
        if crew.dialog:
            crew.dialog.reject()

    QTimer.singleShot(10, answer)


@pytest.mark.parametrize("protocol", ["unuk", "stikine", "unalakleet", "susitna", "taku"])
def test_a_demos_day_is_cleared_verified_closed_and_printed_by_keyboard(start, demos, protocol):
    path = demos(protocol)
    crew = start(path)
    project_file = crew.page.project
    crew.qtbot.waitUntil(
        lambda: bool(crew.page.charts.cards) and crew.page.charts.is_drawn, timeout=60_000
    )
    follow(crew, "to fix or accept")
    while crew.page.table.table.rows:
        crew.press("Alt+T")
        crew.type("Checked with the crew|")
    crew.press("Ctrl+K")
    crew.settle()
    crew.type("CD||")
    crew.settle()
    pane = crew.page.retyping
    while crew.page.is_retyping:
        stored = pane._stored()
        for name, editor in pane.editors.items():
            editor.set_text(editor.field.show(stored[name]))
        crew.press("Ctrl+S")
    crew.press("Ctrl+0", "Alt+C")
    crew.settle()
    crew.type("EF|")
    crew.settle()
    assert crew.dialog.closed.failures == []
    crew.press("Return")
    crew.settle()
    cover = pdf_pages(crew.dialog.preview.pdf.content)[0]
    assert "Closed by EF" in cover
    assert "Checked against the paper 0 " not in cover
    crew.press("Esc")
    crew.settle()
    assert not [
        link for link in crew.page.links if "sent" in link.text() or "to fix" in link.text()
    ]
    assert sign_offs.for_day(project_file, crew.page.controller.day).by == "EF"
    with Project.open(path) as demo:
        assert demo.check() == []


def test_the_window_opens_on_today_whose_link_goes_to_the_mornings_test(start, unuk):
    unuk.add(
        "cwt_log",
        SHEET | dict.fromkeys(("overnight_morts", "tested_with_cwt", "tested_without_cwt")),
    )
    crew = start(unuk)
    assert crew.window.workspace.current == "today"
    follow(crew, "needs its retention test")
    crew.type("3|||99|1|")
    crew.press("Ctrl+S")
    assert column(unuk, "cwt_log", "valid_tagged") == [1221]


def test_a_closed_day_asks_why_once_and_takes_no_fish_for_the_answer(start, unuk):
    unuk.add("asl", FISH)
    sign_offs.sign(file_of(unuk), DAY, "EF")
    crew = start(unuk, "asl")
    when_asked(crew, "f545")
    crew.type("m860|")
    assert (column(unuk, "asl", "length_mm"), crew.text("length_mm")) == ([800], "860")
    when_asked(crew, "Late sheet")
    crew.type("|")
    crew.type("f745|")
    reasons = [unuk.history(fish)[0]["reason"] for fish in column(unuk, "asl", "id")]
    assert reasons == [None, "Late sheet", "Late sheet"]


def test_a_mismatch_goes_back_to_the_paper_before_anything_is_shown(start, project):
    project.add("asl", FISH | {"length_mm": 470})
    project.add("asl", FISH)
    crew = start(project, "verify")
    crew.type("CD||")
    crew.settle()
    pane = crew.page.retyping
    crew.type("k|f740|")
    assert "Look at the paper again" in pane.feedback.text()
    assert "470" not in pane.feedback.text() + pane.where.text()
    crew.type("740|")
    assert "you typed 740 twice, but the record has 470" in pane.feedback.text()
    crew.press("Alt+C")
    crew.type("f800|")
    assert "2 records verified, 1 corrected" in crew.page.notice.text()
    assert column(project, "asl", "length_mm") == [740, 800]


def test_the_grid_filters_sorts_sets_many_copies_and_undoes(start, unuk, qtmodeltester):
    for length in (700, 900, 800):
        unuk.add("cwt_log", SHEET | {"retags": length})
    crew = start(unuk, "records")
    page = crew.page
    page.column.choose("retags")
    crew.press("Alt+W")
    crew.type(">700|")
    page.sort_by("retags")
    crew.settle()
    qtmodeltester.check(page.grid.table)
    assert [row["retags"] for row in page.grid.table.rows] == [800, 900]
    crew.press("Ctrl+A", "Ctrl+Shift+C")
    crew.settle()
    assert len(QApplication.clipboard().text().splitlines()) == 3
    crew.press("Alt+S")
    crew.dialog.field.choose("machine")
    crew.dialog.box.setFocus()
    crew.type("M4|")
    crew.settle()
    assert column(unuk, "cwt_log", "machine") == [None, "M4", "M4"]
    crew.press("Ctrl+Z")
    assert column(unuk, "cwt_log", "machine") == [None] * 3


def test_review_accepts_only_what_its_filter_lists_in_the_name_given(start, project):
    for day in ("7/12", "7/12", "7/13"):
        project.add("asl", FISH | {"date": day, "length_mm": 80})
    crew = start(project, "review")
    crew.press("Alt+S")
    crew.type("7/12|")
    crew.press("Alt+T")
    crew.type("Fry")
    crew.press("Alt+B")
    crew.type("CD")
    crew.dialog.box.setFocus()
    crew.type("|")
    assert column(project, "accepted_warnings", "accepted_by") == ["CD", "CD"]
    assert [problem["record"][:10] for problem in project.check()] == ["2022-07-13"]


def test_the_print_page_previews_a_blank_form_and_sends_it_to_a_printer(start, unuk, tmp_path):
    crew = start(unuk, "print")
    crew.page.topics.choose("spawning")
    crew.page.period.choose("blank")
    crew.page.preview.paper.choose("a4")
    crew.settle()
    preview = crew.page.preview
    assert "Blank form" in pdf_pages(preview.pdf.content)[0]
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printer.pdf"))
    preview.send(preview.pdf, printer)
    assert len(pdf_pages(tmp_path / "printer.pdf")) == preview.pdf.pages > 1
    assert crew.page.notice.text() == "Sent to the printer."


def test_fixing_a_fish_clears_the_warning_of_a_fix_that_could_not_find_it(start, project):
    fish = project.add("wheel_fish", FISH | {"radio_mhz": 150.122})
    project.add("radio_fix", {"date": "7/20", "radio_mhz": "150.122-34"})
    crew = start(project, "review")
    project.edit(fish, {"radio_code": 34})
    crew.page.controller.poll_changes()
    assert "never_put_out" not in [finding.problem.rule for finding in crew.page.problems.all()]


def test_a_camp_with_no_site_is_asked_for_one(start, project):
    project.add("asl", FISH)
    crew = start(project)
    crew.go_to(DAY)
    follow(crew, "site is not set")
    crew.type("|Weir|EF|")
    crew.settle()
    assert crew.page.project.site == "Weir"
    assert not any("site is not set" in link.text() for link in crew.page.links)


def test_undo_on_a_closed_day_says_what_it_would_take_back(start, unuk):
    crew, asked = start(unuk, "asl"), []
    crew.go_to(DAY)
    crew.type("m860|")
    sign_offs.sign(file_of(unuk), DAY, "EF")

    def read_and_refuse():
        asked.extend(each.text() for each in crew.dialog.findChildren(QLabel))
        crew.dialog.reject()

    QTimer.singleShot(0, read_and_refuse)
    crew.press("Ctrl+Z")
    assert re.search("To undo: .*860.* was closed by EF", " ".join(asked))
    assert column(unuk, "asl", "length_mm") == [860]


@pytest.fixture
def at_an_earlier_problem(start, unuk):
    unuk.add("asl", FISH | {"date": "2022-07-09", "length_mm": 5450})
    unuk.add("asl", FISH)
    crew = start(unuk)
    follow(crew, "to fix or accept")
    crew.press("Alt+G")
    assert crew.page.day == "2022-07-09"
    return crew


def test_going_to_an_earlier_record_does_not_change_the_day_being_closed(at_an_earlier_problem):
    crew = at_an_earlier_problem
    crew.press("Ctrl+R")
    crew.settle()
    crew.press("Alt+G", "Ctrl+0", "Alt+C")
    crew.settle()
    crew.type("EF|")
    crew.settle()
    closed = [day for day in ("2022-07-09", DAY) if sign_offs.is_closed(crew.page.project, day)]
    assert closed == [DAY]
