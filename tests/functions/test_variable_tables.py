"""The tables of variables and of correlations."""

import math

import pytest
from problems import standard, terms
from support import assert_error, cell, close

from xlrel.errors import InputError
from xlrel.functions.analyses.variable_table import read_table

PAIR = [["R", "normal", 27, 3], ["S", "normal", 19, 4]]


def beta(margin, variables=PAIR, correlation=None):
    return cell("REL_ANALYZE", margin, variables, "beta", correlation)


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Variables of the beam", None, None, None],
            [None] * 4,
            ["Name", "Distribution", "Mean", "SD"],
            PAIR[0],
            [None] * 4,
            PAIR[1],
        ],
        [
            ["note", " SD ", "mean (MPa)", "DISTRIBUTION", "name"],
            ["x", "3,0", " 27", "Gauss", " R "],
            [None, 4, 19, "normal", "S"],
        ],
        [
            ["name", "distribution", "mean", "sd", "cov"],
            [None, None, "MPa", "MPa", "-"],
            ["R", "normal", 27, None, 1 / 9],
            ["Loads", *[None] * 4],
            ["Total", None, 46, 7, None],
            ["S", "normal", 19, 4, None],
        ],
    ],
)
def test_ways_to_lay_out_one_table(table):
    assert beta("R-S", table) == close(1.6)


HEADER = ["name", "distribution", "mean", "sd", "cov", "lower", "upper"]


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        (["S", "normal", 19], "#VALUE!", "sd or cov of S is blank"),
        (["S", "normal", None, 4], "#VALUE!", "mean of S is blank"),
        (["S", None, 19, 4], "#VALUE!", "distribution of S"),
        (["S", "nromal", 19, 4], "#VALUE!", "nromal"),
        (["R", "normal", 19, 4], "#VALUE!", "R twice"),
        (["S", "normal", 19, -4], "#NUM!", "Variable S: sd is -4"),
        (["S", "normal", 19, 4, 0.5], "#NUM!", "give one only"),
        (["S", "normal", 0, None, 0.5], "#NUM!", "give an sd"),
        (["S", "lognormal", -19, 4], "#NUM!", "mean above 0"),
        (["S", "normal", 19, 4, None, 30, 20], "#NUM!", "below upper"),
        (["S", "normal", 19, 4, None, 300], "#NUM!", "leave none"),
        (["S", "uniform", 19, 4, None, 0, 1], "#NUM!", "ends of S"),
    ],
)
def test_tables_that_are_refused(row, code, words):
    assert_error(beta("R-S", [HEADER, PAIR[0], row]), code, words)


def test_the_limit_of_variables():
    assert beta(terms("x{}", 1, 200) + "+10", standard(200)) == close(10 / math.sqrt(200))
    assert_error(beta("x1", standard(201)), "#NUM!", "200")


@pytest.mark.parametrize(
    "correlation",
    [
        [[1, 0.5], [0.5, 1]],
        [[1, None], ["0,5", 1]],
        [[None, 0.5], [None, None]],
        [["s", "R", 0.5]],
        [["a", "b", "rho"], ["R", "S", 0.5]],
        [[None, "S", "R"], ["S", 1, None], ["R", 0.5, 1]],
        [["R", "S"], [1, 0.5], [0.5, 1]],
    ],
)
def test_ways_to_give_one_correlation(correlation):
    assert beta("R-S", PAIR, correlation) == close(8 / math.sqrt(13))


@pytest.mark.parametrize(
    ("correlation", "code", "words"),
    [
        ([[1, 0.5, 0], [0.2, 1, 0], [0, 0, 1]], "#NUM!", "not symmetric"),
        ([[1, 0.9, 0.9], [0.9, 1, -0.4], [0.9, -0.4, 1]], "#NUM!", "not positive definite"),
        ([["x1", "x2", -0.6]], "#NUM!", "not attainable"),
        ([["x1", "x2", 1.5]], "#NUM!", "-1 to 1"),
        ([[0.5, 0, 0], [0, 1, 0], [0, 0, 1]], "#NUM!", "itself"),
        ([["x1", "x9", 0.5]], "#VALUE!", "x9"),
        ([[1, 0.5], [0.5, 1]], "#VALUE!", "3 by 3"),
    ],
)
def test_correlations_that_are_refused(correlation, code, words):
    assert_error(beta("9-x1-x2-x3", standard(3, "lognormal", 1, 1), correlation), code, words)


