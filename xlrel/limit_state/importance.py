"""Importance sampling from a mixture that covers the design points and every failure found by exploring.

The mixture is fitted in a few rounds. The estimate then comes from fresh samples alone, so it is unbiased however
well or badly the mixture fits; a bad fit shows in its coefficient of variation.
"""

import math

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state import mixture
from xlrel.limit_state.estimate import Z_95, Estimate, Plan
from xlrel.limit_state.mixture import Component, Mixture
from xlrel.limit_state.particles import Population

#: Samples as columns, and their weights.
Weighted = tuple[Array, Array]

# Successive samples of a chain are much alike, so a third of them say nearly as much.
_THINNING = 3
# The rounds of fitting. Each draws a batch, which is enough for ten clusters and grows with the variables, within a
# share of the budget and a bound on memory.
_ROUNDS, _BATCH, _BATCH_PER_VARIABLE, _BATCH_SHARE, _MOST_NUMBERS = 5, 5000, 150, 1 / 12, 3_000_000
# A later fit wins unless its cov is worse by more than the noise of one batch. Fitting stops once the final run
# would need no more than this many batches.
_NOISE, _GOOD_ENOUGH = 1.5, 20
# The most weight that the explored failures keep in a later fit.
_POOL_SHARE = 0.2
# The final run has at least this many samples over target_cov², since a short one may not yet show its large weights.
_LEAST_EFFORT, _FEWEST_SAMPLES = 8, 2000
# The mixture's shares: the fitted clusters, the same widened, the design points, and every direction.
_FITTED, _WIDENED, _ANCHORED, _EVERYWHERE = 0.45, 0.2, 0.27, 0.08


class _Run:
    """Weighted samples from one mixture. Weights are kept relative to the first batch's largest, against underflow."""

    def __init__(self, plan: Plan, density: Mixture) -> None:
        self.plan, self.density = plan, density
        self.samples = self.undefined = 0
        self.total = self.squares = self.undefined_total = 0.0
        self.log_unit = -math.inf

    def draw(self, count: int) -> tuple[Array, Array]:
        """The failures among new samples, and their weights."""
        u = self.density.draw(self.plan.rng, count)
        g = self.plan.model.margin(u)
        hit = ~(g >= 0)
        u, undefined = u[:, hit], np.isnan(g[hit])
        logs = self.density.log_weights(u)
        if logs.size and not self.total:
            self.log_unit = float(logs.max())
        weights = np.exp(np.minimum(logs - self.log_unit, 300))
        self.samples += count
        self.total += weights.sum()
        self.squares += weights @ weights
        self.undefined += int(undefined.sum())
        self.undefined_total += weights[undefined].sum()
        return u, weights

    @property
    def cov(self) -> float:
        return math.sqrt(max(self.squares / self.total**2 - 1 / self.samples, 0)) if self.total else math.inf

    @property
    def needed(self) -> float:
        return self.samples * (self.cov / self.plan.aim) ** 2

    def estimate(self) -> Estimate:
        unit = math.exp(self.log_unit) / self.samples
        pf, reach = min(self.total * unit, 1.0), math.exp(Z_95 * self.cov)
        return Estimate(
            "importance", pf, pf / reach, min(pf * reach, 1.0), self.cov, self.undefined_total * unit, self.undefined
        )

    def misses(self, found: Population) -> bool:
        """Whether a part of this population that matters lies where the run could expect hardly a sample."""
        thin = self.density.log_weights(found.points) > self.log_unit + math.log(self.total / 20)
        return bool(thin.mean() * found.pf > self.plan.target_cov * self.estimate().pf)


def importance_sampling(
    plan: Plan, design_points: Array, populations: list[Population], most_clusters: int = mixture.MOST_CLUSTERS
) -> Estimate | None:
    """None if there is nothing to sample around, or if the result cannot be trusted."""
    anchors = mixture.around(design_points)
    if not anchors and not populations:
        return None
    explored = [found.points[:, ::_THINNING] for found in populations]
    pool = [(points, np.full(points.shape[1], 1 / len(explored) / points.shape[1])) for points in explored]
    run = _final_run(plan, _adapted(plan, anchors, pool, most_clusters))
    if not run.total or not run.estimate().pf or any(run.misses(found) for found in populations):
        return None
    return run.estimate()


def _adapted(plan: Plan, anchors: list[Component], pool: list[Weighted], most_clusters: int) -> Mixture:
    """Sample, and fit the mixture to the failures, until it is good enough."""
    size, density = plan.model.size, _mixture(plan, anchors, pool, most_clusters)
    wanted = max(_BATCH if pool else _BATCH // 2, _BATCH_PER_VARIABLE * size)
    batch = int(min(wanted, _BATCH_SHARE * plan.budget(density.cost), _MOST_NUMBERS // size))
    best, best_cov = density, math.inf
    for round_ in range(_ROUNDS):
        trial = _Run(plan, density)
        points, weights = trial.draw(batch)
        if trial.cov < _NOISE * best_cov:
            best, best_cov = density, trial.cov
        is_fitted = bool(pool or round_)
        if not trial.total or (is_fitted and trial.needed < _GOOD_ENOUGH * batch):
            break
        # No one sample may steer the fit, and the explored failures stay in it, so that no region is dropped.
        weights = np.minimum(weights, weights.sum() / math.sqrt(len(weights)) / 2)
        pool_share = min(_POOL_SHARE, sum(len(w) for _, w in pool) / len(weights) / 2)
        samples = [(points, weights / weights.sum()), *((p, pool_share * w) for p, w in pool)]
        density = _mixture(plan, anchors, samples, most_clusters)
    return best


def _final_run(plan: Plan, density: Mixture) -> _Run:
    run, limit = _Run(plan, density), plan.budget(density.cost + 10 * plan.model.size)
    least = min(max(_LEAST_EFFORT / plan.target_cov**2, _FEWEST_SAMPLES), limit)
    while run.samples < min(max(run.needed if run.samples else 0, least), limit):
        run.draw(int(min(plan.model.block, least / 4 + 1)))
        is_hopeless = run.samples >= 5 * least and run.needed > 50 * limit
        is_costly_and_near = run.samples >= max(least, limit / 6) and run.cov < 1.3 * plan.aim
        if is_hopeless or is_costly_and_near:
            break
    return run


def _mixture(plan: Plan, anchors: list[Component], samples: list[Weighted], most_clusters: int) -> Mixture:
    size, parts = plan.model.size, []
    reach = float(anchors[0].mean @ anchors[0].mean) + size if anchors else 0.0
    if samples:
        points, weights = np.hstack([p for p, _ in samples]), np.concatenate([w for _, w in samples])
        points, weights = points[:, weights > 0], weights[weights > 0]
        parts = mixture.fitted(plan.rng, points, weights, [anchor.mean for anchor in anchors], most_clusters)
        reach = float(np.average((points * points).sum(axis=0), weights=weights))
    # A share of samples goes in every direction, to meet any region that exploring missed.
    everywhere = [Component.round(1.0, np.zeros(size), max(reach / size, 1.0))]
    widened = [mixture.widened(part) for part in parts]
    return Mixture((_FITTED, parts), (_WIDENED, widened), (_ANCHORED, anchors), (_EVERYWHERE, everywhere))
