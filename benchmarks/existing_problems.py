"""Updating and lifetime problems with known answers: closed forms, or integrals in up to three dimensions by SciPy."""

from collections.abc import Callable
from functools import reduce
from math import exp, hypot, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from problems import standard, terms
from scipy import stats
from scipy.special import log_ndtr, ndtr

HEADER = ["name", "distribution", "mean", "sd", "renewed"]
YEARS = np.arange(1, 101)


class Update(NamedTuple):
    name: str
    margin: str
    variables: list
    evidence: list
    pf: Callable[[], float]
    correlation: list | None = None


class Life(NamedTuple):
    name: str
    margin: str
    variables: list
    #: The chance of a first failure in each of 100 years, and of surviving each.
    curves: Callable[[], tuple]
    correlation: list | None = None

    def truth(self, survived=0):
        """pf and annual_pf for each year after those survived."""
        fails, stands = self.curves()
        before = np.concatenate([[1.0], stands[:-1]])
        return np.cumsum(fails[survived:]) / before[survived], (fails / before)[survived:]


def lognormal(mean, sd):
    sigma = sqrt(log(1 + (sd / mean) ** 2))
    return stats.lognorm(sigma, scale=mean * exp(-(sigma**2) / 2))


def gumbel(mean, sd):
    scale = sd * sqrt(6) / pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def value_at(law, u):
    return law.median() * np.exp(law.args[0] * u)


def scores(count, low=-10.0, high=10.0):
    """The midpoint rule over a standard normal score: nodes and weights."""
    u = low + (np.arange(count) + 0.5) * (high - low) / count
    return u, stats.norm.pdf(u) * (high - low) / count


U, W = scores(40_000)
STRENGTH, LOAD = lognormal(300, 45), gumbel(120, 20)
PAIR = [["R", "lognormal", 300, 45], ["S", "gumbel", 120, 20]]
WALL = [["t", "normal", 10, 0.3], ["rate", "normal", 0.05, 0.02], ["need", "normal", 5, 0.4]]
SKEWED_WALL = [WALL[0], ["rate", "lognormal", 0.05, 0.03], WALL[2]]


def between(low, high, load=LOAD):
    r = np.linspace(low, high, 200_001)
    return np.trapezoid(STRENGTH.pdf(r) * load.sf(r), r) / np.trapezoid(STRENGTH.pdf(r), r)


def conditioned(mean, covariance, margin, rows, values, sds):
    """The mean and sd of a linear margin of normal variables, given linear measurements."""
    mean, margin, rows = np.array(mean, float), np.array(margin, float), np.array(rows, float)
    gain = covariance @ rows.T @ np.linalg.inv(rows @ covariance @ rows.T + np.diag(np.square(sds)))
    after = covariance - gain @ rows @ covariance
    return margin @ (mean + gain @ (values - rows @ mean)), sqrt(margin @ after @ margin)


def wall(ages, values, sds):
    rows = [[1, -age, 0] for age in ages]
    mean, sd = conditioned([10, 0.05, 5], np.diag([0.09, 0.0004, 0.16]), [1, -50, -1], rows, values, sds)
    return ndtr(-mean / sd)


def skewed_wall(value, sd, likelihood=lambda rate: 1.0):
    """Given the rate, the thickness and its measurement are normal."""
    rate = value_at(lognormal(0.05, 0.03), U)
    weights = W * stats.norm.pdf(value, 10 - 20 * rate, hypot(0.3, sd)) * likelihood(rate)
    gain = 0.09 / (0.09 + sd**2)
    margin = 10 + gain * (value - 10 + 20 * rate) - 50 * rate - 5
    return weights @ ndtr(-margin / sqrt(0.09 * (1 - gain) + 0.16)) / weights.sum()


def ten_lognormals():
    """The logarithms are normal, and the measurements are so sharp that their errors are normal there too."""
    variance = log(1.01)
    covariance = np.where(np.eye(10), variance, log(1 + 0.3 * 0.01))
    rows = np.zeros((3, 10))
    rows[0, :2], rows[1, [2, 5]], rows[2, 6] = 1, [1, -1], 1
    values = np.array([1.1, 0.95, 1.05])
    mean, sd = conditioned([-variance / 2] * 10, covariance, [1] * 5 + [-1] * 5, rows, np.log(values), 1e-4 / values)
    return ndtr(-(mean + log(3.2)) / sd)


