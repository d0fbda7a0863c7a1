"""Excel's numerical functions on arrays of samples. NaN stands for an error value."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Floats

# Excel works to 15 digits: numbers this close compare as equal, and round as the decimal that they stand for.
TIE = 2.0**-50


class Kernel(NamedTuple):
    function: Callable[..., Any]
    least: int = 1
    most: int = 1


def holds(operator: str, order: Any) -> Any:
    """Whether a comparison holds, given the sign of its left side less its right."""
    if operator in ("=", "<>"):
        return (order == 0) == (operator == "=")
    signed = order if operator[0] == ">" else -order
    return signed >= 0 if operator.endswith("=") else signed > 0


def compare(operator: str, left: Floats, right: Floats) -> Floats:
    gap = left - right
    return holds(operator, np.where(np.abs(gap) <= TIE * np.abs(left), 0.0, gap)) + 0 * gap


def spelled_number(text: str) -> float:
    """Text as arithmetic reads it; NaN if it is no number."""
    digits = text.strip()
    try:
        number = float(digits[:-1]) / 100 if digits.endswith("%") else float(digits)
    except ValueError:
        return np.nan
    return number if np.isfinite(number) and digits.isascii() and "_" not in digits else np.nan


def finite(x: Floats) -> Floats:
    """Excel has no infinity: a result that large is an error."""
    return np.where(np.isinf(x), np.nan, x)


def only_if(condition: Any, x: Floats) -> Floats:
    return np.where(condition | np.isnan(x), x, np.nan)


def power(base: Floats, exponent: Floats) -> Floats:
    # NumPy makes 1 of an error to the power 0, of 1 to the power of an error, and of 0 to the power 0.
    return only_if((base != 0) | (exponent != 0), np.power(base, exponent) + 0 * base * exponent)


def _down(x: Floats) -> Floats:
    return np.floor(x + np.minimum(TIE * np.abs(x), 0.25))


def _up(x: Floats) -> Floats:
    return -_down(-x)


def _half_up(x: Floats) -> Floats:
    return _down(x + 0.5)


def _to_digits(rule: Callable[[Floats], Floats]) -> Callable[..., Floats]:
    def rounded(x: Floats, digits: Floats = 0.0) -> Floats:
        digits = np.clip(np.trunc(digits), -300, 100)
        up, down = 10.0 ** np.maximum(digits, 0), 10.0 ** np.maximum(-digits, 0)
        return np.sign(x) * rule(np.abs(x) * up / down) * down / up

    return rounded


def _to_multiple(rule: Callable[[Floats], Floats], x: Floats, step: Floats) -> Floats:
    return rule(x / np.where(step == 0, 1, step)) * step


def _modern(rule: Callable[[Floats], Floats]) -> Callable[..., Floats]:
    def rounded(x: Floats, step: Floats = 1.0, mode: Floats = 0.0) -> Floats:
        side = np.where((x < 0) & (mode != 0), -1, 1) + 0 * mode
        return side * _to_multiple(rule, side * x, np.abs(step))

    return rounded


def _normal(x: Floats, mean: Floats, sd: Floats, cumulative: Floats) -> Floats:
    z = (x - mean) / only_if(sd > 0, sd)
    return np.where(cumulative != 0, special.ndtr(z), np.exp(-z * z / 2) / (sd * np.sqrt(2 * np.pi))) + 0 * cumulative


def _normal_inverse(p: Floats, mean: Floats = 0.0, sd: Floats = 1.0) -> Floats:
    return mean + only_if(sd > 0, sd) * finite(special.ndtri(p))


def _lognormal(x: Floats, mean: Floats, sd: Floats, cumulative: Floats = 1.0) -> Floats:
    return _normal(np.log(only_if(x > 0, x)), mean, sd, cumulative) / np.where(cumulative != 0, 1, x)


def _away_from_zero(x: Floats, offset: int) -> Floats:
    return np.where(x < 0, -1, 1) * (2 * _up((np.abs(x) + offset) / 2) - offset)


_ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    "ABS": np.abs,
    "SIGN": np.sign,
    "SQRT": np.sqrt,
    "SQRTPI": lambda x: np.sqrt(np.pi * x),
    "EXP": np.exp,
    "LN": np.log,
    "LOG10": np.log10,
    "SIN": np.sin,
    "COS": np.cos,
    "TAN": np.tan,
    "COT": lambda x: 1 / np.tan(x),
    "SEC": lambda x: 1 / np.cos(x),
    "CSC": lambda x: 1 / np.sin(x),
    "ASIN": np.arcsin,
    "ACOS": np.arccos,
    "ATAN": np.arctan,
    "ACOT": lambda x: np.pi / 2 - np.arctan(x),
    "SINH": np.sinh,
    "COSH": np.cosh,
    "TANH": np.tanh,
    "COTH": lambda x: 1 / np.tanh(x),
    "SECH": lambda x: 1 / np.cosh(x),
    "CSCH": lambda x: 1 / np.sinh(x),
    "ASINH": np.arcsinh,
    "ACOSH": np.arccosh,
    "ATANH": np.arctanh,
    "DEGREES": np.degrees,
    "RADIANS": np.radians,
    "INT": np.floor,
    "EVEN": lambda x: _away_from_zero(x, 0),
    "ODD": lambda x: _away_from_zero(x, 1),
    "FACT": lambda x: finite(special.gamma(np.floor(only_if(x >= 0, x)) + 1)),
    "GAMMA": lambda x: finite(special.gamma(x)),
    "GAUSS": lambda x: special.erf(x / np.sqrt(2)) / 2,
    "PHI": lambda x: _normal(x, 0.0, 1.0, 0.0),
    "NORMSDIST": special.ndtr,
    "ERF.PRECISE": special.erf,
    **dict.fromkeys(("GAMMALN", "GAMMALN.PRECISE"), lambda x: finite(special.gammaln(only_if(x > 0, x)))),
    **dict.fromkeys(("ERFC", "ERFC.PRECISE"), special.erfc),
    **dict.fromkeys(("NORMSINV", "NORM.S.INV"), _normal_inverse),
}

KERNELS: dict[str, Kernel] = {
    **{name: Kernel(function) for name, function in _ONE_ARGUMENT.items()},
    "PI": Kernel(lambda: np.pi, 0, 0),
    "LOG": Kernel(lambda x, base=10.0: np.log10(x) / np.log10(only_if(base > 0, base)), 1, 2),
    "ATAN2": Kernel(lambda x, y: only_if((x != 0) | (y != 0), np.arctan2(y, x)), 2, 2),
    "MOD": Kernel(np.mod, 2, 2),
    "QUOTIENT": Kernel(lambda x, y: np.trunc(x / y), 2, 2),
    "ROUND": Kernel(_to_digits(_half_up), 2, 2),
    "ROUNDUP": Kernel(_to_digits(_up), 2, 2),
    "ROUNDDOWN": Kernel(_to_digits(_down), 2, 2),
    "TRUNC": Kernel(_to_digits(_down), 1, 2),
    "MROUND": Kernel(lambda x, step: only_if(x * step >= 0, _to_multiple(_half_up, x, step)), 2, 2),
    "CEILING": Kernel(lambda x, step: only_if((x <= 0) | (step >= 0), _to_multiple(_up, x, step)), 2, 2),
    "FLOOR": Kernel(
        lambda x, step: only_if((x == 0) | (step > 0) | (x * step > 0), _to_multiple(_down, x, step)), 2, 2
    ),
    "CEILING.MATH": Kernel(_modern(_up), 1, 3),
    "FLOOR.MATH": Kernel(_modern(_down), 1, 3),
    **dict.fromkeys(("CEILING.PRECISE", "ISO.CEILING"), Kernel(_modern(_up), 1, 2)),
    "FLOOR.PRECISE": Kernel(_modern(_down), 1, 2),
    "COMBIN": Kernel(
        lambda n, k: only_if((k >= 0) & (n >= k), finite(np.rint(special.binom(np.trunc(n), np.trunc(k))))), 2, 2
    ),
    "ERF": Kernel(lambda x, upper=None: special.erf(x) if upper is None else special.erf(upper) - special.erf(x), 1, 2),
    "STANDARDIZE": Kernel(lambda x, mean, sd: (x - mean) / only_if(sd > 0, sd), 3, 3),
    "NORM.S.DIST": Kernel(lambda z, cumulative: _normal(z, 0.0, 1.0, cumulative), 2, 2),
    "LOGNORM.DIST": Kernel(_lognormal, 4, 4),
    "LOGNORMDIST": Kernel(_lognormal, 3, 3),
    **dict.fromkeys(("NORMDIST", "NORM.DIST"), Kernel(_normal, 4, 4)),
    **dict.fromkeys(("NORMINV", "NORM.INV"), Kernel(_normal_inverse, 3, 3)),
    **dict.fromkeys(("LOGINV", "LOGNORM.INV"), Kernel(lambda *given: np.exp(_normal_inverse(*given)), 3, 3)),
}
