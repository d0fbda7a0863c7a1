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
    table = read_table([FOUND_INPUTS, span, load], lambda name, cell: 12.0)
    assert [(v.name, v.cell, v.mean, v.sd) for v in table.variables] == [("Beam!C5", "Beam!C5", 10, 2)]
    assert table.warnings == ()
    with pytest.raises(InputError, match="no row with a model or a distribution"):
        read_table([FOUND_INPUTS, span], lambda name, cell: 6.0)