def chain(proofs):
    """Links of N(10, 1) under one load of N(5, 0.6), each known to exceed its proof load."""
    load = 5 + 0.6 * U
    logs = sum(np.minimum(log_ndtr(10 - load) - log_ndtr(10 - proof), 0) for proof in proofs)
    return W @ -np.expm1(logs)


def over_x(likelihood, pf):
    weights = W * likelihood(U)
    return weights @ pf(U) / weights.sum()


def ring():
    angle = np.linspace(0, 2 * pi, 4000, endpoint=False)
    weights = np.exp(0.5 * 2 * np.cos(angle))
    return weights @ ndtr(-(3.5 + 2 * np.cos(angle)) / 0.5) / weights.sum()


def past_load():
    """A sum of eight strengths, N(80, 8), has carried a load of N(75, 3)."""
    return over_x(lambda u: ndtr((5 + sqrt(8) * u) / 3), lambda u: ndtr(-(20 + sqrt(8) * u) / 3))


READINGS = [8.7, 8.95, 8.8, 8.62, 8.9, 8.85, 8.71, 8.79]
X_AND_Y = standard(2)
UPDATES = [
    Update("proof load", "R-S", PAIR, [["R", ">", 260]], lambda: between(260, 1500)),
    Update("thickness", "t-50*rate-need", WALL, [["t-20*rate", "=", 8.8, 0.15]], lambda: wall([20], [8.8], [0.15])),
    Update(
        "1e-9 on evidence of 1e-4",
        "R-S",
        [PAIR[0], ["S", "gumbel", 150, 23]],
        [["R", ">", 516]],
        lambda: between(516, 1500, gumbel(150, 23)),
    ),
    Update("bad news of 1e-4", "R-S", PAIR, [["R", "<", 170]], lambda: between(50, 170)),
    Update(
        "mostly fails",
        "R-S",
        [PAIR[0], ["S", "normal", 230, 10]],
        [["R", "<", 200]],
        lambda: between(50, 200, stats.norm(230, 10)),
    ),
    Update("narrow bracket", "R-S", PAIR, [["R", ">", 299.9], ["R", "<", 300]], lambda: between(299.9, 300)),
    Update(
        "three surveys",
        "t-50*rate-need",
        WALL,
        [["t", "=", 10.1, 0.05], ["t-10*rate", "=", 9.5, 0.05], ["t-20*rate", "=", 9.05, 0.05]],
        lambda: wall([0, 10, 20], [10.1, 9.5, 9.05], [0.05] * 3),
    ),
    Update(
        "eight readings",
        "t-50*rate-need",
        WALL,
        [["t-20*rate", "=", reading, 0.1] for reading in READINGS],
        lambda: wall([20] * 8, READINGS, [0.1] * 8),
    ),
    Update(
        "sharp and curved",
        "t-50*rate-need",
        SKEWED_WALL,
        [["t-20*rate", "=", 9.3, 1e-4]],
        lambda: skewed_wall(9.3, 1e-4),
    ),
    Update(
        "reading and rough bound",
        "t-50*rate-need",
        SKEWED_WALL,
        [["t-20*rate", "=", 8.8, 0.02], ["rate", "<", 0.04, 0.01]],
        lambda: skewed_wall(8.8, 0.02, lambda rate: ndtr((0.04 - rate) / 0.01)),
    ),
    Update(
        "within the error",
        "R-250",
        PAIR[:1],
        [["R", "=", 250.05, 0.01]],
        lambda: over_x(lambda u: STRENGTH.pdf(250.05 + 0.01 * u), lambda u: u < -5),
    ),
    Update(
        "ten correlated, three sharp",
        f"3.2*{terms('x{}', 1, 5, '*')}-{terms('x{}', 6, 10, '*')}",
        standard(10, "lognormal", 1, 0.1),
        [["x1*x2", "=", 1.1, 1e-4], ["x3/x6", "=", 0.95, 1e-4], ["x7", "=", 1.05, 1e-4]],
        ten_lognormals,
        (0.3 + 0.7 * np.eye(10)).tolist(),
    ),
    Update(
        "ten, with a past load",
        terms("x{}", 1, 8) + "-S",
        [*standard(8, "normal", 10, 1), ["S", "normal", 60, 3], ["past", "normal", 75, 3]],
        [[terms("x{}", 1, 8) + "-past", ">", 0]],
        past_load,
    ),
    Update(
        "ten, series with five proofs",
        f"MIN(1000*(x1-S),{terms('x{}-S', 2, 9, ',')})",
        [*standard(9, "normal", 10, 1), ["S", "normal", 5, 0.6]],
        [[f"x{i}", ">", 7] for i in range(2, 7)],
        lambda: chain([7] * 5 + [-20] * 4),
    ),
    Update(
        "series, all proved",
        f"MIN({terms('x{}-S', 1, 4, ',')})",
        [*standard(4, "normal", 10, 1), ["S", "normal", 5, 0.6]],
        [[f"MIN({terms('x{}', 1, 4, ',')})", ">", 8]],
        lambda: chain([8] * 4),
    ),
    Update(
        "a correlated neighbour",
        "x1+4.5",
        X_AND_Y,
        [["x2", ">", 1]],
        lambda: over_x(lambda u: u > 1, lambda u: ndtr((-4.5 - 0.6 * u) / 0.8)),
        [["x1", "x2", 0.6]],
    ),
    Update(
        "two branches",
        "6+x1-x2",
        X_AND_Y,
        [["(x1+1)^2", "=", 4, 0.02]],
        lambda: over_x(lambda u: stats.norm.pdf((u + 1) ** 2, 4, 0.02), lambda u: ndtr(-6 - u)),
    ),
    Update("ring", "4+x1+0.5*x3", standard(3), [["SQRT((x1+0.5)^2+x2^2)", "=", 2, 0.001]], ring),
    Update(
        "no loss found",
        "5-x1-x2",
        X_AND_Y,
        [["MAX(x1+0.5,0)", "=", 0, 0.01]],
        lambda: over_x(lambda u: stats.norm.pdf(np.maximum(u + 0.5, 0), 0, 0.01), lambda u: ndtr(u - 5)),
    ),
    Update(
        "a gauge with steps",
        "6-x1-x2",
        X_AND_Y,
        [["ROUND(x1,0)", "=", 2, 0.05]],
        lambda: over_x(lambda u: np.round(u) == 2, lambda u: ndtr(u - 6)),
    ),
]


