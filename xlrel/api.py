"""The analysis of any limit state, for Python programs: what REL_ANALYZE and REL_FORM give, as one frozen result."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlrel.arrays import Array
from xlrel.cells import Grid
from xlrel.errors import InputError
from xlrel.formulas.program import Builder, Kind, Program, Term
from xlrel.functions.analyses import answers, typed_margins
from xlrel.functions.analyses.correlation_table import read_correlation
from xlrel.functions.analyses.variable_table import read_table
from xlrel.limit_state import DEFAULT_TARGET_COV, METHODS, analysis
from xlrel.limit_state.model import Model
from xlrel.limit_state.sensitivity import Share, shares
from xlrel.limit_state.variables import Variable

__all__ = ["Result", "Share", "analyze"]


@dataclass(frozen=True)
class Result:
    pf: float
    #: Infinite if no failure, or nothing but failure, was found.
    beta: float
    #: The 95 % interval of pf; None for the methods form and sorm.
    interval: tuple[float, float] | None
    method: str
    #: None if FORM found no design point, and `design_point` is then empty.
    form_beta: float | None
    design_point: Mapping[str, Share]
    evaluations: int
    note: str
    #: What may make the result mean other than it seems to; none for a sound model.
    warnings: tuple[str, ...]


def analyze(
    margin: str | Callable[..., ArrayLike],
    variables: Mapping[str, Mapping[str, Any]],
    correlation: Mapping[tuple[str, str], float] | None = None,
    *,
    method: str = "auto",
    target_cov: float = DEFAULT_TARGET_COV,
    seed: int = 0,
) -> Result:
    """The probability that a margin is below zero. Raises `InputError` or `RangeError`.

    `margin` is text in Excel's language, or a function that takes each variable by name as an array of samples.
    `variables` holds, by name, the columns of a row in the table of variables. `correlation` holds pairs of names.
    """
    if method not in METHODS:
        raise InputError(f"method is {method!r}, but it must be one of: {', '.join(METHODS)}.")
    table = read_table(_table(variables))
    pairs = [[*pair, _cell(rho)] for pair, rho in (correlation or {}).items()]
    matrix = read_correlation(pairs, table.variables) if pairs else None
    if callable(margin):
        model, warnings = Model(_program(margin, table.variables), table.variables, matrix), table.warnings
    else:
        problem = typed_margins.typed_problem(typed_margins.margin_lines([[margin]]), table, matrix)
        model, warnings = problem.model(), problem.warnings
    found = analysis.analyze(model, method, target_cov, seed)
    rows = shares(model, found.design) if found.design else []
    return Result(
        found.pf,
        found.beta,
        found.interval,
        found.method,
        found.design.beta if found.design else None,
        MappingProxyType({row.name: row for row in rows}),
        found.evaluations,
        answers.analysis_table(model, found).note,
        (*warnings, *found.warnings),
    )


def _cell(value: Any) -> Any:
    return float(value) if isinstance(value, numbers.Real) and not isinstance(value, bool) else value


def _table(variables: Mapping[str, Mapping[str, Any]]) -> Grid:
    if not isinstance(variables, Mapping) or not all(isinstance(row, Mapping) and row for row in variables.values()):
        raise InputError('variables must be like {"R": {"distribution": "normal", "mean": 27, "sd": 2.7}}.')
    columns = list(dict.fromkeys(column for row in variables.values() for column in row))
    return [["name", *columns], *([name, *(_cell(row.get(key)) for key in columns)] for name, row in variables.items())]


def _program(margin: Callable[..., ArrayLike], variables: Sequence[Variable]) -> Program:
    @np.errstate(all="ignore")
    def step(*values: Array) -> Array:
        # Copies, as a function may change its arguments in place.
        samples = [np.array(row) for row in np.broadcast_arrays(*values)]
        result = np.asarray(margin(**{v.name: row for v, row in zip(variables, samples, strict=True)}))
        if result.shape != samples[0].shape or result.dtype.kind not in "fi":
            raise InputError("margin must return an array with a number for each sample, below zero at failure.")
        return result.astype(float)

    builder = Builder(len(variables))
    terms = [Term(Kind.NUMBER, v.mean, i if v.is_random else None) for i, v in enumerate(variables)]
    return Program(builder, [builder.emit(step, *terms)])
