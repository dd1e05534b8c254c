"""Nothing is stored under a day that the user did not choose."""

import pytest

from tests.support import FISH, SHEET, column, rows, values

TODAY, YESTERDAY = "2022-07-12", "2022-07-11"
UNTESTED = SHEET | dict.fromkeys(("overnight_morts", "tested_with_cwt", "tested_without_cwt"))
HEADER = "p|M4|200|43803|y|"


def test_another_day_is_marked_until_it_is_left(typist):
    bar = typist.page.day_bar
    place = typist.page.dates.box.mapTo(typist.window, bar.rect().topLeft())
    assert not bar.away.isVisible()
    typist.press("PgUp")
    typist.type("f700|")
    assert (bar.away.isVisible(), bar.away.text()) == (True, "Not today: yesterday")
    assert typist.page.dates.box.mapTo(typist.window, bar.rect().topLeft()) == place
    typist.window.show_page("spawning")
    assert typist.page.day_bar.away.isVisible()
    typist.press("Alt+0")
    assert (typist.page.day, typist.page.day_bar.away.isVisible()) == (TODAY, False)


def test_today_means_today_and_looking_back_from_it_moves_no_form(typist, unuk):
    typist.press("PgUp", "Ctrl+0")
    assert typist.page.dates.day == TODAY
    typist.press("PgUp")
    assert typist.page.day_bar.away.isVisible()
    typist.window.show_page("asl")
    typist.type("f700|")
    assert column(unuk, "asl", "date") == [TODAY]


@pytest.mark.parametrize("way", ["Alt+Y", "PgUp", "to-do"])
def test_the_mornings_results_come_back_to_today(start, unuk, today, way):
    unuk.add("cwt_log", UNTESTED | {"date": YESTERDAY})
    crew = start(unuk, "today" if way == "to-do" else "cwt_log")
    if way == "to-do":
        crew.click(next(link for link in crew.page.links if "retention" in link.accessibleName()))
    else:
        crew.press(way)
    crew.page.editors["own.overnight_morts"].setFocus()
    crew.type("3|||99|1" if way == "PgUp" else "3|99|1")
    crew.press("Ctrl+S")
    assert (column(unuk, "cwt_log", "valid_tagged"), crew.page.day) == ([1221], TODAY)
    crew.window.show_page("juvenile")
    crew.type("70|3.4|")
    assert column(unuk, "juvenile", "date") == [TODAY]


def test_leaving_the_mornings_errand_half_done_moves_no_other_page(start, unuk, today):
    unuk.add("cwt_log", UNTESTED | {"date": YESTERDAY})
    crew = start(unuk, "cwt_log")
    crew.press("Alt+Y")
    crew.window.show_page("asl")
    assert crew.page.day == TODAY
    crew.window.show_page("cwt_log")
    assert crew.page.day == TODAY


def test_going_to_a_record_ends_when_the_next_fish_is_begun(typist, unuk):
    record = unuk.add("asl", FISH | {"date": "2022-07-09", "length_mm": 5450})
    typist.type("m8")
    typist.page.controller.record_wanted.emit("asl", record, "length_mm")
    assert typist.page.day_bar.is_away
    typist.type("545|")
    typist.press("Esc")
    typist.type("60|")
    assert values(unuk, "asl", "date", "length_mm") == [("2022-07-09", 545), (TODAY, 860)]


def test_the_number_pad_types_digits_with_num_lock_off(typist, unuk):
    typist.press("Num+Down", "Num+PgUp", "Num+PgDown", "Num+Clear", "Num+Enter")
    assert values(unuk, "asl", "date", "sex", "length_mm") == [(TODAY, "F", 935)]
    typist.press("Ctrl+0", "Num+PgUp")
    assert (typist.page.dates.day, "Num Lock" in typist.page.notice.text()) == (TODAY, True)


def test_a_held_page_key_moves_one_day(typist):
    typist.hold("PgUp")
    assert typist.page.day == YESTERDAY


@pytest.mark.parametrize(
    ("keys", "stored", "held"),
    [("5|m900|", [(TODAY, 725), ("2022-07-13", 900)], 0), ("m900|", [("2022-07-13", 900)], 1)],
)
def test_an_old_draft_takes_no_fish_of_a_new_day(
    typist, unuk, clock, after_a_kill, keys, stored, held
):
    typist.type("f72")
    crew = after_a_kill(unuk, "72", lambda: clock("2022-07-13 08:00"))
    assert crew.page.day_bar.is_away
    crew.type(keys)
    find = crew.page.project.records.find
    assert [(row["date"], row["length_mm"]) for row in find("asl", {})] == stored
    assert [row["cells"]["date"] for row in find("held_rows", {})] == [TODAY] * held


@pytest.mark.parametrize(
    ("page", "table", "begun", "rest"),
    [
        ("asl", "asl", "f7", "45|"),
        ("cwt_log", "cwt_log", HEADER + "12480|11230|", "14"),
        ("wheel_fish", "wheel_effort", "0400|", "1200|2.5|"),
    ],
)
def test_what_is_not_saved_yet_goes_with_the_date(
    start, make_project, today, page, table, begun, rest
):
    camp = make_project("taku" if page == "wheel_fish" else "unuk", site="Clear Creek")
    crew = start(camp, page)
    if page == "wheel_fish":
        crew.press("Ctrl+N")
    crew.type(begun)
    crew.go_to("7/11")
    assert (rows(camp, table), "now under 11 Jul 2022" in crew.page.notice.text()) == ([], True)
    if page == "wheel_fish":
        crew.type("|")
    crew.type(rest)
    crew.press("Ctrl+S")
    assert column(camp, table, "date") == [YESTERDAY]


