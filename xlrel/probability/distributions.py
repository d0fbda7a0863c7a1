"""Distributions given by the mean and standard deviation of the variable itself.

Each maps a value x to its normal score u = Φ⁻¹(F(x)) and back. A score holds both tails to full precision and does
not underflow, so it is the currency of every calculation here. Parameters may be arrays.
"""

from abc import ABC, abstractmethod
from copy import copy
from typing import Any, Self

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import probability, require
from xlrel.probability import gamma_tails, spreads
from xlrel.probability.index import gumbel_score, gumbel_variate
from xlrel.probability.spreads import log_second_moment as log_second_moment

GUMBEL_SCALE_PER_SD = np.sqrt(6) / np.pi
_LOG_SQRT_2PI = 0.5 * np.log(2 * np.pi)
_SQRT3 = np.sqrt(3)


class Distribution(ABC):
    def __init__(self, mean: Floats, sd: Floats) -> None:
        self.mean = mean
        self.sd = sd

    @abstractmethod
    def value(self, u: Floats) -> Floats:
        """The value whose normal score is u."""

    @abstractmethod
    def score(self, x: Floats) -> Floats:
        """The normal score of x; infinite outside the support."""

    @abstractmethod
    def log_pdf(self, x: Floats) -> Floats: ...

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        """Random values. A family overrides this where it has a faster way than through normal scores."""
        return self.value(rng.standard_normal(shape))

    def __getitem__(self, index: Any) -> Self:
        """Some elements of a distribution whose parameters are arrays."""
        part = copy(self)
        vars(part).update({name: parameter[index] for name, parameter in vars(self).items()})
        return part


class Inverted(Distribution):
    """One whose values are found by iteration. They come through a coordinate that is smooth enough to tabulate."""

    @abstractmethod
    def coordinate(self, u: Floats) -> Floats: ...

    @abstractmethod
    def at(self, coordinate: Floats) -> Floats: ...

    def value(self, u: Floats) -> Floats:
        return self.at(self.coordinate(u))


class Constant(Distribution):
    def value(self, u: Floats) -> Floats:
        return self.mean + np.zeros_like(u)

    def score(self, x: Floats) -> Floats:
        return np.where(x >= self.mean, np.inf, -np.inf)

    def log_pdf(self, x: Floats) -> Floats:
        return np.where(x == self.mean, np.inf, -np.inf)


class Normal(Distribution):
    def value(self, u: Floats) -> Floats:
        return self.mean + self.sd * u

    def score(self, x: Floats) -> Floats:
        return (x - self.mean) / self.sd

    def log_pdf(self, x: Floats) -> Floats:
        return -0.5 * self.score(x) ** 2 - np.log(self.sd) - _LOG_SQRT_2PI


class Gumbel(Distribution):
    """Of maxima."""

    side = 1

    def _reduced(self, x: Floats) -> Floats:
        return self.side * (x - self.mean) / (GUMBEL_SCALE_PER_SD * self.sd) + np.euler_gamma

    def value(self, u: Floats) -> Floats:
        return self._at(gumbel_variate(self.side * u))

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self._at(-np.log(rng.standard_exponential(shape)))

    def _at(self, y: Floats) -> Floats:
        return self.mean + self.side * GUMBEL_SCALE_PER_SD * self.sd * (y - np.euler_gamma)

    def score(self, x: Floats) -> Floats:
        return self.side * gumbel_score(self._reduced(x))

    def log_pdf(self, x: Floats) -> Floats:
        y = self._reduced(x)
        return -y - np.exp(-y) - np.log(GUMBEL_SCALE_PER_SD * self.sd)


class GumbelMin(Gumbel):
    side = -1


class Uniform(Distribution):
    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.lower, self.upper = mean - _SQRT3 * sd, mean + _SQRT3 * sd

    @classmethod
    def between(cls, lower: float, upper: float) -> Self:
        made = cls((lower + upper) / 2, (upper - lower) / (2 * _SQRT3))
        made.lower, made.upper = lower, upper
        return made

    def value(self, u: Floats) -> Floats:
        inset = (self.upper - self.lower) * special.ndtr(-np.abs(u))
        return np.where(u > 0, self.upper - inset, self.lower + inset)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.lower + (self.upper - self.lower) * rng.random(shape)

    def score(self, x: Floats) -> Floats:
        inset = np.maximum(np.minimum(x - self.lower, self.upper - x), 0) / (self.upper - self.lower)
        return np.where(x > self.mean, -1, 1) * special.ndtri(inset)

    def log_pdf(self, x: Floats) -> Floats:
        return np.where((x >= self.lower) & (x <= self.upper), -np.log(2 * _SQRT3 * self.sd), -np.inf)


