"""From a formula's tree to NumPy steps, with Excel's meaning. Nothing is ever passed to `eval`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from xlrel.errors import InputError, suggestion
from xlrel.formulas import conditional_totals, excel_distributions, excel_math, logic, lookups, matrices, totals, units
from xlrel.formulas.operands import ERROR, NOT_AVAILABLE, ZERO, Block, Emitter, Operand, as_block, each
from xlrel.formulas.program import Term
from xlrel.formulas.syntax import COMPARISONS, Call, Error, Literal, Matrix, Node

#: A function of a compiler and its operands, and the least and the most operands that it takes.
Rule = tuple[Callable[..., Operand], int, int]
_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_LARGEST_PRODUCT_POWER = 8
_WIDEST_WINDOW = 100


def _numeric(function: Callable[..., Any], out: Emitter, *operands: Operand) -> Operand:
    return each(lambda *terms: out.emit(function, *map(out.number, terms)), *operands)


def _power(out: Emitter, *operands: Operand) -> Operand:
    def one(base: Term, exponent: Term) -> Term:
        base, exponent = out.number(base), out.number(exponent)
        if exponent.register is not None or exponent.constant not in range(1, _LARGEST_PRODUCT_POWER + 1):
            return out.emit(excel_math.power, base, exponent)
        # Multiplying is many times faster than a general power.
        result = base
        for bit in bin(int(exponent.constant))[3:]:
            result = out.emit(np.square, result)
            if bit == "1":
                result = out.emit(np.multiply, result, base)
        return result

    return each(one, *operands)


def _converted(out: Emitter, number: Operand, *names: Operand) -> Operand:
    def one(x: Term, source: Term, target: Term) -> Term:
        if source.register is not None or target.register is not None:
            raise InputError("the units of CONVERT must not depend on a variable")
        found = units.conversion(*(str(out.coding.value(unit.kind, unit.constant)) for unit in (source, target)))
        return NOT_AVAILABLE if found is None else out.emit(lambda x: x * found[0] + found[1], out.number(x))

    return each(one, number, *names)


RULES: dict[str, Rule] = {
    **{
        name: (partial(_numeric, function), least, most)
        for name, (function, least, most) in (excel_math.KERNELS | excel_distributions.KERNELS).items()
    },
    **logic.FUNCTIONS,
    **totals.FUNCTIONS,
    **lookups.FUNCTIONS,
    **conditional_totals.FUNCTIONS,
    **matrices.FUNCTIONS,
    "POWER": (_power, 2, 2),
    "CONVERT": (_converted, 3, 3),
}


def _apart_from_numbers(node: Node) -> tuple[Node | None, float]:
    """i+1 as i and 1."""
    match node:
        case Literal(float(number)):
            return None, number
        case Call("()", (inner,)):
            return _apart_from_numbers(inner)
        case Call("+" | "-" as sign, (inner, Literal(float(number)))):
            rest, more = _apart_from_numbers(inner)
            return rest, more + (number if sign == "+" else -number)
        case Call("+", (Literal(float()) as first, inner)):
            return _apart_from_numbers(Call("+", (inner, first)))
    return node, 0.0


def _steps_between(first: list[Node], last: list[Node]) -> list[int]:
    """How far the positions of one INDEX are from those of another; nothing unless that is always the same."""
    if len(first) != len(last) or len(first) > 2:
        return []
    pairs = [(_apart_from_numbers(a), _apart_from_numbers(b)) for a, b in zip(first, last, strict=True)]
    steps = [int(j - i) for (a, i), (b, j) in pairs if a == b and (j - i).is_integer() and abs(j - i) < _WIDEST_WINDOW]
    return steps if len(steps) == len(pairs) else []


class Compiler(Emitter):
    """A subclass says what the names or references in a tree stand for. Errors are clauses about "it", the formula."""

    def __init__(self, inputs: int, more_rules: Mapping[str, Rule]) -> None:
        super().__init__(inputs)
        self.rules = RULES | dict(more_rules)
        self._locals: dict[str, Operand] = {}

    def leaf(self, node: Node) -> Operand:
        raise NotImplementedError

    def is_computed(self, node: Node) -> bool:
        """Whether a subclass has the value of this node already."""
        return False

    def remedy(self, function: str) -> str:
        """What to add to the message about a function that has no rule."""
        return suggestion(function, self.rules, 0.75)

    def compile(self, node: Node) -> Operand:
        match node:
            case Call("LET", args):
                return self._let(args)
            case Call(name, args) if name in totals.FUNCTIONS and name != "SUMPRODUCT":
                return self._call(name, [self._stretch(arg) or self.compile(arg) for arg in args])
            case Call(name, args) if name in conditional_totals.FUNCTIONS:
                return self._call(name, [self._conditional_argument(name, i, arg) for i, arg in enumerate(args)])
            case Call(":", (Call("INDEX", (table, *first)), Call("INDEX", (same, *last)))) if table == same and (
                steps := _steps_between(first, last)
            ):
                return lookups.window(self, self.compile(table), [self.compile(place) for place in first], steps)
            case Call(name, args):
                return self._call(name, [self.compile(arg) for arg in args])
            case Literal(value):
                return None if value is None else self.coding.term(value)
            case Error(code):
                return NOT_AVAILABLE if code == "#N/A" else ERROR
            case Matrix(rows):
                return Block([[as_block(self.compile(cell)).terms[0] for cell in row] for row in rows])
        return self._locals.get(getattr(node, "text", "").casefold()) or self.leaf(node)

    def _conditional_argument(self, name: str, position: int, node: Node) -> Any:
        is_joined = isinstance(node, Call) and node.name == "&" and not self.is_computed(node)
        if isinstance(node, Call) and is_joined and conditional_totals.is_criterion(name, position):
            return conditional_totals.Joined(*map(self.compile, node.args))
        return self.compile(node)

    def _stretch(self, node: Node) -> Block | None:
        """INDEX(list, i):INDEX(list, j), for a function that passes over blanks: the list, blank outside i to j."""
        match node:
            case Call(":", (Call("INDEX", (entries, first)), Call("INDEX", (same, last)))) if entries == same:
                if _steps_between([first], [last]):
                    return None
                block = as_block(self.compile(entries))
                ends = [self.number(as_block(self.compile(end)).terms[0]) for end in (first, last)]
                return lookups.stretch(self, block.terms, *ends) if 1 in block.shape else None
        return None

    def _let(self, args: tuple[Node, ...]) -> Operand:
        if len(args) < 3 or len(args) % 2 == 0 or not all(hasattr(name, "text") for name in args[:-1:2]):
            raise InputError("LET needs pairs of a name and a value, and then a result")
        outer = dict(self._locals)
        for name, value in zip(args[:-1:2], args[1::2], strict=True):
            self._locals[getattr(name, "text", "").casefold()] = self.compile(value) or ZERO
        result, self._locals = self.compile(args[-1]), outer
        return result

    def _call(self, name: str, operands: list[Operand]) -> Operand:
        if len(operands) == 2 and name in _ARITHMETIC:
            return _numeric(_ARITHMETIC[name], self, *operands)
        if name in COMPARISONS:
            return each(partial(logic.compare, name, self), *operands)
        match name:
            case "^":
                return _power(self, *operands)
            case "-":
                return _numeric(np.negative, self, *operands)
            case "%":
                return _numeric(np.divide, self, operands[0], self.coding.term(100.0))
            case "+" | "()":
                return operands[0]
            case "@":
                return as_block(operands[0]).terms[0]
            case ":" | "#" | "ANCHORARRAY":
                raise InputError("a range that is computed is not supported here; give its cells")
            case " " | ",":
                raise InputError("it has two values with no arithmetic operator between them")
            case "&":
                raise InputError("joining text with & is not supported on random values")
        if name not in self.rules:
            raise InputError(f"the function {name} is not supported on random values{self.remedy(name)}")
        rule, least, most = self.rules[name]
        if not least <= len(operands) <= most:
            wanted = str(least) if least == most else f"{least} to {most}"
            raise InputError(f"{name} takes {wanted} argument{'s' * (most != 1)}, not {len(operands)}")
        return rule(self, *operands)
