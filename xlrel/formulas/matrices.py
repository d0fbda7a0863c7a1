"""MMULT, MINVERSE and MDETERM on samples: enough for a small truss or frame that is solved on a sheet."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from xlrel.arrays import Array, Floats, in_blocks
from xlrel.errors import InputError
from xlrel.formulas import value_codes
from xlrel.formulas.operands import ERROR, ZERO, Block, Emitter, Operand, as_block
from xlrel.formulas.program import Kind, Term
from xlrel.formulas.totals import fold

# The inverses of a whole block of samples are held at once: about 200 MB at this size.
_LARGEST_INVERSE = 40
_MATRICES_AT_ONCE = 1024


def _numbers(out: Emitter, operand: Operand) -> Block:
    """Text, a blank or a logical value in a matrix is an error."""

    def strict(term: Term) -> Term:
        if term.kind is Kind.NUMBER:
            return term
        return out.emit(lambda x: np.where(value_codes.is_coded(x), np.nan, x), out.coded(term))

    return Block([[strict(term) for term in row] for row in as_block(operand).rows])


def _holds_an_error(*blocks: Block) -> bool:
    return any(term.register is None and np.isnan(term.constant) for block in blocks for term in block.terms)


def product(out: Emitter, first: Operand, second: Operand) -> Operand:
    left, right = _numbers(out, first), _numbers(out, second)
    if left.shape[1] != right.shape[0] or _holds_an_error(left, right):
        return ERROR

    def dot(row: list[Term], column: list[Term]) -> Term:
        pairs = (pair for pair in zip(row, column, strict=True) if ZERO not in pair)  # most of a stiffness matrix is 0
        return fold(out, np.add, [out.emit(np.multiply, *pair) for pair in pairs])

    columns = right.transposed().rows
    return Block([[dot(row, column) for column in columns] for row in left.rows])


class _OnMatrices:
    """One step that gathers the entries of each sample's matrix, and operates on all the matrices."""

    def __init__(self, operation: Callable[[Array], Array], block: Block) -> None:
        self.operation, self.size = operation, block.shape[0]
        self.constants = np.array([term.constant for term in block.terms])
        self.places = [i for i, term in enumerate(block.terms) if term.register is not None]
        self.varying = [block.terms[i] for i in self.places]
        self.cost = 600 + 40 * self.size**2 + self.size**3

    def __call__(self, *entries: Floats) -> Array:
        """The samples run along the first axis."""
        samples = np.stack(np.broadcast_arrays(*map(np.atleast_1d, entries)), axis=1) if entries else np.empty((1, 0))
        with np.errstate(all="ignore"):
            return in_blocks(self._of, _MATRICES_AT_ONCE, samples) if len(samples) else self._of(samples)

    def _of(self, samples: Array) -> Array:
        matrices = np.tile(self.constants, (len(samples), 1))
        matrices[:, self.places] = samples
        result = self.operation(matrices.reshape(-1, self.size, self.size))
        return np.where(np.isfinite(result), result, np.nan)


def _inverses(matrices: Array) -> Array:
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices)[0] == 0)[:, None, None]
        return np.where(singular, np.nan, np.linalg.inv(np.where(singular, np.eye(matrices.shape[1]), matrices)))


def _entry(place: tuple[Any, ...], results: Array) -> Array:
    return results[:, *place]


def _square(operation: Callable[[Array], Array], gives_a_matrix: bool, out: Emitter, matrix: Operand) -> Operand:
    block = _numbers(out, matrix)
    size = block.shape[0]
    if size != block.shape[1] or _holds_an_error(block):
        return ERROR
    if size > _LARGEST_INVERSE:
        raise InputError(f"a matrix of random values has {size} rows, but the most is {_LARGEST_INVERSE}")
    step = _OnMatrices(operation, block)
    places = [[(r, c) for c in range(size)] for r in range(size)] if gives_a_matrix else [[()]]
    if not step.varying:
        known = step()
        return Block([[Term(Kind.NUMBER, float(_entry(place, known)[0])) for place in row] for row in places])
    results = out.emit(step, *step.varying)
    if not gives_a_matrix:
        return results
    return Block([[out.emit(partial(_entry, place), results) for place in row] for row in places])


FUNCTIONS: dict[str, tuple[Callable[..., Operand], int, int]] = {
    "MMULT": (product, 2, 2),
    "MINVERSE": (partial(_square, _inverses, True), 1, 1),
    "MDETERM": (partial(_square, np.linalg.det, False), 1, 1),
}