def curves(weights, yearly_pf):
    """Given the fixed variables the years are independent, so only those are integrated over."""
    standing, fails, stands = np.array(weights), [], []
    for year in YEARS:
        pf = yearly_pf(year)
        fails.append(np.sum(standing * pf))
        standing = standing * (1 - pf)
        stands.append(standing.sum())
    return np.array(fails), np.array(stands)


def worn(left, strength=(300, 30), load=(90, 15)):
    r, law = value_at(lognormal(*strength), U[::10]), gumbel(*load)
    return curves(10 * W[::10], lambda year: law.sf(r * left(year)))


def worn_pair(strength=(300, 30), load=(90, 15)):
    return [HEADER, ["R", "lognormal", *strength, None], ["S", "gumbel", *load, "yearly"]]


def ten_mixed():
    """Three lognormal factors are one, three normal weights are one, and so are three normal yearly loads."""
    u, w = scores(45, -9, 9)
    strength = value_at(lognormal(300, 300 * sqrt(1.0025**3 - 1)), u)[:, None, None]
    rate, weight = value_at(lognormal(0.002, 0.0004), u)[:, None], 60 + 3 * sqrt(3) * u
    weights = w[:, None, None] * w[:, None] * w
    return curves(weights, lambda year: ndtr((weight + 75 - strength * np.exp(-rate * year)) / (12 * sqrt(3))))


def never_renewed(index):
    """A margin that only falls has failed by a year if it fails in it."""
    return np.diff(ndtr(-index), prepend=0), ndtr(index)


def either(first, second):
    (fails, stands), (other_fails, other_stands) = first, second
    return fails * (other_stands + other_fails) + other_fails * stands, stands * other_stands


def normal_pair(index, fixed_sd, yearly_sd):
    return curves(W, lambda year: ndtr(-(index(year) + fixed_sd * U) / yearly_sd))


def rows(variables, renewed=None):
    return [[*row, renewed] for row in variables]


