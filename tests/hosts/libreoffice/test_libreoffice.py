"""The extension in the real LibreOffice Calc, installed by an ordinary user in a temporary profile."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support import ROOT, WORKBOOKS, close, flange_beta, make_book, need, parts, rewrite, run

from xlrel.functions import FUNCTIONS, CellError
from xlrel.hosts.headless.calculating import recalculate_file
from xlrel.templates import TEMPLATES

pytestmark = pytest.mark.xdist_group("libreoffice")
UNO_PYTHON = "/usr/bin/python3"
MACRO = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<script:module xmlns:script="http://openoffice.org/2000/script" '
    'script:name="Module1" script:language="StarBasic">Function MINE()\n MINE = 7\nEnd Function</script:module>'
)


class User:
    """LibreOffice installs no extension for root, so root runs these tests as the user nobody."""

    def __init__(self, home):
        self.home, self.python = home, home / "env" / "bin" / "python"
        self.library = home / ".config" / "libreoffice" / "4" / "user" / "basic" / "Standard"
        self.identity = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}

    def run(self, *command, status=0):
        for path in (self.home, *self.home.iterdir()) if self.identity else ():
            os.chown(path, 65534, 65534)
        environment = {"HOME": str(self.home), "PATH": "/usr/local/bin:/usr/bin:/bin", "LANG": "C.UTF-8"}
        done = subprocess.run(
            command, cwd=self.home, env=environment, capture_output=True, text=True, timeout=600, **self.identity
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout

    def xlrel(self, *arguments, status=0):
        return self.run(self.python, "-m", "xlrel", *arguments, "--libreoffice", status=status)

    def recalculated(self, *names):
        self.run("soffice", "--headless", "--convert-to", "xlsx", "--outdir", "calc", *names)


def new_user():
    need(sys.platform == "linux" and shutil.which("soffice") and shutil.which("pgrep"), "LibreOffice on Linux")
    need(subprocess.run([UNO_PYTHON, "-c", "import uno"], check=False).returncode == 0, "python3-uno")
    with tempfile.TemporaryDirectory(prefix="xlrel user ") as folder:
        user = User(Path(folder))
        # An environment that this user can read: a copy of xlrel, over the libraries of the one that runs the tests.
        subprocess.run(
            [UNO_PYTHON if user.identity else sys.executable, "-m", "venv", "--without-pip", user.home / "env"],
            check=True,
        )
        (packages,) = (user.home / "env").glob("lib/*/site-packages")
        shutil.copytree(ROOT / "xlrel", packages / "xlrel")
        (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
        user.home.chmod(0o755)
        usable = subprocess.run([user.python, "-c", "import scipy.special"], cwd="/", check=False, **user.identity)
        need(usable.returncode == 0, "libraries that an ordinary user can load")
        yield user


@pytest.fixture(scope="module")
def user():
    for made in new_user():
        made.xlrel("addin", "install")
        yield made


def without_values(user, name):
    path = Path(shutil.copy(WORKBOOKS / name, user.home))
    sheets = [part for part in parts(path) if part.startswith("xl/worksheets/sheet")]
    rewrite(
        path, dict.fromkeys(sheets, lambda xml: re.sub(r'(?: t="\w+")?(><f[ >][^<]*</f>)<v[ >][^<]*</v>', r"\1", xml))
    )
    fresh = recalculate_file(path)
    assert not any(fresh.book.stored(cell) is not None for cell in fresh.values)
    return fresh


def assert_same(user, name, fresh):
    theirs = openpyxl.load_workbook(user.home / "calc" / name, data_only=True)
    assert fresh.values
    for cell, ours in fresh.values.items():
        value = theirs[cell.sheet].cell(cell.row, cell.column).value
        if isinstance(ours, float):
            assert value == pytest.approx(ours, rel=1e-9, abs=1e-14 * (cell.sheet == "Chart data")), cell
        else:
            assert (value or "") == (ours.code if isinstance(ours, CellError) else ours), cell


@pytest.mark.parametrize("name", [f"{name}.xlsx" for name in TEMPLATES])
def test_calc_gives_the_headless_hosts_values(user, name):
    fresh = without_values(user, name)
    user.recalculated(name)
    assert_same(user, name, fresh)
    assert run("check", user.home / "calc" / name).exit_code == 0


def test_blanks_omitted_arguments_and_errors(user):
    formulas = [
        "=REL_BETA(27,B1,19,3.8)",
        "=REL_BETA(27,B2,19,3.7)",
        "=REL_BETA(27,0,19,3.6)",
        "=REL_BETA(27,,19,3.5)",
        "=REL_BETA(27,blank,19,3.4)",
        "=FLANGE_BETA(20,16,5.6,6,,,B1,)",
        "=FLANGE_BETA(20,16,5.6,5,,,0,0.1)",
        "=REL_BETA(27,-1,19,3)",
        "=REL_BETA(NA(),1,19,3)",
        '=REL_CDF(112,"triangular",,,TRUE,80,120,95)',
        '=REL_CDF(112,"pert",B1,B1,,80,120,95)',
        '=REL_INV(0.5,"normal",1,2,,B1,,,,3)',
        '=REL_INV(0.4,"normal",1,2,,B2,,,,3)',
        '=REL_CDF(1,"normal",B1,2)',
        "=INDEX(REL_MODELS(),2,1)",
        "=UNIFSUM_PF(B1:B5)",
        "=UNIFSUM_PF(B:B)",
        '=[1]!REL_BETA(8,3,3,4)+LEN("[1]!REL_BETA(")',
        "=REL_BETA(27,'Other sheet'!A1,19,3.3)",
    ]
    cells = {
        "A1": [[f] for f in formulas],
        "B2": [[0], [0.6], [None], [0.8]],
        "C1": ArrayFormula("C1:C3", "=REL_BETA(B3:B5,1,0.1,1)"),
    }
    fresh = recalculate_file(make_book(user.home / "rules.xlsx", {"S": cells, "Other sheet": {}}, {"blank": "S!$B$1"}))
    user.recalculated("rules.xlsx")
    assert_same(user, "rules.xlsx", fresh)


@pytest.fixture(scope="module")
def session(user):
    shutil.copy(WORKBOOKS / "flange.xlsx", user.home)
    shutil.copy(Path(__file__).with_name("calc_driver.py"), user.home)
    return json.loads(user.run(UNO_PYTHON, "calc_driver.py", str(user.home)))


def test_an_input_moves_the_result(session):
    assert session["beta"] == close(flange_beta(30, 96, 8))


def test_one_worker_that_is_restarted_and_ends_with_calc(session):
    assert (session["workers"], session["workers after closing"]) == (1, 0)
    assert session["beta after a kill"] == close(3.91575046873191)


def test_typed_formulas(session):
    assert [text for formula, text in session.items() if formula.startswith("=")] == [
        "#VALUE!",
        "2",
        "6",
        "#VALUE!",
        "#NUM!",
    ]
    assert session["explanation"] == "sd_r is -2.7, but it must be 0 or more."


def test_help(session):
    for name, function in FUNCTIONS.items():
        assert session["help"][name] == [function.summary, *([p.name, p.help] for p in function.parameters)]


def test_the_saved_file_has_plain_names_and_passes_check(user, session):
    sheet = openpyxl.load_workbook(user.home / "saved.xlsx")["Flange"]
    assert (sheet["L1"].value, sheet["M1"].value.text) == ("=REL_BETA(8,3,3,4)", "=REL_BETA({8;13},3,3,4)")
    result = run("check", user.home / "saved.xlsx")
    assert result.exit_code == 0, result.output


def test_installing_leaves_the_users_macros_alone():
    for user in new_user():
        assert "not installed" in user.xlrel("doctor", status=1)
        user.run("soffice", "--headless", "--terminate_after_init")
        (user.library / "Module1.xba").write_text(MACRO)
        before = {path: path.read_bytes() for path in user.library.iterdir()}
        for _ in range(2):
            user.xlrel("addin", "install")
        user.xlrel("doctor")
        # With its Python gone, a cell must show an error and not a number.
        user.python.rename(hidden := user.python.with_name("python.away"))
        make_book(user.home / "a.xlsx", {"S": {"A1": "=REL_LAPLACE(1)"}})
        user.recalculated("a.xlsx")
        assert openpyxl.load_workbook(user.home / "calc" / "a.xlsx", data_only=True)["S"]["A1"].value == "#VALUE!"
        hidden.rename(user.python)
        user.xlrel("addin", "uninstall")
        assert {path: path.read_bytes() for path in user.library.iterdir()} == before
        user.xlrel("doctor", status=1)
