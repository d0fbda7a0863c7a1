"""A formula with IF, MIN, MAX, ABS, lookups or rounding, as the smooth pieces of which it is made.

Each such step is a switch. A piece is the formula with every switch held as it stands at one point, together with the
limits within which the switches do stand so.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas import logic, lookups, value_codes
from xlrel.formulas.excel_math import KERNELS
from xlrel.formulas.operands import ERROR, ZERO
from xlrel.formulas.program import Kind, Program, Term

_ROUNDINGS = {
    kernel.function
    for name, kernel in KERNELS.items()
    if name.partition(".")[0] in ("INT", "TRUNC", "ROUND", "ROUNDUP", "ROUNDDOWN", "MROUND", "CEILING", "FLOOR")
}
_KINKS, _NEED_POSITIVE = (np.minimum, np.maximum, np.abs), (np.sqrt, np.log, np.log10)
# The end of a stair's tread is bracketed between powers of two, and then narrowed 64 times in each of eight rounds.
_REACHES, _CUTS, _ROUNDS = np.append(0.0, 2.0 ** np.arange(-50, 50)), 65, 8

#: How each switch stands: the same for every point of a piece.
Key = tuple[tuple[int, float], ...]


class Limit(NamedTuple):
    #: The register of the switch that sets it.
    switch: int
    #: Whether quite another formula may lie beyond it, as with IF or a lookup; not so with MIN or ROUND.
    is_branch: bool


@dataclass(frozen=True)
class Piece:
    #: Its outputs are the formula, and then a number for each limit, which is 0 or less inside the piece.
    program: Program
    limits: list[Limit]
    key: Key


class _Held(NamedTuple):
    """A switch as it stands: what it gives, and the pairs of a lower and a higher term that keep it so."""

    result: Term
    state: float
    pairs: list[tuple[Term, Term]]


def _is_branch(function: Callable[..., Any]) -> bool:
    is_lookup = getattr(function, "func", None) is lookups.bisect
    return is_lookup or function is np.sign or isinstance(function, logic.Comparison | lookups.Stair)


def has_branches(program: Program) -> bool:
    return any(_is_branch(function) for function, _ in program.steps.values())


def switch_count(program: Program) -> int:
    """A MIN or MAX of many terms counts once."""
    return len(program.choices()) + sum(_is_branch(function) for function, _ in program.steps.values())


def unrounded(program: Program) -> Program | None:
    """The formula without its rounding; None if it has none."""
    steps = {at: (np.positive, terms[:1]) for at, (function, terms) in program.steps.items() if function in _ROUNDINGS}
    return program.replacing(steps) if steps else None


def piece_at(program: Program, inputs: Array) -> Piece:
    """The piece in which these values of the inputs lie."""
    return _Holder(program, inputs).piece()


class _Holder:
    """Copies a program step by step, and holds each switch."""

    def __init__(self, program: Program, inputs: Array) -> None:
        self.program, self.out = program, program.new_builder()
        self.values = program.registers(inputs[:, None])
        #: By old register: its copy, and the switches that it depends on.
        self.copies: dict[int | None, Term] = {i: Term(Kind.NUMBER, register=i) for i in program.inputs}
        self.depends: dict[int | None, frozenset[int]] = {}
        self.held: dict[int, _Held] = {}

    def piece(self) -> Piece:
        options = dict(self.program.choices())
        for register, (function, terms) in self.program.steps.items():
            self._copy(register, function, options.get(register, terms))
        output = self.program.outputs[0]
        switches = sorted(self.depends.get(output.register, ()))
        pairs = [(switch, pair) for switch in switches for pair in self.held[switch].pairs]
        outputs = [self.copies.get(output.register, output), *(self.out.emit(np.subtract, *pair) for _, pair in pairs)]
        # A switch within a condition, as in IF(ABS(x) > 2, ...), leads to the other side of that condition.
        branches = set[int]().union(*(self.depends[at] for at in switches if _is_branch(self.program.steps[at][0])))
        limits = [Limit(switch, switch in branches) for switch, _ in pairs]
        return Piece(Program(self.out, outputs), limits, tuple((at, self.held[at].state) for at in switches))

    def _value(self, term: Term) -> float:
        return term.constant if term.register is None else float(np.ravel(self.values[term.register])[0])

    def _copy(self, register: int, function: Callable[..., Any], terms: Sequence[Term]) -> None:
        if function is logic.select:  # the branch that is not taken sets no limits
            terms = [terms[0], terms[1 if self._value(terms[0]) else 2]]
        copies = [self.copies.get(term.register, term) for term in terms]
        depends = frozenset[int]().union(*(self.depends.get(term.register, ()) for term in terms))
        if function is logic.select:
            self.copies[register] = copies[1]
        elif held := self._hold(function, copies, [self._value(term) for term in terms]):
            self.copies[register], self.held[register] = held.result, held
            depends |= {register}
        else:
            self.copies[register] = self.out.emit(function, *copies)
        self.depends[register] = depends

    def _hold(self, function: Callable[..., Any], terms: list[Term], values: list[float]) -> _Held | None:
        """None if the step is no switch."""
        varies = [term.register is not None for term in terms]
        if function is np.abs:
            terms, values = [terms[0], self.out.emit(np.negative, terms[0])], [values[0], -values[0]]
        if function in _KINKS:
            return _choice(terms, values, is_min=function is np.minimum)
        if function in _NEED_POSITIVE and varies[0] and values[0] < 0:  # an error, which IFERROR may catch
            return _Held(ERROR, 0.0, [(terms[0], ZERO)])
        if isinstance(function, logic.Test):
            result = float(function(np.float64(values[0])))
            return _Held(Term(Kind.LOGICAL, result), result, [])
        if isinstance(function, logic.Comparison) and any(varies):
            return _comparison(function, terms, values)
        if isinstance(function, lookups.Stair) and varies[0] and not np.isnan(values[0]):
            ends = [Term(Kind.NUMBER, end) if np.isfinite(end) else None for end in function.tread(values[0])]
            return _between(float(function(np.float64(values[0]))), terms[0], ends[0], ends[1])
        if (_is_branch(function) or function in _ROUNDINGS) and varies[0] and not any(varies[1:]):
            return _tread(lambda x: function(x, *map(np.float64, values[1:])), terms[0], values[0])
        return None


def _choice(terms: list[Term], values: list[float], is_min: bool) -> _Held:
    place = int(np.argmin(values) if is_min else np.argmax(values))
    chosen, others = terms[place], terms[:place] + terms[place + 1 :]
    return _Held(chosen, place, [(chosen, other) if is_min else (other, chosen) for other in others])


def _comparison(function: logic.Comparison, terms: list[Term], values: list[float]) -> _Held:
    result, (left, right) = float(function(*map(np.float64, values))), terms
    # Numbers that vary are never equal over a region; and text is not ordered by its code.
    is_ordered = function.operator not in ("=", "<>") and all(x < value_codes.BLANK for x in values)
    is_below = bool(result) == function.operator.startswith("<")
    pairs = [(left, right) if is_below else (right, left)] if is_ordered else []
    return _Held(Term(Kind.LOGICAL, result), float(result == 1), pairs)


def _tread(stair: Callable[[Array], Array], term: Term, x: float) -> _Held:
    """A function that is constant in stretches, held on the stretch where x lies."""
    level = float(stair(np.array([x]))[0])
    if np.isnan(level):
        return _Held(Term(Kind.NUMBER, level), np.inf, [])
    low, high = (_tread_end(stair, x + side * (abs(x) or 1.0) * _REACHES, level) for side in (-1, 1))
    return _between(level, term, low, high)


def _between(level: float, term: Term, low: Term | None, high: Term | None) -> _Held:
    pairs = [(a, b) for a, b in ((low, term), (term, high)) if a and b]
    return _Held(Term(Kind.NUMBER, level), np.inf if np.isnan(level) else level, pairs)


def _tread_end(stair: Callable[[Array], Array], path: Array, level: float) -> Term | None:
    """Where the stair leaves its level along a path that starts on it."""
    if np.all(stair(path) == level):
        return None
    for _ in range(_ROUNDS):
        first = int(np.argmax(stair(path) != level))
        path = np.linspace(path[first - 1], path[first], _CUTS)
    return Term(Kind.NUMBER, float(path[0]))
