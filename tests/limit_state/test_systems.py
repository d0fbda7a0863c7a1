"""Series and parallel systems: many modes, modes in different units, and identical members."""

from math import sqrt

import numpy as np
import pytest
from problems import over_normal, standard, tail, terms
from scipy import optimize, stats
from support import assert_error, cell, close

LOAD = [["L", "normal", 60, 10]]


@pytest.mark.parametrize("count", [2, 4, 7, 8, 20])
def test_identical_members_in_parallel(count):
    margin, variables = f"MAX({terms('x{}', 1, count, ',')})-L", standard(count, "normal", 100, 10) + LOAD
    assert cell("REL_FORM", margin, variables, "beta") == close(4 / sqrt(1 + 1 / count), 1e-6)


def test_a_corner_with_curved_sides():
    strength = stats.lognorm(sqrt(0.00995033085), scale=100 / sqrt(1.01))
    load = stats.gumbel_r(40 - 0.5772156649 * 8 * sqrt(6) / 3.14159265359, 8 * sqrt(6) / 3.14159265359)
    nearest = optimize.minimize_scalar(
        lambda x: 3 * stats.norm.ppf(strength.cdf(x)) ** 2 + stats.norm.isf(load.sf(x)) ** 2, bounds=(60, 100)
    )
    variables = [*standard(3, "lognormal", 100, 10), ["L", "gumbel", 40, 8]]
    assert cell("REL_FORM", "MAX(x1,x2,x3)-L", variables, "beta") == close(sqrt(nearest.fun), 1e-5)


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        ("MIN(4.5-x1,3*MAX(1.8-x2,1.8-x3,1.8-x4,1.8-x5))", 3.6),
        ("MIN(5-x1,10*MAX(3-x2,3-x3))", sqrt(18)),
        ("MIN(5-x1,1000*(ABS(x2-3.5)-0.01))", 3.49),
        ("1-MAX(x1/5,1+1000*(0.01-ABS(x2-3.5)))", 3.49),
    ],
)
def test_form_finds_a_mode_in_other_units(margin, beta):
    assert cell("REL_FORM", margin, standard(5), "beta") == close(beta, 1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_random_series_of_parallel_systems_against_slsqp(seed):
    rng, modes, betas = np.random.default_rng(seed), [], []
    for members in rng.integers(1, 5, 3):
        slopes = np.round(rng.normal(size=(members, 6)) + 0.5, 2)
        limits = np.round(rng.uniform(2, 4.5, members) * np.linalg.norm(slopes, axis=1), 2)
        failing = optimize.LinearConstraint(slopes, limits)
        betas.append(sqrt(optimize.minimize(lambda u: u @ u, np.zeros(6), constraints=failing, tol=1e-9).fun))
        margins = [
            f"{limit}" + "".join(f"-({slope})*x{i}" for i, slope in enumerate(row, 1))
            for limit, row in zip(limits, slopes, strict=True)
        ]
        modes.append(f"{10.0 ** rng.integers(-2, 4)}*MAX({','.join(margins)})")
    assert cell("REL_FORM", f"MIN({','.join(modes)})", standard(6), "beta") == close(min(betas), 1e-4)


def test_a_hidden_mode_of_correlated_variables():
    correlation = [[1, 0.6, 0.3], [0.6, 1, 0.5], [0.3, 0.5, 1]]
    margin = "MIN(5-x1,1000*(ABS(x2+x3-6)-0.01))"
    assert cell("REL_FORM", margin, standard(3), "beta", correlation) == close(5.99 / sqrt(3), 1e-5)


@pytest.mark.parametrize(
    ("margin", "variables", "pf"),
    [
        (f"MIN({terms('5.5-x{}', 1, 60, ',')},1000*(4.7-x61))", standard(61), 60 * tail(5.5) + tail(4.7)),
        (
            "MIN(" + ",".join(f"{10 ** (i % 4)}*({5 if i % 4 else 6}-x{i})" for i in range(1, 41)) + ")",
            standard(40),
            30 * tail(5) + 10 * tail(6),
        ),
        (
            f"MIN({terms('x{}', 1, 70, ',')})-L",
            standard(70, "normal", 130, 10) + LOAD,
            over_normal(lambda z: 1 - (1 - tail(7 - z)) ** 70),
        ),
    ],
)
def test_no_mode_of_many_is_overlooked(margin, variables, pf):
    assert cell("REL_ANALYZE", margin, variables, "pf") == close(pf, 0.04)


def test_subset_simulation_refuses_when_it_has_missed_a_mode():
    found = cell("REL_ANALYZE", "MIN(7-x1,1000*(6-x2))", standard(2), "pf", None, "subset", 0.2)
    assert_error(found, "#NUM!", "missed a way to fail")


def test_sorm_of_identical_members_in_series():
    variables = [*standard(2, "normal", 100, 3), ["L", "normal", 40, 15]]
    assert cell("REL_ANALYZE", "MIN(x1,x2)-L", variables, "pf", None, "sorm") == close(2 * tail(60 / sqrt(234)), 1e-4)


@pytest.mark.parametrize("method", ["form", "auto"])
@pytest.mark.parametrize(
    ("start", "low", "high", "sd", "target", "needed"), [(22, 20, 28, 1, 3, 23), (50, 49.9, 50.2, 0.02, 5.5, 50.01)]
)
def test_design_between_two_modes(method, start, low, high, sd, target, needed):
    variables = [["d", "constant", start, None], ["x1", "normal", low, sd], ["x2", "normal", high, sd]]
    found = cell("REL_DESIGN", "MIN(d-x1,x2-d)", variables, "d", target, None, method)
    assert abs(found - needed) < 0.01 * sd


def test_design_says_where_the_index_jumps():
    variables = [["n", "constant", 3, None], ["R", "normal", 10, 1], ["L", "normal", 40, 4]]
    found = cell("REL_DESIGN", "ROUNDUP(n,0)*R-L", variables, "n", 3.8)
    assert_error(found, "#NUM!", f"jumps from {30 / sqrt(65):.3g} to {40 / sqrt(80):.3g} where n passes 7")
