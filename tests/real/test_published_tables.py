"""The reports' own tables, read as a user would give them."""

import csv

import pytest
from pytest import approx

from fieldapp.estimates import runner
from fieldapp.estimates.formulas import wire_tags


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
