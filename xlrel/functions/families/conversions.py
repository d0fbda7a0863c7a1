"""From a characteristic value, own parameters or a shorter period to a mean and an sd."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

from xlrel.arrays import Floats
from xlrel.cells import NotApplicable
from xlrel.functions.machinery.argument_kinds import Item, Number, Setting
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.probability import conversions

worksheet = family("Distributions")

Dist = Annotated[str, distribution("Distribution")]
DistWithParameters = Annotated[str, distribution("Distribution", conversions.PARAMETERS)]


class MomentTable(NamedTuple):
    mean: Floats
    sd: Floats
    cov: Floats


MomentItem = Annotated[str | None, Item(MomentTable._fields)]


def _table(moments: conversions.Moments) -> MomentTable:
    return MomentTable(moments.mean, moments.sd, moments.cov)


@worksheet('30, 0.05, "lognormal", 0.15', 38.77127151)
def REL_MEAN(
    characteristic: Annotated[Floats, Number("The characteristic value")],
    fractile: Annotated[Floats, Number("The probability of a lower value, such as 0.05 or 0.98")],
    dist: Dist,
    cov: Annotated[Floats, Number("Coefficient of variation")],
) -> Floats:
    """The mean that puts a characteristic value at its fractile."""
    return conversions.mean_of_characteristic(characteristic, fractile, dist, cov)


@worksheet('"gumbel", 10, 3, 50, "mean"', 19.15057547)
def REL_MAXIMA(
    dist: Dist,
    mean: Annotated[float, Setting("Mean of one value, such as the maximum of one year")],
    sd: Annotated[float, Setting("Standard deviation of one value")],
    count: Annotated[float, Setting("How many values, such as years; it need not be whole")],
    item: MomentItem = None,
) -> MomentTable:
    """Mean and sd of the largest of several independent values, such as the 50-year maximum from annual ones.

    A count below 1 goes the other way: 1/50 gives the annual maximum from the 50-year one. Only gumbel and frechet
    keep their family, so for any other use the column maxima_of in a table of variables.
    """
    return _table(conversions.moments_of_maxima(dist, mean, sd, count))


@worksheet('"weibull", 2, 30, "sd"', 13.89754126)
def REL_MOMENTS(
    dist: DistWithParameters,
    first: Annotated[Floats, Number("The first of its own parameters: mean, mu, location, shape or lower")],
    second: Annotated[Floats, Number("The second: sd, sigma, scale or upper")],
    item: MomentItem = None,
) -> MomentTable:
    """Mean and sd of a distribution from its own parameters.

    They are mu and sigma of the logarithm for lognormal; location and scale for gumbel, gumbel_min, logistic,
    exponential and rayleigh; shape and scale for weibull, frechet, gamma and loglogistic; lower and upper for uniform.
    """
    return _table(conversions.moments(dist, first, second))


class ParameterTable(NamedTuple):
    mu: Any
    sigma: Any
    location: Any
    shape: Any
    scale: Any
    lower: Any
    upper: Any
    mean: Any
    sd: Any

    def rows(self) -> Iterator[tuple[str, Any]]:
        return (row for row in zip(self._fields, self, strict=True) if not isinstance(row[1], NotApplicable))


@worksheet('"lognormal", 300, 30, "sigma"', 0.09975134512)
def REL_PARAMETERS(
    dist: DistWithParameters,
    mean: Annotated[Floats, Number("Mean of the variable itself")],
    sd: Annotated[Floats, Number("Standard deviation of the variable itself")],
    item: Annotated[str | None, Item(ParameterTable._fields)] = None,
) -> ParameterTable:
    """The two parameters of a distribution's own, from its mean and sd: the reverse of REL_MOMENTS."""
    names = conversions.PARAMETERS[dist]
    own = dict(zip(names, conversions.parameters(dist, mean, sd), strict=True))
    other = NotApplicable("#NUM!", f"A {dist} variable has no such parameter: item must be {' or '.join(names)}.")
    return ParameterTable(*(own.get(name, other) for name in ParameterTable._fields))
