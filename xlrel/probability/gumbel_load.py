"""A normal strength against a Gumbel load: the exact probability, fast, and Makhinko's closed form."""

from functools import cache, partial

import numpy as np

from xlrel.arrays import Array, Floats, flatten, in_blocks
from xlrel.errors import non_negative, open_probability, positive, require
from xlrel.probability import strength_load
from xlrel.probability.distributions import GUMBEL_SCALE_PER_SD

# Makhinko, eq. (6).
ALPHA_B, ALPHA_C = 0.84, 0.57
_TIERS = np.array([0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0])


@cache
def _rule(tier: int) -> tuple[Array, Array]:
    """Trapezoid nodes and weights over the strength's score, for sd_r up to a tier's multiple of the Gumbel scale.

    The integrand is log-concave, peaks between 0 and that multiple, and is analytic in a strip of half-width
    π / (2 · multiple). That fixes the span and the step for a relative error near 1e-12.
    """
    ratio = _TIERS[tier]
    step = 1 / np.hypot(ratio / 0.34, 1.4)
    nodes = np.arange(-7.3, 7.3 + ratio + step, step)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, -weights / weights.sum()


def _integrate(tier: int, offset: Floats, ratio: Floats) -> Array:
    nodes, weights = _rule(tier)
    work = np.multiply.outer(nodes, ratio)
    work -= offset
    np.exp(work, out=work)
    np.negative(work, out=work)
    np.expm1(work, out=work)
    return np.minimum(weights @ work, 1.0)


@np.errstate(all="ignore")
def exact_pf(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats) -> Floats:
    """P(R < S), to a relative error below 1e-10."""
    non_negative(sd_r=sd_r, sd_s=sd_s)
    scale = GUMBEL_SCALE_PER_SD * sd_s
    offset, ratio = (mean_r - mean_s) / scale + np.euler_gamma, sd_r / scale
    if isinstance(offset, float) and isinstance(ratio, float) and ratio <= _TIERS[-1]:
        return _integrate(int(_TIERS.searchsorted(ratio)), offset, ratio)
    shape, (offset, ratio, *given) = flatten(offset, ratio, mean_r, sd_r, mean_s, sd_s)
    tiers = _TIERS.searchsorted(ratio)
    result = np.empty_like(offset)
    for tier in np.flatnonzero(np.bincount(tiers)).tolist():
        rows = tiers == tier
        if tier < len(_TIERS):
            result[rows] = in_blocks(partial(_integrate, tier), 256, offset[rows], ratio[rows])
        else:
            mr, sr, ms, ss = (column[rows] for column in given)
            result[rows] = strength_load.pf(mr, sr, ms, ss, "normal", "gumbel")
    return result.reshape(shape)


@np.errstate(over="ignore")
def approx_pf(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats) -> Floats:
    """Makhinko, eqs. (5) to (8) in the limit α_A = 0. It ignores sd_r, and is unsafe when the load varies little."""
    non_negative(sd_r=sd_r)
    positive(mean_r=mean_r, mean_s=mean_s, sd_s=sd_s)
    y = (mean_r - mean_s + ALPHA_C * sd_s) / (ALPHA_B * sd_s)
    return -np.expm1(-np.exp(-y))


def approx_mean_ratio(target_pf: Floats, cov_load: Floats) -> Floats:
    """The mean critical factor that the closed form allows. Makhinko, eq. (34)."""
    open_probability(target_pf=target_pf)
    inverse = 1 + cov_load * (-ALPHA_B * np.log(-np.log1p(-target_pf)) - ALPHA_C)
    message = "target_pf {pf:.4g} is met by any load, so there is no largest: use a smaller one."
    require(inverse > 0, message, pf=target_pf)
    return 1 / inverse
