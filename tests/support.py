"""What several test files need: workbooks made on the spot, and the command line."""

import io
import math
import os
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from click.testing import CliRunner
from openpyxl.workbook.defined_name import DefinedName
from xlsxwriter.utility import xl_cell_to_rowcol

from xlrel.cli import main
from xlrel.functions import FUNCTIONS, CellError, call

ROOT = Path(__file__).parent.parent
WORKBOOKS = ROOT / "workbooks"


def close(expected, rel=1e-9):
    """pytest.approx alone would accept any probability below 1e-12."""
    return pytest.approx(expected, rel=rel, abs=0)


def cell(name, *arguments):
    return call(FUNCTIONS[name], arguments)


def assert_error(value, code, *words):
    assert isinstance(value, CellError), value
    assert value.code == code, value
    assert all(word in value.message for word in words), value.message


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def make_book(path, sheets, names=None, edit=None):
    """`sheets` maps each name to its cells by address; a list of rows fills a block."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for address, value in cells.items():
            for r, row in enumerate(value if isinstance(value, list) else [[value]]):
                for c, content in enumerate(row):
                    sheet[address].offset(r, c).value = content
    for name, definition in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=definition)
    if edit:
        edit(book)
    book.save(path)
    return path


def parts(source):
    with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, changes):
    """Each change is a part's new content, or a function of its text."""
    content = parts(path)
    for name, change in changes.items():
        content[name] = change(content[name].decode()) if callable(change) else change
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in content.items():
            archive.writestr(name, text)
    return path


def with_rows(path, rows):
    """The first sheet's cells, as XML in the form that Excel writes."""
    pattern = r"<sheetData\s*/>|<sheetData>.*</sheetData>"
    return rewrite(
        path, {"xl/worksheets/sheet1.xml": lambda xml: re.sub(pattern, lambda _: f"<sheetData>{rows}</sheetData>", xml)}
    )


def calculated(path, status=0):
    """What `xlrel calc -o` prints, and the values that another reader finds in its output."""
    output = path.with_name("out" + path.suffix)
    result = run("calc", path, "-o", output)
    assert result.exit_code == status, result.output
    return result.output, openpyxl.load_workbook(output, data_only=True)


def named(book, name):
    sheet, address = next(book.defined_names[name].destinations)
    return book[sheet][address.replace("$", "")]


def flange_beta(torque, shaft, bolts):
    """By hand, for M16 bolts of class 5.6."""
    load = 0.5 * torque * 1e6 / ((shaft / 2 + 24) * bolts * math.pi * 64)
    return (270 - load) / math.hypot(27, 0.2 * load)


def saved_by_excel(path, sheets):
    """As `make_book`, where a pair is a formula and the value that is stored for it."""
    with xlsxwriter.Workbook(path) as book:
        for title, cells in sheets.items():
            sheet = book.add_worksheet(title)
            for address, value in cells.items():
                top, left = xl_cell_to_rowcol(address)
                for r, row in enumerate(value if isinstance(value, list) else [[value]], top):
                    for c, content in enumerate(row, left):
                        given = (content[0], None, content[1]) if isinstance(content, tuple) else (content,)
                        sheet.write(r, c, *given)
    return rewrite(path, {"xl/workbook.xml": lambda xml: xml.replace(' fullCalcOnLoad="1"', "")})
