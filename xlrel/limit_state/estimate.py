"""What every simulation is given, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlrel.limit_state import DEFAULT_TARGET_COV
from xlrel.limit_state.model import Model

Z_95 = 1.959963984540054
# Simulations aim at half the target, so that an error of three times the target practically never happens.
_AIM = 0.5
# The work allowed at the default target, in simple operations on one sample: about a second and a half.
_WORK, _MOST_EXTRA_WORK = 2.0e9, 16


class Estimate(NamedTuple):
    """Of the event "the margin is below zero or undefined"."""

    method: str
    pf: float
    low: float
    high: float
    cov: float
    #: The part of pf in which the margin is undefined, and how many such samples there were.
    undefined_pf: float = 0.0
    undefined_samples: int = 0


@dataclass(frozen=True)
class Plan:
    """Work is counted in evaluations and never timed, so that every run gives the same answer."""

    model: Model
    rng: np.random.Generator
    target_cov: float

    @property
    def aim(self) -> float:
        return _AIM * self.target_cov

    def budget(self, overhead: float = 0.0) -> int:
        """The most evaluations for one method, which adds `overhead` operations of its own to each."""
        work = _WORK * min(max((DEFAULT_TARGET_COV / self.target_cov) ** 2, 1), _MOST_EXTRA_WORK)
        return max(int(work / (self.model.cost + overhead)), 100_000)

    def population(self, most: int) -> int:
        """How many samples to hold at once."""
        return int(np.clip(min(1_000_000 // self.model.size, self.budget() // 400), 500, most))
