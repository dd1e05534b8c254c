"""Failed tests, shared pens, long holds, resets and second camps."""

import sqlite3
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp import FieldappError
from fieldapp.daily import sign_offs
from fieldapp.forms.catalog.cwt.pens import split
from tests.support import column, dump, file_of, messages, rows, rules, values

PASSED = {"overnight_morts": 0, "tested_with_cwt": 100, "tested_without_cwt": 0}
FAILED = PASSED | {"tested_with_cwt": 90, "tested_without_cwt": 10}
RECHECKED = FAILED | {"retest_with_cwt": 900, "retest_without_cwt": 100}


def sheet(day, begin, end, **more):
    return {
        "date": f"2022-10-{day:02}", "species": "chinook", "tag_code": "043803",
        "wire_sample": "Y", "counter_begin": begin, "counter_end": end,
    } | more  # fmt: skip


def add(project, *arguments, **more):
    return project.add("cwt_log", sheet(*arguments, **more))


def totals(project, *names):
    return tuple(sum(column(project, "cwt_summary", name)) for name in names)


def test_retagged_fish_are_valid_and_are_taken_off_once(project):
    add(project, 3, 0, 1000, **RECHECKED, retagged=100)
    add(project, 4, 1000, 1600, **PASSED, retags=100)
    assert totals(project, "released", "valid_tagged", "shed", "retagged") == (1500, 1500, 0, 100)
    assert project.check() == []


@pytest.mark.parametrize(
    ("morning", "valid", "expected"),
    [
        (RECHECKED, 900, ["low_retention"]),
        (RECHECKED | {"retagged": 0}, 900, ["low_retention"]),
        (RECHECKED | {"retagged": 40}, 940, ["low_retention"]),
        (RECHECKED | {"retagged": 95}, 995, []),
        (RECHECKED | {"retagged": 150}, 1000, ["retagged_over_negatives"]),
        (FAILED | {"retest_with_cwt": 0, "retest_without_cwt": 100}, 0, ["low_retention"]),
        (RECHECKED | {"retest_without_cwt": 10, "retagged": 10}, 999, ["retest_not_all"]),
        (RECHECKED | {"retest_with_cwt": 700, "retagged": 100}, 975, ["retest_not_all"]),
        (FAILED | {"retagged": 10}, 910, ["low_retention"]),
        (FAILED | {"retest_with_cwt": 990, "retest_without_cwt": 10, "retagged": 10}, 1000, []),
        ({"retagged": 5}, None, ["retagged_over_negatives", "still_pending"]),
    ],
)
def test_a_failed_test_warns_until_the_batch_is_put_right(project, morning, valid, expected):
    add(project, 3, 0, 1000, **morning)
    assert (column(project, "cwt_log", "valid_tagged"), rules(project)) == ([valid], expected)


def test_a_small_batch_whose_first_test_was_every_fish_needs_no_retest(project):
    record = add(project, 3, 0, 60, overnight_morts=0, tested_with_cwt=55, tested_without_cwt=5)
    assert "Retag the 5 without CWTs" in messages(project)
    project.edit(record, {"retagged": 5})
    assert (totals(project, "valid_tagged"), project.check()) == ((60,), [])


@pytest.mark.parametrize(
    ("next_sheet", "expected"),
    [
        (sheet(4, 1000, 1600, retags=14), ["retags_left_out"]),
        (sheet(4, 1000, 1600, retags=114), []),
        (sheet(4, 1000, 1600, retags=180), ["unusual_losses"]),
        (sheet(4, 1100, 1600, retags=14), []),
        (sheet(4, 1100, 1600, retags=114), ["counter_gap"]),
        (sheet(4, 1130, 1600, retags=14), ["counter_gap"]),
        (sheet(7, 1000, 1600), ["retags_left_out"]),
        (sheet(7, 1100, 1600), []),
    ],
)
def test_the_retags_must_be_on_line_d_or_between_the_sheets(project, next_sheet, expected):
    add(project, 3, 0, 1000, **RECHECKED, retagged=100)
    project.add("cwt_log", next_sheet | PASSED)
    assert rules(project) == expected


