"""A margin as a function of independent standard normal variables."""

from collections.abc import Callable, Sequence
from copy import copy

import numpy as np

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.formulas.program import Program
from xlrel.limit_state.variables import MAX_VARIABLES, Joint, Variable, score_correlation

_NUMBERS_IN_A_BLOCK = 2_000_000
_LARGEST_BLOCK = 16_384


class Tally:
    """Counts evaluations of the margin, and tells a watcher."""

    def __init__(self, watcher: Callable[[int], None] | None = None) -> None:
        self.count = 0
        #: The cost of every program run so far. A search runs few samples at once, so its time goes with this.
        self.work = 0.0
        self._watcher = watcher

    def add(self, evaluations: int, program: Program) -> None:
        self.count += evaluations
        self.work += program.cost
        if self._watcher:
            self._watcher(self.count)


class Model:
    """Its dimensions are the random variables that the margin depends on. A sample is a column."""

    def __init__(
        self,
        program: Program,
        variables: Sequence[Variable],
        correlation: Array | None = None,
        tally: Tally | None = None,
    ) -> None:
        if len(variables) > MAX_VARIABLES:
            raise RangeError(f"variables has {len(variables):,} rows, but the most is {MAX_VARIABLES}.")
        self.variables, self.tally = list(variables), tally or Tally()
        for variable in variables:
            _ = variable.law  # a fault in a variable is refused even if the margin does not use it
        #: The correlation of the normal scores of all the variables.
        self.correlation = None if correlation is None else score_correlation(variables, correlation)
        self.is_reversed = False
        self._load(program)

    def _load(self, program: Program) -> None:
        self.program = program
        among_inputs = None if self.correlation is None else self.correlation[np.ix_(program.inputs, program.inputs)]
        self.joint = Joint([self.variables[i].law for i in program.inputs], among_inputs)
        self.size = len(program.inputs)
        #: How many samples to evaluate at once, and the work for each in simple operations.
        self.block = min(max(_NUMBERS_IN_A_BLOCK // (program.width + 3 * self.size), 256), _LARGEST_BLOCK)
        self.cost = self.joint.cost + program.cost + 10

    def running(self, program: Program) -> "Model":
        """Another margin of the same variables."""
        other = copy(self)
        other._load(program)
        return other

    def lifted(self, part: "Model", u: Array) -> Array:
        """The nearest points to the origin at which the variables of a part have the values that they have at `u`."""
        rows = np.searchsorted(self.program.inputs, part.program.inputs)
        factor = np.eye(self.size) if self.joint.factor is None else self.joint.factor
        return factor[rows].T @ (u if part.joint.factor is None else np.linalg.lstsq(part.joint.factor.T, u)[0])

    def reversed(self) -> "Model":
        """The model that fails where this one is safe."""
        other = copy(self)
        other.is_reversed = not self.is_reversed
        return other

    def margin(self, u: Array) -> Array:
        """NaN where the formula is undefined."""
        if u.shape[1] > self.block:
            return np.concatenate([self.margin(u[:, i : i + self.block]) for i in range(0, u.shape[1], self.block)])
        return self.at(self.joint.values(u), u.shape[1])

    def outputs(self, program: Program, u: Array) -> Array:
        """A row for each output of another program of some of this model's variables. None of them is reversed."""
        self.tally.add(u.shape[1], program)
        values = dict(zip(self.program.inputs, self.joint.values(u), strict=True))
        rows = np.empty((len(program.outputs), u.shape[1]))
        for row, output in zip(rows, program.run([values[i] for i in program.inputs]), strict=True):
            row[:] = output
        return rows

    def random_margins(self, rng: np.random.Generator, count: int) -> Array:
        """Faster than `margin` of random scores, for up to a block of samples."""
        return self.at(self.joint.draw(rng, count), count)

    def at(self, values: Array | list[Array], count: int) -> Array:
        """The margin at rows of the variables' own values."""
        self.tally.add(count, self.program)
        g = self.program.run(values)[0] if self.size else np.full(count, self.program.run(values)[0])
        return np.where(g == 0, -1e-300, -g) if self.is_reversed else g
