"""xlrel.xlam, made on any system from the blank add-in that pyOpenVBA ships."""

import json
import re
import sys
import tempfile
from collections.abc import Mapping
from html import escape
from pathlib import Path

from pyopenvba import ExcelFile

from xlrel.errors import FileError
from xlrel.hosts.excel.generated_vba import Settings, modules, xlwings_version
from xlrel.workbook.xlsx.package import Package

FILE_NAME = "xlrel.xlam"
_MARK = "xlrel settings: "
_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_TYPE = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
_BUTTONS = (
    ("FindInputs", "Find inputs", "TracePrecedents", "List the numbers that feed the selected result, on a new sheet"),
    ("Report", "Report", "FilePrintPreview", "Make a report of the selected REL_SHEET formula"),
    ("Explain", "Explain error", "ErrorChecking", "Say why the selected cell holds an error, or show its warnings"),
    ("Repair", "Repair links", "EditLinks", "Bind this workbook's xlrel formulas to your add-in"),
    ("SelfTest", "Self-test", "MacroPlay", "Call every function and show one verdict"),
    ("Diagnose", "Diagnose", "Info", "Start Python again, and list what has gone wrong with its remedy"),
    ("Help", "Help", "Help", "Open the function reference"),
)


def own_settings(support_folder: Path) -> Settings:
    """For an add-in that runs this Python. pip puts xlwings' DLLs at the top of the environment."""
    return Settings(sys.executable, sys.prefix, str(support_folder.absolute()), xlwings=xlwings_version())


def addin(settings: Settings, templates: Mapping[str, str]) -> bytes:
    """`templates` gives the title of each template on the ribbon, by its name."""
    with tempfile.TemporaryDirectory() as folder:
        built, file = Path(folder, FILE_NAME), ExcelFile.create_new(Path(folder, "blank.xlam"))
        try:
            project = file.vba_project()
            project.delete_module("Module1")
            for name, source in modules(settings).items():
                write = file.set_module if name in file.module_names() else project.add_module
                write(name, source.replace("\n", "\r\n"))
            file.save(built)
        finally:
            file.close()
        package = Package(built.read_bytes(), FILE_NAME)

    def edited(part: str, pattern: str, replacement: str) -> bytes:
        return re.sub(pattern, lambda _: replacement, package.read(part).decode()).encode()

    relationship = f'<Relationship Id="xlrelRibbon" Type="{_RIBBON_TYPE}" Target="{_RIBBON_PART}"/>'
    properties = (
        "<dc:title>xlrel</dc:title><dc:creator>xlrel</dc:creator>"
        f"<dc:description>{escape(_MARK + json.dumps(settings._asdict()))}</dc:description>"
    )
    return package.with_parts(
        {
            _RIBBON_PART: _ribbon(templates).encode(),
            "_rels/.rels": edited("_rels/.rels", "</Relationships>", relationship + "</Relationships>"),
            "docProps/core.xml": edited("docProps/core.xml", "<dc:creator.*</cp:lastModifiedBy>", properties),
        }
    )


def read_settings(path: Path) -> Settings | None:
    """The settings that an add-in was built with; None if xlrel did not build it."""
    try:
        description = Package.open(path).tree("docProps/core.xml").findtext("{*}description", "")
        recorded = json.loads(description.removeprefix(_MARK))
        return Settings(*(recorded[field] for field in Settings._fields))
    except (FileError, ValueError, LookupError, TypeError):
        return None


def _ribbon(templates: Mapping[str, str]) -> str:
    choices = "".join(
        f'<button id="xlrel_{name}" label="{escape(title)}" tag="{name}" onAction="XlrelOnTemplate"/>'
        for name, title in templates.items()
        if name != "self_test"
    )
    buttons = "".join(
        f'<button id="xlrel{action}" label="{label}" size="large" imageMso="{image}" screentip="{tip}" '
        f'onAction="XlrelOn{action}"/>'
        for action, label, image, tip in _BUTTONS
    )
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        '<tab id="xlrelTab" label="xlrel"><group id="xlrelGroup" label="Reliability">'
        f'<menu id="xlrelTemplates" label="Templates" size="large" imageMso="FileNew">{choices}</menu>{buttons}'
        "</group></tab></tabs></ribbon></customUI>"
    )
