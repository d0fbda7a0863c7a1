"""Workbooks as Excel saves them."""

import datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from support import calculated, close, make_book, parts, rewrite, run, with_rows

from xlrel.functions import CellError
from xlrel.hosts.headless.calculating import evaluate
from xlrel.probability import gumbel_load

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def column(sheet, letter):
    return [cell.value for cell in sheet[letter]]


@pytest.mark.parametrize(
    "prefix",
    ["[1]!", "'C:\\Users\\Ія O''Neil\\xlrel.xlam'!", "xlrel.xlam!", "_xludf.", "_xll.", "ORG.XLREL.FUNCTIONS."],
)
def test_calls_bound_to_an_add_in(path, prefix):
    cells = {"A1": f"={prefix}REL_BETA(8,3,3,4)", "A2": f'={prefix}rel_beta(13,3,3,4,,,0)&" [1]!REL_BETA("'}
    assert column(calculated(make_book(path, {"S": cells}))[1]["S"], "A") == [1, "2 [1]!REL_BETA("]


def test_shared_formulas(path):
    rows = "".join(
        f'<row r="{r}"><c r="A{r}"><v>{3 + 5 * r}</v></c>'
        + (
            '<c r="B1"><f t="shared" ref="B1:B3" si="0">REL_BETA(A1,3,3,4)+$A$1</f></c><c r="C1"><f t="shared" '
            'ref="C1:C3" si="1">SUM($A$1:A1)</f></c>'
            if r == 1
            else f'<c r="B{r}"><f t="shared" si="0"/><v>0</v></c><c r="C{r}"><f t="shared" si="1"/></c>'
        )
        + "</row>"
        for r in (1, 2, 3)
    )
    sheet = calculated(with_rows(make_book(path, {"S": {}}), rows))[1]["S"]
    assert (column(sheet, "B"), column(sheet, "C")) == ([9, 10, 11], [8, 21, 39])


def test_array_formulas_keep_their_extent(path):
    cells = {
        "A1": [[8], [13], [18]],
        "B1": ArrayFormula("B1:B2", "=REL_BETA(A1:A3,3,3,4)"),
        "C1": ArrayFormula("C1:C4", "=REL_BETA(A1:A3,3,3,4)"),
        "D1": ArrayFormula("D1:D3", "=REL_BETA(8,3,3,4)"),
        "E1": "=REL_BETA(A1:A3,3,3,4)",
        "F1": "=SUM(B1:B4)+C3",
        "G1": "=FLANGE_DESIGN(20,16,5.6)",
    }
    sheet = calculated(make_book(path, {"S": cells}), status=1)[1]["S"]
    assert column(sheet, "B") == [1, 2, None, None]
    assert column(sheet, "C") == [1, 2, 3, "#N/A"]
    assert column(sheet, "D") == [1, 1, 1, None]
    assert column(sheet, "E") == [1, None, None, None]
    assert (sheet["F1"].value, sheet["G1"].value, sheet["H1"].value) == (6, "shaft_mm", None)


