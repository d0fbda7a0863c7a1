"""xlrel.oxt, written from the declarations."""

import io
import json
import sys
import zipfile
from html import escape
from importlib import resources
from typing import Any

from xlrel import __version__
from xlrel.functions import FUNCTIONS, Function
from xlrel.functions.machinery.registry import Parameter
from xlrel.hosts.libreoffice.office import PLAIN_NAMES_SINCE

FILE_NAME = "xlrel.oxt"
IDENTIFIER = "org.xlrel"
SERVICE = "org.xlrel.Functions"
WORKER_MODULE = "xlrel.hosts.libreoffice.worker"
_BUTTONS_MODULE = "xlrel.cli.calc_buttons"
_BUTTONS = {"FindInputs": "Find Inputs", "Report": "Report", "Explain": "Explain xlrel Error"}
_MEDIA_TYPES = {
    "xlrel.idl": "uno-typelibrary;type=RDB",
    "component.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
    "CalcWindowState.xcu": "configuration-data",
}
_JOBS = {
    **dict.fromkeys(("OnCreate", "OnLoadFinished"), "org.xlrel.AfterLoading"),
    **dict.fromkeys(("OnSave", "OnSaveAs", "OnCopyTo"), "org.xlrel.PlainNames"),
}
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


def extension(python: str = sys.executable) -> bytes:
    sources = resources.files(__package__) / "extension"
    modules = sorted((file for file in sources.iterdir() if file.name.startswith("xlrel_")), key=lambda file: file.name)
    settings = {
        "version": __version__,
        "command": [python, "-I", "-m", WORKER_MODULE],
        "buttons_command": [python, "-I", "-m", _BUTTONS_MODULE],
        "plain_names_since": PLAIN_NAMES_SINCE,
        "functions": {name: _declaration(function) for name, function in FUNCTIONS.items()},
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    files = {
        "META-INF/manifest.xml": f'{_XML}<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">'
        f"{entries}</manifest:manifest>",
        "description.xml": f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>'
        '<display-name><name lang="en">xlrel: structural reliability</name></display-name></description>',
        "xlrel.idl": _interface(),
        "CalcAddIns.xcu": _configuration(
            "CalcAddIns",
            _node("AddInInfo", _node(SERVICE, _node("AddInFunctions", *map(_help, FUNCTIONS.values())), new=True)),
        ),
        "Addons.xcu": _configuration("Addons", _buttons()),
        "CalcWindowState.xcu": _configuration("CalcWindowState", _toolbar_title(), ".UI"),
        "Jobs.xcu": _configuration("Jobs", _jobs()),
        "component.py": (sources / "component.py").read_text("utf-8"),
        **{f"pythonpath/{module.name}": module.read_text("utf-8") for module in modules},
        "pythonpath/settings.json": json.dumps(settings),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def _must_be_typed(parameter: Parameter) -> bool:
    return parameter.required and not parameter.kind.may_be_blank


def _declaration(function: Function) -> dict[str, Any]:
    parameters = function.parameters
    return {
        "parameters": [p.name for p in parameters],
        "required": sum(map(_must_be_typed, parameters)),
        "zero_matters": [i for i, p in enumerate(parameters) if p.required or p.default != 0],
        "references": sorted(function.references),
        "is_slow": function.can_warn,  # the analyses
    }


def _type(function: Function, position: int) -> str:
    """Calc calls an argument optional if its type is `any`, and passes cells only to one that takes nothing else."""
    if position == 0 and position in function.references:
        return "com::sun::star::table::XCellRange"
    return "sequence< sequence< any > >" if _must_be_typed(function.parameters[position]) else "any"


def _interface() -> str:
    """LibreOffice reads this text as a type library, so no IDL compiler is needed. Calc fills in the document."""
    methods = (
        f"sequence< sequence< any > > {name}([in] com::sun::star::beans::XPropertySet "
        f"document{''.join(f', [in] {_type(f, i)} p{i}' for i in range(len(f.parameters)))});"
        for name, f in FUNCTIONS.items()
    )
    return "module org { module xlrel { interface XFunctions {\n" + "\n".join(methods) + "\n}; }; };\n"


def _configuration(name: str, content: str, package: str = "") -> str:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office{package}">{content}</oor:component-data>'
    )


def _node(name: str, *content: str, new: bool = False) -> str:
    operation = ' oor:op="replace"' if new else ""
    return f'<node oor:name="{name}"{operation}>{"".join(content)}</node>'


def _property(name: str, value: str, language: str = "en-US") -> str:
    tagged = f' xml:lang="{language}"' if language else ""
    return f'<prop oor:name="{name}"><value{tagged}>{escape(value)}</value></prop>'


def _help(function: Function) -> str:
    parameters = (
        _node(f"p{i}", _property("DisplayName", p.name), _property("Description", p.help), new=True)
        for i, p in enumerate(function.parameters)
    )
    return _node(
        function.name,
        _property("DisplayName", function.name),
        _property("Description", function.summary),
        _property("Category", "Add-In", ""),
        _property("CompatibilityName", function.name),
        _node("Parameters", *parameters),
        new=True,
    )


def _buttons() -> str:
    """The same entries under Tools, Add-Ons and on a toolbar. Calc orders them by the names of their nodes."""
    entries = [
        _node(
            f"{IDENTIFIER}.{place}",
            _property("URL", f"service:{IDENTIFIER}.{button}?click", ""),
            _property("Title", title),
            _property("Context", "com.sun.star.sheet.SpreadsheetDocument", ""),
            new=True,
        )
        for place, (button, title) in enumerate(_BUTTONS.items())
    ]
    return _node("AddonUI", _node("AddonMenu", *entries), _node("OfficeToolBar", _node(IDENTIFIER, *entries, new=True)))


def _toolbar_title() -> str:
    toolbar = _node(f"private:resource/toolbar/addon_{IDENTIFIER}", _property("UIName", "xlrel"), new=True)
    return _node("UIElements", _node("States", toolbar))


def _jobs() -> str:
    jobs = (_node(job, _property("Service", job, ""), new=True) for job in dict.fromkeys(_JOBS.values()))
    events = (
        f'<node oor:name="{event}" oor:op="fuse">{_node("JobList", _node(job, new=True))}</node>'
        for event, job in _JOBS.items()
    )
    return _node("Jobs", *jobs) + _node("Events", *events)
