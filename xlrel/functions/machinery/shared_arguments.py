"""Arguments that several families of functions share."""

from collections.abc import Collection
from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Choice, Number
from xlrel.probability.distributions import FAMILIES

_ALIASES = {
    "normal": ("gauss", "gaussian", "norm", "n"),
    "lognormal": ("log_normal", "lognorm", "ln", "logn"),
    "gumbel": (
        "gumbel_max",
        "gumbelmax",
        "gumbel_maxima",
        "extreme_value_i",
        "gumbel (max)",
        "gumbel(max)",
        "gumbel (maxima)",
    ),
    "gumbel_min": ("gumbelmin", "gumbel_minima", "gumbel (min)", "gumbel(min)", "gumbel (minima)"),
    "weibull": ("weibull_min", "weibull (min)"),
    "frechet": ("fréchet",),
    "uniform": ("rectangular",),
    "exponential": ("exp", "expon", "shifted_exponential"),
    "constant": ("deterministic", "const", "fixed"),
    "loglogistic": ("log_logistic", "fisk"),
    "rayleigh": ("shifted_rayleigh",),
    "triangular": ("triangle",),
    "pert": ("beta_pert",),
    "gev": ("generalised_extreme_value", "generalized_extreme_value"),
    "student": ("student_t", "student's_t", "students_t"),
    "lognormal3": ("lognormal_3", "shifted_lognormal", "ln3"),
    "weibull3": ("weibull_3", "shifted_weibull"),
}


def distribution(help: str, names: Collection[str] = tuple(FAMILIES)) -> Choice:
    """Unless others are named, the families that a mean and an sd describe. `described.NAMES` has them all."""
    return Choice(help, names, {alias: name for name in names for alias in _ALIASES.get(name, ())})


MeanR = Annotated[Floats, Number("Mean of the strength")]
SdR = Annotated[Floats, Number("Standard deviation of the strength")]
MeanS = Annotated[Floats, Number("Mean of the load, in the unit of the strength")]
SdS = Annotated[Floats, Number("Standard deviation of the load")]
TargetPf = Annotated[Floats, Number("The largest acceptable failure probability")]
CovLoad = Annotated[Floats, Number("Coefficient of variation of the load")]
CovStrength = Annotated[Floats, Number("Coefficient of variation of the strength")]
GumbelMethod = Annotated[str, Choice("The integral, or the closed form, which can be unsafe", ("exact", "approx"))]