@pytest.mark.parametrize(("stored", "rows"), [("B1:B1", 3), ("B1:B4", 2)])
def test_dynamic_arrays_grow_and_shrink(path, stored, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        sheet.write_column("A1", [8, 13, 18])
        sheet.write_dynamic_array_formula(stored, f"=REL_BETA(A1:A{rows},3,3,4)")
        sheet.write_dynamic_array_formula("C1", "=SUM(_xlfn.ANCHORARRAY(B1))")
    sheet = calculated(path)[1]["S"]
    assert [value for value in column(sheet, "B") if value is not None] == [1, 2, 3][:rows]
    assert sheet["C1"].value == sum([1, 2, 3][:rows])
    assert f'ref="B1:B{rows}"'.encode() in parts(path.with_name("out.xlsx"))["xl/worksheets/sheet1.xml"]
    assert run("check", path.with_name("out.xlsx")).exit_code == 0


def test_names_tables_and_odd_sheet_names(path):
    def edit(book):
        book["Ія's 1"].add_table(Table(displayName="Loads", ref="A1:C3"))
        book["Ія's 1"].sheet_state = "hidden"
        book["S"].defined_names["sd"] = openpyxl.workbook.defined_name.DefinedName("sd", attr_text="3")

    this_row = "=REL_BETA(Loads[[#This Row],[mean R]],3,3,4)"
    data = {"A1": [["mean R", "width", "beta"], [8, 0.6, this_row], [13, 0.8, this_row]]}
    formulas = [
        "=UNIFSUM_PF(Loads[width])",
        "=UNIFSUM_PF('Ія''s 1'!B:B)",
        "=SUM(Loads[beta])",
        "=REL_BETA(first,sd,3,4)",
        "=twice",
        "=above+1",
        '=INDIRECT("first")',
    ]
    names = {"first": "'Ія''s 1'!$A$2", "sd": "99", "twice": "2*REL_BETA(first,3,3,4)", "above": "S!A1048576"}
    book = calculated(make_book(path, {"S": {"A1": [[f] for f in formulas]}, "Ія's 1": data}, names, edit))[1]
    assert column(book["S"], "A") == close([1 / 6, 1 / 6, 3, 1, 2, 3, 8])


def test_a_plain_formula_takes_the_cell_in_line(path):
    cells = {
        "A1": [[2], [3]],
        "B2": "=loads*10",
        "C2": "=SUMPRODUCT(loads*10)",
        "D2": "=SUM(loads*10)",
        "B5": "=loads*10",
    }
    output, book = calculated(make_book(path, {"S": cells}, {"loads": "S!$A$1:$A$2"}), status=1)
    assert [book["S"][address].value for address in ("B2", "C2", "D2", "B5")] == [30, 50, 30, "#VALUE!"]
    assert "array formula" in output


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('TEXT(0.00123,"0.00E+00")', "1.23E-03"),
        ('TEXT(9.996,"0.00E+00")', "1.00E+01"),
        ('TEXT(-1234.565,"#,##0.00")', "-1,234.57"),
        ('TEXT(0.4,"0.0%")', "40.0%"),
        ('TEXT(45448,"yyyy-mm-dd")', "2024-06-05"),
        ('"a"&1/3&1E-25&TRUE', "a0.3333333333333331E-25TRUE"),
        ("0.1+0.2=0.3", True),
        ("NORM.S.DIST({0,40},TRUE)", [[0.5, 1]]),
        ("SUM(SQRT({1,4}))", 3),
        ('VLOOKUP({2;1},{1,"a";2,"b"},2,FALSE)', [["b"], ["a"]]),
        ("IFERROR(1/{0,2},7)", [[7, 0.5]]),
        ("FLOOR(2.4,0.2)=2.4", True),
        ("CEILING(1.1*100,5)", 110),
        ("INT(LOG(1000))", 3),
        ("SUMPRODUCT({10,20,30}>15,{1,2,3})", 0),
        ("SUMPRODUCT(--({10,20,30}>15),{1,2,3})", 5),
        ('UPPER("сталь")&SEARCH("ст","Сталь")&SWITCH("Сталь","сталь","a","b")', "СТАЛЬ1a"),
        ('TEXTJOIN("-",TRUE,{1,""},0.1+0.2)&LEN(0.1+0.2)', "1-0.33"),
        ("MMULT(MINVERSE({2,0;0,4}),{2;2})", [[1], [0.5]]),
        ("-2^2", 4),
        ("1-(2-3)-4/(2/4)", -6),
        ("+".join(["1"] * 600) + "=600", True),
        ("IF(TRUE," * 60 + "1" + ")" * 60, 1),
    ],
    ids=lambda value: str(value)[:30],
)
def test_where_the_engine_alone_differs_from_excel(formula, expected):
    assert evaluate(formula) == expected


def test_computed_ranges_and_conditional_sums(path):
    formulas = [
        "=SUMPRODUCT(A1:INDEX(A1:A3,2)*2)",
        "=loads*1",
        '=INDIRECT("A1:A3")*2',
        "=INDEX(A1:A3,ROWS(B$3:B4))",
        '=IFERROR(SUMIF(C1:C2,"a",D1:D2),"broken")',
        '=SUMIF(C1:C3,"a",A1)+SUM(loads)',
        "=OFFSET(A1,1,0)+SUMPRODUCT(loads*2)",
    ]
    cells = {"A1": [[1], [5], [3]], "B1": [[f] for f in formulas], "C1": [["a", 1], ["a", "=1/0"]]}
    book = calculated(make_book(path, {"S": cells}, {"loads": "OFFSET(S!$A$1,0,0,COUNT(S!$A:$A),1)"}), status=1)[1]
    assert column(book["S"], "B") == [12, 5, 6, 5, "broken", 15, 23]


def test_what_cannot_be_computed_is_reported_and_kept(path):
    formulas = [
        "MYMACRO(1)",
        "IFERROR(A1,0)+1",
        "[1]Loads!A1",
        'TEXT(1,"# ?/?")',
        "A6",
        "A5",
        "REL_BETTA(1)",
        "1+",
        "REL_BETA(8,3,3,4)",
    ]
    rows = "".join(f'<row r="{r}"><c r="A{r}"><f>{f}</f><v>42</v></c></row>' for r, f in enumerate(formulas, 1))
    output, book = calculated(with_rows(make_book(path, {"S": {}}), rows), status=1)
    assert column(book["S"], "A") == [42] * 8 + [1]
    for row, why in enumerate(
        [
            "MYMACRO",
            "depends on S!A1",
            "another workbook",
            "TEXT format",
            "circular",
            "circular",
            "did you mean REL_BETA?",
            "cannot be read",
        ],
        1,
    ):
        assert any(line.startswith(f"S!A{row}  not computed") and why in line for line in output.splitlines()), row


