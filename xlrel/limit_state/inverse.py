"""Inverse design: the value of one variable at which a margin meets a target index.

FORM finds a first value cheaply. The method asked for then moves it until its own index meets the target: by Newton's
steps along FORM's slope, which usually takes two analyses, or else by a search of its own.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlrel.errors import RangeError
from xlrel.limit_state import DEFAULT_TARGET_COV
from xlrel.limit_state.allowance import ASKED_FOR
from xlrel.limit_state.analysis import Analysis, analyze
from xlrel.limit_state.exact import exact_beta
from xlrel.limit_state.form import design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.roots import Range, nearest_root
from xlrel.limit_state.variables import Variable

# How near to the target an index must come: one that is computed, one that is simulated, and FORM's as a mere guide.
_EXACT_TOLERANCE, _SIMULATED_TOLERANCE, _GUIDE_TOLERANCE = 1e-9, 0.004, 0.05
# An error of pf changes beta by about that share over beta, so a high target needs no smaller cov than the default.
_FINEST_COV = 0.01
# The search simulates roughly wherever the index is farther from the target than this.
_ROUGH_COV, _NEAR = 0.1, 0.3
# The first step, as a share of the value: from a mere guess, and from FORM's answer.
_WIDE_STEP, _FINE_STEP = 0.3, 0.02
# A step of Newton's must leave no more than this share of the miss, or FORM's slope is no guide.
_NEWTON_STEPS, _NEWTON_GAIN = 4, 0.3
# A miss up to this is corrected without another simulation: what that leaves is within the tolerance.
_LAST_CORRECTION = _SIMULATED_TOLERANCE / _NEWTON_GAIN
_MAX_SIMULATIONS = 40
# An index is cut off at this distance from the target, as an infinite one would stop the root finder.
_LARGEST_EXCESS = 50
# A bound is felt up to this many sds from the mean. One of 0 only says that values are positive, unless it cuts deep.
_FELT, _FELT_AT_ZERO = 10, 3


class Design(NamedTuple):
    value: float
    warnings: tuple[str, ...]


class _Excess:
    """The index less the target as a function of the unknown: 0 within the tolerance, and NaN where it is refused."""

    def __init__(self, index_at: Callable[[float], tuple[float, float]], target_beta: float) -> None:
        self._index_at, self._target = index_at, target_beta
        self._known: dict[float, float] = {}
        self.betas: dict[float, float] = {}
        self.refusals: list[RangeError] = []

    def __call__(self, value: float) -> float:
        if value not in self._known:
            try:
                self.betas[value], tolerance = self._index_at(value)
                excess = float(np.clip(self.betas[value] - self._target, -_LARGEST_EXCESS, _LARGEST_EXCESS))
                self._known[value] = 0.0 if abs(excess) <= tolerance else excess
            except RangeError as error:
                self.refusals.append(error)
                self._known[value] = math.nan
        return self._known[value]


@np.errstate(all="ignore")
def required_mean(
    model_at: Callable[[float], Model], unknown: Variable, target_beta: float, method: str = "auto"
) -> Design:
    """Of a constant, only values within its bounds are tried."""
    model_at(unknown.mean)  # a fault in the inputs themselves is reported as it is
    search = _Search(model_at, unknown, target_beta, method)
    value = search.run()
    return Design(value, (*_doubts(unknown, value), *search.warnings_near(value)))


class _Search:
    def __init__(self, model_at: Callable[[float], Model], unknown: Variable, target_beta: float, method: str) -> None:
        self.model_at, self.unknown, self.target, self.method = model_at, unknown, target_beta, method
        bounds = (-math.inf, math.inf) if unknown.is_random else (unknown.lower, unknown.upper)
        self.range = Range(*bounds, unknown.sd)
        self.cov = float(np.clip(_SIMULATED_TOLERANCE * abs(target_beta), _FINEST_COV, DEFAULT_TARGET_COV))
        self.guide, self.as_asked = _Excess(self._first_order, target_beta), _Excess(self._asked, target_beta)
        self.analyses: dict[float, Analysis] = {}
        self._exact: set[float] = set()

    def run(self) -> float:
        guess = nearest_root(self.guide, self.unknown.mean, self.range, _WIDE_STEP)
        if guess is not None and (self.method == "form" or guess in self._exact):
            return guess
        if self.method == "form":
            raise self._refusal(self.guide)
        if guess is None:
            found = nearest_root(self.as_asked, self.unknown.mean, self.range, _WIDE_STEP)
        else:
            step = self._gentle_step(guess)
            if (found := self._by_newton(guess, step)) is None:
                found = nearest_root(self.as_asked, guess, self.range, step)
        if found is None:
            raise self._refusal(self.as_asked)
        return found

    def warnings_near(self, value: float) -> tuple[str, ...]:
        if self.method == "form":
            return analyze(self.model_at(value), "form").warnings
        return self.analyses[min(self.analyses, key=lambda at: abs(at - value))].warnings if self.analyses else ()

    def _first_order(self, value: float) -> tuple[float, float]:
        model = self.model_at(value)
        if self.method == "auto" and (beta := exact_beta(model)) is not None:
            self._exact.add(value)
            return beta, _EXACT_TOLERANCE
        if self.method == "form":
            return design_points(model, effort=ASKED_FOR).beta, _EXACT_TOLERANCE
        return design_points(model).beta, _GUIDE_TOLERANCE

    def _asked(self, value: float) -> tuple[float, float]:
        if len(self.as_asked.betas) + len(self.as_asked.refusals) > _MAX_SIMULATIONS:
            raise RangeError("The search did not converge.")
        result = self.analyses.get(value) or analyze(self.model_at(value), self.method, _ROUGH_COV)
        is_simulated = result.method not in ("exact", "sorm")
        if is_simulated and value not in self.analyses and abs(result.beta - self.target) < _NEAR:
            result = analyze(self.model_at(value), self.method, self.cov)
        self.analyses[value] = result
        return result.beta, _SIMULATED_TOLERANCE if is_simulated else _EXACT_TOLERANCE

    def _beside(self, value: float, step: float) -> float:
        """A step away from it, on a side where there is room."""
        change = step * self.range.unit(value)
        return value + change if value + change <= self.range.upper else value - change

    def _gentle_step(self, guess: float) -> float:
        """One that keeps FORM's index near the target."""
        step = _FINE_STEP
        while step > 1e-6 and abs(self.guide(self._beside(guess, step))) > _NEAR:
            step /= 4
        return step

    def _by_newton(self, value: float, step: float) -> float | None:
        """None if the simulated index does not follow FORM's slope."""
        betas, beside = self.guide.betas, self._beside(value, step)
        slope = (betas.get(beside, math.nan) - betas[value]) / (beside - value)
        if self.method == "sorm" or not abs(slope) > 0:
            return None
        last_value, last_miss = math.nan, math.inf
        for _ in range(_NEWTON_STEPS):
            if not abs(miss := self._miss(value)) < _NEWTON_GAIN * abs(last_miss) + _SIMULATED_TOLERANCE:
                return None
            if _LAST_CORRECTION < abs(last_miss) < math.inf:
                slope = (miss - last_miss) / (value - last_value)
            last_value, last_miss, was_tested = value, miss, math.isfinite(last_miss)
            value -= miss / slope
            if not self.range.lower <= value <= self.range.upper:
                return None
            if abs(miss) <= (_LAST_CORRECTION if was_tested else _SIMULATED_TOLERANCE):
                return value
        return None

    def _miss(self, value: float) -> float:
        try:
            self.analyses[value] = analyze(self.model_at(value), self.method, self.cov)
        except RangeError:
            return math.nan
        return self.analyses[value].beta - self.target

    def _refusal(self, excess: _Excess) -> RangeError:
        betas, name, target = excess.betas, self.unknown.name, self.target
        if not betas:
            return excess.refusals[0]
        for low, high in pairwise(sorted(betas)):
            if (betas[low] - target) * (betas[high] - target) < 0 and high - low < 1e-3 * abs(high):
                return RangeError(
                    f"target_beta {target:.10g} cannot be reached exactly: the index jumps from {betas[low]:.3g} to "
                    f"{betas[high]:.3g} where {name} passes {high:.4g}; choose a value on the safe side."
                )
        nearest = min(betas.values(), key=lambda beta: abs(beta - target))
        within = " within its bounds" * any(map(math.isfinite, (self.range.lower, self.range.upper)))
        return RangeError(
            f"target_beta {target:.10g} cannot be reached by changing {name}{within}: the nearest index found is "
            f"{nearest:.3g}; change another variable or the target."
        )


