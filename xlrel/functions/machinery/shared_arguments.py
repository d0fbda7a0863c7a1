"""Arguments that several families of functions share."""

from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Choice, Number
from xlrel.probability.distributions import FAMILIES

_ALIASES = {
    "normal": ("gauss", "gaussian", "norm"),
    "lognormal": ("log_normal", "lognorm"),
    "gumbel": ("gumbel_max", "gumbelmax", "gumbel_maxima", "extreme_value_i"),
    "gumbel_min": ("gumbelmin", "gumbel_minima"),
    "weibull": ("weibull_min",),
    "frechet": ("fréchet",),
    "uniform": ("rectangular",),
    "exponential": ("exp", "expon", "shifted_exponential"),
    "constant": ("deterministic", "const", "fixed"),
}


def distribution(help: str) -> Choice:
    return Choice(help, FAMILIES, {alias: name for name, aliases in _ALIASES.items() for alias in aliases})


MeanR = Annotated[Floats, Number("Mean of the strength")]
SdR = Annotated[Floats, Number("Standard deviation of the strength")]
MeanS = Annotated[Floats, Number("Mean of the load, in the unit of the strength")]
SdS = Annotated[Floats, Number("Standard deviation of the load")]
TargetPf = Annotated[Floats, Number("The largest acceptable failure probability")]
CovLoad = Annotated[Floats, Number("Coefficient of variation of the load")]
CovStrength = Annotated[Floats, Number("Coefficient of variation of the strength")]
GumbelMethod = Annotated[str, Choice("The integral, or the closed form, which can be unsafe", ("exact", "approx"))]
