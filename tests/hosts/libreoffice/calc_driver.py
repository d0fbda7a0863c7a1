"""Runs on the Python that has LibreOffice's `uno` module, and drives Calc as a user would.

Each line of input is [method, arguments], and is answered by a line. Cells are named as Sheet.A1, or by a defined name.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import uno

FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


def named(kind, name, value):
    pair = uno.createUnoStruct(f"com.sun.star.beans.{kind}")
    pair.Name, pair.Value = name, value
    return pair


class Calc:
    def __init__(self):
        pipe = f"pipe,name=xlrel{os.getpid()};urp;"
        command = ["soffice", "--headless", "--norestore", f"--accept={pipe}"]
        self.office = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for _ in range(300):
            with suppress(Exception):
                self.context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            time.sleep(0.2)
        self.desktop = self.service("com.sun.star.frame.Desktop")
        self.service("com.sun.star.sheet.GlobalSheetSettings").ReplaceCellsWarning = False

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def close_all(self):
        for document in list(self.desktop.Components):
            document.close(True)

    def end(self):
        with suppress(Exception):
            self.close_all()
            self.desktop.terminate()
        self.office.wait(60)

    def open(self, path, beside_the_others=False):
        if not beside_the_others:
            self.close_all()
        url = Path(path).resolve().as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, ())

    def new(self, *sheets):
        self.open(None)
        self.document.Sheets[0].Name = sheets[0]
        for position, name in enumerate(sheets[1:], 1):
            self.document.Sheets.insertNewByName(name, position)

    def save(self, path):
        kind = named("PropertyValue", "FilterName", FILTERS[Path(path).suffix])
        self.document.storeToURL(Path(path).resolve().as_uri(), (kind,))

    def cells(self, name):
        sheet, _, address = name.rpartition(".")
        if not sheet:
            return self.document.NamedRanges.getByName(name).getReferredCells()
        return self.document.Sheets.getByName(sheet).getCellRangeByName(address)

    def cell(self, name):
        return self.cells(name).getCellByPosition(0, 0)

    def type(self, name, content):
        """One entry, or rows of them from that cell on. None clears a cell."""
        rows = content if isinstance(content, list) else [[content]]
        at = self.cell(name).CellAddress
        block = self.cell(name).Spreadsheet.getCellRangeByPosition(
            at.Column, at.Row, at.Column + len(rows[0]) - 1, at.Row + len(rows) - 1
        )
        block.setFormulaArray([["" if entry is None else str(entry) for entry in row] for row in rows])

    def type_array(self, name, formula):
        self.cells(name).setArrayFormula(formula)

    def values(self, name):
        """Row by row, in one list. An error is its text."""
        cells = self.cells(name)
        return [
            cells.getCellByPosition(c, r).String if value is None else value
            for r, row in enumerate(cells.getDataArray())
            for c, value in enumerate(row)
        ]

    def value(self, name):
        return self.values(name)[0]

    def formula(self, name):
        return self.cell(name).Formula

    def set(self, name, attribute, value):
        setattr(self.cells(name), attribute, value)

    def format(self, name, code):
        locale = uno.createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")
        self.cells(name).NumberFormat = self.document.NumberFormats.addNewConverted(code, locale, locale)

    def define(self, name, content):
        names = self.document.NamedRanges
        if names.hasByName(name):
            names.getByName(name).Content = content
        else:
            names.addNewByName(name, content, self.document.Sheets[0].getCellByPosition(0, 0).CellAddress, 0)

    def paste(self, source, target):
        controller = self.document.CurrentController
        controller.select(self.cells(source))
        copied = controller.getTransferable()
        controller.select(self.cells(target))
        controller.insertTransferable(copied)

    def insert_row(self, name):
        self.cells(name).Rows.insertByIndex(0, 1)

    def do(self, method):
        """A method of the document that takes nothing."""
        return getattr(self.document, method)()

    def undo(self):
        self.document.UndoManager.undo()

    def undo_steps(self):
        return len(self.document.UndoManager.getAllUndoActionTitles())

    def sheets(self):
        return self.document.Sheets.ElementNames

    def press(self, button, name):
        return self.service(f"org.xlrel.{button}").execute((named("NamedValue", "cells", self.cells(name)),))

    def open_the_wizard(self):
        frame = self.document.CurrentController.Frame
        self.service("com.sun.star.frame.DispatchHelper").executeDispatch(frame, ".uno:FunctionDialog", "", 0, ())

    def preview(self, function, *arguments):
        """Calls the add-in for no cell, as the Function Wizard does."""
        return getattr(self.service("org.xlrel.Functions"), function)(self.document, *arguments)[0][0]

    def help(self):
        every = (
            {pair.Name: pair.Value for pair in each} for each in self.service("com.sun.star.sheet.FunctionDescriptions")
        )
        return {
            fields["Name"]: [
                fields["Description"],
                *([a.Name, a.Description, a.IsOptional] for a in fields.get("Arguments") or ()),
            ]
            for fields in every
            if "_" in fields["Name"]
        }


if __name__ == "__main__":
    calc = Calc()
    try:
        for line in sys.stdin:
            method, arguments = json.loads(line)
            try:
                print(json.dumps([getattr(calc, method)(*arguments), None]), flush=True)
            except Exception as error:
                print(json.dumps([None, repr(error)]), flush=True)
    finally:
        calc.end()
