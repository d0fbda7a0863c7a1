"""The user's own calculation sheet. The tracer is imported on first use, so that the others start without it."""

from typing import Annotated

from xlrel.cells import Grid
from xlrel.functions.analyses.arguments import (
    AnalysisItem,
    Correlation,
    DesignItem,
    FormItem,
    Method,
    Seed,
    TargetBeta,
    TargetCov,
    Unknown,
)
from xlrel.functions.analyses.items import AnalysisTable, DesignTable, FormTable
from xlrel.functions.machinery.argument_kinds import Cells, Choice
from xlrel.functions.machinery.registry import family

worksheet = family("Your own sheet", example_cells={"H1": 27.0, "H2": 19.0, "H3": "=H1-H2"})

Result = Annotated[Grid, Cells("The cell with the result of your calculation, or several of which any one may fail")]
ResultKind = Annotated[
    str,
    Choice(
        "What the result is, which fails below 0, above 1 or below 1",
        ("margin", "utilisation", "safety_factor"),
        {"utilization": "utilisation", "factor_of_safety": "safety_factor"},
    ),
]
Inputs = Annotated[
    Grid,
    Cells("The uncertain inputs: a table with the headers cell, and model or else distribution, mean, and sd or cov"),
]
_EXAMPLE = 'H3, "margin", {"cell", "distribution", "mean", "sd"; "H1", "normal", 27, 3; "H2", "normal", 19, 4}'


@worksheet(_EXAMPLE + ', "beta"', 1.6)
def REL_SHEET(
    result: Result,
    kind: ResultKind,
    variables: Inputs,
    item: AnalysisItem = None,
    correlation: Correlation = None,
    method: Method = "auto",
    target_cov: TargetCov = 0.02,
    seed: Seed = 0,
) -> AnalysisTable:
    """Failure probability of a calculation in this workbook, as REL_ANALYZE gives it for a typed margin.

    It follows the formulas from the result back to the cells that the table names, and changes none of them. Partial
    factors on the way must be 1: give each a row with the distribution constant.
    """
    from xlrel.functions.analyses import live_sheets

    return live_sheets.remembered(live_sheets.analyze, result, kind, variables, correlation, method, target_cov, seed)


@worksheet(_EXAMPLE + ', "beta"', 1.6)
def REL_SHEET_FORM(
    result: Result, kind: ResultKind, variables: Inputs, item: FormItem = None, correlation: Correlation = None
) -> FormTable:
    """The design point of a calculation in this workbook, with each input's importance, as REL_FORM gives it."""
    from xlrel.functions.analyses import live_sheets

    return live_sheets.remembered(live_sheets.form, result, kind, variables, correlation)


@worksheet(_EXAMPLE + ', "H1", 3.8', 38.0)
def REL_SHEET_DESIGN(
    result: Result,
    kind: ResultKind,
    variables: Inputs,
    unknown: Unknown,
    target_beta: TargetBeta,
    correlation: Correlation = None,
    method: Method = "auto",
    item: DesignItem = "value",
) -> DesignTable:
    """The value of an input at which a calculation in this workbook meets a target reliability index, as in REL_DESIGN.

    The unknown needs a row in the table: with the distribution constant, if it is a dimension.
    """
    from xlrel.functions.analyses import live_sheets

    options = (unknown, target_beta, method)
    return live_sheets.remembered(live_sheets.design, result, kind, variables, correlation, *options)
