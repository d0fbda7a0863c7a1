"""The Gumbel distribution of the maxima of a snow or wind process. Makhinko, eqs. (35) to (41)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from xlrel.arrays import Array, Floats, solve
from xlrel.errors import RangeError, positive, require
from xlrel.probability.distributions import GUMBEL_SCALE_PER_SD

DAYS_PER_YEAR = 365
SNOW_REGION_III = (-4.116, -6.748, 8.355, -2.160)
_MAX_LEVEL = 1e4


class Maxima(NamedTuple):
    level: Floats
    intensity: Floats
    location_pa: Floats
    scale_pa: Floats
    mean_pa: Floats
    sd_pa: Floats
    cov: Floats


def maxima(mean_pa: Floats, cov: Floats, level: Floats, intensity: Floats) -> Maxima:
    """From the characteristic level, in sds above the mean of the process, and its intensity. Eqs. (37) to (41)."""
    positive(mean_pa=mean_pa, cov=cov, intensity=intensity)
    location, scale = mean_pa * (1 + cov * level), mean_pa * cov / intensity
    require(location > 0, "level is {level:.10g}, which puts the maximum load below 0: use a higher one.", level=level)
    mean, sd = location + np.euler_gamma * scale, scale / GUMBEL_SCALE_PER_SD
    return Maxima(level, intensity, location, scale, mean, sd, sd / mean)


def process_maxima(
    years: Floats,
    mean_pa: Floats = 200.0,
    cov: Floats = 1.8,
    frequency_per_day: Floats = 0.14,
    correction: Floats = 0.1,
    coefficients: Sequence[float] | Array = SNOW_REGION_III,
) -> Maxima:
    """The maxima over a period. Eqs. (35) and (36); the defaults are snow region III of Ukraine.

    The cubic is the log density of the standardised load, so the level is its root beyond the last peak. The paper
    takes a root before that peak, where the intensity is negative.
    """
    positive(years=years, frequency_per_day=frequency_per_day, correction=correction)
    if len(coefficients) != 4:
        raise RangeError(f"coefficients has {len(coefficients)} numbers, but it needs four: C0, C1, C2 and C3.")
    log_density = Polynomial(coefficients).trim()
    slope = log_density.deriv()
    start, end = _last_descent(slope)
    crossings_a_year = frequency_per_day * DAYS_PER_YEAR * correction / np.sqrt(2 * np.pi)
    shortest = np.exp(-log_density(start)) / crossings_a_year
    message = "years is {years:.10g}, too short for this load model, whose upper tail starts at {shortest:.4g} years."
    require(years > shortest, message, years=years, shortest=shortest)
    level = solve(lambda x, target: log_density(x) - target, start, end, -np.log(crossings_a_year * years))
    require(np.isfinite(level), "years is {years:.10g}, longer than these coefficients can describe.", years=years)
    return maxima(mean_pa, cov, level, -slope(level))


def _last_descent(slope: Polynomial) -> tuple[float, float]:
    """The highest stretch of levels over which the density falls."""
    turns = sorted(root.real for root in map(complex, slope.roots()) if root.imag == 0 and abs(root) < _MAX_LEVEL)
    edges = [-_MAX_LEVEL, *turns, _MAX_LEVEL]
    for start, end in zip(edges[-2::-1], edges[:0:-1], strict=True):
        if slope((start + end) / 2) < 0:
            return start, end
    raise RangeError("coefficients describe a density that never falls, but it must fall for large loads.")
