import shutil
from pathlib import Path

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support import SHEET, column, file_of, rows, values

HEADER = "p|M4|200|43803|y|"


def figure(crew, name, section=None):
    shown = [
        lines.figures[name].text() for lines in crew.page.view.sections if name in lines.figures
    ]
    return shown[section or 0]


@pytest.fixture
def crew(start, unuk):
    driver = start(unuk, "cwt_log")
    driver.go_to("10/3")
    return driver


def test_the_worked_example_by_keyboard(crew, unuk):
    crew.type(HEADER + "12480|11230|14")
    assert (figure(crew, "tagged"), figure(crew, "valid_tagged")) == ("1,236", "–")
    crew.type("||3|||99|1")
    assert (figure(crew, "retention"), figure(crew, "valid_tagged"), rows(unuk, "cwt_log")) == (
        "99%",
        "1,221",
        [],
    )
    crew.type("||")
    assert column(unuk, "cwt_log", "valid_tagged") == [1221]
    assert "1,221 valid tags" in crew.page.notice.text()


def test_yesterdays_batch_is_offered_and_the_counter_carries_on(crew, unuk):
    crew.type(HEADER + "12480|11230|14")
    crew.press("Ctrl+S", "PgDown")
    assert (crew.text("own.counter_begin"), crew.text("own.tag_code")) == ("12,480", "04-38-03")
    assert "Yesterday's batch (04-38-03, 1,236 fish)" in crew.page.waiting.text()
    crew.press("Alt+Y")
    crew.type("3|99|1|")
    assert column(unuk, "cwt_log", "valid_tagged") == [1221]
    assert "1,221 valid tags for 3 Oct 2022. Back on 4 Oct 2022." in crew.page.notice.text()
    assert (crew.page.day, crew.page.waiting.text()) == ("2022-10-04", "")


def test_the_arrows_keep_to_the_mornings_boxes_as_enter_does(crew, unuk):
    crew.type(HEADER + "12480|11230|14")
    crew.press("Ctrl+S", "PgDown", "Alt+Y")
    crew.type("30|")
    crew.press("Up")
    crew.type("3")
    crew.press("Down")
    crew.type("99|1|")
    assert column(unuk, "cwt_log", "valid_tagged") == [1221]


def test_yesterdays_batches_are_offered_in_sheet_order(start, unuk):
    untested = SHEET | dict.fromkeys(("tested_with_cwt", "tested_without_cwt"))
    unuk.add(
        "cwt_log", untested | {"date": "2022-10-02", "counter_begin": 11000, "counter_end": 11230}
    )
    unuk.add("cwt_log", untested)
    unuk.add("cwt_log", untested | {"counter_begin": 12480, "counter_end": 12594})
    crew = start(unuk, "cwt_log")
    crew.go_to("10/4")
    assert crew.page.waiting.text() == (
        "Yesterday's batch (04-38-03, 1,236 fish) needs its retention test. Also untested: "
        "2 other batches."
    )


def test_low_retention_brings_up_the_retest(crew, unuk):
    crew.type(HEADER + "12480|11230|14||3|||95|5|100|0||")
    assert column(unuk, "cwt_log", "valid_tagged") == [1233]


def test_a_sheet_with_an_error_is_neither_saved_nor_left(crew, unuk):
    crew.type(HEADER + "100|11230|")
    crew.press("Ctrl+N")
    assert (crew.page.day, rows(unuk, "cwt_log")) == ("2022-10-03", [])
    assert "counter was reset" in crew.page.notice.text()
    crew.press("Ctrl+2", "Ctrl+1")
    assert crew.text("own.counter_end") == "100"


def test_a_second_sheet_on_one_day(crew, unuk):
    crew.type(HEADER + "12480|11230|")
    crew.press("Ctrl+N")
    crew.type("12600")
    crew.press("Ctrl+S")
    assert column(unuk, "cwt_log", "injections") == [1250, 120]


def test_a_half_typed_sheet_comes_back(crew, start, unuk, tmp_path):
    crew.type(HEADER + "12480|11230|14||3|||99|1")
    crew.qtbot.waitUntil(lambda: "tested_without_cwt" in str(file_of(unuk).store.drafts.all()))
    after = start(Path(shutil.copy(file_of(unuk).path, tmp_path / "killed.fieldapp")))
    assert figure(after, "valid_tagged") == "1,221"


def test_saving_leaves_another_writers_edit_alone(start, unuk):
    record = unuk.add("cwt_log", SHEET)
    crew = start(unuk, "cwt_log")
    crew.type("12490")
    unuk.edit(record, {"retags": 15})
    crew.press("Ctrl+S")
    assert [(row["counter_end"], row["retags"]) for row in rows(unuk, "cwt_log")] == [(12490, 15)]


