"""What every simulation is given, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlrel.errors import RangeError
from xlrel.limit_state import DEFAULT_TARGET_COV, MAX_SEED, MAX_TARGET_COV, MIN_TARGET_COV
from xlrel.limit_state.model import Model

Z_95 = 1.959963984540054
# Simulations aim at half the target, so that an error of three times the target practically never happens.
_AIM = 0.5
# The work allowed at the default target, in simple operations on one sample: about a second and a half.
_WORK, _MOST_EXTRA_WORK = 2.0e9, 16
# An undefined margin counts as a failure while it makes up no more than this share of pf.
_UNDEFINED_SHARE = 0.005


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


def require_defined(undefined_pf: float, pf: float, when: str = "") -> None:
    if undefined_pf > _UNDEFINED_SHARE * pf:
        raise RangeError(
            f"The margin is undefined{when} with a probability of about {undefined_pf:.2g}, enough to change the "
            "answer: truncate the variables, or say with IF or MAX what a negative root or a failed lookup means."
        )


@dataclass(frozen=True)
class Plan:
    """Work is counted in evaluations and never timed, so that every run gives the same answer."""

    model: Model
    rng: np.random.Generator
    target_cov: float

    @classmethod
    def seeded(cls, model: Model, target_cov: float, seed: int) -> "Plan":
        if not MIN_TARGET_COV <= target_cov <= MAX_TARGET_COV:
            raise RangeError(
                f"target_cov is {target_cov:.10g}, but it must be from {MIN_TARGET_COV} to {MAX_TARGET_COV}."
            )
        if not (0 <= seed <= MAX_SEED and seed == int(seed)):
            raise RangeError(f"seed is {seed:.10g}, but it must be a whole number, 0 or more.")
        return cls(model, np.random.Generator(np.random.SFC64(int(seed))), target_cov)

    @property
    def work(self) -> float:
        """The simple operations allowed to one method."""
        return _WORK * min(max((DEFAULT_TARGET_COV / self.target_cov) ** 2, 1), _MOST_EXTRA_WORK)

    @property
    def aim(self) -> float:
        return _AIM * self.target_cov

    def budget(self, overhead: float = 0.0) -> int:
        """The most evaluations for one method, which adds `overhead` operations of its own to each."""
        return max(int(self.work / (self.model.cost + overhead)), 100_000)

    def population(self, most: int) -> int:
        """How many samples to hold at once."""
        return int(np.clip(min(1_000_000 // self.model.size, self.budget() // 400), 500, most))
