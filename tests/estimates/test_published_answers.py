"""Answers printed in the five reports, and by SPAS, recapr and cwtr, within their rounding."""

import numpy as np
import pytest
from pytest import approx

from fieldapp.errors import CannotEstimate
from fieldapp.estimates.formulas import (
    basics,
    composition,
    darroch,
    expansion,
    fish_classes,
    mark_recapture,
    sample_sizes,
    significance_tests,
    wire_tags,
)
from fieldapp.estimates.formulas.basics import Estimate, Share
from fieldapp.estimates.formulas.darroch import Strata
from fieldapp.estimates.formulas.wire_tags import Release, Returns

CONNE_1992 = (
    "149 126 0 0 0 0 1561; 0 308 65 0 0 0 1235; 0 0 161 77 0 0 884; 0 0 0 67 7 0 215; "
    "0 0 0 0 17 3 71; 0 0 0 0 0 13 16; 1895 8503 2184 525 155 118 0"
)
CONNE_1991 = (
    "9 21 0 0 0 0 171; 0 101 22 1 0 0 763; 0 0 128 49 0 0 934; 0 0 0 48 12 0 434; "
    "0 0 0 0 7 0 49; 0 0 0 0 0 0 4; 351 2736 3847 1818 543 191 0"
)


def matrix(text):
    return np.array([row.split() for row in text.split(";")], float)


def pair(estimate):
    return estimate.value, estimate.se


def dice():
    return np.random.default_rng(1)


@pytest.mark.parametrize(
    ("population", "fixed", "d", "printed"),
    [
        (3_000_000, 5_048, None, 40_868),
        (97_500, 1_950, 392, 16_047),
        (100_000, 975, 96, 8_884),
        (80_000, 780, 96, 8_691),
        (60_000, 585, 96, 8_387),
        (40_000, 390, 96, 7_839),
        (20_000, 195, 96, 6_555),
        (309_112, 1_100, None, 18_391),
    ],
)
def test_robson_and_regier(population, fixed, d, printed):
    d = d or sample_sizes.robson_regier_d(0.25, 0.05)
    assert sample_sizes.robson_regier(population, fixed, d) == approx(printed, abs=0.5)


def test_the_plans_other_sample_sizes():
    exact_d = [
        sample_sizes.robson_regier_d(*each) for each in ((0.25, 0.05), (0.1, 0.05), (0.18, 0.1))
    ]
    assert exact_d == approx([69.8337, 391.449, 85.713], abs=0.001)
    assert [round(sample_sizes.for_mean(sd, 1)) for sd in (6.5, 7, 10)] == [162, 188, 384]
    assert [sample_sizes.for_proportion(0.5, d) for d in (0.1, 0.05)] == approx([96.04, 384.16])
    several = [
        sample_sizes.for_proportions(d) / (1 - loss)
        for d, loss in ((0.1, 0.17), (0.05, 0), (0.15, 0), (0.15, 0.25))
    ]
    assert several == approx([153.44, 509.43, 56.60, 75.47], abs=0.01)
    assert sample_sizes.for_proportions(1, 0.1) == approx(1.00635, abs=1e-5)
    assert round(sample_sizes.for_regression(0.1)) == 130


@pytest.mark.parametrize(
    ("table", "statistic", "p", "df"),
    [
        ("10 26; 19 19; 10 11; 17 14", 5.9672, 0.1132, 3),
        ("10 26; 46 44", 5.6700, 0.0173, 1),
        ("7 552; 18 648; 16 573; 15 582", 3.7447, 0.2904, 3),
        ("7 552; 49 1803", 3.6755, 0.0552, 1),
        ("3 12 47; 6 19 30", 5.9363, 0.0514, 2),
        ("7 545; 49 1754", 3.8254, 0.0505, 1),
    ],
)
def test_the_unalakleets_chi_squares(table, statistic, p, df):
    found = significance_tests.chi_square(matrix(table))
    assert (found.statistic, found.p, found.df) == approx((statistic, p, df), abs=5e-5)


