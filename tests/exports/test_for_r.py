"""The BTSPAS and SPAS exports hold what Abundance counts, whatever the second event is."""

import csv

import numpy as np
import pytest

from fieldapp import Project
from tests.estimates.records import FISHERY, store, taku_season, week
from tests.support import file_of


def numbers(path):
    return np.array(list(csv.reader(path.read_text().splitlines()))[1:], int)[:, 1:]


@pytest.mark.parametrize("protocol", ["taku", "susitna", "unalakleet"])
def test_each_design_exports_its_own_recaptures(demos, export, protocol):
    with Project.open(demos(protocol)) as demo:
        counts = demo.estimate("abundance", draws=100)["counts"]
        folder, said = export(demo, "btspas")
        matrix = np.loadtxt(export(demo, "spas")[0], delimiter=",")
    n1, m2, u2 = (numbers(folder / f"{name}.csv") for name in ("n1", "m2", "u2"))
    assert (n1.sum(), m2.sum()) == (counts["Marked"], counts["Recaptured"])
    assert (matrix[:-1].sum(), matrix[:-1, :-1].sum()) == (n1.sum(), m2.sum())
    assert u2.sum() + m2.sum() == pytest.approx(counts["C, as used"], abs=len(u2) / 2)
    assert len(n1) <= len(u2) < len(n1) + m2.shape[1]
    assert ("leave out dropout" in said) == (protocol != "unalakleet")
    assert ("radios <- 0" in (folder / "fit.R").read_text()) == (protocol == "unalakleet")


def test_a_fishery_that_outlasts_the_tags_gets_lags_of_zero(taku, export):
    store(taku_season(taku), "harvest", [{"date": week(6), "catch": 9}], **FISHERY)
    assert numbers(export(taku, "btspas")[0] / "m2.csv").tolist() == [[25, 0, 0, 0]] * 4


def test_unread_tags_are_shared_out_in_whole_fish(taku, export):
    taku_season(taku, unread=12).add("recovery", FISHERY | {"date": week(1, 3), "tag": 100})
    folder, said = export(taku, "btspas")
    assert numbers(folder / "m2.csv").tolist() == [[25, 1], [25, 0], [25, 0], [25, 0]]
    assert "not in recovery_data.csv" in said


def test_a_size_class_takes_its_share_of_the_catch(taku, export, run):
    taku_season(taku)
    store(taku, "wheel_fish", [{"tag": "900", "length_mm": 400}], date=week(0), species="sockeye")
    store(taku, "asl", [{"length_mm": 400}] + [{"length_mm": 550}] * 3, date=week(0, 1), **FISHERY)
    folder, _ = export(taku, "btspas", "--lengths", "510-")
    assert [numbers(folder / f"{n}.csv").ravel().tolist() for n in ("n1", "u2")] == [
        [125] * 4,
        [350] * 4,
    ]
    for lengths, words in (("350-509", "was recaptured"), ("big", "is not a size class")):
        assert (
            words
            in run(
                "export", file_of(taku).path, "spas", "-o", "x", "--lengths", lengths, status=1
            ).err
        )


def test_a_matrix_that_spas_would_refuse_comes_with_a_pooling(taku, export):
    store(taku_season(taku), "wheel_fish", [{"tag": "900"}], date=week(4), species="sockeye")
    assert "5 by 4 matrix" in (said := export(taku, "spas")[1])
    assert "row.pool.in = c(1, " in said


def test_no_recaptures_is_refused_with_the_reason(taku, run):
    taku.add("wheel_fish", {"date": week(0), "species": "sockeye", "tag": 1})
    taku.add("harvest", FISHERY | {"date": week(0), "catch": 10})
    assert (
        "nothing for R to fit"
        in run("export", file_of(taku).path, "btspas", "-o", "r", status=1).err
    )
