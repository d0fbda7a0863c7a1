"""Excel's distributions other than the normal and the lognormal, on arrays of samples."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.formulas.excel_math import Kernel, finite, only_if

# The work for one sample, in simple operations: an inverse is found by iteration.
_DIRECT_COST, _INVERSE_COST = 150, 1200


def _costing(cost: int) -> Callable[[Any], Any]:
    def marked(function: Any) -> Any:
        function.cost = cost
        return function

    return marked


def _either(cumulative: Floats, probability: Floats, density: Floats) -> Floats:
    return finite(np.where(cumulative != 0, probability, density)) + 0 * cumulative


@_costing(_INVERSE_COST)
def _beta_inverse(p: Floats, alpha: Floats, beta: Floats, lower: Floats = 0.0, upper: Floats = 1.0) -> Floats:
    share = only_if((p > 0) & (p <= 1) & (alpha > 0) & (beta > 0) & (upper > lower), special.betaincinv(alpha, beta, p))
    return lower + (upper - lower) * share


@_costing(_INVERSE_COST)
def _gamma_inverse(p: Floats, alpha: Floats, beta: Floats) -> Floats:
    return only_if((alpha > 0) & (beta > 0), finite(special.gammaincinv(alpha, p)) * beta)


@_costing(_INVERSE_COST)
def _student_inverse(p: Floats, freedom: Floats) -> Floats:
    return only_if((p > 0) & (p < 1) & (freedom >= 1), special.stdtrit(np.trunc(freedom), p))


@_costing(_INVERSE_COST)
def _student_inverse_of_two_tails(p: Floats, freedom: Floats) -> Floats:
    return only_if(p <= 1, np.abs(_student_inverse(p / 2, freedom)))


@_costing(_DIRECT_COST)
def _gamma(x: Floats, alpha: Floats, beta: Floats, cumulative: Floats) -> Floats:
    z = only_if((x >= 0) & (alpha > 0) & (beta > 0), x / beta)
    density = np.exp(special.xlogy(alpha - 1, z) - z - special.gammaln(alpha)) / beta
    return _either(cumulative, special.gammainc(alpha, z), density)


def _weibull(x: Floats, alpha: Floats, beta: Floats, cumulative: Floats) -> Floats:
    z = only_if((x >= 0) & (alpha > 0) & (beta > 0), x / beta)
    hazard = z**alpha + 0 * z * alpha
    return _either(cumulative, -np.expm1(-hazard), alpha / beta * np.exp(special.xlogy(alpha - 1, z) - hazard))


def _exponential(x: Floats, rate: Floats, cumulative: Floats) -> Floats:
    return _weibull(x, 1.0, 1 / only_if(rate > 0, rate), cumulative)


KERNELS: dict[str, Kernel] = {
    **dict.fromkeys(("BETA.INV", "BETAINV"), Kernel(_beta_inverse, 3, 5)),
    **dict.fromkeys(("GAMMA.INV", "GAMMAINV"), Kernel(_gamma_inverse, 3, 3)),
    **dict.fromkeys(("GAMMA.DIST", "GAMMADIST"), Kernel(_gamma, 4, 4)),
    "T.INV": Kernel(_student_inverse, 2, 2),
    **dict.fromkeys(("T.INV.2T", "TINV"), Kernel(_student_inverse_of_two_tails, 2, 2)),
    **dict.fromkeys(("WEIBULL.DIST", "WEIBULL"), Kernel(_weibull, 4, 4)),
    **dict.fromkeys(("EXPON.DIST", "EXPONDIST"), Kernel(_exponential, 3, 3)),
}
