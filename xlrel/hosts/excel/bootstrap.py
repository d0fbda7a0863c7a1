"""Makes a private Python environment for xlrel and installs the add-in from it, or removes both. install.ps1 runs this.

It runs before xlrel is installed, so it imports the standard library only. An old Python must be able to read it, to
be told that it is too old.
"""

from __future__ import annotations

import argparse
import ctypes
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import suppress
from pathlib import Path

_PROJECT = Path(__file__).absolute().parents[3]
_MARKER = "made-by-xlrel-installer"
_LAUNCHER = "xlrel.cmd"
#: It names the Python that was used, so that install.ps1 finds it again without being told.
_PYTHON_NOTE = "python.txt"
EXCEL_IS_OPEN = "Excel is open, and holds the add-in: save your work, close Excel and try again."


class Failure(Exception):
    """A sentence for the user."""


def excel_is_running() -> bool:
    """On this user's desktop, even if it is hidden. On a terminal server, other people's Excel does not matter."""
    if sys.platform != "win32":
        return False
    return bool(ctypes.windll.user32.FindWindowW("XLMAIN", None))


def unfit_python(version: tuple[int, ...], platform: str, home: str) -> str:
    """Why a Python cannot serve the add-in; empty if it can."""
    if version < (3, 11):
        return f"it is version {version[0]}.{version[1]}, but xlrel needs 3.11 or later"
    if platform != "win-amd64":
        return f"it is built for {platform}, but xlrel's libraries need the x64 build (win-amd64), on ARM computers too"
    if "windowsapps" in home.lower():
        return "it is from the Microsoft Store, and writes to a private copy of AppData that Excel never sees"
    return ""


def install(destination: Path, wheels: Path | None) -> None:
    """The working installation stays until the new one is complete."""
    if wheels and not any(wheels.glob("xlrel-*.whl")):
        raise Failure(f"{wheels} holds no wheel of xlrel: make the folder with py -m pip wheel . -w FOLDER")
    old = _environments(destination)
    new = destination / time.strftime("env-%Y%m%d-%H%M%S")
    new.mkdir(parents=True)
    try:
        (new / _MARKER).touch()
        _step("Making the environment", sys.executable, "venv", new)
        _install_packages(_python(new), wheels)
        _step("Installing the add-in", _python(new), "xlrel", "addin", "install")
    except BaseException:
        _remove(new)
        raise
    (destination / _LAUNCHER).write_text(f'@"%~dp0{new.name}\\Scripts\\python.exe" -I -m xlrel %*\n', "ascii")
    (destination / _PYTHON_NOTE).write_text(sys.executable, "utf-8")
    for environment in old:
        _remove(environment)
    print(f'The command line is "{destination / _LAUNCHER}".')


def _install_packages(python: Path, wheels: Path | None) -> None:
    pip = ("Installing xlrel", python, "pip", "install", "--disable-pip-version-check")
    if wheels:
        _step(*pip, "--no-index", "--find-links", wheels, "xlrel")
        return
    # pip builds inside the folder that it is given, which may be read-only or hold an older build.
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(_PROJECT / "xlrel", Path(copy, "xlrel"), copy_function=shutil.copyfile)
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copyfile(_PROJECT / name, Path(copy, name))
        _step(*pip, copy)


def uninstall(destination: Path) -> None:
    environments = _environments(destination)
    if not environments:
        raise Failure(f"xlrel is not installed in {destination}.")
    working = next((python for python in map(_python, reversed(environments)) if _runs_xlrel(python)), None)
    if working:
        _step("Removing the add-in", working, "xlrel", "addin", "uninstall")
    else:
        Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "xlrel.xlam").unlink(missing_ok=True)
    for environment in environments:
        _remove(environment)
    for name in (_LAUNCHER, _PYTHON_NOTE):
        (destination / name).unlink(missing_ok=True)
    with suppress(OSError):  # it stays if the user keeps files of their own there
        destination.rmdir()
    print("xlrel is removed.")


def _environments(destination: Path) -> list[Path]:
    """Those that this installer made, oldest first."""
    return sorted(marker.parent for marker in destination.glob(f"env-*/{_MARKER}"))


def _python(environment: Path) -> Path:
    return environment / "Scripts" / "python.exe"


def _runs_xlrel(python: Path) -> bool:
    command = [str(python), "-I", "-c", "import xlrel.cli, xlrel.hosts.excel.installing"]
    return python.is_file() and subprocess.run(command, capture_output=True, check=False).returncode == 0


def _step(what: str, python: Path | str, module: str, *arguments: Path | str) -> None:
    print(f"{what}...", flush=True)
    if status := subprocess.run([python, "-I", "-m", module, *arguments], check=False).returncode:
        raise Failure(f"{what} failed (exit code {status}). The lines above say why.")


def _remove(environment: Path) -> None:
    shutil.rmtree(environment, ignore_errors=True)
    if environment.exists():
        (environment / _MARKER).touch()
        print(f"{environment} is in use, and stays until the installer runs again.")


def main() -> None:
    parser = argparse.ArgumentParser(description="Install xlrel's Excel add-in for this user, upgrade it or remove it.")
    parser.add_argument("--check", action="store_true", help="only tell by the exit status whether this Python is fit")
    parser.add_argument("--uninstall", action="store_true", help="remove the add-in and its environment")
    parser.add_argument("--wheels", type=os.path.abspath, help="a folder of wheels to install from, with no network")
    parser.add_argument("--destination", type=os.path.abspath, help="the folder for the environment")
    options = parser.parse_args()
    try:
        if reason := unfit_python(sys.version_info[:2], sysconfig.get_platform(), sys.base_prefix):
            raise Failure(f"{sys.executable} cannot be used: {reason}.")
        if options.check:
            return
        if excel_is_running():
            raise Failure(EXCEL_IS_OPEN)
        destination = Path(options.destination or Path(os.environ["LOCALAPPDATA"], "xlrel"))
        if options.uninstall:
            uninstall(destination)
        else:
            install(destination, options.wheels and Path(options.wheels))
    except (Failure, OSError) as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit("Interrupted.")


if __name__ == "__main__":
    # Sent to a log, a path may have letters that the code page lacks.
    for _stream in (sys.stdout, sys.stderr):
        _stream.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    main()
