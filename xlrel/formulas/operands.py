"""What a formula is compiled from: single terms and ranges of them, with Excel's conversions between types."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrel.arrays import Floats, stretched
from xlrel.errors import InputError
from xlrel.formulas import value_codes
from xlrel.formulas.program import Builder, Kind, Term

ZERO, ONE = Term(Kind.NUMBER, 0.0), Term(Kind.NUMBER, 1.0)
ERROR, NOT_AVAILABLE = Term(Kind.NUMBER, np.nan), Term(Kind.NUMBER, value_codes.NOT_AVAILABLE)
_MAX_ARRAY = 100_000


@dataclass
class Block:
    """A range or an array. A reference to one cell is a block too, because SUM reads it unlike a typed value."""

    rows: list[list[Term]]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @cached_property
    def terms(self) -> list[Term]:
        return [term for row in self.rows for term in row]

    def transposed(self) -> "Block":
        return Block([list(column) for column in zip(*self.rows, strict=True)])

    def element(self, row: int, column: int) -> Term:
        return stretched(self.rows, row, column, NOT_AVAILABLE)


#: None is an omitted argument.
Operand = Term | Block | None


def as_block(operand: Operand) -> Block:
    return operand if isinstance(operand, Block) else Block([[operand or ZERO]])


def each(function: Callable[..., Term], *operands: Operand) -> Term | Block:
    """Apply a function of single terms, element by element where an operand is an array."""
    if not any(isinstance(operand, Block) for operand in operands):
        return function(*(operand or ZERO for operand in operands))
    blocks = [as_block(operand) for operand in operands]
    height, width = (max(block.shape[axis] for block in blocks) for axis in (0, 1))
    if height * width > _MAX_ARRAY:
        raise InputError(f"it works on an array of more than {_MAX_ARRAY:,} values")
    rows = [[function(*(block.element(r, c) for block in blocks)) for c in range(width)] for r in range(height)]
    return rows[0][0] if height == width == 1 else Block(rows)


def fixed(operand: Operand, what: str) -> float:
    """The value of an argument that must be one constant number."""
    terms = as_block(operand).terms
    if len(terms) > 1 or terms[0].register is not None:
        raise InputError(f"{what} must be one value that does not depend on a variable")
    constant = terms[0].constant
    return (
        float(constant == value_codes.TRUE)
        if terms[0].kind is Kind.ANY and value_codes.is_coded(constant)
        else constant
    )


class Emitter(Builder):
    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self.coding = value_codes.Coding()

    def number(self, term: Term) -> Term:
        if term.kind is Kind.ANY:
            return self.emit(self.coding.to_number, term)
        return term if term.kind is Kind.NUMBER else Term(Kind.NUMBER, term.constant, term.register)

    def condition(self, term: Term) -> Term:
        """A number that is 0 for false. Text is an error here, even if it spells a number."""
        return self.emit(self._truth, term) if term.kind is Kind.ANY else term

    def _truth(self, x: Floats) -> Floats:
        return np.where(value_codes.is_text(x), np.nan, self.coding.to_number(x))

    def coded(self, term: Term) -> Term:
        return self.emit(value_codes.code_logical, term, kind=Kind.ANY) if term.kind is Kind.LOGICAL else term

    def alike(self, terms: list[Term]) -> tuple[Kind, list[Term]]:
        """The terms in one representation, so that samples can be picked from any of them."""
        kinds = {term.kind for term in terms if term.register is not None or not np.isnan(term.constant)}
        if len(kinds) > 1:
            return Kind.ANY, [self.coded(term) for term in terms]
        return kinds.pop() if kinds else Kind.NUMBER, terms
