"""ln P(R < S) for any two continuous distributions, by adaptive quadrature in logarithms.

With u the load's normal score, T(u) the strength's score at that load and ρ the correlation of the scores,

    P = ∫ φ(u) Φ((T(u) − ρu) / √(1 − ρ²)) du.

T rises with u, which bounds the integrand between any two nodes, so no narrow peak can hide from the rule.
"""

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.probability.distributions import Distribution, Positive

_NEAR = np.array([-14.0, -9, -6, -4, -2, 0, 2, 4, 6, 9, 14])
_REACH = np.array([20.0, 30, 50, 100, 300, 1e3, 1e4, 1e6, 1e9, 1e12])
_FAR = np.concatenate([-_REACH[::-1], _NEAR, _REACH])
_NEAR_IS_ENOUGH = np.log(1e-31)  # the mass beyond 14 is 1e-44
_UNDERFLOW = -745.0
_STRENGTH_SCORES = np.array([-np.inf, -8, -3, 0, 3, 8, np.inf])
_MAX_DEPTH = 90
_MAX_PANELS_A_ROW = 600


def _clenshaw_curtis(order: int) -> tuple[Array, Array]:
    angles = np.arange(order + 1) * np.pi / order
    integrals = [1 / (1 - k * k) if k % 2 == 0 else 0 for k in range(order + 1)]
    return (1 - np.cos(angles)) / 2, np.linalg.solve(np.cos(np.outer(np.arange(order + 1), angles)), integrals)


_NODES, _WEIGHTS = _clenshaw_curtis(32)
_ERROR_WEIGHTS = _WEIGHTS.copy()
_ERROR_WEIGHTS[::2] -= _clenshaw_curtis(16)[1]


def _rescore(source: Distribution, target: Distribution, u: Array) -> Array:
    """The target's score of the value whose score in the source is u."""
    if isinstance(source, Positive) and isinstance(target, Positive):
        return np.asarray(target.ratio_score(source.log_ratio(u) + np.log(source.mean / target.mean)))
    return np.asarray(target.score(source.value(u)))


def overlap_beta(strength: Distribution, load: Distribution, rho: Array) -> Array:
    """−Φ⁻¹(P(R < S)). Parameters and rho are flat arrays of one length. NaN marks a row that did not converge."""
    # Integrate the smaller of P(R < S) and P(S < R), so that an index of either sign keeps its digits.
    safe = np.asarray(strength.value(np.zeros_like(rho)) >= load.value(np.zeros_like(rho)))
    result = np.empty_like(rho)
    for rows, upper, lower, sign in ((safe, strength, load, -1), (~safe, load, strength, 1)):
        if rows.any():
            result[rows] = sign * special.ndtri_exp(_log_overlap(upper[rows], lower[rows], rho[rows]))
    return result


def _log_overlap(strength: Distribution, load: Distribution, rho: Array) -> Array:
    result = _integrate(strength, load, rho, _NEAR)
    far = result < _NEAR_IS_ENOUGH
    if far.any():
        result[far] = _integrate(strength[far], load[far], rho[far], _FAR)
    return result


def _integrate(strength: Distribution, load: Distribution, rho: Array, grid: Array) -> Array:
    size = len(rho)
    crossings = _rescore(strength[:, None], load[:, None], _STRENGTH_SCORES).clip(grid[0], grid[-1])
    edges = np.sort(np.hstack([np.broadcast_to(grid, (size, len(grid))), crossings]), axis=1)
    # Below the first crossing the load is smaller than any strength.
    rows, panel = np.nonzero((edges[:, 1:] > edges[:, :-1]) & (edges[:, :-1] >= crossings[:, :1]))
    left, right = edges[rows, panel], edges[rows, panel + 1]
    settled = np.full(size, -np.inf)
    for depth in range(_MAX_DEPTH + 1):
        if not rows.size:
            break
        pick = (rows, None)
        value, error, ceiling = _panels(strength[pick], load[pick], rho[pick], left, right)
        total = settled.copy()
        np.logaddexp.at(total, rows, value)
        # Rounding noise in a huge logarithm, or in a value with a tiny sd, is a floor that halving cannot get under.
        tolerance = np.log(1e-11 + 1e-13 * np.abs(total)) + total
        crowded = np.bincount(rows, minlength=size) > _MAX_PANELS_A_ROW
        accurate = (error < tolerance[rows] + np.where(crowded[rows], 10, 0)) & (ceiling < value + 8)
        middle = (left + right) / 2
        done = accurate | ~(ceiling > np.fmax(tolerance[rows] - 4, -1e300)) | (middle <= left) | (middle >= right)
        stuck = ~done & (crowded[rows] | (depth == _MAX_DEPTH))
        # Where P underflows only its logarithm matters, and so many panels about the peak give that to the last digit.
        vague = stuck & (total[rows] > _UNDERFLOW)
        settled[rows[vague]] = np.nan
        done |= stuck
        np.logaddexp.at(settled, rows[done], value[done])
        rows, middle = np.tile(rows[~done], 2), middle[~done]
        left, right = np.concatenate([left[~done], middle]), np.concatenate([middle, right[~done]])
    return settled - 0.5 * np.log(2 * np.pi)


def _panels(
    strength: Distribution, load: Distribution, rho: Array, left: Array, right: Array
) -> tuple[Array, Array, Array]:
    """The logarithms of each panel's integral, of its error, and of an upper bound on it."""
    width = right - left
    u = left[:, None] + width[:, None] * _NODES
    score = _rescore(load, strength, u)
    spread = np.sqrt((1 - rho) * (1 + rho))
    log_cdf = special.log_ndtr((score - rho * u) / spread)
    log_density = -(u**2) / 2
    if rho.any():
        highest = special.log_ndtr((score[:, 1:] - np.minimum(rho * u[:, 1:], rho * u[:, :-1])) / spread)
    else:
        highest = log_cdf[:, 1:]
    ceiling = np.max(highest + np.maximum(log_density[:, 1:], log_density[:, :-1]), axis=1)
    log_integrand = log_density + log_cdf
    peak = np.maximum(log_integrand.max(axis=1), -1e300)
    scaled = np.exp(log_integrand - peak[:, None])
    value = np.log((scaled * _WEIGHTS).sum(axis=1) * width) + peak
    error = np.log(np.abs((scaled * _ERROR_WEIGHTS).sum(axis=1)) * width) + peak
    return value, error, ceiling + np.log(width)
