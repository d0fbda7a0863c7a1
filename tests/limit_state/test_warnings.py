"""What an analysis warns of, and that a sound model gives no warning."""

import re
from math import log, sqrt

import pytest
from problems import REFERENCE, RP8, RP14, over_normal, standard, tail
from scipy import stats
from support import assert_error, cell, close

from xlrel.limit_state import estimate

PAIR = [["R", "normal", 50, 5], ["S", "normal", 19, 3.8]]
COLUMN = [
    ["fy", "lognormal", 300, 20],
    ["P", "gumbel", 400, 100],
    ["e", "normal", 0.1, 0.02],
    ["Pcr", "lognormal", 1000, 80],
]
AMPLIFIED = "fy-P/10-P*e/10/(1-P/Pcr)"
BOUNDED = ["name", "distribution", "mean", "sd", "lower", "upper"]


def warned(margin, variables, function="REL_ANALYZE"):
    text = cell(function, margin, variables, "warnings")
    assert isinstance(text, str), text
    return text


def design(margin, variables, unknown, target, method=None):
    return [cell("REL_DESIGN", margin, variables, unknown, target, None, method, item) for item in (None, "warnings")]


@pytest.mark.parametrize("problem", REFERENCE, ids=lambda problem: problem.name)
def test_a_sound_model_gives_none(problem):
    assert cell("REL_ANALYZE", problem.margin, problem.variables, "warnings", problem.correlation) == ""


@pytest.mark.parametrize("function", ["REL_ANALYZE", "REL_FORM"])
def test_unused_helpers(function):
    assert "never uses g1:" in warned([["g1=R-2*S"], ["g2=2*R-S"]], PAIR, function)
    assert "never uses a, b:" in warned([["a=2*S"], ["b=R-a"], ["c=R-S"], ["c"]], PAIR, function)
    assert "never uses min:" in warned([["min=S"], ['MIN(R,99)-S*("min"<>"")']], PAIR, function)
    assert "never uses d:" in warned([["d=S"], ["D=R"], ["D-S"]], PAIR, function)
    assert warned([["Load=2*S"], ["g=R-load"], ["=G"]], PAIR, function) == ""


def test_evidence_may_be_what_uses_a_helper():
    lines = [["proof=R-40"], ["spare=R"], ["R-2*S"]]
    assert "never uses spare:" in cell("REL_UPDATE", lines, PAIR, [["proof", ">", 0]], "warnings")


@pytest.mark.parametrize("function", ["REL_ANALYZE", "REL_FORM"])
@pytest.mark.parametrize(
    "margin",
    [
        AMPLIFIED,
        "fy-P/10-P*e/10*(1-P/Pcr)^-1",
        "fy-P/10-P*e/10*Pcr/(Pcr-P)",
        "fy-P/10-P*e/10*MAX(1,1/(1-P/Pcr))",
        "fy-P/10*(1+e*SEC(PI()/2*SQRT(P/Pcr)))",
        "fy-P/10*(1+e/COS(PI()/2*SQRT(P/Pcr)))",
        f"MIN(fy-200,{AMPLIFIED})",
    ],
)
def test_a_pole_beyond_which_buckled_columns_are_safe(margin, function):
    assert re.search(r"pole.*P = .*counts as safe", warned(margin, COLUMN, function))


def test_the_probability_beyond_a_pole_and_the_note():
    load = stats.gumbel_r(400 - 0.5772157 * 77.96968, 77.96968)
    spread = sqrt(log(1.0064))
    buckled = over_normal(lambda z: load.sf(1000 * 2.718281828 ** (spread * z - spread**2 / 2)))
    found = dict(cell("REL_ANALYZE", AMPLIFIED, COLUMN))
    assert float(re.search(r"probability of about (\S+),", found["note"])[1]) == close(buckled, 0.35)
    assert "FORM is off" not in found["note"]
    assert "pole" in design(AMPLIFIED, COLUMN, "Pcr", 3.8, "form")[1]


@pytest.mark.parametrize(
    "margin",
    [
        f"IF(P<Pcr,{AMPLIFIED},-1)",
        f"MIN(Pcr-P,{AMPLIFIED})",
        "fy-P/10-P*e/10/MAX(1-P/Pcr,0.0001)",
        "fy-P/3-P*e/10/(1-P/Pcr/3)",  # too far off to matter
        "(fy-P/3)*(Pcr-P)/(Pcr-P)",
    ],
)
def test_a_pole_that_does_no_harm(margin):
    assert warned(margin, COLUMN) == ""


@pytest.mark.parametrize("margin", ["fy/({})-1", "fy-ABS({})", "fy-SQRT(({})^2+3*20^2)"])
def test_a_pole_after_which_the_margin_recovers(margin):
    column = [*COLUMN[:2], ["e", "normal", 0.02, 0.004], COLUMN[3]]
    assert re.search("pole.*counts as safe", warned(margin.format("P/10+P*e/10/(1-P/Pcr)"), column))


def test_a_resonance_is_safe_on_both_sides():
    assert "pole" not in warned("8-ABS(1/(1-r^2))", [["r", "normal", 0.7, 0.12]])


