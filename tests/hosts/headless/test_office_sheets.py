"""The habits of real design sheets: moving ranges, subtotals, and formulas that hide a failure."""

import datetime
import json
import math
import unicodedata

import numpy as np
import pytest
from open_workbook import OpenWorkbook
from openpyxl.workbook.defined_name import DefinedName
from scipy import optimize
from support import close, make_book, run

from xlrel.hosts.headless.calculating import evaluate

XS, YS = [0, 60, 90, 120, 160, 220, 400], [5, 50, 85, 130, 150, 260, 500]
VARIABLES = [["cell", "distribution", "mean", "sd"], ["B1", "normal", 200, 20], ["B2", "lognormal", 100, 20]]
MAY_27 = datetime.date(2026, 5, 27)


@pytest.fixture
def book(tmp_path):
    def made(cells, variables=VARIABLES, edit=None):
        usual = {"A1": [["R", 200], ["S", 100]], "E1": list(map(list, zip(XS, YS, strict=True))), "K1": variables}
        return make_book(tmp_path / "book.xlsx", {"Träger": usual | cells}, edit=edit)

    return made


def analyzed(path, kind="margin", result="B5", method="form"):
    outcome = run("analyze", path, f"--{kind}", result, "--variables", "K1:N3", "--json", "--method", method)
    assert outcome.exit_code == 0, outcome.output
    return json.loads(outcome.stdout)


def beta_where(strength_needed):
    """The least distance to the curve R = f(S), by a search along it."""
    sigma = math.sqrt(math.log(1.04))

    def distance(u):
        return math.hypot(u, (strength_needed(100 * math.exp(sigma * u - sigma**2 / 2)) - 200) / 20)

    start = min(np.linspace(-1, 6, 701), key=distance)
    return optimize.minimize_scalar(distance, bounds=(start - 0.01, start + 0.01)).fun


@pytest.mark.parametrize(
    "formula",
    [
        "=FORECAST(B2,INDEX(F1:F7,MATCH(B2,E1:E7)):INDEX(F1:F7,MATCH(B2,E1:E7)+1),INDEX(E1:E7,B3):INDEX(E1:E7,B3+1))",
        "=FORECAST(B2,INDEX(E1:F7,B3,2):INDEX(E1:F7,B3+1,2),INDEX(E1:F7,B3,1):INDEX(E1:F7,B3+1,1))",
        "=FORECAST(B2,OFFSET(F1,MATCH(B2,E1:E7,1)-1,0,2),OFFSET(E1,MATCH(B2,E1:E7,1)-1,0,2))",
        "=TREND(OFFSET(E1:E2,MIN(B3,6)-1,1),OFFSET(E1:E2,MIN(B3,6)-1,0),B2)",
        "=OFFSET(F1,B3-1,0)+(B2-OFFSET(E1,B3-1,0))*SLOPE(OFFSET(F1,B3-1,0,2),OFFSET(E1,B3-1,0,2))",
        "=INTERCEPT(OFFSET(F1,B3-1,0,2),OFFSET(E1,B3-1,0,2))+B2*SLOPE(OFFSET(F1,B3-1,0,2),OFFSET(E1,B3-1,0,2))",
    ],
)
def test_interpolation(book, formula):
    found = analyzed(book({"B3": [["=MATCH(B2,E1:E7)"], [formula], ["=B1-B4"]]}))
    assert found["beta"] == close(beta_where(lambda s: np.interp(s, XS, YS)), 1e-3)
    assert found["warnings"] == "" or "design point" in found["warnings"]


@pytest.mark.parametrize("formula", ["SUM(OFFSET(F1,0,0,MATCH(B2,E1:E7)))", "SUM(F1:INDEX(F1:F7,MATCH(B2,E1:E7)))"])
def test_a_sum_down_to_a_layer(book, formula):
    sigma = math.sqrt(math.log(1.04))  # the sum passes 400 in the layer that starts at 160
    found = analyzed(book({"B5": f"=400-{formula}+0*B1"}), method="auto")
    assert found["beta"] == close(math.log(1.6) / sigma + sigma / 2, 0.01)


