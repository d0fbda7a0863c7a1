"""The families that need ends or a shape, truncation and maxima: against mpmath and scipy.stats, in both tails."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, stats
from support import assert_error, cell, close

from xlrel.probability import beta_tails
from xlrel.probability.described import Description


def ask(name, x, dist, mean=None, sd=None, upper_tail=False, **more):
    appended = [more.get(key) for key in ("lower", "upper", "mode", "shape", "maxima_of")]
    return cell(name, x, dist, mean, sd, *([] if name == "REL_PDF" else [upper_tail]), *appended)


def rescaled(family, shape, mean, sd):
    scale = sd / family(shape).std()
    return family(shape, mean - scale * family(shape).mean(), scale)


def weibull_shape(cov):
    return optimize.brentq(
        lambda k: stats.weibull_min(k).std() / stats.weibull_min(k).mean() - cov, 0.3, 50, xtol=1e-14
    )


MOMENTS = {"mean": 100, "sd": 15}
# An end at 0 lets a tail be followed as far as the numbers go.
PEERS = [
    ("triangular", {"lower": 0, "mode": 15, "upper": 40}, stats.triang(15 / 40, 0, 40), [False]),
    ("triangular", {"lower": -40, "mode": -25, "upper": 0}, stats.triang(15 / 40, -40, 40), []),
    ("triangular", {"lower": 0, "mode": 0, "upper": 40}, stats.triang(0, 0, 40), []),
    ("triangular", {"lower": 0, "mode": 40, "upper": 40}, stats.triang(1, 0, 40), [False]),
    ("pert", {"lower": 0, "mode": 15, "upper": 40}, stats.beta(2.5, 3.5, 0, 40), [False]),
    ("pert", {"lower": 0, "mode": 0, "upper": 40}, stats.beta(1, 5, 0, 40), [False]),
    ("beta", {"mean": 16, "sd": 8, "lower": 0, "upper": 40}, stats.beta(2, 3, 0, 40), [False]),
    ("beta", {"mean": 0.5, "sd": 0.125**0.5, "lower": 0, "upper": 1}, stats.beta(0.5, 0.5), [False]),
    *(
        ("gev", {**MOMENTS, "shape": xi}, rescaled(stats.genextreme, -xi, 100, 15), [False] + [True] * (xi >= 0))
        for xi in (-0.3, 0, 0.1, 0.45)
    ),
    *(("student", {**MOMENTS, "shape": n}, rescaled(stats.t, n, 100, 15), [False, True]) for n in (2.1, 6, 300, 1e6)),
    (
        "lognormal3",
        {**MOMENTS, "lower": 60},
        rescaled(stats.lognorm, math.log(1 + 0.375**2) ** 0.5, 100, 15),
        [False, True],
    ),
    ("weibull3", {**MOMENTS, "lower": -20}, rescaled(stats.weibull_min, weibull_shape(0.125), 100, 15), [True]),
    ("normal", {"mean": 0, "sd": 1, "lower": 12, "upper": 40}, stats.truncnorm(12, 40), [True]),
    ("normal", {"mean": 0, "sd": 1, "upper": -45}, stats.truncnorm(-np.inf, -45), [False]),
    ("exponential", {"mean": 1, "sd": 1, "lower": 900}, stats.expon(900), [True]),
]


@pytest.mark.parametrize(("dist", "given", "peer", "far_tails"), PEERS)
def test_against_scipy(dist, given, peer, far_tails):
    near = [(p, upper) for p in (1e-3, 0.2, 0.45, 0.9) for upper in (False, True)]
    for p, upper in near + [(p, upper) for p in (1e-9, 1e-30) for upper in far_tails]:
        x = ask("REL_INV", p, dist, upper_tail=upper, **given)
        assert (peer.sf if upper else peer.cdf)(x) == close(p, 1e-8 if peer.dist.name == "truncnorm" else 1e-9)
        assert ask("REL_CDF", x, dist, upper_tail=upper, **given) == close(p, 1e-8)
        assert ask("REL_PDF", x, dist, **given) == close(peer.pdf(x), 1e-8)
    outside = [x + step for x, step in zip(peer.support(), (-1, 1), strict=True) if np.isfinite(x)]
    for x in outside:
        assert (ask("REL_PDF", x, dist, **given), ask("REL_CDF", x, dist, **given)) == (0, peer.cdf(x))


@pytest.mark.parametrize(("dist", "given", "peer", "_"), PEERS)
def test_random_values_follow_the_distribution(dist, given, peer, _):
    description = Description(dist, **{key: value for key, value in given.items() if key not in MOMENTS})
    moments = description.moments_of_ends() if description.has_ends else (given["mean"], given["sd"])
    law = description.law(*map(np.float64, moments))
    with np.errstate(all="ignore"):
        assert stats.kstest(law.draw(np.random.default_rng(1), (3000,)), peer.cdf).pvalue > 1e-3
    assert [law.mean, law.sd] == close([peer.mean(), peer.std()], 1e-5)


def test_an_upper_end_keeps_its_tail():
    assert ask("REL_CDF", -1e-20, "triangular", upper_tail=True, lower=-4, mode=-1, upper=0) == close(1e-40 / 4)
    assert ask("REL_INV", 1e-30, "triangular", upper_tail=True, lower=-4, mode=0, upper=0) == close(-2e-30)
    assert ask("REL_CDF", -1e-9, "beta", -0.6, 0.2, True, lower=-1, upper=0) == close(stats.beta(3, 2).cdf(1e-9))


@pytest.mark.parametrize(("a", "b"), [(0.01, 0.02), (0.3, 40), (2, 3), (400, 0.5), (300, 900)])
@mp.workdps(40)
def test_beta_scores_beyond_underflow(a, b):
    scores = np.array([-50, -36, -20, -7, -1, 0.3, 5.9, 9, 37, 45])
    with np.errstate(all="ignore"):
        logits = beta_tails.logit(a, b, scores)
        assert beta_tails.score(a, b, logits) == close(scores)
    for u, z in zip(scores, logits, strict=True):
        first, second, z = (a, b, z) if u < 0 else (b, a, -z)
        tail = mp.betainc(first, second, 0, 1 / (1 + mp.exp(-z)), regularized=True)
        assert float(tail / mp.ncdf(-abs(u))) == close(1)


@pytest.mark.parametrize("shape", [1e-5, -1e-9, 1e-15])
@mp.workdps(80)
def test_gev_near_the_gumbel(shape):
    xi = mp.mpf(shape)
    y = -mp.log(-mp.log1p(-mp.mpf(1e-20)))
    expected = (mp.exp(xi * y) - mp.gamma(1 - xi)) / mp.sqrt(mp.gamma(1 - 2 * xi) - mp.gamma(1 - xi) ** 2) * mp.sign(xi)
    assert ask("REL_INV", 1e-20, "gev", 0, 1, True, shape=shape) == close(float(expected), 1e-11)


@pytest.mark.parametrize("count", [0.02, 2.5, 50, 1e9])
@pytest.mark.parametrize(
    ("dist", "given", "peer"),
    [
        ("normal", MOMENTS, stats.norm(100, 15)),
        ("gumbel", MOMENTS, stats.gumbel_r(100 - 15 * 6**0.5 / np.pi * np.euler_gamma, 15 * 6**0.5 / np.pi)),
        ("lognormal", {"mean": math.exp(0.125), "sd": stats.lognorm(0.5).std()}, stats.lognorm(0.5)),
    ],
)
def test_maxima_are_the_distribution_function_to_a_power(dist, given, peer, count):
    for p, upper in [(1e-30, False), (0.3, False), (1e-4, True), (1e-30, True)]:
        x = ask("REL_INV", p, dist, upper_tail=upper, maxima_of=count, **given)
        log_cdf = count * peer.logcdf(x)
        assert (-math.expm1(log_cdf) if upper else math.exp(log_cdf)) == close(p)
        assert ask("REL_CDF", x, dist, upper_tail=upper, maxima_of=count, **given) == close(p)
        density = count * math.exp(log_cdf - peer.logcdf(x) + peer.logpdf(x))
        assert ask("REL_PDF", x, dist, maxima_of=count, **given) == close(density)


def test_maxima_are_taken_after_truncation():
    expected = stats.truncnorm(-1, 2, 100, 15).cdf(120) ** 7
    assert ask("REL_CDF", 120, "normal", 100, 15, lower=85, upper=130, maxima_of=7) == close(expected)


def test_ranges_of_the_appended_arguments():
    found = cell(
        "REL_CDF", 1, ["triangular", "normal", "normal"], [None, 1, None], [None, 1, 1], None, 0, 2, [1, "", ""]
    )
    assert found[0][:2] == close([0.5, 0.5])
    assert_error(found[0][2], "#VALUE!", "mean is blank")
    plain = cell("REL_CDF", 1, "normal", [1, None, 1], [1, 1, -1])[0]
    assert [plain[0], plain[1].code, plain[2].code] == [0.5, "#VALUE!", "#NUM!"]
    truncated = cell("REL_INV", 0.5, "normal", [0, 1, -500], 1, None, 0)[0]
    assert truncated[:2] == close([stats.truncnorm(-m, np.inf, m).median() for m in (0, 1)])
    assert_error(truncated[2], "#NUM!", "leave none")


@pytest.mark.parametrize(
    ("dist", "given", "code", "words"),
    [
        ("triangular", {"lower": 0, "upper": 2}, "#VALUE!", "mode is blank"),
        ("pert", {}, "#VALUE!", "lower, mode and upper"),
        ("triangular", {"lower": 0, "mode": 3, "upper": 2}, "#NUM!", "mode is 3"),
        ("triangular", {**MOMENTS, "lower": 0, "mode": 1, "upper": 2}, "#NUM!", "leave those blank"),
        ("beta", {"mean": 0.5, "sd": 0.5, "lower": 0, "upper": 1}, "#NUM!", "below 0.5"),
        ("beta", {**MOMENTS, "lower": 0, "upper": 1}, "#NUM!", "below upper"),
        ("gev", MOMENTS, "#VALUE!", "shape is blank"),
        ("gev", {**MOMENTS, "shape": 0.5}, "#NUM!", "no sd"),
        ("student", {**MOMENTS, "shape": 2}, "#NUM!", "degrees of freedom"),
        ("student", {**MOMENTS, "shape": 5, "maxima_of": 0.1}, "#NUM!", "no sd"),
        ("weibull", {**MOMENTS, "shape": 2}, "#NUM!", "only gev and student"),
        ("weibull3", {**MOMENTS, "lower": 100}, "#NUM!", "above lower"),
        ("normal", {**MOMENTS, "maxima_of": 0}, "#NUM!", "maxima_of is 0"),
        ("normal", {**MOMENTS, "lower": 3, "upper": 2}, "#NUM!", "below upper"),
        ("lognormal", {**MOMENTS, "upper": -1}, "#NUM!", "leave none"),
    ],
)
def test_what_a_family_cannot_have(dist, given, code, words):
    assert_error(ask("REL_CDF", 1, dist, **given), code, words)


@pytest.mark.parametrize(("alias", "name"), [("LN", "lognormal"), ("N", "normal"), ("Gumbel (max)", "gumbel")])
def test_names_as_the_textbooks_have_them(alias, name):
    assert cell("REL_CDF", 3, alias, 2, 1) == cell("REL_CDF", 3, name, 2, 1) > 0.5


def test_a_limit_state_truncated_far_in_a_tail():
    table = [["name", "distribution", "mean", "sd", "lower", "upper"], ["x", "normal", 0, 1, 12, 40]]
    assert cell("REL_ANALYZE", "12.2-x", table, "pf") == close(0.08748299663833797)
    assert cell("REL_FORM", "13-x", table, "pf") == close(stats.norm.sf(13) / stats.norm.sf(12), 1e-4)