FOUND_INPUTS = ["name", "cell", "value", "effect", "model", "distribution", "characteristic", "mean", "sd", "cov"]


def test_inputs_of_a_sheet_that_have_no_distribution_yet_are_left_alone():
    span = ["span", "Beam!C4", 6.0, -2.0, None, None, None, 6.0, None, None]
    load = [None, "Beam!C5", 12.0, -1.0, None, "gumbel", None, 10.0, None, 0.2]
    table = read_table([FOUND_INPUTS, span, load], lambda name, cell: 6.0 if name == "span" else 12.0)
    assert [(v.name, v.cell, v.mean, v.sd) for v in table.variables] == [("Beam!C5", "Beam!C5", 10, 2)]
    assert table.warnings == ()
    with pytest.raises(InputError, match="no row with a model or a distribution"):
        read_table([FOUND_INPUTS, span], lambda name, cell: 6.0)


WITH_A_CONSTANT = [PAIR[0], ["k", "constant", 1], PAIR[1]]


@pytest.mark.parametrize(
    "correlation",
    [
        [[1, 0.5], [0.5, 1]],
        [["1,000", None], ["0,500", "1.000"]],
        [[1, 0.5, None], [0.5, 1, None], [None] * 3],
        [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]],
    ],
)
def test_a_matrix_may_leave_out_the_constants(correlation):
    assert beta("k*R-S", WITH_A_CONSTANT, correlation) == close(8 / math.sqrt(13))


THREE = [["a", "normal", 10, 1], ["b", "normal", 4, 1], ["c", "normal", 1, 0.5]]


@pytest.mark.parametrize("rho", [1, -1])
def test_fully_correlated_variables_move_as_one(rho):
    tie, spread = [["b", "c", rho]], math.hypot(1, 1 + rho / 2)
    assert beta("a-b-c", THREE, tie) == close(5 / spread)
    for method in ("form", "sorm", "importance", "subset"):
        found = cell("REL_ANALYZE", "EXP(a-b-c)-1", THREE, "beta", tie, method)
        assert found == pytest.approx(5 / spread, abs=0.03), method
    _, *rows = cell("REL_FORM", "a-b-c", THREE, None, tie)
    step = 5 * (1 + rho / 2) / spread**2
    assert [row[1] for row in rows] == pytest.approx([10 - 5 / spread**2, 4 + step, 1 + rho * step / 2], abs=1e-5)
    assert [row[2] for row in rows] == close([2 / 3, -2 / 3, -1 / 3], 1e-5)
    both = beta("MIN(a-b-c,7-b)", THREE, tie)
    assert both == pytest.approx(beta(f"MIN(a-b-1-({rho})*(b-4)/2,7-b)", THREE[:2]), abs=0.02)


@pytest.mark.parametrize(("dist_s", "rho", "limit"), [("gumbel", 1, 8), ("gumbel_min", -1, -8 / 7)])
def test_full_correlation_of_variables_of_one_shape(dist_s, rho, limit):
    """R = 27 + 3 Z and S = 19 ± 4 Z, so it fails where Z passes the limit."""
    below = math.exp(-math.exp(-limit * math.pi / math.sqrt(6) - 0.5772156649015329))
    pf = close(1 - below if rho == 1 else below)
    assert cell("REL_ANALYZE", "R-S", [["R", "gumbel", 27, 3], ["S", dist_s, 19, 4]], "pf", [["R", "S", rho]]) == pf
    assert cell("REL_PF", 27, 3, 19, 4, "gumbel", dist_s, rho) == pf


def test_full_correlation_that_cannot_be():
    unlike = [["R", "lognormal", 30, 3], ["S", "lognormal", 20, 2.1]]
    assert_error(beta("R-S", unlike, [["R", "S", 1]]), "#NUM!", "not attainable", "0.9999")
    assert_error(cell("REL_PF", 27, 3, 19, 4, "gumbel", "gumbel", -1), "#NUM!", "can only have")
    assert_error(beta("a-b-c", THREE, [["a", "b", 1], ["b", "c", 1]]), "#NUM!", "contradict")


def test_fully_correlated_terms_may_cancel():
    assert cell("REL_ANALYZE", "a-b", THREE, "pf", [["a", "b", 1]]) == 0
