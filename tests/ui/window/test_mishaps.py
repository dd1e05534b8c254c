import subprocess
import sys
from contextlib import ExitStack

import pytest
from PySide6.QtCore import QTimer

from fieldapp.core import backups
from fieldapp.errors import StorageError
from fieldapp.ui.widgets import file_dialogs
from tests.support import FISH, another_process_can_write, column, file_of, locked


def test_two_windows_see_each_others_fish_and_keep_their_own_half_typed_rows(start, unuk, qtbot):
    first, second = start(unuk, "asl"), start(unuk)
    assert "another window" in second.page.notice.text()
    second.window.show_page("asl")
    second.type("m7")
    second.page.leave()
    first.type("f860|")
    qtbot.waitUntil(lambda: len(second.page.day_list.rows) == 1)
    second.window.close()
    assert start(unuk, "asl").text("length_mm") == "7"


def test_a_locked_file_keeps_the_fish_on_screen_until_it_is_free(start, unuk, monkeypatch):
    monkeypatch.setattr("fieldapp.db.connection.BUSY_SECONDS", 0.05)
    crew = start(unuk, "asl")
    with locked(file_of(unuk).path):
        crew.type("f860|")
        assert "another program" in crew.page.notice.text()
        assert crew.text("length_mm") == "860"
    crew.type("|")
    assert column(unuk, "asl", "length_mm") == [860]


def test_midnight_is_announced_and_moves_no_date_by_itself(start, unuk, clock, qtbot):
    clock("2022-07-12 23:59")
    crew = start(unuk, "asl")
    clock("2022-07-13 00:01")
    qtbot.waitUntil(lambda: crew.page.day_bar.is_away)
    crew.type("f860|")
    crew.press("Alt+0")
    crew.type("f870|")
    assert column(unuk, "asl", "date") == ["2022-07-12", "2022-07-13"]


def test_a_clock_that_has_gone_back_years_is_doubted(start, unuk, clock):
    clock("2001-01-01 00:00")
    assert "clock says" in start(unuk).page.notice.text()


def test_the_window_starts_without_the_slow_libraries():
    code = "import sys, fieldapp.ui.application, fieldapp.ui.entry.catch_page; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"pandas", "numpy", "scipy", "matplotlib", "reportlab", "sqlite_utils"}


@pytest.mark.parametrize("choose", ["file_to_open", "files_to_open", "file_to_save", "folder"])
def test_looking_at_the_projects_folder_leaves_a_write_locked(start, project, choose):
    crew, path = start(project), file_of(project).path
    QTimer.singleShot(500, lambda: crew.dialog.reject())
    with locked(path):
        where = path if choose == "file_to_save" else path.parent
        assert not getattr(file_dialogs, choose)(crew.window, "Choose", where)
        assert not another_process_can_write(path)


def test_the_file_that_is_typed_in_the_chooser_is_opened(start, project, office):
    crew = start(project)
    QTimer.singleShot(200, lambda: crew.type(f"{file_of(office).path}|"))
    crew.window.choose_project()
    assert crew.window.windowTitle().startswith("office.fieldapp")


def test_a_file_in_use_at_the_start_opens_once_it_is_free(start, project, qtbot):
    project.add("asl", FISH)
    backups.back_up_if_needed(file_of(project), "by hand")
    with locked(file_of(project).path, "EXCLUSIVE"):
        crew = start(project)
        qtbot.wait(700)
        assert ("is in use" in crew.window.body.notice.text(), crew.dialog) == (True, None)
    qtbot.waitUntil(lambda: crew.window.workspace is not None)


def test_a_long_lock_shows_a_bar_until_it_ends(start, unuk, qtbot):
    crew = start(unuk, "asl")
    bar = crew.window.workspace.file_banner
    with locked(file_of(unuk).path, "EXCLUSIVE"):
        qtbot.waitUntil(lambda: "is in use" in bar.text(), timeout=20_000)
    qtbot.waitUntil(lambda: not bar.isVisible())
    crew.type("f860|")
    assert column(unuk, "asl", "length_mm") == [860]


def test_a_sheet_comes_back_if_the_window_is_closed_while_the_file_is_held(start, unuk):
    crew = start(unuk, "cwt_log")
    crew.go_to("10/3")
    crew.type("p|M1||043803")
    with locked(file_of(unuk).path, "EXCLUSIVE"):
        crew.window.close()
    assert start(unuk).text("own.tag_code") == "043803"


def test_a_row_typed_while_the_file_is_locked_comes_back_and_is_saved_once(start, unuk):
    crew = start(unuk, "asl")
    with locked(file_of(unuk).path):
        crew.type("f86")
        crew.window.close()
    again = start(unuk)
    assert (again.text("sex"), again.text("length_mm")) == ("F", "86")
    again.press("End")
    again.type("0|")
    again.window.close()
    assert (column(unuk, "asl", "length_mm"), file_of(unuk).store.drafts.all()) == ([860], {})


def test_a_save_that_waits_for_a_lock_says_so_first_and_then_goes_through(start, unuk):
    crew, seen = start(unuk, "asl"), []
    bar = crew.window.workspace.file_banner
    with ExitStack() as lock:
        lock.enter_context(locked(file_of(unuk).path))
        crew.window.workspace.controller.waiting.connect(
            lambda: seen.append((bar.isVisible(), bar.text())) or lock.close()
        )
        crew.type("f860|")
    assert [(shown, "Stop typing" in words) for shown, words in seen] == [(True, True)]
    assert column(unuk, "asl", "length_mm") == [860]
    crew.qtbot.waitUntil(lambda: not bar.isVisible())


def test_a_disk_that_fails_as_the_window_appears_does_not_end_the_program(start, unuk, monkeypatch):
    unuk.add("asl", FISH)
    crew = start(unuk, "asl")
    crew.window.hide()
    crew.page.controller.changed.emit(None)
    crew.settle()

    def fail(day):
        raise StorageError("The disk did not respond.")

    with monkeypatch.context() as failing:
        failing.setattr(crew.page.day_list, "load", fail)
        crew.window.show()
        assert "did not respond" in crew.window.workspace.file_banner.text()
    crew.qtbot.waitUntil(lambda: not crew.window.workspace.file_banner.text())
