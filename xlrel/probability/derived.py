"""Distributions made from another: cut off at bounds, the largest of several, or moved and scaled."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import require
from xlrel.probability import nataf
from xlrel.probability.distributions import Distribution
from xlrel.probability.index import gumbel_score, gumbel_variate

# Bounds that keep only what lies beyond this score, less than 1e-780 of the distribution, are a slip of units.
_FARTHEST_SCORE = 60.0


class Rescored(Distribution):
    """One that takes the values of its parent, with other probabilities. Its moments are integrated on demand."""

    def __init__(self, parent: Distribution) -> None:
        self.parent = parent

    @abstractmethod
    def parent_score(self, u: Floats) -> Floats:
        """The parent's score of the value whose score here is u."""

    def value(self, u: Floats) -> Floats:
        return self.parent.value(self.parent_score(u))

    @cached_property
    @np.errstate(all="ignore")
    def mean(self) -> Floats:  # type: ignore[override]
        return np.float64(nataf.moments(self)[0])

    @cached_property
    @np.errstate(all="ignore")
    def sd(self) -> Floats:  # type: ignore[override]
        return np.float64(nataf.moments(self)[1])


def _log_mass(low: Floats, high: Floats) -> Floats:
    """The logarithm of the probability between two normal scores, taken from the nearer tail."""
    inner, outer = (special.log_ndtr(np.where(low > 0, -a, b)) for a, b in ((low, high), (high, low)))
    return np.where(high > low, inner + np.log(-np.expm1(outer - inner)), -np.inf)


def _score_of_tails(log_below: Floats, log_above: Floats) -> Floats:
    return np.where(log_below < log_above, 1, -1) * special.ndtri_exp(np.minimum(log_below, log_above))


class Truncated(Rescored):
    def __init__(self, parent: Distribution, lower: float, upper: float) -> None:
        super().__init__(parent)
        self.lower, self.upper = np.float64(lower), np.float64(upper)
        self.low_score = np.float64(parent.score(self.lower) if lower > -np.inf else -np.inf)
        self.high_score = np.float64(parent.score(self.upper) if upper < np.inf else np.inf)
        self.log_mass = np.float64(_log_mass(self.low_score, self.high_score))
        require(
            self.log_mass > special.log_ndtr(-_FARTHEST_SCORE),
            f"its bounds {lower:.10g} and {upper:.10g} leave none of the distribution: widen them.",
        )

    def parent_score(self, u: Floats) -> Floats:
        return _score_of_tails(
            np.logaddexp(special.log_ndtr(self.low_score), special.log_ndtr(u) + self.log_mass),
            np.logaddexp(special.log_ndtr(-self.high_score), special.log_ndtr(-u) + self.log_mass),
        )

    def value(self, u: Floats) -> Floats:
        return np.clip(super().value(u), self.lower, self.upper)

    def score(self, x: Floats) -> Floats:
        inner = np.clip(self.parent.score(x), self.low_score, self.high_score)
        below, above = _log_mass(self.low_score, inner), _log_mass(inner, self.high_score)
        return _score_of_tails(below - self.log_mass, above - self.log_mass)

    def log_pdf(self, x: Floats) -> Floats:
        return np.where((x >= self.lower) & (x <= self.upper), self.parent.log_pdf(x) - self.log_mass, -np.inf)


class Maxima(Rescored):
    """The largest of `count` independent values: the parent's distribution function to that power."""

    def __init__(self, parent: Distribution, count: Floats) -> None:
        super().__init__(parent)
        self.log_count = np.log(count)

    def parent_score(self, u: Floats) -> Floats:
        return gumbel_score(gumbel_variate(u) + self.log_count)

    def score(self, x: Floats) -> Floats:
        return gumbel_score(gumbel_variate(self.parent.score(x)) - self.log_count)

    def log_pdf(self, x: Floats) -> Floats:
        density, others = self.parent.log_pdf(x), np.expm1(self.log_count) * special.log_ndtr(self.parent.score(x))
        return np.where(density > -np.inf, self.log_count + density + others, -np.inf)


class Scaled(Distribution):
    """factor · X + shift."""

    def __init__(self, parent: Distribution, factor: float, shift: float) -> None:
        super().__init__(factor * parent.mean + shift, abs(factor) * parent.sd)
        self.parent, self.factor, self.shift = parent, np.float64(factor), np.float64(shift)

    def value(self, u: Floats) -> Floats:
        return self.factor * self.parent.value(np.sign(self.factor) * u) + self.shift

    def score(self, x: Floats) -> Floats:
        return np.sign(self.factor) * self.parent.score((x - self.shift) / self.factor)

    def log_pdf(self, x: Floats) -> Floats:
        return self.parent.log_pdf((x - self.shift) / self.factor) - np.log(np.abs(self.factor))
