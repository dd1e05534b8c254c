import pytest

from fieldapp import FieldappError
from fieldapp.estimates.formulas import trap_passage
from fieldapp.forms.values.dates import add_days
from tests.support import values

SUNDAY = "2022-05-01"  # of week 19
COHO = {"species": "coho", "stage": "smolt"}


@pytest.fixture
def trap(make_project):
    return make_project("smolt-trap", site="Lower")


def fish(trap, catches, trials=None, **where):
    """A catch of None is a day when the trap was stopped. Each week has one trial."""
    for index, count in enumerate(catches):
        day = {"date": add_days(SUNDAY, index)} | where
        trap.add("trap_check", day | {"hours": 0 if count is None else 24})
        if count:
            trap.add("trap_catch", day | COHO | {"length_mm": 100, "unmeasured": count - 1})
        if index % 7 == 1 and (trial := (trials or {}).get(index // 7, (1000, 100))):
            trap.add(
                "trap_trial", day | COHO | dict(zip(("released", "recaptured"), trial, strict=True))
            )


def by_method(found):
    return {row["method"].split()[0]: row["estimate"] for row in found["tables"]["estimates"]}


RUN = [count for count in (10, 100, 300, 100, 10) for _ in range(7)]


def test_carlsons_estimate_and_its_variance():
    found = trap_passage.carlson(500, 199, 19)
    # (M + 1)(u + m + 1)(M - m)u / ((m + 1)^2 (m + 2))
    assert (found.value, found.variance) == (
        5000,
        pytest.approx(200 * 520 * 180 * 500 / (400 * 21)),
    )


def test_passage_is_each_weeks_catch_over_its_efficiency_without_the_marks(trap):
    fish(trap, RUN, {2: (1000, 200)})
    found = trap.estimate("passage")
    by_hand = 7 * 220 / 0.1 + 7 * 300 / 0.2
    assert found["estimate"] == pytest.approx(by_hand, rel=0.03)
    assert by_method(found)["Stratified"] == pytest.approx(1540 * 1001 / 101 + 2100 * 1001 / 201)
    assert found["counts"] == {"Caught": 3640, "Released": 5000, "Recaptured": 600}
    assert (found["warnings"], found["left_out"]) == ([], {})
    assert values(trap, "trap_catch_daily", "catch", "effort", "cpue")[14] == (300, 24, 12.5)


def test_days_when_the_trap_was_stopped_are_filled_in_and_named(trap):
    fish(trap, [None if 16 <= day <= 18 else count for day, count in enumerate(RUN)])
    found = trap.estimate("passage")
    assert found["estimate"] == pytest.approx(36_400, rel=0.03)
    assert "missed time in week 21, and 25% of the estimate" in found["warnings"][0]


def test_a_week_fished_with_no_catch_is_not_filled_in(trap):
    fish(trap, [0 if day // 7 == 2 else count for day, count in enumerate(RUN)], {2: None})
    assert trap.estimate("passage")["tables"]["weeks"][2]["estimate"] < 100


def test_unfinished_trials_other_traps_and_other_stages_are_left_out_by_name(trap):
    fish(trap, RUN, {0: (1000, None), 4: (10, 100)})
    fish(trap, [5, 5], site="Upper")
    trap.add("trap_catch", {"date": SUNDAY, "species": "coho", "stage": "fry", "unmeasured": 900})
    found = trap.estimate("passage")
    assert found["counts"] == {"Caught": 3640, "Released": 3000, "Recaptured": 300}
    assert found["left_out"] == {
        "Records with another site": 5,
        "Records with another stage": 1,
        "Trials with no number released or recaptured": 1,
        "Trials with an impossible number recaptured": 1,
    }
    assert "also has: Upper" in found["advice"][0]
    assert len(found["warnings"]) == 2
    assert trap.estimate("passage", site="upper")["estimate"] == pytest.approx(10 * 1001 / 101)


def test_a_trap_that_starts_in_the_middle_of_the_run_is_warned_of(trap):
    fish(trap, RUN[14:])
    assert "when trapping began" in trap.estimate("passage")["warnings"][0]


def test_with_no_recaptures_or_no_such_forms_it_says_what_is_needed(trap, make_project):
    fish(trap, RUN[:7], {0: (50, None)})
    with pytest.raises(FieldappError, match="Fill in Recaptured under Efficiency trials"):
        trap.estimate("passage")
    with pytest.raises(FieldappError, match="The smolt-trap protocol has one"):
        make_project(file="other.fieldapp").estimate("passage")
