"""REL_SHEET and its buttons, on a workbook that the add-in's VBA reads."""

import math
import tempfile

import pytest
from support import close

from xlrel.cells import CellError
from xlrel.hosts.excel.r1c1 import as_seen_from_a1

VALUE = CellError("#VALUE!")
TABLE = [["cell", "distribution", "mean", "sd"], ["A1", "normal", 27, 3], ["A2", "normal", 19, 4]]
BETA = '=REL_SHEET(A5,"margin",J1:M3,"beta")'


@pytest.fixture
def sheet(excel):
    excel.enter({"A1": 27, "A2": 19, "A5": "=A1-A2", "J1": TABLE})
    return excel


def beta(excel):
    excel.enter({"H9": BETA})
    return excel.shown("H9")


def test_a_beam_on_two_sheets_follows_every_edit(excel):
    excel.evaluate("Worksheets.Add(, Worksheets(1))")
    excel.sheet(2).sheet.vba_set("Name", "Ія's loads")
    excel.enter({"B1": 20, "B2": 6, "B3": "=B1*B2^2/8"}, 2)
    excel.enter({"A1": 300, "A2": 0.5})
    excel.evaluate('Names.Add("fy", "=Sheet1!$A$1")')
    table = [TABLE[0], ["fy", "normal", 300, 20], ["''Ія''s loads'!B1", "normal", 20, 3]]
    excel.enter({"A5": "=fy*A2-'Ія''s loads'!B3", "J1": table})
    assert beta(excel) == close(60 / math.hypot(10, 13.5))
    excel.enter({"B2": 4}, 2)
    assert excel.shown("H9") == close(110 / math.hypot(10, 6))
    excel.enter({"B3": "=B1*B2^2/4"}, 2)
    assert excel.shown("H9") == close(70 / math.hypot(10, 12))
    excel.enter({"M2": 10})
    assert excel.shown("H9") == close(70 / 13)


@pytest.mark.parametrize(
    "cells",
    [
        {"C1": "=A1:A2*2", "A5": "=(C1-C2)/2"},
        {"C1": "=A1:A2*2", "A5": "=SUMPRODUCT(C1#,{1;-1})"},
        {"A5": "=SUM(A1:A2*{1;-1})"},
        {"C2": "=@A1:A2", "A5": "=A1-C2"},
        {"A3": "'=A1", "A5": "=SUM(A1,A3)-A2"},
        {"C60": "=A1*{1;2;3;4;5;6;7;8;9}", "A5": "=C68/9-A2"},
        {"C1": "=A1", "C900": "=-A2", "A5": "=SUM(C:C)"},
    ],
    ids=["spill", "spill reference", "array inside", "intersection", "text", "spill from afar", "whole column"],
)
def test_inputs_are_followed_through(sheet, cells):
    sheet.enter(cells)
    assert beta(sheet) == close(1.6), sheet.press("Explain", "H9")


def test_array_formulas_side_by_side(sheet):
    sheet.range("C1:C2").vba_set("FormulaArray", "=A1:A2*2")
    sheet.range("D1:E2").vba_set("FormulaArray", "=C1:C2*{1,3}")
    sheet.enter({"A5": "=D1-E2/3"})
    assert beta(sheet) == close(1.6)


def test_a_table(sheet):
    sheet.enter({"C11": [["load", "twice"], ["=A2", 0], [0, 0]]})
    sheet.evaluate('Worksheets(1).ListObjects.Add(1, Range("C11:D13"), , 1)')
    sheet.enter({"D12": "=[@load]*2"})
    sheet.enter({"A5": "=A1-SUM(Table1[twice])/2"})
    assert beta(sheet) == close(1.6), sheet.press("Explain", "H9")


