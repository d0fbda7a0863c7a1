"""The add-in's VBA: the modules in vba/, and those that are written from the declarations."""

from collections.abc import Iterator
from importlib import metadata, resources
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from xlrel import __version__
from xlrel.cells import EXCEL_ERROR_NUMBERS
from xlrel.functions import FUNCTIONS, Function

SERVER_MODULE = "xlrel.hosts.excel.server"


class Settings(NamedTuple):
    """What is fixed in an add-in when it is built."""

    python: str
    dll_folder: str
    #: Where the templates and the help page are.
    support_folder: str
    version: str = __version__
    xlwings: str = ""

    @property
    def command(self) -> str:
        """-I keeps the current folder, PYTHONPATH and the user's own packages out of the process.

        xlwings starts Python through cmd.exe, which outlives a failure and so makes Excel wait two minutes for it.
        """
        return f'"{self.python}" -I -m {SERVER_MODULE} $(CLSID)'

    def missing_dlls(self) -> list[str]:
        """One is for 32-bit Excel and one for 64-bit. xlwings' wheel for ARM has neither."""
        names = (f"xlwings{bits}-{self.xlwings}.dll" for bits in (32, 64))
        return [name for name in names if not Path(self.dll_folder, name).is_file()]


def xlwings_version() -> str:
    return metadata.version("xlwings")


def literal(text: str) -> str:
    """A VBA expression for any text. A module is stored in one code page, so it holds ASCII only."""
    pieces = []
    for is_plain, run in groupby(text, key=lambda character: " " <= character <= "~"):
        characters = "".join(run)
        if is_plain:
            pieces.append('"' + characters.replace('"', '""') + '"')
        else:
            pieces += [f"ChrW({unit})" for unit in memoryview(characters.encode("utf-16-le")).cast("H")]
    lines = [" & ".join(pieces[i : i + 30]) for i in range(0, len(pieces), 30)]
    return " & _\n        ".join(lines) or '""'


def modules(settings: Settings) -> dict[str, str]:
    """The source of each module, by its name."""
    sources = {
        file.name.partition(".")[0]: file.read_text("ascii").replace("{{xlwings}}", settings.xlwings)
        for file in sorted((resources.files(__package__) / "vba").iterdir(), key=lambda file: file.name)
    }
    sources["XlrelFunctions"] = "\n".join(
        ["Option Explicit", *(line for f in FUNCTIONS.values() for line in _wrapper(f)), ""]
    )
    sources["XlrelSettings"] = "\n".join(["Option Explicit", "Option Private Module", *_settings(settings), ""])
    sources["XlrelHelp"] = "\n".join(["Option Explicit", "Option Private Module", *_help(), ""])
    return sources


def _wrapper(function: Function) -> Iterator[str]:
    name, parameters = function.name, function.parameters
    declared = ", ".join(
        f"{'' if p.required and not p.kind.may_be_blank else 'Optional '}{p.name} As Variant" for p in parameters
    )
    values = ", ".join(f"{'XlrelPlace' if p.kind.by_reference else 'XlrelValue'}({p.name})" for p in parameters)
    caller = "XlrelCallWithPlaces" if function.references else "XlrelCall"
    yield ""
    yield f"Public Function {name}({declared}) As Variant"
    yield f"Attribute {name}.VB_Description = {literal(function.summary)}"
    yield f'    {name} = {caller}("{name}", Array({values}))'
    yield "End Function"


def _settings(settings: Settings) -> Iterator[str]:
    texts = {
        "XlrelCommand": settings.command,
        "XlrelDoctorCommand": f'"{settings.python}" -I -m xlrel doctor',
        "XlrelPrefixes": " ".join(sorted({name.partition("_")[0] + "_" for name in FUNCTIONS})),
        "XlrelDllFolder": settings.dll_folder,
        "XlrelSupportFolder": settings.support_folder,
    }
    for name, text in texts.items():
        yield from ("", f"Public Function {name}() As String", f"    {name} = {literal(text)}", "End Function")
    names = list(FUNCTIONS)
    lines = " & _\n        ".join(literal(" ".join(names[i : i + 8]) + " ") for i in range(0, len(names), 8))
    yield from ("", "Public Function XlrelNames() As String", f'    XlrelNames = " " & {lines}', "End Function")
    yield from ("", "Public Function XlrelErrorNumber(ByVal code As String) As Long", "    Select Case code")
    for code, number in EXCEL_ERROR_NUMBERS.items():
        yield from (f'        Case "{code}"', f"            XlrelErrorNumber = {number}")
    yield from ("    End Select", "End Function")


def _help() -> Iterator[str]:
    yield from ("", "Public Sub XlrelDescribeFunctions()")
    for function in FUNCTIONS.values():
        options = f'Macro:="{function.name}", Description:={literal(function.summary)}, Category:="xlrel"'
        if function.parameters:
            helps = ", _\n        ".join(literal(parameter.help) for parameter in function.parameters)
            options += f", ArgumentDescriptions:=Array( _\n        {helps})"
        yield f"    Application.MacroOptions {options}"
    yield "End Sub"
