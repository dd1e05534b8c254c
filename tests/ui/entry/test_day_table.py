"""The day's table, as someone who knows Excel expects it."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from tests.support import FISH, column, rows, rules, values


@pytest.fixture
def crew(typist):
    """On the length of the last of four fish, which is the top row."""
    typist.type("f700|m705|f710|m715|")
    typist.press("Tab", "Down")
    return typist


def lengths(project):
    return column(project, "asl", "length_mm")


def test_delete_clears_a_cell_once_however_long_it_is_held(crew, unuk, qtmodeltester):
    qtmodeltester.check(crew.page.day_list.grid.table)
    crew.hold("Del")
    assert lengths(unuk) == [700, 705, 710, None]
    assert "Fish 4: Length changed from 715 to blank" in crew.page.notice.text()


def test_deleting_a_fish_is_a_command_that_names_it(crew, unuk):
    crew.press("Down", "Ctrl+-")
    assert "fish 3, card 001, length 710, sex F" in crew.dialog.words.text()
    crew.type("|")
    assert values(unuk, "asl", "fish_no", "length_mm") == [(1, 700), (2, 705), (4, 715)]
    crew.press("Ctrl+Z", "Down", "Ctrl+-", "Alt+R")
    assert values(unuk, "asl", "fish_no", "position") == [(1, 1), (2, 2), (3, 3)]


@pytest.mark.parametrize("key", ["Down", "Return", "Num+Enter"])
def test_moving_down_commits(crew, unuk, key):
    crew.type("8")
    crew.press(key)
    crew.type("9|")
    assert lengths(unuk) == [700, 705, 9, 8]


def test_tab_goes_across_and_enter_returns_under_where_it_began(crew, unuk):
    crew.type("f")  # refused
    crew.press("Esc", "Left")
    for keys in ("f\t800|", "m\t805|"):
        sex, length = keys.split("\t")
        crew.type(sex)
        crew.press("Tab")
        crew.type(length)
    assert values(unuk, "asl", "sex", "length_mm")[2:] == [("M", 805), ("F", 800)]


def test_left_and_right_stay_inside_a_cell_opened_with_f2(crew, unuk):
    crew.press("F2", "Left", "Backspace")
    crew.type("9|")
    assert lengths(unuk)[-1] == 795


def test_leaving_the_page_commits_the_cell(crew, unuk):
    crew.type("800")
    crew.press("Ctrl+0")
    assert lengths(unuk)[-1] == 800


def test_page_keys_scroll_and_change_no_day(crew):
    crew.press("PgDown")
    assert (crew.page.day, crew.page.day_list.grid.current_row()["fish_no"]) == ("2022-07-12", 1)


def test_paste_lands_at_the_cursor(crew, unuk):
    crew.paste("785\r\n")
    crew.press("Down", "Left")
    crew.paste("U\t600\r\nU\t\r\n")
    assert values(unuk, "asl", "fish_no", "sex", "length_mm") == [
        (1, "F", 700),
        (2, "U", None),
        (3, "U", 600),
        (4, "M", 785),
    ]


def test_a_paste_that_does_not_fit_is_previewed(crew, unuk):
    crew.press("Down", "Down")
    crew.paste("800\nlost\n810\n")
    assert [
        (r.get("record"), r["text"], bool(r["fault"])) for r in crew.dialog.table.table.rows
    ] == [
        ("fish 2", "800", False),
        ("fish 1", "lost", True),
        (None, "810", True),
    ]
    assert lengths(unuk) == [700, 705, 710, 715]
    crew.press("Alt+P")
    assert lengths(unuk) == [700, 800, 710, 715]


def test_rows_pasted_into_the_entry_row_are_numbered_as_if_typed(typist, unuk):
    typist.paste("M\t860\nF\t700\n")
    typist.press("Tab")
    typist.paste("785\n790\n")
    typist.paste("795\n")
    typist.type("|")
    assert values(unuk, "asl", "fish_no", "position", "sex", "length_mm") == [
        (1, 1, "M", 860),
        (2, 2, "F", 700),
        (3, 3, None, 785),
        (4, 4, None, 790),
        (5, 5, None, 795),
    ]


def test_rows_that_do_not_fit_there_are_previewed_and_those_with_headings_need_not_be(typist, unuk):
    typist.paste("7\tM\t860\n8\tF\t7oo\n")
    assert [each.currentData() for each in typist.dialog.pickers] == ["fish_no", "sex", "length_mm"]
    typist.type("|")
    typist.settle()
    typist.paste("Length\tSex\n900\tF\n")
    assert values(unuk, "asl", "sex", "length_mm") == [("M", 860), ("F", 900)]
    assert "held.not_saved" in rules(unuk)


def test_a_range_is_copied_filled_down_and_cleared_each_as_one_undo(crew, unuk):
    crew.press("Shift+Down", "Shift+Down", "Shift+Left", "Ctrl+C")
    assert QApplication.clipboard().text() == "M\t715\nF\t710\nM\t705\n"
    QApplication.clipboard().clear()
    crew.press("Ctrl+D")
    assert (crew.window.workspace.current, lengths(unuk)) == ("asl", [700, 715, 715, 715])
    crew.press("Del")
    assert column(unuk, "asl", "sex") == ["F", None, None, None]
    crew.press("Ctrl+Z", "Ctrl+Z")
    assert lengths(unuk) == [700, 705, 710, 715]


def test_sorting_keeps_the_picked_fish_picked_and_an_edit_moves_no_row(crew, unuk):
    grid = crew.page.day_list.grid
    crew.press("Down", "Alt+Down")
    assert [row["length_mm"] for row in grid.table.rows] == [700, 705, 710, 715]
    assert [row["fish_no"] for row in grid.selected_rows()] == [3]
    crew.type("900|905|")
    assert lengths(unuk) == [700, 705, 900, 905]
    header = grid.horizontalHeader()
    spot = header.rect().center()
    spot.setX(header.sectionViewportPosition(2) + 20)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert (grid.table.rows[0]["length_mm"], grid.current_row()["length_mm"]) == (905, 905)


def test_all_records_keeps_its_pick_when_sorted_and_delete_only_clears(crew, unuk):
    crew.press("Ctrl+L")
    crew.page.forms.choose("asl")
    crew.settle()
    crew.page.grid.go_to(column(unuk, "asl", "id")[0], "length_mm")
    for _ in range(2):
        crew.press("Alt+T")
        crew.settle()
    crew.hold("Del")
    assert lengths(unuk) == [None, 705, 710, 715]


def test_a_skipped_fish_is_inserted_from_the_menu_as_one_undo(crew, unuk):
    grid, before = crew.page.day_list.grid, rows(unuk, "asl")
    crew.press("Down")
    spot = grid.visualRect(grid.currentIndex()).center()
    QApplication.sendEvent(
        grid.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, spot)
    )
    QTest.keyClick(QApplication.activePopupWidget(), "i")
    assert crew.text("fish_no") == "3"
    crew.type("u900||")
    assert values(unuk, "asl", "fish_no", "position", "length_mm")[2:] == [
        (3, 3, 900),
        (4, 4, 710),
        (5, 5, 715),
    ]
    assert (crew.text("fish_no"), rules(unuk)) == ("6", [])
    crew.press("Ctrl+Z")
    assert rows(unuk, "asl") == before


def test_a_warning_is_accepted_where_it_is_shown(typist, unuk):
    typist.type("f200|f210|")
    typist.press("Alt+A")
    typist.type("A jack|")
    typist.press("Down", "Down", "Alt+A")
    assert "Length 200 mm" in typist.dialog.findChild(type(typist.page.day_bar.away)).text()
    typist.type("Measured twice|")
    assert (rules(unuk), column(unuk, "accepted_warnings", "note")) == (
        [],
        ["A jack", "Measured twice"],
    )


def test_a_sheets_warning_is_accepted_on_the_sheet(start, unuk, today):
    crew = start(unuk, "cwt_log")
    crew.type("p|M4|200|43803|y|12480|11230|400")
    crew.press("Ctrl+S")
    assert len(unuk.check()) == 1
    crew.press("Alt+A")
    crew.type("Training day|")
    assert unuk.check() == []
    crew.press("Up")
    assert not any(each.isVisible() for each in crew.page.notice.findChildren(QPushButton))


def test_a_header_filled_in_late_is_offered_to_the_days_fish(typist, unuk):
    unuk.add("asl", FISH | {"sampler": "CD"})
    unuk.add("asl", FISH | {"date": "2022-07-11"})
    typist.page.editors["sampler"].type_in("")
    typist.type("f700|m705|")
    typist.page.editors["sampler"].setFocus()
    typist.type("JK|")
    assert "Give Sampler JK to the 2 fish" in typist.page.late.text()
    typist.press("Alt+L")
    assert column(unuk, "asl", "sampler") == [None, "CD", "JK", "JK"]
    assert not typist.page.late.isVisible()


def test_search_goes_to_a_length(crew):
    crew.press("Ctrl+F")
    crew.type("705|")
    crew.press("Alt+G")
    grid = crew.page.day_list.grid
    assert (grid.current_row()["fish_no"], grid.current_name()) == (2, "length_mm")


def test_an_insertion_outlasts_a_change_of_look_and_typing_then_goes_on(crew, unuk):
    crew.press("Ins")
    crew.type("u9")
    crew.window.restyle()
    crew.type("00||m800|")
    assert values(unuk, "asl", "fish_no", "length_mm")[3:] == [(4, 900), (5, 715), (6, 800)]


def test_a_red_row_stays_put_in_a_sorted_table_as_it_is_saved(start, unuk, today):
    crew = start(unuk, "juvenile")
    crew.type("60|2.0|7o|3.5|80|5.0|")
    crew.page.day_list.sort_by("weight_g")
    crew.page.day_list.grid.go_to(*column(unuk, "held_rows", "id"), "length_mm")
    crew.type("70")
    crew.press("Tab")
    crew.type("3.8|")
    assert values(unuk, "juvenile", "length_mm", "weight_g") == [(60, 2.0), (70, 3.8), (80, 5.0)]


def test_a_jump_to_the_edge_takes_the_selection_along(crew, unuk):
    crew.press("Ctrl+Down", "Del")
    assert (crew.window.workspace.current, lengths(unuk)) == ("asl", [None, 705, 710, 715])
    crew.press("Up", "Ctrl+Shift+Up")
    crew.type("800")
    crew.press("Ctrl+Return")
    assert lengths(unuk) == [None, 800, 800, 800]
    crew.press("Ctrl+Home", "Del")
    assert column(unuk, "asl", "fish_no") == [1, 2, 3, None]


def test_a_wrong_card_that_later_fish_carried_on_is_doubted_and_renumbered(typist, unuk):
    typist.type("f700|m705")
    typist.press("Tab")
    typist.type("920|f710|m715|")
    assert rules(unuk) == ["card_jump"]
    typist.page.day_list.grid.go_to(column(unuk, "asl", "id")[0], "card")
    typist.page.day_list.commands.renumber()
    typist.type("|")
    assert values(unuk, "asl", "card", "position") == [("001", n) for n in range(1, 5)]


def test_the_next_fishs_m_does_not_make_a_length_meters(typist, unuk):
    typist.type("f730m|")
    assert (rows(unuk, "asl"), "not a number of mm" in typist.page.hint.text()) == ([], True)
