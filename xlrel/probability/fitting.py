"""Maximum-likelihood fits of the distributions to a sample, and how good they are."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.probability import likelihood
from xlrel.probability.described import Description
from xlrel.probability.distributions import FAMILIES, Distribution, Positive
from xlrel.probability.likelihood import Sample

MIN_COUNT = 3
#: Those that compete when none is asked for. None of them has an end that comes from the sample.
USUAL = ("normal", "lognormal", "gumbel", "gumbel_min", "weibull", "frechet", "gamma")
NAMES = (*USUAL, "logistic", "loglogistic", "gev", "rayleigh", "exponential", "uniform")
# These put a hard end at the sample's extreme. That wins the AIC in many samples from a law with a tail,
# and then calls anything beyond the data impossible.
_BOUNDED = ("uniform", "exponential")
# The Anderson-Darling statistic that about 1 sample in 250 from the family exceeds, with its parameters estimated.
_POOR, _POOR_WITH_AN_END = 1.2, {"uniform": 4.7, "exponential": 2.4, "rayleigh": 1.7}


class Fit(NamedTuple):
    dist: str
    mean: float
    sd: float
    cov: float
    count: int  # type: ignore[assignment]
    aic: float
    anderson_darling: float


class Fitted(NamedTuple):
    fit: Fit
    law: Distribution
    #: Of a gev.
    shape: float | None

    @property
    def ends_near_the_sample(self) -> bool:
        return self.fit.dist in _POOR_WITH_AN_END or (self.shape or 0) < 0


def fit(data: ArrayLike, dist: str | None = None) -> Fit:
    """The fit of one family, or of the usual one with the lowest AIC. `fitted` also gives the shape of a gev."""
    return fitted(sample_of(data), dist).fit


def sample_of(measured: ArrayLike, below: ArrayLike = (), above: ArrayLike = ()) -> Sample:
    """`below` and `above` are the limits of censored values."""
    sample = Sample(*(np.sort(np.asarray(part, dtype=float).ravel()) for part in (measured, below, above)))
    x, kind = sample.measured, "numbers that are not censored" if sample.is_censored else "numbers"
    if len(x) < MIN_COUNT:
        raise RangeError(f"data has {len(x)} of the {MIN_COUNT} or more {kind} that a fit needs.")
    if x[0] == x[-1]:
        raise RangeError(f"data is {x[0]:.10g} throughout, but a fit needs {kind} that differ.")
    return sample


def fitted(sample: Sample, dist: str | None = None) -> Fitted:
    if dist is not None:
        return _fitted(sample, dist)
    fits = [_fitted(sample, USUAL[0])]
    for name in USUAL[1:]:
        with suppress(RangeError):  # this family cannot describe the sample
            fits.append(_fitted(sample, name))
    return min(fits, key=lambda found: found.fit.aic)


@np.errstate(all="ignore")
def _fitted(sample: Sample, dist: str) -> Fitted:
    x, smallest = sample.measured, sample.pooled.min()
    if dist == "constant":
        raise RangeError('dist is "constant", but the data vary: choose a distribution.')
    if dist != "gev" and issubclass(FAMILIES[dist], Positive) and smallest <= 0:
        raise RangeError(f"data holds {smallest:.10g}, but a {dist} fit needs every value above 0.")
    mean, sd, shape = likelihood.gev(sample) if dist == "gev" else (*likelihood.estimate(sample, dist), None)
    if not (np.isfinite(mean) and np.isfinite(sd) and sd > 0):
        raise RangeError(f"data gives a {dist} fit with no finite sd: choose another distribution.")
    described = Description(dist, x[0], x[-1]) if dist == "uniform" else Description(dist, shape=shape)
    law = described.law(np.float64(mean), np.float64(sd))
    # The start of an exponential fit is the smallest value, whatever rounding does to mean − sd.
    log_likelihood = -len(x) * (1 + np.log(sd)) if dist == "exponential" else sample.log_likelihood(law)
    aic = float(2 * (2 if shape is None else 3) - 2 * log_likelihood)
    statistic = _anderson_darling(sample, dist, law)
    return Fitted(Fit(dist, mean, sd, np.divide(sd, abs(mean)), len(sample.pooled), aic, statistic), law, shape)


def _anderson_darling(sample: Sample, dist: str, law: Distribution) -> float:
    """Censored values are spread evenly over the probability beyond their limit, which flatters the fit a little."""
    x = sample.measured
    if dist in _BOUNDED:  # the values that fix its ends carry no information on its shape
        x = x[(x > x[0]) & ((x < x[-1]) | (dist != "uniform"))]
    parts = [np.asarray(law.score(x))]
    for side, limits in ((1, sample.below), (-1, sample.above)):
        parts.append(side * special.ndtri_exp(special.log_ndtr(side * law.score(limits)) + np.log(_shares(limits))))
    scores = np.sort(np.concatenate(parts))
    size = len(scores)
    weights = 2 * np.arange(size) + 1
    return -size - np.divide(weights @ (special.log_ndtr(scores) + special.log_ndtr(-scores[::-1])), size)


def _shares(x: Array) -> Array:
    """Even steps from 0 to 1 through each run of equal values in a sorted array; a half for a value by itself."""
    first, after = np.searchsorted(x, x, "left"), np.searchsorted(x, x, "right")
    return (np.arange(len(x)) - first + 0.5) / (after - first)


@np.errstate(all="ignore")
def is_poor(sample: Sample, found: Fitted) -> bool:
    """Whether the sample is unlikely to come from the family. Rounding alone does not count against it."""
    x, dist, statistic = sample.measured, found.fit.dist, found.fit.anderson_darling
    if (step := np.diff(np.unique(x)).min()) < x.std():
        unrounded = sample._replace(measured=x + step * (_shares(x) - 0.5))
        statistic = np.fmin(statistic, _anderson_darling(unrounded, dist, found.law))
    return bool(statistic > _POOR_WITH_AN_END.get(dist, _POOR))
