"""REL_UPDATE against Bayes' rule worked out by closed forms and quadrature."""

import math

import pytest
from existing_problems import PAIR, SKEWED_WALL, UPDATES, WALL, over_x, skewed_wall
from problems import standard, tail
from scipy import special
from support import assert_error, cell, close

PROOF = [["R", ">", 260]]
HEADER = ["formula", "relation", "value"]


def update(evidence, item=None, margin="R-S", variables=PAIR, *more):
    found = cell("REL_UPDATE", margin, variables, evidence, item, *more)
    return dict(found) if isinstance(found, list) else found


@pytest.mark.parametrize("problem", UPDATES, ids=lambda problem: problem.name)
def test_known_answers(problem):
    found, pf = update(problem.evidence, None, problem.margin, problem.variables, problem.correlation), problem.pf()
    assert min(found["pf"], 1 - found["pf"]) == close(min(pf, 1 - pf), 0.05)
    assert found["beta"] == pytest.approx(-special.ndtri(pf), abs=0.02)
    assert found["pf_low"] < found["pf"] < found["pf_high"] < 1.04 * found["pf"]
    assert not found["warnings"] or found["warnings"].startswith("The evidence is surprising")


def test_the_reference_values():
    assert update(PROOF, "pf") == close(1.0972086152450045e-05, 0.04)
    assert update([["t-20*rate", "=", 8.8, 0.15]], "pf", "t-50*rate-need", WALL) == close(2.1251153955e-4, 0.04)


def test_the_interval_covers_the_ratio():
    """Here the odds are even, so half of the variance is the denominator's."""
    pf = tail(3.9) / tail(3.7)
    runs = [update([["x1", ">", 3.7]], None, "3.9-x1", standard(1), None, 0.05, seed) for seed in range(30)]
    assert sum(run["pf_low"] <= pf <= run["pf_high"] for run in runs) >= 25


def test_the_prior_is_that_of_rel_analyze():
    found = update(PROOF)
    assert list(found) == ["pf", "beta", "pf_low", "pf_high", "prior_pf", "prior_beta", "note", "warnings"]
    assert [found["prior_pf"], found["prior_beta"]] == [cell("REL_ANALYZE", "R-S", PAIR, x) for x in ("pf", "beta")]
    assert found["warnings"] == ""


@pytest.mark.parametrize(
    "evidence",
    [
        [["Formula", "Relation", "Value", "SD"], ["R", ">", 260, None]],
        [["what", "is", "this much"], [None] * 3, [" r ", " > ", "260,0"]],
        [["remark", "value (kN)", "relation", "formula"], ["the test of May", 260, ">", "R"]],
        [[None, "R", ">", 260, 0, "a remark"]],
        [["R", "≥", 260]],
    ],
)
def test_ways_to_lay_out_the_evidence(evidence):
    assert update(evidence, "pf") == close(update(PROOF, "pf"))


def test_evidence_may_use_the_helpers_and_the_margin():
    lines = [["twice = 2*R"], ["g = twice/2 - S"]]
    assert update([["twice", ">", 520]], "pf", lines) == close(1.0972e-05, 0.04)
    assert update([["g", ">", 0]], "pf", lines) == 0


def test_at_least_includes_the_value():
    found = update([["ROUND(x1,0)", ">=", 1]], "pf", "4+x1-x2", standard(2))
    assert found == close(over_x(lambda u: u > 0.5, lambda u: special.ndtr(-4 - u)), 0.04)


def test_a_measurement_that_is_as_good_as_exact():
    found = update([["t-20*rate", "=", 9.3, 1e-12]], "pf", "t-50*rate-need", SKEWED_WALL)
    assert found == close(skewed_wall(9.3, 0), 0.04)


@pytest.mark.parametrize(
    ("evidence", "words"),
    [
        ([["R", "<", 190]], "probability of 0.001"),
        ([["R", "=", 190, 5]], "surprising"),
        ([["R", "=", 300, 1], ["R", "=", 305, 1]], "surprising"),
        ([["R", "=", 300, 1], ["R", ">", 303]], "surprising"),
    ],
)
def test_surprising_evidence_warns(evidence, words):
    assert words in update(evidence, "warnings")


def test_evidence_on_something_else_warns():
    found = update([["x2", "<", 1]], None, "x1+3", standard(2))
    assert found["pf"] == close(tail(3), 0.04) and "changes nothing" in found["warnings"]


