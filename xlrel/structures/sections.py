"""A thin-walled lipped channel, as a gross section. Makhinko, eqs. (10) to (22)."""

from typing import NamedTuple

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import non_negative, positive, require

STEEL_MODULUS_MPA = 206000.0
# Buckling curve c. The paper's text gives the two the other way round; its eq. (23) uses them as here.
CURVE_C_DELTA, CURVE_C_EPSILON = 0.6, 2.0


class Section(NamedTuple):
    area_mm2: Floats
    x0_mm: Floats
    jx_mm4: Floats
    jy_mm4: Floats
    wx_mm3: Floats
    wy_max_mm3: Floats
    wy_min_mm3: Floats
    ix_mm: Floats
    iy_mm: Floats


def shape_factors(flange_ratio: Floats, gap_ratio: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """ψA, ψx, ψJx and ψJy, from the flange and the gap as fractions of the height. Eqs. (17) to (20)."""
    a, lips = flange_ratio, 1 - gap_ratio
    area = 2 + 2 * a - gap_ratio
    x = a * (a + lips) / area
    jy = x**2 + a**3 / 6 + 2 * a * (a / 2 - x) ** 2 + lips * (a - x) ** 2
    return area, x, (2 + 6 * a - gap_ratio**3) / 12, jy


def channel(height_mm: Floats, flange_mm: Floats, thickness_mm: Floats, gap_mm: Floats) -> Section:
    """Eqs. (10) to (15). The gap is the opening between the lips: the height for a plain channel, 0 for a box."""
    positive(height_mm=height_mm, flange_mm=flange_mm, thickness_mm=thickness_mm)
    non_negative(gap_mm=gap_mm)
    h, t = height_mm, thickness_mm
    require(gap_mm <= h, "gap_mm is {gap:.10g}, but it cannot exceed height_mm, {h:.10g}.", gap=gap_mm, h=h)
    limit = np.minimum(flange_mm, h / 2)
    message = "thickness_mm is {t:.10g}, but it must be less than the flange and half the height: below {limit:.10g}."
    require(t < limit, message, t=t, limit=limit)
    psi_area, psi_x, psi_jx, psi_jy = shape_factors(flange_mm / h, gap_mm / h)
    area, x0, jx, jy = h * t * psi_area, h * psi_x, h**3 * t * psi_jx, h**3 * t * psi_jy
    return Section(area, x0, jx, jy, 2 * jx / h, jy / x0, jy / (flange_mm - x0), np.sqrt(jx / area), np.sqrt(jy / area))


def buckling_factor(
    slenderness: Floats,
    yield_mpa: Floats,
    delta: Floats = CURVE_C_DELTA,
    epsilon: Floats = CURVE_C_EPSILON,
    modulus_mpa: Floats = STEEL_MODULUS_MPA,
) -> Floats:
    """Eq. (22)."""
    non_negative(slenderness=slenderness)
    positive(yield_mpa=yield_mpa, delta=delta, epsilon=epsilon, modulus_mpa=modulus_mpa)
    return np.exp(-delta * slenderness**epsilon * yield_mpa / (np.pi**2 * modulus_mpa))
