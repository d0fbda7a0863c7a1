"""The distributions themselves."""

from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Flag, Number
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.probability import distributions

worksheet = family("Distributions")

X = Annotated[Floats, Number("A value of the variable")]
Dist = Annotated[str, distribution("Distribution")]
Mean = Annotated[Floats, Number("Mean of the variable itself")]
Sd = Annotated[Floats, Number("Standard deviation of the variable itself")]
UpperTail = Annotated[bool, Flag("TRUE for the probability of exceeding the value")]


@worksheet('27, "normal", 27, 2.7', 0.1477564001)
def REL_PDF(x: X, dist: Dist, mean: Mean, sd: Sd) -> Floats:
    """Probability density of a distribution given by its mean and standard deviation."""
    return distributions.pdf(x, dist, mean, sd)


@worksheet('3, "exponential", 1, 1, TRUE', 0.04978706837)
def REL_CDF(x: X, dist: Dist, mean: Mean, sd: Sd, upper_tail: UpperTail = False) -> Floats:
    """Probability that a variable is at most x or, with upper_tail, above it."""
    return distributions.cdf(x, dist, mean, sd, upper_tail)


@worksheet('0.05, "normal", 300, 24', 260.523513)
def REL_INV(
    p: Annotated[Floats, Number("Probability")], dist: Dist, mean: Mean, sd: Sd, upper_tail: UpperTail = False
) -> Floats:
    """The value that a variable stays below, or with upper_tail exceeds, with probability p."""
    return distributions.quantile(p, dist, mean, sd, upper_tail)
