"""The work behind REL_ANALYZE, REL_FORM and REL_DESIGN. Results are kept, so that ten items cost one analysis."""

import math
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import CellError, Grid, NotApplicable, clean, is_blank, shown
from xlrel.errors import InputError, RangeError, suggestion
from xlrel.formulas.margin_text import compile_margin, find_name
from xlrel.functions.analyses import on_samples
from xlrel.functions.analyses.items import AnalysisTable, FormTable
from xlrel.functions.analyses.variable_table import read_correlation, read_variables
from xlrel.limit_state import analysis, inverse, sensitivity
from xlrel.limit_state.form import design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.variables import Variable
from xlrel.probability.index import beta_to_pf

Result = TypeVar("Result")
_rules = cache(on_samples.rules)


def remembered(
    work: Callable[..., Result], limit_state: Grid, table: Grid, correlation: Grid | None, *options: Any
) -> Result:
    variables = read_variables(table)
    matrix = None if correlation is None else read_correlation(correlation, variables).tobytes()
    outcome = _outcome(work, _lines(limit_state), variables, matrix, *options)
    if isinstance(outcome, ValueError):
        raise outcome.with_traceback(None)
    return outcome


@lru_cache(maxsize=256)
def _outcome(
    work: Callable[..., Any],
    lines: tuple[str, ...],
    variables: tuple[Variable, ...],
    matrix: bytes | None,
    *options: Any,
) -> Any:
    """A refusal is kept too: it can take as long to reach as a result."""
    correlation = None if matrix is None else np.frombuffer(matrix).reshape(len(variables), -1)
    try:
        return work(lines, variables, correlation, *options)
    except (InputError, RangeError) as error:
        return (InputError if isinstance(error, InputError) else RangeError)(str(error))


def _lines(limit_state: Grid) -> tuple[str, ...]:
    cells = [cell for row in limit_state for cell in row if not is_blank(cell)]
    for cell in cells:
        if not isinstance(cell, str):
            raise InputError(f'limit_state holds {shown(cell)}, but it must be a formula typed as text, like "R - S".')
    return tuple(line for cell in cells for line in cell.splitlines() if not is_blank(line))


def _model(lines: Sequence[str], variables: Sequence[Variable], correlation: Array | None) -> Model:
    return Model(compile_margin(lines, variables, _rules())[0], variables, correlation)


def analyze(
    lines: Sequence[str],
    variables: Sequence[Variable],
    correlation: Array | None,
    method: str,
    target_cov: float,
    seed: int,
) -> AnalysisTable:
    model = _model(lines, variables, correlation)
    return analysis_table(model, analysis.analyze(model, method, target_cov, seed))


def analysis_table(model: Model, result: analysis.Analysis) -> AnalysisTable:
    no_interval = NotApplicable("#NUM!", f"The method {result.method} gives no interval: use the method auto.")
    no_form = NotApplicable("#NUM!", "FORM found no design point, so there is no form_beta: use beta.")
    beta: float | CellError = result.beta
    if math.isinf(result.beta):
        beta = CellError("#NUM!", f"beta has no finite value: use pf and its interval. {result.notes[0]}")
    low, high = result.interval or (no_interval, no_interval)
    unused = [v.name for i, v in enumerate(model.variables) if v.is_random and i not in model.program.inputs]
    listed = ", ".join(unused[:8]) + ", ..." * (len(unused) > 8)
    note = " ".join((*result.notes, *[f"The margin does not depend on {listed}."] * bool(unused)))
    form_beta = result.design.beta if result.design else no_form
    return AnalysisTable(result.pf, beta, low, high, result.method, form_beta, result.evaluations, note)


def form(lines: Sequence[str], variables: Sequence[Variable], correlation: Array | None) -> FormTable:
    model = _model(lines, variables, correlation)
    found = design_points(model)
    names, values, alphas, importances, factors = map(list, zip(*sensitivity.shares(model, found), strict=True))
    no_factor = NotApplicable(
        "#NUM!", "The partial factor would divide by 0: give a characteristic value that is not 0."
    )
    factors = [no_factor if math.isnan(factor) else factor for factor in factors]
    return FormTable(names, values, alphas, importances, factors, found.beta, float(beta_to_pf(found.beta)))


def design(
    lines: Sequence[str],
    variables: Sequence[Variable],
    correlation: Array | None,
    unknown: str,
    target_beta: float,
    method: str,
) -> float:
    names = [variable.name for variable in variables]
    name = find_name(clean(unknown), names)
    if name is None:
        raise InputError(
            f"unknown is {shown(unknown)}, but it must be a name in variables{suggestion(unknown, names)}."
        )
    if name not in compile_margin(lines, variables, _rules())[1]:
        raise RangeError(f"unknown is {shown(unknown)}, which the margin does not use: choose one that it does.")

    def model_at(mean: float) -> Model:
        return _model(lines, [inverse.with_mean(v, mean) if v.name == name else v for v in variables], correlation)

    return inverse.required_mean(model_at, variables[names.index(name)], target_beta, method)
