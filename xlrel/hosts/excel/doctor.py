"""The ways in which the add-in is known to fail in offices, each with its remedy."""

from collections.abc import Iterator
from pathlib import Path

from xlrel import __version__
from xlrel.hosts.diagnosis import Finding, python_finding
from xlrel.hosts.excel import building
from xlrel.hosts.excel.generated_vba import Settings
from xlrel.hosts.excel.machine import Machine

_REINSTALL = "Close Excel and run install.cmd again."
_PLAIN_FOLDER = "Run install.cmd -Destination C:\\Users\\Public\\xlrel, or another local folder with a plain name."
_DEFENDER = "HKEY_LOCAL_MACHINE\\SOFTWARE\\{}Microsoft\\Windows Defender\\{}"
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCKING_MODES = ("1", "6")
_EXCEL = "HKEY_CURRENT_USER\\Software\\{}Microsoft\\Office\\16.0\\Excel\\{}"
_SWITCHES = ("debug udfs", "use udf server", "show console", "add_workbook_to_pythonpath")


def findings(machine: Machine) -> Iterator[Finding]:
    if not machine.has_profile:
        yield Finding(
            f"xlrel {__version__} runs. The Excel add-in is for Windows; for Calc, run: xlrel doctor --libreoffice"
        )
        return
    settings = building.read_settings(machine.addin)
    if settings is None:
        yield Finding(f"{machine.addin} is {'damaged' if machine.addin.exists() else 'not installed'}.", _REINSTALL)
    else:
        yield from _installation(machine, settings)
    yield from _office(machine)
    yield from _defender(machine)
    yield from _other_copies(machine)
    yield from _xlwings_conf(machine)


def _installation(machine: Machine, settings: Settings) -> Iterator[Finding]:
    if settings.version == __version__:
        yield Finding(f"The add-in {machine.addin} is version {__version__}.")
    else:
        yield Finding(f"The add-in is version {settings.version}, but this xlrel is {__version__}.", _REINSTALL)
    yield python_finding(settings.python, machine.start_failure(Path(settings.python)), _REINSTALL)
    if missing := settings.missing_dlls():
        others = ", ".join(sorted(path.name for path in Path(settings.dll_folder).glob("xlwings*.dll")))
        text = f"The DLL {' and '.join(missing)} is missing from {settings.dll_folder}, which has {others or 'none'}."
        yield Finding(text, f"{_REINSTALL} If it goes missing again, ask IT whether the antivirus removes it.")
    else:
        yield Finding(f"xlwings' DLLs match the add-in, version {settings.xlwings}.")
    if not machine.can_start(settings.python):
        yield Finding(f"The path {settings.python} has letters that Windows' code page lacks.", _PLAIN_FOLDER)
    synced = [folder for name, folder in machine.environment.items() if name.lower().startswith("onedrive") and folder]
    if any(Path(settings.dll_folder).is_relative_to(folder) for folder in synced):
        yield Finding("xlrel's Python is inside OneDrive, which may keep its files online only.", _PLAIN_FOLDER, True)
    if not (Path(settings.support_folder) / "self_test.xlsx").is_file():
        yield Finding(f"The templates are missing from {settings.support_folder}.", _REINSTALL, True)


def _office(machine: Machine) -> Iterator[Finding]:
    local = machine.environment.get("LOCALAPPDATA")
    if local and any(Path(local, "Packages").glob("Microsoft.Office.Desktop*")):
        remedy = "Uninstall it, and install Office from your Microsoft account or from IT."
        yield Finding("Office from the Microsoft Store is installed, and it cannot start the COM server.", remedy)
    else:
        yield Finding("Office is not the Microsoft Store's edition.")
    for branch, name, setting in (
        ("Security", "DisableAllAddins", "disables all add-ins"),
        ("Security", "RequireAddinSig", "requires add-ins to be signed"),
        ("Security\\Trusted Locations", "AllLocationsDisabled", "disables all trusted locations"),
    ):
        values = {
            key.lower(): v
            for root in ("", "Policies\\")
            for key, v in machine.registry(_EXCEL.format(root, branch)).items()
        }
        if str(values.get(name.lower())) == "1":
            yield Finding(
                f"Excel's Trust Center {setting}.", "Change that in File, Options, Trust Center, or ask IT to."
            )


def _defender(machine: Machine) -> Iterator[Finding]:
    modes: dict[str, object] = {}
    for root in ("", "Policies\\"):
        modes |= machine.registry(_DEFENDER.format(root, "Windows Defender Exploit Guard\\ASR\\Rules"))
    managed = str(machine.registry(_DEFENDER.format("Policies\\", "Policy Manager")).get("ASRRules", ""))
    modes |= dict(rule.partition("=")[::2] for rule in managed.split("|"))
    blocking = {rule.lower() for rule, mode in modes.items() if str(mode) in _BLOCKING_MODES} & _DEFENDER_RULES.keys()
    for rule in sorted(blocking):
        remedy = f"Ask IT to exclude xlrel's Python and {machine.addin} from the attack surface reduction rule {rule}."
        yield Finding(f'Microsoft Defender enforces "{_DEFENDER_RULES[rule]}".', remedy)
    if not blocking:
        yield Finding("No Defender rule that blocks the add-in is visible to this user.")


def _other_copies(machine: Machine) -> Iterator[Finding]:
    options = machine.registry(_EXCEL.format("", "Options"))
    copies = [
        str(value)
        for name, value in options.items()
        if name.startswith("OPEN") and building.FILE_NAME in str(value).lower()
    ]
    if (library := machine.roaming / "Microsoft" / "AddIns" / building.FILE_NAME).exists():
        copies.append(str(library))
    for copy in copies:
        remedy = "Remove it in File, Options, Add-ins, delete the file, and use Repair links on the xlrel tab."
        yield Finding(f"There is a second copy of the add-in, {copy}, which turns formulas into file paths.", remedy)


def _xlwings_conf(machine: Machine) -> Iterator[Finding]:
    """xlrel.xlam never reads it, but xlwings' own add-in, the fallback, does."""
    path = Path(machine.environment.get("USERPROFILE", machine.roaming), ".xlwings", "xlwings.conf")
    for number, line in enumerate(path.read_text(errors="replace").splitlines() if path.is_file() else (), 1):
        key, _, value = (part.strip('" ').lower() for part in line.partition(","))
        if not line.strip():
            yield Finding(
                f"Line {number} of {path} is blank, which breaks xlwings' own add-in.", "Delete the line.", True
            )
        elif key in _SWITCHES and value not in ("true", "false", ""):
            text = f'Line {number} of {path} has "{value}", which xlwings\' own add-in cannot read.'
            yield Finding(text, "Write True or False, in English.", True)
