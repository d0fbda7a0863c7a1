"""The conditions that make a point a design point. No search is believed until its point has passed them.

1. It lies on the failure surface: the margin itself fails just beyond it.
2. The way back to the origin is a sum of the gradients that hold it, with no negative weight (Karush, Kuhn and Tucker).
3. Where the surface is smooth, it is no saddle: the surface nowhere bends inside the sphere through the point.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state.surface import FARTHEST, Surface, has_break, stencil

#: One distance is less than another only if it is less by this share: a tenth of what three decimals of beta show.
TOLERANCE = 2e-5
# The angle by which a point may be off its gradients. It changes beta by half its square.
_LARGEST_ANGLE = 1e-3
# Steps beyond the surface, from well above the rounding error to below the width of any region that matters.
_BEYOND = np.array([1e-7, 1e-6, 1e-5, 1e-4])
# The step of a second difference; and the most variables for which they are taken, as their count grows as the square.
_BEND_STEP, _MOST_BENDING = 1e-3, 40
# Angles by which a suspected saddle is turned about the origin, to prove that a nearer failure lies beside it.
_TURNS = np.outer([1, -1], [0.02, 0.05, 0.1, 0.2, 0.4]).ravel()


class DesignPoint(NamedTuple):
    u: Array
    #: The unit gradient of the margin, which points back to the origin.
    normal: Array
    #: A point just beyond it, where the margin fails.
    failure: Array

    @property
    def distance(self) -> float:
        return float(self.u @ self.u) ** 0.5


def just_inside(distance: float) -> float:
    """The largest distance that counts as less."""
    return distance - TOLERANCE * max(distance, 1)


def checked_smooth(surface: Surface, u: Array, normal: Array) -> DesignPoint | None:
    """For a point that is in line with the unit gradient `normal`. None also if the surface is not smooth there."""
    size, beyond = len(u), u[:, None] - normal[:, None] * _BEYOND
    g = surface.margin(np.hstack([beyond, u[:, None] + _offsets(size)]))
    fails, g = g[: len(_BEYOND)] < 0, g[len(_BEYOND) :]
    centre, ahead, behind, second = g[0], g[1 : size + 1], g[size + 1 : 2 * size + 1], g[2 * size + 1 :]
    if not fails.any() or has_break(centre, ahead, behind):
        return None
    if second.size and _is_saddle(surface, u, normal, (second - centre) / np.hypot.reduce(np.abs(ahead - behind))):
        return None
    return DesignPoint(u, normal, beyond[:, fails.argmax()])


@lru_cache(maxsize=16)
def _offsets(size: int) -> Array:
    """Those of the first differences; then a step on each axis, and on each ordered pair of axes."""
    if not 1 < size <= _MOST_BENDING:
        return stencil(size)
    steps = _BEND_STEP * np.eye(size)
    return np.hstack([stencil(size), steps, (steps[:, :, None] + steps[:, None, :]).reshape(size, -1)])


def _is_saddle(surface: Surface, u: Array, normal: Array, rises: Array) -> bool:
    """`rises` are those of the margin at the second offsets, over the length of its central difference."""
    size, distance = len(u), float(u @ u) ** 0.5
    single, double = rises[:size], rises[size:].reshape(size, size)
    curvature = (double - single - single[:, None]) * (2 * stencil(size)[0, 1] / _BEND_STEP**2)
    if not distance * np.abs(curvature).sum(axis=0).max() > 1:  # too little in any direction, or undefined
        return False
    across = np.eye(size) - np.outer(normal, normal)
    bends, directions = np.linalg.eigh(across @ curvature @ across)
    if 1 + distance * bends[0] >= 0:
        return False
    turned = np.outer(-normal, np.cos(_TURNS)) + np.outer(directions[:, 0], np.sin(_TURNS))
    return bool(surface.failures(just_inside(distance) * turned).size)


def is_stationary(u: Array, normals: Array) -> bool:
    """Condition 2, given as columns the unit gradients of the constraints that hold the point."""
    from scipy.optimize import nnls

    slack = _LARGEST_ANGLE * max(float(np.linalg.norm(u)), _LARGEST_ANGLE)
    try:
        return bool(normals.size and np.isfinite(normals).all() and nnls(normals, -u)[1] <= slack)
    except RuntimeError:
        return False


def checked_corner(surface: Surface, u: Array, normals: Array) -> DesignPoint | None:
    """For a point that any number of constraints hold; `normals` are their unit gradients."""
    inward = is_stationary(u, normals) and nearest_beyond(np.vstack([-normals, np.ones(normals.shape[1])]))
    if not inward:
        return None
    beyond = u[:, None] + inward[0][:, None] * _BEYOND
    fails = surface.margin(beyond) < 0
    back = -u if u @ u > _BEYOND[-1] ** 2 else -inward[0]
    return DesignPoint(u, back / np.linalg.norm(back), beyond[:, fails.argmax()]) if fails.any() else None


def nearest_beyond(planes: Array) -> tuple[Array, Array] | None:
    """The nearest point beyond all the planes, and those that it touches: Lawson and Hanson, chapter 23.

    A plane is a column that holds a and d of the half-space a·u ≥ d.
    """
    from scipy.optimize import nnls

    if not planes.size:
        return None
    unit = np.eye(len(planes))[-1]
    try:
        weights = nnls(planes, unit, maxiter=50 * planes.shape[1])[0]
    except (RuntimeError, ValueError):
        return None
    residual = planes @ weights - unit
    if abs(residual[-1]) < FARTHEST**-2 or not weights.any():
        return None
    return -residual[:-1] / residual[-1], planes[:, weights > 0]
