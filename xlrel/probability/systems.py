"""Failure probabilities of several parts or scenarios, combined."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xlrel.arrays import Array
from xlrel.errors import RangeError


def _probabilities(name: str, values: ArrayLike) -> Array:
    array = np.asarray(values, dtype=float).ravel()
    if (wrong := np.flatnonzero(~((array >= 0) & (array <= 1)))).size:
        raise RangeError(f"{name} holds {array[wrong[0]]:.10g}, but each must be from 0 to 1.")
    return array


def system_pf(pfs: ArrayLike, kind: str = "series") -> float:
    """Independent parts in `series` or in `parallel`, or the `sum` of their risks, capped at 1."""
    parts = _probabilities("pfs", pfs)
    if kind == "parallel":
        return float(np.prod(parts))
    if kind == "sum":
        return min(math.fsum(parts), 1.0)
    with np.errstate(divide="ignore"):
        return 0.0 - float(np.expm1(np.log1p(-parts).sum()))


def _weights(weights: ArrayLike | None, size: int) -> Array:
    if weights is None:
        return np.full(size, 1 / size)
    shares = _probabilities("weights", weights)
    if abs(shares.sum() - 1) > 1e-6:
        raise RangeError(f"weights sum to {shares.sum():.10g}, but the scenarios' probabilities must sum to 1.")
    return shares


def total_pf(pfs: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The total probability over exclusive scenarios. Yeleiko and Zhernovyi, eq. (7)."""
    parts = _probabilities("pfs", pfs)
    return min(math.fsum(parts * _weights(weights, len(parts))), 1.0)


def risk_measure(pfs: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The coefficient of variation of the scenarios' probabilities. Yeleiko and Zhernovyi, eq. (7)."""
    total = total_pf(pfs, weights)
    if total == 0:
        raise RangeError("pfs give a total probability of 0, but the risk measure needs one above 0 to divide by.")
    parts = _probabilities("pfs", pfs)
    return math.hypot(*((parts - total) * np.sqrt(_weights(weights, len(parts))))) / total
