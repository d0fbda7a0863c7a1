"""A design point at a corner that the formula does not spell out, as in MEDIAN or a Python function, by cutting planes.

A plane is a column that holds −n and d of the half-space −n·u ≥ d, on whose far side the margin's tangent fails.
"""

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state.optimality import DesignPoint, checked_corner, nearest_beyond
from xlrel.limit_state.surface import DIFFERENCE, Surface

# Bounds on the work: cuts, cuts in a row that gain nothing, renewals of all the planes, and the numbers in one renewal.
_MAX_CUTS, _PATIENCE, _MAX_POLISHES, _MOST_NUMBERS = 250, 12, 30, 3e5
# A point this near to its own tangent plane is on the surface.
_TOLERANCE = 1e-8
# The sides of a corner are found by this many gradients for each variable, taken this near to it.
_SAMPLES, _CLOSE = 16, 1e-4


def corner_point(surface: Surface, start: Array) -> DesignPoint | None:
    if (u := _cut(surface, start)) is None:
        return None
    around = u[:, None] + _CLOSE * np.random.default_rng(0).standard_normal((len(u), _SAMPLES * len(u)))
    normals = surface.tangents(around, _CLOSE / 1000 / DIFFERENCE).normal
    return checked_corner(surface, u, normals[:, np.isfinite(normals).all(axis=0)])


def _cut(surface: Surface, u: Array) -> Array | None:
    """Project the origin on the half-spaces of the tangent planes seen so far, until the projection fails."""
    planes: Array = np.empty((len(u) + 1, 0))
    rng = np.random.default_rng(0)
    farthest, closest, last_progress = 0.0, np.inf, 0
    for cut in range(_MAX_CUTS):
        if surface.allowance.is_overdrawn:
            return None
        plane, (offset,) = _tangents(surface, u[:, None])
        if cut and abs(offset) < _TOLERANCE * max(1, float(np.linalg.norm(u))):
            return _polished(surface, u, planes.shape[1], rng)
        if cut and (u @ u > farthest + 1e-6 or abs(offset) < 0.9 * closest):
            farthest, closest, last_progress = max(farthest, float(u @ u)), min(closest, abs(offset)), cut
        elif cut > last_progress + _PATIENCE:  # going round in circles, as across a jump
            return None
        if surface.is_corner(u):  # step off it, to take the plane of one side
            reach = float(np.clip(0.1 * abs(offset), 1e-8, 1e-3)) if cut and np.isfinite(offset) else 1e-3
            plane, (offset,) = _tangents(surface, u[:, None] + reach * rng.standard_normal((len(u), 1)), reach / 100)
        if np.isnan(offset):
            return None
        if offset < 0:  # the failure region reaches past the planes, so it is not convex and they are out of date
            planes = planes[:, 1:]
        projection = nearest_beyond(np.hstack([planes, plane]))
        if projection is None:
            return None
        u, planes = projection
    return None


def _polished(surface: Surface, found: Array, sides: int, rng: np.random.Generator) -> Array:
    """Where the sides curve, planes from afar misplace the corner: renew them all from close around it."""
    count, u, reach = 8 * sides + 8, found, 1e-2
    if sides < 2 or count * len(u) ** 2 > _MOST_NUMBERS:
        return found
    for _ in range(_MAX_POLISHES):
        planes, offsets = _tangents(surface, u[:, None] + reach * rng.standard_normal((len(u), count)), reach / 1000)
        projection = nearest_beyond(planes[:, np.isfinite(offsets)])
        if projection is None:
            break
        move, u = float(np.linalg.norm(projection[0] - u)), projection[0]
        if reach <= 1e-4 and move < 1e-4:
            is_on_surface = abs(_tangents(surface, u[:, None])[1][0]) < 1e-6
            return u if is_on_surface and u @ u < found @ found - 1e-6 else found
        reach = float(np.clip(move / 10, 1e-4, 1e-2))
    return found


def _tangents(surface: Surface, u: Array, difference: float = DIFFERENCE) -> tuple[Array, Array]:
    """The plane at each column, and the column's distance from it."""
    g, normals, lengths, _ = surface.tangents(u, difference / DIFFERENCE)
    return np.vstack([-normals, g / lengths - (normals * u).sum(axis=0)]), g / lengths
