"""Each family as a standard shape, moved and scaled in x or in ln x, with plain densities and tails.

`distributions` works in normal scores, which hold any tail but cost several times as much. These forms are for
`quick_overlap`, and take floats as well as arrays: on one float, `math` is ten times as fast as NumPy.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from xlrel.probability import spreads

ON_FLOATS = SimpleNamespace(
    sqrt=math.sqrt,
    log=math.log,
    log1p=math.log1p,
    exp=math.exp,
    lgamma=math.lgamma,
    maximum=max,
    minimum=min,
    all=bool,
    any=bool,
    typical=float,
    where=lambda condition, yes, no: yes if condition else no,
)
ON_ARRAYS = SimpleNamespace(
    sqrt=np.sqrt,
    log=np.log,
    log1p=np.log1p,
    exp=np.exp,
    lgamma=special.gammaln,
    maximum=np.maximum,
    minimum=np.minimum,
    all=np.all,
    any=np.any,
    typical=lambda values: np.nan_to_num(values).clip(0, 1e3).mean(),
    where=np.where,
)
_GUMBEL_SD, _LOGISTIC_SD, _RAYLEIGH_SD = math.pi / math.sqrt(6), math.pi / math.sqrt(3), math.sqrt(2 - math.pi / 2)
_EULER = float(np.euler_gamma)


class Shape(NamedTuple):
    """Functions of the standard variable z, inside its support."""

    #: The density, but for `height`.
    kernel: Callable[[Any], Any]
    below: Callable[[Any], Any]
    above: Callable[[Any], Any]
    #: For a depth d, a z with at most exp(−d) of the probability below it, and one with at most that above it.
    lowest: Callable[[Any], Any]
    highest: Callable[[Any], Any]
    height: Any = 1.0


def _root(depth: Any) -> Any:
    return (2 * depth) ** 0.5


def _log(depth: Any) -> Any:
    return math.log(depth) if isinstance(depth, float) else np.log(depth)


def _same(depth: Any) -> Any:
    return depth


NORMAL = Shape(
    lambda z: np.exp(-0.5 * z * z),
    special.ndtr,
    lambda z: special.ndtr(-z),
    lambda depth: -_root(depth),
    _root,
    1 / math.sqrt(2 * math.pi),
)
_MINIMA = Shape(
    lambda z: np.exp(z - np.exp(z)),
    lambda z: -np.expm1(-np.exp(z)),
    lambda z: np.exp(-np.exp(z)),
    lambda depth: -depth,
    _log,
)
_MAXIMA = Shape(
    lambda z: _MINIMA.kernel(-z),
    lambda z: _MINIMA.above(-z),
    lambda z: _MINIMA.below(-z),
    lambda depth: -_log(depth),
    _same,
)
_LOGISTIC = Shape(
    lambda z: 1 / (1 + np.cosh(z)),
    lambda z: 1 / (1 + np.exp(-z)),
    lambda z: 1 / (1 + np.exp(z)),
    lambda depth: -depth,
    _same,
    0.5,
)
_UNIFORM = Shape(lambda z: 1.0, lambda z: z, lambda z: 1 - z, lambda _: 0.0, lambda _: 1.0)
_EXPONENTIAL = Shape(lambda z: np.exp(-z), lambda z: -np.expm1(-z), lambda z: np.exp(-z), lambda _: 0.0, _same)
_RAYLEIGH = Shape(
    lambda z: z * np.exp(-0.5 * z * z),
    lambda z: -np.expm1(-0.5 * z * z),
    lambda z: np.exp(-0.5 * z * z),
    lambda _: 0.0,
    _root,
)


class Form(NamedTuple):
    """x, or else ln x, is location + scale · z."""

    shape: Shape
    location: Any
    scale: Any
    is_logarithmic: bool = False


def _moved(shape: Shape, standard_mean: float, standard_sd: float) -> Callable[[Any, Any, Any], Form]:
    return lambda mean, sd, _: Form(shape, mean - sd * (standard_mean / standard_sd), sd / standard_sd)


def _lognormal(mean: Any, sd: Any, on: Any) -> Form:
    variance = on.log1p((sd / mean) ** 2)
    return Form(NORMAL, on.log(mean) - variance / 2, on.sqrt(variance), True)


def _log_gumbel(shape: Shape, side: int) -> Callable[[Any, Any, Any], Form]:
    def form(mean: Any, sd: Any, on: Any) -> Form:
        spread = spreads.of_usual_cov(sd / mean, side)
        return Form(shape, on.log(mean) - on.lgamma(1 - side * spread), spread, True)

    return form


def _loglogistic(mean: Any, sd: Any, on: Any) -> Form:
    spread = spreads.of_usual_cov(sd / mean, spreads.BOTH_SIDES)
    return Form(_LOGISTIC, on.log(mean) - on.lgamma(1 - spread) - on.lgamma(1 + spread), spread, True)


def _gamma(mean: Any, sd: Any, on: Any) -> Form:
    """z is ln(x / mean). Its reach is from Chernoff's bound on each tail, exp(−a (eᶻ − 1 − z))."""
    a = (mean / sd) ** 2

    def reach(depth: Any) -> Any:
        return on.sqrt(2 * depth / a) + depth / a

    shape = Shape(
        lambda z: np.exp(a * (z - np.expm1(z))),
        lambda z: special.gammainc(a, a * np.exp(z)),
        lambda z: special.gammaincc(a, a * np.exp(z)),
        lambda depth: -reach(depth),
        lambda depth: on.log1p(reach(depth)),
        on.exp(_log_gamma_height(a, on)),
    )
    return Form(shape, on.log(mean), 1.0, True)


def _log_gamma_height(a: Any, on: Any) -> Any:
    """ln(aᵃ e⁻ᵃ / Γ(a)), by Stirling's series where its terms would cancel."""
    stirling = on.log(a / (2 * math.pi)) / 2 - (1 - (1 - 2 / (7 * a * a)) / (30 * a * a)) / (12 * a)
    return on.where(a > 50, stirling, a * on.log(a) - a - on.lgamma(a))


#: From a mean, an sd, and ON_FLOATS or ON_ARRAYS. A positive family needs a cov up to `spreads.USUAL_COV`.
FORMS = {
    "normal": _moved(NORMAL, 0, 1),
    "gumbel": _moved(_MAXIMA, _EULER, _GUMBEL_SD),
    "gumbel_min": _moved(_MINIMA, -_EULER, _GUMBEL_SD),
    "logistic": _moved(_LOGISTIC, 0, _LOGISTIC_SD),
    "uniform": _moved(_UNIFORM, 0.5, 1 / math.sqrt(12)),
    "exponential": _moved(_EXPONENTIAL, 1, 1),
    "rayleigh": _moved(_RAYLEIGH, math.sqrt(math.pi / 2), _RAYLEIGH_SD),
    "lognormal": _lognormal,
    "weibull": _log_gumbel(_MINIMA, -1),
    "frechet": _log_gumbel(_MAXIMA, 1),
    "loglogistic": _loglogistic,
    "gamma": _gamma,
}
