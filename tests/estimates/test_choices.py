"""The strata, classes and models that an analyst can choose, and the plan's own choice."""

import numpy as np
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
from tests.estimates.test_time_stratified import RISING, counts


def enter_weeks(project, run=RISING):
    found, tags = counts(*run), 0
    for number, (marks, seen) in enumerate(zip(found.marks, found.recaptures, strict=True)):
        own = [{"tag": str(tags + n + 1)} for n in range(int(marks))]
        tags += len(own)
        store(project, "wheel_fish", own, date=week(number), species="sockeye")
        lags = np.repeat(np.arange(len(seen)), seen.astype(int)).tolist()
        back = (tag | {"date": week(number + lag, 2)} for tag, lag in zip(own, lags, strict=False))
        store(project, "recovery", back, source="fishery", **FISHERY)
    catches = (found.unmarked + found.recovered).astype(int).tolist()
    store(
        project,
        "harvest",
        ({"date": week(n, 2), "catch": c} for n, c in enumerate(catches)),
        **FISHERY,
    )
    return project


def test_the_bayesian_model_is_used_when_the_tests_call_for_it_and_its_export_gives_the_same(
    taku, run, tmp_path
):
    found = abundance(enter_weeks(taku))
    assert found["of"].endswith("Time-stratified Petersen (Bayesian)")
    assert (found["estimate"], found["se"]) == (approx(122_945, rel=0.01), approx(4_194, rel=0.1))
    assert found["convergence"]["has_converged"]
    assert found["tables"]["weeks"][-1]["cumulative"] == approx(found["estimate"])
    with pytest.warns(UserWarning):
        taku.export("btspas", tmp_path / "r")
    again = run("estimate", "time-stratified", tmp_path / "r", "--json").json
    assert "do not hold the dropout" in " ".join(again["warnings"])
    assert [again[key] for key in ("estimate", "lower")] == approx(
        [found["estimate"], found["lower"]]
    )
    less = run(
        "estimate", "time-stratified", "r", "--dropout", 0.22, "--dropout-of", 50, "--json"
    ).json
    assert less["estimate"] == approx(0.78 * found["estimate"], rel=0.01)
    assert less["cv"] == approx((found["cv"] ** 2 + 0.22 / 0.78 / 50) ** 0.5, rel=0.1)


def test_a_model_that_does_not_converge_falls_back_to_the_pooled_petersen(taku):
    few = ([5, 9, 30, 40], "0 0; 0 0; 0 1; 0 0", [0, 0, 20, 60])
    found = abundance(enter_weeks(taku, few), model="time-stratified")
    assert found["estimate"] == approx(chapman(84, 81, 1))
    assert "did not converge" in " ".join(found["warnings"])
    assert found["convergence"]["has_converged"] is False


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("u2", "26,50", "26,", "line 3 has a blank cell"),
        ("u2", "26,50", "27,50", "week 27 follows week 25"),
        ("n1", "25,30", "25,3", "only 3 marks"),
        ("m2", "26,4,0", "26,4,1", "after week 26"),
        ("m2", "lag0,lag1", "lag1,lag2", "lag0, lag1"),
        ("n1", "25,30", "25,30.5", "fraction"),
    ],
)
def test_a_folder_that_does_not_add_up_is_refused_with_its_place(run, write, name, old, new, words):
    files = {"n1": "StatWeek,n1\n25,30\n26,40", "u2": "StatWeek,u2\n25,60\n26,50"}
    files["m2"] = "StatWeek,lag0,lag1\n25,3,2\n26,4,0"
    for each, text in files.items():
        write(text.replace(old, new) if each == name else text, f"{each}.csv")
    assert words in run("estimate", "time-stratified", ".", status=1).err


@pytest.mark.parametrize(
    ("rows", "columns"), [("28-29, 30-31", "28-29,30-31"), ("7/17", "2022-07-17")]
)
def test_strata_are_chosen_by_weeks_or_by_dates(taku, rows, columns):
    found = abundance(
        taku_season(taku, (250, 250, 750, 750)),
        model="darroch",
        pool_rows=rows,
        pool_columns=columns,
    )
    assert found["estimate"] == approx(250 / 50 * 500 + 250 / 50 * 1500)
    assert row_of(found, "matrix", marked_in="30-31") == {
        "marked_in": "30-31", "28-29": 0, "30-31": 50, "not_seen": 200, "marked": 250,
    }  # fmt: skip
    assert [(r["recaptured"], r["not_recaptured"]) for r in found["tables"]["by_marking"]] == [
        (50, 200)
    ] * 2
    assert [r["unmarked"] for r in found["tables"]["by_recovery"]] == [450, 1450]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pool_rows": "40-45"}, "not among stat weeks 28 to 31"),
        ({"pool_rows": "9/1"}, "has no fish"),
        ({"pool_rows": "28-30, 30-31"}, "stat week 30 is in two ranges"),
        ({"split": "big"}, "not a list of lengths"),
        ({"split": 600}, "was sampled in the second event"),
        ({"as_of": "2021-07-20", "year": 2022}, "not in season 2022"),
    ],
)
def test_a_choice_that_cannot_be_used_is_explained(taku, options, words):
    with pytest.raises(FieldappError, match=words):
        abundance(taku_season(taku), **options)


