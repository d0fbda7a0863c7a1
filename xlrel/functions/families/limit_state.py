"""Any limit state. The machinery is imported on first use, so that the other functions start without it."""

from typing import Annotated

from xlrel.cells import Grid
from xlrel.functions.analyses.items import AnalysisTable, FormTable
from xlrel.functions.machinery.argument_kinds import Choice, Item, Setting, Table, Text
from xlrel.functions.machinery.registry import family
from xlrel.limit_state import METHODS

worksheet = family("Any limit state")


LimitState = Annotated[
    Grid, Table('The margin as text, below zero at failure, like "R - S"; lines before it may define helpers')
]
Variables = Annotated[
    Grid,
    Table("A table with the headers name, distribution, mean, and sd or cov; optionally lower, upper, characteristic"),
]
Correlation = Annotated[Grid | None, Table("A square matrix in the order of the variables, or rows of name, name, rho")]
Method = Annotated[str, Choice("Method", METHODS, {"monte_carlo": "mc"})]
_EXAMPLE = '"R - S", {"R", "normal", 27, 2.7; "S", "normal", 19, 3.8}'


@worksheet(_EXAMPLE + ', "pf"', 0.04306553197)
def REL_ANALYZE(
    limit_state: LimitState,
    variables: Variables,
    item: Annotated[str | None, Item(AnalysisTable._fields)] = None,
    correlation: Correlation = None,
    method: Method = "auto",
    target_cov: Annotated[float, Setting("Coefficient of variation at which a simulation stops")] = 0.02,
    seed: Annotated[int, Setting("Seed of the simulation")] = 0,
) -> AnalysisTable:
    """Failure probability of any margin of random variables.

    The method auto uses an exact result where there is one, and otherwise simulates. Read the note: it says when
    FORM is far off, when there are several design points, and when the target was not reached.
    """
    from xlrel.functions.analyses import typed_margins

    return typed_margins.remembered(
        typed_margins.analyze, limit_state, variables, correlation, method, target_cov, seed
    )


@worksheet(_EXAMPLE + ', "beta"', 1.716169281)
def REL_FORM(
    limit_state: LimitState,
    variables: Variables,
    item: Annotated[str | None, Item(FormTable._fields)] = None,
    correlation: Correlation = None,
) -> FormTable:
    """The design point of a margin, with each variable's importance and partial factor.

    The table has a header and a row for each variable. An item gives one column, or the first-order beta or pf, which
    is an approximation. The value of alpha is positive for a resistance.
    """
    from xlrel.functions.analyses import typed_margins

    return typed_margins.remembered(typed_margins.form, limit_state, variables, correlation)


@worksheet('"R - S", {"R", "normal", 27, 3; "S", "normal", 19, 4}, "R", 3.8', 38.0)
def REL_DESIGN(
    limit_state: LimitState,
    variables: Variables,
    unknown: Annotated[
        str, Text("Name of the constant or variable to solve for; its value in the table is the first guess")
    ],
    target_beta: Annotated[float, Setting("The reliability index to meet")],
    correlation: Correlation = None,
    method: Method = "auto",
) -> float:
    """The value of a constant, or the mean of a variable, at which a margin meets a target reliability index.

    A variable keeps its sd or its cov, whichever the table gives.
    """
    from xlrel.functions.analyses import typed_margins

    return typed_margins.remembered(
        typed_margins.design, limit_state, variables, correlation, unknown, target_beta, method
    )
