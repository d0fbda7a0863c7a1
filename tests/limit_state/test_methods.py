import numpy as np
import pytest
from problems import HARD, REFERENCE, RP8, RP14, standard, tail
from scipy import integrate, stats
from support import assert_error, cell, close

from xlrel.functions.analyses import typed_margins as analyses
from xlrel.limit_state import analysis

PROBLEMS = {problem.name: problem for problem in REFERENCE + HARD}
PAIR = [["R", "normal", 27, 3], ["S", "normal", 19, 4]]


def analyzed(margin, variables, correlation=None, *options):
    table = cell("REL_ANALYZE", margin, variables, None, correlation, *options)
    assert isinstance(table, list), table
    return dict(table)


def of(name, *options):
    problem = PROBLEMS[name]
    return analyzed(problem.margin, problem.variables, problem.correlation, *options)


@pytest.mark.parametrize("name", PROBLEMS)
def test_auto_and_form(name):
    problem, found = PROBLEMS[name], of(name)
    assert found["pf"] == close(problem.pf, 0.06)
    assert found["pf_low"] <= found["pf"] <= found["pf_high"]
    assert "not reached" not in found["note"]
    if problem.form_beta is not None:
        assert cell("REL_FORM", problem.margin, problem.variables, "beta") == close(problem.form_beta, 1e-4)


@pytest.mark.parametrize("method", ["mc", "importance", "subset"])
@pytest.mark.parametrize("name", ["RP14", "RP89", "mean point fails"])
def test_each_simulation(name, method):
    found = of(name, method, 0.05)
    assert (found["method"], found["pf"]) == (method, close(PROBLEMS[name].pf, 0.1))


def test_intervals_hold_the_truth():
    results = [of("RP111", None, 0.1, seed) for seed in range(60)]
    assert sum(r["pf_low"] <= PROBLEMS["RP111"].pf <= r["pf_high"] for r in results) >= 52
    assert len({r["pf"] for r in results}) == 60


def test_sorm():
    # RP22 is a parabola with a curvature of 0.4.
    expected = tail(2.5) / np.sqrt(1 + 0.4 * stats.norm.pdf(2.5) / tail(2.5))
    assert of("RP22", "sorm")["pf"] == close(expected, 1e-4)
    for problem in (RP8, RP14, PROBLEMS["RP111"]):
        assert of(problem.name, "sorm")["pf"] == close(problem.pf, 0.1)
    assert_error(cell("REL_ANALYZE", "MAX(3-x1,3-x2)", standard(2), "pf", None, "sorm"), "#NUM!", "not smooth")


def test_an_approximation_has_no_interval():
    found = of("RP22", "form")
    assert (found["beta"], found["pf_low"]) == (close(2.5, 1e-6), "")
    assert "not been verified" in found["note"]
    assert_error(cell("REL_ANALYZE", "R-S", PAIR, "pf_high", None, "form"), "#NUM!", "no interval")


def test_notes():
    assert "FORM is off" in of("RP54")["note"]
    assert "several design points" in of("RP75")["note"]
    assert "FORM is off" not in of("RP14")["note"] and "several" not in of("RP14")["note"]
    assert "not reached" in analyzed("4.5-x1^1.0001*1", [["x1", "lognormal", 1, 0.35]], None, "mc")["note"]
    assert "does not depend on x2" in analyzed("3-x1", standard(2))["note"]


def test_no_failure_found_gives_a_bound():
    found = analyzed("1+x1^2+x2^2", standard(2))
    assert found["pf"] == 0 < found["pf_high"] < 1e-5
    assert "No failure was found" in found["note"]
    assert_error(found["beta"], "#NUM!", "upper bound")


def test_exact_results():
    uniform = [
        ["name", "distribution", "lower", "upper"],
        ["a", "uniform", 0, 0.3],
        ["b", "uniform", 0, 1],
        ["c", "uniform", 0, 0.6],
    ]
    cases = [
        ("1-a-b/2-c", uniform, None, 7 / 60),
        ("R-S", [["R", "lognormal", 300, 24], ["S", "gumbel", 150, 30]], None, 0.001496825890555868),
        ("SUM(R,-S)*1E-200", PAIR, [[1, 0.5], [0.5, 1]], tail(8 / np.sqrt(13))),
        ("40-S", [["S", "exponential", 1, 1]], None, np.exp(-40)),
    ]
    for margin, variables, correlation, pf in cases:
        found = analyzed(margin, variables, correlation)
        assert (found["method"], found["pf"]) == ("exact", close(pf))


