import shutil
from pathlib import Path

import pytest

from tests.support import column, file_of, rows, rules


@pytest.fixture
def wheel(start, taku, clock):
    clock("2022-07-12 04:05")
    crew = start(taku, "wheel_fish")
    crew.press("F3")
    return crew


def stored(project, *names, form="wheel_effort"):
    return [tuple(row[name] for name in names) for row in rows(project, form)]


def test_a_radio_is_asked_for_on_exactly_every_5th_healthy_sockeye(wheel, start, taku, clock):
    asked, healthy = [], 0

    def sockeye(crew):
        nonlocal healthy
        healthy += 1
        crew.type("sf350" + ("|20001" if healthy == 1 else ""))
        if "Radio tag" in crew.page.prompt.text():
            asked.append(healthy)
            crew.type("|150.122-1|310|0001" if len(asked) == 1 else "||310")
        crew.type("|")

    def others(crew):
        crew.type("sm345|")
        crew.type("sm500")
        crew.press("Alt+U")
        crew.type("i|")
        crew.type("dm600|")
        crew.type("s")
        crew.press("Alt+C")
        crew.type("20001|")

    for _ in range(7):
        sockeye(wheel)
        others(wheel)
    wheel.window.close()
    restarted = start(taku, "wheel_fish")
    for _ in range(6):
        sockeye(restarted)
    clock("2022-07-12 12:00")
    restarted.press("F5")
    clock("2022-07-13 04:00")
    restarted.press("PgDown", "F3")
    for _ in range(8):
        others(restarted)
        sockeye(restarted)
    tagged = [row for row in rows(taku, "wheel_fish") if row["tag"]]
    assert asked == [5, 10, 15, 20]
    assert [row["tag"] for row in tagged] == [str(n) for n in range(20001, 20022)]
    assert [(r["radio_code"], r["vial"], r["card"], r["position"]) for r in tagged[4::5]] == [
        (1, "0001", "001", 1),
        (2, "0002", "001", 2),
        (3, "0003", "002", 1),
        (4, "0004", "002", 2),
    ]
    assert taku.check() == []


@pytest.mark.parametrize("keys", ["f545|", "sf545|", "s|f|545|", "2|2545|"])
def test_a_usual_tagged_sockeye_takes_at_most_eight_keys(wheel, taku, keys):
    wheel.type("m500|120417|")
    wheel.keys = 0
    wheel.type(keys)
    names = ("species", "sex", "length_mm", "tag", "tag_color", "wheel", "shift", "time")
    assert wheel.keys <= 8
    assert stored(taku, *names, form="wheel_fish")[1] == (
        "sockeye",
        "F",
        545,
        "20418",
        "orange",
        "1",
        "AM",
        "04:05",
    )


def test_keys_stamp_the_period_and_the_timer_runs_from_the_last_check(wheel, taku, clock):
    clock("2022-07-12 04:50")
    wheel.press("F4")
    clock("2022-07-12 05:20")
    wheel.page.tick()
    assert (wheel.page.timer.text(), wheel.page.timer.level) == (
        "Wheel 1: 30 min since the last check",
        "hint",
    )
    clock("2022-07-12 05:50")
    wheel.page.tick()
    assert wheel.page.timer.level == "warning"
    wheel.press("F3")
    assert "running since 04:05" in wheel.page.notice.text()
    wheel.press("F4", "F5")
    clock("2022-07-12 13:45")
    wheel.press("F5")
    assert "stopped at 05:50" in wheel.page.notice.text()
    wheel.press("F3")
    assert stored(taku, "shift", "start", "checks", "stop") == [
        ("AM", "04:05", "04:50, 05:50", "05:50"),
        ("PM", "13:45", None, None),
    ]


def test_each_wheel_has_its_own_period(wheel, taku, clock):
    wheel.press("Alt+W")
    wheel.type("2|")
    clock("2022-07-12 04:20")
    wheel.press("F3")
    assert wheel.page.timer.text().count("since the start") == 2
    assert stored(taku, "wheel", "start") == [("1", "04:05"), ("2", "04:20")]


