"""The UNO component behind the functions and the menu entry. settings.json is written when the extension is built."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import uno
import unohelper
import xlrel_pipe
import xlrel_zeros
from com.sun.star.lang import XServiceInfo
from com.sun.star.sheet.FormulaMapGroupSpecialOffset import MACRO
from com.sun.star.task import XJob, XJobExecutor
from org.xlrel import XFunctions

_SETTINGS = json.loads(Path(xlrel_pipe.__file__).with_name("settings.json").read_text("utf-8"))
_FUNCTIONS = "org.xlrel.Functions"
_SERVICES = ("com.sun.star.sheet.AddIn", _FUNCTIONS)
_MOST_REASONS = 6
_LONG_NAME = re.compile(re.escape(_FUNCTIONS + "."), re.IGNORECASE)
# Excel saves a call as [1]!REL_BETA(...). Text in quotation marks is matched so that it is passed over.
_BOUND_TO_EXCEL = re.compile(rf'"[^"]*"|\[\d+\]!(?P<name>{"|".join(_SETTINGS["functions"])})(?=\()', re.IGNORECASE)

worker = xlrel_pipe.Worker(_SETTINGS["command"])
zeros = xlrel_zeros.Zeros()
reasons: list[str] = []


class Functions(unohelper.Base, XFunctions, XServiceInfo):
    """With XAddIn as well, Calc would ignore the plain names that the configuration gives for .xlsx files."""

    def __init__(self, context: Any) -> None:
        pass

    def getImplementationName(self) -> str:
        return _FUNCTIONS

    def supportsService(self, name: str) -> bool:
        return name in _SERVICES

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return _SERVICES


def _call(name: str, given: Any, documents: Callable[[], list[Any]]) -> Any:
    arguments = xlrel_pipe.from_calc(given)
    # The settings name the arguments for which 0 and nothing mean different things.
    names = _SETTINGS["functions"][name]
    doubtful = [i for i, value in enumerate(arguments) if value == 0 and str(i) in names]
    try:
        for position in zeros.unreal(documents(), name, arguments, doubtful) if doubtful else ():
            arguments[position] = None
        result = worker.ask(name, arguments)
    except xlrel_zeros.Doubt as doubt:
        result = xlrel_pipe.error(
            f"{names[str(doubt.position)]} is 0, which Calc also passes for a blank cell or an omitted argument: "
            'give every call of this function a value there, or type a real zero as "0".'
        )
    zeros.note_call()
    del reasons[_MOST_REASONS:]
    return xlrel_pipe.to_calc(result if isinstance(result, list) else [[result]], reasons)


def _method(name: str) -> Callable[..., Any]:
    return lambda self, document, *given: _call(name, given, lambda: [document] * hasattr(document, "Sheets"))


for _name in _SETTINGS["functions"]:
    setattr(Functions, _name, _method(_name))


class Basic(unohelper.Base, XJob):
    """The way in for the Basic functions of an older Calc, which cannot say what document they work for."""

    def __init__(self, context: Any) -> None:
        self.context = context

    def execute(self, job: Any) -> Any:
        return _call(job[0].Name, job[0].Value, self._documents)

    def _documents(self) -> list[Any]:
        every = self.context.getByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
        return [document for document in every.createEnumeration() if hasattr(document, "Sheets")]


def _document_of(job_arguments: Any) -> Any:
    pairs = (pair for group in job_arguments if group.Name == "Environment" for pair in group.Value)
    return next((pair.Value for pair in pairs if pair.Name == "Model"), None)


class AfterLoading(unohelper.Base, XJob):
    """Binds calls that Excel saved, and computes again what could not be while the document was loading."""

    def __init__(self, context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> None:
        document = _document_of(arguments)
        if not hasattr(document, "Sheets"):
            return
        for cell in list(_cells_matching(document, _BOUND_TO_EXCEL)):
            if cell.Formula.startswith("{="):
                _array_of(cell).setArrayFormula(_BOUND_TO_EXCEL.sub(_unbound, cell.Formula[1:-1]))
            else:
                cell.Formula = _BOUND_TO_EXCEL.sub(_unbound, cell.Formula)
        if zeros.missed_a_caller:
            zeros.missed_a_caller = False
            document.calculateAll()


def _unbound(match: re.Match[str]) -> str:
    return match["name"] or match[0]


def _cells_matching(document: Any, pattern: re.Pattern[str]) -> Iterator[Any]:
    """The cells whose formula has the pattern outside quotation marks."""
    for sheet in document.Sheets:
        for area in sheet.queryContentCells(xlrel_zeros.FORMULAS):
            for r, row in enumerate(area.getFormulaArray()):
                for c, formula in enumerate(row):
                    if any(not match[0].startswith('"') for match in pattern.finditer(formula)):
                        yield area.getCellByPosition(c, r)


def _array_of(cell: Any) -> Any:
    array = cell.Spreadsheet.createCursorByRange(cell)
    array.collapseToCurrentArray()
    return array


class PlainNames(unohelper.Base, XJob):
    """An older Calc would save a typed call under the add-in's long name, which Excel does not know.

    Before each save, such calls are handed to the Basic functions, which are saved under their plain names.
    """

    def __init__(self, context: Any) -> None:
        self.context = context

    def execute(self, arguments: Any) -> None:
        document = _document_of(arguments)
        if not hasattr(document, "Sheets") or self._version() >= _SETTINGS["plain_names_since"]:
            return
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        macro = mapper.getAvailableMappings(0, 0)[MACRO].Token.OpCode  # from the group of special codes

        def plain(token: Any) -> Any:
            if token.OpCode == mapper.OpCodeExternal and _LONG_NAME.match(token.Data):
                token.OpCode, token.Data = macro, _LONG_NAME.sub("", token.Data)
            return token

        for cell in _cells_matching(document, _LONG_NAME):
            _enter_again(cell, plain)

    def _version(self) -> list[int]:
        provider = self.context.ServiceManager.createInstance("com.sun.star.configuration.ConfigurationProvider")
        path = uno.createUnoStruct("com.sun.star.beans.NamedValue", "nodepath", "/org.openoffice.Setup/Product")
        product = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", (path,))
        return [int(part) for part in product.ooSetupVersion.split(".")[:2]]


def _enter_again(cell: Any, change: Callable[[Any], Any] = lambda token: token) -> None:
    """By its tokens: as text, a plain name would always come to mean the add-in."""
    if cell.Formula.startswith("{="):
        array = _array_of(cell)
        array.setArrayTokens(tuple(map(change, array.getArrayTokens())))
    elif cell.Formula.startswith("="):
        cell.setTokens(tuple(map(change, cell.getTokens())))


class Explain(unohelper.Base, XJob, XJobExecutor):
    def __init__(self, context: Any) -> None:
        self.context = context

    def execute(self, arguments: Any) -> str:
        """Compute a cell once more, and give the reasons that xlrel had for its errors."""
        cell = arguments[0].Value
        worker.try_again()
        reasons.clear()
        _enter_again(cell)
        if not cell.getError():
            return "The selected cell holds no error."
        found = "\n\n".join(list(dict.fromkeys(filter(None, reasons)))[:_MOST_REASONS])
        return (
            found
            or "xlrel did not make this error here. It comes from the formula itself, or from a cell that it reads."
        )

    def trigger(self, event: str) -> None:
        desktop = self.context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", self.context)
        document = desktop.getCurrentComponent()
        text = "Select one cell."
        if document.CurrentSelection.supportsService("com.sun.star.sheet.SheetCellRange"):
            cell = document.CurrentSelection.getCellByPosition(0, 0)
            text = self.execute((uno.createUnoStruct("com.sun.star.beans.NamedValue", "cell", cell),))
        window = document.CurrentController.Frame.ContainerWindow
        kind = uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX")
        window.Toolkit.createMessageBox(window, kind, 1, "xlrel", text).execute()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, _FUNCTIONS, _SERVICES)
for _job in (Basic, AfterLoading, PlainNames, Explain):
    g_ImplementationHelper.addImplementation(_job, f"org.xlrel.{_job.__name__}", (f"org.xlrel.{_job.__name__}",))
