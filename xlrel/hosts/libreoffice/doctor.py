"""What can stop the Calc extension from working, each with its remedy."""

import json
from collections.abc import Iterator
from pathlib import Path

from xlrel import __version__
from xlrel.errors import FileError
from xlrel.hosts.diagnosis import Finding, python_finding, start_failure
from xlrel.hosts.libreoffice import building
from xlrel.hosts.libreoffice.office import Office
from xlrel.hosts.libreoffice.wrappers import Library

_INSTALL = "Close LibreOffice and run: xlrel addin install --libreoffice"


def findings() -> Iterator[Finding]:
    try:
        yield from _findings(Office())
    except FileError as error:
        yield Finding(str(error), "Install or repair LibreOffice, and then run: xlrel addin install --libreoffice")


def _findings(office: Office) -> Iterator[Finding]:
    version = ".".join(map(str, office.version))
    yield Finding(f"LibreOffice {version}", "" if office.version >= (7, 4) else "Install LibreOffice 7.4 or later.")
    if not office.has_python:
        yield Finding("LibreOffice lacks its Python support.", "Install it (Debian: python3-uno).")
    if not office.has_extension(building.IDENTIFIER):
        yield Finding("The extension is not installed for this user.", _INSTALL)
        return
    settings = json.loads(max(office.settings_files, key=lambda path: path.stat().st_ctime).read_text("utf-8"))
    is_current = settings["version"] == __version__
    yield Finding(
        f"The extension is version {settings['version']}, and this xlrel {__version__}.", "" if is_current else _INSTALL
    )
    python = Path(settings["command"][0])
    yield python_finding(python, start_failure(python, building.WORKER_MODULE), _INSTALL)
    if office.needs_wrappers and not Library(office.profile).is_current:
        yield Finding("The Basic functions that this LibreOffice needs for .xlsx files are missing or old.", _INSTALL)
