"""The wheel page with cold hands, large text or a touch screen."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QPushButton

from fieldapp import laptop
from fieldapp.core import tally
from fieldapp.forms import protocol_file
from tests.support import column, file_of, values


@pytest.fixture
def wheel(start, taku, today):
    crew = start(taku, "wheel_fish")
    crew.press("F3")
    return crew


def in_view(page):
    boxes = (*page.editors.values(), *page.effort.editors.values())
    return [box.field.name for box in boxes if box.isVisible()]


def test_it_shows_the_boxes_that_this_fish_needs(wheel):
    usual = ["wheel", "shift", "species", "sex", "length_mm"]
    assert in_view(wheel.page) == [*usual, "time"]
    wheel.type("kf800")
    assert in_view(wheel.page) == [
        *usual,
        "adipose_clip",
        "tag",
        "tag_color",
        "card",
        "position",
        "marks",
        "time",
    ]
    wheel.press("Tab", "Tab")
    assert wheel.page.editors["cwt_detected"].hasFocus()
    assert "cwt_detected" in in_view(wheel.page)
    wheel.click(wheel.page.row.more)
    assert "comments" in in_view(wheel.page)


def test_the_effort_unfolds_to_be_changed(wheel, taku):
    wheel.press("Alt+P")
    assert "rpm" in in_view(wheel.page)
    wheel.type("||2.5|")
    assert ("rpm" in in_view(wheel.page), column(taku, "wheel_effort", "rpm")) == (False, [2.5])
    assert wheel.page.panel.summary.text() == "10:00 to now, RPM 2.5"


def test_a_count_stands_beside_its_species_and_the_goal_follows(wheel, taku):
    wheel.type("pf450|p")
    wheel.press("Alt+N")
    wheel.type("37||")
    wheel.catch_up()
    table = wheel.page.day_list.grid.table
    assert [table.text(0, n) for n in range(2)] == ["pink", "37"]
    assert wheel.page.day_list.totals.goals()["Pink quota, day"] == "1 of 25"
    # Week 29 plans 81 radios, or 11.6 a day: 23 by Monday and 35 by this Tuesday.
    assert wheel.page.day_list.totals.goals()["Sockeye radios, day"] == "0 of 12"


def test_nothing_moves_for_a_message(wheel, clock):
    page = wheel.page
    fixed = [
        *page.tally.buttons.values(),
        page.editors["length_mm"],
        page.day_list.grid,
        page.panel.stop,
    ]

    def places():
        wheel.settle()
        return [each.mapTo(wheel.window, QPoint()) for each in fixed]

    before = places()
    for keys in ("f545", "|120417|", "kf85", "|", "f5o5|", "m500"):
        wheel.type(keys)
        assert places() == before, keys
    wheel.press("Alt+C")
    wheel.type("20417")
    clock("2022-07-12 11:30")
    page.tick()
    wheel.window.workspace.file_banner.show_message("error", "Another program is using the file.")
    assert page.recapture_notice.isVisible()
    assert places() == before


def test_a_long_value_widens_its_box(wheel):
    box = wheel.page.editors["length_mm"]
    wheel.type("f54554554554554554")
    wheel.settle()
    assert box.width() > box.fontMetrics().horizontalAdvance(box.text())


def test_the_page_says_that_a_tags_first_digit_is_the_wheel(wheel):
    wheel.type("f545|")
    assert "120417 is wheel 1, tag 20417" in wheel.page.hint.text()


@pytest.mark.parametrize("protocol", protocol_file.built_in_names())
def test_every_tallied_species_has_one_key_and_the_salmon_always_theirs(make_project, protocol):
    opened = file_of(make_project(protocol))
    keys = tally.keys_of(opened)
    tallied = {
        s
        for form in opened.forms.values()
        if form.has_tally
        for s in tally.species_on_keys(opened, form)
    }
    assert tallied <= keys.keys()
    assert len(set(keys.values())) == len(keys)
    assert [keys[s] for s in ("chinook", "sockeye", "coho", "pink", "chum")] == [
        "F7",
        "F8",
        "F9",
        "F10",
        "F11",
    ]


def test_a_held_tally_key_counts_once_on_wheel_and_weir(wheel, taku):
    for page in ("wheel_fish", "weir_count"):
        wheel.window.show_page(page)
        wheel.hold("F10")
        assert values(taku, page, "species", "count") == [("pink", 1)]


def test_a_shift_is_entered_by_mouse_alone(start, taku, clock):
    clock("2022-07-12 04:00")
    crew = start(taku, "wheel_fish")
    crew.click(next(b for b in crew.page.findChildren(QPushButton) if b.text() == "Large buttons"))
    crew.settle()
    page, pad = crew.page, crew.page.pad

    def tap(*names):
        for name in names:
            crew.click(pad.picks.get(name) or pad.keys[name])

    crew.click(page.panel.start)
    crew.click(page.panel.summary)
    crew.click(page.effort.editors["rpm"])
    tap(*"2.5", "Save", ("sex", "F"), *"545", "Next", *"20417", "Save")
    tap(("species", "chinook"), ("sex", "M"), *"7000", "Back", "Next")
    crew.click(pad.codes[1])
    tap(*"30001", "Save")
    tap(("species", "pink"), *"145", "Clear")
    for _ in range(3):
        crew.click(page.tally.buttons["pink"])
    tap("Undo")
    clock("2022-07-12 12:00")
    crew.click(page.panel.stop)
    assert values(taku, "wheel_effort", "start", "stop", "rpm") == [("04:00", "12:00", 2.5)]
    assert values(
        taku, "wheel_fish", "species", "count", "sex", "length_mm", "adipose_clip", "tag"
    ) == [
        ("sockeye", 1, "F", 545, None, "20417"),
        ("chinook", 1, "M", 700, "N", "30001"),
        ("pink", 2, None, None, None, None),
    ]


@pytest.mark.parametrize("form", ["wheel_fish", "net_fish", "asl", "spawning", "weir_count"])
def test_large_buttons_are_48_pixels_or_more(start, project, today, form):
    laptop.remember("large_buttons", True)
    page = start(project, form).page
    keys = [b for b in page.findChildren(QAbstractButton) if b.property("touch") and b.isVisible()]
    words = {b.text() for b in keys}
    assert {"Chinook", "Save", *"0123456789"} <= words
    assert ("Female" in words) == (form != "weir_count")
    assert [b.text() for b in keys if min(b.width(), b.height()) < 48] == []


def test_large_buttons_stay_put_and_correct_the_cell_that_was_touched(start, taku, today):
    laptop.remember("large_buttons", True)
    crew = start(taku, "wheel_fish")
    page, save = crew.page, crew.page.pad.keys["Save"]
    place = save.mapTo(crew.window, QPoint())
    crew.click(page.panel.start)
    crew.type("m340|")
    crew.click(page.row.more)
    crew.settle()
    assert save.mapTo(crew.window, QPoint()) == place
    page.day_list.grid.go_to(*column(taku, "wheel_fish", "id"), "sex")
    crew.click(page.pad.picks["sex", "F"])
    crew.click(save)
    assert values(taku, "wheel_fish", "sex", "length_mm") == [("F", 340)]


def test_the_fish_in_hand_keeps_its_time_when_the_wheel_stops(wheel, taku, clock):
    clock("2022-07-12 11:00")
    wheel.type("m34")
    wheel.press("F5")
    wheel.type("0|")
    assert column(taku, "wheel_fish", "time") == ["11:00"]


def test_clicking_a_tally_button_leaves_the_keys_with_the_fish(wheel, taku):
    button = wheel.page.tally.buttons["pink"]
    spot = button.mapTo(wheel.window, button.rect().center())
    QTest.mouseClick(wheel.window.windowHandle(), Qt.MouseButton.LeftButton, pos=spot)
    wheel.type("m345|")
    assert values(taku, "wheel_fish", "species", "length_mm") == [("pink", None), ("sockeye", 345)]
