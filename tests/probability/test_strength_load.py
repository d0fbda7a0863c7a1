from itertools import product

import mpmath as mp
import numpy as np
import oracles
import pytest
from scipy import integrate, optimize, stats
from support import assert_error, cell, close

from xlrel.probability import quick_overlap
from xlrel.probability.distributions import FAMILIES
from xlrel.probability.overlap import overlap_beta

PAIRS = list(product(oracles.CONTINUOUS, repeat=2))


@pytest.mark.parametrize(("dist_r", "dist_s"), PAIRS)
def test_every_pair_against_mpmath(dist_r, dist_s):
    rng = np.random.default_rng(PAIRS.index((dist_r, dist_s)))
    while True:
        case = oracles.strength_load_case(rng, dist_r, dist_s)
        if (pf := cell("REL_PF", *case, dist_r, dist_s)) > 1e-30:
            break
    assert pf == close(oracles.strength_load_pf(*case, dist_r, dist_s))
    # The other way round, failure is nearly certain, and beta keeps its digits all the same.
    assert cell("REL_BETA", *case[2:], *case[:2], dist_s, dist_r) == close(stats.norm.ppf(pf))


@pytest.mark.parametrize(("dist_r", "dist_s"), PAIRS)
@np.errstate(all="ignore")
def test_the_quick_rule_against_adaptive_quadrature_in_scores(dist_r, dist_s):
    rng = np.random.default_rng(PAIRS.index((dist_r, dist_s)))
    cov_r, cov_s = 10 ** rng.uniform(-2, 0, (2, 60))
    mean_s = 10 ** rng.uniform(-6, 9, 60)
    mean_r = mean_s * (0.9 + np.hypot(cov_r, cov_s) * 10 ** rng.uniform(-1, 1.5, 60))
    rows = np.array([mean_r, mean_r * cov_r, mean_s, mean_s * cov_s])
    laws = FAMILIES[dist_r](*rows[:2]), FAMILIES[dist_s](*rows[2:])
    expected = stats.norm.sf(overlap_beta(*laws, np.zeros(60)))
    one_by_one = np.array([quick_overlap.one_pf(*row, dist_r, dist_s) for row in rows.T.tolist()])
    for found in (quick_overlap.pfs(*rows, dist_r, dist_s), one_by_one):
        served = ~np.isnan(found)
        assert served.mean() > 0.6
        assert found[served] == pytest.approx(expected[served], rel=3e-10, abs=1e-308)


def test_a_range_that_mixes_quick_rows_with_others():
    rows = [(300, 24, 0), (300, 0, 0), (300, 24, 0.3), (300, 0.01, 0), (300, -1, 0), (20, 2, 0), (1e5, 2400, 0)]
    means, sds, rhos = map(list, zip(*rows, strict=True))
    for name in ("REL_PF", "REL_BETA"):
        found = cell(name, means, sds, 150, 30, "lognormal", "gumbel", rhos)[0]
        assert_error(found[4], "#NUM!", "sd_r is -1")
        for value, (mean, sd, rho) in zip(found, rows, strict=True):
            assert sd < 0 or value == close(cell(name, mean, sd, 150, 30, "lognormal", "gumbel", rho))


@pytest.mark.parametrize("ratio", [0.001, 0.39, 0.78, 1.5, 3.1, 6, 12.4, 13, 1000])
@pytest.mark.parametrize("reach", [0.5, 9])
def test_gumbel_load_against_mpmath(ratio, reach):
    case = (1 + reach * (ratio + 4) / 10, ratio / 10, 1, 0.1)
    expected = oracles.strength_load_pf(*case, "normal", "gumbel")
    assert cell("REL_GUMBEL_PF", *case) == close(expected)
    assert cell("REL_GUMBEL_PF", [case[0], 1], *case[1:])[0][0] == close(expected)


def test_two_gammas_whose_values_underflow():
    # R / (R + S), each over its scale, has a beta distribution.
    expected = mp.betainc(0.01, 0.0025, 0, mp.mpf(400) / 500, regularized=True)
    assert cell("REL_PF", 1, 10, 1, 20, "gamma", "gamma") == close(float(expected))


def index_of(pf):
    return float(mp.findroot(lambda beta: mp.log(mp.ncdf(-beta)) - mp.log(pf), mp.sqrt(-2 * mp.log(pf))))


def test_beta_stays_right_when_pf_underflows():
    # Two Gumbel variables of one scale differ by a logistic one.
    assert cell("REL_BETA", 5000, 1, 0, 1, "gumbel", "gumbel") == close(
        index_of(1 / (1 + mp.exp(5000 * mp.pi / mp.sqrt(6))))
    )
    assert cell("REL_BETA", 1000, 1, 1, 1, "normal", "exponential") == close(index_of(mp.exp(-1000 + 0.5)))
    assert cell("REL_BETA", 100, 1, 10, 1, "gamma", "gamma") == close(
        index_of(mp.betainc(10000, 100, 0, mp.mpf(10) / 11, regularized=True))
    )
    assert cell("REL_BETA", 1e9, 1, 1, 1, "normal", "exponential") == close(np.sqrt(2e9 - 1 - np.log(4e9 * np.pi)))
    assert cell("REL_BETA", 500, 0, 4, 1, "constant", "gamma") == close(
        index_of(mp.gammainc(16, 2000, regularized=True))
    )