def test_the_sport_sheet_saves_yesterday_conditions_and_today_as_one(start, make_project):
    stikine = make_project("stikine")
    morning = {"overnight_morts": None, "tested_with_cwt": None, "tested_without_cwt": None}
    stikine.add("cwt_log", SHEET | morning | {"date": "2022-05-03", "tag_code": "043047"})
    crew = start(stikine, "cwt_log")
    crew.press("PgDown")
    crew.type("99|1|3|" + "2|14|6|131|||" + "||||" + "12980|13100||12980|5|2|1|||")
    assert [(r["tagged"], r["valid_tagged"]) for r in rows(stikine, "cwt_log")] == [
        (1236, 1221),
        (612, None),
    ]
    assert [
        (r["date"], r["water_level"], r["water_level_unit"]) for r in rows(stikine, "conditions")
    ] == [("2022-05-04", 131, "cm")]
    crew.press("Ctrl+Z")
    assert (column(stikine, "cwt_log", "valid_tagged"), rows(stikine, "conditions")) == ([None], [])


def test_an_alt_key_with_nothing_to_do_does_not_type_over_a_value(crew):
    crew.type("p|M4")
    crew.press("Alt+Y")
    assert crew.text("own.machine") == "M4"


TAGGED = {"date": "2022-10-03", "species": "chinook", "tag_code": "043803", "wire_sample": "Y"}
TAGGED |= {"machine": "M4", "counter_begin": 0, "counter_end": 1000}


@pytest.fixture
def on_day(start, unuk, clock):
    def on_day(day, project=unuk):
        clock(f"2022-{day}T08:00")
        return start(project, "cwt_log")

    return on_day


def choose(crew, key):
    crew.press("Alt+U")
    QTest.keyClick(QApplication.activePopupWidget(), key)
    QApplication.processEvents()


def test_enter_on_the_tagging_day_skips_the_mornings_boxes(on_day, unuk):
    crew = on_day("10-03")
    crew.type(HEADER + "1000|0|4|6|7|1||")
    names = ("tagged", "overnight_morts", "recaptures", "tested_with_cwt")
    assert values(unuk, "cwt_log", *names) == [(990, None, 8, None)]


def test_a_usual_sheet_shows_no_line_of_an_unusual_day(on_day):
    crew = on_day("10-03")
    crew.type(HEADER + "1000|0|")
    rare = ("pen", "release_date", "later_morts", "retagged", "counter_reset_at")
    assert not any(crew.page.editors[f"own.{name}"].isVisible() for name in rare)


def test_the_crew_is_led_through_a_failed_test_to_line_d(on_day, unuk):
    unuk.add("cwt_log", TAGGED)
    crew = on_day("10-04")
    crew.press("Alt+Y")
    crew.type("0|90|10||||")
    assert "recheck every fish" in crew.page.waiting.text()
    crew.press("Alt+Y")
    crew.type("900|100||")
    assert "has 100 fish without CWTs to retag" in crew.page.waiting.text()
    crew.press("Alt+Y")
    crew.type("100|")
    assert (crew.page.waiting.text(), crew.text("own.retags")) == ("", "100")
    crew.type("1600")
    crew.press("Ctrl+S")
    assert values(unuk, "cwt_log", "tagged", "valid_tagged") == [(1000, 1000), (500, None)]
    assert unuk.check() == []


def test_the_retags_are_not_offered_where_the_sheet_begins_after_them(on_day, unuk):
    recheck = {"retest_with_cwt": 900, "retest_without_cwt": 100, "retagged": 100}
    unuk.add("cwt_log", TAGGED | recheck | {"overnight_morts": 0})
    crew = on_day("10-04")
    crew.type("1600|1100|")
    assert (crew.text("own.retags"), figure(crew, "tagged")) == ("", "500")


def test_the_sport_sheet_offers_retags_that_are_typed_on_the_same_paper(on_day, make_project):
    stikine = make_project("stikine", file="stikine.fieldapp")
    stikine.add("cwt_log", TAGGED | {"date": "2022-05-03", "tag_code": "043047", "pen": "A"})
    crew = on_day("05-04", stikine)
    crew.type("90|10|0|900|100|100|")
    assert crew.text("own.retags") == "100"
    crew.page.editors["own.counter_end"].type_in("1600")
    crew.press("Ctrl+S")
    assert values(stikine, "cwt_log", "tagged", "valid_tagged") == [(1000, 1000), (500, None)]
    assert column(stikine, "cwt_log", "pen") == ["A", None]
    assert (stikine.check(), crew.page.notice.level) == ([], "good")


