"""Sudden and gradual failure by the resource safety index. Equation numbers are those of the service-life paper."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlrel.arrays import Floats
from xlrel.errors import non_negative, open_probability, positive, probability, require
from xlrel.probability.index import beta_to_pf, pf_to_beta

SECONDS_PER_HOUR = 3600
ZONE_C_QUANTILE = 5.25
FITTED_QUANTILES = (3.0, 6.0)


class Overload(NamedTuple):
    zone: NDArray[np.str_]
    quantile: Floats
    pf: Floats
    cycles: Floats
    hours: Floats
    index: Floats  # type: ignore[assignment]
    note: NDArray[np.str_]


class Gradual(NamedTuple):
    margin: Floats
    pf: Floats
    safe_life: Floats
    index: Floats  # type: ignore[assignment]


def _check_spread(sd_r: Floats, sd_s: Floats) -> None:
    non_negative(sd_r=sd_r, sd_s=sd_s)
    require(sd_r + sd_s > 0, "sd_r and sd_s are both 0, but at least one must be greater than 0.")


def margin(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, alpha: Floats = 1.0) -> Floats:
    """The linear-sum margin. Eqs. (3) and (4)."""
    _check_spread(sd_r, sd_s)
    require((alpha > 0) & (alpha <= 1), "alpha is {x:.10g}, but it must be above 0 and at most 1.", x=alpha)
    return (mean_r - mean_s) / (alpha * (sd_r + sd_s))


def correction(sd_r: Floats, sd_s: Floats, method: str = "linear") -> Floats:
    """α: `linear` by eq. (5), or `exact` by eq. (4), which turns the margin into Cornell's index."""
    _check_spread(sd_r, sd_s)
    if method == "exact":
        return np.hypot(sd_r, sd_s) / (sd_r + sd_s)
    return 1 - 0.293 * np.minimum(sd_r, sd_s) / np.maximum(sd_r, sd_s)


def peak_pf(peak_factor: Floats, law: str = "rice", exponent: Floats = 9.0) -> Floats:
    """The chance per cycle of an overload of that many sds above the mean. `rice` is eq. (6), `extreme` eq. (7)."""
    non_negative(peak_factor=peak_factor)
    positive(exponent=exponent)
    if law == "rice":
        return np.exp(-(peak_factor**2) / 2)
    require(peak_factor >= 1, "peak_factor is {x:.10g}, but the extreme law needs 1 or more.", x=peak_factor)
    return peak_factor**-exponent


def quantile_pf(quantile: Floats) -> Floats:
    """Eq. (12), capped at ½ and mirrored for a negative quantile."""
    tail = np.minimum(0.65 * np.exp(-0.443 * (0.75 + np.abs(quantile)) ** 2), 0.5)
    return np.where(quantile >= 0, tail, 1 - tail)


def return_hours(peak_factor: Floats, frequency_hz: Floats) -> Floats:
    """The time between overloads of that size, at the smaller of the quantiles of eqs. (8) and (9)."""
    non_negative(peak_factor=peak_factor)
    positive(frequency_hz=frequency_hz)
    quantile = np.minimum(peak_factor - 0.5, (66 + 3 * peak_factor) / 16)
    return 1 / (quantile_pf(quantile) * frequency_hz * SECONDS_PER_HOUR)


def _zone_c_quantile(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats) -> Floats:
    return (mean_r - mean_s + 22 * sd_s) / (16 * sd_s / 3 + sd_r)


def failure_quantile(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, alpha: Floats = 1.0) -> Floats:
    """Eq. (11) where it reaches 5.25, else eq. (10), capped there so that more strength never lowers it."""
    zone_b = margin(mean_r, sd_r, mean_s + sd_s / 2, sd_s, alpha)
    zone_c = _zone_c_quantile(mean_r, sd_r, mean_s, sd_s)
    return np.where(zone_c >= ZONE_C_QUANTILE, zone_c, np.minimum(zone_b, ZONE_C_QUANTILE))


def overload(
    mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, frequency_hz: Floats, alpha: Floats = 1.0
) -> Overload:
    """The life until a sudden failure by overload."""
    quantile = failure_quantile(mean_r, sd_r, mean_s, sd_s, alpha)
    positive(frequency_hz=frequency_hz)
    pf = quantile_pf(quantile)
    hours = 1 / (pf * frequency_hz * SECONDS_PER_HOUR)
    extreme = _zone_c_quantile(mean_r, sd_r, mean_s, sd_s) >= ZONE_C_QUANTILE
    note = np.select(
        [quantile < FITTED_QUANTILES[0], quantile > FITTED_QUANTILES[1], ~np.asarray(extreme) & (quantile >= 5.25)],
        [
            "Extrapolated: the quantile is below the fitted range, 3 to 6.",
            "Extrapolated: the quantile is above the fitted range, 3 to 6.",
            "Capped at 5.25, the end of zone B.",
        ],
        "Within the fitted range, 3 to 6.",
    )
    return Overload(np.where(extreme, "C", "B"), quantile, pf, 1 / pf, hours, np.log10(hours), note)


def safety_index(life: Floats, elapsed: Floats = 1.0) -> Floats:
    """The resource safety index, lg(life ÷ elapsed)."""
    positive(life=life, elapsed=elapsed)
    return np.log10(life / elapsed)


def reliability(pf: Floats, frequency_hz: Floats, hours: Floats) -> Floats:
    """The chance of no sudden failure in that time, (1 − pf) to the power of the cycles."""
    probability(pf=pf)
    positive(frequency_hz=frequency_hz)
    non_negative(hours=hours)
    with np.errstate(all="ignore"):
        return np.where(hours > 0, np.exp(frequency_hz * hours * SECONDS_PER_HOUR * np.log1p(-pf)), 1.0)


def gradual(
    median_life: Floats, sd_lg_life: Floats, elapsed: Floats, sd_lg_elapsed: Floats = 0.0, target_pf: Floats = 0.001
) -> Gradual:
    """Wear or fatigue: eq. (3) on lg life against lg elapsed time. This is our reading of the paper's figure 2."""
    positive(median_life=median_life, elapsed=elapsed)
    non_negative(sd_lg_life=sd_lg_life, sd_lg_elapsed=sd_lg_elapsed)
    open_probability(target_pf=target_pf)
    spread = sd_lg_life + sd_lg_elapsed
    require(spread > 0, "sd_lg_life and sd_lg_elapsed are both 0, but at least one must be greater than 0.")
    reserve, quantile = np.log10(median_life / elapsed), pf_to_beta(target_pf)
    safe_life = median_life * 10 ** (-quantile * sd_lg_life)
    return Gradual(reserve / spread, beta_to_pf(reserve / spread), safe_life, reserve - quantile * spread)


def undetected(failures: Floats, detection_probability: Floats) -> Floats:
    """The gradual failures that diagnostics leave."""
    non_negative(failures=failures)
    probability(detection_probability=detection_probability)
    return failures * (1 - detection_probability)
