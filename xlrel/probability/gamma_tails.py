"""Normal scores of the gamma distribution, in terms of r = ln(x / mean).

SciPy's incomplete gamma function underflows beyond 1e-308, and for shapes above about 1e5 its lower tail loses
digits beyond 4.5 standard deviations. There the tails come from their continued fractions (DLMF 8.9), in logarithms.
"""

import numpy as np
from scipy import special

from xlrel.arrays import Array, Floats, Mask, flatten

_FAR = 30.0
_LARGE_SHAPE = 1e4
_DEPTH = 40


def log_kernel(shape: Floats, r: Floats) -> Floats:
    """ln(xᵃ e⁻ˣ / Γ(a)) at x = a·eʳ, written so that nothing cancels for a large shape."""
    stirling = 0.5 * np.log(shape / (2 * np.pi)) - 1 / (12 * shape) + 1 / (360 * shape**3)
    constant = np.where(shape > 500, stirling, shape * np.log(shape) - shape - special.gammaln(shape))
    return constant - shape * (np.expm1(r) - r)


def _tail_fraction(a: Array, r: Array) -> Array:
    """The kernel divided by the tail on r's side of the mean."""
    x, excess = a * np.exp(r), a * np.expm1(r)
    upper, lower = np.zeros_like(x), np.zeros_like(x)
    for n in range(_DEPTH, 0, -1):
        upper = n * (a - n) / (excess + 2 * n + 1 + upper)
        lower = n * x / (n - excess + lower)
    return np.where(r > 0, excess + 1 + upper, lower - excess)


def _beyond_scipy(a: Array, u: Array, r: Array) -> Mask:
    return np.isfinite(r) & ((np.abs(u) > _FAR) | (r < -600) | ((a > _LARGE_SHAPE) & (np.abs(u) > 4.2)))


def score(shape: Floats, log_ratio: Floats) -> Array:
    size, (a, r) = flatten(shape, log_ratio)
    x = a * np.exp(r)
    lower = special.gammainc(a, x)
    u = special.ndtri(lower)
    high = lower > 0.5
    u[high] = -special.ndtri(special.gammaincc(a[high], x[high]))
    far = _beyond_scipy(a, u, r) & (r < 700)
    if far.any():
        a, r = a[far], r[far]
        u[far] = np.where(r > 0, -1, 1) * special.ndtri_exp(log_kernel(a, r) - np.log(_tail_fraction(a, r)))
    return u.reshape(size)


def log_ratio(shape: Floats, score: Floats) -> Array:
    size, (a, u) = flatten(shape, score)
    high = u > 0
    tail = special.ndtr(-np.minimum(np.abs(u), _FAR))
    x = np.empty_like(u)
    x[high] = special.gammainccinv(a[high], tail[high])
    x[~high] = special.gammaincinv(a[~high], tail[~high])
    r = np.log(x / a)
    tiny = x < 1e-250  # there the distribution function is xᵃ / Γ(a + 1)
    r[tiny] = (special.log_ndtr(u[tiny]) + special.gammaln(a[tiny] + 1)) / a[tiny] - np.log(a[tiny])
    far = _beyond_scipy(a, u, r) & ~tiny & np.isfinite(u)
    if far.any():
        r[far] = _refine(a[far], u[far], r[far])
    return np.where(np.isinf(u), u, r).reshape(size)


def _refine(a: Array, u: Array, r: Array) -> Array:
    """Newton steps on the logarithm of the tail, which is concave in r, so they close in from one side."""
    target = special.log_ndtr(-np.abs(u))
    r = np.where(u > _FAR, np.log1p((np.sqrt(-2 * a * target) - target) / a), r)
    for _ in range(60):
        slope = _tail_fraction(a, r)
        step = np.sign(u) * (log_kernel(a, r) - np.log(slope) - target) / slope
        r = r + step
        if not np.any(np.abs(step) > 1e-14 * np.abs(r)):
            break
    return r
