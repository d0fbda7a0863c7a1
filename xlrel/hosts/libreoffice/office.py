"""The LibreOffice on this computer, and the current user's profile."""

import os
import re
import shutil
import subprocess
import sys
from functools import cached_property
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.libreoffice.active_environment import variables_for_office

#: From this version on, Calc reads and writes an add-in's functions in .xlsx files under their plain names.
PLAIN_NAMES_SINCE = (24, 8)
_USUAL_FOLDERS = ("/Applications/LibreOffice.app/Contents/MacOS", "C:\\Program Files\\LibreOffice\\program")


class Office:
    def __init__(self) -> None:
        found = shutil.which("soffice") or shutil.which("soffice", path=os.pathsep.join(_USUAL_FOLDERS))
        if found is None:
            raise FileError("LibreOffice was not found: install it (Debian: libreoffice-calc and python3-uno).")
        self.folder = Path(found).resolve().parent
        if sys.platform == "win32":
            base = Path(os.environ["APPDATA"], "LibreOffice")
        elif sys.platform == "darwin":
            base = Path.home() / "Library" / "Application Support" / "LibreOffice"
        else:
            base = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice")
        self.profile = base / "4"

    def run(self, program: str, *arguments: str) -> str:
        # On Windows the .com programs are the ones that print and wait.
        command = [str(self.folder / (program + ".com" * (sys.platform == "win32"))), *arguments]
        try:
            done = subprocess.run(
                command,
                capture_output=True,
                stdin=subprocess.DEVNULL,
                env=variables_for_office(),
                timeout=300,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise FileError(f"LibreOffice's {program} does not run ({error}): reinstall LibreOffice.") from None
        if done.returncode:
            said = " ".join((done.stderr + done.stdout).decode(errors="replace").split())
            raise FileError(f"LibreOffice's {program} failed ({said}): run xlrel doctor --libreoffice.")
        return done.stdout.decode(errors="replace")

    @cached_property
    def version(self) -> tuple[int, ...]:
        found = re.search(r"(\d+)\.(\d+)", self.run("soffice", "--version"))
        return tuple(map(int, found.groups())) if found else (0, 0)

    @property
    def needs_wrappers(self) -> bool:
        return self.version < PLAIN_NAMES_SINCE

    @property
    def has_python(self) -> bool:
        places = (self.folder, self.folder.parent / "Frameworks")
        return any(next(place.glob("*pythonloader*"), None) for place in places)

    @property
    def settings_files(self) -> list[Path]:
        """The settings of the installed extension; none if it is not installed."""
        return list(self.profile.glob("user/uno_packages/cache/uno_packages/*/xlrel.oxt/pythonpath/settings.json"))

    def has_extension(self, identifier: str) -> bool:
        return bool(self.settings_files) and identifier in self.run("unopkg", "list")
