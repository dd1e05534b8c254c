import pytest

from fieldapp.forms.values.base import MultipleValues
from tests.forms.test_values import IN_TABLE, read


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
