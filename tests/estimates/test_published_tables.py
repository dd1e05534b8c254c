"""Whole tables from the Alaska Department of Fish and Game's reports, given as a user would."""

from pytest import approx

from fieldapp.estimates import runner
from fieldapp.estimates.formulas import basics, sample_sizes
from fieldapp.forms.values.dates import add_days, stat_week
from tests.support import file_of

# Richards, Jaecks and Etherton 2013, Estimation of smolt production and harvest of Stikine River
# Chinook salmon, Appendix A2. Each stratum's tags, percent inspected, lambda, harvest and its SE.
STIKINE_STRATA = (
    (1, 60, 1, 168, 167), (1, 112, 1, 89, 89), (1, 40, 1, 251, 251),
    (2, 74, 1, 273, 193), (5, 51, 0.984, 1007, 461), (1, 100, 1, 100, 100),
    (1, 60, 1, 167, 166), (2, 45, 1, 449, 319), (2, 60, 1, 334, 237),
    (4, 59, 1, 686, 349), (3, 79, 1, 379, 221), (2, 47, 1, 427, 303),
    (5, 58, 0.973, 885, 405), (2, 33, 0.99, 612, 435), (4, 39, 0.994, 1041, 530),
    (4, 46, 0.998, 878, 447), (1, 37, 0.992, 271, 271), (1, 51, 1, 197, 197),
    (1, 99, 1, 102, 101), (1, 85, 1, 118, 118), (2, 100, 1, 201, 142),
    (2, 89, 1, 226, 160), (1, 66, 1, 152, 151), (7, 65, 1, 1073, 421),
    (5, 73, 1, 690, 316), (5, 80, 1, 626, 287), (4, 52, 1, 776, 395),
    (1, 37, 1, 271, 270), (1, 59, 1, 169, 169), (2, 36, 0.982, 573, 407),
    (2, 56, 0.987, 361, 256), (3, 49, 0.984, 623, 364), (1, 67, 0.989, 151, 150),
    (1, 100, 1, 100, 100), (1, 98, 1, 102, 102), (2, 100, 1, 201, 142),
    (3, 100, 1, 301, 175),
)  # fmt: skip
STIKINE_G_THETA = 0.014

# Joy and Reed 2014, Fishery Data Series 14-32. Table 9: share, its SE, fish and their SE.
UNALAKLEET_ESCAPEMENT = {
    ("M", "1.0"): (0.009, 0.005, 62, 36),
    ("M", "1.1"): (0.041, 0.012, 281, 133),
    ("M", "1.2"): (0.236, 0.026, 1625, 650),
    ("M", "1.3"): (0.222, 0.031, 1531, 419),
    ("M", "2.2"): (0.004, 0.004, 26, 26),
    ("M", "1.4"): (0.093, 0.017, 641, 260),
    ("M", "2.3"): (0.006, 0.005, 44, 32),
    ("F", "1.3"): (0.062, 0.014, 428, 160),
    ("F", "1.4"): (0.327, 0.028, 2250, 882),
}
# Table 10: each age's share of a river's males or females, and its SE. The report prints no counts,
# so the first number, the fish of that age, is inferred from the shares and the sample sizes.
UNALAKLEET_AGES = {
    ("north", "M"): {
        "1.0": (2, 0.02, 0.02),
        "1.1": (4, 0.05, 0.02),
        "1.2": (25, 0.28, 0.05),
        "1.3": (45, 0.51, 0.05),
        "1.4": (11, 0.12, 0.04),
        "2.3": (1, 0.01, 0.01),
    },
    ("north", "F"): {
        "1.3": (10, 0.22, 0.06),
        "1.4": (36, 0.78, 0.06),
    },
    ("unalakleet", "M"): {
        "1.0": (1, 0.01, 0.01),
        "1.1": (8, 0.08, 0.03),
        "1.2": (45, 0.45, 0.05),
        "1.3": (28, 0.28, 0.04),
        "2.2": (1, 0.01, 0.01),
        "1.4": (17, 0.17, 0.04),
        "2.3": (1, 0.01, 0.01),
    },
    ("unalakleet", "F"): {
        "1.3": (10, 0.14, 0.04),
        "1.4": (64, 0.86, 0.04),
    },
}
UNALAKLEET_SEXED = {
    ("north", "M"): 99,
    ("north", "F"): 51,
    ("unalakleet", "M"): 116,
    ("unalakleet", "F"): 82,
}

