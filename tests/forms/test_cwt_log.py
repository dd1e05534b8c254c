from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp import FieldappError
from fieldapp.forms.catalog import FORMS
from tests.support import SHEET, column, messages, rows, rules

UNTESTED = SHEET | {"tested_with_cwt": None, "tested_without_cwt": None, "overnight_morts": None}
NEXT_DAY = SHEET | {"date": "2022-10-04", "counter_begin": 12480, "counter_end": 13494}


def test_the_worked_example(project):
    project.add("cwt_log", SHEET)
    (sheet,) = rows(project, "cwt_log")
    lines = (
        "injections",
        "tagged",
        "live",
        "tested",
        "retention",
        "valid_tagged",
        "cumulative_valid",
    )
    assert [sheet[line] for line in lines] == [1250, 1236, 1233, 100, 0.99, 1221, 1221]
    assert project.check() == []


@given(st.integers(0, 20_000), st.integers(0, 200), st.integers(1, 20))
def test_valid_tags_are_rounded_half_up(live, kept, shed):
    values = {
        "counter_begin": 0,
        "counter_end": live,
        "tested_with_cwt": kept,
        "tested_without_cwt": shed,
    }
    expected = (Decimal(kept * live) / (kept + shed)).quantize(1, ROUND_HALF_UP)
    assert FORMS["cwt_log"].calculate(values)["valid_tagged"] == expected


def test_a_half_that_floats_would_lose_goes_up():
    values = {
        "counter_begin": 0,
        "counter_end": 50,
        "tested_with_cwt": 29,
        "tested_without_cwt": 71,
    }
    assert 0.29 * 50 < 14.5
    assert FORMS["cwt_log"].calculate(values)["valid_tagged"] == 15


def test_an_untested_batch_is_pending_and_never_assumed_whole(project):
    project.add("cwt_log", UNTESTED)
    (code,) = rows(project, "cwt_summary")
    assert column(project, "cwt_log", "valid_tagged") == [None]
    assert (code["pending"], code["released"], code["valid_tagged"], code["retention"]) == (
        1236,
        0,
        0,
        None,
    )


def test_pending_is_no_fault_until_the_morning_has_passed(project):
    days = [
        project.add("cwt_log", UNTESTED | {"date": date.today() - timedelta(n), "machine": str(n)})
        for n in (1, 2)
    ]
    assert [rules(project, day) for day in days] == [[], ["still_pending"]]


def test_the_seine_column_adds_in(project):
    seine = {
        "seine_counter_begin": 12480,
        "seine_counter_end": 12980,
        "seine_retags": 4,
        "seine_tagging_morts": 1,
    }
    project.add("cwt_log", SHEET | seine)
    assert column(project, "cwt_log", "tagged") == [1236 + 495]