def test_a_pole_over_the_years_and_after_evidence():
    yearly = [[*BOUNDED[:4], "renewed"], *([*row, "yearly" * (row[0] == "P")] for row in COLUMN)]
    assert "pole" in cell("REL_LIFETIME", AMPLIFIED, yearly, 20, "warnings")
    assert cell("REL_LIFETIME", f"IF(P<Pcr,{AMPLIFIED},-1)", yearly, 20, "warnings") == ""
    old = [["fy", "LN", 260, 80], ["P", "gumbel", 400, 80], ["e", "N", 0.02, 0.004], ["Pcr", "LN", 1200, 100]]
    margin = "fy-P/4-P*e/10/(1-P/Pcr)"
    assert warned(margin, old) == ""
    assert "pole" in cell("REL_UPDATE", margin, old, [["fy", "=", 380, 10]], "warnings")


@pytest.mark.parametrize("header", ["renewed?", "renewd", "Renewal", "yearly"])
def test_a_column_that_nearly_says_renewed(header):
    table = [[*BOUNDED[:4], header], ["R", "normal", 50, 5, None], ["S", "gamma", 19, 3.8, "yearly"]]
    assert 'head it "renewed"' in cell("REL_LIFETIME", "R-year/10-S", table, 20, "warnings")


def test_a_target_that_is_a_probability_and_a_life_below_zero():
    timed = [*PAIR, ["t", "constant", 0, 0]]
    assert "looks like a probability" in design("R-t-S", timed, "t", 1e-4)[1]
    assert "looks like a probability" in cell("REL_LIFETIME", "R-year-S", PAIR, 20, "warnings", None, 1e-4)
    assert "other sign" in design("R-t-S", timed, "t", 6)[1]


def test_a_pole_beyond_which_a_relieving_load_fails():
    variables = [["R", "normal", 60, 5], ["S", "normal", 20, 7]]
    assert "counts as failure" in warned("R/S-1", variables)
    assert warned("IF(S>0,R/S-1,1)", variables) == warned("1-S/R", variables) == ""


def test_form_warns_when_other_design_points_matter():
    assert "the next has a beta of 3.05" in warned("MIN(3-x1,3.05-x2,3.1-x3)", standard(3), "REL_FORM")
    assert "others matter" in warned("3-x1*x2", standard(2), "REL_FORM")
    assert "others matter" in warned("IF(x2>1,3.9,4)-IF(x2>1,x3,x1)", standard(3), "REL_FORM")
    assert "others matter" in cell("REL_ANALYZE", "9-x1^2", standard(1), "warnings", None, "form")
    assert "others matter" in design("r^2-x1^2", [*standard(1), ["r", "constant", 2, 0]], "r", 3, "form")[1]
    # One is too far to matter, one fails together with the first, and the rest are alone.
    for margin in ("MIN(3-x1,4.5-x2)", "MIN(3-x1,3.4-x1-0.1*x2)", "MAX(3-x1,3-x2)", "5-ROUND(x1,2)-ROUND(x2,2)"):
        assert warned(margin, standard(2), "REL_FORM") == ""
    assert warned(RP8.margin, RP8.variables, "REL_FORM") == warned(RP14.margin, RP14.variables, "REL_FORM") == ""


def test_a_simulation_that_missed_its_target(monkeypatch):
    monkeypatch.setattr(estimate, "_WORK", 5e7)
    assert "No failure was found" in warned("2+x1^2", standard(1))
    assert "target was not reached" in cell("REL_ANALYZE", "4.1-x1", standard(1), "warnings", None, "mc")


AGEING = "R*(1-t/200)-S"


def test_a_design_of_the_other_sign():
    value, warning = design(AGEING, [["R", "normal", 30, 3], PAIR[1], ["t", "constant", 50, 0]], "t", 3.8)
    factor = 1 - value / 200
    assert (30 * factor - 19) / sqrt((3 * factor) ** 2 + 3.8**2) == close(3.8) and "other sign" in warning
    assert design(AGEING, [*PAIR, ["t", "constant", 50, 0]], "t", 3.8)[1] == ""


def test_bounds_on_a_constant_limit_the_search():
    rows = [BOUNDED, ["R", "normal", 30, 3, None, None], [*PAIR[1], None, None], ["t", "constant", 50, None, 0, None]]
    assert_error(design(AGEING, rows, "t", 3.8)[0], "#NUM!", "cannot be reached", "within its bounds")

    def root(lower, upper):
        rows = [BOUNDED, ["x", "normal", 0, 1, None, None], ["d", "constant", 1, None, lower, upper]]
        return design("d^2-x", rows, "d", 4)[0]

    assert root(0, 2.0001) == close(2, 1e-8) and root(-5, 1.9) == close(-2, 1e-8)
    assert_error(root(-1.5, 1.9), "#NUM!", "within its bounds", "3.61")


def test_truncation_that_stays_while_the_mean_moves():
    def warning(lower, upper):
        return design("R-S", [BOUNDED, ["R", "normal", 30, 3, lower, upper], [*PAIR[1], None, None]], "R", 3)[1]

    assert "truncation stayed at 24 and 45" in warning(24, 45)
    assert warning(0, None) == warning(None, None) == ""


def test_the_unknown_may_be_typed_with_a_combining_accent():
    variables = [["\u00c5", "normal", 27, 3], ["S", "normal", 19, 4]]
    assert design("\u00c5-S", variables, "A\u030a", 3.8)[0] == close(38, 1e-8)


@pytest.mark.parametrize("target", [1.5, 3, 5.2])
def test_a_simulated_design_meets_its_target(target):
    # The margin is that of a paraboloid, whose probability is one integral.
    value, warning = design("c-x1+0.3*x2^2", [*standard(2), ["c", "constant", 2, 0]], "c", target)
    assert stats.norm.isf(over_normal(lambda z: tail(value + 0.3 * z * z))) == pytest.approx(target, abs=0.007)
    assert warning == ""
