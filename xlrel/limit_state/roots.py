"""A root of a costly function that may have several, or none, and may be undefined in places (NaN).

The function is expected to remember its values, and to give exactly 0 wherever it is near enough.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from xlrel.arrays import solve

Function = Callable[[float], float]
Bracket = tuple[float, float]

# A bracket that closes on a larger value than this held a jump, not a root.
_LARGEST_MISS = 0.03
# Steps double, on a logarithmic scale, until the start has been scaled by about 1e18.
_FARTHEST_REACH = 42
# Halvings towards the edge of what can be computed, and golden sections around a peak.
_HALVINGS, _SECTIONS, _GOLDEN = 5, 24, 0.38
# A peak is flat if the values on both sides are within this share of it.
_FLAT = 0.1


class Range(NamedTuple):
    """Where to search."""

    lower: float
    upper: float
    #: The size of a step from a start of 0; 1 is taken if this is 0 too.
    scale: float

    def unit(self, start: float) -> float:
        return abs(start) or self.scale or 1.0


def nearest_root(function: Function, start: float, within: Range, step: float) -> float | None:
    """The first that the search meets, going out from the start by this share of it and then by ever more."""
    if function(start) == 0:
        return start
    for first, second in _brackets(function, start, within, step):
        if function(second) == 0:
            return second
        root = float(solve(lambda x: function(float(x[0])), min(first, second), max(first, second)))
        if not math.isnan(root) and abs(function(root)) <= _LARGEST_MISS:
            return root
    return None


def _paths(start: float, within: Range, step: float) -> list[list[float]]:
    """The start scaled up and down, and then moved across zero."""
    reaches = [reach for k in range(26) if (reach := step * 2**k) < _FARTHEST_REACH]
    paths = [[start * math.exp(side * reach) for reach in reaches] for side in (1, -1)] if start else []
    for side in (-math.copysign(1, start),) if start else (1, -1):
        moves = (within.unit(start) * math.expm1(reach) for reach in reaches)
        paths.append([start + side * move for move in moves if move > abs(start)])
    return [[min(max(value, within.lower), within.upper) for value in path] for path in paths]


def _brackets(function: Function, start: float, within: Range, step: float) -> Iterator[Bracket]:
    """Intervals over which the sign changes: along each path, and then around the best value."""
    paths, tried = _paths(start, within, step), {start}
    if not function(paths[0][0]) / function(start) < 1:  # that way leads away from the root
        paths[:2] = sorted(paths[:2], key=lambda path: np.nan_to_num(function(path[0]) / function(start), nan=np.inf))
    for path in paths:
        last = start
        for value in path:
            tried.add(value)
            if math.isnan(function(value)) and not math.isnan(function(last)):
                yield from _before_the_edge(function, last, value)
                break
            if function(value) == 0 or function(value) * function(last) < 0:
                yield last, value
            last = value
    yield from _around_the_peak(function, sorted(tried), start)


def _before_the_edge(function: Function, defined: float, undefined: float) -> Iterator[Bracket]:
    for _ in range(_HALVINGS):
        middle = (defined + undefined) / 2
        if function(middle) * function(defined) <= 0:
            yield defined, middle
            return
        defined, undefined = (defined, middle) if math.isnan(function(middle)) else (middle, undefined)


def _around_the_peak(function: Function, tried: list[float], start: float) -> Iterator[Bracket]:
    """Between two modes the index has a peak, and long steps pass over the window in which it meets the target."""
    place = int(np.argmin([np.nan_to_num(abs(function(value)), nan=np.inf) for value in tried]))
    if not 0 < place < len(tried) - 1 or not abs(function(tried[place])) > 0:
        return
    low, best, high = tried[place - 1 : place + 2]
    if function(low) * function(best) < 0 or function(high) * function(best) < 0:  # a jump, which was tried
        return
    for _ in range(_SECTIONS):
        if all(abs(function(end) / function(best) - 1) < _FLAT for end in (low, high)):
            return
        value = best + _GOLDEN * (high - best if high - best > best - low else low - best)
        if function(value) * function(best) <= 0:
            yield (low if start < value else high), value
            return
        if abs(function(value)) < abs(function(best)):
            best, value = value, best
        low, high = (value, high) if value < best else (low, value)
