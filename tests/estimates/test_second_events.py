"""Catches, counts and recaptures as the plans really collect them."""

import pytest
from pytest import approx

from fieldapp import FieldappError
from tests.estimates.records import (
    FISHERY,
    abundance,
    chapman,
    row_of,
    said,
    store,
    taku_season,
    week,
)
from tests.support import file_of

RUN = chapman(500, 2000, 100)


def sample(project, marked, numbered=0):
    for number in range(4):
        fish = [{"marks": "LAA, tag scar"} if n < marked else {} for n in range(200)]
        for n in range(numbered):
            fish[n] |= {"recap_tag": str(125 * number + n + 1)}
        store(project, "asl", fish, date=week(number, 3), caf_mm=475, **FISHERY)


def test_marks_on_landed_fish_are_compared_with_the_returns_and_are_not_lost_tags(taku):
    sample(taku_season(taku), marked=10, numbered=3)
    found = abundance(taku)
    assert found["estimate"] == approx(RUN)
    whole = row_of(found, "secondary_marks", weeks="All")
    assert (whole["mark_rate"], whole["tag_rate"]) == (0.05, 0.05)
    assert "not turned in" not in said(found)


def test_more_marks_than_returns_is_a_warning_with_the_loss_to_enter(taku):
    sample(taku_season(taku), marked=20)
    assert "tag loss of 0.50" in " ".join(abundance(taku)["warnings"])


@pytest.mark.parametrize(("place", "is_warned"), [("District 111", False), ("Taku Inlet", True)])
def test_a_catch_is_upriver_only_if_it_is_listed_so(taku, place, is_warned):
    taku_season(taku).add("harvest", FISHERY | {"date": week(1), "site": place, "catch": 8000})
    taku.add("recovery", FISHERY | {"date": week(1, 2), "site": place, "tag": 100})
    found = abundance(taku)
    assert found["estimate"] == approx(RUN)
    assert (place in " ".join(found["warnings"])) == is_warned


def test_with_no_places_listed_two_fisheries_are_asked_about(project):
    taku_season(project).add(
        "harvest", {"date": week(1), "site": "Ocean", "species": "sockeye", "catch": 8000}
    )
    with pytest.raises(FieldappError, match="Canadian fishery, Ocean"):
        abundance(project)
    assert abundance(project, fisheries="canadian fishery")["estimate"] == approx(RUN)


@pytest.mark.parametrize(
    ("catches", "weeks", "kept"),
    [((500, 500, "missing", "missing"), "weeks 30, 31", 2), ((500, None, 500, 500), "week 29", 3)],
)
def test_only_weeks_with_both_catch_and_tags_are_used(taku, catches, weeks, kept):
    found = abundance(taku_season(taku, catches))
    assert found["estimate"] == approx(chapman(500, 500 * kept, 25 * kept))
    assert f"stat {weeks}," in " ".join(found["warnings"])


def test_catch_whose_tags_are_not_in_yet_is_named(taku):
    taku_season(taku).add("harvest", {"date": week(4, 1), "catch": 500} | FISHERY)
    assert "catch but no tag in stat week 32" in " ".join(abundance(taku)["warnings"])


def test_daily_tags_after_the_last_daily_catch_wait_for_it(taku):
    taku_season(taku, (250,) * 4)
    store(taku, "harvest", ({"date": week(n, 3)} for n in range(4)), catch=250, **FISHERY)
    store(taku, "recovery", ({"tag": str(n)} for n in range(450, 480)), date=week(3, 4), **FISHERY)
    assert abundance(taku)["estimate"] == approx(RUN)


@pytest.mark.parametrize("last_date", [None, week(3, 6)])
def test_one_catch_may_be_the_seasons_total(taku, last_date):
    found = abundance(taku_season(taku, (2000, *["missing"] * 3), last_date=last_date))
    assert found["estimate"] == approx(RUN)
    assert ("assumed to be the total" in said(found)) == (last_date is None)


def test_the_protocol_says_whether_tags_come_from_the_whole_catch(taku, make_project):
    assert abundance(taku_season(taku, inspected=200))["estimate"] == approx(RUN)
    general = taku_season(make_project(file="general.fieldapp"), inspected=200)
    unsure = abundance(general)
    assert unsure["estimate"] == approx(chapman(500, 800, 100))
    assert "assumed to come only from the fish inspected" in " ".join(unsure["warnings"])
    assert abundance(general, tags_from="catch")["estimate"] == approx(RUN)