def test_a_night_typed_from_paper_stays_on_its_page(start, taku):
    crew = start(taku, "wheel_fish")
    crew.go_to("7/12")
    crew.press("Ctrl+N")
    crew.type("2200|0230|2.5|m340")
    crew.page.editors["time"].setFocus()
    crew.type("0115|")
    assert stored(taku, "date", "fishing_date", form="wheel_fish") == [("2022-07-13", "2022-07-12")]
    assert (column(taku, "wheel_effort", "shift"), column(taku, "wheel_fish", "shift")) == (
        ["PM"],
        ["PM"],
    )
    crew.catch_up()
    figures = crew.page.day_list.totals.figures()
    assert (figures["Hours fished"], figures["Sockeye"]) == ("4.50", "1  (CPUE 0.22)")
    assert taku.check() == []


def test_a_fish_in_hand_after_midnight_gets_the_new_date(start, taku, clock):
    clock("2022-07-12 22:00")
    crew = start(taku, "wheel_fish")
    crew.press("F3")
    clock("2022-07-13 00:40")
    crew.type("m340|")
    crew.press("F5")
    assert stored(taku, "date", "time", "fishing_date", form="wheel_fish") == [
        ("2022-07-13", "00:40", "2022-07-12")
    ]
    assert (crew.page.notice.level, len(crew.page.day_list.rows)) == ("good", 1)


def test_a_stamp_on_another_days_page_says_so(wheel):
    wheel.press("PgUp", "F3")
    assert "11 Jul 2022, which is not today" in wheel.page.notice.text()


def test_a_period_is_saved_on_leaving_it_and_a_bad_one_survives_a_kill(
    wheel, start, taku, tmp_path
):
    boxes = wheel.page.effort.editors
    boxes["rpm"].setFocus()
    wheel.type("2.4")
    wheel.press("Down")
    assert column(taku, "wheel_effort", "rpm") == [2.4]
    boxes["stop"].setFocus()
    wheel.type("2561||")
    assert "not saved" in wheel.page.effort.notice.text()
    wheel.qtbot.waitUntil(lambda: "2561" in str(file_of(taku).store.drafts.all()))
    after = start(Path(shutil.copy(file_of(taku).path, tmp_path / "killed.fieldapp")))
    assert after.page.effort.typed() == {"stop": "2561"}
    after.press("Backspace", "Backspace", "Backspace")
    after.type("000||")
    assert after.page.project.records.find("wheel_effort", {})[0]["stop"] == "20:00"
    assert after.page.project.store.drafts.all() == {}


def test_a_recapture_says_at_once_where_and_when(wheel):
    wheel.type("f545|20417|")
    wheel.press("Alt+C")
    wheel.type("20417")
    assert wheel.page.recapture_notice.text() == (
        "Tag 20417 was applied on 12 Jul 2022 04:05 at Canyon Island, wheel 1: sockeye, F, 545 mm"
    )


def test_tally_keys_count_without_disturbing_the_fish_being_typed(wheel, start, taku):
    wheel.type("m34")
    wheel.press("F12", "F12", "Ctrl+F7", "F12", "Ctrl+Shift+F7", "Ctrl+Shift+F7")
    assert "no tally of steelhead" in wheel.page.notice.text()
    wheel.type("0|")
    wheel.press("F12", "Ctrl+Z", "F12")
    assert stored(taku, "species", "count", "length_mm", form="wheel_fish") == [
        ("dolly varden", 4, None),
        ("sockeye", 1, 340),
    ]
    wheel.press("F10")
    assert start(taku, "wheel_fish").text("species") == "sockeye"


def test_starting_again_begins_the_next_set(start, make_project, clock):
    camp = make_project("unalakleet", site="Tagging site")
    clock("2022-06-20 09:00:20")
    crew = start(camp, "net_fish")
    for moment, key in (("09:00:20", "F3"), ("09:12:50", "F5"), ("09:30:00", "F3")):
        clock(f"2022-06-20 {moment}")
        crew.press(key)
    crew.press("F11")
    assert stored(camp, "set_no", "minutes", "mesh_in", form="net_set") == [
        ("1", 12.5, 8),
        ("2", None, 8),
    ]
    assert stored(camp, "set_no", "species", form="net_fish") == [("2", "chum")]


