import importlib
import sys

import pytest

from xlrel.hosts.excel import building
from xlrel.templates import TEMPLATES


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrel.xlam"
    settings = building.Settings(
        "C:\\Users\\Ія Коваль\\env\\Scripts\\python.exe", "C:\\env", "C:\\help", xlwings=building.xlwings_version()
    )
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
        importlib.reload(importlib.import_module("xlrel.udfs"))
    return server
