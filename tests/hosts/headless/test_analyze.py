"""`xlrel analyze` on sheets as offices write them."""

import hashlib
import json
import random

import numpy as np
import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from problems import tail
from support import WORKBOOKS, cell, close, make_book, run

from xlrel.formulas import excel_math
from xlrel.hosts.headless.calculating import read_book
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.tracing.open_books import FileBook
from xlrel.workbook.tracing.sheet_model import SheetEngine, SheetModel
from xlrel.workbook.tracing.trace import Trace
from xlrel.workbook.tracing.verifying import Verification
from xlrel.workbook.xlsx.package import Package

HEADER = ["name", "distribution", "mean", "sd", "cell"]
SECTIONS = [["IPE 200", 200, 220.6], ["IPE 240", 240, 366.6], ["IPE 300", 300, 628.4]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sheet.xlsx"


def analyze(path, *options, margin="Calc!B1", variables="Calc!H1:L9"):
    return run("analyze", path, "--margin", margin, "--variables", variables, *options)


def one_variable(path, cells, mean=0, sd=1, **more):
    return make_book(
        path,
        {"Calc": {"A1": 7, "H1": [HEADER, ["x", "normal", mean, sd, "A1"]], **cells}, "Data": {"A1": SECTIONS}},
        **more,
    )


def pf_of(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)["pf"]


def beam(path):
    calc = {
        "A1": [[235], [10], ["IPE 240"], [6]],
        "B1": "=B2-B3",
        "B2": "=VLOOKUP(A3,'Steel tables'!A:C,3,FALSE)*fy/1000",
        "B3": "=A2*A4^2/8",
    }
    variables = [
        ["Uncertain"],
        HEADER,
        ["fy", "normal", 280, 20, None],
        ["=1+1", "normal", "=A2*1.2", 2, "=A2"],
        ["spare", "normal", 1, 1, "Calc!A9"],
    ]

    def edit(book):
        book["Calc"]["H4"].data_type = "s"

    return make_book(
        path,
        {"Calc": {**calc, "H1": variables}, "Steel tables": {"A1": SECTIONS}},
        {"fy": "Calc!$A$1", "margin": "Calc!$B$1"},
        edit,
    )


BEAM_BETA = (0.3666 * 280 - 4.5 * 12) / np.hypot(0.3666 * 20, 4.5 * 2)


def test_a_beam_on_two_sheets(path):
    result = analyze(beam(path), "--json", margin="margin", variables="H1:L9")
    assert pf_of(result) == close(tail(BEAM_BETA))
    assert "spare (Calc!A9) does not reach the margin" in result.stderr
    assert pf_of(analyze(path, "--json", "--method", "importance")) == close(tail(BEAM_BETA), 0.05)


def test_the_target_sets_the_exit_status(path):
    met, missed = (analyze(beam(path), "--target-beta", target) for target in (3.8, 4.7))
    assert (met.exit_code, missed.exit_code) == (0, 1)
    assert "Verdict    MET" in met.stdout and "NOT MET" in missed.stdout
    assert (
        "NOT SHOWN" in analyze(path, "--target-beta", BEAM_BETA, "--method", "importance", "--target-cov", 0.5).stdout
    )


def test_the_report(path):
    before = beam(path).read_bytes()
    assert analyze(path, "-o", path.with_name("report.xlsx"), "--seed", 77, "--target-beta", 4.7).exit_code == 1
    report = openpyxl.load_workbook(path.with_name("report.xlsx"))
    cells = [cell for sheet in report for row in sheet.iter_rows() for cell in row if cell.value is not None]
    values = [cell.value for cell in cells]
    assert hashlib.sha256(before).hexdigest() in values and 77 in values and close(tail(BEAM_BETA)) in values
    assert values.count("=1+1") == 3 and not any(cell.data_type == "f" for cell in cells)
    assert len(report["Report"]._charts) == 2 and path.read_bytes() == before


def test_correlation(path):
    cells = {"A2": 0, "B1": "=5-A1-A2", "H3": [["y", "normal", 0, 1, "A2"]], "N1": [["x", "y", 0.5]]}
    assert pf_of(analyze(one_variable(path, cells), "--json", "--correlation", "N1:P1")) == close(tail(5 / np.sqrt(3)))


@pytest.mark.parametrize(
    ("cells", "pf"),
    [
        ({"B1": "=9-(-A1^2)"}, 2 * tail(3)),
        ({"B1": "=MIN(C1:C3)+C2", "C1": "=3-A1", "C3": "text"}, tail(3)),
        ({"B1": "=AVERAGE(C1:C3)", "C1": "=6-2*A1", "C2": '=IF(A1>0,"",9)'}, tail(3)),
        ({"B1": '=IF(C1="ok",1,-1)', "C1": '=IF(A1<3,"OK","Fails")'}, tail(3)),
        (
            {"B1": "=600-VLOOKUP(INDEX(Data!A1:A3,MATCH(270+10*A1,Data!B1:B3)),Data!A1:C3,3,FALSE)+IF(A1<-6,1/0,0)*0"},
            tail(3),
        ),
        ({"B1": '=SUMIF(Data!A1:A3,"IPE 300",Data!B1:B3)/100-A1'}, tail(3)),
        ({"B1": '=INDIRECT("Data!B"&3)/100-A1'}, tail(3)),
        (
            {
                "B1": "=3-FORECAST(A1,INDEX(D1:D3,E1):INDEX(D1:D3,E1+1),INDEX(C1:C3,E1):INDEX(C1:C3,E1+1))",
                "C1": [[-99, 0], [2, 1], [99, 195]],
                "E1": "=MATCH(A1,C1:C3)",
            },
            tail(3),
        ),
        ({"B1": "=SUBTOTAL(109,C1:C2)", "C1": [[3], ["=-A1"]]}, tail(3)),
        ({"B1": "=2.95-FLOOR(ROUND(A1,1),0.1)"}, tail(2.95)),
        ({"B1": "=C2", "C1": ArrayFormula("C1:C2", "={1;3}-A1")}, tail(3)),
        ({"B1": "=0.001349898031630095-REL_PF(6-A1,1,0,0)"}, tail(3)),
        ({"B1": '=FLANGE_DESIGN(20+A1,16,5.6,"shaft_mm",,84)/28-A1'}, tail(3)),
    ],
)
def test_formulas_mean_what_they_mean_in_excel(path, cells, pf):
    assert pf_of(analyze(one_variable(path, cells), "--json")) == close(pf, 0.05)


@pytest.mark.parametrize(
    ("cells", "status", "words"),
    [
        ({"B1": "=3-C1", "C1": "=BESSELJ(A1,1)"}, 2, "Calc!C1 cannot be analysed: the function BESSELJ"),
        ({"B1": "=A1-C1", "C1": "=MYMACRO()"}, 2, "Calc!C1 cannot be computed"),
        ({"B1": "=A1-C1", "C1": "=C2", "C2": "=C1+1"}, 2, "Calc!C1 is in a circular reference"),
        ({"B1": "=A1-C1", "C1": '=INDIRECT("A1")*2'}, 2, "Calc!C1 does not match"),
        ({"B1": "=A1-RAND()"}, 2, "random number"),
        ({"B1": "=VLOOKUP(A1,{3,1;1,2;2,3},2)", "J2": 5}, 2, "not sorted"),
        ({"B1": "=A1<3"}, 2, "must be a number"),
        ({"B1": "=C1+1"}, 2, "none of the variables"),
        ({"B1": "=A1", "L2": "Nowhere!A1"}, 2, "no sheet Nowhere"),
        ({"B1": "=A1", "L2": None}, 2, "x is not a defined name"),
        ({"B1": "=A1+C1", "C1": "=1/0"}, 1, "starts in Calc!C1"),
        ({"B1": "=SQRT(A1+1)-0.1"}, 1, "undefined"),
    ],
)
def test_refusals(path, cells, status, words):
    result = analyze(one_variable(path, cells))
    assert result.exit_code == status and words in result.stderr, result.output


def test_a_fault_in_the_compiler_would_be_caught(path, monkeypatch):
    monkeypatch.setattr(excel_math, "power", lambda base, exponent: np.power(base, exponent) * 1.0001)
    assert "Calc!C1 does not match" in analyze(one_variable(path, {"B1": "=9-C1", "C1": "=2^A1"})).stderr


def test_a_chain_of_five_thousand_cells(path):
    chain = [["=A1"], *([f"=C{row}+0.001"] for row in range(1, 5000))]
    assert pf_of(analyze(one_variable(path, {"C1": chain, "B1": "=8-C5000"}), "--json")) == close(tail(8 - 4.999))


def test_the_tutorial():
    result = analyze(WORKBOOKS / "beam_check.xlsx", "--json", margin="margin", variables="variables")
    by_hand = [["f", "lognormal", 241.0, 16.87], ["g", "normal", 3.5, 0.14], ["q", "gumbel", 3.187, 0.931]]
    by_hand += [["r", "lognormal", 1, 0.05], ["e", "lognormal", 1, 0.1]]
    margin = "r*1.019*f*8/36-e*(3*(g+q)+0.56)"
    assert pf_of(result) == close(cell("REL_ANALYZE", margin, by_hand, "pf", None, "sorm"), 0.05)


SHAPES = [
    "{}+{}",
    "{}-{}*{}",
    "{}/(1+{}^2)",
    "-{}^2/9",
    "{}%",
    "ABS({})^0.7",
    "SQRT({})",
    "IF({}>{},{},{})",
    'IF({}>0,{},"")',
    "{}>={}",
    "IFERROR(LN({}),{})",
    "IF(AND({}>0,OR({}<1,NOT({}>2))),1,2)",
    "_xlfn.IFS({}>1,{},{}<0,2,TRUE,3)",
    "CHOOSE(1+({}>0)+({}>1),{},5,{})",
    "MIN({range},{})",
    "MAX({range})",
    "SUM({range})/9",
    "AVERAGE({range})",
    "COUNT({range})",
    "SUMPRODUCT(A1:A3,Data!B1:B3)/500",
    "SUMPRODUCT((A1:A3>{})*Data!C1:C3)/500",
    "ROUND({},1)",
    "ROUNDUP({},1)",
    "ROUNDDOWN({},2)",
    "INT({})",
    "MOD({},0.7)",
    "CEILING(ABS({}),0.25)",
    "SIN({})*COS({})+ATAN({})",
    "TAN(RADIANS({}))",
    "ATAN2({},1)",
    "_xlfn.NORM.S.DIST({},TRUE)",
    "VLOOKUP(240+30*{},Data!B1:C3,2)/300",
    "HLOOKUP({},Data!E1:G2,2,TRUE)",
    "INDEX(Data!B1:C3,MATCH(ABS({})*40+200,Data!B1:B3,1),2)/300",
    "INDEX(A1:A3,1+({}>0))",
    "MATCH(MAX(A1:A3),A1:A3,0)",
    "_xlfn.XLOOKUP(240+30*{},Data!B1:B3,Data!C1:C3,7,1)/300",
    "_xlfn.XLOOKUP(ROUND({},0),Data!E1:G1,Data!E2:G2,7)",
    "_xlfn.IFNA(MATCH(INT({}),Data!E1:G1,0),9)",
    'VLOOKUP(IF({}>0,"ipe 200","IPE 300"),Data!A1:C3,3,FALSE)/300',
    "SILO_PHI(50+ABS({}),300)",
]


@pytest.mark.parametrize("seed", range(40))
def test_random_sheets_compile_to_what_the_engine_gives(path, seed):
    rng, formulas = random.Random(seed), []
    for row in range(4, 24):
        shape = rng.choice(SHAPES)
        operands = [f"A{rng.randrange(1, row)}" if rng.random() < 0.9 else "Z9" for _ in range(4)]
        formula = shape.format(*operands, range=f"A1:A{rng.randrange(2, row)}")
        formulas.append([f"=IFERROR({formula},0.5)" if rng.random() < 0.6 else f"={formula}"])
    margin = "=" + "+".join(f"IFERROR(A{row}*{row},1)" for row in range(1, 24))
    data = {"A1": SECTIONS, "E1": [[-1, 0, 1], [4, 5, 6]]}
    book = read_book(Package.open(make_book(path, {"Calc": {"A4": formulas, "B1": margin}, "Data": data})))
    variables = [Variable(name, "normal", 0.5, 1) for name in "xyz"]
    inputs = [Address("Calc", row, 1) for row in (1, 2, 3)]
    model = SheetModel(SheetEngine(Trace(FileBook(book), [Area("Calc", 1, 2, 1, 2)], inputs)), variables)
    assert Verification(model).points == 25
    point = [rng.gauss(0, 1) for _ in variables]
    book.sheets["calc"].values.update({(row, 1): x for row, x in enumerate(point, 1)})
    expected = recalculate(book).values[Address("Calc", 1, 2)]
    assert model.program.run(np.array(point)[:, None])[0][0] == close(expected)
