"""REL_SHEET and its kin, on a workbook that a host holds open and on one in a file."""

import math

import numpy as np
import pytest
from open_workbook import OpenWorkbook, area
from openpyxl.worksheet.formula import ArrayFormula
from scipy import optimize
from support import assert_error, calculated, cell, close, make_book, run, saved_by_excel

from xlrel.cells import CellError
from xlrel.functions.analyses import study

HEADER = ["cell", "distribution", "mean", "sd"]
TABLE = [HEADER, ["Beam!B1", "normal", 280, 20], ["Beam!B2", "normal", 12, 2]]


def beam_beta(modulus=366.6, span=6, load=12):
    return (modulus * 0.28 - span**2 / 8 * load) / math.hypot(modulus * 0.02, span**2 / 8 * 2)


@pytest.fixture
def book():
    return OpenWorkbook(
        {
            "Beam!A1": [["Yield strength", 235], ["Load", 10], ["Section", "IPE 240"], ["Span", 6]],
            "Beam!B6": [
                [("=VLOOKUP(B3,Steel!A:B,2,FALSE)*fy/1000", 86.151)],
                [("=B2*B4^2/8", 45)],
                [("=B6-B7", 41.151)],
                [("=B7/B6", 45 / 86.151)],
                [("=B6/B7", 86.151 / 45)],
                [('=IF(B9<1,"OK","Fails")', "OK")],
            ],
            "Beam!F1": TABLE,
            "Steel!A1": [["IPE 200", 220.6], ["IPE 240", 366.6]],
        },
        names=[(None, "fy", "=Beam!$B$1")],
    )


def ask(book, item="beta", result="Beam!B8", kind="margin", **more):
    return book.call("REL_SHEET", result, kind, "Beam!F1:I6", item, **more)


@pytest.mark.parametrize(
    ("result", "kind"),
    [("Beam!B8", "margin"), ("Beam!B9", "utilisation"), ("Beam!B9", "Utilization"), ("Beam!B10", "safety factor")],
)
def test_each_kind_of_result(book, result, kind):
    assert ask(book, "beta", result, kind) == close(beam_beta(), 0.004)
    assert book.call("REL_SHEET_FORM", result, kind, "Beam!F1:I3", "beta") == close(beam_beta(), 1e-5)
    assert ask(book, "warnings", result, kind) == ""


def test_design(book):
    book.update({"Beam!F4": [["Beam!B4", "constant", 6]]})
    span = optimize.brentq(lambda span: beam_beta(span=span) - 3.8, 5, 8)
    assert book.call("REL_SHEET_DESIGN", "Beam!B8", "margin", "Beam!F1:I4", "Beam!B4", 3.8) == close(span, 1e-4)


def test_every_edit_takes_effect_even_if_the_result_keeps_its_value(book):
    assert ask(book) == close(beam_beta())
    book.update({"Beam!B4": 5, "Beam!B7": [[("=B2*B4^2/8", 31.25)], [("=B6-B7", 54.901)]]})
    assert ask(book) == close(beam_beta(span=5))
    book.update({"Beam!B7": ("=(B2/2+5)*B4^2/8", 31.25)})
    assert ask(book) == close((102.648 - 11 * 25 / 8) / math.hypot(7.332, 25 / 8))
    book.update({"Beam!H3": 14})
    assert ask(book) == close((102.648 - 12 * 25 / 8) / math.hypot(7.332, 25 / 8))


def test_items_share_one_analysis_and_few_trips(book, monkeypatch):
    runs, analyze = [], study.analyze
    monkeypatch.setattr(study, "analyze", lambda *given: runs.append(1) or analyze(*given))
    book.update({"Beam!H2": 281})
    assert all(isinstance(ask(book, item), float) for item in ("beta", "pf", "pf_low"))
    assert len(runs) == 1 and book.trips <= 3 * 8


def test_any_of_several_results_may_fail(book):
    book.update({"Beam!C8": ("=B1-215", 20), "Beam!C9": ("=18-B2", 8)})
    series = 1 - math.prod(1 - math.erfc(beta / 2**0.5) / 2 for beta in (65 / 20, 3))
    assert ask(book, "pf", "Beam!C8:C10") == close(series, 0.05) == ask(book, "pf", "Beam!C8,Beam!C9")


def test_what_no_variable_feeds_takes_the_hosts_value(book):
    book.update(
        {
            "Beam!B4": ("=MYMACRO('[other.xlsx]S'!A1)+D1", 6),
            "Beam!D1": [
                [
                    ("=D2", 1),
                ],
                [("=D1", 1)],
            ],
        }
    )
    assert ask(book) == close(beam_beta())


def test_a_row_with_no_distribution_stays_at_the_sheets_value(book):
    book.update({"Beam!F4": [["Beam!B4", None, None, None]]})
    assert ask(book) == close(beam_beta())