def test_an_offset_of_unknown_reach_is_refused(book):
    outcome = run("analyze", book({"B5": "=B1-OFFSET(F1,INT(B2/50),0)"}), "--margin", "B5", "--variables", "K1:N3")
    assert outcome.exit_code == 2 and "Träger!B5" in outcome.output and "use INDEX" in outcome.output


def test_a_moving_offset_in_an_open_workbook():
    cells = {
        "S!A1": [[15], [("=40-FORECAST(A1,OFFSET(D1,MATCH(A1,C1:C3)-1,0,2),OFFSET(C1,MATCH(A1,C1:C3)-1,0,2))", 25)]]
    }
    table = [["cell", "distribution", "mean", "sd"], ["S!A1", "normal", 15, 3]]
    host = OpenWorkbook(cells | {"S!C1": [[-20, -20], [20, 20], [100, 420]], "S!F1": table})
    assert host.call("REL_SHEET_FORM", "S!A2", "margin", "S!F1:I2", "beta") == close(3, 1e-4)


def test_subtotals_are_not_counted_twice_and_hidden_rows_elsewhere_do_not_matter(book):
    def hide(workbook):
        workbook.active.row_dimensions[30].hidden = True

    loads = [[4], [6], ["=SUBTOTAL(9,H1:H2)"], ["=B2"], ["=SUBTOTAL(9,H4:H4)"], ["=SUBTOTAL(9,H1:H5)"]]
    assert analyzed(book({"H1": loads, "B5": "=B1-H6"}, edit=hide))["beta"] == close(beta_where(lambda s: s + 10), 1e-4)


def test_the_scatter_of_samples(book):
    found = analyzed(book({"H1": [["=B2"], ["text"], ["=2*B2"], ["=3*B2"]], "B5": "=B1-STDEV(H1:H4)-VARP(1,3)"}))
    assert found["beta"] == close(beta_where(lambda s: s + 1), 1e-4)


@pytest.mark.parametrize("dash", ["", "n/a", "-"])
def test_checks_that_do_not_apply(book, dash):
    checks = [["=B2/300"], [f'=IF(B2>120,B2/B1,"{dash}")'], [f'=IF(E1>0,2,"{dash}")']]
    assert analyzed(book({"B4": checks}), "utilisation", "B4:B6", "auto")["beta"] == close(
        beta_where(lambda s: s), 0.02
    )


