"""Design points: the points of the failure surface that are nearest to the origin of the standard normal space.

1. The modes of a series system are searched one by one (`modes`).
2. The fast search (`descent`) runs from the origin and from failures among widely scattered samples.
3. Where it gets stuck, SLSQP takes over (`constrained`). It also searches each branch of IF (`branches`).
4. Every point must pass the conditions of `optimality`.
5. A failure inside the sphere through the best point proves that there is a nearer one, so the search goes on from it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.errors import RangeError
from xlrel.formulas import pieces
from xlrel.limit_state.allowance import AS_A_GUIDE, Allowance, Effort
from xlrel.limit_state.branches import branch_points
from xlrel.limit_state.constrained import Region, design_point_from
from xlrel.limit_state.corners import corner_point
from xlrel.limit_state.descent import descend, is_near
from xlrel.limit_state.model import Model
from xlrel.limit_state.modes import series_modes
from xlrel.limit_state.optimality import DesignPoint, checked_smooth, just_inside
from xlrel.limit_state.surface import FARTHEST, Surface, lengths

# The scattered samples. Their spread grows from 1 to the widest, at which a failure with a beta of 25 is still met.
_SCATTER, _WIDEST = 768, 12
# A round starts from this many failures, chosen for their different directions among the least scattered ones.
_STARTS, _CANDIDATES = 10, 120
# Bounds on the work: rounds, design points, hand-overs in a round, and the numbers in all the starts along the axes.
_ROUNDS, _MOST_POINTS, _MOST_HAND_OVERS, _MOST_START_NUMBERS = 8, 200, 4, 4000
# The most branches that are searched, shared among the modes; and the fewest for a mode.
_MOST_BRANCHES, _FEWEST_BRANCHES = 64, 12
# Shares of the allowance: to find the modes, and to search them, which takes at least this many runs of each.
_FINDING_MODES, _SEARCHING_MODES, _RUNS_FOR_A_MODE = 0.25, 0.8, 25
# Points this close are one. A search that got stuck within the wider distance of a known point was on its way there.
_SAME_POINT, _SAME_WAY = 0.1, 0.5
# A failure is put down to a known point if it lies beyond this share of the distance to that point's tangent plane.
_EXPLAINED = 0.95
# Probes beside the best point are turned from it by angles in this range; those along the axes reach this far past it.
_BESIDE, _OUTER = np.geomspace(0.01, 1, 128), 1.2


@dataclass(frozen=True)
class DesignPoints:
    """A column for each local design point, the nearest first."""

    points: Array
    #: -1 if the origin itself fails; the points then bound the safe region.
    sign: int
    #: The margin's gradient at the nearest point, with unit length.
    normal: Array
    #: Whether the search ran out of work before it had been everywhere that it meant to go.
    is_cut_short: bool = False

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


@np.errstate(all="ignore")
def design_points(model: Model, thorough: bool = False, effort: Effort = AS_A_GUIDE) -> DesignPoints:
    """`thorough` goes on looking for further points after the nearest seems settled."""
    if not model.size:
        raise RangeError("FORM needs a margin that depends on a random variable, but every one in it has an sd of 0.")
    allowance = Allowance.of(model, effort)
    search = _Search(model, thorough, allowance)
    if np.isnan(search.at_origin):
        raise NoDesignPoint("the margin is undefined with the variables at their medians", search.points, 1)
    nearest, is_cut_short = search.through_modes()
    # The system fails only where a mode does, so its own search is needed only if the nearest such failure is not its.
    if not search.is_settled or nearest < just_inside(search.best):
        search.run(_MOST_BRANCHES)
    if np.isinf(search.failure_distance) and not search.found:
        raise NoDesignPoint("no failure was found", search.points, search.sign)
    if not search.is_settled:
        cause = "the margin is not smooth where it is nearest to failure, as at a division by zero"
        if allowance.is_overdrawn:
            cause = "the margin is too long, and has too many branches, to be searched"
        raise NoDesignPoint(cause, search.points, search.sign)
    normal = search.sign * search.found[0].normal
    return DesignPoints(search.points, search.sign, normal, is_cut_short or allowance.is_spent)


@lru_cache(maxsize=8)
def _scatter(size: int) -> Array:
    """The origin, and then fixed samples whose spread grows."""
    normal = np.random.default_rng(size).standard_normal((size, _SCATTER))
    return np.hstack([np.zeros((size, 1)), normal * np.geomspace(1, _WIDEST, _SCATTER)])


@lru_cache(maxsize=8)
def _directions(size: int) -> Array:
    """Those of the scattered samples, and then of the axes."""
    samples = _scatter(size)[:, 1:]
    return np.hstack([samples / lengths(samples), np.eye(size), -np.eye(size)])


def _spread_out(candidates: Array) -> Array:
    """A few of the first candidates, in directions as different as can be."""
    candidates = candidates[:, :_CANDIDATES]
    if candidates.shape[1] <= _STARTS:
        return candidates
    unit = candidates / lengths(candidates)
    cosines = unit.T @ unit
    chosen, closeness = [0], cosines[0].copy()
    for _ in range(_STARTS - 1):
        chosen.append(int(closeness.argmin()))
        np.maximum(closeness, cosines[chosen[-1]], out=closeness)
    return candidates[:, chosen]


class _Search(Surface):
    """The design points of one margin that have been found so far, the nearest first."""

    def __init__(self, model: Model, thorough: bool, allowance: Allowance) -> None:
        self._scattered = model.margin(_scatter(model.size))
        self.at_origin, self._thorough = self._scattered[0], thorough
        super().__init__(model, -1 if self.at_origin < 0 else 1, allowance)
        self.found: list[DesignPoint] = []
        self.points: Array = np.empty((model.size, 0))

    @property
    def best(self) -> float:
        return self.found[0].distance if self.found else np.inf

    @property
    def is_settled(self) -> bool:
        """Whether there is a point, and no nearer failure is known."""
        return bool(self.found) and self.failure_distance > just_inside(self.best) + 1e-9

    def through_modes(self) -> tuple[float, bool]:
        """The distance of the nearest failure of any mode, 0 if they were not searched; and whether work ran out."""
        if _RUNS_FOR_A_MODE * self.model.program.cost > _SEARCHING_MODES * self.allowance.left:
            return 0.0, bool(self.model.program.choices())
        samples, finding = _scatter(self.model.size)[:, 1 : _SCATTER // 3 : 4], self.allowance.part(_FINDING_MODES)
        modes = series_modes(self.model, self.sign, samples, finding)
        is_cut_short, searching = finding.is_spent, self.allowance.part(_SEARCHING_MODES)
        costs = [mode.program.cost + 1 for mode in modes]
        if not modes or _RUNS_FOR_A_MODE * sum(costs) > searching.work:
            return 0.0, is_cut_short or bool(modes)
        branches, nearest = max(_MOST_BRANCHES // len(modes), _FEWEST_BRANCHES), np.inf
        for i, mode in enumerate(modes):
            own = searching.part(costs[i] / sum(costs[i:]))
            nearest = min(nearest, self.adopt(_Search(mode, self._thorough, own).run(branches)))
            is_cut_short |= own.is_spent
        return nearest, is_cut_short

    @property
    def _must_stop(self) -> bool:
        return self.allowance.is_spent if self.is_settled else self.allowance.is_overdrawn

    def run(self, branches: int) -> "_Search":
        candidates = _scatter(self.model.size)[:, self.sign * self._scattered < 0]
        self.saw(candidates)
        starts = self._first_starts(candidates := self._unexplained(candidates))
        for round_ in range(_ROUNDS):
            count, best = len(self.found), self.best
            self._descend(starts)
            if not round_:
                self._search_unrounded()
                for point in branch_points(self, branches, self.found):
                    self._add(point)
            nearer = self._nearer_failures()
            has_gained = len(self.found) > count or self.best < best
            if not (has_gained or (nearer.size and not round_)) or len(self.found) >= _MOST_POINTS or self._must_stop:
                break
            candidates = self._unexplained(candidates[:, ~is_near(candidates, starts, _SAME_POINT)])
            starts = np.hstack([_spread_out(nearer), self._further_starts(candidates)])
            if not starts.size:
                break
        return self

    def _first_starts(self, candidates: Array) -> Array:
        """The origin and some failures; for want of those, the samples that are nearest to failing, and any others."""
        scatter, starts = _scatter(self.model.size), _spread_out(candidates)
        if starts.shape[1] < 3:
            starts = np.hstack([starts, scatter[:, np.argsort(self.sign * self._scattered)[:3]], scatter[:, 1:4]])
        return np.hstack([scatter[:, :1], starts])

    def _further_starts(self, candidates: Array) -> Array:
        if not self._thorough and len(self.found) < 2:
            return candidates[:, :0]
        if len(self.found) < _STARTS:
            return _spread_out(candidates)
        # Very many modes often lie along the axes.
        outer = self._unexplained(self.failures(_directions(self.model.size)[:, _SCATTER:] * (_OUTER * self.best)))
        return np.hstack([_spread_out(candidates), outer[:, : _MOST_START_NUMBERS // self.model.size]])

    def _nearer_failures(self) -> Array:
        """Probe the sphere through the best point, and hand over the nearest failure known. Any that remain nearer."""
        directions = _directions(self.model.size)
        if self.found:
            beside = _BESIDE * directions[:, : len(_BESIDE)] - self.found[0].normal[:, None]
            directions = np.hstack([beside[:, ::-1] / lengths(beside)[::-1], directions])
        nearer = self.failures(directions * max(just_inside(min(self.best, self.failure_distance, FARTHEST)), 0))
        if not self.is_settled and np.isfinite(self.failure_distance):
            nearer = np.column_stack([nearer, self.nearest_failure])
            self._hand_over(self._first_failure(self.nearest_failure))
        return nearer

    def _first_failure(self, failure: Array) -> Array:
        """On the way from the origin to a failure, to four digits."""
        for shares in (np.linspace(0.01, 1, 100), np.linspace(0.5, 1, 100), np.linspace(0.99, 1, 100)):
            failure = np.column_stack([self.failures(failure[:, None] * shares), failure])[:, 0]
        return failure

    def _unexplained(self, u: Array) -> Array:
        is_beyond: Mask = self.points.T @ u > _EXPLAINED * lengths(self.points)[:, None] ** 2
        return u[:, ~is_beyond.any(axis=0)]

    def _add(self, point: DesignPoint | None) -> bool:
        if point is None:
            return False
        same = lengths(self.points - point.u[:, None]) < _SAME_POINT
        if all(point.distance < just_inside(self.found[i].distance) for i in same.nonzero()[0]):
            self.found = [other for other, is_same in zip(self.found, same, strict=True) if not is_same]
            # Of points that are equally near, the first found stays first.
            self.found.insert(int(np.sum(lengths(self.points[:, ~same]) < point.distance + 1e-6)), point)
            self.points = np.column_stack([other.u for other in self.found])
        return True

    def adopt(self, mode: "_Search") -> float:
        """Take a mode's design points, where they are on the system's surface. The distance of its nearest failure."""
        if np.isfinite(mode.failure_distance):
            self.failures(self.model.lifted(mode.model, mode.nearest_failure[:, None]))
        for own in mode.found:
            point = DesignPoint(*self.model.lifted(mode.model, np.column_stack(own)).T)
            inside = point.u + (point.distance - just_inside(point.distance)) * point.normal
            before, beyond = self.margin(np.column_stack([inside, point.failure]))
            if beyond < 0 <= before:
                self._add(point)
        return min(mode.best, mode.failure_distance)

    def _descend(self, starts: Array) -> None:
        arrived, stuck = descend(self, starts, self.points)
        doubtful = [u for u, normal in arrived if not self._add(checked_smooth(self, u, normal))]
        self._hand_over_some(doubtful + stuck)

    def _hand_over_some(self, starts: Iterable[Array]) -> None:
        tried: Array = np.empty((self.model.size, 0))
        for start in sorted(starts, key=lambda u: float(u @ u)):
            if self.allowance.is_spent:
                return
            is_new = not is_near(start[:, None], np.hstack([self.points, tried]), _SAME_WAY)[0]
            if is_new and self._unexplained(start[:, None]).size and tried.shape[1] < _MOST_HAND_OVERS:
                tried = np.column_stack([tried, start])
                self._hand_over(start)

    def _hand_over(self, start: Array) -> None:
        if not self._add(design_point_from(self, Region(self, start), start)):
            self._add(corner_point(self, start))

    def _search_unrounded(self) -> None:
        """Rounding hides the slope, so start from the design points that the margin would have without it."""
        if (program := pieces.unrounded(self.model.program)) is not None:
            smooth = _Search(self.model.running(program), self._thorough, self.allowance).run(_FEWEST_BRANCHES)
            for u in self.model.lifted(smooth.model, smooth.points[:, :_MOST_HAND_OVERS]).T:
                self._hand_over(self._first_failure(_OUTER * u))