class Exponential(Distribution):
    """Shifted, so that it starts at mean − sd."""

    def value(self, u: Floats) -> Floats:
        return (self.mean - self.sd) - self.sd * special.log_ndtr(-u)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return (self.mean - self.sd) + self.sd * rng.standard_exponential(shape)

    def score(self, x: Floats) -> Floats:
        return -special.ndtri_exp(-np.maximum(x - (self.mean - self.sd), 0) / self.sd)

    def log_pdf(self, x: Floats) -> Floats:
        z = (x - (self.mean - self.sd)) / self.sd
        return np.where(z >= 0, -z - np.log(self.sd), -np.inf)


class Rayleigh(Distribution):
    """Shifted, so that it starts 1.91 sd below its mean."""

    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.scale = sd / np.sqrt(2 - np.pi / 2)
        self.start = mean - self.scale * np.sqrt(np.pi / 2)

    def value(self, u: Floats) -> Floats:
        return self.start + self.scale * np.sqrt(-2 * special.log_ndtr(-u))

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.start + self.scale * np.sqrt(2 * rng.standard_exponential(shape))

    def score(self, x: Floats) -> Floats:
        return -special.ndtri_exp(-np.square(np.maximum(x - self.start, 0) / self.scale) / 2)

    def log_pdf(self, x: Floats) -> Floats:
        z = np.maximum(x - self.start, 0) / self.scale
        return np.log(z / self.scale) - z**2 / 2


def _logistic_variate(u: Floats) -> Floats:
    return special.log_ndtr(u) - special.log_ndtr(-u)


def _logistic_score(y: Floats) -> Floats:
    return -np.sign(y) * special.ndtri_exp(special.log_expit(-np.abs(y)))


def _logistic_log_pdf(y: Floats) -> Floats:
    return special.log_expit(y) + special.log_expit(-y)


class Logistic(Distribution):
    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.scale = sd * _SQRT3 / np.pi

    def value(self, u: Floats) -> Floats:
        return self.mean + self.scale * _logistic_variate(u)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return rng.logistic(self.mean, self.scale, shape)

    def score(self, x: Floats) -> Floats:
        return _logistic_score((x - self.mean) / self.scale)

    def log_pdf(self, x: Floats) -> Floats:
        return _logistic_log_pdf((x - self.mean) / self.scale) - np.log(self.scale)


class Positive(Distribution):
    """A distribution of positive values, defined through r = ln(x / mean), which does not underflow near zero."""

    @abstractmethod
    def log_ratio(self, u: Floats) -> Floats:
        """r at the normal score u."""

    @abstractmethod
    def ratio_score(self, r: Floats) -> Floats:
        """The normal score of r."""

    @abstractmethod
    def ratio_log_pdf(self, r: Floats) -> Floats:
        """The log density of r."""

    def value(self, u: Floats) -> Floats:
        return self.mean * np.exp(self.log_ratio(u))

    def score(self, x: Floats) -> Floats:
        return self.ratio_score(np.log(np.maximum(x, 0) / self.mean))

    def log_pdf(self, x: Floats) -> Floats:
        inside = np.where(x > 0, x, self.mean)
        density = self.ratio_log_pdf(np.log(inside / self.mean)) - np.log(inside)
        return np.where(x > 0, density, np.where(x == 0, self._log_pdf_at_zero(), -np.inf))

    def _log_pdf_at_zero(self) -> Floats:
        return -np.inf


class _ExponentialAtUnitCov(Positive):
    """A family that is the exponential distribution when sd = mean, and has a pole at zero when sd is larger."""

    def _log_pdf_at_zero(self) -> Floats:
        return np.where(self.sd == self.mean, -np.log(self.mean), np.where(self.sd > self.mean, np.inf, -np.inf))


class Lognormal(Positive):
    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.sigma = np.sqrt(np.log1p(np.square(sd / mean)))

    def log_ratio(self, u: Floats) -> Floats:
        return self.sigma * (u - self.sigma / 2)

    def ratio_score(self, r: Floats) -> Floats:
        return r / self.sigma + self.sigma / 2

    def ratio_log_pdf(self, r: Floats) -> Floats:
        return -0.5 * self.ratio_score(r) ** 2 - np.log(self.sigma) - _LOG_SQRT_2PI


class Gamma(_ExponentialAtUnitCov, Inverted):
    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.shape = np.square(mean / sd)

    def log_ratio(self, u: Floats) -> Floats:
        return gamma_tails.log_ratio(self.shape, u)

    coordinate = log_ratio

    def at(self, coordinate: Floats) -> Floats:
        return self.mean * np.exp(coordinate)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.mean / self.shape * rng.standard_gamma(self.shape, shape)

    def ratio_score(self, r: Floats) -> Floats:
        return gamma_tails.score(self.shape, r)

    def ratio_log_pdf(self, r: Floats) -> Floats:
        return gamma_tails.log_kernel(self.shape, r)