def test_recaprs_consistency_tests_and_chapman():
    tests = significance_tests.consistency(
        np.array([284, 199]), np.array([347, 3616, 1489]), matrix("30 15 1; 0 22 15")
    )
    assert [test.statistic for test in tests.values()] == approx(
        [44.43179, 125.4408, 0.47193], abs=5e-5
    )
    assert pair(basics.chapman(100, 100, 20)) == approx((484.7619, 82.03151), abs=5e-5)
    assert pair(basics.chapman(126, 2355, 56)) == approx((5248.3, 505.5), abs=0.05)


@pytest.mark.parametrize(
    ("seen", "fish", "se"),
    [
        ("3 7; 4 42", 7286.14, 2416.77),
        ("4 6; 3 43", 6563.45, 1490.43),
        ("5 5; 2 44", 6226.20, 1142.27),
        ("6 4; 1 45", 6030.95, 965.97),
        ("7 3; 0 46", 5903.61, 861.76),
    ],
)
def test_darroch_on_the_matrices_that_fit_the_unalakleets_margins(seen, fish, se):
    strata = Strata(np.array([36.0, 90]), np.array([552.0, 1803]), matrix(seen))
    assert pair(darroch.closed_form(strata).abundance) == approx((fish, se), abs=0.005)
    assert pair(darroch.likelihood(strata).abundance) == approx((fish, se), rel=0.002)


def test_spas_on_the_conne_river():
    later, earlier = (Strata.from_spas(matrix(each)) for each in (CONNE_1992, CONNE_1991))
    for fit in (darroch.closed_form, darroch.likelihood):
        assert pair(fit(later).abundance) == approx((71_127, 2_246), abs=1)
    pooled = [
        pair(basics.chapman(s.marks.sum(), s.examined.sum(), s.seen.sum()))
        for s in (later, earlier)
    ]
    assert pooled == [approx((71_956, 1_969), abs=0.5), approx((68_228, 3_090), abs=0.5)]
    with pytest.raises(CannotEstimate, match=r"singular.*Pool"):
        darroch.closed_form(earlier)


@pytest.mark.parametrize("turn", [False, True])
def test_maximum_likelihood_recovers_a_run_from_its_expected_counts(turn):
    # 6,000 and 4,000 fish, marked at 5% and 10%, over three strata sampled at 10, 20 and 30%.
    moving = np.array([[3000, 2000, 1000], [0, 1000, 3000]])
    marking, sampling = np.array([0.05, 0.1]), np.array([0.1, 0.2, 0.3])
    strata = Strata(
        moving.sum(1) * marking, moving.sum(0) * sampling, moving * marking[:, None] * sampling
    )
    assert darroch.fit(strata.transposed() if turn else strata).abundance.value == approx(
        10_000, rel=1e-4
    )


@pytest.mark.parametrize(
    ("p_values", "sizes", "case"),
    [
        ((0.47, 0.009, 0.009), (126, 150, 56), "III"),  # the Unalakleet's
        ((0.5, 0.5, 0.5), (500, 500, 50), "I"),
        ((0.01, 0.5, 0.01), (500, 500, 50), "II"),
        ((0.01, 0.01, 0.5), (500, 500, 50), "IV"),
        ((0.1, 0.1, 0.01), (5000, 5000, 500), "I"),
        ((0.1, 0.5, 0.01), (500, 500, 20), "II"),
        ((0.5, 0.1, 0.01), (500, 80, 50), "III"),
        ((0.1, 0.1, 0.01), (500, 500, 20), "IV"),
    ],
)
def test_selectivity_cases(p_values, sizes, case):
    assert significance_tests.selectivity_case(p_values, sizes)[0] == case


