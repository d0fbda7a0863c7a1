"""Plain Monte Carlo, with the exact binomial interval of Clopper and Pearson."""

import math

import numpy as np
from scipy import special

from xlrel.limit_state.estimate import Estimate, Plan

_PILOT = 20_000


class MonteCarlo:
    """Counts that can be added to."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.samples = self.failures = self.undefined = 0

    def draw(self, count: int) -> None:
        model, rng = self.plan.model, self.plan.rng
        for done in range(0, count, model.block):
            g = model.random_margins(rng, min(model.block, count - done))
            self.samples += len(g)
            self.failures += int(np.count_nonzero(g < 0))
            self.undefined += int(np.count_nonzero(np.isnan(g)))

    def pilot(self) -> None:
        self.draw(min(_PILOT, self.plan.budget() // 20))

    @property
    def mostly_fails(self) -> bool:
        return 2 * self.failures > self.samples

    def reverse(self, plan: Plan) -> None:
        """Go on counting for the reversed model."""
        self.plan, self.failures = plan, self.samples - self.failures - self.undefined

    def needed(self) -> float:
        """The samples at which the aim would be met, to judge by those so far."""
        hits = self.failures + self.undefined
        return (self.samples - hits) / hits / self.plan.aim**2 if hits else math.inf

    def run(self, limit: int) -> Estimate:
        while self.samples < min(self.needed(), limit):
            self.draw(int(min(self.needed() * 1.02, limit, 3 * self.samples) - self.samples) + 1)
        return self.estimate()

    def estimate(self) -> Estimate:
        n, hits = self.samples, self.failures + self.undefined
        low = float(special.betaincinv(hits, n - hits + 1, 0.025)) if hits else 0.0
        high = float(special.betaincinv(hits + 1, n - hits, 0.975)) if hits < n else 1.0
        cov = math.sqrt((n - hits) / (n * hits)) if hits else math.inf
        return Estimate("mc", hits / n, low, high, cov, self.undefined / n, self.undefined)