class _LogGumbel(Positive):
    """A variable whose logarithm has a Gumbel distribution of scale `spread`, which is 1 / shape."""

    side: int

    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.spread = spreads.of_cov(sd / mean, self.side)
        self.shift = special.gammaln(1 - self.side * self.spread)

    def log_ratio(self, u: Floats) -> Floats:
        return self.side * self.spread * gumbel_variate(self.side * u) - self.shift

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.mean * np.exp(-self.side * self.spread * np.log(rng.standard_exponential(shape)) - self.shift)

    def ratio_score(self, r: Floats) -> Floats:
        return self.side * gumbel_score(self.side * (r + self.shift) / self.spread)

    def ratio_log_pdf(self, r: Floats) -> Floats:
        y = self.side * (r + self.shift) / self.spread
        return -y - np.exp(-y) - np.log(self.spread)


class Weibull(_LogGumbel, _ExponentialAtUnitCov):
    side = -1


class Frechet(_LogGumbel):
    side = 1


class Loglogistic(Positive):
    """A variable whose logarithm has a logistic distribution of scale `spread`, which is 1 / shape."""

    def __init__(self, mean: Floats, sd: Floats) -> None:
        super().__init__(mean, sd)
        self.spread = spreads.of_cov(sd / mean, spreads.BOTH_SIDES)
        self.shift = -np.log(np.sinc(self.spread))

    def log_ratio(self, u: Floats) -> Floats:
        return self.spread * _logistic_variate(u) - self.shift

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return self.mean * np.exp(rng.logistic(-self.shift, self.spread, shape))

    def ratio_score(self, r: Floats) -> Floats:
        return _logistic_score((r + self.shift) / self.spread)

    def ratio_log_pdf(self, r: Floats) -> Floats:
        return _logistic_log_pdf((r + self.shift) / self.spread) - np.log(self.spread)


#: The families that a mean and an sd describe in full. `described` has the others.
FAMILIES: dict[str, type[Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "gumbel_min": GumbelMin,
    "weibull": Weibull,
    "frechet": Frechet,
    "gamma": Gamma,
    "uniform": Uniform,
    "exponential": Exponential,
    "logistic": Logistic,
    "loglogistic": Loglogistic,
    "rayleigh": Rayleigh,
    "constant": Constant,
}
# Outside these coefficients of variation, double precision cannot hold the shape of a positive distribution.
_MIN_COV, _MAX_COV = 1e-12, 1e6


def check(dist: str, mean: Floats, sd: Floats, mean_name: str = "mean", sd_name: str = "sd") -> None:
    """Refuse parameters that the family cannot have. The names are those that the message uses."""
    require(sd >= 0, "{name} is {sd:.10g}, but it must be 0 or more.", name=sd_name, sd=sd)
    family = FAMILIES[dist]
    if family is Constant:
        require(sd == 0, "{name} is {sd:.10g}, but a constant has none: use 0.", name=sd_name, sd=sd)
    elif issubclass(family, Positive):
        message = "{name} is {mean:.10g}, but a " + dist + " variable needs a mean above 0."
        require((mean > 0) | (sd == 0), message, name=mean_name, mean=mean)
        ok = (sd == 0) | ((sd >= _MIN_COV * mean) & (sd <= _MAX_COV * mean))
        message = "{name} is {sd:.10g}, but a " + dist + " variable needs 0, or 1E-12 to 1E+6 times its mean."
        require(ok, message, name=sd_name, sd=sd)


def make(dist: str, mean: float, sd: float) -> Distribution:
    """One distribution; a standard deviation of zero makes it a constant."""
    check(dist, mean, sd)
    return (FAMILIES[dist] if sd else Constant)(np.float64(mean), np.float64(sd))


def varying(dist: str, mean: Floats, sd: Floats) -> Distribution:
    """The family with a stand-in for each element whose sd is zero; the caller treats those as constants."""
    return FAMILIES[dist](np.where(sd > 0, mean, 1.0), np.where(sd > 0, sd, 0.5))


@np.errstate(all="ignore")
def pdf(x: Floats, dist: str, mean: Floats, sd: Floats) -> Floats:
    check(dist, mean, sd)
    require(sd > 0, "sd is 0, which makes a constant, and a constant has no density: use an sd above 0.")
    return np.exp(FAMILIES[dist](mean, sd).log_pdf(x))


@np.errstate(all="ignore")
def cdf(x: Floats, dist: str, mean: Floats, sd: Floats, upper_tail: bool = False) -> Floats:
    check(dist, mean, sd)
    u = np.where(sd > 0, varying(dist, mean, sd).score(x), Constant(mean, sd).score(x))
    return special.ndtr(-u if upper_tail else u)


@np.errstate(all="ignore")
def quantile(p: Floats, dist: str, mean: Floats, sd: Floats, upper_tail: bool = False) -> Floats:
    probability(p=p)
    check(dist, mean, sd)
    u = special.ndtri(p)
    return finite_quantile(p, np.where(sd > 0, varying(dist, mean, sd).value(-u if upper_tail else u), mean))


def finite_quantile(p: Floats, x: Floats) -> Floats:
    require(np.isfinite(x), "p is {p:.10g}, where the distribution has no end: use a p above 0 and below 1.", p=p)
    return x
