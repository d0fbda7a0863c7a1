"""The reliability index: conversions, reference periods and code targets."""

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import open_probability, positive

# EN 1990:2002 Table B2: the index for one year and for fifty.
TARGETS = {"RC1": (4.2, 3.3), "RC2": (4.7, 3.8), "RC3": (5.2, 4.3)}


def beta_to_pf(beta: Floats) -> Floats:
    return special.ndtr(-beta)


def pf_to_beta(pf: Floats) -> Floats:
    open_probability(pf=pf)
    return 0.0 - special.ndtri(pf)


def laplace(x: Floats) -> Floats:
    """Laplace's function, Φ(x) − ½. Chichulin and Chichulina, eq. (11)."""
    return special.erf(x / np.sqrt(2)) / 2


def gumbel_variate(u: Floats) -> Floats:
    """The reduced Gumbel variate −ln(−ln Φ(u)), exact in both tails."""
    with np.errstate(divide="ignore"):
        y = -np.log(-special.log_ndtr(u))
    if np.greater(u, 30).any():  # there −ln Φ(u) is Φ(−u), which is about to underflow
        return np.where(u > 30, -special.log_ndtr(-u), y)
    return y


def gumbel_score(y: Floats) -> Floats:
    """The inverse of `gumbel_variate`."""
    with np.errstate(over="ignore"):
        u = special.ndtri_exp(-np.exp(-y))
    if np.greater(y, 400).any():
        return np.where(y > 400, -special.ndtri_exp(-np.maximum(y, 400)), u)
    return u


def period_beta(beta: Floats, from_years: Floats, to_years: Floats) -> Floats:
    """The index for another reference period: Φ(β₂) = Φ(β₁)ⁿ. EN 1990:2002, eq. (C.3)."""
    positive(from_years=from_years, to_years=to_years)
    return gumbel_score(gumbel_variate(beta) - (np.log(to_years) - np.log(from_years)))


def target_beta(reliability_class: str, years: Floats) -> Floats:
    """The minimum index of EN 1990:2002 Table B2; periods that it does not list are converted from one year."""
    positive(years=years)
    annual, fifty = TARGETS[reliability_class]
    return np.where(years == 50, fifty, np.where(years == 1, annual, period_beta(annual, 1.0, years)))
