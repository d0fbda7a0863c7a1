"""Slow, independent values from mpmath and exact fractions, and seeded cases to try them on."""

import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import mpmath as mp
import numpy as np

from xlrel.probability.distributions import make

mp.mp.dps = 30
CONTINUOUS = (
    "normal",
    "lognormal",
    "gumbel",
    "gumbel_min",
    "weibull",
    "frechet",
    "gamma",
    "uniform",
    "exponential",
    "logistic",
    "loglogistic",
    "rayleigh",
)
_BISECTION = {"solver": "bisect", "tol": 1e-50, "maxsteps": 200, "verify": False}


def _power(mean, sd, low, high):
    """The t for which a standard exponential variable to the power t has this cov."""
    target = mp.log1p((sd / mean) ** 2)
    return mp.findroot(lambda t: mp.loggamma(1 + 2 * t) - 2 * mp.loggamma(1 + t) - target, (low, high), **_BISECTION)


def _gamma_lower(shape, x):
    return mp.exp(shape * mp.log(x) - x - mp.loggamma(shape + 1)) * mp.hyp1f1(1, shape + 1, x, maxterms=10**6)


def _gamma_tail(shape, x):
    return _gamma_lower(shape, x) if x < shape + 12 * mp.sqrt(shape) + 70 else mp.mpf(1)


def law(dist, mean, sd):
    """The density and the distribution function, from the textbook forms."""
    mean, sd = mp.mpf(mean), mp.mpf(sd)

    def inside(low, high, pdf, cdf):
        return (lambda x: pdf(x) if low < x < high else 0), (lambda x: 0 if x <= low else 1 if x >= high else cdf(x))

    def exp(y):
        return mp.exp(min(y, 1e4))

    if dist == "normal":
        return (lambda x: mp.npdf(x, mean, sd)), (lambda x: mp.ncdf(x, mean, sd))
    if dist == "lognormal":
        sigma = mp.sqrt(mp.log1p((sd / mean) ** 2))
        mu = mp.log(mean) - sigma**2 / 2
        return inside(0, mp.inf, lambda x: mp.npdf(mp.log(x), mu, sigma) / x, lambda x: mp.ncdf(mp.log(x), mu, sigma))
    if dist in ("gumbel", "gumbel_min"):
        scale, side = sd * mp.sqrt(6) / mp.pi, 1 if dist == "gumbel" else -1

        def rate(x):
            return exp(-side * (x - mean) / scale - mp.euler)

        return (lambda x: rate(x) * mp.exp(-min(rate(x), 1e9)) / scale if rate(x) < 1e9 else 0), (
            lambda x: mp.exp(-min(rate(x), 1e9)) if side > 0 else -mp.expm1(-min(rate(x), 1e9))
        )
    if dist in ("weibull", "frechet"):
        t = _power(mean, sd, *((1e-12, 30) if dist == "weibull" else (-0.5 + 1e-15, -1e-12)))
        scale = mean / mp.gamma(1 + t)

        def hazard(x):
            return min((x / scale) ** (1 / t), 1e9)

        return inside(
            0,
            mp.inf,
            lambda x: hazard(x) * mp.exp(-hazard(x)) / abs(t * x),
            lambda x: -mp.expm1(-hazard(x)) if t > 0 else mp.exp(-hazard(x)),
        )
    if dist == "gamma":
        shape, scale = (mean / sd) ** 2, sd**2 / mean
        constant = mp.loggamma(shape)
        return inside(
            0,
            mp.inf,
            lambda x: mp.exp(shape * mp.log(x / scale) - x / scale - constant) / x,
            lambda x: _gamma_tail(shape, x / scale),
        )
    if dist == "logistic":
        scale = sd * mp.sqrt(3) / mp.pi
        return (lambda x: mp.sech((x - mean) / scale / 2) ** 2 / (4 * scale)), (
            lambda x: 1 / (1 + exp((mean - x) / scale))
        )
    if dist == "loglogistic":
        angle = mp.findroot(lambda t: mp.tan(t) / t - 1 - (sd / mean) ** 2, (1e-9, mp.pi / 2 - 1e-15), **_BISECTION)
        shape, median = mp.pi / angle, mean * mp.sinc(angle)
        return inside(
            0,
            mp.inf,
            lambda x: shape / x / ((x / median) ** (shape / 2) + (x / median) ** (-shape / 2)) ** 2,
            lambda x: 1 / (1 + (x / median) ** -shape),
        )
    if dist == "rayleigh":
        scale = sd / mp.sqrt(2 - mp.pi / 2)
        start = mean - scale * mp.sqrt(mp.pi / 2)
        return inside(
            start,
            mp.inf,
            lambda x: (x - start) / scale**2 * mp.exp(-(((x - start) / scale) ** 2) / 2),
            lambda x: -mp.expm1(-(((x - start) / scale) ** 2) / 2),
        )
    if dist == "uniform":
        low, high = mean - mp.sqrt(3) * sd, mean + mp.sqrt(3) * sd
        return inside(low, high, lambda x: 1 / (high - low), lambda x: (x - low) / (high - low))
    return inside(
        mean - sd, mp.inf, lambda x: mp.exp(-1 - (x - mean) / sd) / sd, lambda x: -mp.expm1(-1 - (x - mean) / sd)
    )


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def strength_load_pf(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s):
    """The integral of the load's density times the strength's distribution function.

    xlrel's quantiles only place the panels and pass over those that cannot matter.
    """
    (_, cdf), (pdf, _) = law(dist_r, mean_r, sd_r), law(dist_s, mean_s, sd_s)
    strength, load = make(dist_r, mean_r, sd_r), make(dist_s, mean_s, sd_s)
    scores = np.concatenate([[-np.inf], np.arange(-14, 14.1, 0.25), [np.inf]])
    with np.errstate(all="ignore"):
        edges = np.unique(np.concatenate([strength.value(scores), load.value(scores)]))
        edges = edges[np.isfinite(edges)]
        near = np.minimum(np.abs(load.score(edges[1:])), np.abs(load.score(edges[:-1])))
        bounds = -(near**2 + np.minimum(strength.score(edges[1:]), 0) ** 2) / 2
    total = mp.mpf(0)
    for (low, high), bound in zip(pairwise(map(mp.mpf, edges)), bounds, strict=True):
        if bound > bounds.max() - 34:
            by_logs = low > 0 and high > 1.5 * low
            a, b = (mp.log(low), mp.log(high)) if by_logs else (low, high)
            for node, weight in zip(_NODES, _WEIGHTS, strict=True):
                t = (a + b) / 2 + (b - a) / 2 * node
                x = mp.exp(t) if by_logs else t
                total += (b - a) / 2 * weight * pdf(x) * cdf(x) * (x if by_logs else 1)
    return float(total)


