"""Inverse design: the value of one variable at which a margin meets a target index."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from xlrel.arrays import solve
from xlrel.errors import RangeError
from xlrel.limit_state.analysis import analyze
from xlrel.limit_state.exact import exact_beta
from xlrel.limit_state.form import design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.variables import Variable

_COV, _ROUGH_COV, _NEAR = 0.01, 0.1, 0.3
_SIMULATED_TOLERANCE, _EXACT_TOLERANCE = 0.004, 1e-9
_LARGEST_MISS = 0.03
_MAX_SIMULATIONS = 40


@np.errstate(all="ignore")
def required_mean(
    model_at: Callable[[float], Model], unknown: Variable, target_beta: float, method: str = "auto"
) -> float:
    """FORM gives a first value cheaply; the method asked for then moves it until its own index meets the target."""
    failures: list[RangeError] = []
    seen: dict[float, float] = {}

    def excess_by(beta_of: Callable[[Model], tuple[float, float]]) -> Callable[[float], float]:
        @cache
        def excess(mean: float) -> float:
            try:
                beta, tolerance = beta_of(model_at(mean))
            except RangeError as error:
                failures.append(error)
                return math.nan
            seen[mean] = beta
            return 0.0 if abs(beta - target_beta) <= tolerance else float(np.clip(beta - target_beta, -50, 50))

        return excess

    def first_order(model: Model) -> tuple[float, float]:
        beta = exact_beta(model) if method == "auto" else None
        return design_points(model).beta if beta is None else beta, _EXACT_TOLERANCE

    def as_asked(model: Model) -> tuple[float, float]:
        if len(seen) + len(failures) > _MAX_SIMULATIONS:
            raise RangeError("The search did not converge.")
        result = analyze(model, method, _ROUGH_COV)
        if result.method in ("exact", "sorm"):
            return result.beta, _EXACT_TOLERANCE
        if abs(result.beta - target_beta) < _NEAR:
            result = analyze(model, method, _COV)
        return result.beta, _SIMULATED_TOLERANCE

    model_at(unknown.mean)  # a fault in the inputs themselves is reported as it is
    guide = excess_by(first_order)
    found = _root(guide, unknown.mean, unknown.sd, 0.3)
    if method != "form":
        start, step = (unknown.mean, 0.3) if found is None else (found, 0.02)
        while found and step > 1e-6 and abs(guide(found * math.exp(step))) > _NEAR:
            step /= 4
        seen.clear()
        failures.clear()
        found = _root(excess_by(as_asked), start, unknown.sd, step)
    if found is not None:
        return found
    if not seen:
        raise failures[0]
    for low, high in pairwise(sorted(seen)):
        if (seen[low] - target_beta) * (seen[high] - target_beta) < 0 and high - low < 1e-3 * abs(high):
            raise RangeError(
                f"target_beta {target_beta:.10g} cannot be reached exactly: the index jumps from {seen[low]:.3g} to "
                f"{seen[high]:.3g} where {unknown.name} passes {high:.4g}; choose a value on the safe side."
            )
    nearest = min(seen.values(), key=lambda beta: abs(beta - target_beta))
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
    """Intervals over which the excess changes sign: by scaling the start, across zero, and around the best value."""
    reaches = [step * 2**k for k in range(26) if step * 2**k < 42]
    unit = abs(start) or sd or 1.0
    paths = [[start * math.exp(side * reach) for reach in reaches] for side in (1, -1)] if start else []
    across = (-math.copysign(1, start),) if start else (1, -1)
    paths += [
        [start + side * unit * math.expm1(reach) for reach in reaches if reach > 0.7 or not start] for side in across
    ]
    paths[:2] = sorted(
        paths[:2], key=lambda path: np.nan_to_num(abs(excess(path[0])) * (excess(path[0]) * excess(start) > 0), nan=99)
    )
    tried = {start}
    for path in paths:
        last = start
        for value in path:
            tried.add(value)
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
    yield from _narrow_brackets(excess, sorted(tried), start)


def _narrow_brackets(
    excess: Callable[[float], float], tried: list[float], start: float
) -> Iterator[tuple[float, float]]:
    """Between two modes the index has a peak, and long steps pass over the window in which it meets the target."""
    place = int(np.argmin([np.nan_to_num(abs(excess(value)), nan=np.inf) for value in tried]))
    if not 0 < place < len(tried) - 1 or not abs(excess(tried[place])) > 0:
        return
    low, best, high = tried[place - 1 : place + 2]
    if excess(low) * excess(best) < 0 or excess(high) * excess(best) < 0:  # a jump, which was tried
        return
    for _ in range(24):
        if all(abs(excess(end) / excess(best) - 1) < 0.1 for end in (low, high)):  # the peak is flat, and too low
            return
        value = best + 0.38 * (high - best if high - best > best - low else low - best)
        if excess(value) * excess(best) <= 0:
            yield (low if start < value else high), value
            return
        if abs(excess(value)) < abs(excess(best)):
            best, value = value, best
        low, high = (value, high) if value < best else (low, value)
