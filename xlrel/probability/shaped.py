"""Distributions that need more than a mean and a standard deviation: their ends, their mode or a shape."""

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.probability import beta_tails
from xlrel.probability.distributions import Distribution, Inverted, log_second_moment
from xlrel.probability.index import gumbel_score, gumbel_variate


class Triangular(Distribution):
    def __init__(self, lower: Floats, mode: Floats, upper: Floats) -> None:
        self.lower, self.upper, self.width = lower, upper, upper - lower
        #: The shares of the width on each side of the mode, which are also those of the probability.
        self.rising, self.falling = (mode - lower) / self.width, (upper - mode) / self.width
        super().__init__((lower + mode + upper) / 3, self.width * np.sqrt((1 - self.rising * self.falling) / 18))

    def value(self, u: Floats) -> Floats:
        tail, side = special.ndtr(-np.abs(u)), np.where(u > 0, self.falling, self.rising)
        past_the_mode = (tail + side - tail * side) / (1 + np.sqrt((1 - tail) * (1 - side)))
        inset = self.width * np.where(tail < side, np.sqrt(tail * side), past_the_mode)
        return np.where(u > 0, self.upper - inset, self.lower + inset)

    def _tail(self, distance: Floats, side: Floats) -> Floats:
        """The probability within a distance of one end."""
        inset = np.clip(distance / self.width, 0, 1)
        return np.where(inset < side, inset**2 / side, np.fmin((inset * (2 - inset) - side) / (1 - side), 1))

    def score(self, x: Floats) -> Floats:
        below, above = self._tail(x - self.lower, self.rising), self._tail(self.upper - x, self.falling)
        return np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above))

    def log_pdf(self, x: Floats) -> Floats:
        height = np.fmin((x - self.lower) / self.rising, (self.upper - x) / self.falling)
        return np.log(2 * np.maximum(height, 0) / self.width) - np.log(self.width)


class Beta(Inverted):
    """Its coordinate is the logit of the position between its ends."""

    def __init__(self, a: Floats, b: Floats, lower: Floats, upper: Floats) -> None:
        self.a, self.b, self.lower, self.upper, self.width = a, b, lower, upper, upper - lower
        super().__init__(lower + self.width * a / (a + b), self.width * np.sqrt(a * b / (a + b + 1)) / (a + b))

    @classmethod
    def of_moments(cls, mean: Floats, sd: Floats, lower: Floats, upper: Floats) -> "Beta":
        total = (mean - lower) / sd * (upper - mean) / sd - 1
        return cls(total * (mean - lower) / (upper - lower), total * (upper - mean) / (upper - lower), lower, upper)

    @classmethod
    def pert(cls, lower: Floats, mode: Floats, upper: Floats) -> "Beta":
        """The beta distribution whose mean is (lower + 4 · mode + upper) / 6."""
        return cls(1 + 4 * (mode - lower) / (upper - lower), 1 + 4 * (upper - mode) / (upper - lower), lower, upper)

    def coordinate(self, u: Floats) -> Floats:
        return beta_tails.logit(self.a, self.b, u)

    def at(self, coordinate: Floats) -> Floats:
        inset = self.width * special.expit(-np.abs(coordinate))
        return np.where(coordinate > 0, self.upper - inset, self.lower + inset)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.lower + self.width * rng.beta(self.a, self.b, shape)

    def score(self, x: Floats) -> Floats:
        return beta_tails.score(self.a, self.b, np.log(np.maximum(x - self.lower, 0) / np.maximum(self.upper - x, 0)))

    def log_pdf(self, x: Floats) -> Floats:
        left, right = (x - self.lower) / self.width, (self.upper - x) / self.width
        density = special.xlogy(self.a - 1, left) + special.xlogy(self.b - 1, right) - special.betaln(self.a, self.b)
        return np.where((left >= 0) & (right >= 0), density - np.log(self.width), -np.inf)


class Student(Inverted):
    """Student's t, moved and scaled. (1 + t / √(ν + t²)) / 2 is a beta variable, whose logit is the coordinate."""

    def __init__(self, mean: Floats, sd: Floats, freedom: Floats) -> None:
        super().__init__(mean, sd)
        self.freedom = freedom
        #: The distance from the mean at which t is √ν.
        self.unit = sd * np.sqrt(freedom - 2)

    def coordinate(self, u: Floats) -> Floats:
        return beta_tails.logit(self.freedom / 2, self.freedom / 2, u)

    def at(self, coordinate: Floats) -> Floats:
        return self.mean + self.unit * np.sinh(coordinate / 2)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.mean + self.unit / np.sqrt(self.freedom) * rng.standard_t(self.freedom, shape)

    def score(self, x: Floats) -> Floats:
        return beta_tails.score(self.freedom / 2, self.freedom / 2, 2 * np.arcsinh((x - self.mean) / self.unit))

    def log_pdf(self, x: Floats) -> Floats:
        kernel = -(self.freedom + 1) / 2 * np.log1p(np.square((x - self.mean) / self.unit))
        return kernel + np.log(special.poch(self.freedom / 2, 0.5) / (np.sqrt(np.pi) * self.unit))


class Gev(Distribution):
    """The generalised extreme value distribution, with a shape ξ that is not 0: exp(ξ y) of a Gumbel y, rescaled."""

    def __init__(self, mean: Floats, sd: Floats, shape: Floats) -> None:
        super().__init__(mean, sd)
        self.shape = shape
        self.unit = np.sign(shape) * sd / np.sqrt(np.expm1(log_second_moment(-shape)))
        # ln Γ(1 − ξ), by its series where 1 − ξ would lose the digits of ξ.
        series = shape * (np.euler_gamma + shape * (special.zeta(2) / 2 + shape * special.zeta(3) / 3))
        self.shift = np.where(np.abs(shape) < 1e-4, series, special.gammaln(1 - shape))

    def value(self, u: Floats) -> Floats:
        return self._at(gumbel_variate(u))

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self._at(-np.log(rng.standard_exponential(shape)))

    def _at(self, y: Floats) -> Floats:
        return self.mean + self.unit * np.expm1(self.shape * y - self.shift)

    def _reduced(self, x: Floats) -> Floats:
        return (np.log1p(np.maximum((x - self.mean) / self.unit, -1)) + self.shift) / self.shape

    def score(self, x: Floats) -> Floats:
        return gumbel_score(self._reduced(x))

    def log_pdf(self, x: Floats) -> Floats:
        y = self._reduced(x)
        density = self.shift - (1 + self.shape) * y - np.exp(-y) - np.log(self.unit * self.shape)
        return np.where(np.isfinite(y), density, -np.inf)