@pytest.mark.parametrize(
    ("cells", "kind", "words"),
    [
        ({"B4": "=1+SQRT(140-B2)/100", "B5": "=IFERROR(B2/B1/B4,0)"}, "utilisation", "B4 goes from 1 to #NUM!"),
        ({"B4": "=IF(B2<140,B2)", "B5": "=B4/B1"}, "utilisation", "B4 goes from 140 to FALSE"),
        ({"B4": '=IF(B2<140,B2,"")', "B5": "=B1-SUM(B4)"}, "margin", 'B4 goes from 140 to ""'),
        ({"B4": "=CEILING(B2/130,0.5)", "B5": "=B2/B1/B4"}, "utilisation", "B4 goes from 1 to 1.5"),
        ({"B5": "=MIN(B2/B1,1)"}, "utilisation", "stops exactly at its limit"),
        ({"B5": "=IF(B1>B2,1,0)"}, "margin", "stops exactly at its limit"),
        ({"B5": "=B2/B1"}, "margin", "looks like a utilisation"),
        ({"A5": "Unity check", "B5": "=MAX(B2/(B1-5),0.1)"}, "margin", "looks like a utilisation"),
        ({"B5": "=-B2/B1"}, "utilisation", "take its ABS"),
        ({"B2": -100, "B5": "=B1+B2"}, "margin", "holds -100: check the sign"),
        ({"B2": "IPE", "B5": '=B1-IF(B2="IPE",150,140)'}, "margin", "check that it is the right cell"),
        ({"B2": "=C9", "C9": 100, "B5": "=B1-B2/2-C9/2"}, "margin", "only repeats Träger!C9"),
        ({"B2": 0.1, "B5": "=B1-B2"}, "margin", "holds 0.1: check the units"),
        ({"B3": datetime.date(2026, 5, 27), "B5": "=B1*SQRT(B3/46000)-B2"}, "margin", "B3 holds a date"),
        ({"B3": datetime.date(2026, 5, 27), "B5": "=B1+B3-B2"}, "margin", "B3 holds a date"),
        ({"B3": MAY_27, "B5": "=B1-B2+MIN(B3,40)"}, "margin", "B3 holds a date"),
        ({"B3": MAY_27, "B4": 2, "B5": "=B1-B2+MIN(40,SUM(B3:B4))"}, "margin", "B3 holds a date"),
        ({"B5": "=B2/(B1-5)"}, "margin", "looks like a utilisation"),
        ({"B3": [["=B2/(B1-5)"], ["=B2/250"], ["=ROUND(MAX(B3:B4),2)"]]}, "margin", "looks like a utilisation"),
        ({"A5": "Margin", "B5": "=(B1-B2)/B1"}, "utilisation", "looks like a margin"),
        ({"B5": "=1-B2/B1"}, "utilisation", "looks like a margin"),
        ({"A4": [["Partial factor for own weight", 0.9]], "B5": "=B1-B2*B4"}, "margin", "like a partial factor"),
        ({"A4": [["Factor on imposed load", 1.5]], "B5": "=B1-B2*B4"}, "margin", "like a partial factor"),
        ({"A4": [["Ωb", 1.67]], "B5": "=B1/B4-B2"}, "margin", "like a partial factor"),
    ],
)
def test_what_would_pass_falsely_is_warned_of(book, cells, kind, words):
    assert words in analyzed(book(cells), kind, method="auto")["warnings"]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({"B5": "=ROUND(B2/B1,2)"}, "utilisation"),
        ({"B4": '=IF(B2>80,B2/B1,"not required")', "B5": "=MAX(B4,0.1)"}, "utilisation"),
        ({"B5": "=(B1-B2)/B1"}, "margin"),
        ({"B4": "=B1-B2", "B5": "=B4/B1"}, "margin"),
        ({"A5": "Margin on utilisation", "B5": "=MIN(1-B2/B1,0.9)"}, "margin"),
        ({"B3": [[datetime.date(2006, 5, 27)], [datetime.date(2026, 5, 27)], ["=B1-B2-(B4-B3)/365"]]}, "margin"),
    ],
)
def test_sound_sheets_have_no_warning(book, cells, kind):
    assert analyzed(book(cells), kind, method="auto")["warnings"] == ""


def test_a_date_that_is_used_as_one(book):
    assert "holds a date" not in analyzed(book({"B3": MAY_27, "B5": "=B1-B2-(YEAR(B3)-2000)"}))["warnings"]


def test_an_undefined_result_names_its_cell(book):
    path = book({"B4": '=IF(B2<140,B2,"Too deep")', "B5": "=B1-B4"})
    assert 'B4 gives "Too deep" at' in run("analyze", path, "--margin", "B5", "--variables", "K1:N3").output


def test_a_partial_factor_in_the_name_manager(book):
    def name(workbook):
        for key in ("gamma_Q", "gamma_G"):
            workbook.defined_names[key] = DefinedName(key, attr_text="1.5")

    warnings = analyzed(book({"B5": "=B1-gamma_Q*B2"}, edit=name))["warnings"]
    assert "gamma_q is 1.5" in warnings and "gamma_g" not in warnings


def test_cells_as_people_point_at_them(book):
    def rename(workbook):
        workbook.active.title = "Beam "

    rows = [VARIABLES[0], ["=+B1", *VARIABLES[1][1:]], ["Beam!B2", *VARIABLES[2][1:]]]
    assert analyzed(book({"B5": "=B1-B2"}, rows, rename))["beta"] == close(beta_where(lambda s: s), 1e-4)


