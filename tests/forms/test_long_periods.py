"""Fishing periods of a day or more, and catches that do not fit their effort."""

import pytest

from fieldapp import FieldappError
from fieldapp.core import corrections
from fieldapp.summaries import day_totals
from tests.support import column, file_of, messages, prompts, rules, values


def fish(project, day, count=1, **more):
    catch = {"date": f"2022-07-{day}", "species": "sockeye", "wheel": "1", "count": count}
    return project.add("wheel_fish", catch | more)


def fished(project, day, start, stop, **more):
    times = {"date": f"2022-07-{day}", "wheel": "1", "start": start, "stop": stop}
    return project.add("wheel_effort", times | more)


def daily(project):
    found = values(project, "wheel_daily", "date", "catch", "hours", "cpue")
    for day, catch, hours, cpue in found:
        [total] = day_totals.for_day(file_of(project), day)
        assert (total["fish"], total["hours"], total["cpue"]) == (catch, hours, cpue)
    return [(day[-2:], *figures) for day, *figures in found]


def test_a_day_and_half_an_hour_is_questioned_until_it_has_its_stop_date(project):
    period = fished(project, 12, "0800", "0830")
    fish(project, 12, 49)
    assert rules(project) == ["catch_too_large"] and "98 an hour" in messages(project)
    project.edit(period, {"stop_date": "7/13"})
    assert (daily(project), project.check()) == ([("12", 49, 24.5, 2)], [])


def test_fish_of_every_day_of_a_long_period_count_on_its_first(project):
    fished(project, 12, "0800", "1000", stop_date="7/14")
    fished(project, 14, "1000", "2000")
    for day, time in ((12, None), (13, None), (13, "0300"), (14, "0900"), (14, "1000")):
        fish(project, day, 5, time=time)
    fish(project, 14, 10, time="1001"), fish(project, 14, 10)
    assert daily(project) == [("12", 25, 50, 0.5), ("14", 20, 10, 2)]
    assert rules(project) == ["long_period"]


def test_a_long_period_overlaps_what_starts_inside_it(project):
    fished(project, 12, "0800", "0700", stop_date="7/14")
    fished(project, 14, "0600", "1200")
    assert rules(project) == ["spells_overlap"] * 2


def test_checks_on_the_second_morning_are_inside_the_period(project):
    checks = " ".join(f"{hour % 24:02}00" for hour in range(9, 34))
    fished(project, 12, "0800", "0930", stop_date="7/13", checks=checks)
    assert project.check() == []


@pytest.mark.parametrize("stop_date", ["7/11", "7/12"])
def test_a_stop_before_the_start_is_an_error(project, stop_date):
    with pytest.raises(FieldappError, match="is before the start"):
        fished(project, 12, "0800", "0700", stop_date=stop_date)


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ({"start": "1200", "stop": "0400"}, ["times_swapped"]),
        ({"start": "2200", "stop": "1400"}, ["times_swapped"]),
        ({"start": "1200", "stop": "0400", "stop_date": "7/13"}, []),
        ({"start": "2000", "stop": "0800"}, []),
        ({"start": "0000", "stop": "2400"}, []),
        ({"start": "0800", "stop": "0800"}, ["no_time_fished"]),
        ({"start": "0800", "stop": "0800", "stop_date": "7/13"}, []),
        ({"start": "0800", "stop": "0800", "stop_date": "2023-07-13"}, ["long_period"]),
    ],
)
def test_times_that_look_swapped(project, times, expected):
    assert rules(project, fished(project, 12, **times)) == expected


def test_a_wheel_that_turns_around_the_clock_needs_its_stop_dates_even_with_few_fish(project):
    first = fished(project, 12, "0800", "0830")
    second = fished(project, 13, "0830", "0900")
    assert rules(project, first) == ["a_day_short"]
    project.edit(first, {"stop_date": "7/13"})
    assert (rules(project, first), rules(project, second)) == ([], ["a_day_short"])
    project.edit(second, {"stop_date": "7/13"})
    assert project.check() == []


@pytest.mark.parametrize(
    "sheet",
    [
        "Date,Start,Stop,Stop date\n7/12/2022,0800,0830,7/13/2022\n",
        "Date,Start,Stop\n7/12/2022,0800,7/13/2022 8:30 AM\n",
        "Date,Start,End date\n7/12/2022,0800,2022-07-13 08:30\n",
    ],
)
def test_a_spreadsheets_stop_date_is_read_from_either_cell(project, tmp_path, sheet):
    (tmp_path / "effort.csv").write_text(sheet)
    project.import_tables("wheel_effort", tmp_path / "effort.csv")
    assert column(project, "wheel_effort", "hours") == [24.5]


