import numpy as np
import pytest
from pytest import approx

from fieldapp import FieldappError
from fieldapp.estimates.formulas import mark_recapture
from fieldapp.estimates.formulas.basics import Share
from fieldapp.estimates.formulas.mark_recapture import Experiment, Fish
from tests.populations import PROTOCOLS, enter_run
from tests.support import file_of

SOCKEYE = {"date": "2022-07-12", "species": "sockeye"}


def by_method(found):
    return {row["method"]: row for row in found["tables"]["estimates"]}


def test_over_many_runs_the_estimate_is_unbiased_and_its_interval_holds():
    rng, size, estimates = np.random.default_rng(1), 10_000, []
    for _ in range(1500):
        stayed, dropped, examined = (
            rng.binomial(size, 0.06),
            rng.poisson(120),
            rng.binomial(size, 0.15),
        )
        seen = rng.hypergeometric(stayed, size - stayed, examined)
        marked = [Fish(500, seen_on="x")] * seen + [Fish(500)] * (stayed + dropped - seen)
        dropout = Share.of(rng.hypergeometric(dropped, stayed, 120), 120)
        estimates.append(mark_recapture.pooled(Experiment(marked, {"": examined}, dropout=dropout)))
    assert np.mean([each.value for each in estimates]) == approx(size, rel=0.02)
    assert (
        0.93
        <= np.mean([each.interval[0] <= size <= each.interval[1] for each in estimates])
        <= 0.97
    )


@pytest.mark.parametrize("design", PROTOCOLS)
def test_each_design_finds_a_known_run_in_ordinary_records(make_project, design):
    project = make_project(PROTOCOLS[design])
    size = enter_run(file_of(project), design, seed=1)
    found = project.estimate("abundance", draws=20_000)
    assert found["lower"] < size < found["upper"] < 1.5 * size
    assert by_method(found)[f"{found['of'].split(': ')[1]}, bootstrap"]["se"] == approx(
        found["se"], rel=0.1
    )
    assert found == project.estimate("abundance", draws=20_000)
    assert found != project.estimate("abundance", draws=20_000, seed=2)


@pytest.mark.parametrize("design", ["fishery", "weir"])
def test_planted_size_selectivity_is_found_and_corrected(make_project, design):
    project = make_project(PROTOCOLS[design])
    size = enter_run(file_of(project), design, seed=1, size=40_000, selective=True)
    found = project.estimate("abundance", draws=1000)
    assert "case IV" in found["advice"][0]
    assert found["of"].endswith("Petersen by size")
    assert found["lower"] < size < found["upper"]
    assert by_method(found)["Pooled Petersen"]["upper"] < size


@pytest.fixture
def small(taku):
    """20 marks, 200 examined and 4 recaptures: 21 x 201 / 5 - 1 = 843.2."""
    for tag in range(1, 21):
        taku.add("wheel_fish", SOCKEYE | {"tag": tag, "length_mm": 550, "marks": "LAA"})
    taku.add("harvest", SOCKEYE | {"date": "7/15", "site": "Canadian fishery", "catch": 200})
    for tag in range(1, 5):
        recover(taku, tag)
    return taku


def recover(project, tag, **values):
    project.add(
        "recovery",
        SOCKEYE
        | {"date": "7/15", "site": "Canadian fishery", "source": "fishery", "tag": tag}
        | values,
    )


def test_recaptures_that_cannot_count_are_left_out_and_named(small):
    recover(small, "004")
    recover(small, 99)
    recover(small, 5, date="7/1")
    recover(small, 6, site="U.S. fishery")
    recover(small, 7, sample_type="select")
    found = small.estimate("abundance", draws=100)
    assert found["estimate"] == approx(843.2)
    assert sorted(found["left_out"].values()) == [1] * 5
    said = " ".join(found["warnings"])
    assert all(
        words in said for words in ("only 4 recaptures", "already recaptured", "never put out")
    )


def test_an_agreed_dropout_and_tag_loss_lower_the_estimate(small):
    assert small.estimate("abundance", dropout=0.22, dropout_of=50, draws=100)[
        "estimate"
    ] == approx(843.2 * 0.78)
    assert small.estimate("abundance", tag_loss=0.25, draws=100)["estimate"] == approx(
        16 * 201 / 5 - 1
    )


def test_no_recaptures_gives_an_explanation_and_no_number(taku):
    taku.add("wheel_fish", SOCKEYE | {"tag": 1})
    with pytest.raises(FieldappError, match="Enter them under Harvest"):
        taku.estimate("abundance")
    taku.add("harvest", SOCKEYE | {"catch": 200})
    with pytest.raises(FieldappError, match="needs recaptures"):
        taku.estimate("abundance")


def test_the_weir_counts_a_pit_code_once_and_only_large_enough_fish(make_project, write):
    susitna = make_project("susitna")
    for n in range(10):
        susitna.add("tag_inventory", {"tag": 10_000 + n, "pit": f"3DD.003BC9A5F{n}"})
        susitna.add("wheel_fish", {"date": "6/1", "tag": 10_000 + n, "length_mm": 800})
    reads = "".join(
        f"TAG: 01 06/10/2022 0{h}:00:00.000 3DD.003BC9A5F{n}\n" for h in (1, 5) for n in (0, 1)
    )
    susitna.load(write(reads, "weir.log"), site="Deshka weir")
    susitna.add("weir_count", {"date": "6/10", "site": "Deshka weir", "count": 400})
    for length in (450, 700, 800, 900):
        susitna.add("asl", {"date": "6/10", "site": "Deshka weir", "length_mm": length})
    assert susitna.estimate("abundance", dropout=0.2, draws=100)["estimate"] == approx(
        9 * 301 / 3 - 1
    )


def test_one_week_of_recaptures_is_not_said_to_pass_the_consistency_tests(small):
    advice = " ".join(small.estimate("abundance", draws=100)["advice"])
    assert "Consistency over time cannot be tested" in advice
    assert "not rejected" not in advice


def test_an_estimate_warns_of_fish_from_a_simulated_device(small):
    assert "simulated" not in str(small.estimate("abundance", draws=100)["warnings"])
    small.add("wheel_fish", SOCKEYE | {"tag": 21, "comments": "SIMULATED readings: length"})
    assert "1 record with made-up values" in small.estimate("abundance", draws=100)["warnings"][0]
