from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats
from support import assert_error, cell, close


@pytest.mark.parametrize("seed", range(20))
def test_flange_design_is_the_smallest_that_meets_the_target(seed):
    rng = np.random.default_rng(seed)
    torque, target = 10 ** rng.uniform(0, 2.5), 10 ** rng.uniform(-7, -2)
    design = dict(cell("FLANGE_DESIGN", torque, 6, 8.8, None, target))
    size, bolts = design["bolt_mm"], design["bolts"]
    radius = np.ceil((16e6 * torque / (np.pi * 174)) ** (1 / 3)) / 2 + 1.5 * size

    def pf(count):
        load = 0.5 * torque * 1e6 / (radius * count * np.pi * size**2 / 4)
        return stats.norm.sf((415 - load) / np.hypot(41.5, 0.2 * load))

    assert design["pf"] == close(pf(bolts))
    assert pf(bolts) <= target < pf(bolts - 1)
    assert bolts * 2.5 * size <= 2 * np.pi * radius
    assert design["thickness_mm"] == close(torque * 1e6 / (radius * bolts * size * 520))
    assert cell("FLANGE_BOLTS", torque, size, 8.8, target) == bolts
    for smaller in (s for s in (6, 8, 10, 12, 16, 20, 24) if s < size):
        assert_error(cell("FLANGE_BOLTS", torque, smaller, 8.8, target), "#NUM!", "fit on the circle")


def test_flange_refusals():
    assert cell("FLANGE_STRENGTH", [4.6, 4.8, 5.8, 6.6, "8,8", 640]) == [[215, 230, 285, 330, 415, 640]]
    assert_error(cell("FLANGE_STRENGTH", 10.9), "#NUM!", "10.9", "100 to 2000")
    assert_error(cell("FLANGE_BOLTS", 20, 16, 5.6, 1e-30), "#NUM!", "cannot be met")
    assert_error(cell("FLANGE_BETA", 20, 16, 5.6, 4.5), "#NUM!", "whole number")
    assert_error(cell("FLANGE_DESIGN", 1e5, 16, 4.6), "#NUM!", "64 mm")


@pytest.mark.parametrize(("h", "b", "gap"), [(200, 75, 150), (120, 30, 120), (80, 90, 0)])
def test_section_against_a_chain_of_short_strips(h, b, gap):
    corners = np.array([(b, gap / 2), (b, h / 2), (0, h / 2), (0, -h / 2), (b, -h / 2), (b, -gap / 2)])
    along = (np.arange(4000)[:, None] + 0.5) / 4000
    x, y = np.vstack([start + along * (end - start) for start, end in pairwise(corners)]).T
    area = np.repeat(np.linalg.norm(np.diff(corners, axis=0), axis=1) * 2 / 4000, 4000)
    x0 = area @ x / area.sum()
    jx, jy = area @ y**2, area @ (x - x0) ** 2
    expected = [
        area.sum(),
        x0,
        jx,
        jy,
        jx / (h / 2),
        jy / x0,
        jy / (b - x0),
        (jx / area.sum()) ** 0.5,
        (jy / area.sum()) ** 0.5,
    ]
    assert [value for _, value in cell("SILO_SECTION", h, b, 2, gap)] == close(expected, 1e-6)


@pytest.mark.parametrize(("ring", "pitch"), [(400, 30), (0, 15), (3000, 50)])
def test_rib_forces_against_statics(ring, pitch):
    """The rib is held horizontally at the top; its load per length grows with the radius."""
    angle = np.radians(pitch)
    length = (5.5 - ring / 1000) / 2 / np.cos(angle)

    def load(s):
        return 1.2 * 2 * np.pi * (ring / 2000 + s * np.cos(angle)) / 12

    def turning(cut):
        return integrate.quad(lambda s: load(s) * (cut - s) * np.cos(angle), 0, cut)[0]

    thrust = turning(length) / (length * np.sin(angle))
    for position in (0.1, 0.6, 0.95):
        cut = position * length
        weight = integrate.quad(load, 0, cut)[0]
        axial, shear = thrust * np.cos(angle) + weight * np.sin(angle), weight * np.cos(angle) - thrust * np.sin(angle)
        expected = [1000 * length, position, axial, shear, thrust * cut * np.sin(angle) - turning(cut)]
        assert [value for _, value in cell("SILO_RIB_FORCES", 5500, ring, pitch, 12, 1200, None, position)] == close(
            expected
        )
    assert cell("SILO_RIB_FORCES", 5500, ring, pitch, 12, 1200, "shear_kn") == pytest.approx(0, abs=1e-12)


