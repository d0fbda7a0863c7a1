"""install.cmd, and all that install.ps1 hands over to. PowerShell itself is not run."""

import shutil
import sys
from contextlib import contextmanager

import pytest
import win32gui
from pip._vendor.distlib.scripts import ScriptMaker
from support import ROOT
from windows.user import User


@pytest.fixture
def newcomer(tmp_path):
    return User(tmp_path / "Новий (new) user")


def files(user):
    return {path: path.read_bytes() for path in (user.addin, user.destination / "xlrel.cmd")}


@contextmanager
def excels_window():
    kind = win32gui.WNDCLASS()
    kind.lpszClassName, kind.lpfnWndProc = "XLMAIN", {}
    window = win32gui.CreateWindow(win32gui.RegisterClass(kind), "", 0, 0, 0, 0, 0, 0, 0, 0, None)
    try:
        yield
    finally:
        win32gui.DestroyWindow(window)


def test_a_failed_upgrade_an_upgrade_and_uninstalling(user, wheels, tmp_path):
    first, working = user.python, files(user)

    (incomplete := tmp_path / "wheels").mkdir()
    shutil.copy(next(wheels.glob("xlrel-*.whl")), incomplete)
    done = user.run_installer("--wheels", incomplete)
    assert done.returncode == 1 and "Installing xlrel failed" in done.stdout, done.stdout
    assert user.python == first and files(user) == working and user.xlrel("--version").returncode == 0

    project = tmp_path / "xlrel, новий"
    shutil.copytree(ROOT / "xlrel", project / "xlrel", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, project)
    (project / "xlrel" / "__init__.py").write_text('__version__ = "99.0"')
    # The wheels stand in for the package index.
    done = user.run_installer(project=project, PIP_NO_INDEX="1", PIP_FIND_LINKS=wheels.as_uri())
    assert done.returncode == 0, done.stdout
    assert user.python != first and not first.parents[1].exists() and len(list(project.iterdir())) == 4
    done = user.run("cmd", "/c", "Local\\xlrel\\xlrel.cmd", "doctor")
    assert done.returncode == 0 and "is version 99.0" in done.stdout, done.stdout

    (user.destination / "env-mine").mkdir()
    assert user.run_installer("--uninstall").returncode == 0
    assert not [path for path in (user.home / "Roaming").rglob("*") if path.is_file()]
    assert [path.name for path in user.destination.iterdir()] == ["env-mine"]


def test_a_broken_installation_can_be_removed(newcomer):
    for path in (newcomer.addin, newcomer.destination / "env-1" / "made-by-xlrel-installer"):
        path.parent.mkdir(parents=True)
        path.touch()
    assert newcomer.run_installer("--uninstall").returncode == 0
    assert not newcomer.addin.exists() and not newcomer.destination.exists()


def test_refusals_change_nothing(newcomer, wheels):
    assert newcomer.run_installer("--check").returncode == 0
    with excels_window():
        said = {"close Excel": newcomer.run_installer("--wheels", wheels)}
    said["holds no wheel"] = newcomer.run_installer("--wheels", "nowhere")
    said["not installed"] = newcomer.run_installer("--uninstall")
    assert all(done.returncode == 1 and words in done.stdout for words, done in said.items()), said
    assert not any(newcomer.home.iterdir())


def test_the_double_click(newcomer, tmp_path):
    """A stand-in for powershell.exe shows what it is given."""
    (tmp_path / "stand_in.py").write_text("import sys\ndef main():\n    print(ascii(sys.argv[1:]))\n    return 7")
    maker = ScriptMaker(None, str(tmp_path))
    maker.executable, maker.variants = sys.executable, {""}
    maker.make("powershell = stand_in:main")
    shutil.copy(ROOT / "install.cmd", newcomer.home)
    command = (shutil.which("cmd"), "/c", "install.cmd", "-Wheels", "my wheels")
    environment = dict.fromkeys(("PATH", "PYTHONPATH"), str(tmp_path))
    done = newcomer.run(*command, **environment)
    assert done.returncode == 1 and "extract" in done.stdout
    script = shutil.copy(ROOT / "install.ps1", newcomer.home)
    done = newcomer.run(*command, **environment)
    given = ["-NoProfile", "-ExecutionPolicy", "Bypass", "-File", script, "-OfferPython", "-Wheels", "my wheels"]
    assert done.returncode == 7 and ascii(given) in done.stdout and "any key" in done.stdout, done.stdout
