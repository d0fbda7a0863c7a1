"""xlrel's own functions as parts of a compiled margin."""

from typing import Any

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import CellError, to_grid
from xlrel.errors import InputError
from xlrel.formulas import value_codes
from xlrel.formulas.compiler import Rule
from xlrel.formulas.operands import Emitter, Operand, as_block, each
from xlrel.formulas.program import Kind, Term
from xlrel.functions.machinery.calling import call
from xlrel.functions.machinery.registry import FUNCTIONS, Function

# These take about a millisecond a sample, so far fewer samples fit in the same work.
_SLOW = (
    "REL_MEAN_RATIO",
    "SILO_RING_CHECK",
    "SILO_MEAN_FACTOR",
    "SILO_RIB_HEIGHT",
    "UNIFSUM_PF",
    "UNIFSUM_PDF",
    "REL_MAXIMA",
    "REL_MODEL",
)
# On the fewest samples that a simulation takes, these would need half an hour.
_TOO_SLOW = ("REL_FLOOR_LOAD",)
_TEXT_ITEMS = ("zone", "note", "dist", "distribution", "source", "warnings")


class _Sampled:
    """One call, on the samples of those arguments that vary."""

    def __init__(self, function: Function, out: Emitter, arguments: list[Any]) -> None:
        self.function, self.out, self.arguments = function, out, arguments
        self.cost = 20_000 if function.name in _SLOW else 300

    def __call__(self, *samples: Array) -> Any:
        columns = iter(samples)
        arguments = [
            self._cells(value, next(columns)) if isinstance(value, Term) else value for value in self.arguments
        ]
        cells = to_grid(call(self.function, arguments))[0]
        if set(map(type, cells)) != {float}:
            cells = [self._sample(cell) for cell in cells]
        return np.broadcast_to(cells, samples[0].shape) if np.ndim(samples[0]) else cells[0]

    def _cells(self, term: Term, samples: Array) -> list[Any]:
        if term.kind is Kind.NUMBER and not np.isnan(samples).any():
            return np.ravel(samples).tolist()
        return [_cell(self.out, term.kind, x) for x in np.ravel(samples).tolist()]

    def _sample(self, cell: Any) -> float:
        if isinstance(cell, CellError):
            return value_codes.NOT_AVAILABLE if cell.code == "#N/A" else np.nan
        return self.out.coding.term(cell).constant


def _cell(out: Emitter, kind: Kind, x: float) -> Any:
    return (
        CellError("#N/A" if value_codes.is_not_available(x) else "#VALUE!")
        if np.isnan(x)
        else out.coding.value(kind, x)
    )


def _rule(function: Function) -> Rule:
    def compiled(out: Emitter, *operands: Operand) -> Operand:
        fixed: list[Any] = [None] * len(function.parameters)
        singles = []
        for i, (parameter, operand) in enumerate(zip(function.parameters, operands, strict=False)):
            block = as_block(operand)
            if not parameter.kind.whole:
                singles += [i] * (operand is not None)
            elif any(term.register is not None for term in block.terms):
                raise InputError(f"the list {parameter.name} of {function.name} must not depend on a variable")
            elif operand is not None:
                fixed[i] = [[_cell(out, term.kind, term.constant) for term in row] for row in block.rows]
        if function.item_position is not None and function.item_position not in singles:
            raise InputError(f"{function.name} needs its item here, so that it gives one value")

        def one(*terms: Term) -> Term:
            arguments = list(fixed)
            for i, term in zip(singles, terms, strict=True):
                arguments[i] = term if term.register is not None else _cell(out, term.kind, term.constant)
            varying = [term for term in terms if term.register is not None]
            if not varying:
                result = call(function, arguments)
                if isinstance(result, CellError):
                    raise InputError(f"{function.name} gives {result.code} ({result.message.rstrip('.')})")
                return out.coding.term(to_grid(result)[0][0])
            if function.name in _TOO_SLOW:
                raise InputError(f"{function.name} must not depend on a variable: give it the nominal values")
            gives_text = function.item_position is not None and arguments[function.item_position] in _TEXT_ITEMS
            return out.emit(_Sampled(function, out, arguments), *varying, kind=Kind.ANY if gives_text else Kind.NUMBER)

        return each(one, *(operands[i] for i in singles))

    return compiled, sum(parameter.required for parameter in function.parameters), len(function.parameters)


def _is_analysis(function: Function) -> bool:
    return any(parameter.name == "variables" for parameter in function.parameters)


def rules() -> dict[str, Rule]:
    """Every function but the analyses, which cannot be nested."""
    return {name: _rule(function) for name, function in FUNCTIONS.items() if not _is_analysis(function)}
