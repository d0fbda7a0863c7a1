"""FORM finds the nearest failure of curved, branched and stepped margins, or refuses."""

from math import hypot, sqrt

import numpy as np
import pytest
from design_points import verdict
from generated import KINDS, Generated, generate, nearest_failure, plain
from problems import standard, terms
from support import assert_error, cell, close

from xlrel.formulas.margin_text import compile_margin
from xlrel.limit_state import optimality
from xlrel.limit_state.allowance import ASKED_FOR, Allowance, Effort
from xlrel.limit_state.model import Model
from xlrel.limit_state.surface import Surface
from xlrel.limit_state.variables import Variable

RESONANCE = "R-F/SQRT((1-(fp/fn)^2)^2+(2*z*fp/fn)^2)"


def resonance(strength):
    return [
        ["R", "lognormal", strength, strength / 10],
        ["F", "gumbel", 1, 0.2],
        ["fn", "lognormal", 2.4, 0.2],
        ["fp", "normal", 2, 0.15],
        ["z", "lognormal", 0.05, 0.02],
    ]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_generated_problems_against_a_many_start_optimiser(kind, seed):
    assert verdict(generate(kind, seed), starts=4)[0] in ("same", "nearer")


@pytest.mark.parametrize(("strength", "beta"), [(30, 2.853420841698571), (45, 3.6154298262973277)])
def test_resonance(strength, beta):
    assert cell("REL_FORM", RESONANCE, resonance(strength), "beta") == close(beta, 1e-6)


def test_design_of_a_damped_oscillator():
    problem = generate("strongly curved", 9)
    assert problem.variables[6][0] == "Fs"
    _, dist, _, sd = problem.variables[6]
    mean = cell("REL_DESIGN", problem.margin.text, problem.variables, "Fs", 3.8, None, "form")
    variables = [*problem.variables[:6], ["Fs", dist, mean, sd], problem.variables[7]]
    assert nearest_failure(Generated(plain(problem.margin.text), variables), starts=8) == close(3.8, 1e-5)


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        ("IF(x3<=1,7-x1-x2-2*x3,5-x2+x3)", sqrt(13.5)),
        ("IF(x2>3,-1,5-x1)", 3),
        ("IF(AND(x1>3,x2>3,x3>2),-1,1)", sqrt(22)),
        ("IF(AND(x2>2,x2<2.001),1-x1,5-x1)", sqrt(5)),
        ("IF(MAX(x2,x3/2)>2,1-x1,5-x1)", sqrt(5)),
        ("IF(ABS(x2)>2,3-x1+x2,5-x1)", sqrt(5)),
        ("IF(x2^2>4,3-x1+x2,5-x1)", sqrt(5)),
        ("IF(x2>1,3,5)-IF(x2>1,1,0.9)*x1", sqrt(10)),
        ("IFS(x2>2,4,x2>1,3,TRUE,5)-x1", sqrt(10)),
        ('SWITCH(IF(x2>1,"wet","dry"),"wet",3,5)-x1', sqrt(10)),
        ("5-x1-2*(x2>1)", sqrt(10)),
        ("IF(x1>-1,SQRT(x1+1)+3-x2,2-x2)", sqrt(5)),
        ("IFERROR(SQRT(3-x1)+1,-1)", 3),
        ("IF(x2<1,x1-3,x1-1)", -sqrt(2)),
        ("5*VLOOKUP(x2,{-99,1;0.5,0.9;1.5,0.7;2.5,0.75},2)-x1", hypot(1.5, 3.5)),
        ("4-INT(x1)", 5),
        ("3-ROUND(x1+x2,2)", 3.005 / sqrt(2)),
        ("4.5-ROUND(x1,0)-x2", hypot(1.5, 2.5)),
        ("MEDIAN(3-x1,3-x2,3-x3)", sqrt(18)),
    ],
)
def test_margins_that_switch(margin, beta):
    assert cell("REL_FORM", margin, standard(3), "beta") == close(beta, 1e-6)


