"""Totals, gaps and slips in the records that an estimate must not take in silently."""

import pytest
from pytest import approx

from fieldapp import FieldappError
from tests.estimates.records import FISHERY, abundance, chapman, store, week
from tests.estimates.test_broods import CHINOOK, CODE, SMOLT, harvest, released


def warned(found):
    return " ".join(found["warnings"])


def daily_season(taku, changes=()):
    """Four weeks of four days, each with 300 fish caught and 10 tags back."""
    catches = {week(n, day): 300 for n in range(4) for day in range(4)}
    for number, day in enumerate(catches):
        own = [{"tag": str(50 * number + n + 1), "date": day} for n in range(50)]
        store(taku, "wheel_fish", own, species="sockeye", length_mm=550)
        store(taku, "recovery", own[:10], source="fishery", **FISHERY)
    rows = ({"date": day, "catch": n} for day, n in (catches | dict(changes)).items() if n)
    store(taku, "harvest", rows, **FISHERY)
    return taku


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({week(1, day): 0 for day in (1, 2, 3)}, "40 tags among 300 fish in stat week 29"),
        ({week(1, day): 0 for day in (1, 2, 3)}, "came back on 11 Jul 2022, 12 Jul 2022, 13 Jul"),
        ({week(2, 1): 3000}, "18 Jul 2022 is 3,000, where the days near it have 300"),
        ({week(2, 6): 1200}, "23 Jul 2022 covers the days of other rows, or equals their sum"),
    ],
)
def test_an_odd_catch_is_named(taku, changes, words):
    assert words in warned(abundance(daily_season(taku, changes), model="pooled"))


def test_an_ordinary_daily_catch_gets_no_warning(taku):
    (warning,) = abundance(daily_season(taku), dropout=0)["warnings"]
    assert warning.startswith("No fish were measured")


def tower(make_project, counts, found_on=None):
    """100 radios in each of two weeks, 40 of which are above the tower a week later."""
    project = make_project("unalakleet")
    for half in (0, 1):
        radios = [{"radio_mhz": 150 + half / 100, "radio_code": n} for n in range(100)]
        store(project, "net_fish", radios, date=week(half), length_mm=800, **CHINOOK)
        fixes = (
            radio | {"area": "North River" if n < 40 else "Mainstem"}
            for n, radio in enumerate(radios)
        )
        store(project, "radio_fix", fixes, date=found_on or week(half + 1, 2))
    store(project, "weir_count", counts, site="North River tower", **CHINOOK)
    return project


DAYS = [{"date": week(1, n), "count": 200} for n in range(14)]


@pytest.mark.parametrize(
    ("counts", "found_on", "words"),
    [
        ([{"date": week(0), "count": 2800}], None, "assumed to be the season's total"),
        ([{"date": week(n, 6), "count": 1400} for n in (1, 2)], None, "none is interpolated"),
        (DAYS, week(8), "cannot be divided by time"),
    ],
)
def test_a_tower_count_that_is_not_day_by_day(make_project, counts, found_on, words):
    found = abundance(tower(make_project, counts, found_on))
    assert found["estimate"] == approx(chapman(200, 2800, 80))
    assert words in warned(found)


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        (DAYS[:8], "ends on 17 Jul 2022 with many fish still passing, and 40 radios"),
        ([*DAYS, {"date": week(3), "count": 2800}], "24 Jul 2022 covers the days of other rows"),
        ([*DAYS, DAYS[0] | {"time": "1200"}], "with and without a time on 10 Jul 2022"),
    ],
)
def test_an_odd_tower_count_is_named(make_project, counts, words):
    assert words in warned(abundance(tower(make_project, counts)))


def test_ages_from_above_the_tower_alone_are_a_warning(make_project):
    project = tower(make_project, DAYS)
    fish = [{"age": "1.3", "sex": "F", "length_mm": 800}] * 40
    store(project, "asl", fish, date=week(2), site="North River seine", **CHINOOK)
    assert "the other 60% of the run" in warned(project.estimate("composition"))