def test_a_tag_that_cannot_be_read_is_still_a_recapture(taku):
    found = abundance(taku_season(taku, unread=20))
    assert found["estimate"] == approx(RUN)
    assert found["counts"]["Recaptures with no tag number"] == 20
    assert row_of(found, "matrix", marked_in="29")["29"] == 25


@pytest.fixture
def weir(make_project):
    """800 marks, 10,000 counted over ten days, and 200 recaptures."""
    project, chinook = make_project("susitna"), {"species": "chinook", "site": "Deshka weir"}
    tags = [{"tag": str(10_000 + n)} for n in range(800)]
    marked = [tag | {"marks": "LO, AD" if tag == tags[0] else "LO"} for tag in tags]
    store(project, "wheel_fish", marked, date=week(0), species="chinook", length_mm=800)
    store(project, "weir_count", ({"date": week(1, n)} for n in range(10)), count=1000, **chinook)
    seen = (tag | {"date": week(1, n % 10)} for n, tag in enumerate(tags[:200]))
    store(project, "recovery", seen, source="weir", **chinook)
    fish = [{"marks": "AD"}] * 3 + [tag | {"marks": "LO"} for tag in tags[:6]] + [{}] * 300
    fish = [
        {"recap_tag" if name == "tag" else name: v for name, v in each.items()} for each in fish
    ]
    store(project, "asl", fish, date=week(1), length_mm=800, **chinook)
    return project


def test_only_the_protocols_secondary_mark_means_a_lost_tag(weir):
    assert abundance(weir)["estimate"] == approx(chapman(800, 10_000, 200))
    for marks in ("lo punch", "LO", "no LO", "LOP"):
        weir.add("asl", {"date": week(1), "site": "Deshka weir", "length_mm": 800, "marks": marks})
    found = abundance(weir)
    assert found["estimate"] == approx(chapman(600, 10_000, 200))
    assert "2 of 8 marked fish" in " ".join(found["warnings"])
    file_of(weir).change_settings({"abundance.secondary_mark": ""})
    assert "tag loss is not checked" in " ".join(abundance(weir)["warnings"])


def test_fish_that_pass_when_nobody_counts_are_not_recaptures(weir):
    late = ({"tag": str(10_500 + n)} for n in range(40))
    store(
        weir, "recovery", late, date=week(3), source="weir", species="chinook", site="Deshka weir"
    )
    found = abundance(weir)
    assert found["estimate"] == approx(chapman(800, 10_000, 200))
    assert "40 marked fish that passed on days with no count" in " ".join(found["warnings"])


def test_more_tags_seen_than_recaptures_is_a_warning(weir):
    weir.add(
        "weir_count",
        {"date": week(1), "time": "1200", "site": "Deshka weir", "count": 300, "tags_seen": 250},
    )
    assert "saw 250 tags, but only 200" in " ".join(abundance(weir)["warnings"])


def tower(project, early, late):
    """Each half of the run is its radios, those of them above the tower, and the tower's count."""
    number = 0
    for half, (radios, north, count) in enumerate((early, late)):
        own = [
            {"radio_mhz": 150 + n // 100 / 100, "radio_code": n % 100}
            for n in range(number, number + radios)
        ]
        number += radios
        store(project, "net_fish", own, date=week(half), species="chinook", length_mm=800)
        fixes = (
            radio | {"area": "North River" if n < north else "Mainstem"}
            for n, radio in enumerate(own)
        )
        store(project, "radio_fix", fixes, date=week(half + 1, 2))
        days = ({"date": week(half + 1, n), "count": count // 6 * (n < 6)} for n in range(7))
        store(project, "weir_count", days, species="chinook", site="North River tower")
    return project


def test_spawning_areas_are_weighted_by_the_darroch_strata(make_project):
    project = tower(make_project("unalakleet"), (180, 108, 7200), (480, 120, 3000))
    found = abundance(project)
    assert (found["estimate"], found["of"]) == (approx(24_000), "Fish: Darroch, by weeks pooled")
    north, main = (row_of(found, "areas", area=area) for area in ("North River", "Mainstem"))
    assert (north["estimate"], main["estimate"]) == approx((10_200, 13_800))
    # The tower's fish are counted, so all of the error is in the rest.
    assert (north["se"], main["se"]) == approx((0, found["se"]), abs=1e-3)
    assert (
        row_of(project.estimate("fates"), "distribution", area="North River")["of_run"]
        == north["share"]
    )


def test_a_small_stratum_is_not_merged_away(make_project):
    found = abundance(
        tower(make_project("unalakleet"), (120, 30, 3000), (480, 288, 7200)), model="darroch"
    )
    assert found["estimate"] == approx(24_000)
