"""What `xlrel doctor` finds."""

import subprocess
from pathlib import Path
from typing import NamedTuple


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
