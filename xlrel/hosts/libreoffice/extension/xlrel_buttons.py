"""Find Inputs and Report. Each has a process of its own, so that the cells' worker is free for what they read."""

from __future__ import annotations

import base64
from itertools import count
from pathlib import Path
from typing import Any

import uno
import xlrel_cells
import xlrel_pipe
from com.sun.star.awt.FontWeight import BOLD
from com.sun.star.sheet import AddressConvention, FormulaLanguage, FormulaMapGroup
from xlrel_text import Area

_INPUT_COLOUR = 0xFFF8DC
_CHARACTER_WIDTH = 200  # in hundredths of a millimetre, at 10 points


class Refusal(Exception):
    """Its message is for the user."""


def _ask(button: str, document: Any, selection: Any) -> Any:
    worker = xlrel_pipe.Worker(xlrel_pipe.SETTINGS["buttons_command"])
    try:
        made = worker.ask(button, [{"area": xlrel_cells.area_of(selection)}], xlrel_cells.Source(document))
    finally:
        worker.stop()
    if isinstance(made, dict) and "error" in made:
        raise Refusal(made["message"])
    return made


def find_inputs(document: Any, selection: Any) -> str:
    """Adds the sheet, as one step of Undo, and returns its name."""
    if document.isProtected() or document.isReadonly():
        raise Refusal("No sheet can be added: this workbook is read-only, or its structure is protected.")
    plan = _ask("find_inputs", document, selection)
    document.UndoManager.enterUndoContext("Find Inputs")
    document.lockControllers()
    try:
        document.Sheets.insertNewByName(plan["name"], document.Sheets.Count)
        sheet = document.Sheets.getByName(plan["name"])
        _fill(document, sheet, plan)
        _dress(document, sheet, plan)
    finally:
        document.unlockControllers()
        document.UndoManager.leaveUndoContext()
    document.CurrentController.setActiveSheet(sheet)
    return plan["name"]


def _fill(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    rows = tuple(tuple("" if value is None else value for value in row) for row in plan["values"])
    sheet.getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1).setDataArray(rows)
    parser = document.createInstance("com.sun.star.sheet.FormulaParser")
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    parser.CompileEnglish, parser.FormulaConvention = True, AddressConvention.XL_A1
    parser.OpCodeMap = mapper.getAvailableMappings(FormulaLanguage.XL_ENGLISH, FormulaMapGroup.ALL_EXCEPT_SPECIAL)
    for row, column, formula in plan["formulas"]:
        cell = sheet.getCellByPosition(column - 1, row - 1)
        cell.setTokens(parser.parseFormula(formula[1:], cell.CellAddress))


def _dress(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    def cells(area: list[Any]) -> Any:
        return xlrel_cells.cells_of(document, Area(*area))

    for area in plan["headings"]:
        cells(area).CharWeight = BOLD
    for area in plan["inputs"]:
        cells(area).CellBackColor = _INPUT_COLOUR
    formats, english = document.NumberFormats, uno.createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")
    for area, code in plan["formats"]:
        cells(area).NumberFormat = formats.addNewConverted(code, english, document.CharLocale)
    for area, entries in plan["lists"]:
        rule = cells(area).Validation
        rule.Type = uno.Enum("com.sun.star.sheet.ValidationType", "LIST")
        rule.ShowErrorMessage = False
        rule.setFormula1(cells(entries).AbsoluteName)
        cells(area).Validation = rule
    for column, characters in enumerate(plan["widths"]):
        sheet.Columns.getByIndex(column).Width = round(characters * _CHARACTER_WIDTH)


def report(context: Any, document: Any, selection: Any) -> str:
    """Writes it beside the workbook, or in the user's documents, under a new name. Opens it, and returns its path."""
    content = base64.b64decode(_ask("report", document, selection))
    if document.URL.startswith("file:"):
        book = Path(uno.fileUrlToSystemPath(document.URL))
    else:
        settings = context.getByName("/singletons/com.sun.star.util.thePathSettings")
        book = Path(uno.fileUrlToSystemPath(settings.Work), document.Title)
    paths = (book.with_name(f"{book.stem} report{f' {number}' * (number > 1)}.xlsx") for number in count(1))
    path = next(path for path in paths if not path.exists())
    try:
        path.write_bytes(content)
    except OSError as problem:
        raise Refusal(f"Cannot write {path} ({problem.strerror}): save the workbook in another folder.") from None
    desktop = context.getByName("/singletons/com.sun.star.frame.theDesktop")
    desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, ())
    return str(path)
