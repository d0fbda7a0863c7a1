"""The largest imposed load on a floor in a period, by the JCSS Probabilistic Model Code, chapter Live load.

A sustained load is drawn afresh at Poisson times, and short pulses come on top of it at Poisson times. Both are gamma
variables. The distribution of the largest sum follows from a renewal equation, so nothing is simulated.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import positive, require
from xlrel.probability.distributions import Gamma
from xlrel.structures.catalogue import PRIOR, SOURCE


class Pulses(NamedTuple):
    mean_kpa: float
    sd_kpa: float
    years_between: float


class Use(NamedTuple):
    #: A₀, up to which the load does not average out.
    area_m2: float
    mean_kpa: float
    #: σ_V from one floor to another, and σ_U from point to point of one floor.
    sd_between_kpa: float
    sd_within_kpa: float
    years_between_changes: float
    pulses: Pulses | None = None
    #: What the source gives for the years between changes, where that is a range.
    source_range: str = ""


USES = {
    "office": Use(20, 0.5, 0.3, 0.6, 5, Pulses(0.2, 0.4, 0.3)),
    "lobby": Use(20, 0.2, 0.15, 0.3, 10, Pulses(0.4, 0.6, 1)),
    "residence": Use(20, 0.3, 0.15, 0.3, 7, Pulses(0.3, 0.4, 1)),
    "hotel room": Use(20, 0.3, 0.05, 0.1, 10, Pulses(0.2, 0.4, 0.1)),
    "patient room": Use(20, 0.4, 0.3, 0.6, 5, Pulses(0.2, 0.4, 1), "5 to 10"),
    "laboratory": Use(20, 0.7, 0.4, 0.8, 5, None, "5 to 10"),
    "library": Use(20, 1.7, 0.5, 1.0, 10, None, "10 or more"),
    "classroom": Use(100, 0.6, 0.15, 0.4, 10, Pulses(0.5, 1.4, 0.3), "10 or more"),
    "retail": Use(100, 0.9, 0.6, 1.6, 1, Pulses(0.4, 1.1, 1), "1 to 5"),
    "storage": Use(100, 3.5, 2.5, 6.9, 0.1, None, "0.1 to 1"),
    "light industry": Use(100, 1.0, 1.0, 2.8, 5, None, "5 to 10"),
    "heavy industry": Use(100, 3.0, 1.5, 4.1, 5, None, "5 to 10"),
}
# κ is ∫i² · A / (∫i)² of the influence surface i, which is 1 at the least.
_KAPPAS = (1.0, 10.0)
_MOST_YEARS = 10_000.0
# Beyond this an area is more likely in cm² or mm² than in m².
_LARGEST_USUAL_AREA_M2 = 100_000.0
# The chance that the largest load lies outside the levels that are integrated over.
_NEGLIGIBLE = 1e-9
_LEVELS = 160
# The sustained load falls into classes, whose edges have these normal scores.
_CLASS_EDGES = np.linspace(-5.0, 7.0, 301)
# The tail of the pulses is interpolated between these scores, which is ten times as fast as computing it.
_PULSE_SCORES = np.linspace(-6.0, 8.5, 726)
_CONTOUR_POINTS = 10


class FloorLoad(NamedTuple):
    mean_kpa: float
    sd_kpa: float
    cov: float
    source: str
    note: str
    warnings: str


class _Process(NamedTuple):
    """A load that is drawn anew `rate` times a year."""

    law: Gamma
    rate: float

    def sure_value(self, years: float) -> float:
        """One that the first value, or else one of the later ones, is all but sure to pass."""
        tail = min(1 - _NEGLIGIBLE, -np.log(_NEGLIGIBLE) / (self.rate * years))
        return float(self.law.value(-special.ndtri(tail)))

    def rare_value(self, years: float) -> float:
        """One that all the values are all but sure to stay below."""
        return float(self.law.value(-special.ndtri(_NEGLIGIBLE / (1 + self.rate * years))))


@lru_cache(maxsize=256)  # cells that ask for different items share one calculation
@np.errstate(all="ignore")
def largest_load(use: str, area_m2: float, years: float = 50.0, kappa: float = 2.0) -> FloorLoad:
    """The uniform load with the same effect as the real one, at its largest in the period."""
    positive(area_m2=area_m2)
    require(0 < years <= _MOST_YEARS, f"years is {years:.10g}, but it must be above 0, and {_MOST_YEARS:,.0f} at most.")
    least, most = _KAPPAS
    require(least <= kappa <= most, f"kappa is {kappa:.10g}, but it must be from {least:g} to {most:g}.")
    row = USES[use]
    sustained, pulses = _processes(row, area_m2, kappa)
    mean, sd = _moments(sustained, pulses, years)
    warning = f"area_m2 is {area_m2:.6g}, which is very large: it must be in m²." * bool(
        area_m2 > _LARGEST_USUAL_AREA_M2
    )
    return FloorLoad(mean, sd, sd / mean, f"{SOURCE}, Live load", _note(row, sustained, years), warning)


def _note(row: Use, sustained: _Process, years: float) -> str:
    parts = [f"The largest in {years:g} years."]
    if row.source_range:
        parts.append(f"The source gives {row.source_range} years between changes; the unfavourable end is taken.")
    if row.pulses:
        parts.append("Data on the short pulses are scarce, and they weigh heavily.")
    else:
        parts.append(
            f"The row gamma, with mean {sustained.law.mean:.4g}, sd {sustained.law.sd:.4g} and maxima_of "
            f"{1 + sustained.rate * years:.6g}, follows its tail better than gumbel."
        )
    return " ".join([*parts, PRIOR])


def _processes(row: Use, area_m2: float, kappa: float) -> tuple[_Process, _Process | None]:
    # Below a millionth, the share changes nothing, and the pulses become too narrow for a gamma variable to hold.
    share = max(kappa * min(1.0, row.area_m2 / area_m2), 1e-6)
    sd = np.sqrt(row.sd_between_kpa**2 + share * row.sd_within_kpa**2)
    sustained = _Process(Gamma(row.mean_kpa, sd), 1 / row.years_between_changes)
    if row.pulses is None:
        return sustained, None
    return sustained, _Process(
        Gamma(row.pulses.mean_kpa, np.sqrt(share) * row.pulses.sd_kpa), 1 / row.pulses.years_between
    )


@cache
def _gauss_rule() -> tuple[Array, Array]:
    """From 0 to 1. SciPy's would first import its linear algebra, which takes longer than all the rest."""
    nodes, weights = legendre.leggauss(_LEVELS)
    return (nodes + 1) / 2, weights / 2


