"""Where a period of fishing begins and ends, to the minute."""

import pytest

from fieldapp.forms import fishing_periods
from tests.support import column, rules


def period(start, stop=None, **more):
    return {"start": start, "stop": stop} | more


@pytest.mark.parametrize(
    ("start", "stop", "minutes"),
    [
        ("08:00", "08:01", 1),
        ("08:00", "08:00", 0),
        ("08:00", "07:59", 1439),
        ("23:50:30", "00:10", 19.5),
        ("00:00", "24:00", 1440),
        ("08:00", None, None),
        (None, "08:00", None),
    ],
)
def test_minutes_fished(start, stop, minutes):
    assert fishing_periods.minutes(period(start, stop)) == minutes


def test_a_period_with_no_start_adds_no_hours_and_is_not_running():
    periods = [period("08:00", "10:30"), period(None, "12:00"), period(None)]
    assert fishing_periods.hours_fished(periods) == 2.5
    assert fishing_periods.cpue(6, periods) == 2.4
    assert not fishing_periods.covers(periods[1], 11 * 60)


@pytest.mark.parametrize(
    ("start", "stop", "first", "last"),
    [
        ("08:00", "12:00", 480, 720),
        ("22:00", "02:00", 1320, 1560),
        ("04:00", None, 240, 1440),  # never stopped: until midnight,
        ("22:00", None, 1320, 2040),  # or for 12 hours if that is later
    ],
)
def test_a_period_covers_both_of_its_ends_and_no_more(start, stop, first, last):
    covered = [n for n in range(3000) if fishing_periods.covers(period(start, stop), n)]
    assert covered == list(range(first, last + 1))


def test_only_the_small_hours_of_a_night_are_after_midnight():
    times = ("21:59", "23:59", "00:00", "02:00", "02:01")
    night = period("22:00", "02:00")
    assert [t for t in times if fishing_periods.is_after_midnight(night, t)] == ["00:00", "02:00"]
    assert not fishing_periods.is_after_midnight(period("00:00", "24:00"), "00:00")


def test_the_last_check_is_the_longest_after_the_start():
    night = period("22:00", checks="23:30, 01:15, 00:20")
    assert [fishing_periods.since_start(night, t) for t in ("23:30", "01:15")] == [90, 195]
    assert fishing_periods.last_check(night) == "01:15"
    assert fishing_periods.last_check(period("22:00")) == "22:00"
    assert fishing_periods.last_check(period(None, checks="23:30")) is None


@pytest.mark.parametrize(
    ("wanted", "wheels"),
    [("2", ["02", None]), ("12", ["12", None]), (None, ["1", "02", "12", "3", None])],
)
def test_a_wheels_periods_are_its_own_and_those_that_name_none(wanted, wheels):
    periods = [{"wheel": wheel} for wheel in ("1", "02", "12", "3", None)]
    assert [each["wheel"] for each in fishing_periods.for_unit(periods, "wheel", wanted)] == wheels


@pytest.mark.parametrize(
    ("day", "time", "wheel", "counted_on"),
    [
        (13, "02:00", "1", 12),
        (13, "02:01", "1", 13),
        (13, "01:00", "2", 13),
        (13, None, "1", 13),
        (14, "01:00", "1", 14),
        (11, "01:00", "1", 11),
        (12, "01:00", "1", 12),
    ],
)
def test_a_fish_counts_on_the_day_that_its_period_began(project, day, time, wheel, counted_on):
    project.add("wheel_effort", period("22:00", "02:00", date="2022-07-12", wheel="1"))
    fish = {"date": f"2022-07-{day}", "time": time, "wheel": wheel, "species": "sockeye"}
    project.add("wheel_fish", fish)
    assert column(project, "wheel_fish", "fishing_date") == [f"2022-07-{counted_on}"]


def test_the_small_hours_on_a_sheet_dated_by_its_evening_are_in_the_nights_period(project):
    project.add("wheel_effort", period("22:00", "02:00", date="2022-07-12"))
    fish = {"date": "2022-07-12", "species": "sockeye"}
    inside, outside = (project.add("wheel_fish", fish | {"time": t}) for t in ("02:00", "02:01"))
    assert (len(rules(project, inside)), len(rules(project, outside))) == (0, 1)
