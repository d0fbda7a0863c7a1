"""The design points in the branches of IF and of lookups.

A margin gives no hint of a branch in which it does not stand, so each is visited: from the origin's own into its
neighbours, and into theirs, the nearest first.
"""

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.pieces import Key, has_branches
from xlrel.limit_state.constrained import TOUCHING, Region, design_point_from, jitter
from xlrel.limit_state.optimality import DesignPoint, just_inside, nearest_beyond
from xlrel.limit_state.surface import Surface

# A branch this much farther than the best point holds less than a thousandth of its probability, if beta is 1 or more.
_FARTHER = 3.0
# A limit that bends is looked for at these distances, besides that of its tangent plane.
_DISTANCES = np.geomspace(0.05, 20, 48)
# Two starts are in the same part of a branch if these points between them are in it too.
_BETWEEN = np.linspace(0.05, 0.95, 10)


def branch_points(surface: Surface, most: int, known: list[DesignPoint]) -> list[DesignPoint]:
    """From that many branches; where there are more, from up to as many again, each next to the best point so far."""
    if not has_branches(surface.model.program):
        return []
    tour = _Tour(surface, known)
    if not tour.spread_from_origin(most):
        tour.climb_from_best(most)
    return tour.points


class _Tour:
    def __init__(self, surface: Surface, known: list[DesignPoint]) -> None:
        self.surface, self.best = surface, known[0] if known else None
        self.points: list[DesignPoint] = []
        self._starts: dict[Key, list[Array]] = {}

    def spread_from_origin(self, most: int) -> bool:
        """Whether that was enough for every branch within reach."""
        waiting = [jitter(self.surface.model.size)]
        while waiting and most and not self.surface.allowance.is_spent:
            waiting.sort(key=lambda u: -float(u @ u))
            start = waiting.pop()
            if self.best and np.linalg.norm(start) > self.best.distance + _FARTHER:
                return True
            if region := self._visit(start):
                waiting += _exits(region, start)
                most -= 1
        return not waiting

    def climb_from_best(self, most: int) -> None:
        centre = None
        while (best := self.best) is not centre and best and not self.surface.allowance.is_spent:
            centre = best
            for start in _exits(Region(self.surface, best.failure), best.failure):
                most -= self._visit(start) is not None
                if most <= 0 or self.surface.allowance.is_spent:
                    return
                if self.best is not centre:
                    break

    def _visit(self, start: Array) -> Region | None:
        """Solve in the start's branch, unless that has been done."""
        region = Region(self.surface, start)
        earlier = self._starts.setdefault(region.piece.key, [])
        if any(_are_joined(region, start, other) for other in earlier):
            return None
        earlier.append(start)
        if point := design_point_from(self.surface, region, start, self._starts):
            self.points.append(point)
            if self.best is None or point.distance < just_inside(self.best.distance):
                self.best = point
        return region


def _are_joined(region: Region, first: Array, second: Array) -> bool:
    """A branch may lie in two parts, as x² > 4 does."""
    return not np.any(region.constraints(first[:, None] + (second - first)[:, None] * _BETWEEN)[1:] > 0)


def _exits(region: Region, u: Array) -> list[Array]:
    """Points just across each limit of a branch: towards the next branch's point nearest the origin, and backwards."""
    offsets, normals = region.planes(u)
    rows = [row for row, limit in enumerate(region.piece.limits, 1) if limit.is_branch and np.isfinite(offsets[row])]
    if not rows:
        return []
    steps = np.column_stack([_step_across(u, offsets[rows], normals[:, rows], i) for i in range(len(rows))])
    steps, rows = np.hstack([steps, -normals[:, rows]]), rows + rows
    reaches = np.linalg.norm(steps, axis=0)
    shares = np.column_stack([np.ones(len(rows)), _DISTANCES / reaches[:, None]])
    paths = u[:, None, None] + steps[:, :, None] * np.sort(shares)
    is_across = region.constraints(paths.reshape(len(u), -1)).reshape(-1, *shares.shape)[rows, range(len(rows))] > 0
    return [paths[:, i, across.argmax()] for i, across in enumerate(is_across) if across.any()]


def _step_across(u: Array, offsets: Array, normals: Array, crossed: int) -> Array:
    """To the point nearest the origin that is across one tangent plane and inside the others; else straight across."""
    sides = np.where(np.arange(len(offsets)) == crossed, 1, -1)
    nearest = nearest_beyond(np.vstack([sides * normals, sides * (u @ normals - offsets) + TOUCHING]))
    return nearest[0] - u if nearest else (TOUCHING - offsets[crossed]) * normals[:, crossed]
