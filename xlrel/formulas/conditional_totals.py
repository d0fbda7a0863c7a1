"""SUMIF, COUNTIF and their kin on samples."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import InputError
from xlrel.formulas import excel_math, totals, value_codes
from xlrel.formulas.operands import ERROR, ZERO, Block, Emitter, Operand, as_block, each
from xlrel.formulas.program import Kind, Term
from xlrel.formulas.value_codes import BLANK, EMPTY_TEXT, Coding

_OPERATOR = re.compile(r"(<>|<=|>=|[<>=]|)(.*)", re.DOTALL)
_WILDCARDS = {"*": ".*", "?": "."}


class Joined(NamedTuple):
    """A criterion written as ">"&A1."""

    operator: Operand
    value: Operand


def is_criterion(name: str, position: int) -> bool:
    if name not in FUNCTIONS:
        return False
    return position == 1 if name.endswith("IF") else position > 0 and position % 2 == (name == "COUNTIFS")


def _typed(out: Emitter, criterion: Term) -> tuple[str, Term]:
    """The operator of a criterion, and the value that it compares with."""
    if criterion.register is not None or criterion.kind is not Kind.ANY:
        return "=", criterion
    text = out.coding.value(Kind.ANY, criterion.constant)
    if not isinstance(text, str):
        return "=", ZERO if text is None else criterion
    operator, rest = _OPERATOR.findall(text)[0]
    if not np.isnan(number := excel_math.spelled_number(rest)):
        return operator or "=", out.coding.term(number)
    if operator and not rest:
        return operator, out.coding.term(None)
    return operator or "=", out.coding.term({"TRUE": True, "FALSE": False}.get(rest.upper(), rest))


def _fits_the_text(coding: Coding, pattern: str, x: Floats) -> Any:
    pieces = re.findall(r"~[*?~]|.", pattern, re.DOTALL)
    regex = "".join(_WILDCARDS.get(piece) or re.escape(piece[-1]) for piece in pieces)
    codes = np.unique(np.extract(value_codes.is_text(x), x))
    fitting = [c for c in codes if re.fullmatch(regex, str(coding.value(Kind.ANY, c)), re.IGNORECASE | re.DOTALL)]
    return np.isin(x, [*fitting, *[BLANK] * (not pattern)])


def _meets(coding: Coding, operator: str, x: Floats, wanted: Floats) -> Floats:
    """1 where an entry meets the criterion, else 0. An order holds only between values of one type."""
    if operator not in ("=", "<>"):
        alike = (value_codes.type_rank(x) == value_codes.type_rank(wanted)) & (x != BLANK)
        return (alike & (excel_math.compare(operator, coding.to_order(x), coding.to_order(wanted)) == 1)) + 0.0
    if np.ndim(wanted) == 0 and wanted >= EMPTY_TEXT:
        equal = _fits_the_text(coding, str(coding.value(Kind.ANY, float(wanted))), x)
    else:
        # Text that spells the number is equal to it, but is not left out by <>.
        spelled = value_codes.is_text(x) & ~value_codes.is_coded(wanted) & (operator == "=")
        entry = np.where(spelled, coding.to_number(x), coding.to_order(x))
        equal = excel_math.compare("=", entry, coding.to_order(wanted)) == 1
    return (equal == (operator == "=")) + 0.0


def _operator(out: Emitter, operand: Operand) -> str:
    term = as_block(operand).terms[0]
    text = out.coding.value(term.kind, term.constant) if term.register is None else None
    if not isinstance(text, str) or _OPERATOR.findall(text)[0][1]:
        raise InputError('a criterion on random values can join only an operator and a value, as in ">"&A1')
    return text or "="


def _conditional(reduce: Callable[..., Term], out: Emitter, values: Operand, *tests: Any) -> Operand:
    """`tests` are pairs of a range and its criterion."""
    entries, ranges, criteria = as_block(values), [as_block(block) for block in tests[::2]], tests[1::2]
    if len(tests) % 2 or any(block.shape != entries.shape for block in ranges):
        return ERROR
    operators = [_operator(out, c.operator) if isinstance(c, Joined) else None for c in criteria]

    def one(*wanted: Term) -> Term:
        rules = [(op, value) if op else _typed(out, value) for op, value in zip(operators, wanted, strict=True)]
        chosen = []
        for entry, *tested in zip(entries.terms, *(block.terms for block in ranges), strict=True):
            results = [
                out.emit(partial(_meets, out.coding, operator), out.coded(term), out.coded(value))
                for term, (operator, value) in zip(tested, rules, strict=True)
            ]
            if ZERO not in results:
                chosen.append((totals.fold(out, np.multiply, results), entry))
        return reduce(out, chosen)

    return each(one, *(c.value if isinstance(c, Joined) else c for c in criteria))


def _count(out: Emitter, chosen: list[tuple[Term, Term]]) -> Term:
    return totals.fold(out, np.add, [meets for meets, _ in chosen])


def _of_the_chosen(name: str, out: Emitter, chosen: list[tuple[Term, Term]]) -> Any:
    """The plain function, of a range that is blank wherever the criteria are not met."""

    def kept(meets: Floats, x: Floats) -> Floats:
        return np.where(meets != 0, x, BLANK)

    entries = [
        x if meets.register is None else out.emit(kept, meets, out.coded(x), kind=Kind.ANY) for meets, x in chosen
    ]
    return totals.FUNCTIONS[name][0](out, Block([entries or [out.coding.term(None)]]))


def _with_one_test(name: str, out: Emitter, tested: Operand, criterion: Any, values: Operand = None) -> Operand:
    return _conditional(partial(_of_the_chosen, name), out, values or tested, tested, criterion)


def _counted(out: Emitter, *tests: Any) -> Operand:
    return _conditional(_count, out, tests[0], *tests)


FUNCTIONS: dict[str, tuple[Callable[..., Operand], int, int]] = {
    "COUNTIF": (_counted, 2, 2),
    "COUNTIFS": (_counted, 2, 254),
    **{f"{name}IF": (partial(_with_one_test, name), 2, 3) for name in ("SUM", "AVERAGE")},
    **{
        f"{name}IFS": (partial(_conditional, partial(_of_the_chosen, name)), 3, 255)
        for name in ("SUM", "AVERAGE", "MIN", "MAX")
    },
}
