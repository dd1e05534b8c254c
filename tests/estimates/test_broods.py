"""Smolt, theta, harvest and index counts from records as the plans really collect them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from fieldapp import FieldappError
from fieldapp.estimates.formulas import expansion, wire_tags
from fieldapp.estimates.formulas.basics import Estimate
from fieldapp.estimates.formulas.wire_tags import Release, Returns
from tests.estimates.records import chapman, row_of, said, store
from tests.support import SHEET, file_of

CHINOOK, CODE = {"species": "chinook"}, "040001"
SMOLT = chapman(40_000, 2500, 100)


@pytest.fixture
def stikine(make_project):
    return make_project("stikine")


def released(project, **values):
    own = {
        "tag_code": CODE,
        "brood_year": 2015,
        "stage": "smolt",
        "released": 40_000,
        "valid_tagged": 40_000,
    }
    store(project, "past_release", [CHINOOK | own | values])
    return project


def returned(project, aged_every=1, on_forms=False):
    """Each year, 500 adults of brood 2015 with 20 clips, among 200 of an untagged brood."""
    for ocean in range(1, 6):
        where = CHINOOK | {"date": f"{2017 + ocean}-07-01", "site": "Kakwan"}
        clipped = {
            "age": f"1.{ocean}",
            "adipose_clip": "Y",
            "head_status": "read",
            "tag_code": CODE,
        }
        rest = [f"1.{ocean}"] * 480 + [f"2.{ocean}"] * 200
        fish = [{"age": age if n % aged_every == 0 else None} for n, age in enumerate(rest)]
        if on_forms:
            fish = [each for each in fish if each["age"]]
            store(project, "rack_sample", [{"checked": 700, "clips_seen": 20}], **where)
        store(project, "asl", [clipped] * 20 + fish, **where)
    return project


@pytest.mark.parametrize("on_forms", [False, True])
def test_adults_with_no_age_are_shared_among_the_broods(stikine, on_forms):
    returned(released(stikine), aged_every=4, on_forms=on_forms)
    found = stikine.estimate("smolt", brood=2015, draws=2000)
    assert found["estimate"] == approx(SMOLT)
    assert stikine.estimate("marked-fraction", brood=2015, draws=200)["estimate"] == approx(0.04)
    spread = 12 / 17 * 5 / 17
    assert found["counts"]["SE of adults examined"] ** 2 == approx(
        5 * spread * (510**2 / 169 + 510)
    )


def test_clipped_fish_do_not_count_for_more_because_all_of_them_are_aged(stikine):
    found = returned(stikine, aged_every=4).estimate("composition", abundance=700)
    assert row_of(found, "escapement", sex="all", age="1.5")["estimate"] == approx(500)


def test_a_site_with_no_aged_unclipped_fish_is_left_out_whole(stikine):
    returned(released(stikine))
    store(
        stikine,
        "asl",
        [{"age": "1.3", "adipose_clip": "Y"}] * 9 + [{}] * 200,
        date="2020-08-01",
        site="Weir",
        **CHINOOK,
    )
    found = stikine.estimate("smolt", brood=2015, draws=100)
    assert found["estimate"] == approx(SMOLT)
    assert "2020, Weir: 209 adults cannot be shared" in " ".join(found["warnings"])


def sheets(project, *changes):
    for number, change in enumerate(changes):
        counter = {
            "counter_begin": 10_000 * number,
            "counter_end": 10_000 * (number + 1),
            "retags": 0,
        }
        tested = {"overnight_morts": 0, "tested_with_cwt": 100, "tested_without_cwt": 0}
        own = {"date": f"2017-05-{number + 1:02}", "tag_code": CODE, "stage": "smolt"}
        project.add("cwt_log", SHEET | counter | tested | own | change)
    return project


def test_an_untested_batch_is_still_released(stikine):
    untested = dict.fromkeys(("overnight_morts", "tested_with_cwt", "tested_without_cwt"))
    found = returned(sheets(stikine, {}, {}, {}, untested)).estimate("smolt", brood=2015, draws=100)
    assert found["estimate"] == approx(SMOLT)
    assert "04-00-01 has 10,000 fish with no retention test" in " ".join(found["warnings"])


def test_another_species_on_the_code_takes_nothing_with_it(stikine):
    coho = {"species": "coho", "counter_end": 40_020, "tested_with_cwt": 20}
    found = returned(sheets(stikine, {}, {}, {}, {}, coho)).estimate("smolt", brood=2015, draws=100)
    assert found["estimate"] == approx(SMOLT)


def test_fall_sheets_with_no_stage_are_parr_of_the_right_brood(unuk):
    sheets(unuk, {"date": "2016-10-03", "stage": None, "tag_code": "040002"}, {})
    store(unuk, "recovery", [{"tag_code": "040002"}] * 50, date="2020-06-01", **CHINOOK)
    found = returned(unuk).estimate("smolt", brood=2015)
    assert found["counts"]["Clipped parr released"] == 10_000
    assert found["estimate"] == approx(chapman(15_000, 2500, 100))
    assert "taken as parr, from their date" in " ".join(found["warnings"])


def test_every_impossible_survival_is_flagged(run, write):
    releases = write(
        "brood_year,season,released_clipped,released_valid_cwt\n"
        + "".join(
            f"{year},{season},9000,9000\n" for year in (1, 2, 3) for season in ("fall", "spring")
        ),
        "releases.csv",
    )
    returns = write(
        "brood_year,sampled,clips,sacrificed,cwt_total,cwt_fall,cwt_spring\n"
        "1,500,30,30,30,20,10\n2,900,90,90,90,30,60\n3,500,25,25,25,15,10\n"
    )
    found = run("estimate", "smolt", releases, "--returns", returns, "--json").json
    assert [row["flag"] for row in found["tables"]["broods"]] == [
        "Survival over 1",
        None,
        "Survival over 1",
    ]
    assert all(words in said(found) for words in ("year 1 is 2.00", "year 3 is 1.50"))


def test_smolt_and_parr_are_unbiased_with_few_tags_and_their_intervals_hold():
    rng, found = np.random.default_rng(1), []
    for _ in range(3000):
        # 600,000 parr, of which half survive. 40,000 are clipped in fall and 8,000 in spring.
        fall, spring, _ = rng.multinomial(
            400, np.array([20_000, 8_000, 272_000]) / 300_000
        ).tolist()
        pair, adults = (
            (Release(8000, 8000, spring), Release(40_000, 40_000, fall)),
            Returns(400, fall + spring, 0, 0),
        )
        found.append([wire_tags.juveniles(*order, adults) for order in (pair, pair[::-1])])
    for estimates, truth in zip(zip(*found, strict=True), (300_000, 600_000), strict=True):
        assert np.mean([each.value for each in estimates]) == approx(truth, rel=0.03)
        assert 0.93 <= np.mean([e.interval[0] <= truth <= e.interval[1] for e in estimates]) <= 0.97


def test_the_clip_rate_over_time_and_the_recovery_of_each_code(stikine):
    released(released(stikine), tag_code="040002", released=10_000, valid_tagged=10_000)
    for day, code, clips in (("2020-06-01", CODE, 40), ("2020-07-01", "040002", 10)):
        clipped = {"adipose_clip": "Y", "head_status": "read", "tag_code": code}
        store(
            stikine, "asl", [clipped] * clips + [{}] * (200 - clips), date=day, age="1.3", **CHINOOK
        )
    found = stikine.estimate("marked-fraction", draws=100)
    assert [(row["period"], row["rate"]) for row in found["tables"]["clips"]] == [
        ("2020, week 23", 0.2),
        ("2020, week 27", 0.05),
    ]
    assert [(row["per_thousand"], row["mean_week"]) for row in found["tables"]["codes"]] == [
        (1, 23),
        (1, 27),
    ]
    assert [row["verdict"] for row in found["tables"]["tests"]] == ["rejected", "not rejected"]
    assert "clip rate changes through the season in 2020" in said(found)


def harvest(project, samples, tags):
    where = CHINOOK | {"site": "District 108"}
    store(released(project), "harvest", ({"catch": 1000} | row for row in samples), **where)
    store(project, "recovery", tags, source="fishery", tag_code=CODE, **where)
    return project.estimate("harvest", theta=0.04)


WEEKS = [{"date": "2022-06-05", "inspected": 800}, {"date": "2022-06-12", "inspected": 100}]
GEARS = [
    {"date": "2022-06-05", "fishery": "troll", "inspected": 20},
    {"date": "2022-06-05", "fishery": "drift gillnet", "inspected": 800},
]
TROLL = [{"date": "2021-10-11", "inspected": 300}, {"date": "2022-05-01", "inspected": 600}]


@pytest.mark.parametrize(
    ("samples", "tag", "fish"),
    [
        (WEEKS, {"date": "2022-06-09"}, 125),
        (
            [WEEKS[0] | {"date": "2022-06-11"}, WEEKS[1] | {"date": "2022-06-04"}],
            {"date": "2022-06-06"},
            125,
        ),
        (GEARS, {"date": "2022-06-05", "fishery": "Drift Gillnet"}, 125),
        (
            [row | {"period": str(n)} for n, row in enumerate(WEEKS, 23)],
            {"date": "2022-06-13", "period": "23"},
            125,
        ),
        (TROLL, {"date": "2022-01-15"}, 4 / 0.3 / 0.04),
        (
            [TROLL[0] | {"last_date": "2022-04-30"}, TROLL[1]],
            {"date": "2022-04-29"},
            4 / 0.3 / 0.04,
        ),
    ],
)
def test_a_tag_belongs_to_the_stratum_that_holds_it(stikine, samples, tag, fish):
    found = harvest(stikine, samples, [tag] * 4)
    assert found["estimate"] == approx(fish)
    assert ("assumed to run" in said(found)) == (samples == TROLL)


def test_a_tag_that_two_fisheries_could_hold_is_asked_about(stikine):
    with pytest.raises(FieldappError, match="Enter each recovery's fishery"):
        harvest(stikine, GEARS, [{"date": "2022-06-05"}] * 4)


def test_a_tag_from_a_week_with_no_sample_is_left_out_and_named(stikine):
    found = harvest(stikine, WEEKS, [{"date": "2022-06-09"}, {"date": "2022-06-22"}])
    assert found["estimate"] == approx(1 / 0.8 / 0.04)
    assert "District 108 on 22 Jun 2022" in " ".join(found["warnings"])


def test_the_index_is_of_the_index_streams_and_its_interval_uses_t(unuk):
    past = (
        {"year": 2010 + n, "index_count": 1000, "estimate": e}
        for n, e in enumerate((4000, 4800, 5600))
    )
    store(unuk, "past_escapement", past, **CHINOOK)
    streams = file_of(unuk).protocol.abundance.index_sites
    counts = ({"site": site, "live": 100} for site in (*streams[1:], "Boundary Creek"))
    store(unuk, "survey", counts, date="2022-08-10", size_class="large", **CHINOOK)
    found = unuk.estimate("expansion")
    assert found["estimate"] == approx(2400)
    assert f"No count of large fish is entered for {streams[0]}" in " ".join(found["warnings"])
    spread = np.log1p(0.64 * (1 + 1 / 3) / 4.8**2) ** 0.5
    assert found["upper"] == approx(2400 * np.exp(stats.t.ppf(0.975, 2) * spread))


def test_an_expansion_keeps_its_interval_when_errors_cancel_the_spread():
    # The factors 3, 4 and 5 have s² = 1, and their own variances of 1.3 leave 1/30.
    years = [Estimate(value, 1.3) for value in (3, 4, 5)]
    found = expansion.escapement(expansion.factor(years), years, 100)
    assert found.variance == approx(100**2 / 30)
    reach = math.exp(4.303 * math.sqrt(math.log(1 + 0.7 * 4 / 3 / 16)))
    assert found.interval == approx((400 / reach, 400 * reach), rel=1e-3)