@pytest.mark.parametrize(
    ("cells", "result", "code", "words"),
    [
        ({}, "Beam!B11", "#VALUE!", ["Beam!B11", "must be a number"]),
        ({}, "Beam!D20", "#VALUE!", ["Beam!D20", "holds nothing"]),
        ({"Beam!B8": ("=B4*2", 12)}, "Beam!B8", "#VALUE!", ["Beam!B8", "none of the variables"]),
        ({"Beam!B7": ("=MYMACRO(B2)", 45)}, "Beam!B8", "#VALUE!", ["Beam!B7", "MYMACRO"]),
        ({"Beam!B7": ("=B2*B4^2/8", 50)}, "Beam!B8", "#VALUE!", ["Beam!B7 shows 50", "45"]),
        ({"Beam!B7": ("=B2*B4^2/8+K1", 45)}, "Beam!B8", "#VALUE!", ["Beam!K1", "circular"]),
        ({"Beam!B7": ("=B2*B4^2/8", None)}, "Beam!B8", "#N/A", ["Beam!B7", "not been calculated"]),
        ({"Beam!B4": CellError("#N/A")}, "Beam!B8", "#NUM!", ["Beam!B8", "#N/A"]),
    ],
)
def test_refusals(book, cells, result, code, words):
    book.update(cells)
    assert_error(ask(book, "beta", result, caller="Beam!K1"), code, *words)
    assert area("Beam!K1").first not in book.read


def test_plain_values_are_refused():
    assert_error(cell("REL_SHEET", 41.0, "margin", TABLE, "beta"), "#VALUE!", "must be a reference")


@pytest.mark.parametrize(
    ("label", "value", "warns"),
    [("γ_Q", 1.5, True), ("Partial factor", 1.35, True), ("gamma M0", 1.0, False), ("Unit weight γ", 2.4, False)],
)
def test_a_partial_factor_on_the_way(book, label, value, warns):
    load = 45 * value
    book.update({"Beam!A5": [[label, value]], "Beam!B7": [[("=B5*B2*B4^2/8", load)], [("=B6-B7", 86.151 - load)]]})
    assert ("Beam!B5" in ask(book, "warnings")) == warns
    book.update({"Beam!F4": [["Beam!B5", "constant", 1]]})
    assert (ask(book, "warnings"), ask(book)) == ("", close(beam_beta()))


def test_a_spill_reference_in_an_open_workbook():
    cells = {"S!A1": 1, "S!B1": [[1], [2]], "S!C1": ("=9-SUM(B1#)", 6), "S!F1": [HEADER, ["A1", "normal", 1, 1]]}
    book = OpenWorkbook(cells, arrays=[("S!B1:B2", "={1;2}*A1", True)])
    assert book.call("REL_SHEET", "S!C1", "margin", "S!F1:I2", "beta") == close(2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def test_in_a_file(path):
    beam = {
        "B1": [[235], [10], ["IPE 240"], [6]],
        "B6": [["=VLOOKUP(B3,Steel!A:B,2,FALSE)*B1/1000"], ["=B2*B4^2/8"], ["=B6-B7"]],
        "F1": TABLE,
        "K1": [['=REL_SHEET(B8,"margin",F1:I3,"beta")'], ["=2*K1"], ['=REL_SHEET(B6-B7,"margin",F1:I3,"beta")']],
        "L1": ArrayFormula("L1:L2", '=REL_SHEET_FORM(B8,"margin",F1:I3,"importance")'),
    }
    output, values = calculated(make_book(path, {"Beam": beam, "Steel": {"A1": [["IPE 240", 366.6]]}}), status=1)
    assert [c.value for c in values["Beam"]["K"][:3]] == [close(beam_beta()), close(2 * beam_beta()), "#VALUE!"]
    assert values["Beam"]["L2"].value == close(81 / (81 + 7.332**2), 1e-5) and "must be a reference" in output


def test_in_a_file_a_macro_takes_its_stored_value_and_says_so(path):
    cells = {"A1": [[0], [("=MYMACRO()", 3)], [("=A2-A1", 3)], [('=REL_SHEET(A3,"margin",F1:I2,"beta")', 0)]]}
    saved_by_excel(path, {"S": {**cells, "F1": [HEADER, ["A1", "normal", 0, 1]]}})
    assert calculated(path, status=1)[1]["S"]["A4"].value == close(3)
    assert (
        "Warning: S!A4  The value stored in the file is used for what cannot be computed here: S!A2"
        in run("calc", path).stderr
    )


def test_a_truss_solved_on_the_sheet(path):
    """Three bars meet at a loaded node. The middle one carries P / (1 + 2 cos³ θ), whatever the stiffness."""
    cells = {
        "A1": [[100], [200]],
        "A4": [[-30], [0], [30]],
        "B4": [[f"=SIN(RADIANS(A{r}))", f"=COS(RADIANS(A{r}))", f"=$A$2*C{r}"] for r in (4, 5, 6)],
        "A8": ArrayFormula("A8:B9", "=MMULT(TRANSPOSE(B4:C6*D4:D6),B4:C6)"),
        "D8": [[0], ['=CONVERT(A1,"kN","N")']],
        "E8": ArrayFormula("E8:E9", "=MMULT(MINVERSE(A8:B9),D8:D9)"),
        "A11": "=SUMIF(A4:A6,0,D4:D6)*E9/60000",
        "H1": [HEADER, ["A1", "normal", 100, 10], ["A2", "lognormal", 200, 20]],
        "H6": '=REL_SHEET_FORM(A11,"utilisation",H1:K3,"beta")',
    }
    expected = (60 * (1 + 2 * np.cos(np.radians(30)) ** 3) - 100) / 10
    assert calculated(make_book(path, {"S": cells}))[1]["S"]["H6"].value == close(expected, 1e-5)
