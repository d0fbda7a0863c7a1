"""The ring stiffener and the roof rib of a steel silo.

Makhinko, "Practical tasks of probability calculation of the elements of steel silos", 2019. The yield strength is
normal and the load Gumbel; the critical factor is load ÷ strength.
"""

from typing import NamedTuple

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import count, non_negative, positive, require
from xlrel.probability import gumbel_load, strength_load
from xlrel.probability.index import beta_to_pf
from xlrel.structures.sections import Section, buckling_factor, shape_factors

N_PER_KN = 1e3
MM_PER_M = 1e3


class RingCheck(NamedTuple):
    slenderness: Floats
    phi: Floats
    mean_factor: Floats
    pf: Floats
    beta: Floats
    reliability: Floats
    pf_approx: Floats


class RibForces(NamedTuple):
    length_mm: Floats
    position: Floats
    axial_kn: Floats
    shear_kn: Floats
    moment_knm: Floats


def ring_force_kn(ribs: Floats, below_kn: Floats, above_kn: Floats) -> Floats:
    """Compression in the ring; negative is tension. Eq. (9)."""
    count(ribs=ribs)
    return ribs * (below_kn - above_kn) / (2 * np.pi)


def ring_check(
    mean_force_kn: Floats,
    cov_force: Floats,
    length_mm: Floats,
    section: Section,
    mean_yield_mpa: Floats,
    cov_yield: Floats,
) -> RingCheck:
    """The reliability of a ring segment in compression. Eqs. (21) to (23)."""
    positive(mean_force_kn=mean_force_kn, length_mm=length_mm, mean_yield_mpa=mean_yield_mpa)
    non_negative(cov_force=cov_force, cov_yield=cov_yield)
    slenderness = length_mm / np.minimum(section.ix_mm, section.iy_mm)
    phi = buckling_factor(slenderness, mean_yield_mpa)
    message = "length_mm is {length:.10g}, a slenderness of {slenderness:.4g} that leaves no capacity: shorten it."
    require(phi > 1e-100, message, length=length_mm, slenderness=slenderness)
    factor = mean_force_kn * N_PER_KN / (section.area_mm2 * phi * mean_yield_mpa)
    beta = strength_load.beta(1.0, cov_yield, factor, factor * cov_force, "normal", "gumbel")
    varies = cov_force > 0
    approx = gumbel_load.approx_pf(1.0, cov_yield, factor, factor * np.where(varies, cov_force, 1))
    return RingCheck(
        slenderness, phi, factor, beta_to_pf(beta), beta, beta_to_pf(-beta), np.where(varies, approx, factor > 1)
    )


def rib_forces(
    diameter_mm: Floats, ring_mm: Floats, pitch_deg: Floats, ribs: Floats, load_pa: Floats, position: Floats = np.nan
) -> RibForces:
    """Forces in a radial rib at a position from 0 (top) to 1 (eave); NaN is where the moment peaks. Eqs. (24) to (32).

    The axial force is positive in compression. The thrust at the top, which the paper omits, follows from statics.
    """
    positive(diameter_mm=diameter_mm)
    non_negative(ring_mm=ring_mm, load_pa=load_pa)
    count(ribs=ribs)
    message = "ring_mm is {ring:.10g}, but it must be less than diameter_mm, {diameter:.10g}."
    require(ring_mm < diameter_mm, message, ring=ring_mm, diameter=diameter_mm)
    require((pitch_deg > 0) & (pitch_deg < 90), "pitch_deg is {x:.10g}, but it must be between 0 and 90.", x=pitch_deg)
    delta, pitch = ring_mm / diameter_mm, np.radians(pitch_deg)
    f = np.sqrt((1 + delta + delta**2) / 3)
    y = np.where(np.isnan(position), (1 + 2 * delta) / (3 * (f + delta)), position)
    require((y >= 0) & (y <= 1), "position is {y:.10g}, but it must be from 0 (top) to 1 (eave).", y=y)
    sin, cos = np.sin(pitch), np.cos(pitch)
    length_m = (diameter_mm - ring_mm) / (2 * cos) / MM_PER_M
    total_kn = load_pa / N_PER_KN * np.pi * diameter_mm / MM_PER_M / ribs * length_m
    weight = total_kn * y * (delta + y * (1 - delta) / 2)
    thrust = total_kn * (1 + 2 * delta) * cos / (6 * sin)
    moment = total_kn * length_m * cos * y * (1 - y) * (1 + y * (1 - delta) + 2 * delta) / 6
    return RibForces(length_m * MM_PER_M, y, thrust * cos + weight * sin, weight * cos - thrust * sin, moment)


def allowed_mean_factor(target_pf: Floats, cov_load: Floats, cov_yield: Floats = 0.08, method: str = "exact") -> Floats:
    """The largest mean critical factor that meets the target: `exact`, or `approx` by eq. (34)."""
    non_negative(cov_load=cov_load, cov_yield=cov_yield)
    if method == "approx":
        return gumbel_load.approx_mean_ratio(target_pf, cov_load)
    return strength_load.mean_ratio(target_pf, cov_yield, cov_load, "normal", "gumbel")


def rib_height_mm(
    mean_axial_kn: Floats,
    mean_moment_knm: Floats,
    thickness_mm: Floats,
    mean_yield_mpa: Floats,
    mean_factor: Floats,
    flange_ratio: Floats = 0.25,
    gap_ratio: Floats = 1.0,
) -> Floats:
    """The height at which (N/A + M/Wx) ÷ mean yield equals the allowed mean critical factor. Eq. (33)."""
    non_negative(mean_axial_kn=mean_axial_kn, mean_moment_knm=mean_moment_knm)
    positive(thickness_mm=thickness_mm, mean_yield_mpa=mean_yield_mpa, flange_ratio=flange_ratio)
    require((gap_ratio >= 0) & (gap_ratio <= 1), "gap_ratio is {x:.10g}, but it must be from 0 to 1.", x=gap_ratio)
    psi_area, _, psi_jx, _ = shape_factors(flange_ratio, gap_ratio)
    capacity = mean_factor * mean_yield_mpa * thickness_mm
    axial = mean_axial_kn * N_PER_KN / (psi_area * capacity)
    bending = mean_moment_knm * N_PER_KN * MM_PER_M / (2 * psi_jx * capacity)
    height = axial / 2 + np.sqrt(axial**2 / 4 + bending)
    require(
        thickness_mm < height * np.minimum(flange_ratio, 0.5),
        "thickness_mm is {t:.10g}, too thick for the {h:.3g} mm section that these forces need: use a thinner wall.",
        t=thickness_mm,
        h=height,
    )
    return height
