"""The tasks behind Excel's buttons Find inputs and Report. They stand here because a host imports no template."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from xlrel.cells import Grid
from xlrel.templates import own_sheet_buttons
from xlrel.workbook.addresses import column_letters
from xlrel.workbook.sources import NewSheet, Reference


def find_inputs(arguments: Sequence[Reference]) -> Grid:
    """The steps by which XlrelOwnSheet.bas makes the sheet: what to set, in which cells, and to what."""
    return list(map(list, _steps(own_sheet_buttons.find_inputs(arguments[0]))))


def _steps(sheet: NewSheet) -> Iterator[tuple[str, str, Any]]:
    yield "name", "A1", sheet.name
    for row, cells in enumerate(sheet.values, 1):
        for column, cell in enumerate(cells, 1):
            if cell not in (None, ""):
                # After an apostrophe, Excel does not take a label for a formula, a number or a date.
                yield "value", f"{column_letters(column)}{row}", f"'{cell}" if isinstance(cell, str) else cell
    yield from (("formula", f"{column_letters(column)}{row}", text) for row, column, text in sheet.formulas)
    yield from (("format", area.cells_text, code) for area, code in sheet.formats)
    for area, source in sheet.lists:
        letters = column_letters(source.left)
        yield "list", area.cells_text, f"=${letters}${source.top}:${letters}${source.bottom}"
    yield from (("heading", area.cells_text, "") for area in sheet.headings)
    yield from (("input", area.cells_text, "") for area in sheet.inputs)
    yield from (("width", f"{column_letters(column)}1", float(width)) for column, width in enumerate(sheet.widths, 1))


def write_report(arguments: Sequence[Reference]) -> str:
    """The path of a file for Excel to make a new workbook of."""
    content = own_sheet_buttons.report(arguments[0])
    path = Path(tempfile.mkdtemp(prefix="xlrel-"), "Reliability report.xlsx")
    path.write_bytes(content)
    return str(path)


def discard_report(arguments: Sequence[str]) -> str:
    path = Path(arguments[0])
    path.unlink()
    path.parent.rmdir()
    return ""
