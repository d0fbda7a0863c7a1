"""Comparisons, conditions and tests on samples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import InputError
from xlrel.formulas import excel_math, value_codes
from xlrel.formulas.operands import NOT_AVAILABLE, ZERO, Block, Emitter, Operand, as_block, each
from xlrel.formulas.program import Kind, Term

FALSE, TRUE = Term(Kind.LOGICAL, 0.0), Term(Kind.LOGICAL, 1.0)


@dataclass(frozen=True)
class Comparison:
    operator: str
    #: Needed only if the sides can differ in type.
    coding: value_codes.Coding | None = None

    def __call__(self, left: Floats, right: Floats) -> Floats:
        return excel_math.compare(self.operator, self._as_other_type(left, right), self._as_other_type(right, left))

    def _as_other_type(self, x: Floats, other: Floats) -> Floats:
        if self.coding is None:
            return x
        stand_in = np.choose(value_codes.type_rank(other), [0.0, value_codes.EMPTY_TEXT, value_codes.FALSE])
        return self.coding.to_order(np.where(x == value_codes.BLANK, stand_in, x))


def compare(operator: str, out: Emitter, left: Term, right: Term) -> Term:
    if left.kind is right.kind is not Kind.ANY:
        return out.emit(Comparison(operator), left, right, kind=Kind.LOGICAL)
    return out.emit(Comparison(operator, out.coding), out.coded(left), out.coded(right), kind=Kind.LOGICAL)


def select(condition: Floats, yes: Floats, no: Floats) -> Floats:
    return np.where(condition == 0, no, yes + 0 * condition)


def _is_fixed(operand: Operand) -> bool:
    terms = as_block(operand).terms
    return len(terms) == 1 and terms[0].register is None


def branch(out: Emitter, condition: Operand, yes: Operand, no: Operand = FALSE) -> Operand:
    def one(test: Term, *results: Term) -> Term:
        test = out.condition(test)
        if test.register is None and not np.isnan(test.constant):
            return results[test.constant == 0]
        kind, alike = out.alike(list(results))
        return out.emit(select, test, *alike, kind=kind)

    if _is_fixed(condition) and not np.isnan(test := out.condition(as_block(condition).terms[0]).constant):
        return (yes if test else no) or ZERO
    return each(one, condition, yes, no)


def first_true(out: Emitter, *pairs: Operand, otherwise: Operand = NOT_AVAILABLE) -> Operand:
    if len(pairs) % 2:
        raise InputError("IFS needs a value for each condition")
    for i in reversed(range(0, len(pairs), 2)):
        otherwise = branch(out, pairs[i], pairs[i + 1], otherwise)
    return otherwise


def switch(out: Emitter, value: Operand, *cases: Operand) -> Operand:
    otherwise = cases[-1] if len(cases) % 2 else NOT_AVAILABLE
    pairs = list(cases[: len(cases) // 2 * 2])
    pairs[::2] = [each(partial(compare, "=", out), value, case) for case in pairs[::2]]
    return first_true(out, *pairs, otherwise=otherwise)


@dataclass(frozen=True)
class Test:
    """1 where a value is of some type, such as an error."""

    predicate: Callable[[Floats], Any]

    def __call__(self, x: Floats) -> Floats:
        return self.predicate(x) + 0.0


def catch(caught: Callable[[Floats], Any], out: Emitter, value: Operand, fallback: Operand) -> Operand:
    def one(*terms: Term) -> Term:
        kind, alike = out.alike(list(terms))
        return out.emit(select, out.emit(Test(caught), alike[0]), alike[1], alike[0], kind=kind)

    return each(one, value, fallback)


def test(predicate: Callable[[Floats], Any], out: Emitter, value: Operand) -> Operand:
    return each(lambda term: out.emit(Test(predicate), out.coded(term), kind=Kind.LOGICAL), value)


def negate(out: Emitter, value: Operand) -> Operand:
    return each(lambda term: out.emit(lambda x: (x == 0) + 0 * x, out.condition(term), kind=Kind.LOGICAL), value)


def combine(rule: str, out: Emitter, *operands: Operand) -> Term:
    """AND, OR or XOR. Text and blanks in a range are passed over; an error is not."""
    terms = [
        out.coded(term) if isinstance(operand, Block) else out.condition(term)
        for operand in operands
        for term in as_block(operand).terms
    ]

    def combined(*values: Floats) -> Floats:
        true: Any = 0.0
        counted: Any = 0.0
        for x in values:
            present = ~(value_codes.is_text(x) | (x == value_codes.BLANK))
            true, counted = true + (present & (x != 0) & (x != value_codes.FALSE)) + 0 * x, counted + present
        result = true == counted if rule == "AND" else true > 0 if rule == "OR" else true % 2 == 1
        return excel_math.only_if(counted > 0, result + 0 * true)

    return out.emit(combined, *terms, kind=Kind.LOGICAL)


_MANY = 255
#: Each function, and the least and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Operand], int, int]] = {
    "TRUE": (lambda out: TRUE, 0, 0),
    "FALSE": (lambda out: FALSE, 0, 0),
    "NA": (lambda out: NOT_AVAILABLE, 0, 0),
    "IF": (branch, 2, 3),
    "IFS": (first_true, 2, _MANY),
    "SWITCH": (switch, 3, _MANY),
    "IFERROR": (partial(catch, np.isnan), 2, 2),
    "IFNA": (partial(catch, value_codes.is_not_available), 2, 2),
    "NOT": (negate, 1, 1),
    **{rule: (partial(combine, rule), 1, _MANY) for rule in ("AND", "OR", "XOR")},
    "ISERROR": (partial(test, np.isnan), 1, 1),
    "ISNA": (partial(test, value_codes.is_not_available), 1, 1),
    "ISERR": (partial(test, lambda x: np.isnan(x) & ~value_codes.is_not_available(x)), 1, 1),
    "ISNUMBER": (partial(test, lambda x: ~(np.isnan(x) | value_codes.is_coded(x))), 1, 1),
    "ISTEXT": (partial(test, value_codes.is_text), 1, 1),
    "ISLOGICAL": (partial(test, value_codes.is_logical), 1, 1),
    "ISBLANK": (partial(test, lambda x: x == value_codes.BLANK), 1, 1),
}