LIVES = [
    Life("corrosion", "R*(1-0.004*year)-S", worn_pair(), lambda: worn(lambda t: 1 - 0.004 * t)),
    Life(
        "ten, three yearly loads",
        "300*x1*x2*x3*EXP(-rate*year)-G1-G2-G3-Q1-Q2-Q3",
        [
            HEADER,
            *rows([*standard(3, "lognormal", 1, 0.05), ["rate", "lognormal", 0.002, 0.0004]]),
            *([f"G{i}", "normal", 20, 3, None] for i in (1, 2, 3)),
            *([f"Q{i}", "normal", 25, 12, "yearly"] for i in (1, 2, 3)),
        ],
        ten_mixed,
    ),
    Life(
        "ten, nine yearly loads",
        f"R-0.04*year-({terms('x{}', 1, 9)})",
        [HEADER, ["R", "normal", 20, 2, None], *rows(standard(9), "yearly")],
        lambda: normal_pair(lambda t: 20 - 0.04 * t, 2, 3),
    ),
    Life(
        "ten, none renewed",
        f"5*{terms('x{}', 1, 5, '*')}*EXP(-0.007*year)-{terms('x{}', 6, 10, '*')}",
        [HEADER, *rows(standard(10, "lognormal", 1, 0.1))],
        lambda: never_renewed((log(5) - 0.007 * YEARS) / sqrt(10 * log(1.01))),
    ),
    Life(
        "uncertain rate, none renewed",
        "t-year*rate-need",
        [HEADER, *rows(WALL)],
        lambda: never_renewed((5 - 0.05 * YEARS) / np.hypot(0.5, 0.02 * YEARS)),
    ),
    Life(
        "ten, five members in series",
        "MIN(" + ",".join(f"{5 + i / 5}-{i / 250}*year+0.6*x{i}-0.8*x{i + 5}" for i in range(1, 6)) + ")",
        [HEADER, *rows(standard(5)), *rows(standard(10)[5:], "yearly")],
        lambda: reduce(either, (normal_pair(lambda t, i=i: 5 + i / 5 - i / 250 * t, 0.6, 0.8) for i in range(1, 6))),
    ),
    Life("strength dominates", "R-S", worn_pair((300, 60), (130, 5)), lambda: worn(lambda t: 1, (300, 60), (130, 5))),
    Life(
        "from 1e-11",
        "R*(1-0.002*year)-S",
        worn_pair((400, 30), (80, 13)),
        lambda: worn(lambda t: 1 - 0.002 * t, (400, 30), (80, 13)),
    ),
    Life("wears out", "R*(1-0.007*year)-S", worn_pair(), lambda: worn(lambda t: 1 - 0.007 * t)),
    Life(
        "repaired every 30 years",
        "R*(1-0.012*MOD(year-1,30))-S",
        worn_pair(),
        lambda: worn(lambda t: 1 - 0.012 * ((t - 1) % 30)),
    ),
    Life(
        "hardens, then decays",
        "R*(1-0.5*EXP(-year/3)-0.00004*year^2)-S",
        worn_pair(),
        lambda: worn(lambda t: 1 - 0.5 * exp(-t / 3) - 0.00004 * t**2),
    ),
    Life(
        "series in unlike units",
        "MIN(1000*(R*(1-0.004*year)-S),4.5+0.6*x1-0.8*x2)",
        [*worn_pair(), ["x1", "normal", 0, 1, None], ["x2", "normal", 0, 1, "yearly"]],
        lambda: either(worn(lambda t: 1 - 0.004 * t), normal_pair(lambda t: 4.5, 0.6, 0.8)),
    ),
    Life(
        "another mode in one year",
        "MIN(R-S,IF(year=37,4+0.6*x1-0.8*x2,99))",
        [*worn_pair(), ["x1", "normal", 0, 1, None], ["x2", "normal", 0, 1, "yearly"]],
        lambda: either(worn(lambda t: 1), normal_pair(lambda t: 4 if t == 37 else 99, 0.6, 0.8)),
    ),
    Life(
        "correlated",
        "12-0.02*year+x1+x2-x3-x4",
        [HEADER, *rows(standard(2)), *rows(standard(4)[2:], "yearly")],
        lambda: normal_pair(lambda t: 12 - 0.02 * t, sqrt(3), sqrt(3.4)),
        [["x1", "x2", 0.5], ["x3", "x4", 0.7]],
    ),
    Life(
        "a load either way",
        "6-0.01*year+0.5*x1-ABS(x2)",
        [HEADER, ["x1", "normal", 0, 1, None], ["x2", "normal", 0, 1, "yearly"]],
        lambda: curves(W, lambda t: 2 * ndtr(-np.maximum(6 - 0.01 * t + 0.5 * U, 0))),
    ),
]
