"""Margins typed as text."""

import math

import numpy as np
import pytest
from support import assert_error, cell, close

from xlrel.formulas.margin_text import compile_margin
from xlrel.functions.analyses.variable_table import read_variables

PAIR = [["R", "normal", 27, 3], ["S", "normal", 19, 4]]


def value_at(margin, x):
    program, _ = compile_margin([margin], read_variables([["x", "normal", 0, 1]]))
    return float(program.run(np.array([[x]]))[0][0])


def beta(margin, variables=PAIR, correlation=None):
    return cell("REL_ANALYZE", margin, variables, "beta", correlation)


# From the definitions of Excel's functions.
@pytest.mark.parametrize(
    ("margin", "x", "expected"),
    [
        ("x^3^2", 2, 64),
        ("(-x)^2", 3, 9),
        ("0-x^2", 3, -9),
        ("2^-x", 1, 0.5),
        ("x%", 5, 0.05),
        ("LOG(x)", 100, 2),
        ("LOG(x,2)", 8, 3),
        ("MOD(x,3)", -1, 2),
        ("INT(x)", -1.5, -2),
        ("TRUNC(x)", -1.5, -1),
        ("ROUND(x,0)", -2.5, -3),
        ("ROUND(x,2)", 1.005, 1.01),
        ("ROUND(x,-1)", 25, 30),
        ("ROUNDUP(x*3,1)", 0.1, 0.3),
        ("CEILING(x,2)", -2.5, -2),
        ("FLOOR(x,2)", -2.5, -4),
        ("CEILING.MATH(x,2,1)", -2.5, -4),
        ("MROUND(x,0.2)", 1.3, 1.4),
        ("EVEN(x)", -0.5, -2),
        ("ODD(x)", 2, 3),
        ("ATAN2(x,0)", -1, math.pi),
        ("IF(x+0.2=0.3,1,2)", 0.1, 1),
        ("(x>0)*5", 1, 5),
        ("IF(x>0,1,SQRT(-1))", 1, 1),
        ("IFERROR(LN(x),7)", 0, 7),
        ("NORM.S.DIST(x,TRUE)", 0, 0.5),
        ("NORM.INV(x,3,2)", 0.5, 3),
        ("MEDIAN(x,1,9,4)", 2, 3),
        ("IF(XOR(x>0,x>1),1,2)", 2, 2),
        ("LET(a,x*2,a+a)", 1, 4),
        ("SUM(x,TRUE)", 1, 2),
        ("LARGE({1,5,3}*x,2)", 2, 6),
        ("MAX(0,5; x)", 0.1, 0.5),
        ("0,5*x+SQRT(2,25)", 1, 2),
        ("MAX(0,5*x)", 1, 5),
        ("2×x − 1", 2, 3),
    ],
)
def test_excels_meaning(margin, x, expected):
    assert value_at(margin, x) == close(expected)


@pytest.mark.parametrize(
    "margin",
    [
        "1/x",
        "x^0",
        "LN(x)",
        "MIN(1,1/x)",
        "1/(1/x)",
        "SQRT(x-1)^0",
        "(x-8)^(1/3)",
        "IF(LN(x)>0,1,2)",
        "NORM.S.INV(x)",
        "MOD(1,x)",
        "IF(OR(x=0,1/x>1),1,2)",
    ],
)
def test_what_excel_calls_an_error_is_undefined(margin):
    assert math.isnan(value_at(margin, 0))


@pytest.mark.parametrize(
    "margin",
    [
        "=R - S",
        "r-s",
        "g = R - S",
        [["a = R/2"], [None], ["b = 2*a"], ["b - S"]],
        "a = R\na - S",
        "(" * 64 + "R-S" + ")" * 64,
        "0+1*(" * 64 + "R-S" + ")" * 64,
        "R" + "+1-1" * 1500 + "-S",
        "R" + "*2/2" * 500 + "-S",
    ],
    ids=range(9),
)
def test_ways_to_write_one_margin(margin):
    assert beta(margin) == close(1.6)


def test_names():
    assert beta("σ_y - Нагрузка1", [["σ_y", "normal", 27, 3], ["Нагрузка1", "normal", 19, 4]]) == close(1.6)
    assert_error(beta("ab - 1", [["Ab", "normal", 27, 3], ["AB", "normal", 19, 4]]), "#VALUE!", "Ab or AB")


def test_xlrels_own_functions_can_be_used():
    assert cell("REL_FORM", "REL_BETA(R,3,S,4)", PAIR, "beta") == close(1.6, 1e-6)


@pytest.mark.parametrize(
    ("margin", "code", "words"),
    [
        ("R-Ss", "#VALUE!", "Ss is not a variable or an earlier helper (did you mean S?)"),
        ("SQR(R)-S", "#VALUE!", "did you mean SQRT?"),
        ("R*pi-S", "#VALUE!", "PI()"),
        ("-S^2+R", "#VALUE!", "parentheses"),
        ("R-EXP(-(S-1)^2)", "#VALUE!", "parentheses"),
        ("R>S", "#VALUE!", "comparison"),
        ("R=S", "#VALUE!", "comparison"),
        ("AND(R>S,R>1)", "#VALUE!", "comparison"),
        ('IF(R>S,"ok","no")', "#VALUE!", "text"),
        ("(R-S", "#VALUE!", "brackets"),
        ("R S", "#VALUE!", "operator"),
        ("R-1,250*S", "#VALUE!", "ambiguous"),
        ("SQRT(R,S)", "#VALUE!", "takes 1 argument"),
        ("__import__('os')", "#VALUE!", "limit_state"),
        (8, "#VALUE!", "typed as text"),
        ([["R-S"], ["R"]], "#VALUE!", "Line 1"),
        ("(" * 65 + "R" + ")" * 65, "#NUM!", "64 levels"),
        ("R" + "+1" * 4096, "#NUM!", "8,192"),
    ],
    ids=range(18),
)
def test_margins_that_are_refused(margin, code, words):
    assert_error(beta(margin), code, words)
