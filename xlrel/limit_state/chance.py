"""A simulated probability that is a ratio of estimates, and what to say about it."""

import math
from typing import NamedTuple

from xlrel.limit_state.joint_sampling import NEGLIGIBLE


class Chance(NamedTuple):
    pf: float
    #: Infinite if no failure, or nothing but failure, was found.
    beta: float
    #: The 95 % interval.
    low: float
    high: float
    cov: float

    @classmethod
    def unseen(cls, bound: float, is_certain: bool) -> "Chance":
        """No sample failed, or none held. `bound` is the most that the probability of one could be."""
        bound = min(float(bound), 1.0)
        return cls(1.0, -math.inf, 1 - bound, 1.0, math.inf) if is_certain else cls(0.0, math.inf, 0.0, bound, math.inf)

    def falls_short(self, target_cov: float) -> bool:
        """Whether it is less precise than the target, where that could matter."""
        return self.cov > target_cov and self.high > NEGLIGIBLE

    def remark(self, item: str, target_cov: float) -> str:
        if self.beta == math.inf:
            return f"No failure was found: {item} is below {self.high:.2g}, at 95 % confidence."
        if self.beta == -math.inf:
            return f"No survival was found: {item} is above {self.low:.10g}, at 95 % confidence."
        reached = f"{100 * self.cov:.2g} %" if self.cov < 1 else "100 % or more"
        if self.cov > target_cov:
            return (
                f"The target was not reached: the coefficient of variation of {item} is {reached}, not "
                f"{100 * target_cov:.2g} %."
            )
        return f"{item} is simulated to a coefficient of variation of {reached}."
