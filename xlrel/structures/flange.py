"""A bolted flange in torsion. Chichulin and Chichulina, "Probability calculation of flange connection".

The bolts share the torque equally and fail together, in shear on the plain shank, with no friction.
"""

from typing import NamedTuple

import numpy as np

from xlrel.arrays import Floats
from xlrel.errors import count, non_negative, positive, require
from xlrel.probability import strength_load
from xlrel.probability.index import beta_to_pf

NMM_PER_KNM = 1e6
SHAFT_SHEAR_MPA = 174.0
BEARING_MPA = 520.0
# Table 1: the mean shear strength of each bolt class.
CLASS_STRENGTH_MPA = {4.6: 215.0, 4.8: 230.0, 5.6: 270.0, 5.8: 285.0, 6.6: 330.0, 8.8: 415.0}
# ISO 261, first and second choice.
METRIC_SIZES_MM = (3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 42, 45, 48, 52, 56, 60, 64)


class Loading(NamedTuple):
    """What the bolts carry, and how much the load and their strength vary. A NaN shaft means the smallest that fits."""

    torque_knm: Floats
    shaft_mm: Floats = np.nan
    load_ratio: Floats = 0.5
    cov_load: Floats = 0.2
    cov_strength: Floats = 0.1

    def checked(self) -> "Loading":
        shaft_mm = np.where(np.isnan(self.shaft_mm), np.ceil(shaft_diameter_mm(self.torque_knm)), self.shaft_mm)
        positive(shaft_mm=shaft_mm, load_ratio=self.load_ratio)
        non_negative(cov_load=self.cov_load, cov_strength=self.cov_strength)
        return self._replace(shaft_mm=shaft_mm)


class Design(NamedTuple):
    shaft_mm: Floats
    bolt_mm: Floats
    radius_mm: Floats
    bolts_exact: Floats
    bolts: Floats
    bolts_max: Floats
    stress_mpa: Floats
    beta: Floats
    pf: Floats
    thickness_mm: Floats


def shaft_diameter_mm(torque_knm: Floats, shear_mpa: Floats = SHAFT_SHEAR_MPA) -> Floats:
    """The smallest solid shaft that carries the torque. Eq. (11)."""
    positive(torque_knm=torque_knm, shear_mpa=shear_mpa)
    return np.cbrt(16 * torque_knm * NMM_PER_KNM / (np.pi * shear_mpa))


def mean_strength_mpa(bolt_class: Floats) -> Floats:
    """The mean shear strength of a class of Table 1; a number from 100 to 2000 is the strength itself."""
    strength = bolt_class
    for name, mpa in CLASS_STRENGTH_MPA.items():
        strength = np.where(np.abs(bolt_class - name) < 1e-6, mpa, strength)
    require(
        (strength >= 100) & (strength <= 2000),
        "bolt_class is {x:.10g}, but it must be 4.6, 4.8, 5.6, 5.8, 6.6 or 8.8, "
        "or a mean shear strength from 100 to 2000 MPa.",
        x=bolt_class,
    )
    return strength


def circle_radius_mm(shaft_mm: Floats, bolt_mm: Floats) -> Floats:
    """Eq. (13)."""
    positive(shaft_mm=shaft_mm, bolt_mm=bolt_mm)
    return shaft_mm / 2 + 1.5 * bolt_mm


def max_bolts(shaft_mm: Floats, bolt_mm: Floats) -> Floats:
    """How many bolts fit on the circle at 2.5 diameters. Eq. (18)."""
    return np.floor(2 * np.pi * circle_radius_mm(shaft_mm, bolt_mm) / (2.5 * bolt_mm))


def _stress_mpa(loading: Loading, bolt_mm: Floats, bolts: Floats) -> Floats:
    """The shear stress under the design torque. Eqs. (12) and (14)."""
    area_mm2 = np.pi * bolt_mm**2 / 4
    return loading.torque_knm * NMM_PER_KNM / (circle_radius_mm(loading.shaft_mm, bolt_mm) * bolts * area_mm2)


def layout_beta(loading: Loading, bolt_mm: Floats, bolt_class: Floats, bolts: Floats) -> Floats:
    """The reliability index of a given layout, whether or not it fits on the circle. Eqs. (15) to (17) and (8)."""
    loading, strength = loading.checked(), mean_strength_mpa(bolt_class)
    count(bolts=bolts)
    load = loading.load_ratio * _stress_mpa(loading, bolt_mm, bolts)
    return strength_load.beta(strength, loading.cov_strength * strength, load, loading.cov_load * load)


def _exact_bolts(loading: Loading, bolt_mm: Floats, bolt_class: Floats, target_pf: Floats) -> Floats:
    ratio = strength_load.mean_ratio(target_pf, loading.cov_strength, loading.cov_load)
    return loading.load_ratio * _stress_mpa(loading, bolt_mm, 1.0) / (ratio * mean_strength_mpa(bolt_class))


def _whole(bolts: Floats) -> Floats:
    """Round up, but not for the rounding error of a count that meets the target exactly."""
    return np.maximum(np.ceil(bolts * (1 - 1e-12)), 1)


def bolts_needed(loading: Loading, bolt_mm: Floats, bolt_class: Floats, target_pf: Floats = 0.001) -> Floats:
    """The fewest bolts that meet the target. Step 4.2."""
    loading = loading.checked()
    bolts, most = _whole(_exact_bolts(loading, bolt_mm, bolt_class, target_pf)), max_bolts(loading.shaft_mm, bolt_mm)
    require(
        bolts <= most,
        "bolt_mm {size:.10g} needs {bolts:.10g} bolts, but only {most:.10g} fit on the circle: "
        "use a larger bolt or a higher class.",
        size=bolt_mm,
        bolts=bolts,
        most=most,
    )
    return bolts


def design(
    loading: Loading, bolt_mm: Floats, bolt_class: Floats, target_pf: Floats = 0.001, bearing_mpa: Floats = BEARING_MPA
) -> Design:
    """The layout with the smallest bolt, from `bolt_mm` up the metric sizes, whose count fits on the circle."""
    loading = loading.checked()
    positive(bearing_mpa=bearing_mpa)
    size = bolt_mm
    for larger in (*METRIC_SIZES_MM, 0):
        exact, most = _exact_bolts(loading, size, bolt_class, target_pf), max_bolts(loading.shaft_mm, size)
        fits = _whole(exact) <= most
        if np.all(fits):
            break
        size = np.where(fits, size, np.maximum(size, larger))
    require(
        fits,
        "torque_knm {torque:.10g} needs more bolts than fit on the circle, even of {size:.10g} mm: "
        "use a higher class or a larger shaft.",
        torque=loading.torque_knm,
        size=size,
    )
    bolts, radius = _whole(exact), circle_radius_mm(loading.shaft_mm, size)
    beta = layout_beta(loading, size, bolt_class, bolts)
    thickness = loading.torque_knm * NMM_PER_KNM / (radius * bolts * size * bearing_mpa)
    stress = _stress_mpa(loading, size, bolts)
    return Design(loading.shaft_mm, size, radius, exact, bolts, most, stress, beta, beta_to_pf(beta), thickness)
