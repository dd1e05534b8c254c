from dataclasses import replace

import pytest

from fieldapp.forms.values import dates
from fieldapp.forms.values.base import Impossible, MultipleValues, Unreadable
from tests.forms.test_values import IN_TABLE, TYPED, assert_refused, read


@pytest.mark.parametrize(
    ("texts", "time"),
    [
        ("12 am|12am|12:00 AM|12:00:00 a.m.|12a", "00:00"),
        ("12:30 am|1230am|12:30 A.M.", "00:30"),
        ("1 am|1:00 AM", "01:00"),
        ("11:59 am", "11:59"),
        ("12 pm|12pm|12:00 PM|12:00:00 p.m.|12p|12:00|1200", "12:00"),
        ("12:30 pm|1230pm|12:30 P.M.|12:30", "12:30"),
        ("1 pm|1:00 PM|13:00 pm", "13:00"),
        ("11:59 pm", "23:59"),
    ],
)
def test_twelve_am_is_midnight_and_twelve_pm_is_noon(texts, time):
    assert {text: read("time", text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), time
    )


def test_twelve_oclock_in_a_date_and_in_a_list_of_times():
    day = "2022-07-12"
    assert read("date", "7/12/2022 12:00:00 AM", IN_TABLE) == day
    assert read("date", "7/12/2022 12:30 AM") == MultipleValues({"": day, "time": "00:30"})
    assert read("date", "7/12/2022 12:00 PM") == MultipleValues({"": day, "time": "12:00"})
    assert read("checks", "12 pm, 12:30 pm 12 am 12:30 am") == "12:00, 12:30, 00:00, 00:30"


@pytest.mark.parametrize(
    ("reading", "texts", "time"),
    [
        (TYPED, "0|0000|0:00", "00:00"),
        (TYPED, "24|2400|24:00:00", "24:00"),
        (TYPED, "23:59:59|11:59:59 pm", "23:59:59"),
        (TYPED, "8.15|8h15|0815 hrs|7/12/2022 8:15", "08:15"),
        (TYPED, "0.25", "00:25"),
        (IN_TABLE, "0.25|0,25", "06:00"),  # a spreadsheet's fraction of a day
        (IN_TABLE, "0.99998843", "23:59:59"),  # 86,399 / 86,400
        (IN_TABLE, "0.5211111", "12:30:24"),  # 45,024 / 86,400
    ],
)
def test_times(reading, texts, time):
    assert {read("time", text, reading) for text in texts.split("|")} == {time}


@pytest.mark.parametrize(
    ("reading", "texts", "day"),
    [
        (TYPED, "13/8|13.8.|8/13|13 Aug|Sat, 13 August 2022|2022 Aug 13", "2022-08-13"),
        (TYPED, "31/12|12/31|Dec 31", "2022-12-31"),
        (TYPED, "1/1|Jan 1", "2022-01-01"),
        (TYPED, "12/11", "2022-12-11"),
        (replace(IN_TABLE, day_first=True), "12/11|12.11.22|2022-11-12", "2022-11-12"),
        (TYPED, "2/29/2020|29 Feb 20", "2020-02-29"),
        (TYPED, "6/1/59", "2059-06-01"),
        (TYPED, "6/1/60", "1960-06-01"),
        (TYPED, "1/1/1900", "1900-01-01"),
        (TYPED, "12/31/2199", "2199-12-31"),
        (IN_TABLE, "18264", "1950-01-01"),
        (IN_TABLE, "73050", "2099-12-31"),
    ],
)
def test_dates(reading, texts, day):
    assert {read("date", text, reading) for text in texts.split("|")} == {day}


@pytest.mark.parametrize(
    ("name", "reading", "texts", "error"),
    [
        ("time", TYPED, "8:60|8:15:60|24:01|24:00:01|25", Impossible),
        ("date", TYPED, "2/29/2022|6/0|0/6|2022-13-01|12/31/1899|1/1/2200|1 Jun 022", Impossible),
        ("date", IN_TABLE, "13/8", Impossible),
        ("date", TYPED, "43617|Ju 3|June|June July 3|June 1 2 3|June 123|1 Jun 20222", Unreadable),
        ("date", IN_TABLE, "18263|73051|Smarch 3", Unreadable),
        ("brood_year", TYPED, "1899|2200|202|2022.5", Unreadable),
    ],
)
def test_what_is_no_date_or_time(name, reading, texts, error):
    assert_refused(name, texts, reading, error)


def test_years():
    texts = ("22", "96", "2,022", "2022.0", "1900", "2199")
    assert [read("brood_year", text) for text in texts] == [2022, 1996, 2022, 2022, 1900, 2199]


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        ("1/1|12/12|12/1/2022 8:15", "either"),
        ("13/1|13/12|31/1|31/12/22", "dmy"),
        ("1/13|12/13|1/31|12/31/22", "mdy"),
        ("13/13|32/1|1/32|13/0|0/13|2022-07-13|13 July", None),
    ],
)
def test_what_a_date_proves_of_its_columns_order(texts, order):
    assert {dates.order_shown(text) for text in texts.split("|")} == {order}


def test_which_dates_lack_a_year():
    texts = ("8/3", "Aug 3", "8/3 14:00", "8/3/22", "2022-08-03", "43617", "soon")
    assert [text for text in texts if dates.lacks_year(text)] == ["8/3", "Aug 3", "8/3 14:00"]


def test_calendar_and_clock_arithmetic():
    assert [dates.add_days("2020-02-28", n) for n in (2, -28)] == ["2020-03-01", "2020-01-31"]
    assert dates.days_between("2020-02-28", "2020-03-01") == 2
    assert dates.season_of("2022-07-12") == 2022
    assert [dates.minute_of(time) for time in ("08:15", "08:15:30")] == [495, 495.5]
    assert [dates.clock_time(n) for n in (495.9, 1439, 1440 + 61)] == ["08:15", "23:59", "01:01"]
    assert dates.long_date("2022-07-12") == "12 Jul 2022"
    assert dates.long_date("2022-01-02", weekday=True) == "Sun 2 Jan 2022"
