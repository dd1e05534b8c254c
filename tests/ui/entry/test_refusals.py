"""Someone who reads from paper types straight on past a refusal."""

from datetime import datetime

import pytest
from PySide6.QtCore import QTimer

from fieldapp.acquisition.reading_queue import QueuedReading
from fieldapp.core import corrections, held_rows
from fieldapp.daily import sign_offs
from fieldapp.errors import FieldappError
from tests.support import FISH, SHEET, column, file_of, locked, rows, rules, values


def waiting(project, *names):
    held = file_of(project).records.find("held_rows", {})
    return [tuple(row["cells"].get(name) for name in names) for row in held]


@pytest.mark.parametrize(
    ("keys", "sex"),
    [("m|900|", "M"), ("m900|", "M"), ("1|900|", "M"), ("|900|", None), ("|m|900|", "M")],
)
def test_the_next_fish_never_completes_a_refused_one(typist, unuk, keys, sex):
    typist.type("f|7o5|" + keys)
    assert values(unuk, "asl", "fish_no", "sex", "length_mm") == [(2, sex, 900)]
    assert waiting(unuk, "fish_no", "sex", "length_mm") == [("1", "F", "7o5")]
    assert "Not saved, in red in the table: 1 fish." in typist.page.notice.text()
    assert rules(unuk) == ["held.not_saved"]


def test_it_is_fixed_in_the_table_and_takes_its_place(typist, unuk):
    typist.type("f|7o5|m|900|")
    typist.press("Tab", "Down", "Down")
    assert typist.page.day_list.grid.table.text(1, 2) == "7o5"
    typist.type("705|")
    typist.press("Esc")
    typist.type("f800|")
    assert values(unuk, "asl", "fish_no", "position", "length_mm") == [
        (1, 1, 705),
        (2, 2, 900),
        (3, 3, 800),
    ]
    assert rules(unuk) == []


def test_someone_who_looks_up_fixes_it_at_once(typist, unuk):
    typist.type("f3o5|")
    typist.press("Backspace")
    typist.type("305|")
    assert (values(unuk, "asl", "sex", "length_mm"), waiting(unuk)) == ([("F", 305)], [])


def test_a_row_of_numbers_alone_is_set_aside_too(start, unuk, today):
    crew = start(unuk, "juvenile")
    crew.type("7o|3.6|68|3.1|")
    assert values(unuk, "juvenile", "length_mm", "weight_g") == [(68, 3.1)]
    assert waiting(unuk, "length_mm", "weight_g") == [("7o", "3.6")]


def test_an_enter_too_many_loses_no_sex(typist, unuk):
    typist.type("f|705||m|900|")
    assert values(unuk, "asl", "sex", "length_mm") == [("F", 705), ("M", 900)]


def test_a_refused_fish_keeps_the_day_from_being_closed(typist, unuk):
    typist.type("f|7o5|m|900|")
    with pytest.raises(FieldappError, match="length 7o5: Typed, but not saved"):
        sign_offs.sign(file_of(unuk), "2022-07-12", "EF")


def test_keys_typed_while_nothing_can_be_saved_are_kept_and_saved_as_no_fish(typist, unuk):
    typist.type("f|705")
    typist.page.project.store.set_patience(0)
    with locked(file_of(unuk).path):
        typist.type("|m|900|")
    assert (rows(unuk, "asl"), typist.text("sex"), typist.text("length_mm")) == (
        [],
        "F",
        "705↵m↵900",
    )


def test_a_refused_cell_takes_no_value_of_the_next_row(typist, unuk):
    typist.type("f700|m705|")
    typist.press("Tab", "Down")
    typist.type("8o0|810|")
    assert column(unuk, "asl", "length_mm") == [700, 705]
    assert typist.page.day_list.grid.cell.box.text() == "8o0↵810"


def test_a_refused_period_takes_no_fish(start, taku, today):
    crew = start(taku, "wheel_fish")
    crew.press("Ctrl+N")
    crew.type("0400|1200|2,x|m340|")
    assert (rows(taku, "wheel_effort"), column(taku, "wheel_fish", "length_mm")) == ([], [340])
    assert crew.page.effort.typed()["rpm"] == "2,x"
    assert crew.page.effort.editors["rpm"].isVisible()


def test_a_refused_sheet_takes_no_numbers_of_the_next(start, unuk, today):
    unuk.add("cwt_log", SHEET | {"date": "2022-07-12"})
    crew = start(unuk, "cwt_log")
    crew.type("1248|")
    crew.press("PgDown")
    crew.type("13100|12480|")
    crew.press("Ctrl+S")
    assert values(unuk, "cwt_log", "counter_end", "counter_begin") == [(12480, 11230)]
    assert crew.text("own.counter_end") == "1,248↵13100↵12480"


