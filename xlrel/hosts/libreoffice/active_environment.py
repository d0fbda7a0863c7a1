"""Keep LibreOffice from crashing in a terminal where a virtual environment is active.

On Linux its embedded Python adopts the environment of the first python3 on the PATH. That hides the system's module
uno, and LibreOffice crashes when it loads any extension written in Python.
"""

import os
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

_FILE = Path(sysconfig.get_path("purelib"), "xlrel-libreoffice.pth")
# Python runs this line on starting. The module pyuno is built in only inside LibreOffice, so nothing else is affected.
_LINE = 'import site, sys; "pyuno" in sys.builtin_module_names and sys.path.extend(site.getsitepackages(["/usr"]))\n'


def variables_for_office() -> dict[str, str]:
    """The environment variables for a LibreOffice program that xlrel starts."""
    if sys.platform != "linux":
        return dict(os.environ)
    return {**os.environ, "PATH": os.pathsep.join(["/usr/bin", *os.get_exec_path()])}


def show_system_modules() -> None:
    """For a LibreOffice that the user starts with xlrel's environment active. A read-only one is left as it is."""
    if sys.platform == "linux" and sys.prefix != sys.base_prefix:
        with suppress(OSError):
            _FILE.write_text(_LINE, "ascii")


def restore() -> None:
    with suppress(OSError):
        _FILE.unlink()
