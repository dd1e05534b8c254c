"""The numbers behind each kind of goal."""

import re

import pytest

from fieldapp.summaries import goals
from tests.summaries.test_goals_and_charts import sockeye, stock
from tests.support import SHEET, file_of


def numbers(text):
    """Those in a sentence, smallest first, whatever its wording."""
    return sorted(int(each.replace(",", "")) for each in re.findall(r"-?\d[\d,]*", text))


def goal_named(project, name):
    return next(goal for goal in file_of(project).protocol.goals if goal.name == name)


def progress(project, name, day):
    """The protocol's goals come first, in its order."""
    place = file_of(project).protocol.goals.index(goal_named(project, name))
    return goals.progress_as_of(file_of(project), day)[place]


def after_the_goals(project, day):
    return goals.progress_as_of(file_of(project), day)[len(file_of(project).protocol.goals) :]


def test_the_parr_goal_is_twice_what_the_smolt_fell_short(unuk):
    unuk.add("cwt_log", SHEET | {"stage": "smolt"})
    unuk.add("cwt_log", SHEET | {"stage": "parr", "tag_code": "040001", "counter_end": 11347})
    unuk.add("asl", {"date": SHEET["date"], "species": "chinook", "sex": "F", "card": "1"})
    parr = progress(unuk, "parr", SHEET["date"])
    assert (parr.reached, parr.target) == (99, (19_000 - 1221) * 2)
    unuk.add("cwt_log", SHEET | {"stage": "smolt", "counter_end": 40_000})
    assert progress(unuk, "parr", SHEET["date"]).target == 0


@pytest.mark.parametrize(
    ("day", "radios"),
    [
        ("2022-06-04", 0),  # week 23, before the plan starts
        ("2022-07-02", 68),  # Saturday of week 27
        ("2022-07-03", 68 + 50 / 7),
        ("2022-07-06", 68 + 50 * 4 / 7),
        ("2022-09-20", 640),
    ],
)
def test_a_weeks_plan_is_spread_over_its_days(taku, day, radios):
    assert goals.planned(goal_named(taku, "sockeye_radios"), day) == pytest.approx(radios)


def test_the_season_is_set_against_the_plan_through_its_latest_week(taku):
    stock(taku, "wheel_fish", sockeye(5, 2, "2022-07-05"))
    radios = goals.season_progress(file_of(taku), 2022)[0]
    assert (radios.reached, radios.target, numbers(radios.remark)) == (2, 640, [28, 118])


@pytest.mark.parametrize(
    ("day", "fish", "radios", "advice"),
    [
        # Through 9 July the plan has 118 of 640, so each fish foretells 522 / 118 more.
        ("2022-07-09", 200, 113, []),  # within 5% of the plan
        ("2022-07-09", 200, 123, []),
        ("2022-07-09", 200, 112, [2, 5, 528, 885]),
        ("2022-07-09", 200, 124, [2, 5, 516, 885]),
        ("2022-07-09", 20, 4, [5, 88, 636]),  # every fish, and even that is too few
        ("2022-07-09", 700, 20, []),  # 3,097 fish for 620 radios is the rate in use
        ("2022-07-09", 0, 0, []),
        ("2022-06-25", 10, 2, []),  # 20 of 640 is too little of the plan to tell by
        ("2022-09-20", 10, 2, []),  # the plan is over
    ],
)
def test_when_a_new_rate_is_suggested(taku, day, fish, radios, advice):
    stock(taku, "wheel_fish", sockeye(fish, radios, "2022-06-20"))
    assert numbers(progress(taku, "sockeye_radios", day).advice) == advice


def test_no_rate_is_suggested_when_every_fish_already_gets_a_radio(taku):
    file_of(taku).change_settings({"rules.sockeye_radio.every": 1})
    stock(taku, "wheel_fish", sockeye(20, 4, "2022-06-20"))
    assert progress(taku, "sockeye_radios", "2022-07-09").advice == ""


def test_each_species_rate_comes_from_its_own_rule(taku):
    plan = {"goals.coho_radios.by_week.28": 100, "goals.coho_radios.by_week.29": 100}
    file_of(taku).change_settings(plan)
    coho = [fish | {"species": "coho"} for fish in sockeye(300, 50, "2022-07-05")]
    stock(taku, "wheel_fish", coho)
    # Half way, so 300 more fish for 150 radios: every 2nd, where the rule has every 10th.
    assert numbers(progress(taku, "coho_radios", "2022-07-09").advice) == [2, 10, 150, 300]


def test_a_daily_goal_counts_the_days_that_met_it(make_project):
    unalakleet = make_project("unalakleet")
    for day, stop in ((20, "13:00"), (21, "12:59"), (22, "13:01"), (23, None)):
        unalakleet.add("net_set", {"date": f"2022-06-{day}", "start": "08:00", "stop": stop})
    soak = progress(unalakleet, "soak", "2022-06-23")
    assert (soak.reached, soak.target) == (2, 4)


def test_a_days_quota_stays_the_same_as_it_is_filled(make_project):
    unalakleet, found = make_project("unalakleet"), []
    fish = {"date": "2022-06-20", "species": "chinook", "length_mm": 800, "radio_mhz": 150.0}
    for _ in range(4):
        [quota] = after_the_goals(unalakleet, fish["date"])
        found.append((quota.reached, quota.target))
        stock(unalakleet, "net_fish", [fish])
    assert found == [(0, 2), (1, 2), (2, 2), (3, 3)]


def test_a_schedule_asks_for_only_as_many_as_it_is_behind(make_project):
    susitna = make_project("susitna")
    fish = {"date": "2022-05-21", "wheel": "1", "species": "chinook", "length_mm": 800}
    stock(susitna, "wheel_fish", [fish | {"radio_mhz": 151.0}] * 2)
    # Wheel 1's schedule has one radio on each of 21, 24, 26 and 27 May.
    wheel = [after_the_goals(susitna, f"2022-05-{day}")[0] for day in (21, 24, 27)]
    assert [numbers(each.advice) for each in wheel] == [[], [], [2]]


@pytest.mark.parametrize(
    ("code", "used", "size", "remark"),
    [
        ("04-30-47", 10_000, 10_000, [0]),
        ("04-30-47", 10_025, 10_000, [25]),
        ("04-00-01", 500, 0, []),
    ],
)
def test_a_spool_that_is_empty_overrun_or_of_unknown_size(make_project, code, used, size, remark):
    stikine = make_project("stikine")
    stikine.add("cwt_log", SHEET | {"tag_code": code, "counter_begin": 0, "counter_end": used})
    spool = after_the_goals(stikine, SHEET["date"])[-1]
    assert (spool.reached, spool.target, numbers(spool.remark)) == (used, size, remark)


def test_a_sample_that_has_been_stopped_has_no_goal(make_project):
    stikine = make_project("stikine")
    stikine.add("cwt_log", SHEET | {"tag_code": "04-30-47"})
    assert [each.target for each in after_the_goals(stikine, SHEET["date"])] == [1236 // 50, 10_000]
    file_of(stikine).change_settings({"rules.measure_smolt.changes.2022-10-01": 0})
    assert [each.target for each in after_the_goals(stikine, SHEET["date"])] == [10_000]