def enter_kinds(project, kinds, weir_ages=True):
    """Each kind is its traits, and its fish marked, recaptured, counted and sampled at the weir."""
    chinook, tags = {"species": "chinook"}, 10_000
    weir = chinook | {"site": "Deshka weir", "date": week(1)}
    for traits, marked, seen, counted, sampled in kinds:
        own = [{"tag": str(tags + n)} for n in range(marked)]
        tags += marked
        store(project, "wheel_fish", own, date=week(0), **chinook, **traits)
        store(project, "recovery", own[:seen], source="weir", **weir)
        store(project, "weir_count", [{"count": counted}], **weir)
        store(project, "asl", [traits | ({} if weir_ages else {"age": None})] * sampled, **weir)
    return project


YOUNG, OLD = (
    {"age": "1.2", "length_mm": 600, "sex": "M"},
    {"age": "1.3", "length_mm": 800, "sex": "F"},
)
# 20,000 fish of each age. The wheels take the young three times as often, and so may the weir.
FAIR_WEIR = [(YOUNG, 600, 150, 5000, 150), (OLD, 200, 50, 5000, 150)]
SELECTIVE_WEIR = [(YOUNG, 600, 270, 9000, 225), (OLD, 200, 30, 3000, 75)]


@pytest.mark.parametrize(
    ("kinds", "weir_ages", "words"),
    [
        (FAIR_WEIR, True, "Only the fish of the second event"),
        (FAIR_WEIR, False, "Its lengths give the share of each size"),
        (SELECTIVE_WEIR, True, "weighted by the run in each class"),
    ],
)
def test_composition_undoes_the_selectivity_that_the_tests_find(
    make_project, kinds, weir_ages, words
):
    # Sex tells the kinds apart too, which would make a class with no fish.
    project = enter_kinds(
        make_project("susitna"), [(t | {"sex": None}, *n) for t, *n in kinds], weir_ages
    )
    found, run = project.estimate("composition"), abundance(project)
    young = {"sex": "all", "age": "1.2"}
    assert row_of(found, "composition", **young)["estimate"] == approx(0.5, abs=0.01)
    assert row_of(found, "escapement", **young)["share"] == approx(0.5, abs=0.01)
    assert row_of(found, "composition", sex="all", age="all")["mean_length_mm"] == approx(
        700, abs=2
    )
    assert words in said(found)
    assert "cover less often than 95%" in " ".join(found["warnings"])
    assert [found[key] for key in ("estimate", "lower", "upper")] == [
        run[key] for key in ("estimate", "lower", "upper")
    ]


def test_the_sexes_are_estimated_apart_when_both_events_favor_one(make_project):
    kinds = [(traits | {"length_mm": 700}, *counts) for traits, *counts in SELECTIVE_WEIR]
    project = enter_kinds(make_project("susitna"), kinds)
    found = abundance(project)
    assert found["of"].endswith("Petersen by sex")
    assert found["estimate"] == approx(chapman(600, 9000, 270) + chapman(200, 3000, 30))
    together = abundance(project, sexes="together")
    assert together["estimate"] == approx(chapman(800, 12_000, 300))
    assert "call for classes" in " ".join(together["warnings"])


def test_size_classes_are_chosen_by_their_lengths(make_project):
    middle = ({"length_mm": 700}, 300, 60, 4000, 100)
    project = enter_kinds(
        make_project("susitna"), [*((t | {"sex": None}, *n) for t, *n in SELECTIVE_WEIR), middle]
    )
    found = abundance(project, split="650, 750 mm")
    assert [row["size"] for row in found["tables"]["sizes"]] == [
        "Under 650 mm",
        "650 to 749 mm",
        "750 mm and over",
    ]
    assert found["estimate"] == approx(
        chapman(600, 9000, 270) + chapman(300, 4000, 60) + chapman(200, 3000, 30)
    )
    assert len(abundance(project, split="plan")["tables"]["sizes"]) == 2


def test_each_weeks_lengths_stand_for_that_weeks_catch(taku):
    taku_season(taku, (100, 100, 100, 1700))
    store(taku, "wheel_fish", [{"tag": "900", "length_mm": 400}], date=week(0), species="sockeye")
    store(taku, "recovery", [{"tag": "900"}], date=week(0, 3), **FISHERY)
    for number, small in enumerate((80, 80, 80, 10)):
        store(
            taku,
            "asl",
            [{"length_mm": 400}] * small + [{"length_mm": 550}] * (100 - small),
            date=week(number, 1),
            **FISHERY,
        )
    found = abundance(taku, split=500, model="size")
    assert found["tables"]["sizes"][0]["examined"] == approx(0.8 * 300 + 0.1 * 1700)