def test_either_machine_may_do_the_retagging(project):
    add(project, 3, 0, 1000, **RECHECKED, retagged=100, machine="1")
    add(project, 4, 1000, 1600, **PASSED, machine="1")
    other = add(project, 4, 0, 700, **PASSED, machine="2")
    assert rules(project) == ["retags_left_out"]
    project.edit(other, {"retags": 100})
    assert project.check() == []


@pytest.mark.parametrize(("day", "release"), [(6, None), (12, "10/12")])
def test_a_batch_may_be_retagged_late_or_on_any_day_of_its_hold(project, day, release):
    add(project, 3, 0, 1000, **RECHECKED, retagged=100, release_date=release)
    add(project, 4, 1000, 1600, **PASSED)
    add(project, day, 1600, 2200, **PASSED, retags=100)
    assert project.check() == []


MORNING = {"overnight_morts": 5, "tested_with_cwt": 99, "tested_without_cwt": 1}


@pytest.mark.parametrize(
    ("first", "second"),
    [(MORNING, {}), ({}, MORNING), (MORNING, MORNING), (MORNING | {"overnight_morts": 0}, MORNING)],
)
def test_sheets_of_one_pen_share_a_morning_wherever_it_is_entered(project, first, second):
    add(project, 3, 0, 600, pen="A", machine="1", **first)
    add(project, 3, 0, 400, pen="a", machine="2", **second)
    assert values(project, "cwt_log", "live", "valid_tagged") == [(597, 591), (398, 394)]
    for table in ("cwt_summary", "cwt_daily"):
        assert values(project, table, "overnight_morts", "tested", "pending") == [(5, 100, 0)]
    assert project.check() == []


@pytest.mark.parametrize("other", [{"pen": "B"}, {"pen": None}, {"site": "Up"}, {"date": "10/2"}])
def test_another_pen_site_or_day_shares_nothing(project, other):
    add(project, 3, 0, 600, pen="A", machine="1", **MORNING)
    record = project.add("cwt_log", sheet(3, 0, 400, pen="A", machine="2") | other)
    assert totals(project, "released", "pending") == (595, 400)
    assert "still_pending" in rules(project, record)


def test_different_figures_for_one_pen_are_not_added_up_in_silence(project):
    add(project, 3, 0, 600, pen="A", machine="1", **MORNING)
    add(project, 3, 0, 400, pen="A", machine="2", overnight_morts=2)
    assert (totals(project, "overnight_morts"), rules(project)) == ((5,), ["pen_disagrees"])
    assert "Only 5 is used" in messages(project)


def test_a_pens_figures_are_judged_against_the_whole_pen(project):
    add(project, 3, 0, 4, pen="1", **MORNING)
    add(project, 3, 4, 1000, pen="1", tag_code="043804")
    assert (totals(project, "released"), project.check()) == ((995,), [])


def test_a_pen_that_was_all_tested_adds_up_to_its_count(project):
    test = {"overnight_morts": 0, "tested_with_cwt": 99, "tested_without_cwt": 1}
    add(project, 3, 0, 50, pen="1", **test)
    add(project, 3, 50, 100, pen="1", tag_code="043804")
    assert values(project, "cwt_summary", "valid_tagged", "tested") == [(50, 100), (49, 100)]


@given(st.integers(0, 500), st.lists(st.integers(1, 3000), min_size=1, max_size=5))
def test_shares_are_whole_fish_in_proportion(total, weights):
    shares = split(total, weights)
    assert sum(shares) == total
    assert all(abs(s - total * w / sum(weights)) < 1 for s, w in zip(shares, weights, strict=True))


def stored(project):
    with closing(sqlite3.connect(file_of(project).path)) as plain:
        return [n for (n,) in plain.execute("SELECT valid_tagged FROM cwt_log ORDER BY machine")]


def test_the_file_itself_follows_every_change_to_a_pen(project):
    first = add(project, 3, 0, 600, pen="A", machine="1", **MORNING)
    second = add(project, 3, 0, 400, pen="A", machine="2")
    assert stored(project) == [591, 394]
    project.edit(second, {"date": "2022-10-02"})
    assert stored(project) == [589, None]
    project.edit(second, {"date": "2022-10-03"})
    project.delete(first)
    assert stored(project) == [None]
    project.undelete(first)
    before = dump(project)
    file_of(project).store.rebuild_tables()
    assert (stored(project), dump(project)) == ([591, 394], before)


