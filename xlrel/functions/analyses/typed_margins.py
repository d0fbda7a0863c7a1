"""Analyses of a margin typed as text. Results are kept, so that ten items cost one analysis."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Grid, is_blank, shown
from xlrel.errors import InputError, RangeError
from xlrel.formulas.margin_text import compile_margin, unused_helpers
from xlrel.formulas.program import Program
from xlrel.functions.analyses import on_samples
from xlrel.functions.analyses.answers import Problem
from xlrel.functions.analyses.correlation_table import read_correlation
from xlrel.functions.analyses.variable_table import VariableTable, read_table
from xlrel.limit_state.variables import Variable

Result = TypeVar("Result")
rules = cache(on_samples.rules)
_MOST_NAMED = 8


def remembered(
    work: Callable[..., Result],
    limit_state: Grid,
    table: Grid,
    correlation: Grid | None,
    *options: Any,
    built_in: tuple[Variable, ...] = (),
    formulas: tuple[str, ...] = (),
) -> Result:
    """`built_in` are constants that the table does not list; `formulas` are others that may use the helper lines."""
    read = read_table(table)
    matrix = None if correlation is None else read_correlation(correlation, read.variables).tobytes()
    outcome = _outcome(work, margin_lines(limit_state), read, matrix, built_in, formulas, *options)
    if isinstance(outcome, ValueError):
        raise outcome.with_traceback(None)
    return outcome


@lru_cache(maxsize=256)
def _outcome(
    work: Callable[..., Any],
    lines: tuple[str, ...],
    table: VariableTable,
    matrix: bytes | None,
    built_in: tuple[Variable, ...],
    formulas: tuple[str, ...],
    *options: Any,
) -> Any:
    """A refusal is kept too: it can take as long to reach as a result."""
    correlation = None if matrix is None else np.frombuffer(matrix).reshape(len(table.variables), -1)
    try:
        return work(typed_problem(lines, table, correlation, built_in, formulas), *options)
    except (InputError, RangeError) as error:
        return (InputError if isinstance(error, InputError) else RangeError)(str(error))


def margin_lines(limit_state: Grid) -> tuple[str, ...]:
    cells = [cell for row in limit_state for cell in row if not is_blank(cell)]
    for cell in cells:
        if not isinstance(cell, str):
            raise InputError(f'limit_state holds {shown(cell)}, but it must be a formula typed as text, like "R - S".')
    return tuple(line for cell in cells for line in cell.splitlines() if not is_blank(line))


def typed_problem(
    lines: tuple[str, ...],
    table: VariableTable,
    correlation: Array | None,
    built_in: Sequence[Variable] = (),
    formulas: Sequence[str] = (),
) -> Problem:
    def compiled(variables: Sequence[Variable]) -> tuple[Program, set[str]]:
        return _compiled(lines, tuple(_Input(v.name, 0.0 if v.is_random else v.mean, v.is_random) for v in variables))

    program, used = compiled([*table.variables, *built_in])

    def program_of(variables: Sequence[Variable]) -> Program:
        return program if variables is table.variables else compiled(variables)[0]

    warnings = table.warnings
    if unused := unused_helpers(lines, formulas):
        listed = ", ".join(unused[:_MOST_NAMED]) + ", ..." * (len(unused) > _MOST_NAMED)
        warnings += (f"The margin never uses {listed}: only the last line counts, so join ways to fail with MIN.",)
    return Problem(program_of, table.variables, correlation, used, warnings)


class _Input(NamedTuple):
    name: str
    mean: float
    is_random: bool


@lru_cache(maxsize=16)
def _compiled(lines: tuple[str, ...], inputs: tuple[_Input, ...]) -> tuple[Program, set[str]]:
    """Only the constants are compiled in, so a change to a random variable needs no new program."""
    return compile_margin(lines, inputs, rules())