def test_each_error_is_given_with_its_cell_and_reason(path):
    cells = {
        "A1": "=REL_BETA(27,-2.7,19,3.8)",
        "A2": "=A1+1",
        "A3": "=IFERROR(REL_BETA(1,-1,1,1),0)",
        "A4": "=nothing",
        "B1": ArrayFormula("B1:B2", '=REL_BETA({"x";1},{1;-5},3,4)'),
    }
    output = calculated(make_book(path, {"S": cells}), status=1)[0]
    for line in (
        "S!A1  #NUM!  REL_BETA: sd_r is -2.7",
        "S!A2  #NUM!  It comes from S!A1",
        "S!A4  #NAME?  nothing is not",
        'S!B1  #VALUE!  REL_BETA: mean_r is "x"',
        "S!B2  #NUM!  REL_BETA: sd_r is -5",
    ):
        assert line in output
    assert "5 problems" in output


def test_a_link_uses_the_values_saved_with_it(path):
    relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    make_book(path, {"S": {"A1": "=REL_BETA('[1]My loads'!B2,3,3,4)"}})
    rewrite(
        path,
        {
            "xl/workbook.xml": lambda xml: xml.replace(
                "</sheets>",
                f'</sheets><externalReferences><externalReference xmlns:r="{relationships}" r:id="link"/>'
                "</externalReferences>",
            ),
            "xl/_rels/workbook.xml.rels": lambda xml: xml.replace(
                "</Relationships>",
                f'<Relationship Id="link" Type="{relationships}/externalLink" '
                'Target="externalLinks/externalLink1.xml"/></Relationships>',
            ),
            "xl/externalLinks/externalLink1.xml": f'<externalLink xmlns="{MAIN}">'
            '<externalBook><sheetNames><sheetName val="My loads"/></sheetNames>'
            '<sheetDataSet><sheetData sheetId="0"><row r="2"><cell r="B2"><v>13</v></cell></row></sheetData>'
            "</sheetDataSet></externalBook></externalLink>",
        },
    )
    result = run("calc", path)
    assert result.exit_code == 0 and "S!A1  2\n" in result.output and "last saved" in result.output


def test_the_1904_date_system(path):
    def edit(book):
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904

    cells = {
        "A1": datetime.date(2024, 6, 5),
        "A2": "=YEAR(A1)",
        "A3": "=DATE(2024,6,7)-A1",
        "A4": "=FLANGE_STRENGTH(A1)",
    }
    output, book = calculated(make_book(path, {"S": cells}, edit=edit), status=1)
    assert column(book["S"], "A")[1:3] == [2024, 2] and "a date" in output


def test_prefixed_tags_rich_text_and_cells_without_addresses(path):
    xml = (
        f"<x:worksheet xmlns:x='{MAIN}'><x:sheetData><x:row><x:c t='inlineStr'><x:is><x:r><x:t>1</x:t></x:r><x:r>"
        "<x:t>3</x:t></x:r>"
        "<x:rPh sb='0' eb='1'><x:t>9</x:t></x:rPh></x:is></x:c><x:c t='str'><x:f>REL_BETA(A1,3,3,4)</x:f><x:v>"
        "old</x:v></x:c></x:row></x:sheetData></x:worksheet>"
    )
    rewrite(make_book(path, {"S": {}}), {"xl/worksheets/sheet1.xml": xml.encode("utf-16")})
    assert calculated(path)[1]["S"]["B1"].value == 2


def test_text_survives_the_engine(path):
    text = ' =a<b> & "c"\r\n\x01_x0041_ '
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        sheet.write_string("A1", text)
        sheet.write_column("A2", ["=LEN(A1)", "=A1", '=A9&""'])
    assert calculated(path)[1]["S"]["A2"].value == len(text)
    assert run("check", path.with_name("out.xlsx")).exit_code == 0


def test_many_cells_are_computed_as_ranges(path, monkeypatch):
    calls, real = [], gumbel_load.exact_pf
    monkeypatch.setattr(gumbel_load, "exact_pf", lambda *given: calls.append(1) or real(*given))
    rows = [
        [
            r,
            f"=REL_BETA(3+5*A{r},3,3,4)",
            f"=REL_GUMBEL_PF(B{r}/A{r},0.08,0.4*A{r}/B{r},{-1 if r == 1500 else 0.12}+0*{r},)",
            f"=REL_GUMBEL_PF(B{r},0,A{r},1)",
        ]
        for r in range(1, 2001)
    ]
    output, book = calculated(make_book(path, {"S": {"A1": rows}}), status=1)
    assert column(book["S"], "B") == close(list(range(1, 2001)))
    assert column(book["S"], "C") == [("#NUM!" if r == 1500 else close(0.0013257179637029468)) for r in range(1, 2001)]
    assert column(book["S"], "D") == close([0.42962399832497696] * 2000)  # 1 − exp(−exp(−γ))
    assert "S!C1500  #NUM!  REL_GUMBEL_PF: sd_s is -1" in output and len(calls) < 1000


def test_eval_has_no_cells():
    assert isinstance(evaluate("=B7+1"), CellError)
