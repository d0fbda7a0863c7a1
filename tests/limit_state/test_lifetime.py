"""REL_LIFETIME against integrals over the fixed variables, given which the years are independent."""

import numpy as np
import pytest
from existing_problems import HEADER, LIVES, YEARS, gumbel, worn, worn_pair
from problems import standard, tail
from scipy import special
from support import assert_error, cell, close

MARGIN, VARIABLES = "R*(1-0.004*year)-S", worn_pair()


def lifetime(years, item=None, margin=MARGIN, variables=VARIABLES, correlation=None, target=None, survived=None):
    found = cell("REL_LIFETIME", margin, variables, years, item, correlation, target, survived)
    return found if not isinstance(found, list) else found[0] if item else dict(found)


@pytest.mark.parametrize("problem", LIVES, ids=lambda problem: problem.name)
def test_known_curves(problem):
    def curve(item):
        return lifetime(YEARS[:50].tolist(), item, problem.margin, problem.variables, problem.correlation)

    pf, annual = (truth[:50] for truth in problem.truth())
    assert curve("pf") == close(pf.tolist(), 0.06)
    assert curve("annual_pf") == close(annual.tolist(), 0.09)
    assert curve("annual_beta") == pytest.approx(-special.ndtri(annual), abs=0.03)
    assert set(curve("warnings")) == {""}


def test_the_reference_values():
    found = lifetime(50)
    assert list(found) == ["pf", "beta", "pf_low", "pf_high", "annual_pf", "annual_beta", "life", "note", "warnings"]
    assert found["pf"] == close(1.0564628063149597e-4, 0.03) and found["pf_low"] < found["pf"] < found["pf_high"]
    assert found["beta"] == close(-special.ndtri(found["pf"]))
    assert found["annual_pf"] == close(8.794539842496544e-06, 0.04)
    assert lifetime(50, "pf", survived=40) == close(6.154159871704996e-05, 0.03)


def test_a_year_has_one_answer_however_it_is_asked_for():
    alone = lifetime(30, "pf", "R*(1-0.004*year) - S")
    assert lifetime([1, 30, 60], "pf")[1] == alone
    assert lifetime(30, "pf", survived=29) == close(lifetime(30, "annual_pf"))
    assert lifetime(30, "pf", survived=[0, 29]) == [alone, lifetime(30, "annual_pf")]


def test_years_are_independent_only_if_everything_is_renewed():
    assert lifetime(50, "pf", "200-S") == close(1 - gumbel(90, 15).cdf(200) ** 50, 0.03)
    found = lifetime(50, None, "x1+3", standard(1))
    assert found["pf"] == close(tail(3), 0.03) and found["annual_pf"] == 0
    assert "Every year is like the first" in found["warnings"]


def test_survivors_of_a_structure_that_mostly_fails():
    fails, stands = worn(lambda year: 1 - 0.02 * year)
    found = lifetime(38, None, "R*(1-0.02*year)-S", survived=37)
    assert stands[36] < 0.1 and found["pf"] == close(fails[37] / stands[36], 0.08)
    gone = lifetime(75, None, "R*(1-0.02*year)-S")
    assert gone["pf"] == 1
    assert_error(gone["annual_pf"], "#NUM!", "survive")
    assert_error(lifetime(75, "pf", "R*(1-0.02*year)-S", survived=70), "#NUM!", "all but impossible")


def test_life():
    index = -special.ndtri(LIVES[0].truth()[1])
    assert lifetime(50, "life", target=(index[39] + index[40]) / 2) == 40
    assert lifetime([10, 50], "life", target=3) == [10, 50]
    assert lifetime(50, "life", target=6) == 0
    assert lifetime(50)["life"] == ""
    assert_error(lifetime(50, "life"), "#NUM!", "target_beta")


def test_life_ends_at_the_first_shortfall_to_come():
    margin = "R*IF(year=5,0.6,1)-S"
    assert lifetime(20, "life", margin, target=4) == 4
    assert lifetime(20, "life", margin, target=4, survived=5) == 20


def test_a_margin_that_starts_late_or_ends_early():
    assert lifetime(30, "pf", "IF(year<30,1,R-S)") == close(worn(lambda year: 1)[0][0], 0.04)
    margin = "R*INDEX({1,1,1},year)-S"
    third, fourth = lifetime([3, 4], "pf", margin)
    assert third == close(np.sum(worn(lambda year: 1)[0][:3]), 0.04)
    assert_error(fourth, "#NUM!", "undefined by year 4")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["S", "gumbel", 90, 15, None, None], "S is gumbel but not renewed"),
        (["S", "frechet", 90, 15, None, None], "S is frechet but not renewed"),
        (["S", "gumbel", 90, 15, "Yearly", 50], "leave maxima_of blank"),
    ],
)
def test_a_load_that_is_likely_to_be_described_wrongly(row, words):
    assert words in lifetime(5, "warnings", variables=[[*HEADER, "maxima_of"], [*VARIABLES[1], None], row])


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ({"years": 201}, "#NUM!", ["years", "200"]),
        ({"years": 0}, "#NUM!", ["years", "1 or more"]),
        ({"years": 2.5}, "#NUM!", ["years", "whole"]),
        ({"survived": 50}, "#NUM!", ["survived", "below years"]),
        ({"survived": -1}, "#NUM!", ["survived", "0 or more"]),
        ({"correlation": [["R", "S", 0.3]]}, "#NUM!", ["S, which is renewed", "R, which is fixed"]),
        ({"variables": [*VARIABLES, ["Year", "constant", 50, 0, None]]}, "#VALUE!", ["sets year itself"]),
        ({"variables": [*VARIABLES[:2], ["S", "gumbel", 90, 15, "monthly"]]}, "#VALUE!", ["monthly", "yearly"]),
        ({"margin": "c-year", "variables": [["c", "constant", 30, 0]]}, "#NUM!", ["all constants"]),
        ({"margin": "R*(1-0.004*years)-S"}, "#VALUE!", ["did you mean year"]),
    ],
)
def test_what_is_refused(arguments, code, words):
    assert_error(lifetime(**{"years": 50, **arguments}), code, *words)


def test_a_bad_year_spoils_only_its_own_cell():
    early, late = lifetime([30, 50], "pf", survived=40)
    assert_error(early, "#NUM!", "survived")
    assert late == lifetime(50, "pf", survived=40)
