"""Normal scores of the beta distribution, in terms of the logit z = ln(x / (1 − x)), which resolves both ends.

SciPy's incomplete beta function underflows beyond 1e-308, and its inverse can fail long before that. There the tail
comes from its continued fraction (DLMF 8.17.22), in logarithms, and its inverse from Newton steps.
"""

import numpy as np
from scipy import special

from xlrel.arrays import Array, Floats, flatten

_SMALLEST = 1e-280
_SCIPY_INVERTS_TO = 6.0
_DEPTH = 40
_MOST_STEPS = 60


def log_kernel(a: Floats, b: Floats, z: Floats) -> Floats:
    """ln(xᵃ (1 − x)ᵇ / B(a, b)), which is the log density of the logit."""
    return a * special.log_expit(z) + b * special.log_expit(-z) - special.betaln(a, b)


def _log_lower_tail(a: Array, b: Array, z: Array) -> Array:
    nearer = special.expit(-np.abs(z))
    tail, high = np.empty_like(z), z > 0
    tail[high] = special.betaincc(b[high], a[high], nearer[high])
    tail[~high] = special.betainc(a[~high], b[~high], nearer[~high])
    result = np.log(tail)
    if (far := ~high & (nearer < _SMALLEST) | (tail < _SMALLEST) & (nearer >= _SMALLEST)).any():
        result[far] = _log_far_tail(a[far], b[far], z[far])
    if (far := high & (nearer < _SMALLEST)).any():
        result[far] = np.log1p(-np.exp(_log_far_tail(b[far], a[far], -z[far])))
    return result


def _log_far_tail(a: Array, b: Array, z: Array) -> Array:
    x, rest = special.expit(z), np.zeros_like(z)
    for m in range(_DEPTH, 0, -1):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / (1 + rest)
        rest = -(a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1)) / (1 + even)
    return log_kernel(a, b, z) - np.log(a) - np.log1p(rest)


def score(first: Floats, second: Floats, logit: Floats) -> Array:
    size, (a, b, z) = flatten(first, second, logit)
    u = special.ndtri_exp(_log_lower_tail(a, b, z))
    if (high := ~(u <= 1)).any():
        u[high] = -special.ndtri_exp(_log_lower_tail(b[high], a[high], -z[high]))
    return u.reshape(size)


def logit(first: Floats, second: Floats, score: Floats) -> Array:
    size, (a, b, u) = flatten(first, second, score)
    high = u > 0
    z = _lower_logit(np.where(high, b, a), np.where(high, a, b), -np.abs(u))
    return np.where(high, -z, z).reshape(size)


def _lower_logit(a: Array, b: Array, u: Array) -> Array:
    tail = special.ndtr(np.maximum(u, -_SCIPY_INVERTS_TO))
    x = special.betaincinv(a, b, tail)
    z = special.logit(x)
    high = x > 0.99
    z[high] = -special.logit(special.betainccinv(b[high], a[high], tail[high]))
    if (far := np.isfinite(u) & ((u < -_SCIPY_INVERTS_TO) | (np.abs(z) > -np.log(_SMALLEST)))).any():
        z[far] = _refine(a[far], b[far], special.log_ndtr(u[far]), z[far].clip(np.log(_SMALLEST), -np.log(_SMALLEST)))
    return np.where(np.isfinite(u), z, u)


def _refine(a: Array, b: Array, target: Array, z: Array) -> Array:
    """Newton steps on the logarithm of the tail, which is concave in z, so they close in from one side."""
    for _ in range(_MOST_STEPS):
        log_tail = _log_lower_tail(a, b, z)
        z = z + (target - log_tail) * np.exp(log_tail - log_kernel(a, b, z))
        if not np.any(np.abs(log_tail - target) > 1e-8 * -target):  # and the step just taken squares that error
            break
    return z