def strength_load_case(rng, dist_r, dist_s):
    """Magnitudes from 1e-6 to 1e9, one sd up to a thousand times the other, and pf from about 1/2 to 1e-30."""
    while True:
        unit, sd_s = 10 ** rng.uniform(-6, 9), 10 ** rng.uniform(-2.5, 0.5)
        sd_r = sd_s * 10 ** rng.uniform(-3, 3)
        mean_r = 1 + math.hypot(sd_r, sd_s) * 10 ** rng.uniform(-0.5, 1.5)
        if 1e-3 < sd_r / mean_r < 3:
            return mean_r * unit, sd_r * unit, unit, sd_s * unit


def uniform_sum(widths, t, order=1):
    """The distribution function (order 1) or the density (order 0) of a sum of uniforms from 0, exactly."""
    widths, t = [Fraction(str(width)) for width in widths], Fraction(str(t))
    unit = math.lcm(t.denominator, *(width.denominator for width in widths))
    signs = {int(t * unit): 1}
    for width, count in Counter(int(width * unit) for width in widths).items():
        spread = Counter()
        for gap, sign in signs.items():
            for k in range(min(count, gap // width) + 1):
                spread[gap - k * width] += sign * (-1) ** k * math.comb(count, k)
        signs = spread
    power = len(widths) - 1 + order
    total = sum(sign * gap**power for gap, sign in signs.items() if gap > 0)
    return float(Fraction(total, unit**power * math.factorial(power)) / math.prod(widths))


def uniform_sum_case(rng, most=1000):
    """Widths in a few groups that differ by up to twelve orders of magnitude, and a distance from the greatest sum."""
    if rng.random() < 0.4:
        widths = list(10 ** rng.uniform(-rng.choice([0.5, 3, 12]), 0, rng.integers(1, 15)))
    else:
        counts = [rng.integers(1, 4), rng.integers(0, 6), int(10 ** rng.uniform(0.5, math.log10(most - 8)))]
        widths = [
            w
            for count, w in zip(counts, sorted(10 ** rng.uniform(-rng.choice([1, 4, 10]), 0, 3))[::-1], strict=True)
            for w in [w] * count
        ]
    widths = [float(f"{width:.3g}") for width in widths]
    # Some limits fall just beside a corner of the density, where few wide terms make it sharp.
    t = (
        max(widths) + rng.random() * (sum(widths) - 2 * max(widths)) % (len(widths) * min(widths))
        if rng.random() < 0.3
        else sum(widths) * rng.random() ** 2
    )
    return widths, float(f"{t:.12g}")
