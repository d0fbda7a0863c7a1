"""Every family and `maxima_of` with every method, with truncation and with correlation, against scipy.stats."""

import numpy as np
import pytest
from scipy import integrate, stats
from support import cell, close

HEADER = ["name", "distribution", "mean", "sd", "lower", "upper", "mode", "shape", "maxima_of"]


class Largest:
    def __init__(self, peer, count):
        self.cdf = lambda x: peer.cdf(x) ** count
        self.ppf = lambda p: peer.ppf(p ** (1 / count))


class Cut:
    def __init__(self, peer, lower, upper):
        below, mass = peer.cdf(lower), peer.cdf(upper) - peer.cdf(lower)
        self.cdf = lambda x: np.clip((peer.cdf(x) - below) / mass, 0, 1)
        self.ppf = lambda p: peer.ppf(below + p * mass)


def row(dist, peer=None, **more):
    given = {"name": "x", "distribution": dist, **({"mean": peer.mean(), "sd": peer.std()} if peer else {}), **more}
    return [given.get(column) for column in HEADER]


BY_MOMENTS = [
    ("logistic", stats.logistic(100, 8), {}),
    ("loglogistic", stats.fisk(12, scale=100), {}),
    ("rayleigh", stats.rayleigh(70, 20), {}),
    ("gev", stats.genextreme(-0.1, 90, 10), {"shape": 0.1}),
    ("gev", stats.genextreme(0.2, 90, 10), {"shape": -0.2}),
    ("student", stats.t(6, 100, 12), {"shape": 6}),
    ("lognormal3", stats.lognorm(0.35, 60, 40), {"lower": 60}),
    ("weibull3", stats.weibull_min(1.7, 60, 40), {"lower": 60}),
]
BETA, GAMMA, PERT = stats.beta(2, 3, 80, 40), stats.gamma(44, scale=2), stats.beta(2.5, 3.5, 80, 40)
ENDS = {"lower": 80, "upper": 120}
CASES = [
    *((row(dist, peer, **more), peer) for dist, peer, more in BY_MOMENTS),
    *((row(dist, peer, upper=125, **more), Cut(peer, -np.inf, 125)) for dist, peer, more in BY_MOMENTS),
    (row("triangular", mode=95, **ENDS), stats.triang(15 / 40, 80, 40)),
    (row("pert", mode=95, **ENDS), PERT),
    (row("beta", BETA, **ENDS), BETA),
    (row("pert", mode=95, maxima_of=3.5, **ENDS), Largest(PERT, 3.5)),
    (row("gamma", GAMMA, maxima_of=50), Largest(GAMMA, 50)),
    (row("gamma", GAMMA, maxima_of=0.2), Largest(GAMMA, 0.2)),
    (row("gamma", GAMMA, maxima_of=5, lower=70, upper=130), Largest(Cut(GAMMA, 70, 130), 5)),
]
each_case = pytest.mark.parametrize(("x", "peer"), CASES, ids=[" ".join(map(str, x[1:2] + x[4:])) for x, _ in CASES])


def table(x, mean, sd):
    return [HEADER, x, row("normal", name="y", mean=mean, sd=sd)]


@each_case
def test_every_method(x, peer):
    limit = peer.ppf(0.995)
    pf = integrate.quad(lambda u: stats.norm.pdf(u) * (1 - peer.cdf(limit + u)), -8, 8, epsrel=1e-8, limit=200)[0]
    variables = table(x, limit, 1)
    assert cell("REL_ANALYZE", "y - x", variables, "pf") == close(pf, 1e-6)
    # The same event, in a form that has no exact way.
    for method, tolerance in (("mc", 0.15), ("importance", 0.15), ("subset", 0.2), ("sorm", 0.15), ("auto", 0.15)):
        assert cell("REL_ANALYZE", "1 - x/y", variables, "pf", None, method, 0.04) == close(pf, tolerance), method
    assert cell("REL_FORM", "1 - x/y", table(x, limit, 0), "pf") == close(0.005, 1e-4)


@each_case
@pytest.mark.parametrize("score_rho", [-0.6, 0.99])
def test_correlation_is_that_of_the_variables(x, peer, score_rho):
    # Against a normal variable, Pearson's coefficient is that of the scores times that of x with its own score.
    u = np.linspace(-7.5, 7.5, 3001)
    weights, values = stats.norm.pdf(u) * (u[1] - u[0]), peer.ppf(stats.norm.cdf(u))
    values = values - weights @ values
    rho = score_rho * (weights @ (u * values)) / np.sqrt(weights @ values**2)
    mean = peer.ppf(0.7)
    failing = stats.norm.cdf(((peer.ppf(stats.norm.cdf(u)) - mean) / 3 - score_rho * u) / np.sqrt(1 - score_rho**2))
    assert cell("REL_ANALYZE", "y - x", table(x, mean, 3), "pf", [["x", "y", rho]]) == close(weights @ failing, 1e-4)


@each_case
def test_design_of_its_mean(x, peer):
    limit = peer.ppf(0.99)
    mean = cell("REL_DESIGN", "y - x", table(x, limit, 0), "x", 2.5)
    moved = dict(zip(HEADER, x, strict=True))
    if moved["mode"]:  # ends that fix the mean move with it
        low, mode, high = moved["lower"], moved["mode"], moved["upper"]
        shift = mean - (
            (low + mode + high) / 3 if moved["distribution"] == "triangular" else (low + 4 * mode + high) / 6
        )
        moved |= {key: moved[key] + shift for key in ("lower", "mode", "upper")}
    else:
        moved["mean"] = mean
    assert cell("REL_ANALYZE", "y - x", table(list(moved.values()), limit, 0), "beta") == close(2.5, 1e-6)
