"""Uniform loads and imperfections."""

from typing import Annotated

from xlrel.arrays import Array, Floats
from xlrel.functions.machinery.argument_kinds import Item, Number, Numbers
from xlrel.functions.machinery.registry import family
from xlrel.probability import uniform_sums

worksheet = family("Uniform sums")

Upper = Annotated[Array, Numbers("Upper end of each term")]
Lower = Annotated[Floats, Numbers("Lower end of each term, or one for all", paired_with="upper", one_serves_all=True)]
Repeat = Annotated[Floats, Number("How many times each term is taken")]


@worksheet("{0.3, 0.5, 0.6}", 0.1166666667)
def UNIFSUM_PF(
    upper: Upper, limit: Annotated[Floats, Number("The dangerous sum")] = 1.0, lower: Lower = 0.0, repeat: Repeat = 1.0
) -> Floats:
    """Probability that a sum of up to 1,000 independent uniform terms reaches a limit."""
    return uniform_sums.pf(upper, limit, lower, repeat)


@worksheet("0.4, 1, 0, 4", 1.197916667)
def UNIFSUM_PDF(
    upper: Upper, x: Annotated[Floats, Number("A value of the sum")], lower: Lower = 0.0, repeat: Repeat = 1.0
) -> Floats:
    """Probability density of a sum of independent uniform terms."""
    return uniform_sums.pdf(upper, x, lower, repeat)


@worksheet('{0.3, 0.5, 0.6}, "mean"', 0.7)
def UNIFSUM_MOMENTS(
    upper: Upper,
    item: Annotated[str | None, Item(uniform_sums.Moments._fields)] = None,
    lower: Lower = 0.0,
    repeat: Repeat = 1.0,
) -> uniform_sums.Moments:
    """Mean, standard deviation and range of a sum of independent uniform terms."""
    return uniform_sums.moments(upper, lower, repeat)


@worksheet("50, 0.2", 40.0)
def UNIFSUM_CRITICAL(
    upper: Annotated[Floats, Number("Upper end of the force or deflection, which is uniform from 0")],
    pf: Annotated[Floats, Number("Probability of the dangerous state under it alone")],
) -> Floats:
    """Critical value of one force or initial deflection, from a known failure probability."""
    return uniform_sums.critical_value(upper, pf)


@worksheet("100, 2, 20, 60", 0.25)
def UNIFSUM_JOINT_PF(
    capacity: Annotated[Floats, Number("Allowed shear per length of the seam")],
    coefficient: Annotated[Floats, Number("Shear per length for a unit of the force or deflection")],
    lower: Annotated[Floats, Number("Lower end of the force or deflection")],
    upper: Annotated[Floats, Number("Its upper end")],
) -> Floats:
    """Failure probability of a welded or glued seam under a uniform force or initial deflection."""
    return uniform_sums.joint_pf(capacity, coefficient, lower, upper)
