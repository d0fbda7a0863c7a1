"""From the Pearson correlation of two variables to the correlation of their normal scores (the Nataf model).

With each variable expanded in Hermite polynomials of its score, Mehler's formula makes the Pearson coefficient a
power series in the scores' coefficient. Unlike a two-dimensional Gauss rule, it keeps its accuracy for heavy tails.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from xlrel.arrays import Array, solve
from xlrel.probability.distributions import Distribution

_TERMS = 200
_STEP = 0.1
_SCORES = np.arange(-299, 300) * _STEP


@cache
def _projections() -> Array:
    """Row k holds the trapezoid weights of the normal density times the orthonormal Hermite polynomial k."""
    rows = [_STEP * np.exp(-(_SCORES**2) / 2) / np.sqrt(2 * np.pi)]
    rows.append(_SCORES * rows[0])
    for k in range(1, _TERMS):
        rows.append((_SCORES * rows[k] - np.sqrt(k) * rows[k - 1]) / np.sqrt(k + 1))
    return np.array(rows)


def moments(variable: Distribution) -> tuple[float, float]:
    """The mean and sd of one variable, by quadrature."""
    x = variable.value(_SCORES)
    mean = _projections()[0] @ x
    return float(mean), float(np.sqrt(_projections()[0] @ (x - mean) ** 2))


def expansion(variable: Distribution) -> Array:
    """The Hermite coefficients of the standardised variable: a row per order, a column per element."""
    coefficients = _projections() @ ((variable.value(_SCORES[:, None]) - variable.mean) / variable.sd)
    coefficients[0] = 0
    return coefficients


def attainable(first: Array, second: Array) -> tuple[Any, Any]:
    """The least and the greatest Pearson coefficient of pairs of variables, given their expansions."""
    return polyval(-1.0, first * second), polyval(1.0, first * second)


def score_correlation(first: Array, second: Array, rho: Array) -> Array:
    """The correlation of the scores that gives each pair the Pearson coefficient rho; NaN if none does."""
    series = first * second

    def excess(x: Array, pair: Array, target: Array) -> Array:
        return polyval(x, series[:, pair.astype(int)], tensor=False) - target

    found = solve(excess, -1.0, 1.0, np.arange(len(rho), dtype=float), rho)
    left_out = np.sqrt(np.abs((1 - np.sum(first**2, axis=0)) * (1 - np.sum(second**2, axis=0))))
    return np.where(left_out * np.abs(found) ** _TERMS < 1e-9, found, np.nan)
