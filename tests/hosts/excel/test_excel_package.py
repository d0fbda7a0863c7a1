"""The built add-in as a file, and the installer as a script."""

import posixpath
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import pyvbaanalysis
import tree_sitter
import tree_sitter_powershell
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from support import ROOT, parts

from xlrel.functions import FUNCTIONS
from xlrel.hosts.excel import building, generated_vba
from xlrel.templates import TEMPLATES


@pytest.fixture(scope="module")
def code(xlam):
    return {
        name.partition(".")[0]: text.replace("\r\n", "\n") for *_, name, text in VBA_Parser(str(xlam)).extract_macros()
    }


def test_the_static_checker_finds_nothing(xlam):
    assert not {name: found for name, found in pyvbaanalysis.analyze_workbook(xlam).items() if found}
    assert ExcelFile(xlam).validate() == []


def test_oletools_reads_back_what_was_written(xlam, code):
    written = generated_vba.modules(building.read_settings(xlam))
    assert code.keys() == written.keys() | {"Sheet1"}
    assert all(code[name].strip().endswith(source.strip()) for name, source in written.items())


def test_nothing_comes_with_it(xlam):
    with ExcelFile(xlam) as file:
        assert [reference.name for reference in file.vba_project().references] == ["stdole", "Office"]
    properties = ElementTree.fromstring(parts(xlam)["docProps/core.xml"])
    assert [e.text for e in properties if e.tag.endswith(("creator", "lastModifiedBy"))] == ["xlrel"]


def test_vbas_own_limits(code):
    for text in code.values():
        assert text.isascii() and max(map(len, text.splitlines())) <= 1023
        assert not re.search(r"(?:.* _\n){25}", text)


def test_only_the_worksheet_functions_are_offered_to_workbooks(code):
    public = [name for name, text in code.items() if "Option Private Module" not in text and "VB_Base" not in text]
    assert public == ["XlrelFunctions"]
    assert re.findall(r"^Public Function (\w+)", code["XlrelFunctions"], re.MULTILINE) == list(FUNCTIONS)


def test_relationships_and_content_types(xlam):
    package = parts(xlam)
    for name, xml in package.items():
        if name.endswith((".xml", ".rels")):
            root = ElementTree.fromstring(xml)
        for link in root if name.endswith(".rels") else ():
            assert posixpath.join(posixpath.dirname(posixpath.dirname(name)), link.get("Target")) in package
    types = package["[Content_Types].xml"].decode()
    assert "addin.macroEnabled" in types and all(part in package for part in re.findall(r'PartName="/([^"]*)"', types))
    # A ribbon in the 2006 schema needs the 2006 relationship.
    assert (
        b"office/2006/relationships/ui/extensibility" in package["_rels/.rels"]
        and b"2006/01/customui" in package["customUI/customUI.xml"]
    )


def test_the_ribbon(xlam, code):
    controls = list(ElementTree.fromstring(parts(xlam)["customUI/customUI.xml"]).iter())
    actions = {control.get("onAction") for control in controls} - {None}
    assert actions == set(re.findall(r"Public Sub (\w+)\(ByVal control", code["XlrelRibbon"])) and len(actions) == 8
    assert {control.get("tag") for control in controls} - {None} == TEMPLATES.keys() - {"self_test"}
    identifiers = [control.get("id") for control in controls if control.get("id")]
    assert len(identifiers) == len(set(identifiers))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_the_wizards_limits(function, code):
    # The summary goes into an Attribute line, which takes a plain string only.
    assert 0 < len(function.summary) <= 255 and function.summary.isascii()
    assert all(1 < len(parameter.help) <= 255 for parameter in function.parameters)
    assert sum(len(parameter.name) + 1 for parameter in function.parameters) <= 254
    assert f'Macro:="{function.name}"' in code["XlrelHelp"]


def test_the_installer_parses():
    script = (ROOT / "install.ps1").read_bytes()
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_powershell.language()))
    assert script.isascii() and not parser.parse(script).root_node.has_error
    assert parser.parse(script.replace(b"exit 1\n}", b"exit 1\n", 1)).root_node.has_error
    assert not re.search(rb"&&|\|\||\?\?", script), "Windows PowerShell 5.1 has none of these"


def test_no_command_imports_xlwings(tmp_path):
    commands = [
        ["eval", "=REL_LAPLACE(1)"],
        ["functions"],
        ["calc", str(ROOT / "workbooks" / "flange.xlsx")],
        ["addin", "build", str(tmp_path)],
        ["doctor"],
    ]
    script = f"""
import importlib, pkgutil, sys, xlrel
from click.testing import CliRunner
from xlrel.cli import main
for command in {commands!r}:
    assert CliRunner().invoke(main, command).exit_code in (0, 1), command
for module in pkgutil.walk_packages(xlrel.__path__, "xlrel."):
    is_served = module.name in ("xlrel.udfs", "xlrel.hosts.excel.entries")
    if not is_served and module.name != "xlrel.__main__" and ".extension." not in module.name:
        importlib.import_module(module.name)
sys.exit("xlwings" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
    assert (tmp_path / "xlrel.xlam").exists()
