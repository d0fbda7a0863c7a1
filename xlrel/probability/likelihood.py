"""The most likely member of a family: in closed form where there is one, and otherwise by a search."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Array, solve
from xlrel.errors import RangeError
from xlrel.probability.described import Description
from xlrel.probability.distributions import FAMILIES, GUMBEL_SCALE_PER_SD, Distribution, log_second_moment

#: The family of the logarithm of each of these.
_OF_LOGARITHM = {"lognormal": "normal", "weibull": "gumbel_min", "frechet": "gumbel", "loglogistic": "logistic"}
# Below the first, the likelihood of a gev has no maximum. From the second on, it has no sd.
_GEV_SHAPES = (-1.0, 0.5)
_NEAR_A_LIMIT = 0.005
_DIFFERENCE = 1e-5


class Sample(NamedTuple):
    #: Sorted.
    measured: Array
    #: The limits of the values that are known only to lie below one, and only to lie above one.
    below: Array
    above: Array

    @property
    def pooled(self) -> Array:
        return np.concatenate(self)

    @property
    def is_censored(self) -> bool:
        return bool(self.below.size or self.above.size)

    def through(self, rising: Callable[[Array], Array]) -> "Sample":
        return Sample(*map(rising, self))

    def log_likelihood(self, law: Distribution) -> float:
        total = np.sum(law.log_pdf(self.measured))
        for side, limits in ((1, self.below), (-1, self.above)):
            if limits.size:
                total += np.sum(special.log_ndtr(side * law.score(limits)))
        return float(total)


def estimate(sample: Sample, dist: str) -> tuple[float, float]:
    """The mean and sd of a family with two parameters; infinite if the most likely member has none."""
    if dist in _OF_LOGARITHM:
        unit = sample.measured.mean()
        mean, sd = _of_exponential(dist, *estimate(sample.through(lambda x: np.log(x / unit)), _OF_LOGARITHM[dist]))
        return unit * mean, unit * sd
    if dist in ("uniform", "exponential"):
        return _from_extremes(sample, dist)
    if sample.is_censored or dist in ("logistic", "rayleigh"):
        return _searched(sample, dist)
    x = sample.measured
    if dist == "normal":
        return x.mean(), x.std()
    if dist == "gamma":
        logs = np.log(x / x.mean())
        return x.mean(), x.mean() / np.sqrt(_gamma_shape(np.mean(np.expm1(logs) - logs)))
    side = 1 if dist == "gumbel" else -1
    location, scale = _gumbel(side * x)
    return side * (location + np.euler_gamma * scale), scale / GUMBEL_SCALE_PER_SD


def _of_exponential(dist: str, log_mean: float, log_sd: float) -> tuple[float, float]:
    """The mean and sd of a variable, from those of its logarithm."""
    if dist == "lognormal":
        shift, second = log_sd**2 / 2, log_sd**2
    else:
        # The logarithm is a Gumbel variable, its mirror image, or for the logistic the sum of both.
        sides = np.array({"frechet": [1], "weibull": [-1], "loglogistic": [1, -1]}[dist])
        spreads = sides * log_sd * GUMBEL_SCALE_PER_SD / np.sqrt(len(sides))
        if spreads.max() >= 0.5:
            return np.inf, np.inf
        shift = float(np.sum(special.gammaln(1 - spreads) - np.euler_gamma * spreads))
        second = float(np.sum(log_second_moment(-spreads)))
    mean = np.exp(log_mean + shift)
    return mean, mean * np.sqrt(np.expm1(second))


def _from_extremes(sample: Sample, dist: str) -> tuple[float, float]:
    x = sample.measured
    if sample.below.size or (sample.above.size and dist == "uniform"):
        raise RangeError(f"data has censored values, which hide the end of the {dist} fit: choose another one.")
    if dist == "uniform":
        return (x[0] + x[-1]) / 2, (x[-1] - x[0]) / np.sqrt(12)
    sd = np.maximum(sample.pooled - x[0], 0).sum() / len(x)
    return x[0] + sd, sd


def _gamma_shape(gap: float) -> float:
    """Solves ln a − ψ(a) = gap, by its series where the two sides would cancel."""
    if gap < 1e-5:
        return (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)
    return float(solve(lambda a: np.log(a) - special.digamma(a) - gap, 0.4 / gap, 1.1 / gap))


def _gumbel(x: Array) -> tuple[float, float]:
    """The most likely location and scale of a Gumbel distribution of maxima."""
    unit = x.mean() - x.min()
    z = (x - x.min()) / unit

    def excess(scale: Array) -> Array:
        weights = np.exp(-z / scale)
        return scale - 1 + weights @ z / weights.sum()

    scale = float(solve(excess, 1e-9, 1.0 + 1e-9))
    return x.min() - unit * scale * np.log(np.mean(np.exp(-z / scale))), unit * scale


def _searched(sample: Sample, dist: str) -> tuple[float, float]:
    x = sample.pooled
    centre, spread = x.mean(), x.std()
    if dist == "rayleigh":  # so wide that it starts below the sample
        spread = max(spread, centre - x.min())

    def moments(at: Array) -> tuple[float, float]:
        mean = centre * np.exp(at[0] * spread / centre) if dist == "gamma" else centre + spread * at[0]
        return mean, spread * np.exp(at[1])

    return moments(_maximum(lambda at: sample.log_likelihood(FAMILIES[dist](*moments(at))) / len(x), [0, 0], dist))


def gev(sample: Sample) -> tuple[float, float, float]:
    """The mean, the sd and the shape."""
    centre, spread = estimate(sample, "gumbel")
    (low, high), count = _GEV_SHAPES, len(sample.pooled)

    def law(at: Array) -> Distribution:
        """By its median and its quartiles, which unlike its moments change little with its shape."""
        described = Description("gev", shape=float(at[2]))
        first, middle, third = np.asarray(described.law(0.0, 1.0).value(special.ndtri([0.25, 0.5, 0.75])))
        sd = spread * np.exp(at[1]) / (third - first)
        return described.law(centre + spread * at[0] - sd * middle, sd)

    at = _maximum(lambda at: sample.log_likelihood(law(at)) / count if low < at[2] < high else -np.inf, [0] * 3, "gev")
    if at[2] > high - _NEAR_A_LIMIT:
        raise RangeError("data gives a gev fit with no finite sd, as its shape is 0.5 or more: choose another one.")
    if at[2] < low + _NEAR_A_LIMIT:
        raise RangeError("data gives a gev fit that ends at its largest value: it needs more values, or use gumbel.")
    found = law(at)
    return float(found.mean), float(found.sd), float(at[2])


def _maximum(function: Callable[[Array], float], start: Sequence[float], dist: str) -> Array:
    """Of a function whose arguments are of the order of 1. The simplex method copes with where it is −∞."""
    from scipy.optimize import minimize

    simplex = np.vstack([start, start + 0.2 * np.eye(len(start))])
    options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-7, "maxfev": 3000, "maxiter": 3000}
    found = minimize(lambda at: np.fmin(-function(at), np.inf), start, method="Nelder-Mead", options=options)
    if not (found.success and np.isfinite(found.fun)):
        raise RangeError(f"data has no most likely {dist} distribution: choose another one.")
    return _polished(function, np.asarray(found.x))


def _polished(function: Callable[[Array], float], at: Array) -> Array:
    """A search by values alone leaves half the digits to rounding, and so to the processor. Newton's step does not."""
    steps = _DIFFERENCE * np.eye(len(at))

    def rises(x: Array) -> Array:
        return np.array([function(x + step) - function(x - step) for step in steps])

    bends = np.array([rises(at + step) - rises(at - step) for step in steps]) / (2 * _DIFFERENCE)
    if not np.isfinite(bends).all():
        return at
    move = np.linalg.lstsq(bends, rises(at))[0]
    return at - move if np.abs(move).max() < _DIFFERENCE else at