def test_more_branches_than_can_be_visited():
    # Each of k loads is just past its step, and the others share the rest.
    margin = "9-" + terms("IF(x{0}>1,1.3,1)*x{0}", 1, 9, "-")
    beta = min(sqrt(k + (9 - 1.3 * k) ** 2 / (9 - k)) for k in range(7))
    assert cell("REL_FORM", margin, standard(9), "beta") == close(beta, 1e-6)


def test_a_saddle_is_no_design_point():
    # The search from the origin ends at x1 = 5, and only along x2 = x3 does the surface bend inside that sphere.
    margin = f"5-x1+0.3*({terms('x{}^2', 2, 20)})-0.21*(x2+x3)^2"
    assert cell("REL_FORM", margin, standard(20), "beta") == close(sqrt(5 / 0.12 - 1 / 0.24**2), 1e-6)


def test_the_conditions_refuse_what_is_no_design_point():
    variables = [Variable(name, "normal", 0, 1) for name in "ab"]

    def checked(margin, u, *normals):
        model = Model(compile_margin([margin], variables)[0], variables)
        surface = Surface(model, 1, Allowance.of(model, ASKED_FOR))
        return optimality.checked_corner(surface, np.array(u, float), np.transpose(normals))

    assert checked("MAX(3-a,4-b)", [3, 4], [-1, 0], [0, -1]).distance == close(5)
    assert checked("3-a+0*b", [3, 1], [-1, 0]) is None  # off the gradient
    assert checked("MAX(3-a,-1-b)", [3, -1], [-1, 0], [0, -1]) is None  # held by a constraint that pulls
    assert checked("3-a+0*b", [2, 0], [-1, 0]) is None  # off the surface


@pytest.mark.parametrize(
    ("margin", "cause"), [("1+x1^2", "no failure"), ("(3-x1)^2", "no failure"), ("1/(3-x1)+5", "not smooth")]
)
def test_form_refuses_what_it_cannot_find(margin, cause):
    assert_error(cell("REL_FORM", margin, standard(2), "beta"), "#NUM!", "did not converge", cause)


def tangled(switches):
    """Each load counts a little more above a limit of its own, and all the limits are passed at the design point."""
    return "30-" + "-".join(f"IF(x>{i / switches},x+{i / 1000},x)/{switches}*6" for i in range(switches)) + "-8*y"


def test_more_branches_than_can_be_searched():
    variables = [["x", "normal", 0, 1], ["y", "normal", 0, 1]]
    beta = (30 - 6 * sum(range(60)) / 1000 / 60) / 10
    found = dict(cell("REL_ANALYZE", tangled(60), variables))
    assert found["form_beta"] == close(beta, 1e-5)
    assert found["beta"] == pytest.approx(beta, abs=0.02)
    assert "could not search every branch" in found["note"]
    assert "every branch" not in cell("REL_ANALYZE", tangled(4), variables, "note")


def test_form_warns_when_its_work_runs_out(monkeypatch):
    monkeypatch.setattr("xlrel.functions.analyses.answers.ASKED_FOR", Effort(0, 0, 20))
    variables = [["x", "normal", 0, 1], ["y", "normal", 0, 1]]
    assert "a nearer design point may exist" in cell("REL_FORM", tangled(7), variables, "warnings")


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        ("LOOKUP(x,{-9,1,2,3},{9,8,0.5,9})-y", hypot(2, 0.5)),
        ("INDEX({9,0.5,8,9},MATCH(x,{9,-2,-3,-4},-1))-y", hypot(2, 0.5)),
    ],
)
def test_the_edge_of_a_lookups_row(margin, beta):
    assert cell("REL_FORM", margin, [["x", "normal", 0, 1], ["y", "normal", 0, 1]], "beta") == close(beta, 1e-6)
