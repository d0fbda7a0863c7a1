"""The largest floor load, against simulated lives and, where there are no pulses, the closed form."""

import numpy as np
import pytest
from floor_load import simulated
from scipy import integrate, stats
from support import assert_error, cell, close

# From the JCSS Probabilistic Model Code: A₀, m, σ_V, σ_U, years between changes, and the pulses' m, σ and years.
SOURCE = {
    "office": (20, 0.5, 0.3, 0.6, 5, (0.2, 0.4, 0.3)),
    "lobby": (20, 0.2, 0.15, 0.3, 10, (0.4, 0.6, 1)),
    "residence": (20, 0.3, 0.15, 0.3, 7, (0.3, 0.4, 1)),
    "hotel room": (20, 0.3, 0.05, 0.1, 10, (0.2, 0.4, 0.1)),
    "patient room": (20, 0.4, 0.3, 0.6, 5, (0.2, 0.4, 1)),
    "laboratory": (20, 0.7, 0.4, 0.8, 5, None),
    "library": (20, 1.7, 0.5, 1.0, 10, None),
    "classroom": (100, 0.6, 0.15, 0.4, 10, (0.5, 1.4, 0.3)),
    "retail": (100, 0.9, 0.6, 1.6, 1, (0.4, 1.1, 1)),
    "storage": (100, 3.5, 2.5, 6.9, 0.1, None),
    "light industry": (100, 1.0, 1.0, 2.8, 5, None),
    "heavy industry": (100, 3.0, 1.5, 4.1, 5, None),
}
CASES = [(10, 1, 2.4), (150, 15, 2), (3000, 5, 1)]


def test_an_office_against_200_000_simulated_lives():
    found = dict(cell("REL_FLOOR_LOAD", "office", 60))
    assert found == {"mean_kpa": close(2.9704, 2e-3), "sd_kpa": close(0.8421, 5e-3), "cov": close(0.2835, 5e-3)}


@pytest.mark.parametrize("use", [use for use, row in SOURCE.items() if row[5]])
@pytest.mark.parametrize(("area", "years", "kappa"), CASES)
def test_with_pulses_against_simulation(use, area, years, kappa):
    sample = simulated(SOURCE[use], area, years, kappa, 30_000)
    found = dict(cell("REL_FLOOR_LOAD", use, area, years, None, kappa))
    for value, terms in ((found["mean_kpa"], sample), (found["sd_kpa"] ** 2, (sample - sample.mean()) ** 2)):
        assert abs(value - terms.mean()) < 4 * stats.sem(terms)


@pytest.mark.parametrize("use", [use for use, row in SOURCE.items() if not row[5]])
@pytest.mark.parametrize(("area", "years", "kappa"), [(10, 0.01, 2.4), (3000, 1000, 1)])
def test_without_pulses_against_the_closed_form(use, area, years, kappa):
    reference_area, mean, between, within, changes, _ = SOURCE[use]
    variance = between**2 + kappa * min(1, reference_area / area) * within**2
    law = stats.gamma(mean**2 / variance, scale=variance / mean)
    x = np.geomspace(1e-9, law.isf(1e-16), 8001)
    beyond = 1 - law.cdf(x) * np.exp(-years / changes * law.sf(x))
    first, second = (integrate.simpson(n * x**n * beyond, x=np.log(x)) for n in (1, 2))
    found = dict(cell("REL_FLOOR_LOAD", use, area, years, None, kappa))
    assert [found["mean_kpa"], found["sd_kpa"]] == close([first, np.sqrt(second - first**2)], 1e-4)


def test_its_source_its_limits_and_bad_input():
    assert "Live load" in cell("REL_FLOOR_LOAD", "shop", 60, None, "source")
    assert "1 to 5 years" in cell("REL_FLOOR_LOAD", "retail", 60, None, "note")
    assert "mean 1, sd 4.084 and maxima_of 11," in cell("REL_FLOOR_LOAD", "light industry", 60, None, "note")
    assert cell("REL_FLOOR_LOAD", "office", 60, None, "warnings") == ""
    assert "m²" in cell("REL_FLOOR_LOAD", "office", 6e7, None, "warnings")
    assert_error(cell("REL_FLOOR_LOAD", "garage", 60), "#VALUE!", "office")
    assert_error(cell("REL_FLOOR_LOAD", "office", 0), "#NUM!", "area_m2 is 0")
    assert_error(cell("REL_FLOOR_LOAD", "office", 60, -1), "#NUM!", "years is -1")
    assert_error(cell("REL_FLOOR_LOAD", "office", 60, 50, None, 0.2), "#NUM!", "kappa is 0.2")


def test_a_random_area_is_refused_rather_than_run_for_every_sample():
    margin = '4 - REL_FLOOR_LOAD("office", a, 50, "mean_kpa")'
    assert_error(cell("REL_ANALYZE", margin, [["a", "normal", 60, 3]]), "#VALUE!", "must not depend on a variable")
