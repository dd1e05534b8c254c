from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fieldapp.settings import edit_protocol
from tests.support import FISH, column, file_of, rows


def topic(crew, title):
    crew.press("Ctrl+,", "Esc")
    titles = [crew.page.topics.item(n).text() for n in range(crew.page.topics.count())]
    crew.press("Home", *["Down"] * titles.index(title))


def test_an_extra_field_added_in_season_is_asked_for_at_once(start, unuk):
    crew = start(unuk, "asl")
    crew.go_to("7/12")
    crew.type("m86")
    topic(crew, "Extra fields")
    crew.press("Alt+A")
    crew.type("asl|Seal bite|y|||y||Seen a lot|")
    crew.settle()
    assert "Added a field" in crew.page.notice.text()
    crew.window.show_page("asl")
    crew.type("0|y|")
    assert [(row["length_mm"], row["seal_bite"]) for row in rows(unuk, "asl")] == [(860, "Y")]
    assert edit_protocol.changes(file_of(unuk))[0]["reason"] == "Seen a lot"


def test_a_mistake_in_the_text_is_shown_at_its_line(start, unuk):
    crew = start(unuk, "settings")
    crew.press("Alt+T", "Down")
    crew.type("oops ")
    crew.press("Ctrl+S")
    assert "line 2" in crew.dialog.notice.text()
    assert crew.dialog.text.textCursor().selectedText().startswith("oops")


def test_search_finds_a_fish_and_goes_to_it(start, unuk):
    unuk.add("asl", FISH | {"tag": "0417"})
    crew = start(unuk)
    crew.press("Ctrl+F")
    crew.type("418|")
    assert "No record has “418”" in crew.page.history.empty
    crew.type("417|")
    crew.press("Alt+G")
    assert (crew.page.day, crew.page.day_list.grid.selected_rows()[0]["tag"]) == (
        "2022-07-12",
        "0417",
    )


def test_a_range_fills_the_inventory_once(start, project):
    crew = start(project, "tag_inventory")
    for text in ("0098-0101", "101 to 102", "150.122 1-2"):
        crew.press("Alt+G")
        crew.type(f"{text}|")
        crew.settle()
    assert column(project, "tag_inventory", "tag") == [
        "0098",
        "0099",
        "0100",
        "0101",
        "102",
        None,
        None,
    ]
    assert column(project, "tag_inventory", "radio_code")[-2:] == [1, 2]


def test_the_tag_lab_form_is_saved_by_enter_alone(start, unuk):
    unuk.add("spawning", FISH | {"adipose_clip": "Y"})
    crew = start(unuk, "rack_sample")
    crew.type("||||")
    assert [(r["checked"], r["clips_seen"]) for r in rows(unuk, "rack_sample")] == [(1, 1)]


def test_going_to_a_row_picks_it_alone_while_a_shortcuts_ctrl_is_still_down(start, unuk):
    for length in (810, 820, 830):
        unuk.add("asl", FISH | {"length_mm": length})
    grid = start(unuk, "asl").page.day_list.grid
    grid.focus_row(0)
    QTest.keyPress(grid, Qt.Key_F24, Qt.ControlModifier)
    grid.focus_row(2)
    QTest.keyClick(grid, Qt.Key_F24)
    assert [row["length_mm"] for row in grid.selected_rows()] == [810]


def test_the_selected_sampling_rule_is_shown_in_full(start, taku):
    page = start(taku, "settings").page
    page.topics.setCurrentRow(
        page.topics.row(page.topics.findItems("Sampling rules", Qt.MatchFlag.MatchExactly)[0])
    )
    page.table.select_row([row["rule"] for row in page.table.table.rows].index("coho_head"))
    assert page.panel.details.text().startswith("Which fish: coho, ad clip Y\nRate: every fish\n")
    page.topics.setCurrentRow(0)
    assert not page.panel.details.isVisible()
