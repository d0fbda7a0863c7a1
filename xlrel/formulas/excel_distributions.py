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
    share = only_if((p > 0) & (p < 1) & (alpha > 0) & (beta > 0) & (upper > lower), special.betaincinv(alpha, beta, p))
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


def _whole(freedom: Floats) -> Floats:
    return only_if(freedom >= 1, np.trunc(freedom))


@_costing(_DIRECT_COST)
def _student(x: Floats, freedom: Floats, cumulative: Floats) -> Floats:
    n = _whole(freedom)
    density = np.exp(-(n + 1) / 2 * np.log1p(x * x / n) - special.betaln(n / 2, 0.5)) / np.sqrt(n)
    return _either(cumulative, special.stdtr(n, x), density)


@_costing(_DIRECT_COST)
def _student_tails(x: Floats, freedom: Floats, tails: Floats = 2.0) -> Floats:
    return only_if((x >= 0) & (tails >= 1) & (tails < 3), np.trunc(tails) * special.stdtr(_whole(freedom), -x))


@_costing(_DIRECT_COST)
def _beta(
    x: Floats, alpha: Floats, beta: Floats, cumulative: Floats, lower: Floats = 0.0, upper: Floats = 1.0
) -> Floats:
    z = only_if((x >= lower) & (x <= upper) & (alpha > 0) & (beta > 0), (x - lower) / (upper - lower))
    density = np.exp(special.xlogy(alpha - 1, z) + special.xlog1py(beta - 1, -z) - special.betaln(alpha, beta))
    return _either(cumulative, special.betainc(alpha, beta, z), density / (upper - lower))


@_costing(_DIRECT_COST)
def _fisher(x: Floats, first: Floats, second: Floats, cumulative: Floats) -> Floats:
    m, n = _whole(first), _whole(second)
    density = _beta(m * x / (m * x + n), m / 2, n / 2, 0.0) * m * n / (m * x + n) ** 2
    return _either(cumulative, special.fdtr(m, n, x), density)


@_costing(_INVERSE_COST)
def _fisher_from_the_right(p: Floats, first: Floats, second: Floats) -> Floats:
    m, n = _whole(first), _whole(second)
    return finite(n / m * special.betainccinv(m / 2, n / 2, p) / special.betaincinv(n / 2, m / 2, p))


@_costing(_DIRECT_COST)
def _poisson(x: Floats, mean: Floats, cumulative: Floats) -> Floats:
    k = only_if((x >= 0) & (mean >= 0), np.trunc(x))
    return _either(cumulative, special.pdtr(k, mean), np.exp(special.xlogy(k, mean) - mean - special.gammaln(k + 1)))


@_costing(_DIRECT_COST)
def _binomial(successes: Floats, trials: Floats, p: Floats, cumulative: Floats) -> Floats:
    n = np.trunc(trials)
    k = only_if((successes >= 0) & (successes < n + 1) & (p >= 0) & (p <= 1), np.trunc(successes))
    exactly = np.exp(special.xlogy(k, p) + special.xlog1py(n - k, -p) - special.betaln(k + 1, n - k + 1)) / (n + 1)
    return _either(cumulative, np.where(k == n, 1.0, special.betaincc(k + 1, n - k, p)), exactly)


def _half_width(quantile: Floats, alpha: Floats, sd: Floats, size: Floats) -> Floats:
    return only_if((alpha > 0) & (alpha < 1) & (sd > 0), -quantile * sd / np.sqrt(_whole(size)))


def _named(names: str, function: Callable[..., Any], least: int, most: int = 0) -> dict[str, Kernel]:
    return dict.fromkeys(names.split(), Kernel(function, least, most or least))


KERNELS: dict[str, Kernel] = {
    **_named("BETA.DIST", _beta, 4, 6),
    **_named("BETADIST", lambda x, alpha, beta, *ends: _beta(x, alpha, beta, 1.0, *ends), 3, 5),
    **_named("BETA.INV BETAINV", _beta_inverse, 3, 5),
    **_named("BINOM.DIST BINOMDIST", _binomial, 4),
    **_named("CHISQ.DIST", lambda x, n, cumulative: _gamma(x, _whole(n) / 2, 2.0, cumulative), 3),
    **_named("CHISQ.DIST.RT CHIDIST", lambda x, n: special.gammaincc(_whole(n) / 2, x / 2), 2),
    **_named("CHISQ.INV", lambda p, n: _gamma_inverse(p, _whole(n) / 2, 2.0), 2),
    **_named("CHISQ.INV.RT CHIINV", lambda p, n: finite(2 * special.gammainccinv(_whole(n) / 2, p)), 2),
    **_named("CONFIDENCE CONFIDENCE.NORM", lambda alpha, *rest: _half_width(special.ndtri(alpha / 2), alpha, *rest), 3),
    **_named("CONFIDENCE.T", lambda alpha, sd, n: _half_width(_student_inverse(alpha / 2, n - 1), alpha, sd, n), 3),
    **_named("EXPON.DIST EXPONDIST", _exponential, 3),
    **_named("F.DIST", _fisher, 4),
    **_named("F.DIST.RT FDIST", lambda x, m, n: special.fdtrc(_whole(m), _whole(n), x), 3),
    **_named("F.INV", lambda p, m, n: finite(special.fdtri(_whole(m), _whole(n), p)), 3),
    **_named("F.INV.RT FINV", _fisher_from_the_right, 3),
    **_named("GAMMA.DIST GAMMADIST", _gamma, 4),
    **_named("GAMMA.INV GAMMAINV", _gamma_inverse, 3),
    **_named("POISSON POISSON.DIST", _poisson, 3),
    **_named("T.DIST", _student, 3),
    **_named("T.DIST.RT", lambda x, n: special.stdtr(_whole(n), -x), 2),
    **_named("T.DIST.2T", _student_tails, 2),
    **_named("TDIST", _student_tails, 3),
    **_named("T.INV", _student_inverse, 2),
    **_named("T.INV.2T TINV", _student_inverse_of_two_tails, 2),
    **_named("WEIBULL WEIBULL.DIST", _weibull, 4),
}
