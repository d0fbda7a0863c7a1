"""Fits, and values from tests, against SciPy and closed forms."""

import math

import numpy as np
import pytest
from scipy import stats
from support import assert_error, cell, close

from xlrel.probability.fitting import USUAL

FROM_ZERO = {"floc": 0}
PEERS = {
    "normal": (stats.norm(30, 4), {}),
    "lognormal": (stats.lognorm(0.5, scale=30), FROM_ZERO),
    "gumbel": (stats.gumbel_r(3, 4), {}),
    "gumbel_min": (stats.gumbel_l(3, 4), {}),
    "weibull": (stats.weibull_min(2, scale=30), FROM_ZERO),
    "frechet": (stats.invweibull(4, scale=30), FROM_ZERO),
    "gamma": (stats.gamma(3, scale=4), FROM_ZERO),
    "logistic": (stats.logistic(3, 4), {}),
    "loglogistic": (stats.fisk(5, scale=30), FROM_ZERO),
    "gev": (stats.genextreme(-0.15, 30, 4), {}),
    "rayleigh": (stats.rayleigh(3, 4), {}),
    "uniform": (stats.uniform(3, 4), {}),
    "exponential": (stats.expon(3, 4), {}),
}


def peer_fit(dist, data):
    source, fixed = PEERS[dist]
    start = {"loc": 30, "scale": 4} if dist == "gev" else {}
    return source.dist(*source.dist.fit(data, *source.args[: dist == "gev"], **start, **fixed))


@pytest.mark.parametrize("dist", PEERS)
def test_fit_against_scipy(dist):
    data = PEERS[dist][0].rvs(2000, random_state=1)
    peer = peer_fit(dist, data)
    found = dict(cell("REL_FIT", list(data), None, None if dist in USUAL else dist))
    assert (found["dist"], found["count"]) == (dist, 2000)
    assert [found["mean"], found["sd"], found["cov"]] == close(
        [peer.mean(), peer.std(), peer.std() / abs(peer.mean())], 1e-4
    )
    assert found["aic"] == close((6 if dist == "gev" else 4) - 2 * peer.logpdf(data).sum(), 1e-8)
    assert cell("REL_FIT", list(data), "warnings", dist) == ""
    for unit in (1e-6, 1e9):
        assert cell("REL_FIT", list(data * unit), "sd", dist) == close(found["sd"] * unit, 1e-6)


def test_the_shape_of_a_gev_is_positive_for_a_heavy_tail():
    data = PEERS["gev"][0].rvs(200, random_state=3)
    assert cell("REL_FIT", list(data), "shape", "gev") == close(-peer_fit("gev", data).args[0], 1e-3)
    assert_error(cell("REL_FIT", list(data), "shape", "gumbel"), "#NUM!", "gev")


@pytest.mark.parametrize("dist", list(PEERS)[:-3])
def test_censored_fit_against_scipy(dist):
    source = PEERS[dist][0]
    data, (low, high) = source.rvs(80, random_state=4), source.ppf([0.1, 0.75]).round(1)
    below, above = data < low, data > high
    peer = peer_fit(dist, stats.CensoredData(data[~below & ~above], left=[low] * sum(below), right=[high] * sum(above)))
    entries = [f"<{low}" if x < low else f"> {high}".replace(".", ",") if x > high else x for x in data.tolist()]
    found = dict(cell("REL_FIT", entries, None, dist))
    assert [found["mean"], found["sd"], found["count"]] == close([peer.mean(), peer.std(), 80], 1e-3)
    terms = peer.logpdf(data[~below & ~above]).sum(), sum(below) * peer.logcdf(low), sum(above) * peer.logsf(high)
    assert found["aic"] == close((6 if dist == "gev" else 4) - 2 * sum(terms), 1e-7)


def test_run_outs():
    lives = [120, 340, 560, 610, ">800", ">800"]
    assert cell("REL_FIT", lives, "mean", "weibull") == close(666.216, 1e-5)
    assert cell("REL_FIT", lives, "sd", "exponential") == close((220 + 440 + 490 + 2 * 680) / 4)
    assert_error(cell("REL_FIT", lives, "mean", "uniform"), "#NUM!", "censored")


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_anderson_darling_against_scipy():
    data = stats.gumbel_r(3, 4).rvs(40, random_state=2)
    assert cell("REL_FIT", list(data), "anderson_darling", "gumbel") == close(
        stats.anderson(data, "gumbel_r").statistic, 1e-6
    )


@pytest.mark.parametrize("dist", ["uniform", "exponential"])
@pytest.mark.parametrize("size", [10, 50, 500])
def test_an_end_that_comes_from_the_sample_is_never_chosen_unasked(dist, size):
    data = list(PEERS[dist][0].ppf((np.arange(size) + 0.5) / size))
    assert cell("REL_FIT", data, "aic", dist) < cell("REL_FIT", data, "aic")
    assert cell("REL_FIT", data, "dist") in USUAL
    assert cell("REL_FITS", data)[1][0] not in ("uniform", "exponential", "rayleigh")


