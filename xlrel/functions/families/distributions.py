"""The distributions themselves."""

import math
from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Flag, Number, Setting
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.probability.described import NAMES, Description

worksheet = family("Distributions")

X = Annotated[Floats, Number("A value of the variable")]
Dist = Annotated[str, distribution("Distribution", NAMES)]
Mean = Annotated[Floats, Number("Mean of the variable itself; blank for triangular and pert", may_be_blank=True)]
Sd = Annotated[
    Floats, Number("Standard deviation of the variable itself; blank for triangular and pert", may_be_blank=True)
]
UpperTail = Annotated[bool, Flag("TRUE for the probability of exceeding the value")]
Lower = Annotated[
    float | None,
    Setting("Lower end of uniform, triangular, pert, beta, lognormal3 and weibull3; it truncates any other"),
]
Upper = Annotated[float | None, Setting("Upper end of uniform, triangular, pert and beta; it truncates any other")]
Mode = Annotated[float | None, Setting("Most likely value of triangular and pert")]
Shape = Annotated[float | None, Setting("Shape of gev, positive for a heavy tail; degrees of freedom of student")]
MaximaOf = Annotated[float, Setting("Take the largest of this many independent values")]


def _described(dist: str, lower: Lower, upper: Upper, mode: Mode, shape: Shape, maxima_of: float) -> Description:
    bounds = -math.inf if lower is None else lower, math.inf if upper is None else upper
    return Description(dist, *bounds, mode, shape, maxima_of)


@worksheet('27, "normal", 27, 2.7', 0.1477564001)
def REL_PDF(
    x: X,
    dist: Dist,
    mean: Mean,
    sd: Sd,
    lower: Lower = None,
    upper: Upper = None,
    mode: Mode = None,
    shape: Shape = None,
    maxima_of: MaximaOf = 1.0,
) -> Floats:
    """Probability density of a distribution given by its mean and standard deviation.

    The last five arguments are the columns of a table of variables, and mean the same.
    """
    return _described(dist, lower, upper, mode, shape, maxima_of).pdf(x, mean, sd)


@worksheet('3, "exponential", 1, 1, TRUE', 0.04978706837)
def REL_CDF(
    x: X,
    dist: Dist,
    mean: Mean,
    sd: Sd,
    upper_tail: UpperTail = False,
    lower: Lower = None,
    upper: Upper = None,
    mode: Mode = None,
    shape: Shape = None,
    maxima_of: MaximaOf = 1.0,
) -> Floats:
    """Probability that a variable is at most x or, with upper_tail, above it."""
    return _described(dist, lower, upper, mode, shape, maxima_of).cdf(x, mean, sd, upper_tail)


@worksheet('0.05, "normal", 300, 24', 260.523513)
def REL_INV(
    p: Annotated[Floats, Number("Probability")],
    dist: Dist,
    mean: Mean,
    sd: Sd,
    upper_tail: UpperTail = False,
    lower: Lower = None,
    upper: Upper = None,
    mode: Mode = None,
    shape: Shape = None,
    maxima_of: MaximaOf = 1.0,
) -> Floats:
    """The value that a variable stays below, or with upper_tail exceeds, with probability p."""
    return _described(dist, lower, upper, mode, shape, maxima_of).quantile(p, mean, sd, upper_tail)
