"""Strength against load, the reliability index, and systems."""

from typing import Annotated

import numpy as np

from xlrel import __version__
from xlrel.arrays import Array, Floats
from xlrel.errors import require
from xlrel.functions.machinery.argument_kinds import Choice, Number, Numbers
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import (
    CovLoad,
    CovStrength,
    GumbelMethod,
    MeanR,
    MeanS,
    SdR,
    SdS,
    TargetPf,
    distribution,
)
from xlrel.probability import gumbel_load, index, strength_load, systems

worksheet = family("Strength against load")

DistR = Annotated[str, distribution("Distribution of the strength")]
DistS = Annotated[str, distribution("Distribution of the load")]
Rho = Annotated[Floats, Number("Correlation (Pearson) of the strength and the load")]
Beta = Annotated[Floats, Number("Reliability index")]
Pfs = Annotated[Array, Numbers("The failure probabilities")]
Weights = Annotated[
    Array | None, Numbers("Probability of each scenario, summing to 1; equal if omitted", paired_with="pfs")
]
_CLASS_ALIASES = {f"{prefix}{n}": f"RC{n}" for prefix in ("CC", "CC ", "RC ", "") for n in "123"}


def finite_beta(beta: Floats) -> Floats:
    message = "The strength and the load {how}, so pf is {pf} and beta has no finite value: use the probability."
    require(beta != np.inf, message, how="cannot overlap to any precision", pf=0)
    require(beta != -np.inf, message, how="make failure certain", pf=1)
    return beta


@worksheet("27, 2.7, 19, 3.8", 1.716169281)
def REL_BETA(
    mean_r: MeanR,
    sd_r: SdR,
    mean_s: MeanS,
    sd_s: SdS,
    dist_r: DistR = "normal",
    dist_s: DistS = "normal",
    rho: Rho = 0.0,
) -> Floats:
    """Reliability index of a strength against a load.

    It is the index of the exact failure probability, and Cornell's index for two normal variables. It is negative
    when failure is more likely than not.
    """
    return finite_beta(strength_load.beta(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho))


@worksheet('300, 24, 150, 30, "lognormal", "gumbel"', 0.001496825891)
def REL_PF(
    mean_r: MeanR,
    sd_r: SdR,
    mean_s: MeanS,
    sd_s: SdS,
    dist_r: DistR = "normal",
    dist_s: DistS = "normal",
    rho: Rho = 0.0,
) -> Floats:
    """Probability that the strength is below the load."""
    return strength_load.pf(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho)


@worksheet("1, 0.08, 0.4, 0.12", 0.001325717964)
def REL_GUMBEL_PF(mean_r: MeanR, sd_r: SdR, mean_s: MeanS, sd_s: SdS, method: GumbelMethod = "exact") -> Floats:
    """Failure probability of a normal strength under a Gumbel load, such as the maxima of snow or wind.

    The method approx is the silo paper's closed form. It ignores sd_r and is unsafe when the load varies little.
    """
    return (gumbel_load.exact_pf if method == "exact" else gumbel_load.approx_pf)(mean_r, sd_r, mean_s, sd_s)


@worksheet("0.001, 0.1, 0.2", 0.5435470864)
def REL_MEAN_RATIO(
    target_pf: TargetPf, cov_r: CovStrength, cov_s: CovLoad, dist_r: DistR = "normal", dist_s: DistS = "normal"
) -> Floats:
    """The largest ratio of mean load to mean strength that meets a target failure probability."""
    return strength_load.mean_ratio(target_pf, cov_r, cov_s, dist_r, dist_s)


@worksheet("3.8", 7.234804393e-05)
def REL_BETA_TO_PF(beta: Beta) -> Floats:
    """Failure probability of a reliability index."""
    return index.beta_to_pf(beta)


@worksheet("0.001", 3.090232306)
def REL_PF_TO_BETA(pf: Annotated[Floats, Number("Failure probability")]) -> Floats:
    """Reliability index of a failure probability."""
    return index.pf_to_beta(pf)


@worksheet("1.72", 0.4572837792)
def REL_LAPLACE(x: Annotated[Floats, Number("The argument")]) -> Floats:
    """Laplace's function: the standard normal distribution function less one half."""
    return index.laplace(x)


@worksheet("4.7, 1, 50", 3.826313528)
def REL_PERIOD_BETA(
    beta: Beta,
    from_years: Annotated[Floats, Number("The reference period of beta")],
    to_years: Annotated[Floats, Number("The reference period wanted")],
) -> Floats:
    """Reliability index for another reference period, taking the years as independent."""
    return index.period_beta(beta, from_years, to_years)


@worksheet('"RC2"', 3.8)
def REL_TARGET_BETA(
    reliability_class: Annotated[str, Choice("Reliability class (or CC1 to CC3)", index.TARGETS, _CLASS_ALIASES)],
    years: Annotated[Floats, Number("Reference period")] = 50.0,
) -> Floats:
    """Minimum reliability index of EN 1990:2002, Table B2.

    The table gives 1 and 50 years. Other periods are converted from the value for 1 year, so the result steps
    slightly at 50, where the table is rounded.
    """
    return index.target_beta(reliability_class, years)


@worksheet("{0.001, 0.002}", 0.002998)
def REL_SYSTEM_PF(
    pfs: Pfs, kind: Annotated[str, Choice("How the parts combine", ("series", "parallel", "sum"))] = "series"
) -> float:
    """Failure probability of a system of independent parts.

    A series system fails with any part and a parallel one with all of them. The kind sum adds the risks, up to 1.
    """
    return systems.system_pf(pfs, kind)


@worksheet("{0.1, 0.3}, {0.75, 0.25}", 0.15)
def REL_TOTAL_PF(pfs: Pfs, weights: Weights = None) -> float:
    """Total failure probability over scenarios that exclude one another."""
    return systems.total_pf(pfs, weights)


@worksheet("{0.1, 0.3}", 0.5)
def REL_RISK_MEASURE(pfs: Pfs, weights: Weights = None) -> float:
    """Risk measure over scenarios: the coefficient of variation of their failure probabilities."""
    return systems.risk_measure(pfs, weights)


@worksheet("", __version__)
def REL_VERSION() -> str:
    """The version of xlrel, for the title block of a calculation."""
    return __version__
