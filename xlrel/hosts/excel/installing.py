"""Install the add-in for this user, and remove it again."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from html import escape
from pathlib import Path

from xlrel.errors import FileError
from xlrel.functions import FUNCTIONS
from xlrel.functions.machinery import reference
from xlrel.hosts.excel import building
from xlrel.hosts.excel.bootstrap import EXCEL_IS_OPEN
from xlrel.hosts.excel.machine import Machine
from xlrel.hosts.files import make_folder, write_atomically, write_error

_HELP_PAGE = "help.html"


def _refuse_if_in_use(machine: Machine) -> None:
    if machine.excel_is_running():
        raise FileError(EXCEL_IS_OPEN)
    if machine.addin.exists() and building.read_settings(machine.addin) is None:
        raise FileError(f"{machine.addin} is damaged or was not made by xlrel: move it away and try again.")


def install(machine: Machine, templates: Mapping[str, str], build: Callable[[str], bytes]) -> str:
    """The add-in is replaced last and in one step, so a failure leaves the one that worked."""
    _refuse_if_in_use(machine)
    settings = building.own_settings(machine.support_folder)
    if missing := settings.missing_dlls():
        raise FileError(
            f"{settings.dll_folder} lacks xlwings' {' and '.join(missing)}, without which Excel cannot start Python: "
            "run install.cmd with an x64 Python. If you did, ask IT whether the antivirus removes them."
        )
    if not machine.can_start(settings.python):
        settings = settings._replace(python=machine.short_path(settings.python))
    if not machine.can_start(settings.python):
        raise FileError(
            f"Excel cannot start a program in {settings.dll_folder}, whose letters Windows' code page lacks: "
            "run install.cmd -Destination C:\\Users\\Public\\xlrel, or another folder with a plain name."
        )
    if failure := machine.start_failure(Path(settings.python)):
        raise FileError(f"{settings.python} cannot run xlrel's server ({failure}): run install.cmd again.")
    files = {machine.support_folder / f"{name}.xlsx": build(name) for name in templates}
    files[machine.support_folder / _HELP_PAGE] = _help_page().encode()
    files[machine.addin] = building.addin(settings, templates)
    for path, content in files.items():
        make_folder(path.parent)
        write_atomically(path, content)
    return f"Installed {machine.addin}. Open Excel, and choose Self-test on the xlrel tab."


def uninstall(machine: Machine, templates: Iterable[str]) -> str:
    _refuse_if_in_use(machine)
    was_installed = machine.addin.exists()
    support = [machine.support_folder / name for name in (*(f"{name}.xlsx" for name in templates), _HELP_PAGE)]
    for path in (machine.addin, *support):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise write_error(path, error) from None
    with suppress(OSError):  # it stays if the user keeps files of their own there
        machine.support_folder.rmdir()
    return f"Removed {machine.addin}." if was_installed else "The add-in was not installed."


def _help_page() -> str:
    parts = ['<!doctype html><meta charset="utf-8"><title>xlrel functions</title><h1>xlrel functions</h1>']
    for category, functions in reference.by_category().items():
        parts.append(f"<h2>{category}</h2><ul>")
        parts += (f'<li><a href="#{f.name}">{f.name}</a>: {escape(f.summary)}' for f in functions)
        parts.append("</ul>")
    for name, function in FUNCTIONS.items():
        text = escape("\n".join(reference.help_lines(function)))
        parts.append(f'<h3 id="{name}">{name}</h3><pre style="white-space: pre-wrap">{text}</pre>')
    return "\n".join(parts)
