"""Distributions made from another: cut off at bounds, or moved and scaled."""

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import RangeError
from xlrel.probability import nataf
from xlrel.probability.distributions import Distribution


def _mass(low: Floats, high: Floats) -> Floats:
    """The probability between two normal scores, taken from the nearer tail."""
    return np.where(low > 0, special.ndtr(-low) - special.ndtr(-high), special.ndtr(high) - special.ndtr(low))


class Truncated(Distribution):
    def __init__(self, parent: Distribution, lower: float, upper: float) -> None:
        self.parent, self.lower, self.upper = parent, np.float64(lower), np.float64(upper)
        self.low_score = np.float64(parent.score(self.lower) if lower > -np.inf else -np.inf)
        self.high_score = np.float64(parent.score(self.upper) if upper < np.inf else np.inf)
        self.mass = np.float64(_mass(self.low_score, self.high_score))
        if not self.mass > 1e-30:
            raise RangeError(f"its bounds {lower:.10g} and {upper:.10g} leave none of the distribution: widen them.")
        super().__init__(*map(np.float64, nataf.moments(self)))

    def value(self, u: Floats) -> Floats:
        below = special.ndtr(self.low_score) + special.ndtr(u) * self.mass
        above = special.ndtr(-self.high_score) + special.ndtr(-u) * self.mass
        score = np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above))
        return np.clip(self.parent.value(score), self.lower, self.upper)

    def score(self, x: Floats) -> Floats:
        inner = np.clip(self.parent.score(x), self.low_score, self.high_score)
        below, above = _mass(self.low_score, inner), _mass(inner, self.high_score)
        return np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above) / self.mass)

    def log_pdf(self, x: Floats) -> Floats:
        return np.where((x >= self.lower) & (x <= self.upper), self.parent.log_pdf(x) - np.log(self.mass), -np.inf)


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
