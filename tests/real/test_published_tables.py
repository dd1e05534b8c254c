"""The reports' own tables, read as a user would give them."""

import csv
from collections import Counter

import pytest
from pytest import approx

from fieldapp.estimates import runner
from fieldapp.estimates.formulas import basics, sample_sizes, wire_tags
from fieldapp.forms.values.dates import stat_week
from tests.support import file_of


@pytest.fixture
def published(real):
    return real / "published"


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def estimate(method, source, **options):
    return runner.run(method, source, options).as_json()


def test_theta_of_the_unuks_broods(published):
    found = estimate("marked-fraction", published / "000_appB_marked_fraction.csv", draws=200)
    ours = {row["brood_year"]: row for row in found["tables"]["broods"]}
    printed = {
        int(r["brood_year"]): float(r["pct_cwt_theta"])
        for r in table(published / "000_appB_totals.csv")
        if r["pct_cwt_theta"]
    }
    off = [
        year
        for year, theta in printed.items()
        if ours[year]["estimate"] and abs(100 * ours[year]["estimate"] - theta) > 0.051
    ]
    assert len(printed) >= 23
    assert len(off) <= 2, off
    assert [100 * ours[year]["eq16"] for year in (1994, 1999, 2015)] == approx(
        [7.435, 9.687, 11.650], abs=5e-4
    )


def test_the_unuks_smolt(published):
    returns = published / "000_appB_marked_fraction.csv"
    found = estimate("smolt", published / "000_appA_releases.csv", returns=returns, brood=1996)
    assert found["estimate"] == approx(521_454.6, abs=0.1)


def test_the_stikines_harvest(published):
    path = published / "001_appA2_harvest.csv"
    printed, own = table(path), estimate("harvest", path)
    assert [row["se"] for row in own["tables"]["strata"]] == approx(
        [float(row["se_r"]) for row in printed], abs=1
    )
    shared, apart = own["tables"]["estimates"]
    assert (apart["estimate"], apart["se"], shared["se"]) == approx((15_028, 1_709, 2_440), abs=3)
    assert any("112%" in warning for warning in own["warnings"])
    expanded = estimate("harvest", path, theta=1 / 100.35)["tables"]["strata"]
    assert [row["estimate"] for row in expanded] == approx(
        [float(row["r"]) for row in printed], rel=0.015
    )


def test_the_stikines_anticipated_errors(real):
    lines = next((real.parent / "reports").glob("001_*")).read_text("utf-8").splitlines()[543:604]
    errors = []
    for cells in (line.split("\t") for line in lines):
        if len(cells) == 13 and cells[7].replace(",", "").isdigit() and cells[11].isdigit():
            fish, g_p, g_catch, printed = (
                float(cells[n].replace(",", "").replace("-", "0") or 0) for n in (7, 9, 10, 11)
            )
            # The table rounds m but not G(p), so m is taken back from that.
            errors.append(
                (wire_tags.harvest(fish, 1 / (g_p + 1 / fish), 83 / 75**2, g_catch).se, printed)
            )
    assert len(errors) >= 49
    assert [ours for ours, _ in errors] == approx([printed for _, printed in errors], rel=0.025)


def test_the_stikines_expansion_factor(published):
    found = estimate(
        "expansion", published / "001_table1_escapement_weir.csv", last_year=1999, count=1000
    )
    assert (found["estimate"], found["se"] ** 2) == approx((5_098.8, 716_100), rel=1e-4)


def test_the_takus_weeks_and_radio_schedule(published):
    weeks = [row for row in table(published / "004_table1_radio_schedule.csv") if row["start_date"]]
    assert [stat_week(row["start_date"]) for row in weeks] == list(range(21, 41))
    catches = [float(row["catch"]) for row in weeks]
    assert sample_sizes.schedule(640, catches) == [int(row["radio"]) for row in weeks]


def test_the_unalakleets_ages_by_sex_and_river_from_ordinary_records(published, project):
    counts, aged = table(published / "derived_002_inferred_age_counts.csv"), Counter()
    with file_of(project).writing() as batch:
        for row in counts:
            aged[row["site"], row["sex"]] += int(row["n_aged"])
        unaged = {
            (r["site"], r["sex"]): r
            | {"age": None, "n_aged": int(r["n_this_sex"]) - aged[r["site"], r["sex"]]}
            for r in counts
        }
        for row in (*counts, *unaged.values()):
            fish = {
                "date": "2022-07-12",
                "species": "chinook",
                "site": row["site"],
                "age": row["age"],
            }
            for _ in range(int(row["n_aged"])):
                batch.add("asl", fish | {"sex": row["sex"][0].upper()})
    found = project.estimate("composition", strata="north=2355; unalakleet=4533, 2422", by="site")
    ours = {(row["sex"], row["age"]): row for row in found["tables"]["escapement"]}
    for row in table(published / "002_table9_age_sex.csv"):
        own = ours[row["sex"][0].upper(), row["age"]]
        assert (own["share"], own["share_se"]) == approx(
            (float(row["p"]), float(row["se_p"])), abs=5e-4
        )
        assert (own["estimate"], own["se"]) == approx(
            (float(row["n_hat"]), float(row["se_n"])), abs=0.5
        )
    sample = {
        (row["group"], row["sex"], row["age"]): row["fish"]
        for row in found["tables"]["composition"]
    }
    for row in (
        row
        for row in table(published / "002_table10_age_by_river.csv")
        if row["se_p"] and row["site"] != "tagging"
    ):
        share = basics.proportion(
            sample[row["site"], row["sex"][0].upper(), row["age"]], aged[row["site"], row["sex"]]
        )
        assert (share.value, share.se) == approx((float(row["p"]), float(row["se_p"])), abs=0.0051)