@pytest.mark.parametrize("site", ["Deshka weir", None])
@pytest.mark.parametrize("as_tally", [True, False])
def test_a_sampled_fish_is_among_the_weirs_tags_with_no_number(make_project, as_tally, site):
    project, weir = make_project("susitna"), CHINOOK | {"site": "Deshka weir"}
    tags = [str(10_001 + n) for n in range(400)]
    store(project, "wheel_fish", ({"tag": n} for n in tags), date=week(0), length_mm=800, **CHINOOK)
    days = [{"date": week(1, n)} for n in range(10)]
    store(project, "weir_count", days, count=100, tags_seen=9 * as_tally, site=site, **CHINOOK)
    store(project, "recovery", [] if as_tally else days * 9, source="weir", **weir)
    sampled = (day | {"recap_tag": tag} for day, tag in zip(days * 2, tags, strict=False))
    store(project, "asl", sampled, length_mm=800, **weir)
    assert abundance(project)["estimate"] == approx(chapman(400, 1000, 90))


@pytest.mark.parametrize(
    ("days", "form", "words"),
    [
        (10, {"date": "2020-07-10"}, "include the fish of 1 Jul 2020 to 10 Jul 2020"),
        (10, {"date": "2020-07-01"}, "include the fish of 1 Jul 2020 to 10 Jul 2020"),
        (1, {"site": None}, "of the same place"),
        (1, {"clips_seen": None}, "the 100 clipped fish entered that day"),
    ],
)
def test_a_tag_lab_form_counts_each_fish_once(make_project, days, form, words):
    project, where = released(make_project("stikine")), CHINOOK | {"site": "Kakwan"}
    fish = [{"adipose_clip": "Y", "head_status": "read", "tag_code": CODE}] * 100 + [{}] * 200
    dated = (each | {"date": f"2020-07-{n % days + 1:02}"} for n, each in enumerate(fish))
    store(project, "asl", dated, age="1.3", **where)
    store(project, "rack_sample", [form], date="2020-07-01", checked=2500, clips_seen=100, **where)
    found = project.estimate("smolt", draws=100)
    assert found["estimate"] == approx(SMOLT)
    assert words in warned(found)


@pytest.mark.parametrize(
    ("samples", "words"),
    [
        ([{"date": "2022-06-04"}, {"date": "2022-06-18"}], "assumed to run until the next"),
        (
            [
                *({"date": f"2022-06-{day:02}"} for day in (5, 12, 19)),
                {"date": "2022-06-12", "last_date": "2022-06-30"},
            ],
            "12 Jun 2022 covers the days of other rows",
        ),
    ],
)
def test_catch_samples_whose_days_are_in_doubt(make_project, samples, words):
    found = harvest(make_project("stikine"), samples, [{"date": "2022-06-06"}] * 4)
    assert words in warned(found)
    (own,) = (row for row in found["tables"]["strata"] if row["m"])
    assert (own["lower"], own["upper"]) == approx((found["lower"], found["upper"]))


@pytest.mark.parametrize("day", ["2022-08-11", "2021-08-10"])
def test_a_peak_that_lacks_a_reach_is_named(unuk, day):
    past = ({"year": 2010 + n, "estimate": 4000 + 100 * n} for n in range(5))
    store(unuk, "past_escapement", past, index_count=1000, **CHINOOK)
    counts = [{"date": "2022-08-10", "reach": "A"}, {"date": day, "reach": "B"}]
    store(unuk, "survey", counts, site="Kerr Creek", live=50, size_class="large", **CHINOOK)
    assert "on another day or last year: B." in warned(unuk.estimate("expansion"))


def test_weekly_timing_is_a_warning_and_a_site_is_one_in_any_case(run, write):
    sites = ["Canyon Island", "canyon island"] * 4
    lines = (f"{week(n)},{site},{1 + n % 7 * 10}" for n, site in enumerate(sites))
    table = write("\n".join(["date,site,count", *lines]))
    found = run("estimate", "timing-history", table, "--json").json
    assert found["counts"] == {"Years: Canyon Island": 1}
    assert "several days apart" in warned(found)


def test_a_dropout_that_cannot_be_used_is_explained(taku):
    assert "sample size is not used" in warned(abundance(daily_season(taku), dropout_of=50))
    for slip in ("20%", "20"):
        with pytest.raises(FieldappError, match=r"For 20%, enter 0\.2"):
            abundance(taku, dropout=slip)