def test_a_retest_replaces_the_first_test_and_keeps_it(project):
    low = {"tested_with_cwt": 90, "tested_without_cwt": 10}
    project.add("cwt_log", SHEET | low | {"retest_with_cwt": 100, "retest_without_cwt": 0})
    (sheet,) = rows(project, "cwt_log")
    assert (sheet["valid_tagged"], sheet["tested_with_cwt"], project.check()) == (1233, 90, [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"counter_end": 100}, "counter was reset"),
        ({"seine_counter_end": 5, "seine_counter_begin": 9}, "below the beginning"),
        ({"retags": -2}, "cannot be negative"),
        ({"retags": 1251}, "more than the 1,250 injections"),
        ({"overnight_morts": 1237}, "more than the 1,236"),
        ({"tag_code": None}, "Tag code is blank"),
        ({"valid_tagged": 5}, "is calculated"),
    ],
)
def test_errors_save_nothing(project, change, cause):
    with pytest.raises(FieldappError, match=cause):
        project.add("cwt_log", SHEET | change)
    assert rows(project, "cwt_log") == []


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"tested_with_cwt": 97, "tested_without_cwt": 3}, ["low_retention"]),
        ({"tested_with_cwt": 98, "tested_without_cwt": 2}, []),
        ({"tested_with_cwt": 60}, ["few_tested"]),
        ({"counter_end": 11297, "retags": 4, "tested_with_cwt": 59}, []),
        ({"counter_end": 11290, "retags": 0}, ["more_tested_than_held"]),
        ({"overnight_morts": None}, ["deaths_blank"]),
        ({"overnight_morts": 100}, ["unusual_losses"]),
        ({"retags": 200}, ["unusual_losses"]),
        ({"recaps_with_cwt": 2, "recaps_without_cwt": 15}, ["recaptures_not_retagged"]),
        ({"wire_sample": None}, ["no_wire_sample"]),
        ({"tested_without_cwt": None}, ["half_a_pair", "still_pending"]),
        ({"seine_counter_begin": 12480}, ["half_a_pair"]),
        ({"seine_counter_begin": 12400, "seine_counter_end": 12900}, ["columns_overlap"]),
        ({"date": "2150-01-01"}, ["future_date"]),
    ],
)
def test_warnings_on_one_sheet(project, change, expected):
    assert rules(project, project.add("cwt_log", SHEET | change)) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        ({"wire_sample": None}, []),
        ({"counter_begin": 12490}, ["counter_gap"]),
        ({"counter_begin": 12470}, ["counter_overlap"]),
        ({"counter_begin": 12490, "machine": "other"}, []),
        ({"species": "coho"}, ["code_shared"]),
        (SHEET, ["same_sheet_twice"]),
    ],
)
def test_warnings_between_sheets(project, change, expected):
    project.add("cwt_log", SHEET)
    assert rules(project, project.add("cwt_log", NEXT_DAY | change)) == expected


def test_a_days_sheets_may_be_typed_in_any_order(project):
    project.add("cwt_log", NEXT_DAY | {"date": SHEET["date"]})
    project.add("cwt_log", SHEET)
    project.add("cwt_log", NEXT_DAY | {"counter_begin": 13494, "counter_end": 14000})
    assert project.check() == []


def test_the_protocols_codes_and_spools(make_project):
    stikine = make_project("stikine")
    may = SHEET | {"date": "2022-05-03"}
    assert rules(stikine, stikine.add("cwt_log", may)) == ["unlisted_code"]
    over = stikine.add(
        "cwt_log", may | {"tag_code": "04-30-47", "counter_begin": 12480, "counter_end": 22481}
    )
    assert "10,001 injections" in messages(stikine, over)


def test_summaries_add_up_in_date_order(project):
    project.add(
        "cwt_log", NEXT_DAY | {"overnight_morts": 0, "tested_with_cwt": 98, "tested_without_cwt": 2}
    )
    project.add("cwt_log", SHEET)
    project.add(
        "cwt_log", UNTESTED | {"date": "2022-10-05", "counter_begin": 13494, "counter_end": 13608}
    )
    project.add("cwt_log", SHEET | {"species": "coho", "tag_code": "040001", "machine": "B"})
    for length, weight in ((60, 2.2), (70, 3.6)):
        project.add(
            "juvenile",
            {"date": "2022-10-03", "species": "chinook", "length_mm": length, "weight_g": weight},
        )
    code = rows(project, "cwt_summary")[0]
    assert code == {
        "tag_code": "043803", "species": "chinook", "stage": None,
        "first_date": "2022-10-03", "last_date": "2022-10-05",
        "tagged": 1236 + 1000 + 100, "overnight_morts": 3, "released": 2233,
        "valid_tagged": 1221 + 980, "shed": 32,
        "retention": pytest.approx((0.99 * 1233 + 0.98 * 1000) / 2233),
        "pending": 100, "mean_length_mm": 65, "mean_weight_g": pytest.approx(2.9),
        "later_morts": None, "tested": 200, "retagged": None,
        "recaps_with_cwt": None, "recaps_without_cwt": None, "recaptures": None,
    }  # fmt: skip
    daily = [
        (row["species"], row["valid_tagged"], row["cumulative_valid"])
        for row in rows(project, "cwt_daily")
    ]
    assert daily == [
        ("chinook", 1221, 1221),
        ("coho", 1221, 1221),
        ("chinook", 980, 2201),
        ("chinook", None, 2201),
    ]
    assert column(project, "cwt_log", "cumulative_valid") == [1221, 1221, 2201, 2201]