def test_a_held_digit_counts_once(typist, unuk):
    typist.type("f")
    typist.hold("7", "7")
    typist.type("45|")
    assert column(unuk, "asl", "length_mm") == [745]


def test_a_header_with_no_fish_comes_back(typist, unuk, after_a_kill):
    typist.page.editors["sampler"].setFocus()
    typist.type("JK|")
    crew = after_a_kill(unuk, "JK")
    assert crew.text("sampler") == "JK"
    crew.type("f700|")
    crew.page.keep_draft()
    assert crew.page.project.store.drafts.all() == {}


def test_the_edit_dialog_comes_back(typist, unuk, after_a_kill):
    typist.type("f700|")
    typist.press("Tab", "Down", "Ctrl+Return")
    typist.type("71")
    crew = after_a_kill(unuk, "71")
    crew.qtbot.waitUntil(lambda: crew.dialog.parentWidget() is crew.page)
    assert crew.dialog.typed() == {"length_mm": "71"}
    crew.type("715|")
    assert crew.page.project.records.find("asl", {})[0]["length_mm"] == 715
    assert crew.page.project.store.drafts.all() == {}


def weigh(crew, grams):
    hub = crew.page.controller.hub
    hub.queue.add(QueuedReading("weight_g", grams, False), datetime.now())
    hub.events_received.emit()


def test_a_balances_readings_stay_with_their_fish(start, unuk, today):
    crew = start(unuk, "juvenile")
    for grams, length in (("3.6", "7o"), ("3.1", "68"), ("5.0", "80")):
        weigh(crew, grams)
        crew.type(f"{length}|")
    assert values(unuk, "juvenile", "length_mm", "weight_g") == [(68, 3.1), (80, 5.0)]
    assert waiting(unuk, "length_mm", "weight_g") == [("7o", "3.6")]


@pytest.mark.parametrize("key", ["Alt+S", "PgUp", "Ctrl+B", "Ctrl+0"])
def test_a_key_that_leads_elsewhere_does_not_end_the_guard(start, taku, today, key):
    crew = start(taku, "wheel_fish")
    crew.type("sf3o0|")
    crew.press(key)
    crew.settle()
    crew.window.show_page("wheel_fish")
    crew.type("dm600|")
    assert values(taku, "wheel_fish", "species", "length_mm") == [("chum", 600)]
    assert waiting(taku, "date", "species", "length_mm") == [("2022-07-12", "sockeye", "3o0")]


def test_a_row_that_another_laptop_has_saved_meanwhile_is_not_saved_twice(
    typist, unuk, make_project, give
):
    typist.type("f7o5|m720|")
    give(unuk, town := make_project("unuk", file="town.fieldapp"))
    (held,) = column(unuk, "held_rows", "id")
    held_rows.add(file_of(town), held, {"length_mm": "705"})
    corrections.apply(file_of(unuk), corrections.Correction({held: {"sex": "M"}}))
    give(town, unuk)
    held_rows.add(file_of(unuk), held, {"length_mm": "705"})
    assert (column(unuk, "asl", "length_mm"), waiting(unuk)) == ([705, 720], [])


def cancel_the_question(crew):
    QTimer.singleShot(50, lambda: crew.dialog.reject())


def test_a_fish_that_a_closed_day_did_not_take_waits_with_its_own_fields(start, unuk, today):
    unuk.add("asl", FISH)
    file_of(unuk).change_settings({"fields.asl.lice.type": "whole", "fields.asl.lice.ask": True})
    sign_offs.sign(file_of(unuk), "2022-07-12", "EF")
    crew = start(unuk, "asl")
    crew.type("m705|3")
    cancel_the_question(crew)
    crew.type("|f")
    assert waiting(unuk, "sex", "length_mm", "lice") == [("M", "705", "3")]
    file_of(unuk).reasons["2022-07-12"] = "Late fish"
    held_rows.add(file_of(unuk), *column(unuk, "held_rows", "id"), {})
    assert values(unuk, "asl", "length_mm", "lice") == [(800, None), (705, 3)]


def test_canceling_a_question_closes_the_cell_and_is_no_failure(start, unuk, today):
    record = unuk.add("asl", FISH)
    sign_offs.sign(file_of(unuk), "2022-07-12", "EF")
    crew = start(unuk, "asl")
    crew.page.day_list.grid.go_to(record, "length_mm")
    crew.type("810")
    cancel_the_question(crew)
    crew.type("|")
    assert (column(unuk, "asl", "length_mm"), crew.page.day_list.grid.is_editing()) == (
        [800],
        False,
    )
    assert crew.window.top_bar.status.level != "error"
