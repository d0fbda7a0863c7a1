"""Excel's functions where the engine differs: the ones that are mended, and the ones that are not trusted."""

import bisect
import random

import mpmath
import numpy as np
import pytest
import xlsxwriter
from openpyxl.worksheet.table import Table
from scipy import stats
from support import calculated, close, make_book, run, saved_by_excel

from xlrel.hosts.headless.calculating import evaluate, recalculate_file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def code_or_value(formula):
    value = evaluate(formula)
    return getattr(value, "code", value)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=VLOOKUP(2.5,{1,10;2,20;3,30;5,50;4,40},2)", 20),
        ("=HLOOKUP(4.5,{1,2,3,5,4;10,20,30,50,40},2,TRUE)", 30),
        ("=MATCH(2.5,{1,2,3,5,4})", 2),
        ("=MATCH(9,{5,1,2,7,3})", 5),
        ("=MATCH(2,{1,2,2,2,3})", 4),
        ("=MATCH(2.5,{5,4,3,2,1},-1)", 3),
        ('=MATCH(2.5,{"depth",1,2,3})', 3),
        ("=MATCH(0,{1,2})", "#N/A"),
        ("=LOOKUP(2,1/({1,2,1,3}=1),{10,20,30,40})", 30),
        ('=VLOOKUP("b*",{"a",1;"beam",2},2,FALSE())', 2),
        ("=VLOOKUP(2,{1,10;3,30},3)", "#REF!"),
        ("=SUM(MATCH({1.5,9},{1,2,3,5,4}))", 6),
        ("=XLOOKUP(2.5,{3,1,2},{30,10,20},,-1)", 20),
        ("=XLOOKUP(2.5,{3,1,2},{30,10,20},,1)", 30),
        ("=XLOOKUP(2,{1,2,2},{10,20,30},,-1,-1)", 30),
        ("=XLOOKUP(9,{1,2},{10,20},,0)", "#N/A"),
        ("=XLOOKUP(9,{1,2},{10,20},7,1)", 7),
        ("=XMATCH(2.5,{4,3,2,1},1,-2)", 2),
        ("=SUM(INDEX({1,2;3,4},2))", 7),
        ("=INDEX(LINEST({3;5;7},{1;2;3},,TRUE),1,1)", 2),
        ("=INDEX(LINEST({3;5;7}),1,2)", 1),
        ("=INDEX(LOGEST({6;12;24},,,FALSE),1,2)", 3),
        ("=TREND({3;5;7},,5)", 11),
        ("=GROWTH({6,12,24},{1,2,3},4,)", 48),
        ('=CONVERT(1,"MPa","psi")', 145.03773773020922),
        ('=CONVERT(1,"kN","lbf")', 1000 / 4.4482216152605),
        ('=CONVERT(1,"in3","cm3")', 16.387064),
        ('=CONVERT(1,"mm^2","m2")', 1e-6),
        ('=CONVERT(68,"F","C")', 20),
        ('=CONVERT(2,"min","sec")', 120),
        ('=CONVERT(1,"m","N")', "#N/A"),
        ('=CONVERT(1,"kft","m")', "#N/A"),
        ("=SUMSQ(2E+154)", "#NUM!"),
        ("=1/PRODUCT(1E+200,1E+200)", "#NUM!"),
        ("=SUM(1E+308,1E+308)", "#NUM!"),
        ("=ISO.CEILING(-7.1,0.1)", -7.1),
        ("=GCD(12,8,4)", 4),
        ("=LCM({4.8,6},10)", 60),
        ('=AVERAGE(1,"x")', "#VALUE!"),
        ('=MAX(1,"5")', 5),
        ("=GAMMA(-0.5)", float(mpmath.gamma(-0.5))),
        ("=T.DIST(3,5.9,TRUE)", stats.t.cdf(3, 5)),
        ("=T.DIST(-2,5,FALSE)", stats.t.pdf(-2, 5)),
        ("=T.DIST.RT(40,30)", stats.t.sf(40, 30)),
        ("=TDIST(2,7,2)", 2 * stats.t.sf(2, 7)),
        ("=POISSON.DIST(1000000,1000000,TRUE)", 0.5002659614862837),
        ("=POISSON(3,2.5,FALSE)", stats.poisson.pmf(3, 2.5)),
        ("=BINOM.DIST(3,10,0.2,TRUE)", stats.binom.cdf(3, 10, 0.2)),
        ("=BINOM.DIST(3,10,0.2,FALSE)", 120 * 0.2**3 * 0.8**7),
        ("=F.DIST(0.7,4,2.4,FALSE)", stats.f.pdf(0.7, 4, 2)),
        ("=F.INV.RT(0.01,6,4)", stats.f.isf(0.01, 6, 4)),
        ("=CHISQ.DIST.RT(200,3)", stats.chi2.sf(200, 3)),
        ("=CHISQ.INV.RT(0.05,10)", stats.chi2.isf(0.05, 10)),
        ('=BETA.DIST(2,8,10,"TRUE",1,3)', stats.beta.cdf(2, 8, 10, 1, 2)),
        ("=BETA.INV(1,2,2)", "#NUM!"),
        ("=CONFIDENCE.T(0.05,1,50.9)", stats.t.isf(0.025, 49) / 50**0.5),
    ],
)
def test_mended_functions(formula, expected):
    assert code_or_value(formula) == (expected if isinstance(expected, str) else close(expected))