def test_no_overlap_has_no_index():
    assert_error(cell("REL_BETA", 2.5, 0.25, 0.5, 0.25, "uniform", "uniform"), "#NUM!", "cannot overlap")
    assert cell("REL_PF", [1, 2, 3], 0, 2, 0) == [[1, 0, 0]]
    assert_error(cell("REL_PF", 3, 1, 2, 1, "constant"), "#NUM!", "sd_r is 1")


@pytest.mark.parametrize("score_rho", [-0.95, -0.4, 0.6, 0.99])
def test_correlation_is_that_of_the_variables(score_rho):
    sigma = np.sqrt(np.log(1.25))
    pearson = score_rho * sigma / 0.5

    def failing(u):
        load = np.exp(sigma * u - sigma**2 / 2)
        return stats.norm.pdf(u) * stats.norm.cdf(((load - 4) / 0.5 - score_rho * u) / np.sqrt(1 - score_rho**2))

    expected = integrate.quad(failing, -10, 12, points=np.arange(0, 8, 0.25), epsabs=0, epsrel=1e-12, limit=300)[0]
    assert cell("REL_PF", 4, 0.5, 1, 0.5, "normal", "lognormal", pearson) == close(expected)


def test_two_correlated_uniforms():
    # Their Pearson coefficient is (6/π) asin(ρ/2).
    rho = 2 * np.sin(np.pi * 0.5 / 6)

    def failing(load):
        return stats.norm.cdf((stats.norm.ppf(load - 0.6) - rho * stats.norm.ppf(load)) / np.sqrt(1 - rho**2))

    expected = integrate.quad(failing, 0.6, 1, epsabs=0, epsrel=1e-12)[0]
    assert cell("REL_PF", 1.1, 12**-0.5, 0.5, 12**-0.5, "uniform", "uniform", 0.5) == close(expected)


def test_unattainable_correlation():
    assert_error(cell("REL_PF", 5, 5, 1, 1, "lognormal", "lognormal", -0.6), "#NUM!", "between -0.5 and 1")
    assert_error(cell("REL_PF", 5, 1, 1, 1, "exponential", "exponential", -0.7), "#NUM!", "-0.6449")
    assert_error(cell("REL_PF", 5, 1, 1, 1, None, None, 1.2), "#NUM!", "from -1 to 1")


@pytest.mark.parametrize("dist_r", oracles.CONTINUOUS)
def test_more_strength_never_lowers_reliability(dist_r):
    for dist_s in oracles.CONTINUOUS:
        pfs = cell("REL_PF", list(np.linspace(0.5, 6, 12)), 0.3, 1, 0.25, dist_r, dist_s)[0]
        assert np.all(np.diff(pfs) <= 0) and pfs[0] > 0.5 > 1e-4 > pfs[-1]


@pytest.mark.parametrize(
    ("dist_r", "dist_s"),
    [("normal", "normal"), ("lognormal", "gumbel"), ("weibull", "frechet"), ("uniform", "uniform")],
)
def test_mean_ratio_meets_its_target(dist_r, dist_s):
    targets = [1e-12, 1e-3, 0.7]
    for target, ratio in zip(targets, cell("REL_MEAN_RATIO", targets, 0.1, 0.3, dist_r, dist_s)[0], strict=True):
        assert oracles.strength_load_pf(1, 0.1, ratio, 0.3 * ratio, dist_r, dist_s) == close(target, 1e-7)


def test_mean_ratio_beyond_reach():
    assert_error(cell("REL_MEAN_RATIO", 1e-6, 0.25, 0.2), "#NUM!", "cannot be met")
    assert_error(cell("REL_MEAN_RATIO", 1e-6, 0.25, 0.2, "normal", "gumbel"), "#NUM!", "cannot be met")


def test_periods_and_targets():
    assert cell("REL_PERIOD_BETA", 12, 1, 50) == close(index_of(50 * mp.ncdf(-12)))
    assert cell("REL_PERIOD_BETA", 60, 1, 50) == close(index_of(50 * mp.ncdf(-60)))
    assert cell("REL_TARGET_BETA", [["RC1"], ["cc2"], ["RC 3"]], [1, 50]) == [[4.2, 3.3], [4.7, 3.8], [5.2, 4.3]]
    assert cell("REL_TARGET_BETA", "RC2", 10) == close(
        optimize.brentq(lambda b: stats.norm.logcdf(b) - 10 * stats.norm.logcdf(4.7), 1, 6)
    )


def test_systems_and_scenarios():
    assert cell("REL_SYSTEM_PF", [0.6, 0.7], ["series", "parallel", "sum"]) == [[close(0.88), close(0.42), 1]]
    assert cell("REL_RISK_MEASURE", [1e-200, 3e-200], [0.75, 0.25]) == close(0.75**0.5 / 1.5)
    assert_error(cell("REL_TOTAL_PF", [0.1, 0.2], [0.5, 0.6]), "#NUM!", "sum to 1.1")
    assert_error(cell("REL_SYSTEM_PF", [0.1, 2]), "#NUM!", "holds 2")
    assert_error(cell("REL_RISK_MEASURE", [0, 0]), "#NUM!", "total probability of 0")
