"""Basic functions with the plain names, for a Calc before 24.8, which does not bind those in a file to an add-in.

They live in modules of their own in the user's Standard library, the only one that Calc always searches.
"""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from xlrel.errors import FileError
from xlrel.functions import FUNCTIONS, Function
from xlrel.hosts.files import write_atomically

#: Whether each module's functions take cells by reference. Calc passes cells only to a module with VBA support, which
#: takes three times as long over a call.
_MODULES = {"XlrelFunctions": False, "XlrelSheetFunctions": True}
_MARK = "' Written by xlrel, which replaces or removes this module."
_ENTRIES = "".join(f' <library:element library:name="{module}"/>\n' for module in _MODULES)
_LISTED = re.compile(rf' *<library:element\s+library:name="(?:{"|".join(_MODULES)})"\s*/>\n?')
_CALL = """
Global XlrelService As Object

Function XlrelCall(functionName, arguments)
    ' Calc shows an array of three dimensions as #VALUE!. A failure with no result would count as 0.
    Dim failure(0, 0, 0), job(0) As New com.sun.star.beans.NamedValue, rows, i, j
    XlrelCall = failure
    On Error GoTo failed
    job(0).Name = functionName
    job(0).Value = arguments
    ' Reading a cell may compute it, and so call again. Basic skips a method of an object that is still in it.
    Dim service As Object
    If XlrelService Is Nothing Then XlrelService = CreateUnoService("org.xlrel.Basic")
    Set service = XlrelService
    Set XlrelService = Nothing
    rows = service.execute(job)
    Set XlrelService = service
    If UBound(rows) = 0 And UBound(rows(0)) = 0 Then
        XlrelCall = rows(0)(0)
    Else
        ReDim cells(UBound(rows), UBound(rows(0)))
        For i = 0 To UBound(rows)
            For j = 0 To UBound(rows(0))
                cells(i, j) = rows(i)(j)
            Next j
        Next i
        XlrelCall = cells
    End If
failed:
End Function
"""
_BY_REFERENCE = """Option VBASupport 1

Private Sub XlrelKeep(given, position, argument)
    ' A dot after the argument's own name would make Basic demand an object for it.
    Dim area As Object
    If IsObject(argument) Then
        Set area = argument
        Set given(position) = area.CellRange
    Else
        given(position) = argument
    End If
End Sub
"""


def _wrapper(function: Function) -> Iterator[str]:
    name, positions = function.name, range(len(function.parameters))
    yield f"Function {name}({', '.join(f'Optional p{i}' for i in positions)})"
    yield f"    Dim given({max(len(positions) - 1, 0)})"
    for i in positions:
        keep = f"XlrelKeep given, {i}, p{i}" if function.references else f"given({i}) = p{i}"
        yield f"    If Not IsMissing(p{i}) Then {keep}"
    yield f'    {name} = XlrelCall("{name}", {"given" if positions else "Array()"})'
    yield "End Function\n"


def _module(name: str) -> bytes:
    by_reference = _MODULES[name]
    lines = [_MARK, _BY_REFERENCE if by_reference else _CALL]
    lines += (line for f in FUNCTIONS.values() if bool(f.references) == by_reference for line in _wrapper(f))
    source = escape("\n".join(lines))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{name}" script:language="StarBasic">{source}</script:module>\n'
    ).encode()


class Library:
    """The Standard library of a profile. Every other module in it is the user's, and is not touched."""

    def __init__(self, profile: Path) -> None:
        folder = profile / "user" / "basic" / "Standard"
        self.index, self.modules = folder / "script.xlb", [folder / f"{module}.xba" for module in _MODULES]

    def _listing(self) -> str:
        return self.index.read_bytes().decode() if self.index.is_file() else ""

    @property
    def is_current(self) -> bool:
        source = "".join(module.read_text("utf-8") for module in self.modules if module.is_file())
        is_listed = len(_LISTED.findall(self._listing())) == len(self.modules)
        return is_listed and all(f"Function {name}(" in source for name in FUNCTIONS)

    def check_is_ours(self) -> None:
        for module in self.modules:
            if module.exists() and _MARK[2:] not in module.read_text("utf-8"):
                raise FileError(f"{module} was not written by xlrel: rename that module in LibreOffice and try again.")

    def add(self) -> None:
        listing = re.sub(r"(<library:library\b[^>]*)/>", r"\1>\n</library:library>", _LISTED.sub("", self._listing()))
        if "</library:library>" not in listing:
            raise FileError(f"{self.index} is missing or damaged: start LibreOffice once, close it and try again.")
        for module in self.modules:
            write_atomically(module, _module(module.stem))
        write_atomically(self.index, listing.replace("</library:library>", _ENTRIES + "</library:library>").encode())

    def remove(self) -> None:
        if _LISTED.search(self._listing()):
            write_atomically(self.index, _LISTED.sub("", self._listing()).encode())
        for module in self.modules:
            module.unlink(missing_ok=True)
