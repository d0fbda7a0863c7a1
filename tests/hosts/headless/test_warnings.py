"""What `calc` and `check` say of numbers that look safe and are not, and the brief listing."""

import datetime

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support import WORKBOOKS, calculated, close, make_book, run

from xlrel.workbook.xlsx.date_styles import is_date_format

MAY = datetime.datetime(2026, 5, 27)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.mark.parametrize(
    "formula",
    [
        "=REL_BETA(A1,2.7,19,3.8)",
        "=2*REL_BETA(A1,2.7,19,3.8)",
        "=REL_BETA(strength,2.7,19,3.8)",
        "=SUM(REL_BETA(A1:A3,2.7,19,3.8))",
        '=REL_FIT(A:A,"mean","normal")',
        '=REL_ANALYZE("20-x",C1:F1,"beta")',
    ],
)
def test_a_date_is_refused(path, formula):
    cells = {"A1": [[MAY], [28], [29]], "C1": [["x", "normal", MAY, 1]], "B1": formula}
    output, book = calculated(make_book(path, {"S": cells}, {"strength": "S!$A$1"}), status=1)
    assert book["S"]["B1"].value == "#VALUE!" and "date or time 2026-05-27" in output


def test_one_date_among_many_rows_spoils_only_its_own(path):
    rows = [[MAY if row == 700 else 8, f"=A{row}", f"=1*REL_BETA(A{row},3,B{row}*0+3,4)"] for row in range(1, 1001)]
    output, book = calculated(make_book(path, {"S": {"A1": rows}}), status=1)
    assert [cell.value for cell in book["S"]["C"]] == [1] * 699 + ["#VALUE!"] + [1] * 300
    assert "date or time 2026-05-27" in output


@pytest.mark.parametrize("code", ["d-mmm", "dd.mm.yyyy", "[$-409]mmm\\-yy;@", "h:mm", "[h]:mm:ss.00", 'yyyy"年"m"月"'])
def test_date_formats(code):
    assert is_date_format(code)


@pytest.mark.parametrize(
    "code", ["General", '0.0 "mm"', "0\\ \\m", "0.0 mm", "0.00E+00", "[Red]0", 'General" days"', "@"]
)
def test_number_formats(code):
    assert not is_date_format(code)


@pytest.mark.parametrize("command", ["calc", "check"])
def test_a_plain_formula_that_drops_results(path, command):
    cells = {
        "A1": [[8], [13], [18]],
        "B1": [["=REL_BETA($A$1:$A$3,3,3,4)"]] * 2,
        "C1": [["=ROUND(REL_BETA(A1:A3,3,3,4),2)"], ["=FLANGE_DESIGN(20,16,5.6)"]],
        "D1": [["=SUM(REL_BETA(A1:A3,3,3,4))"], ["=REL_BETA(A2,3,3,4)"], ['=FLANGE_DESIGN(20,16,5.6,"bolts")']],
        "E1": ArrayFormula("E1:E3", "=REL_BETA(A1:A3,3,3,4)"),
    }
    result = run(command, make_book(path, {"S": cells}))
    warned = sorted(line.split()[1] for line in result.stderr.splitlines())
    assert result.exit_code == 0 and warned == ["S!B1", "S!B2", "S!C1", "S!C2"]
    assert "Warning: S!B1  The formula has 3 results" in result.stderr


@pytest.mark.parametrize("command", ["calc", "check"])
def test_the_warnings_of_an_analysis_reach_whoever_asks_only_for_beta(path, command):
    table = [["name", "distribution", "mean", "sd", "min"], ["R", "normal", 27, 3, 20], ["S", "normal", 19, 4, None]]
    cells = {"A1": table, "G1": [['=REL_ANALYZE("R-S",A1:E3,"beta")'], ['=REL_ANALYZE("R-S",A1:D3,"beta")']]}
    result = run(command, make_book(path, {"S": cells}))
    assert result.exit_code == 0 and result.stderr.startswith("Warning: S!G1  ") and result.stderr.count("\n") == 1
    assert "lower" in result.stderr and calculated(path)[1]["S"]["G1"].value == close(1.6)


def test_brief_gives_each_cause_once(path):
    rows = [
        [8 + row, f"=REL_BETA(A{row},3,3,4)", f"=$F$2+A{row}", f"=REL_BETA(A{row},-{row},3,4)"] for row in range(1, 301)
    ]
    cells = {"A1": rows, "F1": [["=REL_BETA(8,3,3,-4)"], ["=F1*2"], ["=MYMACRO()"], ["=F3+1"]]}
    result = run("calc", make_book(path, {"S": cells}), "--brief")
    lines = result.stdout.splitlines()
    assert result.exit_code == 1 and len(lines) < 10
    assert lines[0] == "S!B1:B300  300 results: least 1.2, greatest 61"
    assert "S!F1  #NUM!  REL_BETA: sd_s is -4, but it must be 0 or more. 301 more cells follow from this." in lines
    assert "So too in 299 more cells" in result.stdout and "1 more cell follows from this." in result.stdout


def test_brief_gives_the_verdict_and_the_checks_in_one_line():
    result = run("calc", WORKBOOKS / "flange.xlsx", "--brief")
    lines = result.stdout.splitlines()
    assert result.exit_code == 0 and "Use 6 bolts M16" in lines[0] and "Checks!" not in result.stdout
    assert sum(line.startswith("Checks: ") for line in lines) == 1


def test_brief_names_a_check_that_fails(path):
    table = [["What", "Printed", "Tolerance", "Computed"], ["β", 1.2, 0.01, "=REL_BETA(8,3,3,4)"]]
    assert "S!D2  check failed (β)" in run("calc", make_book(path, {"S": {"A1": table}}), "--brief").stdout
