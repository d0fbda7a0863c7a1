"""Limit states with known probabilities, for the benchmarks and the tests.

The RP, four-branch, R-S and axial beam problems are from the public otbenchmark collection, with probabilities
recomputed by quadrature. The others have a closed form or a one-dimensional integral, worked out here with SciPy.
"""

from math import asin, exp, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats


class Problem(NamedTuple):
    name: str
    margin: str
    variables: list
    pf: float
    form_beta: float | None = None
    correlation: list | None = None


def standard(count, dist="normal", mean=0, sd=1):
    return [[f"x{i}", dist, mean, sd] for i in range(1, count + 1)]


def terms(template, first, last, between="+"):
    return between.join(template.format(i) for i in range(first, last + 1))


def over_normal(function, low=-12, high=12):
    return integrate.quad(lambda x: stats.norm.pdf(x) * function(x), low, high, epsabs=0, limit=400)[0]


def tail(beta):
    return float(stats.norm.sf(beta))


def any_of(*pfs):
    total = 0.0
    for pf in pfs:
        total += pf * (1 - total)
    return total


RP8 = Problem(
    "RP8",
    "x1+2*x2+2*x3+x4-5*x5-5*x6",
    [*standard(4, "lognormal", 120, 12), ["x5", "lognormal", 50, 10], ["x6", "lognormal", 40, 8]],
    0.0007897937,
    3.21164,
)
RP14 = Problem(
    "RP14",
    "x1-32/(PI()*x2^3)*SQRT(x3^2*x4^2/16+x5^2)",
    [
        ["x1", "uniform", 75, 10 / sqrt(12)],
        ["x2", "normal", 39, 0.1],
        ["x3", "gumbel", 1500, 350],
        ["x4", "normal", 400, 0.1],
        ["x5", "normal", 250000, 35000],
    ],
    0.0007728524,
    3.194548,
)


def beam(strength):
    """Four variables. The resistance is lognormal and Q has a formula, which leaves a double Gauss-Hermite sum."""
    z, weights = special.roots_hermitenorm(80)
    variance, scale = log(1 + 0.07**2) + log(1 + 0.05**2), 12 * sqrt(6) / pi
    resistance = 0.8 * strength * np.exp(sqrt(variance) * z[:, None] - variance / 2)
    exceeded = stats.gumbel_r.sf(resistance - (50 + 5 * z), 50 - np.euler_gamma * scale, scale)
    variables = [
        ["fy", "lognormal", strength, 0.07 * strength],
        ["W", "lognormal", 800, 40],
        ["G", "normal", 50, 5],
        ["Q", "gumbel", 50, 12],
    ]
    return Problem("beam", "fy*W/1000-G-Q", variables, float(weights @ exceeded @ weights) / (2 * pi))


REFERENCE = [
    RP8,
    RP14,
    Problem("RP22", "2.5-(x1+x2)/SQRT(2)+0.1*(x1-x2)^2", standard(2), 0.004207306, 2.5),
    Problem("RP31", "2-x2+256*x1^4", standard(2), 0.003226681, 2.0),
    Problem("RP33", "MIN(3*SQRT(3)-x1-x2-x3,3-x3)", standard(3), 0.002575598, 3.0),
    Problem(
        "RP53",
        "SIN(5*x1/2)+2-(x1^2+4)*(x2-1)/20",
        [["x1", "normal", 1.5, 1], ["x2", "normal", 2.5, 1]],
        0.03132049,
        1.18517,
    ),
    Problem("RP54", terms("x{}", 1, 20) + "-8.951", standard(20, "exponential", 1, 1), 0.0009906031, 1.593425),
    Problem(
        "RP55",
        "MIN(0.2+0.6*(x1-x2)^4-(x1-x2)/SQRT(2),0.2+0.6*(x1-x2)^4+(x1-x2)/SQRT(2),x1-x2+5/SQRT(2)-2.2,x2-x1+"
        "5/SQRT(2)-2.2)",
        standard(2, "uniform", 0, 1 / sqrt(3)),
        0.5600144,
    ),
    Problem("RP63", f"0.1*({terms('x{}^2', 2, 100)})-4.5-x1", standard(100), 0.0003769436),
    Problem("RP75", "3-x1*x2", standard(2), 0.009819299, 2.44949),
    Problem("RP89", "MIN(8-(x1^2)-x2,6-x1/5-x2)", standard(2), 0.005471281, 2.78388),
    Problem("RP107", f"5*SQRT(10)-({terms('x{}', 1, 10)})", standard(10), 2.866516e-07, 5.0),
    Problem("RP111", "12.5-ABS(x1*x2)", standard(2), 8.035086e-07, 5.0),
    Problem(
        "four-branch",
        "MIN(3+0.1*(x1-x2)^2-(x1+x2)/SQRT(2),3+0.1*(x1-x2)^2+(x1+x2)/SQRT(2),x1-x2+7/SQRT(2),x2-x1+7/SQRT(2))",
        standard(2),
        0.002222795,
        3.0,
    ),
    Problem("R-S", "R-S", [["R", "normal", 4, 1], ["S", "normal", 2, 1]], tail(sqrt(2)), sqrt(2)),
    Problem(
        "axial beam",
        "x1-x2/(100*PI())",
        [["x1", "lognormal", 300, 30], ["x2", "normal", 75000, 5000]],
        0.02919819,
        1.881046,
    ),
    Problem("mean point fails", "R-S", [["R", "normal", 2, 1], ["S", "normal", 4, 1]], tail(-sqrt(2)), -sqrt(2)),
    Problem(
        "failure impossible", "R-S", [["R", "uniform", 2.5, 1 / sqrt(12)], ["S", "uniform", 0.5, 1 / sqrt(12)]], 0.0
    ),
    Problem("guarded root", "SQRT(MAX(x1,0))-0.1", [["x1", "normal", 1, 0.5]], tail(1.98), 1.98),
    Problem(
        "correlated lognormals",
        "5*B-A",
        [["A", "lognormal", 1, 1], ["B", "lognormal", 1, 1]],
        0.016927599716770034,
        None,
        [[1, 0.5], [0.5, 1]],
    ),
    Problem(
        "names that differ by case",
        "D-d",
        [["D", "normal", 10, 1], ["d", "normal", 5, 1]],
        tail(5 / sqrt(2)),
        5 / sqrt(2),
    ),
]

