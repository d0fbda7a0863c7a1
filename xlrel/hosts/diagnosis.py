"""What `xlrel doctor` finds."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

_LIBRARIES = ("numpy", "scipy.special", "scipy.optimize", "formualizer", "openpyxl", "pyopenvba")


class Finding(NamedTuple):
    text: str
    #: Empty if all is well.
    remedy: str = ""
    #: A warning has a remedy, but does not stop xlrel from working.
    is_warning: bool = False

    @property
    def is_problem(self) -> bool:
        return bool(self.remedy) and not self.is_warning

    def __str__(self) -> str:
        if not self.remedy:
            return f"OK       {self.text}"
        return f"{'WARNING' if self.is_warning else 'PROBLEM'}  {self.text}\n         Remedy: {self.remedy}"


def unloadable(error: ImportError) -> Finding:
    """A library that is missing, damaged or blocked. NumPy explains that over many lines, with the cause last."""
    cause = (str(error).strip().splitlines() or [repr(error)])[-1].rstrip(".")
    blocked = " If that does not help, ask IT whether its DLLs are blocked." if sys.platform == "win32" else ""
    return Finding(f"A library that xlrel needs cannot be loaded: {cause}.", f"Install xlrel again.{blocked}")


def load_libraries() -> None:
    """Those too that only some functions and commands import, so that a check finds what they would."""
    for name in _LIBRARIES:
        import_module(name)


def python_finding(python: object, failure: str, remedy: str) -> Finding:
    if failure:
        return Finding(f"Its Python, {python}, does not start: {failure}", remedy)
    return Finding(f"Its Python, {python}, starts and computes.")


def start_failure(python: Path, module: str) -> str:
    """Why an isolated interpreter cannot run a host's server with `--check`; empty if it can."""
    try:
        run = subprocess.run([python, "-I", "-m", module, "--check"], capture_output=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    last_lines = run.stderr.decode(errors="replace").strip().splitlines() or [f"exit status {run.returncode}"]
    return last_lines[-1] if run.returncode else ""