def test_one_key_puts_the_untested_sheet_in_the_tested_ones_pen(on_day, unuk):
    unuk.add("cwt_log", TAGGED | {"counter_end": 600})
    unuk.add("cwt_log", TAGGED | {"counter_end": 400, "machine": "M5"})
    crew = on_day("10-06")
    crew.press("Alt+Y")
    crew.type("5|99|1|")
    assert crew.page.problems.count() == 1
    crew.press("Alt+P")
    assert values(unuk, "cwt_log", "pen", "valid_tagged") == [("1", 591), ("1", 394)]
    assert "985 valid tags" in crew.page.notice.text()
    assert (crew.page.waiting.text(), crew.page.problems.count()) == ("", 0)


def test_a_test_on_one_sheet_clears_the_warning_on_its_pens_others(on_day, unuk):
    unuk.add("cwt_log", TAGGED | {"pen": "A"})
    unuk.add("cwt_log", TAGGED | {"pen": "A", "machine": "M5"})
    crew = on_day("10-06")
    assert "2,000 fish" in crew.page.waiting.text() and crew.page.problems.count() == 2
    crew.press("Alt+Y")
    crew.type("5|99|1|")
    assert crew.page.problems.count() == 0


def test_a_new_sheet_joins_a_pen_from_the_menu(on_day, unuk):
    unuk.add("cwt_log", TAGGED)
    crew = on_day("10-03")
    crew.press("Ctrl+N")
    crew.type("1400")
    choose(crew, "1")
    crew.press("Ctrl+S")
    assert values(unuk, "cwt_log", "pen", "tagged") == [("1", 1000), ("1", 400)]


def test_a_held_batch_asks_for_its_later_deaths_on_the_day_of_release(on_day, unuk):
    unuk.add("cwt_log", TAGGED)
    crew = on_day("10-03")
    choose(crew, "h")
    crew.type("10/7")
    crew.press("Ctrl+S")
    crew = on_day("10-04")
    crew.press("Alt+Y")
    crew.type("5|100|0|")
    assert crew.page.waiting.text() == ""
    crew = on_day("10-07")
    assert "needs its later deaths" in crew.page.waiting.text()
    crew.press("Alt+Y")
    crew.type("15|")
    assert values(unuk, "cwt_log", "released_on", "valid_tagged") == [("2022-10-07", 980)]
    assert (crew.page.day, crew.page.waiting.text()) == ("2022-10-07", "")


def test_a_counter_that_runs_backward_brings_up_the_reset_line(on_day, unuk):
    unuk.add("cwt_log", TAGGED | {"counter_begin": 99_000, "counter_end": 99_500})
    crew = on_day("10-04")
    crew.type("700||100000|")
    crew.press("Ctrl+S")
    assert column(unuk, "cwt_log", "injections") == [500, 1200]


def test_a_morning_copied_onto_two_sheets_is_offered_one_pen(on_day, unuk):
    morning = {"overnight_morts": 5, "tested_with_cwt": 99, "tested_without_cwt": 1}
    unuk.add("cwt_log", TAGGED | morning | {"counter_end": 600})
    unuk.add("cwt_log", TAGGED | morning | {"counter_end": 400, "machine": "M5"})
    crew = on_day("10-04")
    assert "counted twice" in crew.page.waiting.text()
    crew.press("Alt+P")
    assert (sum(column(unuk, "cwt_log", "valid_tagged")), crew.page.waiting.text()) == (985, "")


def test_a_recheck_two_days_late_is_still_led_and_offered(on_day, unuk):
    passed = {"overnight_morts": 0, "tested_with_cwt": 100, "tested_without_cwt": 0}
    unuk.add("cwt_log", TAGGED | passed | {"tested_with_cwt": 90, "tested_without_cwt": 10})
    unuk.add(
        "cwt_log", TAGGED | passed | {"date": "10/4", "counter_begin": 1000, "counter_end": 1500}
    )
    crew = on_day("10-06")
    crew.press("Alt+Y")
    crew.type("900|100|100|")
    assert crew.text("own.retags") == "100"
    crew.type("2100")
    crew.press("Ctrl+S")
    assert unuk.check() == []


def test_the_sport_sheet_leads_to_each_batchs_next_box(on_day, make_project):
    stikine = make_project("stikine", file="stikine.fieldapp")
    for machine in ("1", "2"):
        stikine.add("cwt_log", TAGGED | {"date": "5/3", "tag_code": "043047", "machine": machine})
    crew = on_day("05-04", stikine)
    crew.type("90|10|0")
    crew.press("Ctrl+S", "Alt+Y")
    crew.type("99|1|5|")
    assert column(stikine, "cwt_log", "valid_tagged") == [985, 900]
    crew.press("Alt+Y")
    crew.type("900|100|100|")
    assert column(stikine, "cwt_log", "valid_tagged") == [985, 1000]
