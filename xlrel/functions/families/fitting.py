"""Distributions from data."""

from typing import Annotated

from xlrel.arrays import Array
from xlrel.functions.machinery.argument_kinds import Item, Numbers
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.probability import fitting

worksheet = family("Distributions")


@worksheet('{2, 4, 4, 4, 5, 5, 7, 9}, "sd", "normal"', 2.0)
def REL_FIT(
    data: Annotated[Array, Numbers("The sample: three numbers or more")],
    item: Annotated[str | None, Item(fitting.Fit._fields)] = None,
    dist: Annotated[str | None, distribution("Distribution to fit; the best by AIC if omitted")] = None,
) -> fitting.Fit:
    """Maximum-likelihood fit of a distribution to data.

    The mean and sd are those of the fitted distribution, so a normal sd divides by n, not n - 1. The uniform and the
    exponential end at the sample's extreme, so they are chosen unasked only from 50 values or more.
    """
    return fitting.fit(data, dist)
