"""The CWT daily log's lines when a sheet is only partly filled in."""

import pytest

from fieldapp.forms.catalog import FORMS
from tests.support import SHEET, column

TRAP = {"counter_begin": 100, "counter_end": 350}


@pytest.mark.parametrize(
    ("counters", "injections"),
    [
        ({}, None),
        ({"counter_begin": 100}, None),
        (TRAP | {"seine_counter_begin": 350}, None),
        (TRAP | {"seine_counter_end": 400}, None),
        (TRAP | {"seine_counter_begin": 350, "seine_counter_end": 350}, 250),
        ({"seine_counter_begin": 350, "seine_counter_end": 400}, 50),
        ({"counter_begin": 0, "counter_end": 0}, 0),
    ],
)
def test_injections_wait_for_both_numbers_of_every_column_begun(counters, injections):
    sheet = FORMS["cwt_log"].calculate(counters)
    assert [sheet[line] for line in ("injections", "tagged", "live")] == [injections] * 3


def test_a_codes_running_total_follows_the_order_of_entry_within_a_day(project):
    for machine, end in (("B", 12480), ("A", 11347)):
        project.add("cwt_log", SHEET | {"machine": machine, "counter_end": end})
    # 117 injections less 14 retags and 3 deaths, at 99%.
    assert column(project, "cwt_log", "cumulative_valid") == [1221, 1221 + 99]
