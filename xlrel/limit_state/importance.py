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

_ROUNDS = 5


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


def importance_sampling(plan: Plan, design_points: Array, populations: list[Population]) -> Estimate | None:
    """None if there is nothing to sample around, or if the result cannot be trusted."""
    anchors = mixture.around(design_points)
    if not anchors and not populations:
        return None
    size = plan.model.size
    # Successive samples of a chain are much alike, so a third of them say nearly as much.
    explored = [found.points[:, ::3] for found in populations]
    pool = [(points, np.full(points.shape[1], 1 / len(explored) / points.shape[1])) for points in explored]
    density = _mixture(plan, anchors, pool)
    batch = int(min(max(5000, 150 * size), plan.budget(density.cost) // 12, 3_000_000 // size))
    best: _Run | None = None
    for _ in range(_ROUNDS):
        trial = _Run(plan, density)
        points, weights = trial.draw(batch)
        if best is None or trial.cov < 1.5 * best.cov:
            best = trial
        if not trial.total or trial.needed < 20 * batch:
            break
        # No one sample may steer the fit, and the explored failures stay in it, so that no region is dropped.
        weights = np.minimum(weights, weights.sum() / math.sqrt(len(weights)) / 2)
        pool_share = min(0.2, sum(len(w) for _, w in pool) / len(weights) / 2)
        density = _mixture(plan, anchors, [(points, weights / weights.sum()), *((p, pool_share * w) for p, w in pool)])

    assert best is not None
    run, limit = _Run(plan, best.density), plan.budget(best.density.cost + 10 * size)
    least = min(max(8 / plan.target_cov**2, 2000), limit)
    while run.samples < min(max(run.needed if run.samples else 0, least), limit):
        run.draw(int(min(plan.model.block, least)))
        if run.samples >= 5 * least and run.needed > 50 * limit:
            break
        if run.samples >= max(least, limit / 6) and run.cov < 1.3 * plan.aim:  # costly, and well within the target
            break
    if not run.total or not run.estimate().pf or any(run.misses(found) for found in populations):
        return None
    return run.estimate()


def _mixture(plan: Plan, anchors: list[Component], samples: list[tuple[Array, Array]]) -> Mixture:
    size, parts = plan.model.size, []
    reach = float(anchors[0].mean @ anchors[0].mean) + size if anchors else 0.0
    if samples:
        points, weights = np.hstack([p for p, _ in samples]), np.concatenate([w for _, w in samples])
        points, weights = points[:, weights > 0], weights[weights > 0]
        parts = mixture.fitted(plan.rng, points, weights, [anchor.mean for anchor in anchors])
        reach = float(np.average((points * points).sum(axis=0), weights=weights))
    # A share of samples goes in every direction, to meet any region that exploring missed.
    everywhere = [Component.round(1.0, np.zeros(size), max(reach / size, 1.0))]
    return Mixture((0.45, parts), (0.2, [mixture.widened(part) for part in parts]), (0.27, anchors), (0.08, everywhere))
