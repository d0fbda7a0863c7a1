"""Any limit state. The machinery is imported on first use, so that the other functions start without it."""

from xlrel.functions.analyses.arguments import (
    AnalysisItem,
    Correlation,
    DesignItem,
    FormItem,
    LimitState,
    Method,
    Seed,
    TargetBeta,
    TargetCov,
    Unknown,
    Variables,
)
from xlrel.functions.analyses.items import AnalysisTable, DesignTable, FormTable
from xlrel.functions.machinery.registry import family

worksheet = family("Any limit state")


_EXAMPLE = '"R - S", {"R", "normal", 27, 2.7; "S", "normal", 19, 3.8}'


@worksheet(_EXAMPLE + ', "pf"', 0.04306553197)
def REL_ANALYZE(
    limit_state: LimitState,
    variables: Variables,
    item: AnalysisItem = None,
    correlation: Correlation = None,
    method: Method = "auto",
    target_cov: TargetCov = 0.02,
    seed: Seed = 0,
) -> AnalysisTable:
    """Failure probability of any margin of random variables.

    The method auto uses an exact result where there is one, and otherwise simulates. Read the note: it says when
    FORM is far off, when there are several design points, and when the target was not reached.
    """
    from xlrel.functions.analyses import answers, typed_margins

    return typed_margins.remembered(answers.analyze, limit_state, variables, correlation, method, target_cov, seed)


@worksheet(_EXAMPLE + ', "beta"', 1.716169281)
def REL_FORM(
    limit_state: LimitState,
    variables: Variables,
    item: FormItem = None,
    correlation: Correlation = None,
) -> FormTable:
    """The design point of a margin, with each variable's importance and partial factor.

    The table has a header and a row for each variable. An item gives one column, or the first-order beta or pf, which
    is an approximation. The value of alpha is positive for a resistance.
    """
    from xlrel.functions.analyses import answers, typed_margins

    return typed_margins.remembered(answers.form, limit_state, variables, correlation)


@worksheet('"R - S", {"R", "normal", 27, 3; "S", "normal", 19, 4}, "R", 3.8', 38.0)
def REL_DESIGN(
    limit_state: LimitState,
    variables: Variables,
    unknown: Unknown,
    target_beta: TargetBeta,
    correlation: Correlation = None,
    method: Method = "auto",
    item: DesignItem = "value",
) -> DesignTable:
    """The value of a constant, or the mean of a variable, at which a margin meets a target reliability index.

    A variable keeps its sd or its cov, whichever the table gives.
    """
    from xlrel.functions.analyses import answers, typed_margins

    return typed_margins.remembered(answers.design, limit_state, variables, correlation, unknown, target_beta, method)