def test_the_takus_dropout_rates_and_length_conversion():
    rates = [Share.of(*each).value for each in ((19, 93), (17, 99), (89, 277), (11, 50), (11, 52))]
    assert rates == approx([0.204, 0.172, 0.321, 0.22, 0.21], abs=0.002)
    assert round(basics.without_dropouts(Estimate(640), Share(0.141)).value) == 550
    assert mark_recapture.metf_of(450) == approx(519.4)
    assert mark_recapture.fit_lengths([400, 500], [461.9, 576.9]) == approx((1.9, 1.15))


def test_the_takus_size_split_shares_out_the_harvest():
    sample = [mark_recapture.Fish(509)] * 24 + [mark_recapture.Fish(510)] * 76
    marked = [mark_recapture.Fish(length, seen_on="2022-07-12") for length in (400, 600)]
    found = mark_recapture.Experiment(marked, {"2022-07-12": 20_000}, sample)
    small, large = fish_classes.classify(found, fish_classes.classes_at([510])).parts
    assert (small.counts[1], large.counts[1]) == approx((4_800, 15_200))


@pytest.mark.parametrize(
    ("counts", "printed"),
    [((1040, 92, 53, 46), 7.678), ((752, 79, 22, 19), 9.073), ((575, 85, 51, 45), 13.043)],
)
def test_the_unuks_pooled_theta(counts, printed):
    assert 100 * wire_tags.theta([Returns(*counts)]) == approx(printed, abs=5e-4)


def test_with_every_head_read_thetas_bootstrap_is_binomial():
    draws = wire_tags.theta_draws([Returns(1000, 100, 100, 100)], dice(), 100_000)
    assert draws.var() == approx(0.1 * 0.9 / 1000, rel=0.02)


def test_cwtrs_harvest():
    fish = wire_tags.contribution(1, 7_618 / 33_666, 138 / 140, 0.01886)
    assert pair(wire_tags.harvest(fish, 1, 0)) == approx((237.716, 237.233), abs=0.02)
    assert wire_tags.harvest(1_007, 5, 0.014).se == approx(461, abs=1)


def test_smolt_and_parr_of_the_unuks_1996_brood():
    fall, spring = Release(62_674, 61_905, 75), Release(17_175, 17_121, 30)
    adults = Returns(2_343, 271, 0, 0)
    assert wire_tags.overwinter_survival(fall, spring).value == approx(0.691422, abs=1e-6)
    smolt, parr = (wire_tags.juveniles(*pair, adults) for pair in ((spring, fall), (fall, spring)))
    assert smolt.value == approx(521_454.6, abs=0.1)
    # The plan divides the smolt by survival, and with them Chapman's added 1.
    assert parr.value == approx(754_176.6, abs=5)


def test_a_mean_that_trends():
    lengths = [70, 72, 71, 75, 77]
    assert [basics.mean(lengths, trend).variance for trend in (False, True)] == approx([1.7, 0.625])


def test_the_expansion_factor_and_the_limits_of_its_bootstrap():
    pairs = (28_949, 4_821), (26_996, 5_557), (25_968, 4_879), (19_947, 4_738)
    known = expansion.factor([expansion.yearly(Estimate(n), count) for n, count in pairs])
    assert (known.value, known.variance) == approx((5.0988, 0.7161), abs=5e-5)
    years, spread = [Estimate(n / count, 0.2) for n, count in pairs], 0.5729 * 3 / 4
    assert expansion.factor(years).variance == approx(0.7161 - 0.2, abs=1e-4)
    limit = spread + (spread + 0.2 * (2 - 1 / 4)) / 4
    assert expansion.bootstrapped(years, dice(), 400_000).variance == approx(limit, rel=0.01)


def test_size_classes_scale_from_the_large_fish():
    large, measured = Estimate(1000, 100**2), {"medium": 50, "large": 200}
    sizes = composition.size_classes(large, measured)
    assert (sizes["medium"].value, sizes["all"].value) == approx((250, 1250))
    split = composition.over_sizes(
        large, measured, {name: {name: 30} for name in measured}, dice(), 50_000
    )
    assert split["medium"][1].variance == approx(sizes["medium"].variance, rel=0.08)
