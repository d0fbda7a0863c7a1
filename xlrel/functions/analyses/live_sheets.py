"""The work behind REL_SHEET and its kin. An analysis is kept by what was traced, so that none can be stale."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from xlrel.cells import Grid, shown
from xlrel.errors import InputError, RangeError
from xlrel.functions.add_in import XLREL
from xlrel.functions.analyses import answers
from xlrel.functions.analyses.items import AnalysisTable, DesignTable, FormTable
from xlrel.functions.analyses.own_sheet import OwnSheet, Tables
from xlrel.functions.analyses.sheet_cliffs import jump_warnings
from xlrel.functions.analyses.study import Settings, studied
from xlrel.workbook.addresses import Area
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.sources import Reference
from xlrel.workbook.tracing.locating import table_values
from xlrel.workbook.tracing.open_books import OpenBook, calling_cell_error, open_book
from xlrel.workbook.tracing.verifying import Verification

Result = TypeVar("Result")
_MOST_KEPT = 256
#: A refusal is kept too: it can take as long to reach as a result.
_outcomes: dict[tuple[Any, ...], Any] = {}
#: The cells whose analyses are under way. From a file, one may have to compute another.
_callers: list[Area | None] = []


def remembered(
    work: Callable[..., Result], result: Grid, kind: str, variables: Grid, correlation: Grid | None, *options: Any
) -> Result:
    with without_garbage_collection():
        sheet = _traced(result[0][0], kind, variables, correlation)
    key = (work, sheet.key(), options)
    if key not in _outcomes:
        if len(_outcomes) == _MOST_KEPT:
            del _outcomes[next(iter(_outcomes))]
        try:
            with without_garbage_collection():
                _outcomes[key] = work(sheet, *options)
        except (InputError, RangeError) as error:
            _outcomes[key] = (InputError if isinstance(error, InputError) else RangeError)(str(error))
    if isinstance(outcome := _outcomes[key], ValueError):
        raise outcome.with_traceback(None)
    return outcome


def _traced(result: Any, kind: str, variables: Grid, correlation: Grid | None) -> OwnSheet:
    if not isinstance(result, Reference):
        raise InputError(
            f"result is the value {shown(result)}, but it must be a reference to a cell of the workbook, such as C25: "
            "put the expression in a cell and point at that. From Python, use REL_ANALYZE."
        )
    with _under_way(result.caller):
        host = open_book(result, XLREL)
        given = variables[0][0]
        if not isinstance(given, Reference):
            return OwnSheet(host, result.areas, kind, Tables(variables, None, correlation))
        return OwnSheet(host, result.areas, kind, placed_tables(host, given.areas, given.values, correlation))


def placed_tables(host: OpenBook, areas: tuple[Area, ...], values: Grid | None, correlation: Grid | None) -> Tables:
    if len(areas) > 1:
        raise InputError("variables is several separate ranges, but it must be one.")
    return Tables(table_values(host, areas[0], values), areas[0], correlation)


@contextmanager
def _under_way(caller: Area | None) -> Iterator[None]:
    if caller and caller in _callers:
        raise calling_cell_error(caller.first)
    _callers.append(caller)
    try:
        yield
    finally:
        _callers.pop()


def agreed_problem(sheet: OwnSheet) -> answers.Problem:
    """The host is the authority: formulas that do not give its values are not analysed."""
    problem = sheet.problem()
    for cell, ours, theirs in sheet.verification.against_the_host():
        raise InputError(
            f"{cell} shows {shown(theirs)}, but xlrel makes {shown(ours)} of its formula, so it would analyse another "
            "calculation than yours: recalculate the workbook, turn off precision as displayed, or rewrite it."
        )
    return problem


def analyze(sheet: OwnSheet, method: str, target_cov: float, seed: int) -> AnalysisTable:
    return studied(sheet, agreed_problem(sheet), Settings(method, target_cov, seed)).items


def form(sheet: OwnSheet) -> FormTable:
    problem = agreed_problem(sheet)
    table = answers.form(problem)
    sheet.verification.also_at(table.design_value)
    jumps = jump_warnings(sheet.model, problem.model(), table.beta)
    return table._replace(warnings=" ".join((table.warnings, *jumps)).strip())


def design(sheet: OwnSheet, unknown: str, target_beta: float, method: str) -> DesignTable:
    problem = agreed_problem(sheet)
    table = answers.design(problem, unknown, target_beta, method)
    # The answer may lie on other branches of the formulas than the first guess did.
    name = answers.unknown_name(problem, unknown)
    variables = [v.with_mean(table.value) if v.name == name else v for v in sheet.variables]
    Verification(model := sheet.model_for(variables))
    jumps = jump_warnings(model, problem.model(variables), target_beta)
    return table._replace(warnings=" ".join((table.warnings, *jumps)).strip())
