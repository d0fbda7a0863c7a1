"""Members of a steel silo, and the maxima of its loads."""

from collections.abc import Sequence
from typing import Annotated

from xlrel.arrays import Floats
from xlrel.functions.machinery.argument_kinds import Item, Number, Numbers
from xlrel.functions.machinery.registry import AUTO, family
from xlrel.functions.machinery.shared_arguments import CovLoad, GumbelMethod, TargetPf
from xlrel.structures import load_maxima, sections, silo

worksheet = family("Steel silo")

Height = Annotated[Floats, Number("Height of the section")]
Flange = Annotated[Floats, Number("Width of a flange")]
Thickness = Annotated[Floats, Number("Wall thickness")]
Gap = Annotated[Floats, Number("Opening between the lips; the height for a plain channel")]
MeanYield = Annotated[Floats, Number("Mean yield strength")]
CovYield = Annotated[Floats, Number("Coefficient of variation of the yield strength")]
Ribs = Annotated[Floats, Number("Number of radial ribs")]
ProcessMean = Annotated[Floats, Number("Mean of the load process")]
ProcessCov = Annotated[Floats, Number("Coefficient of variation of the load process")]
MaximaItem = Annotated[str | None, Item(load_maxima.Maxima._fields)]


@worksheet('200, 75, 2.5, 150, "jy_mm4"', 856933.5938)
def SILO_SECTION(
    height_mm: Height,
    flange_mm: Flange,
    thickness_mm: Thickness,
    gap_mm: Gap,
    item: Annotated[str | None, Item(sections.Section._fields)] = None,
) -> sections.Section:
    """Properties of a thin-walled channel, with or without lips.

    They are those of the gross section: local buckling is not covered.
    """
    return sections.channel(height_mm, flange_mm, thickness_mm, gap_mm)


@worksheet("88, 450", 0.3575785656)
def SILO_PHI(
    slenderness: Annotated[Floats, Number("Length divided by the radius of gyration")],
    yield_mpa: Annotated[Floats, Number("Yield strength")],
    delta: Annotated[Floats, Number("Factor of the buckling curve")] = sections.CURVE_C_DELTA,
    epsilon: Annotated[Floats, Number("Exponent of the buckling curve")] = sections.CURVE_C_EPSILON,
    modulus_mpa: Annotated[Floats, Number("Modulus of elasticity")] = sections.STEEL_MODULUS_MPA,
) -> Floats:
    """Buckling factor of a member in compression. The defaults are curve c."""
    return sections.buckling_factor(slenderness, yield_mpa, delta, epsilon, modulus_mpa)


@worksheet("12, 50, 16", 64.93521678)
def SILO_RING_FORCE(
    ribs: Ribs,
    below_kn: Annotated[Floats, Number("Compression in a rib below the ring")],
    above_kn: Annotated[Floats, Number("Compression in a rib above the ring")],
) -> Floats:
    """Compression in a ring stiffener, in kN. A negative result is tension."""
    return silo.ring_force_kn(ribs, below_kn, above_kn)


@worksheet('65, 0.3, 2500, 200, 75, 2.5, 150, 450, 0.08, "pf"', 0.0007968198389)
def SILO_RING_CHECK(
    mean_force_kn: Annotated[Floats, Number("Mean of the maxima of the compression")],
    cov_force: Annotated[Floats, Number("Their coefficient of variation")],
    length_mm: Annotated[Floats, Number("Buckling length")],
    height_mm: Height,
    flange_mm: Flange,
    thickness_mm: Thickness,
    gap_mm: Gap,
    mean_yield_mpa: MeanYield,
    cov_yield: CovYield,
    item: Annotated[str | None, Item(silo.RingCheck._fields)] = None,
) -> silo.RingCheck:
    """Reliability of a ring stiffener against buckling.

    The items pf, beta and reliability are exact; pf_approx is the paper's closed form, which can be unsafe.
    """
    section = sections.channel(height_mm, flange_mm, thickness_mm, gap_mm)
    return silo.ring_check(mean_force_kn, cov_force, length_mm, section, mean_yield_mpa, cov_yield)