def test_a_weirs_tally_mode_counts_by_the_hour(start, project, clock):
    clock("2022-07-12 08:10")
    crew = start(project, "weir_count")
    crew.press("Ctrl+T")
    crew.type("kkkt2-x")
    assert crew.page.notice.level == "error"
    clock("2022-07-12 09:01")
    crew.type("k--")
    assert stored(project, "time", "species", "count", "tags_seen", form="weir_count") == [
        ("08:00", "chinook", 3, 1),
        ("08:00", "sockeye", 0, None),
        ("09:00", "chinook", -1, None),
    ]
    assert rules(project) == []


def test_the_weirs_tally_calls_out_the_fish_to_measure(start, make_project, clock):
    camp = make_project("susitna", site="Deshka weir")
    camp.add("weir_count", {"date": "2022-07-11", "count": 28})
    clock("2022-07-12 08:10")
    crew, levels = start(camp, "weir_count"), []
    for _ in range(3):
        crew.press("F7")
        levels.append((crew.page.notice.level, "Measure (the 30th)" in crew.page.notice.text()))
    assert levels == [("good", False), ("act", True), ("good", False)]


def test_a_wheel_stopped_the_next_morning_gets_its_stop_date(start, project, clock):
    project.add("wheel_effort", {"date": "2022-07-12", "wheel": "1", "start": "0800"})
    clock("2022-07-13 08:30")
    crew = start(project, "wheel_fish")
    crew.page.editors["wheel"].type_in("1")
    crew.press("F5")
    assert "started at 08:00 on 12 Jul 2022" in crew.page.notice.text()
    crew.press("PgUp", "F5")
    assert stored(project, "stop_date", "hours") == [("2022-07-13", 24.5)]
    assert "after 24.5 hours" in crew.page.notice.text()


def test_a_period_timed_on_the_wrong_days_page_does_not_gain_a_day(wheel, taku, clock):
    wheel.press("F5")
    clock("2022-07-13 06:00")
    wheel.press("F3")
    clock("2022-07-13 10:00")
    wheel.press("F5")
    assert stored(taku, "stop_date", "hours")[-1] == (None, 4)


def test_the_effort_is_questioned_as_its_catch_grows_and_cleared_with_its_fish(start, project):
    period = {"date": "2022-07-12", "wheel": "1", "start": "0800", "stop": "0830", "shift": "AM"}
    project.add("wheel_effort", period)
    project.add("wheel_fish", {"date": "2022-07-12", "wheel": "1", "species": "pink", "count": 30})
    crew = start(project, "wheel_fish")
    crew.type("sf550|")
    crew.qtbot.waitUntil(lambda: "62 an hour" in crew.page.effort.notice.text())
    crew.press("Alt+P", "Tab", "Tab")
    crew.type("7/13||")
    assert (stored(project, "hours"), crew.page.problems.count()) == ([(24.5,)], 0)


def test_a_shifts_warning_goes_when_its_effort_is_entered(start, project):
    day = {"date": "2022-07-12", "wheel": "1"}
    project.add("wheel_effort", day | {"start": "0400", "stop": "1200", "shift": "AM"})
    project.add("wheel_fish", day | {"species": "pink", "shift": "PM"})
    crew = start(project, "wheel_fish")
    assert crew.page.problems.count() == 1
    crew.press("Ctrl+N")
    crew.type("1400|2200||")
    assert crew.page.problems.count() == 0


def test_a_later_shift_is_told_where_its_fish_are_going(wheel, start, taku, clock):
    clock("2022-07-12 12:00")
    wheel.press("F5")
    wheel.window.close()
    clock("2022-07-12 19:00")
    evening = start(taku, "wheel_fish")
    assert "stopped at 12:00. To fish PM, press F3" in evening.page.timer.text()


def test_a_wheel_left_turning_shows_on_the_next_days_page(wheel, start, taku, clock):
    wheel.window.close()
    clock("2022-07-13 08:30")
    assert "not stopped yesterday" in start(taku, "wheel_fish").page.timer.text()
