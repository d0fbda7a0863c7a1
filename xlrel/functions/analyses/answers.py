"""The items of an analysis, a design point or an inverse design, whether the margin was typed or traced."""

import math
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from xlrel.arrays import Array
from xlrel.cells import CellError, NotApplicable, clean, shown
from xlrel.errors import InputError, RangeError, suggestion
from xlrel.formulas.margin_text import find_name
from xlrel.formulas.program import Program
from xlrel.functions.analyses.items import AnalysisTable, DesignTable, FormTable
from xlrel.limit_state import analysis, inverse, sensitivity
from xlrel.limit_state.allowance import ASKED_FOR
from xlrel.limit_state.form import design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.variables import Variable
from xlrel.probability.index import beta_to_pf

_LARGEST_USUAL_PF = 0.1


@dataclass(frozen=True)
class Problem:
    #: The margin, for these variables or for the same ones with other values.
    program_of: Callable[[Sequence[Variable]], Program]
    variables: Sequence[Variable]
    correlation: Array | None
    #: The names of the variables that the margin reads.
    used: Collection[str]
    #: Those that reading the margin and the tables gave rise to.
    warnings: tuple[str, ...]

    def model(self, variables: Sequence[Variable] | None = None) -> Model:
        variables = variables or self.variables
        return Model(self.program_of(variables), variables, self.correlation)


def analyze(problem: Problem, method: str, target_cov: float, seed: int) -> AnalysisTable:
    model = problem.model()
    return analysis_table(model, analysis.analyze(model, method, target_cov, seed), problem.warnings)


def analysis_table(model: Model, result: analysis.Analysis, warnings: Sequence[str] = ()) -> AnalysisTable:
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
    warned = " ".join((*warnings, *result.warnings))
    return AnalysisTable(result.pf, beta, low, high, result.method, form_beta, result.evaluations, note, warned)


def form(problem: Problem) -> FormTable:
    model = problem.model()
    found = design_points(model, effort=ASKED_FOR)
    names, values, alphas, importances, factors = map(list, zip(*sensitivity.shares(model, found), strict=True))
    no_factor = NotApplicable(
        "#NUM!", "The partial factor would divide by 0: give a characteristic value that is not 0."
    )
    factors = [no_factor if math.isnan(factor) else factor for factor in factors]
    return FormTable(
        names,
        values,
        alphas,
        importances,
        factors,
        found.beta,
        float(beta_to_pf(found.beta)),
        " ".join((*problem.warnings, *analysis.form_warnings(model, found))),
    )


def unknown_name(problem: Problem, unknown: str) -> str:
    """As the table spells it."""
    names = [variable.name for variable in problem.variables]
    name = find_name(unicodedata.normalize("NFC", clean(unknown)), names)
    if name is None:
        raise InputError(
            f"unknown is {shown(unknown)}, but it must be a name in variables{suggestion(unknown, names)}."
        )
    if name not in problem.used:
        raise RangeError(f"unknown is {shown(unknown)}, which the margin does not use: choose one that it does.")
    return name


def design(problem: Problem, unknown: str, target_beta: float, method: str) -> DesignTable:
    name = unknown_name(problem, unknown)

    def model_at(mean: float) -> Model:
        return problem.model([v.with_mean(mean) if v.name == name else v for v in problem.variables])

    variable = next(variable for variable in problem.variables if variable.name == name)
    found = inverse.required_mean(model_at, variable, target_beta, method)
    return DesignTable(found.value, " ".join((*problem.warnings, *target_warnings(target_beta), *found.warnings)))


def target_warnings(target_beta: float) -> list[str]:
    if not 0 < target_beta <= _LARGEST_USUAL_PF:
        return []
    return [f"target_beta is {target_beta:g}, which looks like a probability: REL_PF_TO_BETA gives its index."]