def test_rib_height_meets_its_target():
    height = cell("SILO_RIB_HEIGHT", 20, 3, 0.2, 2, 400, 1e-5, 0.4, 0.7)
    section = dict(cell("SILO_SECTION", height, 0.4 * height, 2, 0.7 * height))
    stress = 20e3 / section["area_mm2"] + 3e6 / section["wx_mm3"]
    assert cell("REL_GUMBEL_PF", 400, 32, stress, 0.2 * stress) == close(1e-5, 1e-8)


def test_snow_takes_the_largest_root():
    years = [2.2, 20, 100, 1000]
    for period, level in zip(years, cell("SILO_SNOW", years, "level")[0], strict=True):
        roots = np.roots([-2.16, 8.355, -6.748, -4.116 - np.log(np.sqrt(2 * np.pi) / (0.14 * 365 * period * 0.1))])
        assert level == close(roots[np.isreal(roots)].real.max())
    # A normal process has a parabola for its log density.
    level = cell("SILO_SNOW", 50, "level", 300, 0.5, 5, 1, [-0.5 * np.log(2 * np.pi), 0, -0.5, 0])
    assert level == close(np.sqrt(2 * np.log(5 * 365 * 50 / (2 * np.pi))))


def test_silo_refusals():
    assert_error(cell("SILO_SNOW", 2), "#NUM!", "years is 2", "too short", "2.07")
    assert_error(cell("SILO_SNOW", 20, None, None, None, None, None, [1, 2, 3]), "#NUM!", "four")
    assert_error(cell("SILO_MAXIMA", 200, 1.8, 1.251, -4.02), "#NUM!", "intensity")
    assert_error(cell("SILO_SECTION", 200, 75, 2.5, 201), "#NUM!", "gap_mm is 201")
    assert_error(cell("SILO_SECTION", 200, 75, 80, 150), "#NUM!", "thickness_mm is 80")
    assert_error(cell("SILO_RIB_FORCES", 5500, 5500, 30, 12, 1000), "#NUM!", "ring_mm")
    assert_error(cell("SILO_RIB_FORCES", 5500, 400, 90, 12, 1000), "#NUM!", "pitch_deg")
    assert_error(cell("SILO_MEAN_FACTOR", 1e-9, 0.2, 0.2), "#NUM!", "cannot be met")


@pytest.mark.parametrize("alpha", [1, 0.75])
@pytest.mark.parametrize(("sd_r", "sd_s"), [(30, 20), (5, 40), (50, 1)])
def test_more_strength_never_shortens_life(alpha, sd_r, sd_s):
    hours = cell("LIFE_OVERLOAD", list(np.linspace(10, 900, 400)), sd_r, 100, sd_s, 1, "hours", alpha)[0]
    assert np.all(np.diff(hours) >= 0) and hours[-1] > 1e6 * hours[0]


def test_more_strength_never_lowers_the_reliability_of_a_ring_or_a_flange():
    assert np.all(np.diff(cell("FLANGE_BETA", 20, 16, list(np.linspace(100, 2000, 50)), 6)[0]) > 0)
    walls = list(np.linspace(1, 6, 20))
    assert np.all(np.diff(cell("SILO_RING_CHECK", 65, 0.3, 2500, 200, 75, walls, 150, 450, 0.08, "beta")[0]) > 0)


def test_service_life():
    assert cell("LIFE_MARGIN", 8, 3, 3, 4, cell("LIFE_ALPHA", 3, 4, "exact")) == close(1)
    assert cell("LIFE_PF", [0, -2, 2]) == [
        [0.5, close(1 - 0.65 * np.exp(-0.443 * 2.75**2)), close(0.65 * np.exp(-0.443 * 2.75**2))]
    ]
    assert cell("LIFE_PEAK_PF", 8, "extreme") == close(8.0**-9)
    assert cell("LIFE_RETURN_HOURS", 10, 2) == close(np.exp(0.443 * 6.75**2) / 0.65 / 7200)
    assert cell("LIFE_RELIABILITY", 1e-20, 1e10, 1e6) == close(np.exp(-0.36))
    assert cell("LIFE_OVERLOAD", [500, 300, 150], [50, 30, 30], [50, 100, 100], [25, 20, 20], 1, "zone") == [
        ["C", "B", "B"]
    ]
    assert "Extrapolated" in cell("LIFE_OVERLOAD", 150, 30, 100, 20, 1, "note")
    at_target = 1e5 / 10 ** (stats.norm.isf(0.01) * 0.3)
    gradual = dict(cell("LIFE_GRADUAL", 1e5, 0.25, at_target, None, 0.05, 0.01))
    assert (gradual["pf"], gradual["index"]) == (close(0.01), pytest.approx(0, abs=1e-12))
