"""Inverse design: the value of one variable at which a margin meets a target index."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from xlrel.arrays import solve
from xlrel.errors import RangeError
from xlrel.limit_state.analysis import analyze
from xlrel.limit_state.exact import exact_beta
from xlrel.limit_state.form import design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.variables import Variable

_COV = 0.01
_SIMULATED_TOLERANCE, _EXACT_TOLERANCE = 0.004, 1e-9
_LARGEST_MISS = 0.03
_MAX_SIMULATIONS = 40


def with_mean(variable: Variable, mean: float) -> Variable:
    """It keeps its sd or its cov, whichever was given; a uniform variable's ends move with it."""
    moved = replace(
        variable, mean=mean, sd=variable.sd * abs(mean / variable.mean) if variable.keeps_cov else variable.sd
    )
    if variable.has_ends:
        half = math.sqrt(3) * moved.sd
        return replace(moved, lower=mean - half, upper=mean + half)
    return moved


@np.errstate(all="ignore")
def required_mean(
    model_at: Callable[[float], Model], unknown: Variable, target_beta: float, method: str = "auto"
) -> float:
    """FORM gives a first value cheaply; the method asked for then moves it until its own index meets the target."""
    failures: list[RangeError] = []
    seen: list[float] = []

    def excess_by(beta_of: Callable[[Model], tuple[float, float]]) -> Callable[[float], float]:
        @cache
        def excess(mean: float) -> float:
            try:
                beta, tolerance = beta_of(model_at(mean))
            except RangeError as error:
                failures.append(error)
                return math.nan
            seen.append(beta)
            return 0.0 if abs(beta - target_beta) <= tolerance else float(np.clip(beta - target_beta, -50, 50))

        return excess

    def first_order(model: Model) -> tuple[float, float]:
        beta = exact_beta(model) if method == "auto" else None
        return design_points(model).beta if beta is None else beta, _EXACT_TOLERANCE

    def as_asked(model: Model) -> tuple[float, float]:
        if len(seen) + len(failures) > _MAX_SIMULATIONS:
            raise RangeError("The search did not converge.")
        result = analyze(model, method, _COV)
        return result.beta, _EXACT_TOLERANCE if result.method in ("exact", "sorm") else _SIMULATED_TOLERANCE

    model_at(unknown.mean)  # a fault in the inputs themselves is reported as it is
    found = _root(excess_by(first_order), unknown.mean, unknown.sd, 0.3)
    if method != "form":
        seen.clear()
        failures.clear()
        start, step = (unknown.mean, 0.3) if found is None else (found, 0.02)
        found = _root(excess_by(as_asked), start, unknown.sd, step)
    if found is not None:
        return found
    if not seen:
        raise failures[0]
    nearest = min(seen, key=lambda beta: abs(beta - target_beta))
    raise RangeError(
        f"target_beta {target_beta:.10g} cannot be reached by changing {unknown.name}: "
        f"the nearest index found is {nearest:.3g}; change another variable or the target."
    )


def _root(excess: Callable[[float], float], start: float, sd: float, step: float) -> float | None:
    """The root nearest to the start, if the search meets one."""
    if excess(start) == 0:
        return start
    for first, second in _brackets(excess, start, sd, step):
        if excess(second) == 0:
            return second
        root = float(solve(lambda x: excess(float(x[0])), min(first, second), max(first, second)))
        if abs(excess(root)) <= _LARGEST_MISS:  # otherwise the index jumps past the target
            return root
    return None


def _brackets(excess: Callable[[float], float], start: float, sd: float, step: float) -> Iterator[tuple[float, float]]:
    """Intervals over which the excess changes sign: first by scaling the start, then across zero."""
    reaches = [step * 2**k for k in range(12) if step * 2**k < 25]
    unit = abs(start) or sd or 1.0
    paths = [[start * math.exp(side * reach) for reach in reaches] for side in (1, -1)] if start else []
    across = (-math.copysign(1, start),) if start else (1, -1)
    paths += [
        [start + side * unit * math.expm1(reach) for reach in reaches if reach > 0.7 or not start] for side in across
    ]
    paths[:2] = sorted(
        paths[:2], key=lambda path: np.nan_to_num(abs(excess(path[0])) * (excess(path[0]) * excess(start) > 0), nan=99)
    )
    for path in paths:
        last = start
        for value in path:
            if math.isnan(excess(value)) and not math.isnan(excess(last)):
                # The root may lie between here and the edge of what can be computed.
                for _ in range(5):
                    middle = (last + value) / 2
                    if excess(middle) * excess(last) <= 0:
                        yield last, middle
                        break
                    last, value = (last, middle) if math.isnan(excess(middle)) else (middle, value)
                break
            if excess(value) == 0 or excess(value) * excess(last) < 0:
                yield last, value
            last = value