def test_two_laptops_sheets_share_a_pen_once_they_meet(project, office, give):
    add(project, 3, 0, 600, pen="A", machine="1", **MORNING)
    add(office, 3, 0, 400, pen="A", machine="2")
    give(project, office), give(office, project)
    assert stored(project) == stored(office) == [591, 394]


def test_an_exported_pen_imports_to_the_same_results(project, office, tmp_path):
    add(project, 3, 0, 600, pen="A", machine="1")
    add(project, 3, 0, 400, pen="A", machine="2", **MORNING, later_morts=10, release_date="10/8")
    project.table("cwt_log").drop(columns="id").to_csv(tmp_path / "log.csv", index=False)
    office.import_tables("cwt_log", tmp_path / "log.csv")
    assert (stored(office), office.check()) == (stored(project), [])


def test_later_deaths_come_off_the_live_fish(project):
    add(project, 3, 0, 1000, **MORNING, later_morts=15, release_date="10/7")
    add(project, 4, 1000, 1500, **PASSED)
    assert values(project, "cwt_log", "live", "valid_tagged", "released_on") == [
        (980, 970, "2022-10-07"),
        (500, 500, "2022-10-05"),
    ]
    assert (totals(project, "later_morts", "released"), project.check()) == ((15, 1480), [])


@pytest.mark.parametrize(
    ("retest", "retagged", "valid"), [((900, 100), 100, 950), ((855, 95), 90, 945)]
)
def test_later_deaths_may_come_before_or_after_the_retest(project, retest, retagged, valid):
    morning = FAILED | dict(zip(("retest_with_cwt", "retest_without_cwt"), retest, strict=True))
    add(project, 3, 0, 1000, **morning, retagged=retagged, later_morts=50, release_date="10/9")
    assert (totals(project, "released", "valid_tagged"), project.check()) == ((950, valid), [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"release_date": "10/2"}, "before the fish were tagged"),
        ({"later_morts": 996}, "1,001 deaths in all"),
        ({"retagged": 1001}, "more than the 1,000"),
        ({"counter_begin": 500, "counter_reset_at": 400}, "cannot have been reset at 400"),
    ],
)
def test_impossible_days_save_nothing(project, change, cause):
    with pytest.raises(FieldappError, match=cause):
        project.add("cwt_log", sheet(3, 0, 1000, **MORNING) | change)


def test_a_release_date_in_the_wrong_year_is_questioned(project):
    assert rules(project, add(project, 3, 0, 900, **PASSED, release_date="2023-10-06")) == [
        "long_hold"
    ]


def test_the_end_of_a_hold_changes_no_closed_day(project):
    record = add(project, 3, 0, 1000, **PASSED)
    days = ("2022-10-03", "2022-10-04")
    for day in days:
        sign_offs.sign(file_of(project), day, "AB")
    project.edit(record, {"later_morts": 4, "release_date": "10/8"})
    assert [sign_offs.for_day(file_of(project), day).has_changed for day in days] == [False] * 2


@pytest.mark.parametrize(
    ("numbers", "injections", "ends_at"),
    [
        ({"counter_begin": 99_500, "counter_reset_at": 100_000, "counter_end": 700}, 1200, 700),
        ({"counter_begin": 100, "counter_reset_at": 500, "counter_end": 900}, 1300, 900),
        (
            {"counter_begin": 9000, "counter_end": 9500, "seine_counter_begin": 9500}
            | {"seine_counter_reset_at": 9600, "seine_counter_end": 200},
            800,
            200,
        ),
        (
            {"counter_begin": 9000, "counter_reset_at": 9400, "counter_end": 100}
            | {"seine_counter_begin": 100, "seine_counter_end": 300},
            700,
            300,
        ),
    ],
)
def test_a_counter_that_goes_back_to_zero_within_a_sheet(project, numbers, injections, ends_at):
    add(project, 2, numbers["counter_begin"] - 100, numbers["counter_begin"], **PASSED)
    project.add("cwt_log", sheet(3, 0, 0, **PASSED) | numbers)
    add(project, 4, ends_at, ends_at + 500, **PASSED)
    assert (column(project, "cwt_log", "injections")[1], project.check()) == (injections, [])


def test_a_rollover_entered_as_all_nines_is_one_short(project):
    add(project, 3, 99_500, 700, **PASSED, counter_reset_at=99_999)
    assert "Enter 100,000" in messages(project)


