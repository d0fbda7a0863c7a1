"""Basic functions with the plain names, for a Calc before 24.8, which does not bind those in a file to an add-in.

They live in a module of their own in the user's Standard library, the only one that Calc always searches.
"""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from xlrel.errors import FileError
from xlrel.functions import FUNCTIONS
from xlrel.hosts.files import write_atomically

MODULE = "XlrelFunctions"
_MARK = "' Written by xlrel, which replaces or removes this module."
_ENTRY = f' <library:element library:name="{MODULE}"/>\n'
_LISTED = re.compile(rf' *<library:element\s+library:name="{MODULE}"\s*/>\n?')
_HEAD = f"""{_MARK}

Private Function XlrelCall(functionName, arguments)
    ' Calc shows an array of three dimensions as #VALUE!. A failure with no result would count as 0.
    Dim failure(0, 0, 0), job(0) As New com.sun.star.beans.NamedValue, rows, i, j
    XlrelCall = failure
    On Error GoTo failed
    job(0).Name = functionName
    job(0).Value = arguments
    rows = CreateUnoService("org.xlrel.Basic").execute(job)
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


def _source() -> Iterator[str]:
    yield _HEAD
    for name, function in FUNCTIONS.items():
        positions = range(len(function.parameters))
        yield f"Function {name}({', '.join(f'Optional p{i}' for i in positions)})"
        yield f"    Dim given({max(len(positions) - 1, 0)})"
        yield from (f"    If Not IsMissing(p{i}) Then given({i}) = p{i}" for i in positions)
        yield f'    {name} = XlrelCall("{name}", {"given" if positions else "Array()"})'
        yield "End Function\n"


def _module() -> bytes:
    source = escape("\n".join(_source()))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{MODULE}" script:language="StarBasic">{source}</script:module>\n'
    ).encode()


class Library:
    """The Standard library of a profile. Every other module in it is the user's, and is not touched."""

    def __init__(self, profile: Path) -> None:
        folder = profile / "user" / "basic" / "Standard"
        self.index, self.module = folder / "script.xlb", folder / f"{MODULE}.xba"

    def _listing(self) -> str:
        return self.index.read_bytes().decode() if self.index.is_file() else ""

    @property
    def is_current(self) -> bool:
        listed = _LISTED.search(self._listing()) and self.module.is_file()
        return bool(listed) and all(f"Function {name}(" in self.module.read_text("utf-8") for name in FUNCTIONS)

    def check_is_ours(self) -> None:
        if self.module.exists() and _MARK[2:] not in self.module.read_text("utf-8"):
            raise FileError(f"{self.module} was not written by xlrel: rename that module in LibreOffice and try again.")

    def add(self) -> None:
        listing = re.sub(r"(<library:library\b[^>]*)/>", r"\1>\n</library:library>", _LISTED.sub("", self._listing()))
        if "</library:library>" not in listing:
            raise FileError(f"{self.index} is missing or damaged: start LibreOffice once, close it and try again.")
        write_atomically(self.module, _module())
        write_atomically(self.index, listing.replace("</library:library>", _ENTRY + "</library:library>").encode())

    def remove(self) -> None:
        if _LISTED.search(self._listing()):
            write_atomically(self.index, _LISTED.sub("", self._listing()).encode())
        self.module.unlink(missing_ok=True)
