"""A Windows user whose profile is a temporary folder."""

import os
import subprocess
import sys

from support import ROOT


class User:
    def __init__(self, home):
        self.home, self.destination = home, home / "Local" / "xlrel"
        self.addin = home / "Roaming" / "Microsoft" / "Excel" / "XLSTART" / "xlrel.xlam"
        home.mkdir()
        folders = {"USERPROFILE": home, "APPDATA": home / "Roaming", "LOCALAPPDATA": home / "Local"}
        # Compiling all of SciPy would take most of the tests' time.
        self.environment = os.environ | {name: str(path) for name, path in folders.items()} | {"PIP_COMPILE": "0"}

    def run(self, *command, seconds=90, **environment):
        return subprocess.run(
            command,
            cwd=self.home,
            env=self.environment | environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="backslashreplace",
            timeout=seconds,
            check=False,
        )

    def run_installer(self, *arguments, project=ROOT, **environment):
        """As install.ps1 does, once it has found a Python."""
        script = project / "xlrel" / "hosts" / "excel" / "bootstrap.py"
        words = ("-I", script, "--destination", f"{self.destination}\\.", *arguments)
        return self.run(sys.executable, *words, seconds=400, **environment)

    def xlrel(self, *arguments):
        return self.run(self.python, "-I", "-m", "xlrel", *arguments)

    @property
    def python(self):
        (python,) = self.destination.glob("env-*/Scripts/python.exe")
        return python