def test_a_csv_with_a_semicolon_in_every_note(book, tmp_path):
    table = tmp_path / "v.csv"
    table.write_text("cell,distribution,mean,sd,note\nB1,normal,200,30,a; b\nB2,normal,100,40,c; d\n")
    outcome = run("analyze", book({"B5": "=B1-B2"}), "--margin", "B5", "--variables", table, "--json")
    assert json.loads(outcome.stdout)["beta"] == close(2)


@pytest.mark.parametrize("separator", [" ", ":"])
def test_a_csv_with_an_odd_separator(book, tmp_path, separator):
    table = tmp_path / "v.csv"
    table.write_text("cell distribution mean sd\nB1 normal 200 30\nB2 normal 100 40\n".replace(" ", separator))
    outcome = run("analyze", book({"B5": "=B1-B2"}), "--margin", "B5", "--variables", table, "--json")
    assert json.loads(outcome.stdout)["beta"] == close(2)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("R,B1,normal,200,5,30,", "7 cells"),
        ("R,B1,normal,200,30,5,note", "7 cells"),
        ('R,B1,normal,200,30,"dead load', "never closed"),
        ('"R,B1,normal,200,30,', "never closed"),
        ("# bolts,B1,normal,200,30,", "comment or a variable"),
        ("R,B1,,180,,", "stays at the sheet's value"),
        ("R,B1,normal,0.2,30,", "check the units"),
    ],
)
def test_a_csv_loses_nothing_unannounced(book, tmp_path, row, words):
    table = tmp_path / "v.csv"
    table.write_text(f"name,cell,distribution,mean,sd,note\n{row}\nS,B2,normal,100,40,\n")
    assert words in run("analyze", book({"B5": "=B1-B2"}), "--margin", "B5", "--variables", table).output


@pytest.mark.parametrize("digits", [1, 2, 3])
def test_a_rounded_utilisation(book, digits):
    variables = [VARIABLES[0], ["B1", "normal", 30, 3], ["B2", "normal", 20, 4]]
    edge = 1 + 10**-digits / 2
    found = analyzed(book({"B5": f"=ROUND(B2/B1,{digits})"}, variables), "utilisation")
    assert found["beta"] == close((30 * edge - 20) / math.hypot(3 * edge, 4), 1e-4)


def test_a_sheet_name_as_a_mac_spells_it(book):
    found = analyzed(book({"B5": "=B1-B2"}), result=unicodedata.normalize("NFD", "Träger!B5"))
    assert found["beta"] == close(beta_where(lambda s: s), 1e-4)


def test_inputs_sees_through_rounding_and_takes_no_label_from_another_block(book):
    lines = run("inputs", book({"C2": "kN", "B5": "=ROUND(B2/B1*E2/60,1)"}), "B5").stdout.splitlines()
    assert sorted(line.split("!")[1].split() for line in lines[1:]) == [
        ["B1", "R", "200", "-0.990", "%"],
        ["B2", "S", "100", "+1.000", "%"],
        ["E2", "60", "+1.000", "%"],
    ]


def test_text_is_not_found_among_numbers_and_a_blank_is_looked_up_as_0(book):
    keys = {"B3": "90", "H1": [["=VLOOKUP(B3,E1:F7,2)"], ['=MATCH(MID("C90",2,2),E1:E7)']]}
    keys["H3"] = "=REL_BETA(VLOOKUP(B9,{0,7;5,9},2),3,2,4)"
    output = run("calc", book(keys)).output
    assert "H1  #N/A" in output and "H2  #N/A" in output and output.splitlines()[0].endswith(" 1")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [('=SUMXMY2({1,"a",3},{1,2,5})', 4), ('=SUMX2PY2({1,2},{"a",3})', 13), ("=SUM(MUNIT(3)*{1,2,3})", 6)],
)
def test_pairs_and_unit_matrices(formula, expected):
    assert evaluate(formula) == expected