@worksheet('20, "mean_pa"', 1186.99742)
def SILO_SNOW(
    years: Annotated[Floats, Number("Service period")],
    item: MaximaItem = None,
    mean_pa: ProcessMean = 200.0,
    cov: ProcessCov = 1.8,
    frequency_per_day: Annotated[Floats, Number("Effective frequency of the process")] = 0.14,
    correction: Annotated[Floats, Number("Correction factor of the process")] = 0.1,
    coefficients: Annotated[Sequence[float], Numbers("C0 to C3 of the log density")] = load_maxima.SNOW_REGION_III,
) -> load_maxima.Maxima:
    """Gumbel distribution of the greatest snow load in a period. The defaults are snow region III of Ukraine.

    The level is the root beyond the last peak of the density, not the root that the paper takes. A period too short
    to have one gives #NUM!.
    """
    return load_maxima.process_maxima(years, mean_pa, cov, frequency_per_day, correction, coefficients)


@worksheet('200, 1.8, 1.251, 4.445, "mean_pa"', 697.1086253)
def SILO_MAXIMA(
    mean_pa: ProcessMean,
    cov: ProcessCov,
    level: Annotated[Floats, Number("Characteristic maximum, in standard deviations above the mean")],
    intensity: Annotated[Floats, Number("Characteristic intensity")],
    item: MaximaItem = None,
) -> load_maxima.Maxima:
    """Gumbel distribution of the greatest snow or wind load, from a known level and intensity."""
    return load_maxima.maxima(mean_pa, cov, level, intensity)


@worksheet('5500, 400, 30, 12, 1000, "moment_knm"', 0.7393259196)
def SILO_RIB_FORCES(
    diameter_mm: Annotated[Floats, Number("Diameter of the silo")],
    ring_mm: Annotated[Floats, Number("Diameter of the top ring")],
    pitch_deg: Annotated[Floats, Number("Pitch of the roof")],
    ribs: Ribs,
    load_pa: Annotated[Floats, Number("Vertical load on the roof's surface")],
    item: Annotated[str | None, Item(silo.RibForces._fields)] = None,
    position: Annotated[Floats, Number("From 0 (top) to 1 (eave); where the moment is largest if omitted")] = AUTO,
) -> silo.RibForces:
    """Forces in a radial rib of a conical roof. The axial force is positive in compression."""
    return silo.rib_forces(diameter_mm, ring_mm, pitch_deg, ribs, load_pa, position)


@worksheet('0.001, 0.15, , "approx"', 0.5602824284)
def SILO_MEAN_FACTOR(
    target_pf: TargetPf, cov_load: CovLoad, cov_yield: CovYield = 0.08, method: GumbelMethod = "exact"
) -> Floats:
    """The largest mean critical factor, mean stress over mean yield, that meets a target under a Gumbel load."""
    return silo.allowed_mean_factor(target_pf, cov_load, cov_yield, method)


@worksheet("1.128, 0.515, 0.15, 2, 450", 50.92940227)
def SILO_RIB_HEIGHT(
    mean_axial_kn: Annotated[Floats, Number("Mean of the maxima of the compression")],
    mean_moment_knm: Annotated[Floats, Number("Mean of the maxima of the moment")],
    cov_load: CovLoad,
    thickness_mm: Thickness,
    mean_yield_mpa: MeanYield,
    target_pf: TargetPf = 0.001,
    flange_ratio: Annotated[Floats, Number("Flange width as a fraction of the height")] = 0.25,
    gap_ratio: Annotated[Floats, Number("Gap between the lips as a fraction of the height")] = 1.0,
    cov_yield: CovYield = 0.08,
    method: GumbelMethod = "exact",
) -> Floats:
    """Height in mm of the channel that a roof rib needs for strength. The roof sheet must restrain its buckling."""
    factor = silo.allowed_mean_factor(target_pf, cov_load, cov_yield, method)
    return silo.rib_height_mm(
        mean_axial_kn, mean_moment_knm, thickness_mm, mean_yield_mpa, factor, flange_ratio, gap_ratio
    )
