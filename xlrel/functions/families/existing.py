"""Existing structures. The machinery is imported on first use, so that the other functions start without it."""

from typing import Annotated

from xlrel.arrays import Floats
from xlrel.cells import Grid
from xlrel.functions.analyses.arguments import Correlation, LimitState, Seed, TargetCov, Variables
from xlrel.functions.analyses.items import LifetimeTable, UpdateTable
from xlrel.functions.machinery.argument_kinds import Item, Number, Setting, Table
from xlrel.functions.machinery.registry import family

worksheet = family("Existing structures")


@worksheet('"R - S", {"R", "normal", 27, 3; "S", "normal", 19, 4}, {"R", ">", 25}, "prior_beta"', 1.6)
def REL_UPDATE(
    limit_state: LimitState,
    variables: Variables,
    evidence: Annotated[
        Grid, Table("Rows of formula, relation (>, < or =), value, and the sd of the measuring error, which = requires")
    ],
    item: Annotated[str | None, Item(UpdateTable._fields)] = None,
    correlation: Correlation = None,
    target_cov: TargetCov = 0.02,
    seed: Seed = 0,
) -> UpdateTable:
    """Failure probability of a margin given evidence, such as a measurement or a proof load that was carried.

    The items pf and beta hold after the evidence, and prior_pf and prior_beta before it. A formula of the evidence may
    use the helper lines of the margin. Evidence that the model finds surprising gives a warning.
    """
    from xlrel.functions.analyses import existing

    return existing.update_table(limit_state, variables, evidence, correlation, target_cov, seed)


@worksheet(
    '"R - 5*year - S", {"name", "distribution", "mean", "sd", "renewed"; "R", "normal", 100, 3, ""; '
    '"S", "normal", 28, 4, "yearly"}, 12, "life", , 3.8',
    10.0,
)
def REL_LIFETIME(
    limit_state: LimitState,
    variables: Annotated[
        Grid, Table('A table as for REL_ANALYZE, with "yearly" in the column renewed for those drawn afresh each year')
    ],
    years: Annotated[Floats, Number("The last year, counted from when the structure was new: 1 to 200")],
    item: Annotated[str | None, Item(LifetimeTable._fields)] = None,
    correlation: Correlation = None,
    target_beta: Annotated[float | None, Setting("The annual reliability index to keep, for the item life")] = None,
    survived: Annotated[Floats, Number("The years that the structure is known to have stood")] = 0.0,
    target_cov: TargetCov = 0.02,
    seed: Seed = 0,
) -> LifetimeTable:
    """Failure probability over the years, with deterioration and yearly loads. The margin may use the name year.

    The item pf is the chance of failing by the last year, given no failure in those survived; annual_pf is that of the
    last year, given none before it; life is the last year through which the annual index keeps to target_beta. A range
    of years gives the curve from one analysis.
    """
    from xlrel.functions.analyses import existing

    return existing.lifetime_table(limit_state, variables, years, correlation, target_beta, survived, target_cov, seed)
