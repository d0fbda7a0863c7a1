"""What "Find inputs" and "Report" make of an open workbook."""

import io

import openpyxl
import pytest
from open_workbook import OpenWorkbook
from support import calculated, close, make_book

from xlrel.errors import InputError
from xlrel.templates.own_sheet_buttons import find_inputs, report

ROWS = [["Resistance", 30], ["=Load", 20], ["Width", 2], ["Utilisation", ("=B2/(B1*B3^2/4)", 2 / 3)]]


def test_find_inputs_makes_a_sheet_that_works_once_it_is_filled_in(tmp_path):
    book = OpenWorkbook({"'My check'!A1": ROWS, "Reliability!A1": "taken"})
    new = find_inputs(book.reference("'My check'!B4"))
    header = next(i for i, row in enumerate(new.values) if row[0] == "name")
    rows = new.values[header + 1 : header + 4]
    assert new.name == "Reliability 2" and [row[0] for row in rows] == ["Width", "Load", "Resistance"]
    assert [row[3] for row in rows] == pytest.approx([100 / 1.01**2 - 100, 1, 100 / 1.01 - 100], abs=1e-4)

    for row, (mean, sd) in zip(rows[1:], [(19, 4), (27, 3)], strict=True):
        row[5], row[7], row[8] = "normal", mean, sd
    for row, column, formula in new.formulas:
        new.values[row - 1][column - 1] = formula
    own = {"B1": [[30], [20], [2], [ROWS[3][1][0]]]}
    sheet = calculated(make_book(tmp_path / "filled.xlsx", {"My check": own, new.name: {"A1": new.values}}))[1][
        new.name
    ]
    assert next(row[1] for row in sheet.values if row[0] == "beta") == close(1.6, 0.02)


def test_find_inputs_on_a_cell_that_is_no_result():
    with pytest.raises(InputError, match="holds no formula"):
        find_inputs(OpenWorkbook({"S!A1": ROWS}).reference("S!B1"))


def test_the_report_lists_the_variables_and_the_constants():
    table = [["cell", "distribution", "mean", "sd"], ["B1", "normal", 27, 3], ["B2", "normal", 19, 4]]
    cells = {"S!A1": ROWS, "S!F1": table, "S!F5": ('=REL_SHEET(B4,"utilisation",F1:I3,"beta",,"form")', 1.6)}
    content = report(OpenWorkbook(cells).reference("S!A9"))
    rows = [[x for x in row if x is not None] for row in openpyxl.load_workbook(io.BytesIO(content))["Report"].values]
    assert ["Width", "S!B3", 2] in rows and ["Reliability index beta", close(1.6, 1e-5)] in rows


def test_a_report_needs_a_formula():
    with pytest.raises(InputError, match="no REL_SHEET formula"):
        report(OpenWorkbook({"S!A1": ROWS}).reference("S!B4"))
