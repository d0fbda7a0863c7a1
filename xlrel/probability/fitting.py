"""Maximum-likelihood fits of the distributions to a sample."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlrel.arrays import Array, solve
from xlrel.errors import RangeError
from xlrel.probability.distributions import (
    FAMILIES,
    GUMBEL_SCALE_PER_SD,
    Distribution,
    Positive,
    Uniform,
    log_second_moment,
    make,
)

MIN_COUNT = 3
# These put a hard end at the sample's extreme. That wins the AIC in many small samples from a law with a tail,
# and then calls anything beyond the data impossible. They are chosen unasked only from a larger sample.
_BOUNDED = ("uniform", "exponential")
MIN_COUNT_FOR_BOUNDED = 50


class Fit(NamedTuple):
    dist: str
    mean: float
    sd: float
    cov: float
    count: int  # type: ignore[assignment]
    aic: float
    anderson_darling: float


@np.errstate(all="ignore")
def fit(data: ArrayLike, dist: str | None = None) -> Fit:
    """The fit of one family, or of the family with the lowest AIC."""
    x = np.sort(np.asarray(data, dtype=float).ravel())
    if len(x) < MIN_COUNT:
        raise RangeError(f"data has {len(x)} of the {MIN_COUNT} or more numbers that a fit needs.")
    if x[0] == x[-1]:
        raise RangeError(f"data is {x[0]:.10g} throughout, but a fit needs values that differ.")
    if dist is not None:
        return _fit(x, dist)
    fits = [_fit(x, "normal")]
    for name in FAMILIES:
        if name not in ("normal", "constant") and (name not in _BOUNDED or len(x) >= MIN_COUNT_FOR_BOUNDED):
            try:
                fits.append(_fit(x, name))
            except RangeError:
                continue  # this family cannot describe the sample
    return min(fits, key=lambda found: found.aic)


def _fit(x: Array, dist: str) -> Fit:
    if dist == "constant":
        raise RangeError('dist is "constant", but the data vary: choose a distribution.')
    if dist in ("logistic", "loglogistic", "rayleigh"):
        raise RangeError(f'dist is "{dist}", which cannot be fitted: choose another distribution.')
    if issubclass(FAMILIES[dist], Positive) and x[0] <= 0:
        raise RangeError(f"data holds {x[0]:.10g}, but a {dist} fit needs every value above 0.")
    mean, sd = _estimate(x, dist)
    if not (np.isfinite(mean) and np.isfinite(sd) and sd > 0):
        raise RangeError(f"data gives a {dist} fit with no finite sd: choose another distribution.")
    law: Distribution = Uniform.between(x[0], x[-1]) if dist == "uniform" else make(dist, mean, sd)
    # The start of an exponential fit is the smallest value, whatever rounding does to mean − sd.
    log_likelihood = -len(x) * (1 + np.log(sd)) if dist == "exponential" else np.sum(law.log_pdf(x))
    # The values that fix a bounded law's ends carry no information on its shape.
    inner = x[(x > x[0]) & ((x < x[-1]) | (dist != "uniform"))] if dist in _BOUNDED else x
    statistic = _anderson_darling(np.asarray(law.score(inner)))
    return Fit(dist, mean, sd, np.divide(sd, abs(mean)), len(x), float(4 - 2 * log_likelihood), statistic)


def _estimate(x: Array, dist: str) -> tuple[float, float]:
    """The mean and sd of the most likely member of the family."""
    if dist == "normal":
        return x.mean(), x.std()
    if dist == "uniform":
        return (x[0] + x[-1]) / 2, (x[-1] - x[0]) / np.sqrt(12)
    if dist == "exponential":
        return x.mean(), x.mean() - x[0]
    if dist in ("gumbel", "gumbel_min"):
        side = 1 if dist == "gumbel" else -1
        location, scale = _gumbel(side * x)
        return side * (location + np.euler_gamma * scale), scale / GUMBEL_SCALE_PER_SD
    logs = np.log(x / x.mean())
    if dist == "lognormal":
        mean = x.mean() * np.exp(logs.mean() + logs.var() / 2)
        return mean, mean * np.sqrt(np.expm1(logs.var()))
    if dist == "gamma":
        gap = np.mean(np.expm1(logs) - logs)
        return x.mean(), x.mean() / np.sqrt(_gamma_shape(gap))
    side = 1 if dist == "frechet" else -1
    location, spread = _gumbel(side * logs)
    if side * spread >= 0.5:
        return np.inf, np.inf
    mean = x.mean() * np.exp(side * location + special.gammaln(1 - side * spread))
    return mean, mean * np.sqrt(np.expm1(log_second_moment(-side * spread)))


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


def _anderson_darling(scores: Array) -> float:
    size = len(scores)
    weights = 2 * np.arange(size) + 1
    return -size - np.divide(weights @ (special.log_ndtr(scores) + special.log_ndtr(-scores[::-1])), size)
