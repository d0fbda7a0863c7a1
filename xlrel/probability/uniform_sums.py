"""Sums of independent uniform variables: the composite rods and seams of Yeleiko and Zhernovyi."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from xlrel.arrays import Floats, flatten
from xlrel.errors import RangeError, count, positive, probability, require
from xlrel.probability.box_spline import integrated_density

MAX_TERMS = 1000


class Moments(NamedTuple):
    mean: Floats
    sd: Floats
    min: Floats
    max: Floats


def _terms(
    upper: Floats | Sequence[float], lower: Floats | Sequence[float], repeat: Floats
) -> tuple[list[float], list[float]]:
    """As plain lists: most sums have a few terms, on which NumPy is the slower."""
    highs, lows = _as_list(upper), _as_list(lower)
    highs, lows = highs * (len(lows) if len(highs) == 1 else 1), lows * (len(highs) if len(lows) == 1 else 1)
    for term, (high, low) in enumerate(zip(highs, lows, strict=True), 1):
        if high < low:
            raise RangeError(f"upper is {high:.10g} in term {term}, but it must not be below lower, {low:.10g}.")
    if not (isinstance(repeat, float | int) and 1 <= repeat <= MAX_TERMS / len(highs) and repeat % 1 == 0):
        count(repeat=repeat)
        total = repeat * len(highs)
        require(total <= MAX_TERMS, "upper and repeat make {n:.10g} terms, but the most is 1,000.", n=total)
    return highs, lows


def _as_list(values: Floats | Sequence[float]) -> list[float]:
    return [float(values)] if isinstance(values, float) else np.asarray(values, dtype=float).ravel().tolist()


def _as_integers(values: list[float]) -> tuple[list[int], int]:
    """The decimals that the floats were typed as, over one common denominator: ten times 0.1 is then exactly 1."""
    ratios = {value: Decimal(repr(value)).as_integer_ratio() for value in set(values)}
    unit = math.lcm(*(denominator for _, denominator in ratios.values()))
    integers = {value: numerator * (unit // denominator) for value, (numerator, denominator) in ratios.items()}
    return [integers[value] for value in values], unit


def _positions(
    highs: list[float], lows: list[float], points: list[float], repeats: list[float]
) -> tuple[list[tuple[list[int], int, int]], int]:
    """For each point: the widths, and its distances from the least and the greatest sum, in exact units."""
    size = len(highs)
    integers, unit = _as_integers(highs + lows + points)
    tops, bottoms = integers[:size], integers[size : 2 * size]
    widths = [top - bottom for top, bottom in zip(tops, bottoms, strict=True) if top > bottom]
    least, greatest = sum(bottoms), sum(tops)
    cases = zip(integers[2 * size :], map(int, repeats), strict=True)
    return [(sorted(widths * times), x - times * least, times * greatest - x) for x, times in cases], unit


def _side_by_side(points: Floats, repeat: Floats) -> tuple[tuple[int, ...], list[list[float]]]:
    if isinstance(points, float) and isinstance(repeat, float):
        return (), [[float(points)], [float(repeat)]]
    shape, columns = flatten(points, repeat)
    return shape, [column.tolist() for column in columns]


def pf(
    upper: Floats | Sequence[float], limit: Floats = 1.0, lower: Floats | Sequence[float] = 0.0, repeat: Floats = 1
) -> Floats:
    """P(sum ≥ limit). Yeleiko and Zhernovyi, eq. (3), for any number of terms of any widths."""
    shape, (limits, repeats) = _side_by_side(limit, repeat)
    cases, _ = _positions(*_terms(upper, lower, repeat), limits, repeats)
    return np.array([_upper_tail(*case) for case in cases]).reshape(shape)


def _upper_tail(widths: list[int], above_least: int, below_greatest: int) -> float:
    if above_least <= 0:
        return 1.0
    if below_greatest <= above_least:
        return integrated_density(widths, below_greatest, 1)
    return 1 - integrated_density(widths, above_least, 1)


def pdf(
    upper: Floats | Sequence[float], x: Floats, lower: Floats | Sequence[float] = 0.0, repeat: Floats = 1
) -> Floats:
    """The density of the sum. Yeleiko and Zhernovyi, eq. (9)."""
    shape, (points, repeats) = _side_by_side(x, repeat)
    cases, unit = _positions(*_terms(upper, lower, repeat), points, repeats)
    if not cases[0][0]:
        raise RangeError("upper equals lower in every term, so the sum is a constant and has no density.")
    return np.reshape([_density(widths, min(above, below), unit) for widths, above, below in cases], shape)


def _density(widths: list[int], inset: int, unit: int) -> float:
    if inset < 0 or (inset == 0 and len(widths) > 1):
        return 0.0
    if len(widths) == 1:
        return unit / widths[0]
    return integrated_density(widths, inset, 0) * (unit / inset)


def moments(upper: Floats | Sequence[float], lower: Floats | Sequence[float] = 0.0, repeat: Floats = 1) -> Moments:
    highs, lows = _terms(upper, lower, repeat)
    least, greatest = repeat * math.fsum(lows), repeat * math.fsum(highs)
    return Moments((least + greatest) / 2, np.sqrt(repeat / 12) * math.dist(highs, lows), least, greatest)


def critical_value(upper: Floats, pf: Floats) -> Floats:
    """The critical force or deflection that a variable uniform on (0, upper) exceeds with probability pf."""
    positive(upper=upper)
    probability(pf=pf)
    return upper * (1 - pf)


def joint_pf(capacity: Floats, coefficient: Floats, lower: Floats, upper: Floats) -> Floats:
    """P(capacity − coefficient · X < 0) for X uniform on (lower, upper). Yeleiko and Zhernovyi, section 4.2."""
    positive(coefficient=coefficient)
    message = "upper is {upper:.10g}, but it must not be below lower, {lower:.10g}."
    require(upper >= lower, message, upper=upper, lower=lower)
    excess = coefficient * upper - capacity
    with np.errstate(all="ignore"):
        return np.where(excess > 0, np.minimum(np.divide(excess, coefficient * (upper - lower)), 1), 0.0)