# Bednarski and others 2022, Tagging response, distribution, and inriver abundance of Taku River
# sockeye salmon, Table 1. Weeks 21 to 40, of which the first starts on 15 May 2022.
TAKU_CATCH = (0, 0, 0, 7, 29, 78, 269, 279, 453, 592, 665, 470, 220, 268, 115, 85, 28, 4, 0, 0)
TAKU_RADIOS = (0, 0, 0, 1, 5, 14, 48, 50, 81, 106, 120, 85, 40, 48, 21, 15, 5, 1, 0, 0)


def test_the_stikines_harvest(write):
    lines = [",".join(map(str, (*row[:4], STIKINE_G_THETA))) for row in STIKINE_STRATA]
    path = write("\n".join(["m,phi_pct,lambda,r,g_inv_theta", *lines]))
    *_, harvests, errors = zip(*STIKINE_STRATA, strict=True)
    found = runner.run("harvest", path, {}).as_json()
    assert [row["se"] for row in found["tables"]["strata"]] == approx(errors, abs=1)
    shared, apart = found["tables"]["estimates"]
    # The printed strata are rounded, and add up to 15,030.
    assert apart["estimate"] == approx(15_028, abs=2)
    assert (apart["se"], shared["se"]) == approx((1_709, 2_440), abs=1)
    assert any("112%" in warning for warning in found["warnings"])
    # From the tags alone, with the theta that the printed harvests imply.
    expanded = runner.run("harvest", path, {"theta": 1 / 100.35}).as_json()["tables"]["strata"]
    assert [row["estimate"] for row in expanded] == approx(harvests, rel=0.015)


def test_the_takus_weeks_and_radio_schedule():
    assert [stat_week(add_days("2022-05-15", 7 * n)) for n in range(20)] == list(range(21, 41))
    assert sample_sizes.schedule(640, TAKU_CATCH) == list(TAKU_RADIOS)


def test_the_unalakleets_ages_by_sex_and_river_from_ordinary_records(project):
    with file_of(project).writing() as batch:
        for (site, sex), ages in UNALAKLEET_AGES.items():
            fish = {"date": "2022-07-12", "species": "chinook", "site": site, "sex": sex}
            aged = [age for age, (count, _, _) in ages.items() for _ in range(count)]
            for age in aged + [None] * (UNALAKLEET_SEXED[site, sex] - len(aged)):
                batch.add("asl", fish | {"age": age})
    found = project.estimate("composition", strata="north=2355; unalakleet=4533, 2422", by="site")
    ours = {(row["sex"], row["age"]): row for row in found["tables"]["escapement"]}
    for key, printed in UNALAKLEET_ESCAPEMENT.items():
        assert (ours[key]["share"], ours[key]["share_se"]) == approx(printed[:2], abs=5e-4), key
        assert (ours[key]["estimate"], ours[key]["se"]) == approx(printed[2:], abs=0.5), key
    sample = {
        (row["group"], row["sex"], row["age"]): row["fish"]
        for row in found["tables"]["composition"]
    }
    for (site, sex), ages in UNALAKLEET_AGES.items():
        aged = sum(count for count, _, _ in ages.values())
        for age, (_, *printed) in ages.items():
            share = basics.proportion(sample[site, sex, age], aged)
            assert [share.value, share.se] == approx(printed, abs=0.0051), (site, sex, age)
