import pytest

from fieldapp import FieldappError
from fieldapp.daily import todo
from fieldapp.estimates.formulas import trap_passage
from fieldapp.forms.match import Between
from fieldapp.forms.values.dates import add_days
from fieldapp.summaries import day_totals
from tests.support import file_of, rules, values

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


def check(trap, day, hours, count):
    date = {"date": add_days(SUNDAY, day)}
    trap.add("trap_check", date | {"hours": hours})
    trap.add("trap_catch", date | COHO | {"unmeasured": count})


def with_trials(trap, **options):
    for day in range(1, 35, 7):
        date = {"date": add_days(SUNDAY, day)}
        trap.add("trap_trial", date | COHO | {"released": 1000, "recaptured": 100})
    return trap.estimate("passage", **options)


def test_a_trap_that_fished_half_of_most_days_is_expanded_to_whole_days(trap):
    for day, count in enumerate(RUN):
        check(trap, day, *((24, count) if day % 4 == 0 else (12, count // 2)))
    assert with_trials(trap)["estimate"] == pytest.approx(36_400, rel=0.04)


def test_a_trap_that_never_fished_a_whole_day_says_what_it_leaves_out(trap):
    for day, count in enumerate(RUN):
        check(trap, day, 12, count // 2)
    found = with_trials(trap)
    assert found["estimate"] == pytest.approx(18_200, rel=0.04)
    assert "other hours are not included" in found["warnings"][0]
    assert trap.estimate("passage", whole_day=24)["estimate"] == pytest.approx(36_400, rel=0.04)


def test_a_check_after_two_days_covers_both(trap):
    for day in range(1, 35, 2):
        check(trap, day, 48, RUN[day - 1] + RUN[day])
    found = with_trials(trap)
    assert (found["estimate"], found["warnings"]) == (pytest.approx(36_300, rel=0.04), [])


def test_a_day_entered_twice_and_a_forgotten_sheet_are_named(trap):
    fish(trap, [0 if day == 16 else count for day, count in enumerate(RUN)])
    check(trap, 10, 24, 100)
    twice, forgotten = trap.estimate("passage")["warnings"]
    assert "more than 30 on 11 May 2022" in twice
    assert "17 May 2022 with no catch entered" in forgotten
    assert "entered_twice" in rules(trap)


def test_a_mistyped_date_is_named_and_can_be_left_out(trap):
    fish(trap, RUN)
    check(trap, -60, 24, 1)
    assert "between 2 Mar 2022 and 1 May 2022" in trap.estimate("passage")["warnings"][0]
    found = trap.estimate("passage", first=SUNDAY)
    assert found["left_out"] == {"Records before the first day or after the last": 2}


def test_stages_are_totaled_apart_and_share_the_traps_hours(trap):
    fish(trap, [48, 24])
    trap.add("trap_catch", {"date": SUNDAY, "species": "coho", "stage": "fry", "unmeasured": 96})
    assert values(trap, "trap_catch_daily", "stage", "cpue") == [
        ("fry", 4),
        ("smolt", 2),
        ("smolt", 1),
    ]
    days = day_totals.for_days(file_of(trap), Between(SUNDAY))
    season = [row for row in day_totals.sum_days(days) if row["kind"] == "trap_catch"]
    assert [(row["group"], row["cpue"]) for row in season] == [("fry", 2), ("smolt", 1.5)]


def test_slips_at_the_trap_are_warned_of_and_a_trial_waits_on_today(trap):
    trap.add("trap_check", {"date": SUNDAY, "hours": 0})
    trap.add("trap_catch", {"date": SUNDAY, "unmeasured": 2, "deaths": 3} | COHO)
    assert sorted(rules(trap)) == ["catch_without_effort", "out_of_range"]
    trap.add("trap_trial", {"date": SUNDAY, "released": 50} | COHO)
    waiting = [each.words for each in todo.entry_todos(file_of(trap), add_days(SUNDAY, 1))]
    assert "Efficiency trials: Recaptured is blank for 1 May 2022" in waiting
