"""The rules that hold for every function."""

from datetime import datetime

import numpy as np
import pytest
from support import assert_error, cell, close

from xlrel import udfs
from xlrel.functions import CellError
from xlrel.probability import strength_load

NOT_AVAILABLE = CellError("#N/A")


def number(text):
    return cell("REL_BETA", text, 1, 0, 0)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 27 ", 27),
        ("2,7", 2.7),
        ("10 %", 0.1),
        ("1 250,5", 1250.5),
        ("1\u00a0250,5", 1250.5),
        ("1\u202f250", 1250),
        ("−3", -3),
        ("0,250", 0.25),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1,250,000", 1250000),
        ("1234,567", 1234.567),
        ("1,5E-3", 0.0015),
        ("\ufeff+.5", 0.5),
        ("1'250", 1250),
        ("1.250", 1.25),
        ("２８０．５", 280.5),
    ],
)
def test_text_that_spells_a_number(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    "text", ["abc", "1 2", "1,2,3", "nan", "inf", "1_000", "10²", "12 kN", "--1", ".", "1e", True, datetime(2024, 7, 2)]
)
def test_what_is_not_a_number(text):
    assert_error(number(text), "#VALUE!", "mean_r")


@pytest.mark.parametrize("text", ["1,250", "-12,500", "1,250 %"])
def test_a_comma_before_three_digits_is_ambiguous(text):
    assert_error(number(text), "#VALUE!", "ambiguous")


@pytest.mark.parametrize("blank", [None, "", "  ", [[None]]])
def test_blank_is_the_default_but_never_zero(blank):
    assert cell("REL_BETA", 8, 3, 3, 4, blank, blank, blank) == 1
    assert_error(cell("REL_BETA", 8, blank, 3, 4), "#VALUE!", "sd_r is blank")


def test_names_ignore_case_spaces_and_dashes():
    assert (
        cell("REL_CDF", 1, " Gumbel-MIN ", 2, 1)
        == cell("REL_CDF", 1, "gumbel_min", 2, 1)
        != cell("REL_CDF", 1, "gumbel max", 2, 1)
    )
    assert cell("FLANGE_DESIGN", 20, "м16", "5,6", "Radius MM") == 66
    assert_error(cell("FLANGE_DESIGN", 20, 16, 5.6, "radius"), "#VALUE!", '"radius"', "shaft_mm, bolt_mm, radius_mm")


def test_ranges_broadcast():
    assert cell("REL_BETA", [[8], [13]], 3, [[3, -2]], 4) == [[1, 2], [2, 3]]
    assert cell("REL_BETA", np.array([[8.0], [13.0]]), 3, 3, 4) == [[1], [2]]
    assert_error(cell("REL_BETA", [[1], [2]], [[1], [2], [3]], 3, 4), "#VALUE!", "mean_r is 2 by 1", "sd_r is 3 by 1")


def test_a_bad_row_spoils_only_itself():
    good, negative, text, passed, name, last = cell(
        "REL_BETA", [8, 8, "x", "x", 8, 13], [3, -2.5, 3, NOT_AVAILABLE, 3, 3], 3, 4, ["normal"] * 4 + ["nope", None]
    )[0]
    assert (good, passed, last) == (1, NOT_AVAILABLE, 2)
    assert_error(negative, "#NUM!", "sd_r is -2.5", "0 or more")
    assert_error(text, "#VALUE!", '"x"')
    assert_error(name, "#VALUE!", "dist_r")


def test_a_bad_row_is_found_when_the_core_works_on_a_subset():
    sds, rhos = [0, 1, 1, 1], [0, 0.2, -0.99, 0.3]
    results = cell("REL_PF", 5, sds, 1, 2, "normal", "lognormal", rhos)[0]
    assert_error(results.pop(2), "#NUM!", "rho is -0.99")
    assert results == [close(cell("REL_PF", 5, sds[i], 1, 2, "normal", "lognormal", rhos[i])) for i in (0, 1, 3)]


def test_a_range_is_one_call_of_the_core(monkeypatch):
    sizes, real = [], strength_load.beta
    monkeypatch.setattr(strength_load, "beta", lambda *given: sizes.append(np.size(given[0])) or real(*given))
    cell("REL_BETA", [[float(i)] for i in range(3000)], 3, 3, 4)
    assert sizes == [3000]


def test_items():
    table = cell("UNIFSUM_MOMENTS", [0.6, 0.8])
    assert table == [["mean", close(0.7)], ["sd", close(12**-0.5)], ["min", 0], ["max", close(1.4)]]
    assert cell("FLANGE_DESIGN", 20, 16, 5.6, [["bolts"], ["bolts_max"]]) == [[6], [10]]
    assert_error(cell("FLANGE_DESIGN", [20, 30], 16, 5.6), "#VALUE!", "item")


def test_lists():
    for widths in ([[0.6, 0.8]], [["Width"], [0.6], [None], ["0,8"]], [[None, 0.6], [0.8, ""]]):
        assert cell("UNIFSUM_PF", widths) == close(1 / 6)
    assert_error(cell("UNIFSUM_PF", [0.6, "n/a", 0.8]), "#VALUE!", '"n/a"')
    assert_error(cell("UNIFSUM_PF", ["0.5 m", 0.6, 0.8]), "#VALUE!", '"0.5 m"')
    assert_error(cell("UNIFSUM_PF", ["1,250", 0.6]), "#VALUE!", "ambiguous")
    assert_error(cell("UNIFSUM_PF", [None, None]), "#VALUE!", "blank")
    assert cell("UNIFSUM_PF", [0.6, NOT_AVAILABLE]) == NOT_AVAILABLE


def test_paired_lists():
    assert cell("REL_TOTAL_PF", ["pf", 0.1, None, 0.3], ["weight", 0.75, None, 0.25]) == close(0.15)
    assert cell("REL_TOTAL_PF", ["pf", 0.1, 0.3], [0.75, 0.25]) == close(0.15)
    assert_error(cell("REL_TOTAL_PF", [0.1, None, 0.3], [0.75, 0.25, None]), "#VALUE!", "pfs is blank at entry 2")
    assert_error(cell("REL_TOTAL_PF", [0.1, 0.2, 0.3], [0.5, 0.5]), "#VALUE!", "pair up")
    assert_error(cell("UNIFSUM_PF", [1, 1], 1, [0.2, None]), "#VALUE!", "lower is blank")
    assert cell("UNIFSUM_PF", [0.7, 0.9], 1.2, 0.1) == close(1 / 6)


@pytest.mark.parametrize("date", [datetime(2024, 6, 5), 45448])
def test_a_bolt_class_that_became_a_date(date):
    assert_error(cell("FLANGE_BOLTS", 20, 16, date), "#VALUE!", "a date")


def test_the_python_functions_take_keywords():
    assert udfs.REL_BETA(27, 2.7, 19, 3.8, rho=0.5) == close(2.36215438142997)
