"""Install the extension for this user, and remove it again."""

import os
import sys
import tempfile
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.diagnosis import start_failure
from xlrel.hosts.libreoffice import active_environment, building
from xlrel.hosts.libreoffice.office import Office
from xlrel.hosts.libreoffice.wrappers import Library


def _closed_office() -> Office:
    office = Office()
    if sys.platform != "win32" and os.geteuid() == 0:
        raise FileError("LibreOffice does not install extensions for root: run this as the user who will use it.")
    if (lock := office.profile / ".lock").exists():
        raise FileError(f"LibreOffice is open: close it and try again. If it is not, delete {lock}.")
    Library(office.profile).check_is_ours()
    return office


def install() -> str:
    office = _closed_office()
    if not office.has_python:
        raise FileError("LibreOffice lacks its Python support: install it (Debian: python3-uno) and try again.")
    if failure := start_failure(Path(sys.executable), building.WORKER_MODULE):
        raise FileError(
            f"{sys.executable} cannot run xlrel by itself ({failure}): install xlrel in a virtual environment."
        )
    library = Library(office.profile)
    if not library.index.exists():
        office.run("soffice", "--headless", "--terminate_after_init")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, building.FILE_NAME)
        path.write_bytes(building.extension())
        office.run("unopkg", "add", "--force", str(path))
    active_environment.show_system_modules()
    if office.needs_wrappers:
        library.add()
    else:
        library.remove()
    return f"Installed the extension in {office.profile}. Open self_test.xlsx in Calc and press Ctrl+Shift+F9."


def uninstall() -> str:
    office = _closed_office()
    was_installed = office.has_extension(building.IDENTIFIER)
    if was_installed:
        office.run("unopkg", "remove", building.IDENTIFIER)
    Library(office.profile).remove()
    active_environment.restore()
    return "Removed the extension." if was_installed else "The extension was not installed."
