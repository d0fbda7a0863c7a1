"""P(R < S) of two independent variables of usual scatter, by one Gauss rule. NaN wherever it cannot vouch for it.

P is the integral of one density times the other tail. Only the window in which both variables can lie needs a rule:
below it the load is sure to be larger, or the strength never lies, and above it likewise. The window is no wider than
the narrower variable, and ends where a bounded one does, so the integrand is smooth in it. A result is kept if the
integrand's Legendre coefficients of high degree are negligible. `overlap` takes the rest.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import special

from xlrel.arrays import Array
from xlrel.probability.distributions import FAMILIES, Positive
from xlrel.probability.spreads import USUAL_COV
from xlrel.probability.standard_forms import FORMS, ON_ARRAYS, ON_FLOATS, Form

# The strength's upper tail and the load's lower one are left out beyond exp(−this), 1e-13, which is then the
# relative error of P.
_RELATIVE_DEPTH = 30.0
# At this depth what is left out is less than the smallest float.
_DEEPEST = 745.0
# The other two tails are left out beyond exp(−depth), so the depth must suit P. The first is a guess, and each attempt
# gives the next one its depth. The rules grow until one serves; for one cell, more nodes cost next to nothing.
_CELL_DEPTH, _CELL_NODES = 70.0, (144, 320, 512, 1024)
_ROW_DEPTH, _ROW_NODES = 55.0, (112, 224, 384, 1024)
# A window with long tails in it starts with a larger rule: this many nodes for each sd of the narrower variable.
_NODES_PER_SD, _MOST_AT_FIRST, _SIZE_STEP = 6.5, 320, 32
_TOLERANCE = 1e-12
# The error as a share of the high coefficients. Gauss's rule is exact to more than twice their degree, so that with a
# smooth integrand it is about their square, and the first is generous. Near zero is within this share of the window.
_CONVERGING, _AT_A_POWER, _NEAR_ZERO = 1e-5, 0.1, 0.01
# A cell shows 0 for anything smaller, and the terms of the sum lose their digits.
_SMALLEST = 1e-308
# With less scatter, or a narrower window, the rounding of x would show in the result.
_LEAST_COV, _LEAST_WIDTH = 2e-3, 1e-4
# The covs of each family that are taken. SciPy's incomplete gamma function loses digits below the one for gamma.
_COVS = {name: (_LEAST_COV, USUAL_COV if issubclass(FAMILIES[name], Positive) else 1e3) for name in FORMS}
_COVS["gamma"] = (0.01, USUAL_COV)
# The family with the higher rank gives the density: the tails of these cost the most.
_DENSITY_FIRST = dict.fromkeys(FORMS, 0) | {"normal": 1, "lognormal": 1, "gamma": 2}
# Larger blocks would each take fresh memory from the system, which is slow.
_ROWS_AT_ONCE, _NUMBERS_IN_A_BLOCK = 4000, 15_000


@cache
def _rule(count: int) -> tuple[Array, Array]:
    """Nodes from 0 to 1, and weights for: the integral, two coefficients of high degree, and the first term alone."""
    nodes = special.roots_legendre(count)[0]
    polynomials = legendre.legvander(nodes, count).T
    # SciPy's own weights lose four digits near the ends.
    weights = 2 * (1 - nodes) * (1 + nodes) / (count * (polynomials[-2] - nodes * polynomials[-1])) ** 2
    degree = count * 7 // 8  # the very last ones are blind to trouble at the ends
    high = polynomials[degree : degree + 2] * math.sqrt(2 * degree)
    return (nodes + 1) / 2, np.vstack([np.ones(count), high, np.eye(1, count)]) * weights / 2


def _is_usual(dist: str, mean: Any, sd: Any) -> Any:
    least, most = _COVS.get(dist, (math.inf, 0.0))
    size = mean if most == USUAL_COV else abs(mean) + sd
    return (sd > least * size) & (sd <= most * size)


def one_pf(mean_r: float, sd_r: float, mean_s: float, sd_s: float, dist_r: str, dist_s: str) -> float:
    if not (_is_usual(dist_r, mean_r, sd_r) and _is_usual(dist_s, mean_s, sd_s)):
        return math.nan
    try:
        pair = _Pair(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, ON_FLOATS)
        depth = _CELL_DEPTH
        for count in _CELL_NODES:
            pf, is_sure = pair.attempt(depth, count)
            if is_sure:
                return pf
            depth = _depth_for(pf, ON_FLOATS)
    except (ArithmeticError, ValueError):  # where NumPy would give infinity or NaN
        pass
    return math.nan


def pfs(mean_r: Array, sd_r: Array, mean_s: Array, sd_s: Array, dist_r: str, dist_s: str) -> Array:
    """For flat arrays of one length."""
    result = np.full(len(mean_r), np.nan)
    if dist_r not in FORMS or dist_s not in FORMS:
        return result

    def pair(rows: NDArray[np.intp]) -> _Pair:
        return _Pair(mean_r[rows], sd_r[rows], mean_s[rows], sd_s[rows], dist_r, dist_s, ON_ARRAYS)

    usual = np.flatnonzero(_is_usual(dist_r, mean_r, sd_r) & _is_usual(dist_s, mean_s, sd_s))
    apart = np.greater_equal(*pair(usual).extremes(_DEEPEST))
    result[usual[apart]], usual = 0.0, usual[~apart]
    for start in range(0, len(usual), _ROWS_AT_ONCE):
        rows = usual[start : start + _ROWS_AT_ONCE]
        depth = np.full(len(rows), _ROW_DEPTH)
        for count in _ROW_NODES:
            pf, is_sure = pair(rows).attempt(depth, count)
            result[rows[is_sure]] = pf[is_sure]
            rows, depth = rows[~is_sure], _depth_for(pf[~is_sure], ON_ARRAYS)
            if not rows.size:
                break
    return result


def _depth_for(estimate: Any, on: Any) -> Any:
    """With a margin of 20 times for the error of the estimate."""
    return on.minimum(_RELATIVE_DEPTH + 3 - on.log(on.maximum(estimate, _SMALLEST / 1e4)), _DEEPEST)


class _Pair:
    """A strength and a load, in units of the strength. If both are logarithmic, the window is one of ln x."""

    def __init__(self, mean_r: Any, sd_r: Any, mean_s: Any, sd_s: Any, dist_r: str, dist_s: str, on: Any) -> None:
        self.on, self.given, self.dists = on, (mean_r, sd_r, mean_s, sd_s), (dist_r, dist_s)
        unit = abs(mean_r) + sd_r
        self.strength = FORMS[dist_r](mean_r / unit, sd_r / unit, on)
        self.load = FORMS[dist_s](mean_s / unit, sd_s / unit, on)
        self.in_logarithms = self.strength.is_logarithmic and self.load.is_logarithmic
        self.least_sd = (
            on.minimum(sd_r / mean_r, sd_s / mean_s) if self.in_logarithms else on.minimum(sd_r, sd_s) / unit
        )

    def attempt(self, depth: Any, count: int) -> tuple[Any, Any]:
        """P, and whether it can be vouched for."""
        on = self.on
        if self.dists in _CLOSED_FORMS:
            return _CLOSED_FORMS[self.dists](self)
        weakest, heaviest = self.extremes(depth)
        if on.any(weakest >= heaviest):
            depth = on.where(weakest >= heaviest, _DEEPEST, depth)
            weakest, heaviest = self.extremes(depth)
        are_apart = weakest >= heaviest
        if on.all(are_apart):
            return 0.0 * depth, are_apart
        pf, error = self._between(weakest, heaviest, count)
        is_deep_enough = pf > on.exp(_RELATIVE_DEPTH - depth)
        is_zero = are_apart | (depth == _DEEPEST) & (pf + error < _SMALLEST)
        return on.where(is_zero, 0.0, on.minimum(pf, 1.0)), is_zero | is_deep_enough & (error < _TOLERANCE * pf)

    def extremes(self, depth: Any) -> tuple[Any, Any]:
        """The weakest strength and the heaviest load."""
        strength, load = self.strength, self.load
        return self._at(strength, strength.shape.lowest(depth)), self._at(load, load.shape.highest(depth))

    def _between(self, weakest: Any, heaviest: Any, count: int) -> tuple[Any, Any]:
        """P and its error, from the window and from the part beside it in which failure is sure."""
        on, strength, load = self.on, self.strength, self.load
        low = on.maximum(weakest, self._at(load, load.shape.lowest(_RELATIVE_DEPTH)))
        high = on.minimum(heaviest, self._at(strength, strength.shape.highest(_RELATIVE_DEPTH)))
        wanted = min(_NODES_PER_SD * on.typical((high - low) / self.least_sd), _MOST_AT_FIRST)
        if wanted > count:
            count = _SIZE_STEP * math.ceil(wanted / _SIZE_STEP)
        if _DENSITY_FIRST[self.dists[0]] >= _DENSITY_FIRST[self.dists[1]]:
            pf, error = self._integral(strength, load, load.shape.above, low, high, count)
            pf += self._tail_if(low > weakest, strength, strength.shape.below, low)
        else:
            pf, error = self._integral(load, strength, strength.shape.below, low, high, count)
            pf += self._tail_if(high < heaviest, load, load.shape.above, high)
        is_wide = high - low > _LEAST_WIDTH * (1.0 if self.in_logarithms else 1 + abs(high))
        return pf, on.where(is_wide, error, math.inf)

    def _at(self, form: Form, z: Any) -> Any:
        position = form.location + form.scale * z
        return self.on.exp(position) if form.is_logarithmic and not self.in_logarithms else position

    def _standard(self, form: Form, low: Any, width: Any = 0.0, nodes: Any = 0.0) -> Any:
        """z at low + width · nodes, with the fewest operations on the nodes."""
        if form.is_logarithmic and not self.in_logarithms:
            unit = self.on.exp(-form.location)
            return np.log(nodes * (width * unit) + low * unit) / form.scale
        return nodes * (width / form.scale) + (low - form.location) / form.scale

    def _tail_if(self, is_wanted: Any, form: Form, tail: Callable[[Any], Any], x: Any) -> Any:
        if self.on is ON_FLOATS:
            return float(tail(self._standard(form, x))) if is_wanted else 0.0
        return np.where(is_wanted, tail(self._standard(form, x)), 0.0) if is_wanted.any() else 0.0

    def _integral(
        self, form: Form, other: Form, tail: Callable[[Any], Any], low: Any, high: Any, count: int
    ) -> tuple[Any, Any]:
        """Of one's density times the other's tail; and its error."""
        width, kernel = high - low, form.shape.kernel
        # A density of ln x is one of x when divided by x, which is taken here in units of exp(location).
        is_of_logarithm = form.is_logarithmic and not self.in_logarithms
        unit = self.on.exp(-form.location) if is_of_logarithm else 1.0

        def integrand(nodes: Array) -> Array:
            tails = tail(self._standard(other, low, width, nodes))
            if is_of_logarithm:
                x = nodes * (width * unit) + low * unit
                return kernel(np.log(x) / form.scale) * tails / x
            return kernel(self._standard(form, low, width, nodes)) * tails

        nodes, weights = _rule(count)
        if self.on is ON_FLOATS:
            total, odd, even, first = weights.dot(integrand(nodes)).tolist()
        else:
            step = _NUMBERS_IN_A_BLOCK // len(width)
            parts = (weights[:, i : i + step] @ integrand(nodes[i : i + step, None]) for i in range(0, count, step))
            total, odd, even, first = sum(parts, np.zeros((4, 1)))
        factor = width * unit * form.shape.height / form.scale
        high_degree = abs(odd) + abs(even)
        error = high_degree * _CONVERGING
        if form.is_logarithmic != other.is_logarithmic:
            # At x = 0 a positive variable goes as a power of x. If that end counts, convergence is slow.
            slow = self.on.minimum(high_degree * _AT_A_POWER, first)
            error = error + self.on.where(low < _NEAR_ZERO * width, slow, 0.0)
        return factor * total, factor * error


def _two_lognormals(pair: _Pair) -> tuple[Any, Any]:
    strength, load = pair.strength, pair.load
    pf = special.ndtr((load.location - strength.location) / (strength.scale**2 + load.scale**2) ** 0.5)
    return pf, pf >= 0


def _two_gammas(pair: _Pair) -> tuple[Any, Any]:
    """R / (R + S), each over its scale, is a beta variable."""
    mean_r, sd_r, mean_s, sd_s = pair.given
    share = 1 / (1 + (sd_r / sd_s) ** 2 * (mean_s / mean_r))
    pf = special.betainc((mean_r / sd_r) ** 2, (mean_s / sd_s) ** 2, share)
    return pf, (share < 1 - _LEAST_WIDTH) & (pf > 1e-250)


_CLOSED_FORMS = {("lognormal", "lognormal"): _two_lognormals, ("gamma", "gamma"): _two_gammas}
