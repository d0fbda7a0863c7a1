"""Own parameters, characteristic values and maxima, against scipy.stats and closed forms."""

import math

import numpy as np
import pytest
from scipy import special, stats
from support import assert_error, cell, close

OWN = {
    "normal": ({"mean": -3, "sd": 2}, stats.norm(-3, 2)),
    "lognormal": ({"mu": 1.5, "sigma": 0.4}, stats.lognorm(0.4, scale=math.exp(1.5))),
    "gumbel": ({"location": 30, "scale": 2}, stats.gumbel_r(30, 2)),
    "gumbel_min": ({"location": -30, "scale": 2}, stats.gumbel_l(-30, 2)),
    "logistic": ({"location": 30, "scale": 2}, stats.logistic(30, 2)),
    "exponential": ({"location": 3, "scale": 2}, stats.expon(3, 2)),
    "rayleigh": ({"location": 3, "scale": 2}, stats.rayleigh(3, 2)),
    "weibull": ({"shape": 0.8, "scale": 30}, stats.weibull_min(0.8, scale=30)),
    "frechet": ({"shape": 4, "scale": 30}, stats.invweibull(4, scale=30)),
    "gamma": ({"shape": 2.5, "scale": 30}, stats.gamma(2.5, scale=30)),
    "loglogistic": ({"shape": 5, "scale": 30}, stats.fisk(5, scale=30)),
    "uniform": ({"lower": 1, "upper": 5}, stats.uniform(1, 4)),
}


@pytest.mark.parametrize("dist", OWN)
def test_own_parameters_both_ways(dist):
    own, peer = OWN[dist]
    moments = {"mean": peer.mean(), "sd": peer.std(), "cov": peer.std() / abs(peer.mean())}
    assert dict(cell("REL_MOMENTS", dist, *own.values())) == close(moments)
    table = cell("REL_PARAMETERS", dist, peer.mean(), peer.std())
    assert [row[0] for row in table] == list(own) and dict(table) == close(own)


@pytest.mark.parametrize("dist", OWN)
def test_the_mean_of_a_characteristic_value(dist):
    peer = OWN[dist][1]
    for fractile in (0.1, 0.5, 0.9):
        assert cell("REL_MEAN", peer.ppf(fractile), fractile, dist, peer.std() / abs(peer.mean())) == close(peer.mean())


@pytest.mark.parametrize("dist", OWN)
@pytest.mark.parametrize("count", [0.3, 1, 50])
def test_maxima_against_quadrature(dist, count):
    peer = OWN[dist][1]
    # F(X)^count is uniform. The tanh-sinh rule over it copes with both ends.
    t = np.arange(-110, 111) / 32
    logit = np.pi * np.sinh(t)
    weights = special.expit(logit) * special.expit(-logit) * np.pi * np.cosh(t) / 32
    log_cdf = special.log_expit(logit) / count
    x = np.where(log_cdf < -1, peer.ppf(np.exp(log_cdf)), peer.isf(-np.expm1(log_cdf)))
    mean = weights @ x
    found = dict(cell("REL_MAXIMA", dist, peer.mean(), peer.std(), count))
    assert [found["mean"], found["sd"]] == close([mean, np.sqrt(weights @ (x - mean) ** 2)], 1e-8)


def test_maxima_in_closed_form():
    assert cell("REL_MAXIMA", "normal", 0, 1, 2, "mean") == close(1 / math.sqrt(math.pi))
    assert cell("REL_MAXIMA", "exponential", 1, 1, 1e9, "mean") == close(special.digamma(1e9 + 1) + np.euler_gamma)
    assert cell("REL_MAXIMA", "gumbel", 19.15057547105463, 3, 1 / 50, "mean") == close(10)
    assert cell("REL_MAXIMA", "normal", 5, 0, 50) == [["mean", 5], ["sd", 0], ["cov", 0]]


def test_ranges():
    scales = cell("REL_PARAMETERS", ["gamma", "lognormal"], [[2], [4]], 2, "scale")
    assert [row[0] for row in scales] == close([2, 1])
    assert_error(scales[1][1], "#NUM!", "mu or sigma")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("REL_MOMENTS", "frechet", 2, 30), "above 2"),
        (("REL_MOMENTS", "loglogistic", 1.5, 30), "above 2"),
        (("REL_MOMENTS", "weibull", -1, 30), "shape"),
        (("REL_MOMENTS", "lognormal", 1, 0), "sigma"),
        (("REL_MOMENTS", "uniform", 3, 1), "above the lower"),
        (("REL_PARAMETERS", "gamma", -3, 1), "mean is -3"),
        (("REL_PARAMETERS", "gumbel", 3, 0), "sd is 0"),
        (("REL_MEAN", 30, 5, "normal", 0.1), "fractile is 5"),
        (("REL_MEAN", 30, 0.05, "normal", 0.7), "across 0"),
        (("REL_MEAN", -30, 0.05, "lognormal", 0.1), "characteristic is -30"),
        (("REL_MEAN", 30, 0.05, "normal", -0.1), "cov is -0.1"),
        (("REL_MAXIMA", "normal", 3, 1, 0), "count is 0"),
        (("REL_MAXIMA", "loglogistic", 1, 9, 50), "too heavy"),
    ],
)
def test_bad_input(call, words):
    assert_error(cell(*call), "#NUM!", words)