def _doubts(unknown: Variable, value: float) -> Iterator[str]:
    name, moved = unknown.name, unknown.with_mean(value)
    if value * unknown.mean < 0 or (value < 0 == unknown.mean and not unknown.is_random):
        remedy = "" if unknown.is_random else f", and if it has none, give {name} a bound of 0"
        yield (
            f"{name} is {value:.4g}, of the other sign than its first guess of {unknown.mean:.4g}: check that this has "
            f"a meaning{remedy}."
        )
    bounds = (unknown.lower, unknown.upper) if unknown.is_random and not unknown.has_ends else ()
    if stayed := [f"{bound:.4g}" for bound in bounds if _is_left_behind(bound, unknown, moved)]:
        yield (
            f"The mean of {name} moved from {unknown.mean:.4g} to {value:.4g}, but its truncation stayed at "
            f"{' and '.join(stayed)}: if it should follow, multiply {name} by a constant and solve for that."
        )


def _is_left_behind(bound: float, before: Variable, after: Variable) -> bool:
    """Whether it is felt, and lies a tenth of an sd or more from where it lay."""
    places = [np.divide(bound - variable.mean, variable.sd) for variable in (before, after)]
    return bool(min(map(abs, places)) < (_FELT if bound else _FELT_AT_ZERO) and abs(places[0] - places[1]) > 0.1)
