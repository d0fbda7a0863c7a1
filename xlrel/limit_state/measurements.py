"""Samples that agree with measurements, however sharp those are.

A sharp measurement confines the scores to a thin and perhaps curved sheet, which no normal density fits. A chart moves
each sample across the sheet until it lies in it: along fixed directions, to a normal distribution that Gauss-Newton
steps find on that line. The move is a change of variables whose density is known, so weights keep the result exact
however well the steps did. A sheet that folds back or has several branches gets several charts, which share each
point in proportion to their densities there (the balance heuristic of Veach and Guibas).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.limit_state import leads
from xlrel.limit_state.evidence import Observation, spreads
from xlrel.limit_state.model import Model

Misfits = Callable[[Array], Array]

# The steps by which slopes are found, and a break in them.
_DIFFERENCE, _KINK = 1e-5, 0.05
# An error below this share of the quantity's own spread is raised to it: differences cannot resolve less.
_SHARPEST = 1e-6
# Only a direction that the measurements narrow to less than one part in this many needs a chart.
_SHARP = 3.0
_PROBES, _WIDEST_PROBE, _PROBE_STEPS, _SETTLING_STEPS = 64, 3.0, 40, 8
_MOST_STEPS, _LONGEST_STEP, _SETTLED = 12, 2.0, 0.1
# A part of the sheet is left out if its squared distance exceeds the least by this: it is 1e-17 times as likely.
_IRRELEVANT = 80.0
# A chart serves while it crosses the sheet at no flatter an angle than that of this cosine.
_FLATTEST = 0.4
# It also needs a point within this many of its sds, besides those that the point's own distance explains.
_REACH = 5.0
_MOST_CHARTS = 10


def _slopes(misfits: Misfits, u: Array, directions: Array, step: float = _DIFFERENCE) -> tuple[Array, Array]:
    """By sample: the misfits, and their derivatives along the directions. Both are 0 where they are undefined."""
    offsets = np.hstack([np.zeros((len(u), 1)), step * directions])
    found = misfits((u[:, None, :] + offsets[:, :, None]).reshape(len(u), -1)).reshape(-1, offsets.shape[1], u.shape[1])
    found = np.where(np.abs(found).max(axis=(0, 1)) < 1e100, found, 0.0)
    return found[:, 0].T, ((found[:, 1:] - found[:, :1]) / step).transpose(2, 0, 1)


def _shortened(steps: Array) -> Array:
    return steps * np.minimum(1, _LONGEST_STEP / np.linalg.norm(steps, axis=0))


def _log_determinant(roots: Array) -> Array:
    return np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)


@dataclass(frozen=True)
class _Chart:
    misfits: Misfits
    centre: Array
    #: Orthonormal columns across the sheet at the centre; none if the measurements are not sharp there.
    across: Array

    def _crossing(self, base: Array) -> tuple[Array, Array]:
        """Where the sheet lies across from each base point, and the Cholesky factor of the precision there."""
        count, size = base.shape[1], self.across.shape[1]
        middle = np.tile(self.across.T @ self.centre[:, None], count)
        roots, going = np.empty((count, size, size)), np.arange(count)
        for _ in range(_MOST_STEPS if size else 0):
            misfit, slopes = _slopes(self.misfits, base[:, going] + self.across @ middle[:, going], self.across)
            precision = np.einsum("ski,skj->sij", slopes, slopes)
            precision += np.eye(size) * (1 + 1e-14 * precision.max(axis=(1, 2), keepdims=True))  # despite rounding
            pull = middle[:, going].T + np.einsum("ski,sk->si", slopes, misfit)
            step = np.linalg.solve(precision, pull[:, :, None])[:, :, 0]
            roots[going] = np.linalg.cholesky(precision)
            middle[:, going] -= _shortened(step.T)
            going = going[(step * pull).sum(axis=1) > _SETTLED**2]
            if not going.size:
                break
        return middle, roots

    def moved(self, y: Array) -> tuple[Array, Array]:
        """Standard normal samples in the sheet, and `log_ratio` there."""
        scores = self.across.T @ y
        base = y - self.across @ scores
        middle, roots = self._crossing(base)
        along = middle + np.linalg.solve(roots.transpose(0, 2, 1), scores.T[:, :, None])[:, :, 0].T
        return base + self.across @ along, (along**2 - scores**2).sum(axis=0) / 2 + _log_determinant(roots)

    def _scores(self, u: Array) -> tuple[Array, Array, Array]:
        along = self.across.T @ u
        middle, roots = self._crossing(u - self.across @ along)
        return along, np.einsum("sij,is->js", roots, along - middle), _log_determinant(roots)

    def log_ratio(self, u: Array) -> Array:
        """The logarithm of the density of moved samples over the standard normal one."""
        along, scores, log_sharpness = self._scores(u)
        return (along**2 - scores**2).sum(axis=0) / 2 + log_sharpness

    def serves(self, u: Array, log_sharpness: Array) -> Mask:
        """Whether its samples reach points of the sheet, and are nearly as concentrated as the sheet is there."""
        _, scores, own = self._scores(u)
        is_near = (scores**2).sum(axis=0) < _REACH**2 + (u**2).sum(axis=0) + (self.misfits(u) ** 2).sum(axis=0)
        return is_near & (own > log_sharpness + max(len(scores), 1) * np.log(_FLATTEST))


class Measurements:
    """The observations of equality. With none, there is one chart, which moves nothing."""

    def __init__(self, whole: Model, observations: Sequence[Observation], rng: np.random.Generator) -> None:
        self._quantities = [observation.quantity for observation in observations]
        self._part = leads.part(whole, leads.inputs_of(self._quantities))
        #: The least sum of squares of scores and misfits: chi-squared, if the model is right and nearly linear.
        self.distance = 0.0
        #: False if a part of the sheet was left without a chart.
        self.is_charted = True
        self._charts: list[_Chart] = []
        self.cost = 0.0
        if not observations:
            return
        #: The scores of the measured variables, as directions among those of all the variables.
        self._basis = whole.lifted(self._part, np.eye(self._part.size))
        self._values = np.array([[observation.value] for observation in observations])
        least = _SHARPEST * spreads(self._measured(rng.standard_normal((self._part.size, 500))))
        self._sds = np.maximum([[observation.sd] for observation in observations], least)
        self._charts = self._covering(self._probes(rng))
        once = self._part.joint.cost + sum(quantity.cost + 10 for quantity in self._quantities)
        self.cost = once + sum(3 * (chart.across.shape[1] + 1) * (once + 100) for chart in self._charts)

    @property
    def charts(self) -> range:
        return range(max(len(self._charts), 1))

    def moved(self, chart: int, y: Array, alone: bool = False) -> tuple[Array, Array]:
        """Samples moved by one chart, and the logarithms of their weights, but for a constant.

        The weights that it would have `alone` are cheaper, and will do for a search.
        """
        if not self._charts:
            return y, np.zeros(y.shape[1])
        before = self._basis.T @ y
        after, own = self._charts[chart].moved(before)
        others = [] if alone else [other.log_ratio(after) for i, other in enumerate(self._charts) if i != chart]
        log_weights = -self._squared_misfit(after) / 2 - np.logaddexp.reduce([own, *others])
        return y + self._basis @ (after - before), log_weights

    def usual_log_weight(self, chart: int) -> float:
        """At the chart's centre."""
        if not self._charts:
            return 0.0
        centre = self._charts[chart].centre[:, None]
        return float((-self._squared_misfit(centre) / 2 - self._charts[chart].log_ratio(centre))[0])

    def _measured(self, u: Array) -> Array:
        return leads.outputs(self._quantities, leads.values_at(self._part, u), u.shape[1])

    def _misfits(self, u: Array) -> Array:
        return (self._measured(u) - self._values) / self._sds

    def _squared_misfit(self, u: Array) -> Array:
        return np.nan_to_num((self._misfits(u) ** 2).sum(axis=0), nan=np.inf, posinf=np.inf)

    def _probes(self, rng: np.random.Generator) -> Array:
        """Points of the sheet, the likeliest first. Half seek a likeliest point, and half stay near their starts."""
        size = self._part.size
        u = rng.standard_normal((size, 2 * _PROBES)) * np.repeat(np.linspace(0, _WIDEST_PROBE, _PROBES), 2)
        homes = u * (np.arange(2 * _PROBES) % 2)
        best, least = u.copy(), np.full(2 * _PROBES, np.inf)
        for step in range(_PROBE_STEPS + _SETTLING_STEPS):
            # Half steps do not swing about on a curved sheet, and the last steps go straight into it.
            home, share = (homes, 0.5) if step < _PROBE_STEPS else (u, 1.0)
            u = u + _shortened(share * (self._nearest(u, home) - u))
            distances = ((u - homes) ** 2).sum(axis=0) + self._squared_misfit(u)
            best, least = np.where(distances < least, u, best), np.fmin(distances, least)
        distances = (best**2).sum(axis=0) + self._squared_misfit(best)
        self.distance = float(distances.min())
        order = np.argsort(distances)
        return best[:, order[distances[order] <= self.distance + _IRRELEVANT]]

    def _nearest(self, u: Array, home: Array) -> Array:
        """The point with the least squared distance from `home` plus squared misfits, if those were linear."""
        misfit, slopes = _slopes(self._misfits, u, np.eye(len(u)))
        left, gains, right = np.linalg.svd(slopes, full_matrices=False)
        at_home = misfit + np.einsum("ski,is->sk", slopes, home - u)
        return home - np.einsum("sji,sj->is", right, gains / (1 + gains**2) * np.einsum("skj,sk->sj", left, at_home))

    def _is_smooth(self, u: Array) -> Mask:
        """False where branches meet, as those of a MIN do: such a point is served by the charts on either side."""
        ahead, behind = (_slopes(self._misfits, u, np.eye(len(u)), step)[1] for step in (_KINK, -_KINK))
        return np.linalg.norm(ahead - behind, axis=(1, 2)) <= np.linalg.norm(ahead + behind, axis=(1, 2)) / 4

    def _covering(self, probes: Array) -> list[_Chart]:
        slopes = _slopes(self._misfits, probes, np.eye(len(probes)))[1]
        _, gains, directions = np.linalg.svd(slopes, full_matrices=False)
        log_sharpness = np.log(np.where(gains > _SHARP, gains, 1)).sum(axis=1)
        charts: list[_Chart] = []
        waiting = np.union1d([0], np.flatnonzero(self._is_smooth(probes)))
        while waiting.size and len(charts) < _MOST_CHARTS:
            first, waiting = waiting[0], waiting[1:]
            charts.append(_Chart(self._misfits, probes[:, first], directions[first][gains[first] > _SHARP].T))
            if waiting.size:
                waiting = waiting[~charts[-1].serves(probes[:, waiting], log_sharpness[waiting])]
        self.is_charted = not waiting.size
        return charts