def test_a_regression_on_two_columns():
    xs, ys = np.array([[1, 2], [2, 1], [3, 5], [4, 3], [5, 8]]), np.array([3, 4, 9, 8, 14])
    slopes = np.linalg.lstsq(np.c_[xs, np.ones(5)], ys)[0]
    data = "{3;4;9;8;14},{1,2;2,1;3,5;4,3;5,8}"
    assert evaluate(f"=LINEST({data})")[0] == close([slopes[1], slopes[0], slopes[2]])
    assert evaluate(f"=TREND({data},{{6,7}})") == close(slopes @ [6, 7, 1])


def test_lookups_in_sorted_cells_whichever_way_they_go(path):
    """The engine takes a plain list of numbers, and the replacement one with a header, a gap or a formula."""
    rng, cells, expected = random.Random(1), {}, []
    keys = sorted(rng.sample(range(100), 12))
    cells["A1"] = [[key, -key] for key in keys]
    cells["C1"] = [["key", "value"], *([f"=A{i}", -key] for i, key in enumerate(keys, 1))]
    for row in range(1, 31):
        key = rng.uniform(keys[0], 110)
        cells[f"F{row}"] = [[f"=VLOOKUP({key},{table},2)" for table in ("A1:B12", "A:B", "C1:D13", "C:D")]]
        expected.append([-keys[bisect.bisect(keys, key) - 1]] * 4)
    sheet = calculated(make_book(path, {"S": cells}))[1]["S"]
    assert [[cell.value for cell in row] for row in sheet["F1:I30"]] == expected


def test_indirect_of_a_table(path):
    cells = {
        "A1": [["Name", "Depth"], ["a", 200], ["b", 300]],
        "D1": [['=SUM(INDIRECT("Sections[Depth]"))'], ['=VLOOKUP("b",INDIRECT(E1),2,FALSE)']],
        "E1": "Sections",
    }
    book = make_book(path, {"S": cells}, edit=lambda b: b["S"].add_table(Table(displayName="Sections", ref="A1:B3")))
    assert [cell.value for cell in calculated(book)[1]["S"]["D"]][:2] == [500, 300]


SHEET_NAMES = ["sheet1", "SHEET1", "Sheet1", "Sheet 1", "sheet2", "S", "A1", "R1C1", "TRUE", "2024", "O'Neil", "Балка"]
SHEET_NAMES += ["a&b<c>", "xlrel.pass", "x_x0041_", "Straße", "a!b", 'say "x"', " lead", "1e5", "İ"]


@pytest.mark.parametrize("name", SHEET_NAMES)
@pytest.mark.parametrize("is_first", [True, False])
def test_any_sheet_name(path, name, is_first):
    prefix = "'" + name.replace("'", "''") + "'!"
    own = {"A1": [[row, f"=A{row}*2", f"=REL_BETA(B{row},3,0,4)"] for row in range(1, 201)]}
    sheets = {name: own, "Other": {"A1": [[f"=SUM({prefix}B1:B200)"], [f"={prefix}C200"]]}}
    book = calculated(make_book(path, sheets if is_first else dict(reversed(sheets.items()))))[1]
    assert [cell.value for cell in book["Other"]["A"]] == [200 * 201, close(80)]


def test_a_distrusted_function_must_give_the_stored_value(path):
    cells = {
        "A1": ("=ROMAN(499,4)", "IC"),
        "A2": ('=A1&"!"', "IC!"),
        "A3": ("=FV(0.1,2,0,-100)", 121),
        "A4": ("=A3+1", 0),
    }
    output, book = calculated(saved_by_excel(path, {"S": cells}), status=1)
    assert [cell.value for cell in book["S"]["A"]] == ["IC", "IC!", 121, close(122)]
    assert "S!A1  not computed: the engine may differ from Excel in ROMAN" in output and "A3" not in output
    assert "S!A2  not computed: it depends on S!A1" in output


def test_text_that_excel_reads_as_an_amount_keeps_the_stored_value(path):
    output, book = calculated(saved_by_excel(path, {"S": {"A1": "€100", "A2": ("=SIGN(A1)", 1)}}), status=1)
    assert book["S"]["A2"].value == 1 and "S!A2  not computed" in output


@pytest.mark.parametrize("stores_zeros", [False, True])
def test_with_nothing_stored_it_warns(path, stores_zeros):
    make_book(path, {"S": {"A1": "=FV(0.1,2,0,-100)", "A2": "=SQRT(4)"}})
    if stores_zeros:
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet("S").write_column("A1", ["=FV(0.1,2,0,-100)", "=SQRT(4)"])
    result = run("calc", path)
    assert result.exit_code == 0 and result.stderr.count("Warning") == 1
    assert result.stderr.startswith("Warning: S!A1  The engine may differ from Excel in FV")
    assert calculated(path)[1]["S"]["A1"].value == close(121)


@pytest.mark.parametrize("spare", [0, 1, 5, 40])
def test_lookups_over_spare_rows(path, spare):
    keys, last = [-10, 0, 10, 20], 4 + spare
    forms = (
        "=LOOKUP({},K1:K#,L1:L#)",
        "=LOOKUP({},K1:L#)",
        "=VLOOKUP({},K1:L#,2)",
        "=MATCH({},K1:K#)",
        "=INDEX(L1:L#,MATCH({},K1:K#,1))",
    )
    sought = [-10, -5, 0, 15, 20, 99]
    formulas = [[form.replace("#", str(last)).format(key) for form in forms] for key in sought]
    make_book(path, {"S": {"K1": [[key, i] for i, key in enumerate(keys, 1)], "A1": formulas}})
    values = recalculate_file(path).values
    assert len(values) == 30 and all(x == bisect.bisect(keys, sought[at.row - 1]) for at, x in values.items())
