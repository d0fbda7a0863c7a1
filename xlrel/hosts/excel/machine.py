"""What installing and diagnosing need to know of a Windows computer. Tests describe one of their own."""

import ctypes
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.diagnosis import start_failure
from xlrel.hosts.excel import bootstrap
from xlrel.hosts.excel.building import FILE_NAME
from xlrel.hosts.excel.generated_vba import SERVER_MODULE


def _registry_values(key: str) -> dict[str, object]:
    """The values of a key such as HKEY_CURRENT_USER\\Software; none if it is not there."""
    if sys.platform != "win32":
        return {}
    import winreg

    hive, _, path = key.partition("\\")
    try:
        with winreg.OpenKey(getattr(winreg, hive), path, access=winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as handle:
            values = (winreg.EnumValue(handle, i) for i in range(winreg.QueryInfoKey(handle)[1]))
            return {name: value for name, value, _ in values}
    except OSError:
        return {}


def _short_path(path: str) -> str:
    if sys.platform != "win32":
        return path
    buffer = ctypes.create_unicode_buffer(32_768)
    return buffer.value if ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer)) else path


def _code_page() -> str:
    if sys.platform != "win32":
        return "utf-8"
    return f"cp{ctypes.windll.kernel32.GetACP()}"


@dataclass(frozen=True)
class Machine:
    environment: Mapping[str, str] = field(default_factory=lambda: dict(os.environ))
    registry: Callable[[str], dict[str, object]] = _registry_values
    excel_is_running: Callable[[], bool] = bootstrap.excel_is_running
    short_path: Callable[[str], str] = _short_path
    start_failure: Callable[[Path], str] = lambda python: start_failure(python, SERVER_MODULE)
    #: xlwings' DLL starts Python with CreateProcessA, so the command must fit this code page.
    code_page: str = field(default_factory=_code_page)

    @property
    def has_profile(self) -> bool:
        return bool(self.environment.get("APPDATA"))

    @property
    def roaming(self) -> Path:
        if not self.has_profile:
            raise FileError("The Excel add-in runs on Windows only: for LibreOffice Calc, add --libreoffice.")
        return Path(self.environment["APPDATA"])

    @property
    def addin(self) -> Path:
        """Excel loads and trusts whatever is in XLSTART, so no setting has to change."""
        return self.roaming / "Microsoft" / "Excel" / "XLSTART" / FILE_NAME

    @property
    def support_folder(self) -> Path:
        return self.roaming / "xlrel"

    def can_start(self, path: str) -> bool:
        return path.encode(self.code_page, "replace").decode(self.code_page) == path and "$(" not in path
