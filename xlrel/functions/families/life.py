"""Service life under overloads, wear and fatigue."""

from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Choice, Item, Number
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import MeanR, MeanS, SdR, SdS, TargetPf
from xlrel.structures import service_life

worksheet = family("Service life")

Alpha = Annotated[Floats, Number("Correction of the linear sum, at most 1: see LIFE_ALPHA")]
PeakFactor = Annotated[Floats, Number("Size of the overload, in standard deviations above the mean")]
Frequency = Annotated[Floats, Number("Load cycles a second")]
Elapsed = Annotated[Floats, Number("Time in service, in the unit of the life")]


@worksheet("500, 50, 50, 25", 6.0)
def LIFE_MARGIN(mean_r: MeanR, sd_r: SdR, mean_s: MeanS, sd_s: SdS, alpha: Alpha = 1.0) -> Floats:
    """Linear-sum margin: the difference of the means over the sum of the standard deviations."""
    return service_life.margin(mean_r, sd_r, mean_s, sd_s, alpha)


@worksheet("30, 20", 0.8046666667)
def LIFE_ALPHA(
    sd_r: SdR,
    sd_s: SdS,
    method: Annotated[str, Choice("The paper's straight line, or the exact ratio", ("linear", "exact"))] = "linear",
) -> Floats:
    """Correction of the linear-sum margin. The exact one turns the margin into Cornell's index."""
    return service_life.correction(sd_r, sd_s, method)


@worksheet("4", 0.0003354626279)
def LIFE_PEAK_PF(
    peak_factor: PeakFactor,
    law: Annotated[str, Choice("Law of the overloads", ("rice", "extreme"))] = "rice",
    exponent: Annotated[Floats, Number("Exponent of the extreme law")] = 9.0,
) -> Floats:
    """Chance per cycle of an overload of a given size."""
    return service_life.peak_pf(peak_factor, law, exponent)


@worksheet("5, 1", 85.82250702)
def LIFE_RETURN_HOURS(peak_factor: PeakFactor, frequency_hz: Frequency) -> Floats:
    """Hours between overloads of a given size. The paper's fit covers peak factors from 3.5 to 10."""
    return service_life.return_hours(peak_factor, frequency_hz)


@worksheet("500, 50, 50, 25", 5.454545455)
def LIFE_QUANTILE(mean_r: MeanR, sd_r: SdR, mean_s: MeanS, sd_s: SdS, alpha: Alpha = 1.0) -> Floats:
    """Normal quantile of sudden failure, allowing for overloads. The paper's fit covers 3 to 6."""
    return service_life.failure_quantile(mean_r, sd_r, mean_s, sd_s, alpha)


@worksheet("5.45", 2.614251512e-08)
def LIFE_PF(quantile: Annotated[Floats, Number("Quantile of sudden failure")]) -> Floats:
    """Probability per cycle of sudden failure, by the paper's fit to the normal tail."""
    return service_life.quantile_pf(quantile)


@worksheet('500, 50, 50, 25, 1, "hours"', 10894.26775)
def LIFE_OVERLOAD(
    mean_r: MeanR,
    sd_r: SdR,
    mean_s: MeanS,
    sd_s: SdS,
    frequency_hz: Frequency,
    item: Annotated[str | None, Item(service_life.Overload._fields)] = None,
    alpha: Alpha = 1.0,
) -> service_life.Overload:
    """Life until a sudden failure by overload. The note says when the paper's fit is extrapolated."""
    return service_life.overload(mean_r, sd_r, mean_s, sd_s, frequency_hz, alpha)


@worksheet("10555", 4.023458238)
def LIFE_INDEX(life: Annotated[Floats, Number("The life")], elapsed: Elapsed = 1.0) -> Floats:
    """Resource safety index: the common logarithm of the life over the time in service."""
    return service_life.safety_index(life, elapsed)


@worksheet("1E-8, 1, 1000", 0.9646402933)
def LIFE_RELIABILITY(
    pf: Annotated[Floats, Number("Failure probability per cycle")],
    frequency_hz: Frequency,
    hours: Annotated[Floats, Number("Time in service")],
) -> Floats:
    """Chance of no sudden failure within a time."""
    return service_life.reliability(pf, frequency_hz, hours)


@worksheet('100000, 0.25, 10000, "margin"', 4.0)
def LIFE_GRADUAL(
    median_life: Annotated[Floats, Number("Median life")],
    sd_lg_life: Annotated[Floats, Number("Standard deviation of the common logarithm of the life")],
    elapsed: Elapsed,
    item: Annotated[str | None, Item(service_life.Gradual._fields)] = None,
    sd_lg_elapsed: Annotated[Floats, Number("Standard deviation of the common logarithm of that time")] = 0.0,
    target_pf: TargetPf = 0.001,
) -> service_life.Gradual:
    """Gradual failure by wear or fatigue. The index falls to zero when the target probability is reached.

    The paper gives this in words and a figure only; the formula is our reading of them.
    """
    return service_life.gradual(median_life, sd_lg_life, elapsed, sd_lg_elapsed, target_pf)


@worksheet("20, 0.8", 4.0)
def LIFE_UNDETECTED(
    failures: Annotated[Floats, Number("Gradual failures without diagnostics")],
    detection_probability: Annotated[Floats, Number("Chance that diagnostics find a defect in time")],
) -> Floats:
    """Gradual failures that are left after diagnostics."""
    return service_life.undetected(failures, detection_probability)
