"""What a reader sees: the verdict and the chart in view, symbols, drawings and printed pages."""

import io
import re
import shutil
import subprocess

import openpyxl
import pytest
from support import ROOT, WORKBOOKS, named, need, parts

from xlrel.templates import TEMPLATES
from xlrel.templates.kit import NUMBER, TEXT, Template, up_to

WITH_INPUTS = [name for name in TEMPLATES if name != "self_test"]
RELEASED = ROOT / "tests" / "released" / "format_1"


def inputs(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.fill.start_color.rgb.endswith("FFF9DB")]


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_a_sheet_with_inputs_has_a_title_block_and_its_first_chart_beside_them(name):
    for sheet in openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx"):
        if cells := inputs(sheet):
            assert {"Project", "Member", "Author", "Date"} <= {cell.value for row in sheet[1:2] for cell in row}
            assert sheet.freeze_panes == "A4" or not str(sheet["A3"].value).startswith("="), sheet
            for corner in (chart.anchor._from for chart in sheet._charts[:1]):
                assert corner.row < cells[0].row and corner.col >= max(cell.column for cell in cells), sheet


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_no_page_break_cuts_a_chart(name):
    for sheet in openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx"):
        for anchor in (chart.anchor for chart in sheet._charts):
            assert not any(anchor._from.row < cut.id <= anchor.to.row for cut in sheet.row_breaks.brk), sheet


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_no_symbol_shows_an_underscore(name):
    for sheet in openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx"):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "s"):
            assert not re.search(r"\b[^\W\d]_\w", cell.value) or cell in inputs(sheet), cell


def test_a_subscript_is_a_lowered_run():
    runs = openpyxl.load_workbook(WORKBOOKS / "flange.xlsx", rich_text=True)["Flange"]["B8"].value
    assert [(run.text, run.font.vertAlign) for run in runs] == [("d", None), ("b", "subscript")]


@pytest.mark.parametrize("name", sorted(path.stem for path in RELEASED.glob("*.xlsx") if path.stem != "self_test"))
def test_the_released_inputs_keep_their_addresses_and_names(name):
    was, now = (openpyxl.load_workbook(folder / f"{name}.xlsx") for folder in (RELEASED, WORKBOOKS))
    assert set(was.defined_names) <= set(now.defined_names)
    for sheet in was:
        for cell in inputs(sheet):
            assert now[sheet.title][cell.coordinate].font.color.rgb == cell.font.color.rgb, cell
    for key, defined in was.defined_names.items():
        if ":" not in defined.attr_text and named(was, key) in inputs(named(was, key).parent):
            assert now.defined_names[key].attr_text == defined.attr_text


@pytest.mark.parametrize(("name", "drawings"), [("flange", 1), ("silo", 2), ("uniform_sums", 1)])
def test_the_members_are_drawn(name, drawings):
    assert sum(b'name="Drawing"' in part for part in parts(WORKBOOKS / f"{name}.xlsx").values()) == drawings


def test_every_printed_page_has_calculation_on_it(tmp_path):
    need(shutil.which("soffice") and shutil.which("pdftotext"), "LibreOffice and pdftotext")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, WORKBOOKS / "silo.xlsx"]
    subprocess.run(convert, check=True, capture_output=True)
    text = subprocess.run(["pdftotext", tmp_path / "silo.pdf", "-"], check=True, capture_output=True, text=True).stdout
    assert "Chart data" not in text and "Input checks" not in text
    assert all("Quantity" in page for page in text.split("\f")[:-1])


def small_book(warning):
    book = Template("Test", "Source")
    page = book.page("My sheet", "Title")
    page.verdict('="Fine."', "TRUE", "verdict")
    page.input("Load", "q_k", "load", 1, "", up_to(10))
    page.input("Name", "", "variable", "f_y", "", TEXT)
    page.input("Choice", "", "choice", "entry 99", "", book.choices("entries", (f"entry {i}" for i in range(100))))
    page.table(("Result",), [(1,), (None,), (46_000,)], (NUMBER.optional(),))
    page.warnings(f'="{warning}"')
    return openpyxl.load_workbook(io.BytesIO(book.content()), data_only=True)["My sheet"]


def test_a_warning_stands_beside_the_verdict():
    assert [cell.value for cell in small_book("")[3] if cell.value] == ["Fine."]
    assert [cell.value.strip() for cell in small_book("Look out.")[3] if cell.value] == [
        "Fine. Read the warning before you rely on this.",
        "Warning: Look out.",
    ]


def test_what_stands_in_an_input_is_kept_as_typed():
    assert small_book("")["C5"].value == "f_y"