@pytest.mark.parametrize(
    "evidence",
    [
        [["R", ">", 2600]],
        [["R", "<", 0]],
        [["R", "<", 260], ["R", ">", 270]],
        [["R", "=", 2600, 5]],
        [["R", "=", 300, 1], ["R", "=", 330, 1]],
        [["R", "=", 300, 1], ["R", ">", 330]],
        [["SQRT(-R)", "=", 1, 1]],
    ],
)
def test_evidence_that_is_all_but_impossible(evidence):
    assert_error(update(evidence), "#NUM!", "all but impossible")


@pytest.mark.parametrize(
    ("margin", "evidence", "pf"),
    [("R-200", PROOF, 0), ("R-250", [["R", "=", 300, 1]], 0), ("R-300", [["R", "<", 260]], 1)],
)
def test_evidence_that_settles_the_matter(margin, evidence, pf):
    found = update(evidence, None, margin)
    assert found["pf"] == pf and 0 < found["pf_high"] - found["pf_low"] < 0.002
    assert_error(found["beta"], "#NUM!", "no finite value")


def test_a_margin_that_is_undefined():
    margin = "SQRT(x1+2)+4-x2"
    found = update([["x1", ">", -1]], None, margin, standard(2))
    assert found["pf"] == close(over_x(lambda u: u > -1, lambda u: special.ndtr(-4 - abs(u + 2) ** 0.5)), 0.04)
    assert_error(found["prior_pf"], "#NUM!", "undefined")
    assert_error(update([["x1", "<", 1]], "pf", margin, standard(2)), "#NUM!", "undefined")


@pytest.mark.parametrize(
    ("evidence", "code", "words"),
    [
        ([["R", ">", 260], ["Rr", ">", 260]], "#VALUE!", ["row 2 of evidence", "Rr", "did you mean R"]),
        ([["R", "=", 260]], "#VALUE!", ["sd", "requires"]),
        ([["R", "=", 260, 0]], "#NUM!", ["sd", "greater than 0"]),
        ([["R", ">", 260, -1]], "#NUM!", ["sd", "0 or more"]),
        ([["R", "=", 260, "5 %"]], "#VALUE!", ["per cent"]),
        ([["formula", "relation", "value", "cov"], ["R", "=", 260, 0.05]], "#VALUE!", ["cov", "sd"]),
        ([[*HEADER, "sd (%)"], ["R", "=", 300, 10]], "#VALUE!", ["sd (%)", "value's unit"]),
        ([[*HEADER, "error %"], ["R", "=", 300, 10]], "#VALUE!", ["value's unit"]),
        ([[*HEADER, "sd"], [None, None, "kN", "N"], ["R", "=", 300, 30000]], "#VALUE!", ["sd (N)"]),
        ([[*HEADER, "uncertainty"], ["R", ">", 300, 10]], "#VALUE!", ["uncertainty"]),
        ([["R", "<>", 260]], "#VALUE!", ["relation", "<>"]),
        ([["R", "=>", "260 kN"], ["R", ">", 260]], "#VALUE!", ["relation", "=>"]),
        ([["R > 260"]], "#VALUE!", ["relation", "blank"]),
        ([["R", ">", "S"]], "#VALUE!", ["value", "row 1"]),
        ([[300, ">", 260]], "#VALUE!", ["typed as text"]),
        ([["3*100", ">", 260]], "#VALUE!", ["no random variable"]),
        ([["formula", "relation", "value"]], "#VALUE!", ["only a header"]),
        ([["R", ">", 260]] * 101, "#NUM!", ["most is 100"]),
    ],
)
def test_evidence_that_is_refused(evidence, code, words):
    assert_error(update(evidence), code, *words)


@pytest.mark.parametrize(
    "evidence",
    [
        [[*HEADER, "year"], ["R", ">", 260, 2019]],
        [[*HEADER, "note"], ["R", ">", 260, "proof load"]],
        [["What was found", None, None], HEADER, [None, None, "kN"], *PROOF],
    ],
)
def test_evidence_as_people_lay_it_out(evidence):
    assert update(evidence, "pf") == close(1.0972086152450045e-05, 0.04)


def test_the_seed_and_the_target():
    first, second = (update(PROOF, None, "R-S", PAIR, None, 0.01, seed) for seed in (1, 2))
    assert first["pf"] != second["pf"] and math.log(first["pf_high"] / first["pf"]) < 0.02
    assert_error(update(PROOF, None, "R-S", PAIR, None, 2), "#NUM!", "target_cov")
