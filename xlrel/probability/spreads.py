"""The shapes of the Weibull, Fréchet and log-logistic distributions, from a coefficient of variation.

The logarithm of each is a Gumbel variable of minima (side −1), of maxima (side 1), or the sum of the two, times a
`spread`, which is 1 / shape.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from xlrel.arrays import Array, Floats, solve

BOTH_SIDES = 0
USUAL_COV = 1.0
_DEGREE = 22
_ORDERS = np.arange(2, 16)
_MOMENT_SERIES = (special.zeta(_ORDERS) * (2.0**_ORDERS - 2) / _ORDERS)[::-1]


def log_second_moment(power: Floats) -> Floats:
    """ln(1 + cov²) of a standard exponential variable raised to a power; a series where the direct form cancels."""
    direct = special.gammaln(1 + 2 * power) - 2 * special.gammaln(1 + power)
    small = np.abs(power) < 0.03
    return np.where(small, power**2 * np.polyval(_MOMENT_SERIES, -power), direct) if np.any(small) else direct


def log_moment_of_spread(spread: Floats, side: int) -> Floats:
    """ln(1 + cov²)."""
    if side == BOTH_SIDES:
        return log_second_moment(spread) + log_second_moment(-spread)
    return log_second_moment(-side * spread)


def _solve(cov: Floats, side: int) -> Array:
    target = np.log1p(np.square(cov))
    start = np.log(target) / 2
    high = np.log(np.sqrt(target) + target) if side < 0 else np.minimum(start, np.log(0.5 - 1e-16))
    return np.exp(solve(lambda x, t: log_moment_of_spread(np.exp(x), side) / t - 1, start - 4, high, target))


_cached = lru_cache(maxsize=1024)(_solve)


@cache
def _series(side: int) -> list[float]:
    """spread ÷ cov as a polynomial in 2 · cov / USUAL_COV − 1, highest power first, fitted to the solver."""
    t = chebyshev.chebpts1(10 * _DEGREE)
    cov = (t + 1) * USUAL_COV / 2
    return chebyshev.cheb2poly(chebyshev.chebfit(t, _solve(cov, side) / cov, _DEGREE))[::-1].tolist()


def of_usual_cov(cov: Any, side: int) -> Any:
    """For a float or an array up to USUAL_COV: a hundred times as fast as the solver, and as accurate."""
    t, ratio = cov * (2 / USUAL_COV) - 1, 0.0
    for coefficient in _series(side):
        ratio = ratio * t + coefficient
    return ratio * cov


def of_cov(cov: Floats, side: int) -> Floats:
    cov = np.asarray(cov)
    if np.all((cov > 0) & (cov <= USUAL_COV)):
        return np.asarray(of_usual_cov(cov if cov.ndim else float(cov), side))
    if cov.size and cov.min() == cov.max():
        return np.full(cov.shape, _cached(float(cov.min()), side))
    return _solve(cov, side)