def test_undefined_samples():
    assert_error(cell("REL_ANALYZE", "SQRT(x)-0.1", [["x", "normal", 1, 0.5]], "pf"), "#NUM!", "undefined")
    # Undefined far more often than it fails, though too seldom for a first sample to show it.
    assert_error(cell("REL_ANALYZE", "6-x1+0*SQRT(x2+5)", standard(2), "pf"), "#NUM!", "undefined")
    assert_error(cell("REL_ANALYZE", "MIN(1/(x1-x1),3-x2)", standard(2), "pf"), "#NUM!", "undefined")
    harmless = analyzed("1-x1+0*SQRT(x2+3.6)", standard(2), None, "mc", 0.005)
    assert harmless["pf"] == close(tail(1), 0.02) and "undefined at" in harmless["note"]


def test_form_table():
    variables = [
        ["name", "distribution", "mean", "sd", "characteristic"],
        ["R", "normal", 27, 3, 25],
        ["S", "normal", 19, 4, None],
        ["k", "constant", 1, None, None],
    ]
    header, strength, load, constant = cell("REL_FORM", "k*R-S", variables)
    assert header == ["name", "design_value", "alpha", "importance", "partial_factor"]
    assert strength[1:] == close([24.12, 0.6, 0.36, 25 / 24.12], 1e-6)
    assert load[1:] == close([24.12, -0.8, 0.64, 24.12 / 19], 1e-6)
    assert constant == ["k", 1, 0, 0, 1]
    assert cell("REL_FORM", "R-S", PAIR, "name") == [["R"], ["S"]]


def test_correlated_importances_do_not_depend_on_the_order():
    rows = [["R", "S", 0.6]]
    forward, backward = (cell("REL_FORM", "R-S", table, "alpha", rows) for table in (PAIR, PAIR[::-1]))
    assert np.ravel(forward) == close([0.6, -0.8], 1e-6) and np.ravel(backward) == close([-0.8, 0.6], 1e-6)


def test_truncation():
    variables = [
        ["name", "distribution", "mean", "sd", "lower", "upper"],
        ["R", "normal", 10, 2, 7, None],
        ["S", "gumbel", 5, 1.5, None, 12],
    ]
    strength, scale = stats.truncnorm(-1.5, np.inf, 10, 2), 1.5 * np.sqrt(6) / np.pi
    load = stats.gumbel_r(5 - np.euler_gamma * scale, scale)
    expected = integrate.quad(lambda x: strength.cdf(x) * load.pdf(x), 7, 12, epsrel=1e-12)[0] / load.cdf(12)
    assert analyzed("R-S", variables)["pf"] == close(expected)
    assert analyzed("R/S-1", variables)["pf"] == close(expected, 0.05)


def test_ten_items_cost_one_analysis_and_a_new_one_agrees(monkeypatch):
    calls, real = [], analysis.analyze
    monkeypatch.setattr(analysis, "analyze", lambda *given: calls.append(1) or real(*given))
    results = []
    for _ in range(2):
        analyses._outcome.cache_clear()
        results.append(
            [cell("REL_ANALYZE", RP8.margin, RP8.variables, item) for item in ("pf", "beta", "note", "evaluations")]
        )
    assert len(calls) == 2 and results[0] == results[1]


def test_design():
    by_cov = [["name", "distribution", "mean", "cov"], ["R", "normal", 27, 0.1], ["S", "normal", 19, 0.2]]
    assert cell("REL_DESIGN", "R-S", by_cov, "s", stats.norm.isf(0.001)) == close(27 * 0.5435470863665121, 1e-7)
    assert cell("REL_DESIGN", "R-S", PAIR, "R", [2, 3]) == [[close(29, 1e-7), close(34, 1e-7)]]
    assert cell("REL_DESIGN", "R-S-c", [*PAIR, ["c", "constant", 5, 0]], "c", 3) == close(-7, 1e-7)
    assert cell("REL_DESIGN", "W*R-1E6*S", [*PAIR, ["W", "constant", 1, 0]], "W", 0) == close(19e6 / 27, 1e-7)
    # Failure is outside a circle, where FORM is far off.
    circle = [*standard(2), ["r", "constant", 2, 0]]
    assert cell("REL_DESIGN", "r^2-x1^2-x2^2", circle, "r", 3.8) == close(np.sqrt(-2 * np.log(tail(3.8))), 0.003)
    assert cell("REL_DESIGN", "r^2-x1^2-x2^2", circle, "r", 3.8, None, "form") == close(3.8, 1e-6)
    assert cell("REL_DESIGN", "IF(x1>r,-1,1)", circle, "r", 3.8) == close(3.8, 0.003)


def test_design_refusals():
    assert_error(cell("REL_DESIGN", "W*R-S", [*PAIR, ["W", "constant", 1, 0]], "W", 9.5), "#NUM!", "cannot be reached")
    assert_error(cell("REL_DESIGN", "R-S", PAIR, "Rr", 3), "#VALUE!", "did you mean R")
    assert_error(cell("REL_DESIGN", "R-19", PAIR, "S", 3), "#NUM!", "does not use")
