"""The commands addin and doctor."""

import sys
from pathlib import Path

import click

from xlrel import templates as workbooks
from xlrel.cli.console import PATH, say
from xlrel.hosts.diagnosis import Finding, load_libraries, unloadable
from xlrel.hosts.files import make_folder, write_atomically

LIBREOFFICE = click.option("--libreoffice", is_flag=True, help="LibreOffice Calc's extension, not Excel's add-in.")


@click.group()
def addin() -> None:
    """Build, install or remove the Excel add-in or the Calc extension."""


@addin.command()
@click.argument("folder", type=PATH)
@LIBREOFFICE
def build(folder: Path, libreoffice: bool) -> None:
    """Write xlrel.xlam or xlrel.oxt into a folder. It will run this Python."""
    if libreoffice:
        from xlrel.hosts.libreoffice.building import FILE_NAME, extension

        content = extension()
    else:
        from xlrel.hosts.excel import building
        from xlrel.hosts.excel.building import FILE_NAME

        content = building.addin(building.own_settings(folder), workbooks.TEMPLATES)
    make_folder(folder)
    write_atomically(folder / FILE_NAME, content)
    say([str(folder / FILE_NAME)])


@addin.command()
@LIBREOFFICE
def install(libreoffice: bool) -> None:
    """Install it for this user, or upgrade it."""
    if libreoffice:
        from xlrel.hosts.libreoffice import installing as calc_installing

        say([calc_installing.install()])
    else:
        from xlrel.hosts.excel import installing, machine

        say([installing.install(machine.Machine(), workbooks.TEMPLATES, workbooks.build)])


@addin.command()
@LIBREOFFICE
def uninstall(libreoffice: bool) -> None:
    """Remove what install made."""
    if libreoffice:
        from xlrel.hosts.libreoffice import installing as calc_installing

        say([calc_installing.uninstall()])
    else:
        from xlrel.hosts.excel import installing, machine

        say([installing.uninstall(machine.Machine(), workbooks.TEMPLATES)])


@click.command()
@LIBREOFFICE
def doctor(libreoffice: bool) -> None:
    """Look for what stops the add-in from working, and print a remedy for each fault."""
    findings = _findings(libreoffice)
    say(map(str, findings))
    sys.exit(1 if any(finding.is_problem for finding in findings) else 0)


def _findings(libreoffice: bool) -> list[Finding]:
    try:
        load_libraries()
    except ImportError as error:
        return [unloadable(error)]
    if libreoffice:
        from xlrel.hosts.libreoffice import doctor as calc_doctor

        return list(calc_doctor.findings())
    from xlrel.hosts.excel import doctor as excel_doctor
    from xlrel.hosts.excel.machine import Machine

    return list(excel_doctor.findings(Machine()))
