"""The templates of an assessment and of a calibration, against plain simulation and the published factors."""

import math

import numpy as np
import openpyxl
import pytest
from existing_problems import gumbel, lognormal
from scipy import special, stats
from support import WORKBOOKS, calculated, close, named

SAMPLES = 400_000


def test_the_assessment_against_plain_simulation():
    """The yearly load is integrated exactly, so that the rest needs no rare samples."""
    rng = np.random.default_rng(1)
    laws = (lognormal(241.017, 0.07 * 241.017), stats.norm(12.12, 0.24), lognormal(0.03, 0.012), lognormal(1, 0.05))
    fy, t, rate, model, weight = (law.rvs(SAMPLES, rng) for law in (*laws, stats.norm(230, 16.1)))
    mean = 140 / gumbel(1, 0.2).ppf(0.98)

    def spare(year):
        return fy * 0.2 * (t - rate * year) / model - weight

    load = gumbel(mean, 0.2 * mean)
    last, stands = load.sf(spare(60)), math.prod(load.cdf(spare(year)) for year in range(1, 60))
    weights = {"annual": stands, "measured": stats.norm.pdf(t - 40 * rate, 10.9, 0.15), "proved": spare(40) > 200}
    book = openpyxl.load_workbook(WORKBOOKS / "assessment.xlsx", data_only=True)
    for case, given in weights.items():
        expected = -special.ndtri(np.average(last, weights=given))
        assert named(book, f"{case}_beta").value == pytest.approx(expected, abs=0.04), case
    assert named(book, "break_pf").value == close(np.mean(spare(40) < 200), 0.05)
    assert named(book, "utilisation").value == close((1.35 * 230 + 1.5 * 140) / (47 * 10.8))
    assert named(book, "target_beta").value == 3.3
    assert named(book, "verdict").value.startswith("NOT MET")
    assert "breaks the tie" in named(book, "proved_verdict").value


def test_the_calibration_sheet_gives_the_published_factors():
    book = openpyxl.load_workbook(WORKBOOKS / "calibration.xlsx", data_only=True)
    published = {"phi": 0.85, "gamma_g": 1.04, "gamma_one": 1.07, "gamma_two": 1.1, "psi_one": 0.93, "psi_two": 0.9}
    assert {name: round(named(book, name).value, 2) for name in published} == published


def test_loads_that_always_act_together_need_no_combination_factor(tmp_path):
    book = openpyxl.load_workbook(WORKBOOKS / "calibration.xlsx")
    for name, value in {"together": 1, "target_beta": 3.7, "effect_two": 0.5, "own_phi": 1.2}.items():
        named(book, name).value = value
    book.save(tmp_path / "copy.xlsx")
    book = calculated(tmp_path / "copy.xlsx")[1]
    assert [named(book, name).value for name in ("psi_one", "psi_two", "lowest_beta")] == close([1, 1, 3.7], 1e-5)
    assert named(book, "factors_verdict").value.startswith("NOT MET")
    assert named(book, "checks_verdict").value.startswith("All")
