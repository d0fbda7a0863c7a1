"""Design points: the points of the failure surface that are nearest to the origin of the standard normal space.

Many starts are searched at once, each by the Hasofer-Lind-Rackwitz-Fiessler step with a line search on the merit
function of Zhang and Der Kiureghian. The starts are failures among widely scattered samples, so that each mode of a
system gets its own; the modes that MIN and MAX spell out are also searched one by one. A corner, as in a parallel
system, defeats that step and is found by cutting planes.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.errors import RangeError
from xlrel.limit_state.corners import corner_point
from xlrel.limit_state.model import Model
from xlrel.limit_state.modes import series_modes
from xlrel.limit_state.surface import FARTHEST, Surface

_TOLERANCE = 1e-5
_LONGEST_STEP, _MAX_ITERATIONS = 10.0, 60
_STARTS, _SCATTER = 10, 768
_MAX_POINTS, _MOST_START_NUMBERS = 200, 4000


@dataclass(frozen=True)
class DesignPoints:
    """A column for each local design point, the nearest first."""

    points: Array
    #: -1 if the origin itself fails; the points then bound the safe region.
    sign: int
    #: The margin's gradient at the nearest point, with unit length.
    normal: Array

    @property
    def distances(self) -> Array:
        return np.linalg.norm(self.points, axis=0)

    @property
    def beta(self) -> float:
        return self.sign * float(self.distances[0])


class NoDesignPoint(RangeError):
    """FORM did not converge. It carries the local design points that it did find, as columns."""

    def __init__(self, cause: str, points: Array, sign: int) -> None:
        super().__init__(f"FORM did not converge: {cause}; use REL_ANALYZE with the method auto.")
        self.points, self.sign = points, sign


@lru_cache(maxsize=8)
def _scatter(size: int) -> tuple[Array, Array]:
    """Fixed samples whose spread grows from 1 to 12, and directions: theirs and the axes'."""
    normal = np.random.default_rng(size).standard_normal((size, _SCATTER))
    directions = np.hstack([normal / np.linalg.norm(normal, axis=0), np.eye(size), -np.eye(size)])
    return normal * np.geomspace(1, 12, _SCATTER), directions