def test_a_sheet_that_is_paged_along_is_not_typed_over_by_the_next(start, unuk, today):
    crew = start(unuk, "cwt_log")
    crew.type(HEADER + "12480|11230|14")
    crew.press("PgUp")
    crew.type("13100||9|")
    crew.press("Ctrl+S")
    assert (rows(unuk, "cwt_log"), crew.text("own.retags")) == ([], "14↵13100↵9")


def test_a_date_that_is_typed_but_not_entered_still_counts(typist, unuk):
    typist.type("f745")
    typist.press("Alt+D")
    typist.type("7/11")
    typist.press("Ctrl+S")
    assert column(unuk, "asl", "date") == [YESTERDAY]


def test_fish_typed_after_a_bad_date_go_to_no_day(typist, unuk):
    typist.go_to("6/31")
    typist.type("f|7/4|")
    assert (rows(unuk, "asl"), typist.page.day) == ([], TODAY)
    assert typist.page.dates.box.text() == "6/31↵f↵7/4"


def test_a_days_fish_move_with_their_night_and_their_effort(start, taku, today):
    period = {"date": TODAY, "wheel": "1", "start": "22:00", "stop": "02:30"}
    taku.add("wheel_effort", period)
    for day, time in ((TODAY, "23:00"), ("2022-07-13", "01:00")):
        taku.add("wheel_fish", {"date": day, "time": time, "wheel": "1", "species": "pink"})
    crew = start(taku, "wheel_fish")
    crew.press("Ctrl+Shift+M")
    crew.type("7/10|")
    assert values(taku, "wheel_fish", "date", "fishing_date") == [
        ("2022-07-10", "2022-07-10"),
        (YESTERDAY, "2022-07-10"),
    ]
    assert (column(taku, "wheel_effort", "date"), crew.page.day) == (["2022-07-10"], "2022-07-10")
    crew.press("Ctrl+Z")
    assert column(taku, "wheel_fish", "date") == [TODAY, "2022-07-13"]


def test_selected_fish_move_to_another_site(typist, unuk):
    typist.type("f700|m705|f710|")
    typist.press("Down", "Shift+Down", "Ctrl+Shift+M", "Tab")
    typist.type("Kerr Creek|")
    assert column(unuk, "asl", "site") == ["Clear Creek", "Kerr Creek", "Kerr Creek"]


def test_a_saved_sheet_moves_and_is_not_doubled(start, unuk, today):
    unuk.add("cwt_log", SHEET | {"date": TODAY})
    crew = start(unuk, "cwt_log")
    crew.press("Ctrl+Shift+M")
    crew.type("7/11|")
    assert (column(unuk, "cwt_log", "date"), crew.page.day) == ([YESTERDAY], YESTERDAY)
    crew.settle()
    assert "Moved this sheet to 11 Jul 2022" in crew.page.notice.text()
    crew.window.show_page("asl")
    assert crew.page.day == TODAY


def test_a_cell_is_saved_before_the_page_comes_back(typist, unuk):
    record = unuk.add("asl", FISH | {"date": YESTERDAY, "length_mm": 5450})
    typist.page.controller.record_wanted.emit("asl", record, "length_mm")
    typist.type("545")
    typist.click(typist.page.editors["sex"])
    assert (column(unuk, "asl", "length_mm"), typist.page.day) == ([545], TODAY)


def test_a_header_brings_back_no_day_that_was_only_looked_at(typist, unuk):
    unuk.add("asl", FISH | {"date": YESTERDAY})
    typist.page.editors["sampler"].type_in("KL")
    typist.press("PgUp", "Ctrl+0")
    typist.window.restyle()
    typist.window.show_page("asl")
    typist.type("m810|")
    assert values(unuk, "asl", "date", "sampler")[-1] == (TODAY, "KL")


def test_an_old_sheet_takes_no_numbers_of_a_new_day(start, unuk, today, clock, after_a_kill):
    start(unuk, "cwt_log").type(HEADER + "12480|11230|14")
    crew = after_a_kill(unuk, "retags", lambda: clock("2022-07-13 08:00"))
    crew.type("13900|12480|")
    crew.press("Ctrl+S")
    assert crew.page.project.records.find("cwt_log", {}) == []
    assert crew.text("own.counter_end") == "12,480↵13900↵12480"


def test_a_time_after_midnight_gets_its_date_in_the_table_too(start, taku, today):
    taku.add("wheel_effort", {"date": TODAY, "start": "22:00", "stop": "02:30"})
    record = taku.add("wheel_fish", {"date": TODAY, "time": "23:00", "species": "pink"})
    crew = start(taku, "wheel_fish")
    crew.page.day_list.grid.go_to(record, "time")
    for time, day in (("0100", "2022-07-13"), ("2330", TODAY)):
        crew.type(f"{time}|")
        assert values(taku, "wheel_fish", "date", "fishing_date") == [(day, TODAY)]


def test_a_night_shift_is_taken_up_again_after_midnight(start, taku, clock):
    taku.add("wheel_effort", {"date": YESTERDAY, "wheel": "1", "start": "22:00"})
    clock("2022-07-12 00:30")
    start(taku, "wheel_fish").type("m340|")
    assert values(taku, "wheel_fish", "date", "time", "fishing_date") == [
        (TODAY, "00:30", YESTERDAY)
    ]