_LOG_VARIANCES = [log(1 + cov**2) for cov in (0.1, 0.05, 0.3)]
_MAGNITUDE_BETA = (log(12) + (_LOG_VARIANCES[2] - sum(_LOG_VARIANCES[:2])) / 2) / sqrt(sum(_LOG_VARIANCES))
HARD = [
    Problem("narrow strip", "ABS(x1-4)-0.002+0*x2", standard(2), tail(3.998) - tail(4.002), 3.998),
    Problem("oblique strip", f"ABS(({terms('x{}', 1, 9)})/3-4)-0.01", standard(9), tail(3.99) - tail(4.01), 3.99),
    Problem("small disc", "(x1-3)^2+(x2-3)^2-0.01", standard(2), float(stats.ncx2.cdf(0.01, 2, 18)), sqrt(18) - 0.1),
    Problem(
        "two discs",
        "MIN((x1-4)^2+x2^2,(x1+3)^2+(x2-3)^2)-0.09",
        standard(2),
        float(stats.ncx2.cdf(0.09, 2, [16, 18]).sum()),
        3.7,
    ),
    Problem("narrow wedge", "5-x1+40*ABS(x2)", standard(2), 2 * over_normal(lambda x: tail(5 + 40 * x), 0, 0.2), 5.0),
    Problem("step", "IF(x1+x2>7,-1,1)", standard(2), tail(7 / sqrt(2))),
    Problem("step, 1e-15", "IF(x1+x2+x3+x4>16,-1,1)", standard(4), tail(8)),
    Problem("step in 30 dimensions", f"IF({terms('x{}', 1, 30)}>25,-1,1)", standard(30), tail(25 / sqrt(30))),
    Problem("flat corner", "IF(AND(x1>3,x2>3,x3>2),-1,1)", standard(3), tail(3) ** 2 * tail(2)),
    Problem("staircase", "4-INT(x1)+0*x2", standard(2), tail(5)),
    Problem("plateau", "MIN(1,5.5-x1-0*x2)", standard(2), tail(5.5), 5.5),
    Problem("hidden jump", "IF(x2>4.2,-1,4.5-x1)", standard(2), any_of(tail(4.2), tail(4.5))),
    Problem("misleading slope", "MIN(0.01*(6-x1),100*(4.5-x2))", standard(2), any_of(tail(6), tail(4.5)), 4.5),
    Problem("parallel pair", "MAX(3-x1,3.5-x2)", standard(2), tail(3) * tail(3.5), sqrt(21.25)),
    Problem("parallel five, 1e-15", f"MAX({terms('3-x{}', 1, 5, ',')})", standard(5), tail(3) ** 5, sqrt(45)),
    Problem("parallel twelve", f"MAX({terms('1-x{}', 1, 12, ',')})", standard(12), tail(1) ** 12, sqrt(12)),
    Problem(
        "series of parallels",
        "MIN(MAX(3-x1,3-x2),MAX(3.2-x3,2.9-x4))",
        standard(4),
        any_of(tail(3) ** 2, tail(3.2) * tail(2.9)),
        sqrt(18),
    ),
    Problem("series of twenty", f"MIN({terms('5-x{}', 1, 20, ',')})", standard(20), any_of(*[tail(5)] * 20), 5.0),
    Problem("both tails, 1e-15", "64-x1^2+0*x2", standard(2), 2 * tail(8), 8.0),
    Problem("sphere", f"60-({terms('x{}^2', 1, 10)})", standard(10), float(stats.chi2.sf(60, 10)), sqrt(60)),
    Problem("ring, 1e-15", "69-x1^2-x2^2", standard(2), exp(-34.5), sqrt(69)),
    Problem(
        "paraboloid",
        f"5-x1+0.2*({terms('x{}^2', 2, 10)})",
        standard(10),
        integrate.quad(lambda q: stats.chi2.pdf(q, 9) * tail(5 + 0.2 * q), 0, 60, epsabs=0)[0],
        5.0,
    ),
    Problem(
        "magnitudes",
        "E*A-F",
        [["E", "lognormal", 2e11, 2e10], ["A", "lognormal", 3e-7, 1.5e-8], ["F", "lognormal", 5000, 1500]],
        tail(_MAGNITUDE_BETA),
        _MAGNITUDE_BETA,
    ),
    Problem("gamma sum", f"60-({terms('x{}', 1, 5)})", standard(5, "gamma", 4, 2), float(stats.gamma.sf(60, 20))),
    Problem(
        "corner of a cube",
        "x1*x2*x3-1E-9",
        standard(3, "uniform", 0.5, 1 / sqrt(12)),
        float(stats.gamma.sf(log(1e9), 3)),
    ),
    Problem("200 variables", f"EXP(4.5-({terms('x{}', 1, 200)})/SQRT(200))-1", standard(200), tail(4.5), 4.5),
    Problem(
        "correlated orthant", "MAX(0-x1,0-x2)", standard(2), 0.25 + asin(-0.9) / (2 * pi), None, [[1, -0.9], [-0.9, 1]]
    ),
    Problem("nearly certain", "x1^3-64", standard(1), tail(-4), -4.0),
]
