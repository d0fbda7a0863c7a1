import importlib
import sys

import pytest
from hosts.excel.excel_model import Excel, sources, to_python, to_vba
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from support import WORKBOOKS

from xlrel.hosts.excel import building
from xlrel.templates import TEMPLATES


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrel.xlam"
    python = "C:\\Users\\Ія Коваль\\env\\Scripts\\python.exe"
    settings = building.Settings(python, "C:\\env", str(WORKBOOKS), xlwings=building.xlwings_version())
    path.write_bytes(building.addin(settings, TEMPLATES))
    return path


@pytest.fixture(scope="session")
def com_server():
    """xlwings' real COM server, decorators and converters. Only pywin32 and the Windows DLLs are stand-ins."""
    import atexit
    import ctypes
    import datetime
    from unittest.mock import MagicMock

    import xlwings

    if sys.platform == "win32":
        return importlib.import_module("xlwings.com_server")
    roots = {
        name: MagicMock()
        for name in (
            "pythoncom",
            "pywintypes",
            "win32api",
            "win32con",
            "win32event",
            "win32gui",
            "win32process",
            "win32timezone",
            "win32com",
        )
    }
    com = roots["win32com"]
    roots |= {"win32com.client": com.client, "win32com.server": com.server}
    roots |= {f"win32com.server.{name}": getattr(com.server, name) for name in ("dispatcher", "policy", "util")}
    roots["pywintypes"].TimeType = datetime.datetime
    roots["pythoncom"].__file__ = roots["pywintypes"].__file__ = com.client.__file__ = "stand-in"
    com.server.util.unwrap.side_effect = TypeError
    with pytest.MonkeyPatch.context() as patch:
        for name, module in roots.items():
            patch.setitem(sys.modules, name, module)
        for name in ("windll", "oledll", "PyDLL"):
            patch.setattr(ctypes, name, MagicMock(), raising=False)
        windows, udfs, server = (
            importlib.import_module(f"xlwings.{name}") for name in ("_xlwindows", "udfs", "com_server")
        )
        atexit.unregister(windows.cleanup)
        xlwings.engines.add(xlwings.Engine(impl=windows.engine))
        for name in ("func", "arg", "ret"):
            patch.setattr(xlwings, name, getattr(udfs, f"xl{name}"))
        for name in ("xlrel.udfs", "xlrel.hosts.excel.entries"):
            importlib.reload(importlib.import_module(name))
    return server


class Server(VBAObject):
    def __init__(self, real):
        self.real, self.calls, self.calls_to_live = real, [], None

    @method
    def CallUDF(self, module, function, arguments):
        if len(self.calls) == self.calls_to_live:
            raise VBARuntimeError(462, "The remote server machine does not exist")
        self.calls.append(function)
        return to_vba(self.real.CallUDF(module, function, to_python(arguments)))


class Windows:
    """Stand-ins for what the VBA takes from DLLs. tests/windows has the real ones."""

    def __init__(self, com_server):
        self.com_server, self.servers, self.is_blocked, self.shows_a_dialog = com_server, [], False, False

    def XLPyDLLActivateAuto(self, command, mode):
        if mode == -1:
            return 0, ""
        if self.is_blocked:
            return 1, "Could not create Python process. Access is denied."
        self.servers.append(Server(self.com_server.XLPython()))
        return 0, self.servers[-1]

    def FindWindowA(self, kind, title):
        return int(self.shows_a_dialog)

    def StrPtr(self, *arguments):
        return 1

    LoadLibraryW = GetCurrentDirectoryW = SetCurrentDirectoryW = StrPtr


@pytest.fixture(scope="session")
def modules(xlam):
    return sources(xlam)


@pytest.fixture
def excel(modules, com_server):
    return Excel(modules, Windows(com_server))
