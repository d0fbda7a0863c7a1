"""A formula as a flat list of NumPy operations, which runs on many samples at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.excel_math import finite


class Kind(Enum):
    NUMBER = "number"
    #: 0 or 1.
    LOGICAL = "logical"
    #: A number, or the code of a text, a logical value or a blank: see `value_codes`.
    ANY = "any"


@dataclass(frozen=True, slots=True)
class Term:
    """One value of a formula: a constant, or the register that holds its samples."""

    kind: Kind
    constant: float = 0.0
    register: int | None = None


Step = tuple[Callable[..., Any], tuple[Term, ...]]
#: Coefficients by input; the key None holds the constant term.
Affine = dict[int | None, float]


class Builder:
    """Collects the steps. Registers start with the inputs, and each step fills the next."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.steps: list[Step] = []
        self._registers: dict[Step, int] = {}

    def emit(self, function: Callable[..., Any], *terms: Term, kind: Kind = Kind.NUMBER) -> Term:
        """A step, unless the same one is there already; or its result at once if every operand is constant."""
        if all(term.register is None for term in terms):
            with np.errstate(all="ignore"):
                return Term(kind, float(finite(function(*(np.float64(term.constant) for term in terms)))))
        new = self.inputs + len(self.steps)
        if (register := self._registers.setdefault((function, terms), new)) == new:
            self.steps.append((function, terms))
        return Term(kind, register=register)


class Program:
    """The steps that some outputs need."""

    def __init__(self, builder: Builder, outputs: Sequence[Term]) -> None:
        self.outputs, self._builder = list(outputs), builder
        needed = {term.register for term in outputs}
        self._steps = []
        for index in reversed(range(len(builder.steps))):
            if (register := builder.inputs + index) in needed:
                function, terms = builder.steps[index]
                last_uses = {term.register for term in terms if term.register is not None} - needed
                needed |= last_uses
                operands = [np.float64(term.constant) if term.register is None else term.register for term in terms]
                self._steps.append((register, function, operands, last_uses))
        self._steps.reverse()
        #: The inputs that the outputs depend on.
        self.inputs = sorted(register for register in needed if register is not None and register < builder.inputs)
        live = accumulate((1 - len(last_uses) for *_, last_uses in self._steps), initial=0)
        #: The most arrays that are held at once, and the work for one sample in simple operations.
        self.width = len(self.inputs) + max(live) + 8
        self.cost = sum(_cost(function, len(operands)) for _, function, operands, _ in self._steps)

    def run(self, samples: Sequence[Array] | Array) -> list[Any]:
        """The outputs, given a row of samples for each of `inputs`."""
        registers = self.registers(samples, keep_all=False)
        return [term.constant if term.register is None else registers[term.register] for term in self.outputs]

    def registers(self, samples: Sequence[Array] | Array, keep_all: bool = True) -> dict[int, Any]:
        """The samples of every input and step."""
        registers = dict(zip(self.inputs, samples, strict=True))
        with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
            for register, function, operands, last_uses in self._steps:
                arguments = [registers[x] if type(x) is int else x for x in operands]
                try:
                    registers[register] = function(*arguments)
                except FloatingPointError:  # so the rare infinity is found at no cost to the other steps
                    with np.errstate(all="ignore"):
                        registers[register] = finite(function(*arguments))
                for finished in () if keep_all else last_uses:
                    del registers[finished]
        return registers

    @cached_property
    def steps(self) -> dict[int, Step]:
        """By the register that each fills, in the order in which they run."""
        return {register: self._builder.steps[register - self._builder.inputs] for register, *_ in self._steps}

    def new_builder(self) -> Builder:
        """An empty one, for another program of the same inputs."""
        return Builder(self._builder.inputs)

    def giving(self, outputs: Sequence[Term]) -> "Program":
        """The program that gives these of its terms."""
        return Program(self._builder, outputs)

    def replacing(self, steps: Mapping[int, Step]) -> "Program":
        """The program in which other steps fill these registers."""
        builder = self.new_builder()
        builder.steps = list(self._builder.steps)
        for register, step in steps.items():
            builder.steps[register - builder.inputs] = step
        return Program(builder, self.outputs)

    def choices(self) -> list[tuple[int, list[Term]]]:
        """The register of each MIN and MAX, the last first, with the terms that it chooses from."""
        found: dict[int, list[Term]] = {}
        for register, function, _, last_uses in self._steps:
            if function is np.minimum or function is np.maximum:
                found[register] = []
                for term in self.steps[register][1]:
                    inner = -1 if term.register is None else term.register
                    is_same = inner in found and inner in last_uses and self.steps[inner][0] is function
                    found[register] += found.pop(inner) if is_same else [term]
        return list(reversed(found.items()))

    def choosing(self, register: int, option: Term) -> "Program":
        """The program in which that MIN or MAX always gives this term."""
        return self.replacing({register: (np.positive, (option,))})

    def affine(self) -> Affine | None:
        """The first output as a linear function of the inputs, if it is one."""
        forms: dict[int, Affine] = {index: {index: 1.0} for index in self.inputs}
        for register, function, operands, last_uses in self._steps:
            parts: list[Affine] = [forms[x] if type(x) is int else {None: float(x)} for x in operands]
            fixed = [type(x) is not int for x in operands]
            if function in _SIGNS:
                factors = list(_SIGNS[function])
            elif function is np.multiply and any(fixed):
                factors = [0.0, parts[0][None]] if fixed[0] else [parts[1][None], 0.0]
            elif function is np.divide and fixed[1] and parts[1][None]:
                factors = [1 / parts[1][None], 0.0]
            else:
                return None
            total: Affine = {}
            forms[register] = total
            for factor, part in zip(factors, parts, strict=True):
                for key, coefficient in part.items():
                    total[key] = total.get(key, 0.0) + factor * coefficient
            for finished in last_uses:
                del forms[finished]
        output = self.outputs[0]
        return {None: output.constant} if output.register is None else forms[output.register]


_SIGNS: dict[Any, tuple[float, ...]] = {np.add: (1.0, 1.0), np.subtract: (1.0, -1.0), np.negative: (-1.0,)}
_SIMPLE = (np.add, np.subtract, np.multiply, np.divide, np.negative, np.abs, np.minimum, np.maximum, np.square, np.sqrt)


def _cost(function: Callable[..., Any], operands: int) -> float:
    return 1 if function in _SIMPLE else getattr(function, "cost", 6 + 3 * operands)