@pytest.mark.parametrize(
    ("r1c1", "a1"),
    [
        ("=Sheet1!R2C3:R4C28", "=Sheet1!$C$2:$AB$4"),
        ("=RC[1]+R[-1]C2", "=B1+$B1048576"),
        ("=SUM(C3,R2:R5,C[1]:C[2])", "=SUM($C:$C,$2:$5,B:C)"),
        ("=ROUND(Rc_load*'R1C1'!R1C1,2)&\"RC\"", "=ROUND(Rc_load*'R1C1'!$A$1,2)&\"RC\""),
        ("=SUM(Loads[[#Data],[C]],Loads[R])+CR+R.1", "=SUM(Loads[[#Data],[C]],Loads[R])+CR+R.1"),
    ],
)
def test_a_names_formula_as_seen_from_a1(r1c1, a1):
    assert as_seen_from_a1(r1c1) == a1


def test_what_is_refused(sheet):
    sheet.enter({"H1": '=REL_SHEET(A1-A2,"margin",J1:M3,"beta")'})
    assert "must be a reference" in sheet.press("Explain", "H1")
    sheet.range("L2").vba_set("NumberFormat", "d-mmm")
    assert beta(sheet) == VALUE and "date" in sheet.press("Explain", "H9")


def test_hidden_formulas_are_not_taken_for_numbers(sheet):
    sheet.enter({"C1": "=A2", "A5": "=A1-C1"})
    sheet.range("C1").vba_set("FormulaHidden", True)
    assert beta(sheet) == close(1.6)
    sheet.sheet().sheet.vba_get("Protect")
    sheet.evaluate("Application.CalculateFull")
    assert sheet.shown("H9") == VALUE and "hides formulas" in sheet.press("Explain", "H9")


def test_nothing_runs_in_the_function_wizard(sheet):
    sheet.toolbar_is_enabled = False  # as while any workbook opens
    sheet.range("H9").vba_get("Select")
    assert beta(sheet) == close(1.6)
    sheet.windows.shows_a_dialog = True
    sheet.enter({"H8": BETA})
    assert beta(sheet) == CellError("#N/A") and sheet.shown("H8") == close(1.6)


def test_a_call_that_is_broken_off_leaves_the_next_one_right(sheet, com_server):
    place = (("Sheet1", 9, 8, 9, 8),)
    given = ("xlrel.hosts.excel.tasks:compute", (8.0, "margin", TABLE), ((("Sheet1", 5, 1, 5, 1),), None, None))
    question = com_server.XLPython().CallUDF("xlrel.hosts.excel.entries", "start", (*given, place, ("REL_SHEET",)))
    assert question == "xlrel?outline"
    assert beta(sheet) == close(1.6)
    assert com_server.XLPython().CallUDF("xlrel.hosts.excel.entries", "answer", (0.0,)).startswith("#VALUE! Python")


def test_find_inputs_and_then_report(sheet, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    sheet.enter({"B1": [["'=R", 27], ["'1/2", 19], ["margin", "=C1-C2"]]})
    assert "holds no formula" in sheet.press("FindInputs", "H20")
    assert not sheet.press("FindInputs", "C3")
    rows = sheet.shown("A1:L20", "Reliability")
    header = next(i for i, row in enumerate(rows) if "distribution" in row)
    assert [row[1:3] for row in rows[header + 1 : header + 3]] == [["Sheet1!C1", 27], ["Sheet1!C2", 19]]
    for row, mean, sd in ((header + 2, 27, 3), (header + 3, 19, 4)):
        for title, content in {"distribution": "normal", "mean": mean, "sd": sd}.items():
            sheet.enter({f"{chr(65 + rows[header].index(title))}{row}": content}, "Reliability")
    result = f"B{[row[0] for row in rows].index('beta') + 1}"
    assert sheet.shown(result, "Reliability") == close(1.6)
    assert not sheet.press("Report", result)
    assert sheet.workbook.name.startswith("Reliability report") and not any(tmp_path.iterdir())
    assert any(cell == close(1.6) for row in sheet.sheet().rows() for cell in row if isinstance(cell, float))
