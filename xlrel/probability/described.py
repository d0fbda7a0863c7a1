"""Any distribution, as a row of a table describes it: a family, what more it needs, bounds, and a count of maxima."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import BlankElements, InputError, RangeError, probability, require
from xlrel.probability import distributions
from xlrel.probability.derived import Maxima, Scaled, Truncated
from xlrel.probability.distributions import (
    FAMILIES,
    GUMBEL_SCALE_PER_SD,
    Constant,
    Distribution,
    Frechet,
    Gumbel,
    Uniform,
    check,
)
from xlrel.probability.shaped import Beta, Gev, Student, Triangular

#: What each of the other families needs. Bounds that a family does not need truncate it.
NEEDS = {
    "triangular": ("lower", "mode", "upper"),
    "pert": ("lower", "mode", "upper"),
    "beta": ("lower", "upper"),
    "gev": ("shape",),
    "student": ("shape",),
    "lognormal3": ("lower",),
    "weibull3": ("lower",),
}
NAMES = (*FAMILIES, *NEEDS)
# Below this a gev variable is a Gumbel one to the last digit.
_SMALLEST_GEV_SHAPE = 1e-20
# The open ranges of the shapes, and why. The far ends keep within what double precision can hold.
_SHAPES = {
    "gev": (-5.0, 0.5, "from 0.5 on it has no sd"),
    "student": (2.0, 1e7, "these are its degrees of freedom, and up to 2 it has no sd"),
}
# A mean or an sd that is typed beside the ends may be off by this share of the sd.
_ROUNDING = 0.02
_COUNTS = (1e-6, 1e15)
# As a share of the widest. A narrower one has shapes above 1e8, where the incomplete beta function loses digits.
_NARROWEST_BETA = 1e-4


@dataclass(frozen=True)
class Description:
    """All but the mean and sd, which may be arrays. They are those before truncation, and maxima are taken last."""

    dist: str
    lower: float = -math.inf
    upper: float = math.inf
    mode: float | None = None
    shape: float | None = None
    maxima_of: float = 1.0

    @property
    def is_plain(self) -> bool:
        return self.dist in FAMILIES and self == Description(self.dist)

    @property
    def has_ends(self) -> bool:
        """Whether the bounds, and the mode if there is one, fix the mean and the sd."""
        return self.dist in ("uniform", "triangular", "pert") and math.isfinite(self.upper - self.lower)

    @property
    def truncation(self) -> tuple[float, float]:
        """The bounds that cut the family off, rather than being its own."""
        own = ("lower", "upper") if self.has_ends else NEEDS.get(self.dist, ())
        return -math.inf if "lower" in own else self.lower, math.inf if "upper" in own else self.upper

    @np.errstate(all="ignore")
    def moments_of_ends(self) -> tuple[float, float]:
        """The mean and sd of a triangular, a pert or a uniform variable that is given by its ends."""
        self.check()
        if self.lower == self.upper:
            return self.lower, 0.0
        law = self._between_ends()
        return float(law.mean), float(law.sd)

    def check(self) -> None:
        """Refuse what is wrong whatever the mean and sd."""
        needs = NEEDS.get(self.dist, ())
        for name in ("lower", "mode", "upper", "shape"):
            is_given = getattr(self, name) not in (None, -math.inf, math.inf)
            if name in needs and not is_given:
                raise InputError(f"{name} is blank, but a {self.dist} variable needs {_listed(needs)}.")
            if name in ("mode", "shape") and is_given and name not in needs:
                takers = _listed(tuple(dist for dist in NEEDS if name in NEEDS[dist]))
                raise RangeError(f"{name} is given, but only {takers} take one, not {self.dist}: leave it blank.")
        if self.lower > self.upper:
            raise self._bounds_out_of_order()
        if self.mode is not None and not self.lower <= self.mode <= self.upper:
            raise RangeError(f"mode is {self.mode:.10g}, but it must be from {self.lower:.10g} to {self.upper:.10g}.")
        if self.shape is not None:
            low, high, reason = _SHAPES[self.dist]
            if not low < self.shape < high:
                wanted = f"above {low:g} and below {high:G}"
                raise RangeError(
                    f"shape is {self.shape:.10g}, but a {self.dist} variable needs one {wanted}: {reason}."
                )
        check_count(self.maxima_of, "maxima_of")

    def _bounds_out_of_order(self) -> RangeError:
        return RangeError(f"lower is {self.lower:.10g}, but it must be below upper, {self.upper:.10g}.")

    @np.errstate(all="ignore")
    def law(self, mean: Floats, sd: Floats) -> Distribution:
        """One sd of zero makes a constant; in an array, each must be above zero."""
        self.check()
        check(self.dist if self.dist in FAMILIES else "normal", mean, sd)
        if not np.any(sd):
            ok = (self.lower <= mean) & (mean <= self.upper)
            require(ok, "its value {mean:.10g} must lie between its bounds.", mean=mean)
            return Constant(mean, sd)
        if self.lower == self.upper:
            raise self._bounds_out_of_order()
        law = self._between_ends() if self.has_ends else self._of_moments(mean, sd)
        if self.truncation != (-math.inf, math.inf):
            law = Truncated(law, *self.truncation)
        return law if self.maxima_of == 1 else largest(law, self.maxima_of)

    def _between_ends(self) -> Distribution:
        lower, upper = np.float64(self.lower), np.float64(self.upper)
        if self.mode is None:
            return Uniform.between(lower, upper)
        return (Triangular if self.dist == "triangular" else Beta.pert)(lower, np.float64(self.mode), upper)

    def _of_moments(self, mean: Floats, sd: Floats) -> Distribution:
        if self.dist in FAMILIES:
            return FAMILIES[self.dist](mean, sd)
        if self.shape is not None:
            if abs(self.shape) < _SMALLEST_GEV_SHAPE:
                return Gumbel(mean, sd)
            return (Gev if self.dist == "gev" else Student)(mean, sd, np.float64(self.shape))
        message = f"mean is {{mean:.10g}}, but a {self.dist} variable needs one above lower, {self.lower:.10g}."
        require(mean > self.lower, message, mean=mean)
        if self.dist == "beta":
            return self._beta(mean, sd)
        family = self.dist.removesuffix("3")
        check(family, mean - self.lower, sd)
        return Scaled(FAMILIES[family](mean - self.lower, sd), 1.0, self.lower)

    def _beta(self, mean: Floats, sd: Floats) -> Distribution:
        message = f"mean is {{mean:.10g}}, but a beta variable needs one below upper, {self.upper:.10g}."
        require(mean < self.upper, message, mean=mean)
        most = np.sqrt(mean - self.lower) * np.sqrt(self.upper - mean)
        message = "sd is {sd:.10g}, but a beta variable with this mean and these ends needs one "
        require(sd < most * (1 - 1e-12), message + "below {most:.6g}.", sd=sd, most=most)
        require(
            sd >= _NARROWEST_BETA * most, message + "of 0, or {least:.3g} or more.", sd=sd, least=_NARROWEST_BETA * most
        )
        return Beta.of_moments(mean, sd, np.float64(self.lower), np.float64(self.upper))

    @np.errstate(all="ignore")
    def pdf(self, x: Floats, mean: Floats, sd: Floats) -> Floats:
        mean, sd = self._completed(mean, sd)
        if self.is_plain:
            return distributions.pdf(x, self.dist, mean, sd)
        return np.exp(self._varying(mean, sd).log_pdf(x))

    @np.errstate(all="ignore")
    def cdf(self, x: Floats, mean: Floats, sd: Floats, upper_tail: bool = False) -> Floats:
        mean, sd = self._completed(mean, sd)
        if self.is_plain:
            return distributions.cdf(x, self.dist, mean, sd, upper_tail)
        u = self._varying(mean, sd).score(x)
        return special.ndtr(-u if upper_tail else u)

    @np.errstate(all="ignore")
    def quantile(self, p: Floats, mean: Floats, sd: Floats, upper_tail: bool = False) -> Floats:
        mean, sd = self._completed(mean, sd)
        if self.is_plain:
            return distributions.quantile(p, self.dist, mean, sd, upper_tail)
        probability(p=p)
        u = special.ndtri(p)
        return distributions.finite_quantile(p, self._varying(mean, sd).value(-u if upper_tail else u))

    def _completed(self, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
        """NaN stands for a blank, which only ends can fill in. A mean or an sd beside ends must agree with them."""
        if self.has_ends or "mode" in NEEDS.get(self.dist, ()):
            middle, spread = self.moments_of_ends()
            message = f"The ends give a mean of {middle:.6g} and an sd of {spread:.6g}: leave those blank."
            require(~(np.fmax(np.abs(mean - middle), np.abs(sd - spread)) > _ROUNDING * spread), message)
            return middle, spread
        for name, value in (("mean", mean), ("sd", sd)):
            if (blank := np.isnan(value)).any():
                raise BlankElements(blank, f"{name} is blank, but it is required.", {})
        return mean, sd

    def _varying(self, mean: Floats, sd: Floats) -> Distribution:
        require(sd != 0, 'sd is 0, which makes a constant: use "constant", with no bounds, shape or maxima.')
        return self.law(mean, sd)


def _listed(names: tuple[str, ...]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def check_count(count: Floats, name: str) -> None:
    low, high = _COUNTS
    message = f"{name} is {{x:.10g}}, but it must be a count above 0, from {low:G} to {high:G}."
    require((count >= low) & (count <= high), message, x=count)


def largest(parent: Distribution, count: Floats) -> Distribution:
    """The largest of `count` independent values. Gumbel and Fréchet variables stay in their family."""
    if type(parent) is Gumbel:
        return Gumbel(parent.mean + GUMBEL_SCALE_PER_SD * parent.sd * np.log(count), parent.sd)
    if type(parent) is Frechet:
        return Frechet(parent.mean * count**parent.spread, parent.sd * count**parent.spread)
    if isinstance(parent, Student):
        message = "maxima_of is {count:.10g}, but times the shape it must be above 2, or the variable has no sd."
        require(count * parent.freedom > 2, message, count=count)
    return Maxima(parent, count)
