"""Two checks of a traced calculation, each by another route: against the engine, and against the host."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Cell, CellError, shown
from xlrel.errors import InputError
from xlrel.formulas.program import Program
from xlrel.workbook.addresses import Address
from xlrel.workbook.tracing.sheet_model import SheetModel

_RANDOM_POINTS, _FAR_OUT = 24, 2.5
# Two programs agree to this share of a cell's own size. A difference of nearly equal numbers may be all rounding noise,
# of this share of the sheet's largest number, which counts only if it shows in a result.
_TOLERANCE, _NOISE = 1e-7, 1e-13


class Difference(NamedTuple):
    cell: Address
    ours: Cell
    theirs: Cell


def agree(ours: Any, theirs: Any, tolerance: float = 0.0) -> bool:
    """Any error is as good as another. Calc knows TRUE as 1."""
    if isinstance(ours, float | bool) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=_TOLERANCE, abs_tol=tolerance)
    return type(ours) is type(theirs) and (isinstance(ours, CellError) or ours == theirs)


class Verification:
    """Compares every compiled formula with the engine at the means and at random points, half of them far out."""

    @np.errstate(all="ignore")
    def __init__(self, model: SheetModel) -> None:
        self.model, self.cells, variables = model, model.engine.cells, model.variables
        scores = np.random.default_rng(0).standard_normal((len(variables), _RANDOM_POINTS))
        scores[:, ::2] *= _FAR_OUT
        points = np.array([[v.mean, *np.ravel(v.law.value(u))] for v, u in zip(variables, scores, strict=True)])
        self._terms = [model.term(cell) for cell in self.cells]
        self._program = Program(model, self._terms)
        theirs = [model.engine.at(point) for point in points.T]
        # The median, as a point near a pole would excuse any difference.
        sizes = [_median([abs(x) for x in row if type(x) is float]) for row in zip(*theirs, strict=True)]
        noise, results = _NOISE * max(sizes, default=0.0), set(model.trace.results)
        #: How far each cell may be off.
        self.tolerances = {
            cell: _TOLERANCE * size + noise * (cell not in results)
            for cell, size in zip(self.cells, sizes, strict=True)
        }
        self.points = 0
        self._compare(points, theirs)

    def also_at(self, values: Sequence[float]) -> None:
        """One more point: the design point is where a difference would matter most. It is left by a hair, as it often
        lies on the edge of a branch. Each variable has a hair of its own, or a ratio would stay on that edge.
        """
        hairs = 1e-5 * np.random.default_rng(0).standard_normal(len(values))
        point = [
            x * (1 + hair) if variable.is_random else variable.mean
            for x, hair, variable in zip(values, hairs, self.model.variables, strict=True)
        ]
        self._compare(np.array(point)[:, None], [self.model.engine.at(point)])

    def _compare(self, points: Array, theirs: list[list[Any]]) -> None:
        self.points += points.shape[1]
        compiled = self._program.run(points[self._program.inputs])
        for cell, term, ours, row in zip(self.cells, self._terms, compiled, zip(*theirs, strict=True), strict=True):
            tolerance = self.tolerances[cell]
            samples = ours.tolist() if np.ndim(ours) else [float(ours)] * len(row)
            for k, (x, expected) in enumerate(zip(samples, row, strict=True)):
                if type(expected) is float and abs(x - expected) <= tolerance:
                    continue
                value = CellError("an error") if math.isnan(x) else self.model.coding.value(term.kind, x)
                if not agree(value, expected, tolerance):
                    at = ", ".join(f"{v.name} = {points[i, k]:.6g}" for i, v in enumerate(self.model.variables[:8]))
                    raise InputError(
                        f"{cell} does not match: compiled it gives {shown(value)}, in the spreadsheet engine "
                        f"{shown(expected)} (at {at}); rewrite it more plainly."
                    )

    def against_the_host(self) -> list[Difference]:
        """The traced cells that the host gives another value at the sheet's own inputs, in the order of calculation."""
        book, unknown = self.model.book, self.model.trace.host.unknown
        return [
            Difference(cell, ours, book.stored(cell))
            for cell, ours in zip(self.cells, self.model.engine.present, strict=True)
            if book.formula_cell(cell) not in unknown and not agree(ours, book.stored(cell), self.tolerances[cell])
        ]


def _median(numbers: list[float]) -> float:
    return sorted(numbers)[len(numbers) // 2] if numbers else 0.0