@pytest.mark.parametrize(
    ("days", "unusual"),
    [
        ((1500, 1400, 1600, 15_000), [3]),
        ((15_000, 1400, 1600, 1500), [0]),
        ((1500, 15_000, 1600), [1]),
        ((100, 150, 200, 900, 2200, 3500), []),
        ((14_000, 15_000, 16_000), []),
        ((120, 1500), []),
        ((1500, 15_000), [1]),
    ],
)
def test_a_day_far_above_the_camps_usual(project, days, unusual):
    sheets = [
        add(project, 1 + n, sum(days[:n]), sum(days[: n + 1]), **PASSED) for n in range(len(days))
    ]
    found = [n for n, record in enumerate(sheets) if "unusual_day" in rules(project, record)]
    assert found == unusual


def test_a_large_camp_is_not_judged_by_a_small_one(project):
    for day in (1, 2, 3):
        add(project, day, 200 * day, 200 * day + 200, **PASSED, site="Small", tag_code="040001")
    assert rules(project, add(project, 3, 0, 4000, **PASSED, site="Large")) == []


def test_two_camps_on_one_spool_are_warned_once_and_their_total_runs_on(project, office, give):
    add(project, 3, 0, 300, **PASSED, site="Lower")
    add(office, 3, 0, 500, **PASSED, site="Upper")
    add(office, 4, 500, 700, **PASSED, site="Upper")
    give(project, office), give(office, project)
    for each in (project, office):
        assert column(each, "cwt_log", "cumulative_valid")[1:] == [800, 1000]
        assert rules(each) == ["code_at_two_camps"] * 2


def test_a_machine_that_moves_camp_with_its_spool_is_no_second_camp(project):
    add(project, 3, 0, 300, **PASSED, site="Lower", machine="7")
    add(project, 4, 300, 800, **PASSED, site="Upper", machine="7")
    assert project.check() == []


def test_recaptures_are_summed_even_where_one_line_is_blank(project):
    add(project, 3, 0, 300, **PASSED, recaps_with_cwt=7, recaps_without_cwt=1, retags=1)
    add(project, 4, 300, 600, **PASSED, recaps_with_cwt=4)
    assert totals(project, "recaps_with_cwt", "recaps_without_cwt", "recaptures") == (11, 1, 12)
    assert [row["recaptures"] for row in rows(project, "cwt_daily")] == [8, 4]


def test_recaptures_and_retagged_fish_cannot_be_the_same_retags(project):
    add(project, 3, 0, 1000, **RECHECKED, retagged=100)
    add(project, 4, 1000, 1600, **PASSED, retags=104, recaps_with_cwt=0, recaps_without_cwt=12)
    assert rules(project) == ["retags_left_out"]


def test_the_last_batch_of_a_spring_asks_nothing_of_the_fall(project):
    project.add("cwt_log", sheet(3, 0, 1000, **RECHECKED, retagged=100) | {"date": "2022-04-30"})
    add(project, 3, 0, 600, **PASSED, machine="2")
    assert project.check() == []


def test_more_deaths_than_a_pen_holds_give_no_valid_tags(project):
    add(project, 3, 0, 10, **PASSED | {"overnight_morts": 50, "tested_with_cwt": 10}, pen="A")
    assert column(project, "cwt_log", "valid_tagged") == [None]
    assert "deaths_over_tagged" in rules(project)


def test_a_pen_or_later_deaths_change_the_closed_day_they_belong_to(project):
    record = add(project, 3, 0, 1000, **PASSED, release_date="10/8")
    days = ("2022-10-03", "2022-10-04", "2022-10-08")
    for day in days:
        sign_offs.sign(file_of(project), day, "AB")

    def changed():
        return [sign_offs.for_day(file_of(project), day).has_changed for day in days]

    project.edit(record, {"later_morts": 4})
    assert changed() == [False, False, True]
    project.edit(record, {"pen": "A"})
    assert changed() == [False, True, True]


def test_a_held_batch_is_sent_again_on_the_day_of_its_release(project):
    add(project, 3, 0, 1000, **PASSED, release_date="10/8", later_morts=20)
    assert "valid:980" in " ".join(project.message("2022-10-08"))