def test_all_the_fits_best_first():
    data = list(stats.logistic(3, 4).rvs(500, random_state=5))
    header, *rows = cell("REL_FITS", data)
    fits = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert list(fits)[:2] == ["logistic", "normal"] and fits.keys() == PEERS.keys()
    assert fits["normal"]["aic"] == close(4 - 2 * peer_fit("normal", data).logpdf(data).sum())
    assert fits["lognormal"]["aic"] == "" and "above 0" in fits["lognormal"]["note"]
    assert fits["uniform"]["note"] == f"Poor fit. Nothing below {min(data):.4g} or above {max(data):.4g}."


@pytest.mark.parametrize(
    ("data", "dist", "words"),
    [
        ([1, 2], None, "3 or more"),
        ([2, 2, 2], None, "differ"),
        ([">800", ">800", "<5", 7], None, "not censored"),
        ([-1, 2, 3], "lognormal", "above 0"),
        ([1, 20, 3000, 1e6], "frechet", "no finite sd"),
        ([1, 2, 3, 20, 3000, 1e6], "gev", "no finite sd"),
        ([1, 8, 9, 9.9, 10], "gev", "ends at its largest"),
    ],
)
def test_data_that_cannot_be_fitted(data, dist, words):
    assert_error(cell("REL_FIT", data, "mean", dist), "#NUM!", words)


SNOW = stats.gumbel_r(60, 20).rvs(12, random_state=6).round().tolist()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            [["Year", "Snow"], *map(list, zip(range(1990, 2002), SNOW, strict=True))],
            "Column 1 of data looks like years",
        ),
        ([SNOW, list(range(2010, 1974, -3))], "Row 2 of data looks like years"),
        (list(map(list, enumerate(SNOW, 1))), "running numbers"),
        (list(range(1990, 2020)), "list of years"),
        ([*np.linspace(29, 31, 15), *np.linspace(49, 51, 15)], "fits poorly"),
        ([*np.linspace(29, 31, 15), 300], "fits poorly"),
    ],
)
def test_doubtful_data_give_a_warning(data, words):
    for function in ("REL_FIT", "REL_FITS", "REL_CHARACTERISTIC"):
        assert words in cell(function, data, "warnings")


def test_sound_data_seldom_give_a_warning():
    rng = np.random.default_rng(7)
    samples = [rng.normal(mean, 30, shape).round() for mean in (300, 2000) for shape in [30, (10, 3)] * 25]
    samples += [rng.normal(30, 3, 2000).round() for _ in range(5)]
    assert sum(cell("REL_FIT", x.tolist(), "warnings", "normal") != "" for x in samples) <= 1


CUBES = [28.8, 34.3, 36.4, 35.3, 29.5, 37.7]


@pytest.mark.parametrize("dist", ["normal", "lognormal"])
@pytest.mark.parametrize("known_cov", [None, 0.1])
@pytest.mark.parametrize(("fractile", "alpha"), [(0.05, 0.8), (0.98, -0.7)])
def test_prediction_limits_against_scipy(dist, known_cov, fractile, alpha):
    y, back = (np.log(CUBES), np.exp) if dist == "lognormal" else (np.array(CUBES), float)
    known = math.sqrt(math.log(1.01)) if dist == "lognormal" else 0.1 * y.mean()
    family, s = (stats.norm(), known) if known_cov else (stats.t(5), y.std(ddof=1))
    kn, kdn = family.isf([fractile, stats.norm.cdf(-alpha * 3.8)]) * math.sqrt(7 / 6)
    found = cell("REL_CHARACTERISTIC", CUBES, None, dist, known_cov, fractile, None, alpha)
    moments = np.mean(CUBES), known_cov or stats.variation(CUBES, ddof=1)
    assert [value for _, value in found] == close(
        [back(y.mean() - kn * s), back(y.mean() - kdn * s), kn, kdn, *moments, 6]
    )
    assert cell("REL_CHARACTERISTIC", CUBES, "warnings", dist, known_cov, fractile, None, alpha) == ""


def test_one_test_is_enough_with_a_known_cov():
    expected = 30 - stats.norm.isf(0.05) * math.sqrt(2) * 3
    assert cell("REL_CHARACTERISTIC", 30, "characteristic", None, 0.1) == close(expected)


def test_tests_that_give_no_value():
    assert_error(cell("REL_CHARACTERISTIC", CUBES[:3], "design"), "#NUM!", "more tests are needed")
    assert cell("REL_CHARACTERISTIC", CUBES[:3], "characteristic") > 0
    assert_error(cell("REL_CHARACTERISTIC", CUBES[:2]), "#NUM!", "3 or more")
    assert_error(cell("REL_CHARACTERISTIC", [*CUBES, ">40"]), "#NUM!", "censored")
    assert_error(cell("REL_CHARACTERISTIC", [30, 30, 30]), "#NUM!", "known_cov")
    assert_error(cell("REL_CHARACTERISTIC", CUBES, None, None, None, 5), "#NUM!", "fractile is 5")
    assert "scatter more" in cell("REL_CHARACTERISTIC", CUBES, "warnings", None, 0.03)
    assert "opposite sides" in cell("REL_CHARACTERISTIC", CUBES, "warnings", None, None, 0.95)
