"""Between the mean and sd of a variable and the other ways to state it: own parameters, a fractile, or its maxima."""

from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import non_negative, open_probability, positive, require
from xlrel.probability import nataf, spreads
from xlrel.probability.derived import Maxima
from xlrel.probability.described import Description, check_count
from xlrel.probability.distributions import FAMILIES, GUMBEL_SCALE_PER_SD, Positive, check, quantile

# The mean and the sd of each family at a location of 0 and a scale of 1.
_STANDARD = {
    "gumbel": (np.euler_gamma, 1 / GUMBEL_SCALE_PER_SD),
    "gumbel_min": (-np.euler_gamma, 1 / GUMBEL_SCALE_PER_SD),
    "logistic": (0.0, np.pi / np.sqrt(3)),
    "exponential": (1.0, 1.0),
    "rayleigh": (np.sqrt(np.pi / 2), np.sqrt(2 - np.pi / 2)),
}
_SIDES = {"weibull": -1, "frechet": 1, "loglogistic": spreads.BOTH_SIDES}
#: The names of each family's own parameters, in order.
PARAMETERS = {
    "normal": ("mean", "sd"),
    "lognormal": ("mu", "sigma"),
    **dict.fromkeys(_STANDARD, ("location", "scale")),
    **dict.fromkeys((*_SIDES, "gamma"), ("shape", "scale")),
    "uniform": ("lower", "upper"),
}


class Moments(NamedTuple):
    mean: Floats
    sd: Floats

    @property
    def cov(self) -> Floats:
        """NaN for a mean of 0."""
        return np.where(self.mean == 0, np.nan, self.sd / np.abs(np.where(self.mean == 0, 1.0, self.mean)))


@np.errstate(all="ignore")
def moments(dist: str, first: Floats, second: Floats) -> Moments:
    """From the family's own parameters."""
    names = [f"{place}, the {name}," for place, name in zip(("first", "second"), PARAMETERS[dist], strict=True)]
    if dist == "uniform":
        message = "second, the upper end, is {upper:.10g}, but it must be above the lower one, {lower:.10g}."
        require(second > first, message, lower=first, upper=second)
        return Moments((first + second) / 2, (second - first) / np.sqrt(12))
    positive(**{names[1]: second})
    if dist == "normal":
        return Moments(first, second)
    if dist == "lognormal":
        mean: Floats = np.exp(first + np.square(second) / 2)
        return Moments(mean, mean * np.sqrt(np.expm1(np.square(second))))
    if dist in _STANDARD:
        return Moments(first + _STANDARD[dist][0] * second, _STANDARD[dist][1] * second)
    positive(**{names[0]: first})
    if dist == "gamma":
        return Moments(first * second, np.sqrt(first) * second)
    message = f"{names[0]} is {{shape:.10g}}, but a {dist} variable has an sd only with one above 2."
    require((first > 2) | (dist == "weibull"), message, shape=first)
    mean = second * _mean_per_scale(dist, 1 / first)
    return Moments(mean, mean * np.sqrt(np.expm1(spreads.log_moment_of_spread(1 / first, _SIDES[dist]))))


def _mean_per_scale(dist: str, spread: Floats) -> Floats:
    return 1 / np.sinc(spread) if dist == "loglogistic" else special.gamma(1 - _SIDES[dist] * spread)


@np.errstate(all="ignore")
def parameters(dist: str, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """The family's own parameters, in the order of PARAMETERS."""
    positive(sd=sd)
    check(dist, mean, sd)
    if dist == "normal":
        return mean, sd
    if dist == "uniform":
        return mean - np.sqrt(3) * sd, mean + np.sqrt(3) * sd
    if dist == "lognormal":
        variance = np.log1p(np.square(sd / mean))
        return np.log(mean) - variance / 2, np.sqrt(variance)
    if dist in _STANDARD:
        scale = sd / _STANDARD[dist][1]
        return mean - _STANDARD[dist][0] * scale, scale
    if dist == "gamma":
        return np.square(mean / sd), sd / mean * sd
    spread = spreads.of_cov(sd / mean, _SIDES[dist])
    return 1 / spread, mean / _mean_per_scale(dist, spread)


@np.errstate(all="ignore")
def mean_of_characteristic(characteristic: Floats, fractile: Floats, dist: str, cov: Floats) -> Floats:
    """The mean, of the same sign, that puts the characteristic value at the fractile."""
    open_probability(fractile=fractile)
    non_negative(cov=cov)
    check(dist, 1.0, cov, sd_name="cov")
    if issubclass(FAMILIES[dist], Positive):
        positive(characteristic=characteristic)
    require(characteristic != 0, "characteristic is 0, but a cov needs one that is not, to set the scale.")
    side = np.sign(characteristic)
    mean = side * characteristic / quantile(fractile, dist, side, cov)
    require(
        (mean * side > 0) & np.isfinite(mean),
        f"cov is {{cov:.10g}}, which takes the {{fractile:.10g}} fractile of a {dist} variable across 0 from its mean: "
        "use a smaller cov, or lognormal.",
        cov=cov,
        fractile=fractile,
    )
    return mean


@np.errstate(all="ignore")
def moments_of_maxima(dist: str, mean: float, sd: float, count: float) -> Moments:
    """Of the largest of `count` independent values, by quadrature where there is no closed form."""
    check_count(count, "count")
    law = Description(dist, maxima_of=count).law(np.float64(mean), np.float64(sd))
    if isinstance(law, Maxima):  # the same rule must give back the parent's sd
        message = f"sd is {sd:.10g}, which gives a {dist} variable of this mean a tail too heavy to integrate."
        require(nataf.moments(law.parent)[1] > sd * (1 - 1e-9) - 1e-14 * abs(mean), message)
    return Moments(law.mean, law.sd)
