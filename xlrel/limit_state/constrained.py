"""The careful search for a design point: SciPy's SLSQP, on one smooth piece of the margin at a time.

Within a piece, the design point minimises ½|u|² where the margin and every limit of the piece are 0 or less. So a
corner of MAX, or the edge of a branch of IF, is a point at which several smooth constraints meet.
"""

from collections.abc import Container
from functools import lru_cache

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.pieces import Key, piece_at
from xlrel.limit_state import optimality
from xlrel.limit_state.optimality import DesignPoint
from xlrel.limit_state.surface import DIFFERENCE, Surface, stencil

# SLSQP stops when ½|u|² changes by less than this; it needs 5 to 30 iterations where there is a solution.
_OPTIONS = {"ftol": 1e-11, "maxiter": 60}
# A constraint holds a point that is this near to it.
TOUCHING = 1e-6
# A start is moved by about this much, as one on an axis of symmetry would stay on it and end at a saddle.
_JITTER = 1e-2
# SLSQP may look this much farther out than its start; beyond lie only farther points and underflow.
_ROOM = 10.0
# What a constraint counts as, in units of distance, where it is undefined: enough to turn the line search back.
_UNDEFINED = 1e3
# The most pieces that one search walks through.
_LONGEST_WALK = 12
# To make a piece takes as long as this many runs of the whole formula.
_RUNS_FOR_A_PIECE = 5


class Region:
    """The failures within the smooth piece of the margin in which a point lies."""

    def __init__(self, surface: Surface, u: Array) -> None:
        self.model = model = surface.model
        self.piece = piece_at(model.program, model.joint.values(u[:, None])[:, 0])
        model.tally.work += _RUNS_FOR_A_PIECE * model.program.cost
        self._sign = -surface.sign if model.is_reversed else surface.sign

    def constraints(self, u: Array) -> Array:
        """A row for the margin and one for each limit. All are below zero in the region."""
        rows = self.model.outputs(self.piece.program, u)
        rows[0] *= self._sign
        return rows

    def linearised(self, u: Array) -> tuple[Array, Array]:
        """The constraints at a point, and their gradients as columns."""
        rows = self.constraints(u[:, None] + stencil(len(u)))
        centre, ahead, behind = np.split(rows, [1, 1 + len(u)], axis=1)
        rise = np.where(np.isnan(ahead), centre - behind, np.where(np.isnan(behind), ahead - centre, np.nan))
        return centre[:, 0], np.where(np.isnan(rise), (ahead - behind) / 2, rise).T / DIFFERENCE

    def planes(self, u: Array) -> tuple[Array, Array]:
        """How far the point lies outside each constraint, and the unit gradients."""
        values, gradients = self.linearised(u)
        slopes = np.hypot.reduce(gradients, axis=0, initial=0.0)
        offsets = values / slopes
        # A limit that is level here, or undefined, is out of reach; a margin that is level at 0 does not fail.
        offsets[np.isnan(offsets)] = -np.inf
        offsets[0] = offsets[0] if slopes[0] > 0 or values[0] < 0 else np.inf
        return offsets, gradients / slopes

    def holding(self, u: Array) -> Array | None:
        """The unit gradients of the constraints that the point touches; None if it is outside the region."""
        offsets, normals = self.planes(u)
        return normals[:, offsets > -TOUCHING] if offsets.max() < TOUCHING else None

    def nearest_point(self, start: Array) -> Array | None:
        """SLSQP's answer, if it is stationary. It gets a second run, scaled to where the first one ended."""
        if self.piece.program.outputs[0].register is None and not self.constraints(start[:, None])[0, 0] < 0:
            return None
        u: Array = start + jitter(len(start))
        for _ in range(2):
            u = self._slsqp(u)
            if (normals := self.holding(u)) is not None and optimality.is_stationary(u, normals):
                return u
        return None

    def _slsqp(self, start: Array) -> Array:
        from scipy.optimize import Bounds, minimize

        values, gradients = self.linearised(start)
        slopes = np.hypot.reduce(gradients, axis=0, initial=0.0)
        units = np.where(slopes > 0, slopes, np.where(np.abs(values) > 0, np.abs(values), 1.0))
        failing = {
            "type": "ineq",
            "fun": lambda u: np.fmax(-self.constraints(u[:, None])[:, 0] / units, -_UNDEFINED),
            "jac": lambda u: np.nan_to_num(-self.linearised(u)[1] / units).T,
        }
        reach = float(np.linalg.norm(start)) + _ROOM
        bounds = Bounds(-reach, reach)
        return minimize(_half_square, start, (), "SLSQP", True, bounds=bounds, constraints=failing, options=_OPTIONS).x

    def pressed_neighbours(self, u: Array) -> list[Array]:
        """For each switch that holds the point, a point just across the limit that it presses on hardest."""
        from scipy.optimize import nnls

        offsets, normals = self.planes(u)
        rows = np.flatnonzero(offsets > -TOUCHING)
        pressed = sorted(zip(nnls(normals[:, rows], -u)[0], rows, strict=True))
        hardest = {self.piece.limits[row - 1].switch: row for force, row in pressed if row and force > 0}
        return [u + 2 * TOUCHING * normals[:, row] for row in hardest.values()]


def _half_square(u: Array) -> tuple[float, Array]:
    return float(u @ u) / 2, u


@lru_cache(maxsize=16)
def jitter(size: int) -> Array:
    return _JITTER * np.random.default_rng(size).standard_normal(size)


def design_point_from(surface: Surface, region: Region, start: Array, done: Container[Key] = ()) -> DesignPoint | None:
    """Solve in the region, and go on in a neighbour while the failures continue into it, unless that one is `done`."""
    for _ in range(_LONGEST_WALK):
        if surface.allowance.is_overdrawn or (u := region.nearest_point(start)) is None:
            return None
        normals = region.holding(u)
        assert normals is not None
        if (point := optimality.checked_corner(surface, u, normals)) is not None:
            surface.saw(point.failure[:, None])
        if (neighbour := _better_neighbour(surface, region, u)) is None:
            return point
        if neighbour.piece.key in done:
            return None
        region, start = neighbour, u
    return None


def _better_neighbour(surface: Surface, region: Region, u: Array) -> Region | None:
    for beyond in region.pressed_neighbours(u):
        neighbour = Region(surface, beyond)
        if (normals := neighbour.holding(u)) is not None and not optimality.is_stationary(u, normals):
            return neighbour
    return None
