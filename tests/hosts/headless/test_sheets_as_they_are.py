"""`analyze` and `inputs` on a workbook that is never edited, and against the values that it stores."""

import json
import math

import openpyxl
import pytest
from problems import tail
from support import close, make_book, run, saved_by_excel

HEADER = ["name", "cell", "distribution", "mean", "sd"]
TABLE = [HEADER, ["Прочность", "Балка!B1", "normal", 27.5, 3], ["Load", "Балка!B2", "normal", 19.5, 4]]
CELLS = {"A1": [["Прочность", 30], ["Load", 20], ["Margin", "=B1-B2"], ["Ratio", "=B2/B1"], ["Factor", "=B1/B2"]]}


@pytest.fixture
def path(tmp_path):
    return make_book(tmp_path / "book.xlsx", {"Балка": CELLS})


def analyzed(path, *options):
    result = run("analyze", path, "--json", "--method", "form", *options)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def table_file(path, separator=",", mark=".", encoding="utf-8", rows=TABLE):
    text = "\r\n".join(separator.join(str(x).replace(".", mark) for x in row) for row in rows)
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(("flag", "cell"), [("--margin", "B3"), ("--utilisation", "B4"), ("--safety-factor", "B5")])
def test_each_kind_of_result(path, flag, cell):
    assert analyzed(path, flag, cell, "--variables", table_file(path.with_name("v.csv")))["beta"] == close(1.6, 1e-5)


@pytest.mark.parametrize("flags", [[], ["--margin", "B3", "--utilisation", "B4"]])
def test_exactly_one_result_is_named(path, flags):
    assert run("analyze", path, *flags, "--variables", table_file(path.with_name("v.csv"))).exit_code == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866"])
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ","), ("|", ".")])
def test_a_csv_however_it_was_saved(path, separator, mark, encoding):
    variables = table_file(path.with_name("v.csv"), separator, mark, encoding)
    correlation = table_file(path.with_name("c.csv"), separator, mark, encoding, [["Прочность", "Load", 0.5]])
    found = analyzed(path, "--margin", "B3", "--variables", variables, "--correlation", correlation)
    assert found["beta"] == close(8 / 13**0.5, 1e-5)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_inputs_writes_a_table_that_analyze_reads(path, suffix):
    before, table = path.read_bytes(), path.with_name("table" + suffix)
    result = run("inputs", path, "B3", "-o", table)
    assert [line.split()[:4] for line in result.stdout.splitlines()[1:3]] == [
        ["Балка!B1", "Прочность", "30", "+3.000"],
        ["Балка!B2", "Load", "20", "-2.000"],
    ]
    if suffix == ".csv":
        table.write_text(
            table.read_text("utf-8-sig")
            .replace("-2.0,,,,,,", "-2,,normal,,18,4,")
            .replace("-2,,,,,,", "-2,,normal,,18,4,"),
            "utf-8",
        )
    else:
        filled = openpyxl.load_workbook(table)
        filled.active["F3"], filled.active["H3"], filled.active["I3"] = "normal", 18, 4
        filled.save(table)
    assert analyzed(path, "--margin", "B3", "--variables", table)["pf"] == close(tail(3), 1e-5)
    assert run("inputs", path, "B3", "-o", table).exit_code == 2 and path.read_bytes() == before


def stored(path, cells):
    return saved_by_excel(path, {"sheet1": {"A1": 0, "H1": [HEADER, ["x", "A1", "normal", 0, 1]], **cells}})


OPTIONS = ("--margin", "B1", "--variables", "H1:L2", "--target-beta", 1.5)


def test_stored_values_that_agree_are_counted(path):
    """The engine lost filled-down formulas on a sheet of this name, and gave up on a list that is not sorted."""
    column = [[(f"=D{row}*1", 1), 1] for row in range(1, 201)]
    lookup = ("=IFERROR(VLOOKUP(2.5,{1,6;2,6;3,6;5,6;4,6},2),0)", 6)
    stored(path, {"C1": column, "B1": [[("=10-B2-SUM(C1:C200)/100-A1", 2)], [lookup]]})
    found = analyzed(path, *OPTIONS)
    assert found["beta"] == close(2) and found["warnings"] == "" and found["stored_values"].startswith("202 of 202")


@pytest.mark.parametrize("name", ["sheet1", "SHEET1", "Sheet1", "O'Neil & Co", "A1", "Straße"])
@pytest.mark.parametrize("is_first", [True, False])
def test_inputs_on_a_sheet_of_any_name(path, name, is_first):
    prefix = "'" + name.replace("'", "''") + "'!"
    inputs = {"A1": 0, "C1": [[f"=D{row}+$A$1", 1] for row in range(1, 201)]}
    check = {"B1": f"=3-SUM({prefix}C1:C200)/200", "H1": [HEADER, ["x", f"={prefix}A1", "normal", 0, 1]]}
    sheets = [(name, inputs), ("Check", check)]
    assert analyzed(make_book(path, dict(sheets if is_first else sheets[::-1])), *OPTIONS)["beta"] == close(2)


def test_a_difference_stands_beside_the_verdict(path):
    stored(path, {"B1": [[("=B2-3", 2)], [("=8-A1", 5)]]})
    found = analyzed(path, *OPTIONS)
    assert found["warnings"].startswith("sheet1!B2 differs from its stored value") and "sheet1!B2" in found["verdict"]
    result = run("analyze", path, *OPTIONS, "-o", path.with_name("report.xlsx"))
    assert "sheet1!B2" in result.stdout.split("Verdict")[1] and "Warning: sheet1!B2" in result.stderr
    texts = [str(x) for row in openpyxl.load_workbook(path.with_name("report.xlsx"))["Report"].values for x in row]
    assert any(text.startswith("Warning: sheet1!B2") for text in texts[:60])


def test_with_placeholders_it_says_that_none_were_stored(path):
    found = analyzed(path, "--margin", "B3", "--variables", table_file(path.with_name("v.csv")))
    assert found["stored_values"].startswith("none were stored") and found["warnings"] == ""


@pytest.mark.parametrize("cells", [{"B2": ("=MYMACRO(1)", 2)}, {"B2": [[("=B3/2+1", 2)], [("=B2", 2)]]}])
def test_what_no_variable_feeds_takes_its_stored_value(path, cells):
    found = analyzed(stored(path, {"B1": ("=B2-A1", 2), **cells}), *OPTIONS)
    assert found["beta"] == close(2) and "stored in the file is used" in found["warnings"]


def test_a_maximum_is_reported_with_its_own_mean(path):
    rows = [[*HEADER, "maxima_of"], ["Load", "B2", "gumbel", 10, 2, 50]]
    result = run("analyze", path, "--margin", "B3", "--variables", table_file(path.with_name("v.csv"), rows=rows))
    mean = 10 + 2 * 6**0.5 / math.pi * math.log(50)
    assert f"B3 = {30 - mean:.6g} with the variables at their means" in result.stdout and f"{mean:.5g}" in result.stdout
