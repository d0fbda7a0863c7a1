import numpy as np
import oracles
import pytest
from scipy import stats
from support import assert_error, cell, close


@pytest.mark.parametrize("dist", oracles.CONTINUOUS)
@pytest.mark.parametrize("cov", [0.0005, 0.2, 2.5])
@oracles.mp.workdps(50)
def test_against_mpmath_in_both_tails(dist, cov):
    pdf, cdf = oracles.law(dist, 40, 40 * cov)
    bounded = dist in ("uniform", "exponential", "rayleigh")
    for p, upper in [
        (1e-3 if bounded else 1e-30, False),
        (1e-3 if bounded else 1e-7, False),
        (0.4, False),
        (1e-3 if bounded else 1e-15, True),
    ]:
        x = cell("REL_INV", p, dist, 40, 40 * cov, upper)
        exact = cdf(oracles.mp.mpf(x))
        assert float(1 - exact if upper else exact) == close(p)
        assert cell("REL_CDF", x, dist, 40, 40 * cov, upper) == close(p)
        assert cell("REL_PDF", x, dist, 40, 40 * cov) == close(float(pdf(oracles.mp.mpf(x))))


def test_edges():
    assert cell("REL_CDF", [1, 2, 3], "gamma", 2, 0) == [[0, 1, 1]]
    assert cell("REL_PDF", [-1, 0], "weibull", 2, 2) == [[0, 0.5]]
    assert cell("REL_INV", 0, "lognormal", 2, 1) == 0
    assert_error(cell("REL_INV", 1, "normal", 2, 1), "#NUM!", "no end")
    assert_error(cell("REL_PDF", 1, "normal", 2, 0), "#NUM!", "no density")
    assert_error(cell("REL_CDF", 1, "lognormal", -2, 1), "#NUM!", "mean is -2")


PEERS = {
    "normal": (stats.norm(30, 4), {}),
    "lognormal": (stats.lognorm(0.5, scale=30), {"floc": 0}),
    "gumbel": (stats.gumbel_r(3, 4), {}),
    "gumbel_min": (stats.gumbel_l(3, 4), {}),
    "weibull": (stats.weibull_min(2.5, scale=30), {"floc": 0}),
    "frechet": (stats.invweibull(5, scale=30), {"floc": 0}),
    "gamma": (stats.gamma(2, scale=30), {"floc": 0}),
    "uniform": (stats.uniform(3, 4), {}),
    "exponential": (stats.expon(3, 4), {}),
}


@pytest.mark.parametrize("dist", PEERS)
def test_fit_against_scipy(dist):
    source, fixed = PEERS[dist]
    data = source.rvs(2000, random_state=1)
    peer = source.dist(*source.dist.fit(data, **fixed))
    found = dict(cell("REL_FIT", list(data)))
    assert (found["dist"], found["count"]) == (dist, 2000)
    assert [found["mean"], found["sd"], found["cov"]] == close(
        [peer.mean(), peer.std(), peer.std() / abs(peer.mean())], 1e-4
    )
    assert found["aic"] == close(4 - 2 * peer.logpdf(data).sum(), 1e-8)
    for unit in (1e-6, 1e9):
        assert cell("REL_FIT", list(data * unit), "sd", dist) == close(found["sd"] * unit)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_anderson_darling_against_scipy():
    data = stats.gumbel_r(3, 4).rvs(40, random_state=2)
    assert cell("REL_FIT", list(data), "anderson_darling", "gumbel") == close(
        stats.anderson(data, "gumbel_r").statistic, 1e-6
    )


def test_a_small_sample_does_not_get_a_law_without_a_tail_unasked():
    data = list(np.linspace(28, 34, 10))
    assert cell("REL_FIT", data, "aic", "uniform") < cell("REL_FIT", data, "aic")
    assert cell("REL_FIT", data, "dist") not in ("uniform", "exponential")


def test_data_that_cannot_be_fitted():
    assert_error(cell("REL_FIT", [1, 2]), "#NUM!", "3 or more")
    assert_error(cell("REL_FIT", [2, 2, 2]), "#NUM!", "differ")
    assert_error(cell("REL_FIT", [-1, 2, 3], "mean", "lognormal"), "#NUM!", "above 0")
    assert_error(cell("REL_FIT", [1, 20, 3000, 1e6], "mean", "frechet"), "#NUM!", "no finite sd")
