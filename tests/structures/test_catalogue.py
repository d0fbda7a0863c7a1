"""The catalogue against the figures of the JCSS Probabilistic Model Code, restated here."""

import math

import pytest
from scipy import stats
from support import assert_error, cell, close, run

from xlrel.structures.catalogue import MODELS

FACTORS = {
    "frame moment model": (1, 0.1),
    "frame shear model": (1, 0.1),
    "plate force model": (1, 0.1),
    "frame axial model": (1, 0.05),
    "plate moment model": (1, 0.2),
    "steel bending model": (1, 0.05),
    "steel shear model": (1, 0.05),
    "weld model": (1.15, 0.15),
    "bolt model": (1.25, 0.15),
    "concrete bending model": (1.2, 0.15),
    "concrete shear model": (1.4, 0.25),
    "concrete connection model": (1, 0.1),
    "miner sum": (1, 0.3),
    "steel modulus": (1, 0.03),
    "timber modulus": (1, 0.13),
}


def lognormal(mu, sigma):
    law = stats.lognorm(sigma, scale=math.exp(mu))
    return "lognormal", law.mean(), law.std()


PLACING = math.log(1 + 0.06**2)
CASES = [
    *((name, 2, "lognormal", 2 * bias, 2 * bias * cov) for name, (bias, cov) in FACTORS.items()),
    ("steel yield", 235, "lognormal", 241.0169934335907, 0.07 * 241.0169934335907),
    ("steel section area", 5000, "normal", 5050, 200),
    ("steel plate thickness", 10, "normal", 10.1, 0.2),
    ("rebar yield", 500, "normal", 560, 30),
    ("rebar area", 314, "normal", 314, 6.28),
    ("concrete strength", 15, *lognormal(3.40, 0.14 * 1.875**0.5)),
    ("concrete strength", 30, *lognormal(3.75, 0.105 * 1.875**0.5)),
    ("concrete strength", 45, *lognormal(3.98, 0.07 * 1.875**0.5)),
    (
        "concrete in situ",
        25,
        *lognormal(math.log(0.8) + 0.96 * 3.65 - PLACING / 2, (1.875 * (0.96 * 0.12) ** 2 + PLACING) ** 0.5),
    ),
    ("concrete dimension", 300, "normal", 300.9, 5.8),
    ("concrete dimension", 2000, "normal", 2003, 10),
    ("concrete weight", 24, "normal", 24, 0.96),
    ("masonry weight", 18, "normal", 18, 0.9),
    ("timber weight", 5, "normal", 5, 0.5),
]


@pytest.mark.parametrize(("name", "nominal", "dist", "mean", "sd"), CASES)
def test_a_model(name, nominal, dist, mean, sd):
    found = dict(cell("REL_MODEL", name, nominal))
    assert list(found) == ["distribution", "mean", "sd", "cov", "source", "note"]
    assert [found["distribution"], found["mean"], found["sd"]] == [dist, close(mean), close(sd)]
    assert "JCSS" in found["source"] and "prior" in found["note"]
    assert len(found["note"]) <= 255  # the most that a cell of a table can bring to Excel
    assert cell("REL_MODEL", name, nominal, "warnings") == ""


def test_the_nominal_strength_of_timber_is_its_five_per_cent_fractile():
    found = dict(cell("REL_MODEL", "timber bending", 24))
    assert found["cov"] == close(0.25)
    assert stats.lognorm(math.log(1.0625) ** 0.5, scale=found["mean"] / 1.0625**0.5).cdf(24) == close(0.05)


def test_every_model_is_tested_and_listed():
    assert {case[0] for case in CASES} | {"timber bending"} == set(MODELS)
    header, *rows = cell("REL_MODELS")
    assert header[0] == "model" and [row[0] for row in rows] == list(MODELS)
    page = run("functions", "--markdown").output
    assert all(f"| `{name}` |" in page for name in MODELS)


def test_names_and_ranges():
    assert cell("REL_MODEL", [" Rebar_Yield", "bolt-model"], [400, None], "mean") == [[460, 1.25]]
    assert_error(cell("REL_MODEL", "steel yeild", 235), "#VALUE!", "did you mean steel yield")
    assert_error(cell("REL_MODEL", "rebar", 235), "#VALUE!", "rebar area", "rebar yield")
    assert_error(cell("REL_MODEL", "snow load"), "#VALUE!", "maxima_of")


@pytest.mark.parametrize(
    ("name", "nominal"),
    [("steel yield", 460), ("steel yield", None), ("concrete strength", 50), ("concrete in situ", 12)],
)
def test_a_nominal_value_outside_the_model(name, nominal):
    assert_error(cell("REL_MODEL", name, nominal, "mean"), "#NUM!", "nominal is", "MPa")
    assert_error(cell("REL_MODEL", "rebar area", 0, "mean"), "#NUM!", "above 0")


@pytest.mark.parametrize(
    ("name", "nominal"), [("steel yield", 50), ("rebar yield", 60), ("rebar yield", 5e8), ("concrete dimension", 0.3)]
)
def test_a_nominal_value_in_another_unit(name, nominal):
    assert "check its unit" in cell("REL_MODEL", name, nominal, "warnings")
