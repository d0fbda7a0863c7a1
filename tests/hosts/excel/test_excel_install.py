"""Install, upgrade, uninstall and doctor, on a Windows profile made of temporary folders."""

import ast
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from support import WORKBOOKS, run

from xlrel import templates
from xlrel.errors import FileError
from xlrel.hosts.excel import bootstrap, building, doctor, installing
from xlrel.hosts.excel.machine import Machine

RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    home = tmp_path / "Ія Коваль"
    (home / "env").mkdir(parents=True)
    for bits in (32, 64):
        (home / "env" / f"xlwings{bits}-{building.xlwings_version()}.dll").touch()
    monkeypatch.setattr(sys, "prefix", str(home / "env"))
    monkeypatch.setattr(templates, "build", lambda name: (WORKBOOKS / f"{name}.xlsx").read_bytes())
    environment = {"APPDATA": str(home / "Roaming"), "LOCALAPPDATA": str(home / "Local"), "USERPROFILE": str(home)}
    return Machine(environment, lambda key: {}, lambda: False, start_failure=lambda python: "", code_page="utf-8")


def install(machine):
    return installing.install(machine, templates.TEMPLATES, templates.build)


def uninstall(machine):
    return installing.uninstall(machine, templates.TEMPLATES)


def files(machine):
    return {path for path in machine.roaming.rglob("*") if path.is_file()}


def faults(machine):
    return "\n".join(str(finding) for finding in doctor.findings(machine) if finding.remedy)


def put(path, text="mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def test_install_upgrade_and_uninstall(machine):
    theirs = {put(machine.addin.with_name("xlwings.xlam")), put(machine.support_folder / "mine.xlsx")}
    assert "not installed" in faults(machine)
    install(machine)
    assert not faults(machine) and (machine.support_folder / "help.html").exists()
    machine.addin.write_bytes(
        building.addin(building.read_settings(machine.addin)._replace(version="0.0.1", xlwings="0.30.0"), {})
    )
    assert "version 0.0.1" in faults(machine) and "xlwings64-0.30.0.dll" in faults(machine)
    install(machine)
    assert not faults(machine)
    uninstall(machine)
    assert files(machine) == theirs
    assert "not installed" in uninstall(machine)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"excel_is_running": lambda: True}, "close Excel"),
        ({"start_failure": lambda python: "No module named scipy"}, "scipy"),
    ],
)
def test_a_failed_upgrade_leaves_the_working_install(machine, change, words):
    install(machine)
    before = {path: path.read_bytes() for path in files(machine)}
    with pytest.raises(FileError, match=words):
        install(replace(machine, **change))
    assert {path: path.read_bytes() for path in files(machine)} == before


def test_the_dlls_are_checked_when_installing(machine):
    next(Path(sys.prefix).glob("xlwings32*")).unlink()
    with pytest.raises(FileError, match="xlwings32.*x64"):
        install(machine)
    assert not machine.addin.exists()


@pytest.mark.parametrize(
    ("version", "platform", "home", "words"),
    [
        ((3, 10), "win-amd64", "C:\\Python", "3.11 or later"),
        ((3, 13), "win-arm64", "C:\\Python", "x64 build"),
        ((3, 13), "win32", "C:\\Python", "x64 build"),
        ((3, 13), "win-amd64", "C:\\Program Files\\WindowsApps\\Python", "Microsoft Store"),
    ],
)
def test_the_installer_refuses_an_unfit_python(version, platform, home, words):
    assert words in bootstrap.unfit_python(version, platform, home)
    assert not bootstrap.unfit_python((3, 11), "win-amd64", "C:\\Python")


def test_the_installer_needs_nothing_but_python():
    tree = ast.parse(Path(bootstrap.__file__).read_text("utf-8"), feature_version=(3, 8))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    assert imported <= sys.stdlib_module_names


def test_someone_elses_file_is_left_alone(machine):
    put(machine.addin)
    for action in (install, uninstall):
        with pytest.raises(FileError, match="not made by xlrel"):
            action(machine)
    assert machine.addin.read_text() == "mine"


def test_letters_that_the_code_page_lacks(machine, monkeypatch):
    monkeypatch.setattr(sys, "executable", "C:\\Users\\Ія\\python.exe")
    install(replace(machine, code_page="cp1251"))
    western = replace(machine, code_page="cp1252", short_path=lambda path: path)
    assert "code page" in faults(western)
    with pytest.raises(FileError, match="-Destination"):
        install(western)
    install(replace(western, short_path=lambda path: path.replace("Ія", "1A2B~1")))
    assert building.read_settings(machine.addin).python == "C:\\Users\\1A2B~1\\python.exe"


@pytest.mark.parametrize(
    ("key", "values", "words"),
    [
        ("ASR\\Rules", {RULE: "1"}, "child processes"),
        ("Policy Manager", {"ASRRules": f"other=1|{RULE}=6"}, "child processes"),
        ("Excel\\Security", {"requireaddinsig": 1}, "signed"),
        ("Excel\\Options", {"OPEN1": '"D:\\old\\xlrel.xlam"'}, "file paths"),
    ],
)
def test_doctor_reads_the_registry(machine, key, values, words):
    install(machine)
    assert words in faults(replace(machine, registry=lambda asked: values if asked.endswith(key) else {}))
    assert not faults(replace(machine, registry=lambda asked: {RULE: "2"}))


def test_doctor_reads_the_folders(machine):
    install(machine)
    home = machine.roaming.parent
    put(home / "Local" / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe" / "x")
    put(home / ".xlwings" / "xlwings.conf", '"SHOW CONSOLE","Faux"\n\n')
    found = faults(replace(machine, environment={**machine.environment, "OneDrive": str(home)}))
    assert all(words in found for words in ("Microsoft Store", "faux", "is blank", "OneDrive"))


def test_the_real_probe_of_the_server(tmp_path):
    assert Machine().start_failure(sys.executable) == ""
    assert Machine().start_failure(tmp_path / "python.exe")


def test_the_commands(machine, monkeypatch):
    monkeypatch.setenv("APPDATA", str(machine.roaming))
    assert [
        run(*command).exit_code for command in (["doctor"], ["addin", "install"], ["doctor"], ["addin", "uninstall"])
    ] == [1, 0, 0, 0]
    monkeypatch.delenv("APPDATA")
    assert "Windows only" in run("addin", "install").stderr
