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
# In sds. Two shapes that differ by less have a greatest coefficient within 1e-10 of 1.
_SAME_SHAPE = 1e-6
#: A variance of the normal scores that is smaller than this is only rounding.
SINGULAR = 1e-10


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
    """The least and the greatest Pearson coefficient of pairs of variables, rounded inwards for a message."""
    return inwards(polyval(-1.0, first * second)), inwards(polyval(1.0, first * second))


def inwards(rho: Any) -> Any:
    """To four decimals, so that 0.99997 is not shown as 1."""
    return np.trunc(np.round(rho * 1e4, 6)) / 1e4


def are_in_line(first: Array, second: Array, rho: Array) -> Array:
    """Whether rho is 1 or −1, and the two variables have one shape, or mirrored ones, so that they can have it."""
    mirror = np.sign(rho) ** np.arange(1, _TERMS + 2)[:, None]
    return (np.abs(rho) == 1) & (np.abs(first - mirror * second).max(axis=0) < _SAME_SHAPE)


def beta_in_line(strength: Distribution, load: Distribution, rho: Array) -> Array:
    """−Φ⁻¹(P(R < S)) for variables that are in line, so that R − S is a multiple of R and a constant."""
    gap, spread = strength.mean - load.mean, strength.sd - rho * load.sd
    score = strength.score(strength.mean - strength.sd * gap / spread)
    return np.where(spread == 0, np.where(gap >= 0, np.inf, -np.inf), -np.sign(spread) * score)


def factor(scores: Array) -> Array:
    """Cholesky's. A variable that follows wholly from those before it has a column of zeros."""
    if np.linalg.eigvalsh(scores)[0] > SINGULAR:
        return np.asarray(np.linalg.cholesky(scores), dtype=float)
    lower = np.zeros_like(scores)
    for j in range(len(scores)):
        rest = scores[j:, j] - lower[j:, :j] @ lower[j, :j]
        if rest[0] > SINGULAR:
            lower[j:, j] = rest / np.sqrt(rest[0])
    return lower


def score_correlation(first: Array, second: Array, rho: Array) -> Array:
    """The correlation of the scores that gives each pair the Pearson coefficient rho; NaN if none does."""
    series = first * second

    def excess(x: Array, pair: Array, target: Array) -> Array:
        return polyval(x, series[:, pair.astype(int)], tensor=False) - target

    found = solve(excess, -1.0, 1.0, np.arange(len(rho), dtype=float), rho)
    left_out = np.sqrt(np.abs((1 - np.sum(first**2, axis=0)) * (1 - np.sum(second**2, axis=0))))
    found = np.where(left_out * np.abs(found) ** _TERMS < 1e-9, found, np.nan)
    return np.where(np.abs(rho) == 1, np.where(are_in_line(first, second, rho), rho, np.nan), found)