def _moments(sustained: _Process, pulses: _Process | None, years: float) -> tuple[float, float]:
    """E[(X − low)ⁿ] is the integral of n (x − low)ⁿ⁻¹ P(X > x), taken here by Gauss's rule over ln x."""
    low = max(sustained.sure_value(years), 1e-4 * float(sustained.law.mean))
    high = sustained.rare_value(years) + (pulses.rare_value(years) if pulses else 0.0)
    nodes, weights = _gauss_rule()
    levels = low * (high / low) ** nodes
    areas = weights * levels * np.log(high / low) * _exceedance(levels, sustained, pulses, years)
    excess = areas.sum()
    return low + excess, float(np.sqrt(2 * areas @ (levels - low) - excess**2))


def _exceedance(levels: Array, sustained: _Process, pulses: _Process | None, years: float) -> Array:
    """The chance that the load passes each level within the period.

    One tenancy passes it at once if its sustained load q is higher, and else at the rate k(q) of pulses that are high
    enough. With λ the rate of changes, the time at which it does so, if it does, has the Laplace transform
    H(s) = P(q > level) + E[k / (s + λ + k)]. Summed over the tenancies, the chance has H (s + λ) / (s (s + λ H)).
    """
    above = special.ndtr(-sustained.law.score(levels))
    if pulses is None:
        return above - (1 - above) * np.expm1(-sustained.rate * years * above)
    s, factors = _contour(years)
    shares, rates = _classes(levels, above, sustained.law, pulses)
    first = above[:, None] + np.einsum("lc,lcs->ls", shares * rates, 1 / (s + sustained.rate + rates[..., None]))
    return np.imag(first * (s + sustained.rate) / (s * (s + sustained.rate * first)) @ factors)


def _classes(levels: Array, above: Array, sustained: Gamma, pulses: _Process) -> tuple[Array, Array]:
    """For each level and class: the chance of a sustained load in the class and below the level, and its k."""
    tails, edges = special.ndtr(-_CLASS_EDGES), np.asarray(sustained.value(_CLASS_EDGES))
    shares = np.maximum(tails[:-1] - np.maximum(tails[1:], above[:, None]), 0)
    room = levels[:, None] - (edges[:-1] + np.minimum(edges[1:], levels[:, None])) / 2
    log_ratios = np.log(np.maximum(room, 0) / pulses.law.mean)
    log_tails = np.interp(log_ratios, pulses.law.log_ratio(_PULSE_SCORES), special.log_ndtr(-_PULSE_SCORES))
    return shares, pulses.rate * np.exp(log_tails)


def _contour(time: float) -> tuple[Array, Array]:
    """Points s, and factors that invert a Laplace transform whose poles are real: f(time) = Im Σ factor · F(s).

    The trapezoid rule on Weideman and Trefethen's parabola, whose lower half mirrors the upper one.
    """
    count = 2 * _CONTOUR_POINTS
    angles = (np.arange(_CONTOUR_POINTS) + 0.5) * 2 * np.pi / count
    z = count * (0.1309 - 0.1194 * angles**2 + 0.25j * angles)
    return z / time, 2 * np.exp(z) * (0.25j - 2 * 0.1194 * angles) / time
