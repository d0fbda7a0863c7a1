"""Two ways to walk a population of samples into a rare failure region. Each also estimates its probability.

Subset simulation (Au and Beck) follows the margin's value downhill, and so finds narrow regions. Annealing the spread
starts from failures among widely scattered samples and uses only the margin's sign, so a flat, stepped or misleading
margin does not hinder it. Both move samples by conditional sampling (Papaioannou and others, 2015).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from xlrel.arrays import Array
from xlrel.limit_state.estimate import Estimate, Plan

# The share of a level that goes on to the next; Au and Beck's tenth, rounded so that each chain makes seven moves.
_LEVEL_SHARE = 0.125
# The share of moves to be taken, near the optimum of Papaioannou and others; and how fast a move's size follows it.
_TAKEN, _ADAPTATION = 0.4, 1.5
# Exploring stops here, at an index of 13.
_SMALLEST_PF = 1e-40
# Annealing starts from the first of these spreads at which failure is common.
_SPREADS = (1.0, 1.5, 2.2, 3.2, 4.7, 7.0, 10.0)


class Population(NamedTuple):
    """Samples of the failure region as columns, its probability, and how many of the samples are undefined."""

    points: Array
    pf: float
    undefined: int


#: Given a plan and a count of samples.
Explorer = Callable[[Plan, int], Population | None]


class _Walker:
    """Steps that keep N(0, spread²) within a region, and whose size adapts to be taken about four times in ten."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.size = 0.6

    def margin(self, u: Array) -> Array:
        """An undefined margin ranks below every failure."""
        return np.fmax(self.plan.model.margin(u), -np.inf)

    def move(self, u: Array, g: Array, below: float, widths: Array, spread: float = 1.0) -> tuple[Array, Array]:
        sigma = np.minimum(self.size * widths, 1.0)
        proposed = self.plan.rng.standard_normal(u.shape)
        proposed *= spread * sigma
        proposed += np.sqrt(1 - sigma**2) * u
        values = self.margin(proposed)
        taken = values < below
        self.size = min(
            self.size * math.exp(_ADAPTATION * (np.count_nonzero(taken) / len(g) - _TAKEN)), 1 / widths.min()
        )
        return np.where(taken, proposed, u), np.where(taken, values, g)


def _widths(u: Array) -> Array:
    """Step sizes by axis: smaller where the region is clearly narrow, and otherwise all alike."""
    spreads = u.std(axis=1, keepdims=True)
    return np.where((spreads < 0.5) & (u.shape[1] >= 30), np.maximum(2 * spreads, 1e-6), 1.0)


def subset(plan: Plan, count: int) -> Population | None:
    walker, limit = _Walker(plan), plan.model.tally.count + 50 * count
    u: Array = plan.rng.standard_normal((plan.model.size, count))
    g, pf = walker.margin(u), 1.0
    while pf > _SMALLEST_PF and plan.model.tally.count < limit:
        level = np.partition(g, int(_LEVEL_SHARE * len(g)))[int(_LEVEL_SHARE * len(g))]
        if level > 0 and not np.any(g < level) and np.any(g > level):  # on a plateau: keep it, and drop what is above
            level = np.nextafter(level, np.inf)
        inside = g < max(level, 0)
        pf *= inside.mean()
        if not inside.any():
            return None
        if level <= 0:
            return Population(u[:, inside], pf, int(np.isinf(g[inside]).sum()))
        chain: list[tuple[Array, Array]] = [(u[:, inside], g[inside])]
        if inside.sum() < count // 50:  # so few would make a few very long chains
            copies = np.repeat(np.flatnonzero(inside), count // 50 // inside.sum() + 1)
            chain = [(u[:, copies], g[copies])]
        widths = _widths(u[:, inside])
        for _ in range(max(round(count / len(chain[0][1])) - 1, 1)):
            chain.append(walker.move(*chain[-1], level, widths))
        chain = chain[-1:] if len(chain) == 2 else chain
        u, g = np.hstack([points for points, _ in chain]), np.concatenate([values for _, values in chain])
    return None


def anneal(plan: Plan, count: int) -> Population | None:
    size, rng, walker = plan.model.size, plan.rng, _Walker(plan)
    best: tuple[float, float, Array, Array] = (0.0, 1.0, np.empty((size, 0)), np.empty(0))
    for spread in _SPREADS:
        u: Array = spread * rng.standard_normal((size, 3 * count))
        g = walker.margin(u)
        share = float(np.mean(g < 0))
        if share > 1.5 * best[0]:
            best = (share, spread, u[:, g < 0], g[g < 0])
        if share > 0.03:
            break
    pf, spread, u, g = best
    if not pf:
        return None
    weights = np.ones(len(g))
    for _ in range(80):
        chosen = _resample(rng, weights, count // 2)
        widths = _widths(u / spread)
        u, g = u[:, chosen], g[chosen]
        for _ in range(4):
            u, g = walker.move(u, g, 0.0, widths, spread)
        if spread == 1:
            return Population(u, pf, int(np.isinf(g).sum()))
        # Narrow the spread as far as half of the samples still count.
        options = np.maximum(spread * np.geomspace(0.998, 0.5, 40), 1.0)[:, None]
        logs = size * np.log(spread / options) - (u * u).sum(axis=0) / 2 * (options**-2 - spread**-2)
        scaled = np.exp(logs - logs.max(axis=1, keepdims=True))
        effective = scaled.sum(axis=1) ** 2 / (scaled**2).sum(axis=1) / len(g)
        pick = max(int(np.sum(effective > 0.5)) - 1, 0)
        spread, weights = float(options[pick, 0]), scaled[pick]
        pf *= float(weights.mean() * np.exp(logs[pick].max()))
        if pf < _SMALLEST_PF:
            break
    return None


def _resample(rng: np.random.Generator, weights: Array, count: int) -> NDArray[np.intp]:
    """Indices in proportion to the weights, by systematic sampling."""
    edges = np.cumsum(weights)
    return np.minimum(np.searchsorted(edges, (rng.random() + np.arange(count)) / count * edges[-1]), len(edges) - 1)


def repeated(plan: Plan, method: Explorer, budget: int) -> Estimate | None:
    """The mean of independent runs. Their scatter gives an honest error, which one run's own formula does not."""
    tally, count = plan.model.tally, plan.population(16_000)
    pfs: list[float] = []
    limit, undefined_pf, undefined, cov = tally.count + budget, 0.0, 0, np.inf
    while len(pfs) < 5 or (tally.count < limit and (len(pfs) < 16 or cov > plan.aim)):
        found = method(plan, count)
        pfs.append(found.pf if found else 0.0)
        if found:
            undefined_pf += found.pf * found.undefined / found.points.shape[1]
            undefined += found.undefined
        if len(pfs) >= 5:
            if not any(pfs):
                return None
            cov = float(np.std(np.divide(pfs, np.mean(pfs)), ddof=1) / np.sqrt(len(pfs)))
    pf, reach = float(np.mean(pfs)), float(np.exp(special.stdtrit(len(pfs) - 1, 0.975) * cov))
    return Estimate("subset", pf, pf / reach, min(pf * reach, 1.0), cov, undefined_pf / len(pfs), undefined)