@np.errstate(all="ignore")
def design_points(model: Model, thorough: bool = False, is_mode: bool = False) -> DesignPoints:
    """`thorough` goes on looking for further points after the nearest seems settled."""
    if not model.size:
        raise RangeError("FORM needs a margin that depends on a random variable, but every one in it has an sd of 0.")
    origin = np.zeros((model.size, 1))
    scatter, directions = _scatter(model.size)
    values = model.margin(np.hstack([origin, scatter]))
    if np.isnan(values[0]):
        raise NoDesignPoint("the margin is undefined with the variables at their medians", origin[:, :0], 1)
    sign = -1 if values[0] < 0 else 1
    search = _Search(model, sign)
    for mode in [] if is_mode else series_modes(model, sign, scatter[:, : _SCATTER // 3 : 4]):
        search.adopt(mode, thorough)
    values = sign * values[1:]
    candidates = scatter[:, values < 0]
    search.saw(candidates)
    candidates = candidates[:, ~search.explains(candidates)]
    starts = _spread_out(candidates)
    if starts.shape[1] < 3:
        starts = np.hstack([starts, scatter[:, np.argsort(values)[:3]], scatter[:, :3]])
    starts = np.hstack([origin, starts])

    for _ in range(8):
        known = search.points.shape[1]
        search.descend(starts)
        # A failure just inside the sphere through the best point proves that there is a nearer one.
        inner = directions * (0.99 * min(search.best, search.nearest_failure, FARTHEST))
        nearer = inner[:, search.margin(inner) < 0]
        search.saw(nearer)
        tried = (candidates[:, :, None] == starts[:, None, :]).all(axis=0).any(axis=1)
        candidates = candidates[:, ~tried & ~search.explains(candidates)]
        more = search.points.shape[1] > known and (thorough or search.points.shape[1] > 1)
        starts = np.hstack([_spread_out(nearer), _spread_out(candidates[:, : None if more else 0])])
        if more and search.points.shape[1] >= _STARTS:  # very many modes, which often lie along the axes
            outer = directions[:, _SCATTER:] * (1.2 * search.best)
            outer = outer[:, (search.margin(outer) < 0) & ~search.explains(outer)]
            starts = np.hstack([starts, outer[:, : _MOST_START_NUMBERS // model.size]])
        if (
            not starts.size
            or search.points.shape[1] >= _MAX_POINTS
            or (search.points.shape[1] == known and not nearer.size)
        ):
            break
    if search.best > search.nearest_failure * (1 + 1e-3) + 1e-3 or not search.points.size:
        cause = (
            "no failure was found"
            if np.isinf(search.nearest_failure)
            else "the margin is flat, or jumps, where it is nearest to failure"
        )
        raise NoDesignPoint(cause, search.points, sign)
    return DesignPoints(search.points, sign, sign * search.normals[:, 0])


def _spread_out(candidates: Array) -> Array:
    """A few of the first candidates, in directions as different as can be."""
    candidates = candidates[:, :120]
    if candidates.shape[1] <= _STARTS:
        return candidates
    unit = candidates / np.linalg.norm(candidates, axis=0)
    cosines = unit.T @ unit
    chosen, closeness = [0], cosines[0].copy()
    for _ in range(_STARTS - 1):
        chosen.append(int(closeness.argmin()))
        np.maximum(closeness, cosines[chosen[-1]], out=closeness)
    return candidates[:, chosen]


class _Search(Surface):
    def __init__(self, model: Model, sign: int) -> None:
        super().__init__(model, sign)
        self.points, self.normals = np.empty((2, model.size, 0))

    @property
    def best(self) -> float:
        return float(np.linalg.norm(self.points[:, 0])) if self.points.size else np.inf

    def explains(self, u: Array) -> Mask:
        """Whether each sample lies beyond the tangent plane at a known point."""
        return (self.points.T @ u > 0.95 * (self.points**2).sum(axis=0)[:, None]).any(axis=0)

    def _is_known(self, u: Array, radius: float) -> Mask:
        return (((u[:, :, None] - self.points[:, None, :]) ** 2).sum(axis=0) < radius**2).any(axis=1)

    def _add(self, point: Array, normal: Array) -> None:
        if not self._is_known(point[:, None], 0.1)[0]:
            place = int(
                np.searchsorted(np.linalg.norm(self.points, axis=0), np.linalg.norm(point) - 1e-6, side="right")
            )
            self.points, self.normals = (
                np.insert(self.points, place, point, 1),
                np.insert(self.normals, place, normal, 1),
            )

    def adopt(self, mode: Model, thorough: bool) -> None:
        """The design points of one mode, where they lie on the surface of the whole system."""
        try:
            points = design_points(mode, thorough, is_mode=True).points
        except NoDesignPoint as failure:
            points = failure.points
        for point in self.model.lifted(mode, points).T:
            u = point[:, None] * np.array([1 - 1e-4, 1 + 1e-4])
            inside, outside = self.margin(u)
            if outside < 0 <= inside:
                self._add(point, -point / np.linalg.norm(point))

    def descend(self, starts: Array) -> None:
        count = starts.shape[1]
        # Each search stands at `base` and tries `base + share · step`. A start is a first step from the origin.
        base, step, share = np.zeros_like(starts), starts.copy(), np.ones(count)
        merit, weight, slope = np.full(count, np.inf), np.zeros(count), np.zeros(count)
        # The last accepted point's target and its step to it.
        last_target, last_step = np.full((2, *starts.shape), np.nan)
        stalled, corners = [], []
        for iteration in range(_MAX_ITERATIONS):
            u = base + share * step
            g, normal, length = self.linearise(u)
            squares, gap = (u * u).sum(axis=0), np.abs(g)
            radius = np.sqrt(squares)
            better = (squares / 2 + weight * gap <= merit + share * slope) & (length > 0)
            along = (normal * u).sum(axis=0)
            target = (along - g / length) * normal
            new_step = target - u
            distance = np.sqrt((new_step * new_step).sum(axis=0))
            converged = (distance < _TOLERANCE * np.maximum(1, radius)) & (along < 1e-3)
            for i in converged.nonzero()[0]:
                if self.points.size and self._is_known(target[:, i, None], 0.1)[0]:
                    continue
                if self.is_corner(u[:, i]):
                    corners.append((target[:, i], normal[:, i]))
                else:
                    self._add(target[:, i], normal[:, i])

            # Near the end the steps shrink by a steady ratio, and a secant through the last two skips the rest of them.
            change = new_step - last_step
            secant = (new_step * change).sum(axis=0) / (change * change).sum(axis=0)
            skip = np.where((distance < 0.5) & (secant > -4) & (secant < 1), secant * (target - last_target), 0)
            last_target, last_step = np.where(better, (target, new_step), np.nan)
            new_step = new_step - skip
            new_step *= np.minimum(1, np.maximum(_LONGEST_STEP, radius) / distance)
            new_weight = 2 * np.sqrt(np.maximum(squares, ((u + new_step) ** 2).sum(axis=0))) / length
            new_slope = ((u + np.copysign(new_weight * length, g) * normal) * new_step).sum(axis=0)
            base, step = np.where(better, u, base), np.where(better, new_step, step)
            merit = np.where(better, squares / 2 + new_weight * gap, merit)
            weight, slope = (
                np.where(better, new_weight, weight),
                np.where(better, np.minimum(0.1 * new_slope, 0), slope),
            )
            share = np.where(better, np.minimum(1, 2 * share), share / 2)

            going = ~converged & (squares < FARTHEST**2)
            if self.points.size:
                going &= ~self._is_known(np.where(better & (distance < 1), target, base), 0.4)
            stuck = going & ((share < 1 / 500) | (iteration == _MAX_ITERATIONS - 1))
            stalled += [base[:, i] for i in (stuck & np.isfinite(merit)).nonzero()[0]]
            going &= ~stuck & step.any(axis=0)
            if not going.all():
                base, step, share = base[:, going], step[:, going], share[going]
                last_target, last_step = last_target[:, going], last_step[:, going]
                merit, weight, slope = merit[going], weight[going], slope[going]
                if not going.any():
                    break
        for point, normal in sorted(corners, key=lambda corner: float(corner[0] @ corner[0]))[:4]:
            if not self._is_known(point[:, None], 0.01)[0] and not self._cut(point):
                self._add(point, normal)
        self._finish(stalled)

    def _finish(self, stalled: list[Array]) -> None:
        attempts = 0
        for start in sorted(stalled, key=lambda u: float(u @ u)):
            if attempts < 4 and not self._is_known(start[:, None], 0.5)[0] and not self.explains(start[:, None])[0]:
                attempts += 1
                self._cut(start)

    def _cut(self, start: Array) -> bool:
        point = corner_point(self, start)
        if point is not None:
            self._add(point, -point / np.linalg.norm(point))
        return point is not None