def test_a_set_net_can_soak_into_the_next_day(project):
    times = {"date": "2022-07-12", "start": "0800", "stop": "0830", "stop_date": "7/13"}
    project.add("net_set", times)
    assert values(project, "net_set", "minutes") == [(1470,)]


def test_moving_a_period_keeps_its_length(project):
    fished(project, 12, "0800", "0830", stop_date="7/13")
    periods = file_of(project).records.find("wheel_effort", {})
    corrections.apply(
        file_of(project), corrections.moving(periods, "2022-07-12", "2022-07-20", None)
    )
    assert values(project, "wheel_effort", "stop_date", "hours") == [("2022-07-21", 24.5)]


@pytest.mark.parametrize(
    "catch", [{"shift": "PM"}, {"time": "1410"}, {"time": "1410", "shift": "PM"}]
)
def test_one_short_period_is_found_beside_a_long_one(project, catch):
    fished(project, 12, "0400", "1200", shift="AM")
    short = fished(project, 12, "1400", "1430", shift="PM")
    fish(project, 12, 40, shift="AM"), fish(project, 12, 49, **catch)
    assert [(problem["id"], problem["rule"]) for problem in project.check()] == [
        (short, "catch_too_large")
    ]


def test_a_heavy_run_is_questioned_once_and_a_few_quick_fish_never(project):
    for day, catch in ((11, 10), (12, 700), (13, 900), (14, 1500)):
        fished(project, day, "0400", "0415" if day == 11 else "1200")
        fish(project, day, catch)
    assert rules(project) == ["catch_too_large"]


@pytest.mark.parametrize("protocol", ["general", "susitna"])
def test_fish_from_a_shift_with_no_effort_are_questioned_once(make_project, protocol):
    project = make_project(protocol)
    fished(project, 12, "0400", "1200", shift="AM")
    fish(project, 12, 5, shift="AM")
    first = fish(project, 12, 5, shift="PM")
    fish(project, 12, 5, shift="PM")
    assert [(p["id"], p["rule"]) for p in project.check()] == [(first, "catch_without_effort")]
    fished(project, 12, "1400", "2200", shift="PM")
    assert project.check() == []


@pytest.mark.parametrize(
    ("stop", "shift", "expected"),
    [("2200", "AM", []), (None, "AM", ["never_stopped"]), ("1200", None, ["catch_without_effort"])],
)
def test_a_period_serves_each_shift_that_it_runs_through(make_project, stop, shift, expected):
    project = make_project("susitna")
    fished(project, 12, "0400", stop, shift=shift)
    fish(project, 12, 5, shift="PM")
    assert rules(project) == expected


@pytest.mark.parametrize(("count", "is_surge"), [(0, False), (1, True)])
def test_a_tally_of_no_fish_does_not_start_a_surge(make_project, count, is_surge):
    project = make_project("unalakleet")
    day = {"date": "2022-06-20", "set_no": "1"}
    project.add("net_set", day | {"start": "0800", "stop": "0900"})
    for number in (2, count):
        project.add("net_fish", day | {"species": "chinook", "count": number})
    adult = {"date": "2022-06-21", "species": "chinook", "length_mm": 800}
    for code in (1, 2):
        project.add("net_fish", adult | {"radio_mhz": 150.122, "radio_code": code})
    assert ("Radio" in prompts(project, "net_fish", **adult)[0]) == is_surge


def test_a_catch_after_midnight_can_be_too_large(project):
    fished(project, 12, "2330", "0030")
    fish(project, 13, 500, time="0015")
    assert rules(project) == ["catch_too_large"]


def test_fish_dated_by_the_day_the_box_was_emptied_are_questioned(project):
    for day in (12, 13):
        fished(project, day, "0800", "0800", stop_date=f"7/{day + 1}")
        fish(project, day + 1, 24)
    assert rules(project) == ["dated_by_stop"]


def test_a_long_periods_catch_is_sent_on_the_day_it_stops(project):
    fished(project, 12, "0800", "0800", stop_date="7/13")
    fish(project, 13, 48, time="0750")
    assert "2022-07-12 / wheel / sockeye fish:48 hours:24" in project.message("7/13")[0]


def test_half_an_hour_every_day_is_questioned(project):
    for day in (12, 13):
        fished(project, day, "0800", "0830")
    assert rules(project) == ["a_day_short"] * 2
