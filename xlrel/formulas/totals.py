"""SUM, MIN, AVERAGE and their kin on samples."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import InputError
from xlrel.formulas import value_codes
from xlrel.formulas.operands import ERROR, NOT_AVAILABLE, ONE, ZERO, Block, Emitter, Operand, as_block, each, fixed
from xlrel.formulas.program import Kind, Term


def _entries(out: Emitter, operands: Sequence[Operand]) -> list[Term]:
    """The numbers among the arguments. In a range, text, blanks and logical values do not count.

    A cell that holds a number in some samples only is kept, of kind ANY.
    """
    entries = []
    for operand in operands:
        if not isinstance(operand, Block):
            entries.append(out.number(operand or ZERO))
            continue
        for term in operand.terms:
            if term.kind is Kind.NUMBER or (term.kind is Kind.ANY and term.register is not None):
                entries.append(term)
            elif term.kind is Kind.LOGICAL and (term.register is not None or np.isnan(term.constant)):
                entries.append(out.coded(term))  # it may still be an error
            elif term.kind is Kind.ANY and not value_codes.is_coded(term.constant):
                entries.append(out.number(term))
    return entries


def _or_else(out: Emitter, term: Term, neutral: float) -> Term:
    return out.emit(lambda x: np.where(value_codes.is_coded(x), neutral, x), term) if term.kind is Kind.ANY else term


def fold(out: Emitter, operation: Callable[..., Any], terms: list[Term]) -> Term:
    constants_first = sorted(terms, key=lambda term: term.register is not None)
    return reduce(partial(out.emit, operation), constants_first) if terms else ZERO


def _count(out: Emitter, entries: list[Term]) -> Term:
    sometimes = [out.emit(lambda x: 1.0 - value_codes.is_coded(x), term) for term in entries if term.kind is Kind.ANY]
    return fold(out, np.add, [Term(Kind.NUMBER, float(len(entries) - len(sometimes))), *sometimes])


def total(operation: Callable[..., Any], neutral: float, out: Emitter, *operands: Operand) -> Term:
    entries = _entries(out, operands)
    result = fold(out, operation, [_or_else(out, term, neutral) for term in entries])
    if neutral and all(term.kind is Kind.ANY for term in entries):
        return out.emit(lambda x, count: np.where(count > 0, x, 0.0), result, _count(out, entries))
    return result


def average(out: Emitter, *operands: Operand) -> Term:
    return out.emit(np.divide, total(np.add, 0.0, out, *operands), _count(out, _entries(out, operands)))


def sum_of_squares(out: Emitter, *operands: Operand) -> Term:
    return fold(out, np.add, [out.emit(np.square, _or_else(out, term, 0.0)) for term in _entries(out, operands)])


def count(out: Emitter, *operands: Operand) -> Term:
    entries = _entries(out, operands)
    return fold(
        out, np.add, [out.emit(lambda x: 1.0 - (np.isnan(x) | value_codes.is_coded(x)), term) for term in entries]
    )


def sum_of_products(out: Emitter, *operands: Operand) -> Term:
    blocks = [as_block(operand) for operand in operands]
    if len({block.shape for block in blocks}) > 1:
        return ERROR
    columns = zip(*(block.terms for block in blocks), strict=True)
    products = [fold(out, np.multiply, [_or_else(out, out.coded(term), 0.0) for term in terms]) for terms in columns]
    return fold(out, np.add, products)


def _ranked(rank: Floats, *values: Floats) -> Floats:
    """The value at that place from the smallest; between two places, the mean of both."""
    rank, *columns = np.broadcast_arrays(rank, *values)
    ordered = np.sort(columns, axis=0)
    size = np.sum(~value_codes.is_coded(ordered), axis=0)
    place = np.where(np.isinf(rank), (size + 1) / 2, np.where(rank < 0, size + 1 + rank, rank))
    valid = (place >= 1) & (place <= size) & ~np.isnan(ordered[-1])
    sides = [
        np.take_along_axis(ordered, side(np.where(valid, place, 1)).astype(int)[None] - 1, 0)[0]
        for side in (np.floor, np.ceil)
    ]
    return np.where(valid, sides[0] / 2 + sides[1] / 2, np.nan)


def median(out: Emitter, *operands: Operand) -> Term:
    entries = _entries(out, operands)
    return out.emit(partial(_ranked, np.inf), *entries) if entries else ERROR


def kth(side: int, out: Emitter, values: Operand, k: Operand) -> Operand:
    def picked(place: Floats, *columns: Floats) -> Floats:
        return _ranked(side * np.where(place >= 1, np.ceil(place), np.nan), *columns)

    entries = _entries(out, [values])
    return each(lambda place: out.emit(picked, out.number(place), *entries) if entries else ERROR, k)


def forecast(out: Emitter, x: Operand, ys: Operand, xs: Operand) -> Operand:
    """The least-squares line through the pairs of numbers: with two pairs, linear interpolation."""
    return _of_the_line(out, lambda at, mean_x, mean_y, gradient: mean_y + (at - mean_x) * gradient, x, ys, xs)


def _of_the_line(out: Emitter, answer: Callable[..., Floats], x: Operand, ys: Operand, xs: Operand) -> Operand:
    pairs = [[out.coded(term) for term in as_block(side).terms] for side in (xs, ys)]

    def on_line(at: Floats, *values: Floats) -> Floats:
        at, *columns = np.broadcast_arrays(at, *values)
        known = np.reshape(columns, (2, len(pairs[0]), *np.shape(at)))
        present = ~value_codes.is_coded(known).any(axis=0)
        means = np.where(present, known, 0).sum(axis=1) / present.sum(axis=0)
        dx, dy = np.where(present, known - means[:, None], 0)
        return answer(at, *means, (dx * dy).sum(axis=0) / (dx * dx).sum(axis=0))

    if len(pairs[0]) != len(pairs[1]):
        return NOT_AVAILABLE
    return each(lambda at: out.emit(on_line, out.number(at), *pairs[0], *pairs[1]), x)


def intercept(out: Emitter, ys: Operand, xs: Operand) -> Operand:
    return forecast(out, ZERO, ys, xs)


def slope(out: Emitter, ys: Operand, xs: Operand) -> Operand:
    return _of_the_line(out, lambda at, mean_x, mean_y, gradient: gradient, ZERO, ys, xs)


def spread(lost_freedom: int, is_root: bool, out: Emitter, *operands: Operand) -> Term:
    """The variance or the standard deviation, of a sample or of a population."""

    def of_numbers(*values: Floats) -> Floats:
        columns = np.array(np.broadcast_arrays(*values))
        present = ~value_codes.is_coded(columns)
        size = present.sum(axis=0)
        deviations = np.where(present, columns - np.where(present, columns, 0).sum(axis=0) / size, 0)
        variance = np.square(deviations).sum(axis=0) / np.maximum(size - lost_freedom, 0)
        return np.sqrt(variance) if is_root else variance

    entries = _entries(out, operands)
    return out.emit(of_numbers, *entries) if entries else ERROR


def trend(out: Emitter, ys: Operand, xs: Operand = None, new: Operand = None, has_constant: Operand = None) -> Operand:
    """The least-squares fit at new points. With several columns of x, as for a polynomial, those must be constant."""
    values = as_block(ys)
    counting = iter(range(1, len(values.terms) + 1))
    known = as_block(xs or Block([[Term(Kind.NUMBER, float(next(counting))) for _ in row] for row in values.rows]))
    points, is_free = as_block(new or known), has_constant is None or bool(fixed(has_constant, "the const of TREND"))
    if len(known.terms) == len(values.terms):
        if is_free:
            return forecast(out, points, values, known)
        gradient = out.emit(np.divide, sum_of_products(out, known, values), sum_of_products(out, known, known))
        return each(lambda at: out.emit(np.multiply, gradient, out.number(at)), points)
    if values.shape[0] == 1:
        return as_block(
            trend(out, values.transposed(), known.transposed(), points.transposed(), has_constant)
        ).transposed()
    if values.shape != (known.shape[0], 1) or points.shape[1] != known.shape[1]:
        return ERROR
    design = np.array([[fixed(term, "each known x of TREND") for term in row] + [1.0] * is_free for row in known.rows])
    if not np.isfinite(design).all():
        return ERROR
    scale = np.maximum(np.abs(design).max(axis=0), 1e-300)
    weights = [Block([[Term(Kind.NUMBER, w)] for w in row]) for row in np.linalg.pinv(design / scale) / scale[:, None]]
    coefficients = Block([[sum_of_products(out, row, values) for row in weights]])
    return Block([[sum_of_products(out, coefficients, Block([row + [ONE] * is_free]))] for row in points.rows])


def subtotal(out: Emitter, kind: Operand, *operands: Operand) -> Operand:
    """As in the total row of a table."""
    name = {1: "AVERAGE", 2: "COUNT", 4: "MAX", 5: "MIN", 6: "PRODUCT", 9: "SUM"}.get(
        int(np.nan_to_num(fixed(kind, "the kind of SUBTOTAL"))) % 100
    )
    if name is None:
        raise InputError("this kind of SUBTOTAL is not supported on random values")
    return FUNCTIONS[name][0](out, *operands)


_MANY, _HUGE = 255, float(np.finfo(float).max)
FUNCTIONS: dict[str, tuple[Callable[..., Operand], int, int]] = {
    "SUM": (partial(total, np.add, 0.0), 1, _MANY),
    "PRODUCT": (partial(total, np.multiply, 1.0), 1, _MANY),
    "MIN": (partial(total, np.minimum, _HUGE), 1, _MANY),
    "MAX": (partial(total, np.maximum, -_HUGE), 1, _MANY),
    "AVERAGE": (average, 1, _MANY),
    "COUNT": (count, 1, _MANY),
    "MEDIAN": (median, 1, _MANY),
    "SUMSQ": (sum_of_squares, 1, _MANY),
    "SUMPRODUCT": (sum_of_products, 1, _MANY),
    "SUBTOTAL": (subtotal, 2, _MANY),
    **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), (forecast, 3, 3)),
    "TREND": (trend, 1, 4),
    "SLOPE": (slope, 2, 2),
    "INTERCEPT": (intercept, 2, 2),
    **dict.fromkeys(("STDEV", "STDEV.S"), (partial(spread, 1, True), 1, _MANY)),
    **dict.fromkeys(("STDEVP", "STDEV.P"), (partial(spread, 0, True), 1, _MANY)),
    **dict.fromkeys(("VAR", "VAR.S"), (partial(spread, 1, False), 1, _MANY)),
    **dict.fromkeys(("VARP", "VAR.P"), (partial(spread, 0, False), 1, _MANY)),
    "SMALL": (partial(kth, 1), 2, 2),
    "LARGE": (partial(kth, -1), 2, 2),
}
