"""The density of a sum of variables uniform on (0, width), and its repeated integrals.

Few terms are summed exactly by inclusion and exclusion. Many go through the Laplace transform, inverted by the
trapezoid rule near its saddle point. That converges slowly when a few terms are much wider than the rest, so those
are taken out one by one: each turns the function into a difference of the next integral, which converges faster.
"""

import math

import numpy as np

from xlrel.arrays import Array

_MAX_EXACT_TERMS = 8
_NODE_COUNTS = np.array([12, 17, 24, 34, 48, 68, 96, 136, 192, 384, 768, 1536])


def integrated_density(widths: list[int], t: int, order: int) -> float:
    """The density integrated `order` times from 0 to t, times t^(1 − order), which leaves it without a unit.

    Order 1 is the distribution function. Widths are positive, in rising order, and in the same unit as t.
    """
    if t <= 0:
        return 0.0
    if len(widths) <= _MAX_EXACT_TERMS:
        return _exact(widths, t, order)
    if t >= sum(widths):
        return _beyond_support(np.array([width / t for width in widths]), order)
    inverted = _invert(widths, t, order)
    if inverted is not None:
        return inverted
    *rest, widest = widths
    result = integrated_density(rest, t, order + 1)
    if t > widest:
        result -= ((t - widest) / t) ** order * integrated_density(rest, t - widest, order + 1)
    return result * (t / widest)


def _exact(widths: list[int], t: int, order: int) -> float:
    signs = {t: 1}
    for width in widths:
        for gap, sign in list(signs.items()):
            if gap > width:
                signs[gap - width] = signs.get(gap - width, 0) - sign
    power = len(widths) + order - 1
    total = sum(sign * gap**power for gap, sign in signs.items())
    return total * t / (math.factorial(power) * math.prod(widths) * t**order)


def _beyond_support(widths: Array, order: int) -> float:
    """Past the greatest sum the integral is a polynomial in the central moments, with no negative term."""
    powers = np.arange(order)
    factorials = np.cumprod(np.maximum(powers, 1.0))
    series = (1 - widths.sum() / 2) ** powers / factorials
    even_moments = (powers % 2 == 0) / (factorials * (powers + 1))
    for factor in (widths[:, None] / 2) ** powers * even_moments:
        series = np.convolve(series, factor)[:order]
    return float(series[-1])


def _invert(widths: list[int], t: int, order: int) -> float | None:
    """The inverse Laplace transform at t; None if it needs too many nodes."""
    # Below t, a term wider than t differs from one of width t by a constant factor only.
    log_factor = sum(math.log(t / width or 5e-324) for width in widths if width > t)
    a = np.array([width / t if width < t else 1.0 for width in widths])
    a = a[a > 1e-19]
    terms = len(a) + max(order, 1)

    tries = 4 + int(math.log(terms) * terms**0.5 / 2)
    lines = max(order, 1) * (terms / max(order, 1)) ** (np.arange(tries) / (tries - 1))
    z = lines[:, None] * a
    log_heights = lines + np.log(-np.expm1(-z) / z).sum(axis=1)
    best = int(np.argmin(log_heights - max(order, 1) * np.log(lines)))
    c, z = float(lines[best]), z[best]
    log_peak = float(log_heights[best]) - order * math.log(c)
    if log_peak + log_factor < -760:
        return 0.0

    # The rule adds copies of the function at multiples of the period, damped by exp(−c · period).
    decay = 33 - log_peak - math.log(c) + math.log(terms) / 2
    period = max(1.0, (decay + order * math.log1p(2 * max(decay, 0) / c)) / c)
    step = 2 * math.pi / period

    y = step * _NODE_COUNTS
    v = y[:, None] * a
    ripple = np.sin(np.minimum(v, np.pi) / 2) * (z / np.sinh(np.minimum(z, 1400) / 2))
    envelope = np.sqrt(np.prod((z * z + ripple**2) / (z * z + v * v), axis=1)) * (c / np.hypot(c, y)) ** order
    enough = _NODE_COUNTS[envelope * _NODE_COUNTS < 1e-13]
    if not enough.size:
        return None

    s = c + 1j * step * np.arange(1, enough[0] + 1)
    transform = np.prod(np.expm1(s[:, None] * -a) / np.expm1(-z) * (c / s)[:, None], axis=1)
    total = 1 + 2 * float((transform * np.exp(s - c) * (c / s) ** order).real.sum())
    return math.exp(log_peak + log_factor + math.log(total / period))
