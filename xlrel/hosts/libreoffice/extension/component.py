"""The UNO components behind the functions, the buttons and the events of a document."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import uno
import unohelper
import xlrel_buttons
import xlrel_calling
import xlrel_cells
import xlrel_explaining
import xlrel_rewriting
from com.sun.star.lang import XServiceInfo
from com.sun.star.task import XJob, XJobExecutor
from org.xlrel import XFunctions
from xlrel_pipe import SETTINGS

_FUNCTIONS = "org.xlrel.Functions"
_SERVICES = ("com.sun.star.sheet.AddIn", _FUNCTIONS)


class Component(unohelper.Base):
    def __init__(self, context: Any) -> None:
        self.context = context


class Functions(Component, XFunctions, XServiceInfo):
    """With XAddIn as well, Calc would ignore the plain names that the configuration gives for .xlsx files."""

    def getImplementationName(self) -> str:
        return _FUNCTIONS

    def supportsService(self, name: str) -> bool:
        return name in _SERVICES

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return _SERVICES


def _method(name: str) -> Callable[..., Any]:
    def method(self: Functions, document: Any, *given: Any) -> Any:
        return xlrel_calling.call(name, given, document if hasattr(document, "Sheets") else None)

    return method


for _name in SETTINGS["functions"]:
    setattr(Functions, _name, _method(_name))


class Basic(Component, XJob):
    """The way in for the Basic functions of an older Calc, which cannot say what document they work for."""

    def execute(self, job: Any) -> Any:
        return xlrel_calling.call(job[0].Name, job[0].Value, None, by_basic=True)


def _document_of(job_arguments: Any) -> Any:
    pairs = (pair for group in job_arguments if group.Name == "Environment" for pair in group.Value)
    return next((pair.Value for pair in pairs if pair.Name == "Model"), None)


class AfterLoading(Component, XJob):
    """Watches a document, binds calls that Excel saved, and computes again what was misread while it was loading."""

    def execute(self, arguments: Any) -> None:
        document = _document_of(arguments)
        if hasattr(document, "Sheets"):
            xlrel_calling.watch.add(document)
            xlrel_rewriting.bind_excels_calls(document)
            xlrel_calling.watch.changed(document)


class PlainNames(Component, XJob):
    """Before each save by an older Calc."""

    def execute(self, arguments: Any) -> None:
        document = _document_of(arguments)
        if hasattr(document, "Sheets") and self._version() < SETTINGS["plain_names_since"]:
            xlrel_rewriting.hand_calls_to_basic(document)

    def _version(self) -> list[int]:
        provider = self.context.ServiceManager.createInstance("com.sun.star.configuration.ConfigurationProvider")
        path = uno.createUnoStruct("com.sun.star.beans.NamedValue", "nodepath", "/org.openoffice.Setup/Product")
        product = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", (path,))
        return [int(part) for part in product.ooSetupVersion.split(".")[:2]]


class Button(Component, XJob, XJobExecutor):
    """A click works on the selection. A macro calls `execute` with the cells, and gets the text in place of a box."""

    #: Whether the text is worth a box even if all went well.
    always_speaks = False

    def work(self, document: Any, cells: Any) -> str:
        raise NotImplementedError

    def execute(self, arguments: Any) -> str:
        try:
            return self.work(xlrel_cells.document_of(arguments[0].Value), arguments[0].Value)
        except xlrel_buttons.Refusal as refusal:
            return str(refusal)

    def trigger(self, event: str) -> None:
        document = self.context.getByName("/singletons/com.sun.star.frame.theDesktop").getCurrentComponent()
        frame = document.CurrentController.Frame
        progress = frame.createStatusIndicator()
        progress.start("xlrel is working...", 0)
        try:
            if not document.CurrentSelection.supportsService("com.sun.star.sheet.SheetCellRange"):
                raise xlrel_buttons.Refusal("Select one cell, or one range.")
            text = self.work(document, document.CurrentSelection) * self.always_speaks
        except xlrel_buttons.Refusal as refusal:
            text = str(refusal)
        finally:
            progress.end()
        if text:
            window, kind = frame.ContainerWindow, uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX")
            window.Toolkit.createMessageBox(window, kind, 1, "xlrel", text).execute()


class Explain(Button):
    always_speaks = True

    def work(self, document: Any, cells: Any) -> str:
        return xlrel_explaining.explanation(document, cells.getCellByPosition(0, 0))


class FindInputs(Button):
    def work(self, document: Any, cells: Any) -> str:
        return xlrel_buttons.find_inputs(document, cells)


class Report(Button):
    def work(self, document: Any, cells: Any) -> str:
        return xlrel_buttons.report(self.context, document, cells)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, _FUNCTIONS, _SERVICES)
for _job in (Basic, AfterLoading, PlainNames, Explain, FindInputs, Report):
    g_ImplementationHelper.addImplementation(_job, f"org.xlrel.{_job.__name__}", (f"org.xlrel.{_job.__name__}",))
