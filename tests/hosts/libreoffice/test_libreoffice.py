"""Installing the extension, and whole workbooks recalculated by the real LibreOffice Calc."""

import os
import re
import shutil
import signal
import time
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from support import WORKBOOKS, close, flange_beta, make_book, need, parts, rewrite, run

from xlrel.functions import CellError
from xlrel.hosts.headless.calculating import recalculate_file
from xlrel.templates import TEMPLATES

pytestmark = pytest.mark.xdist_group("libreoffice")
MACRO = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<script:module xmlns:script="http://openoffice.org/2000/script" '
    'script:name="Module1" script:language="StarBasic">Function MINE()\n MINE = 7\nEnd Function</script:module>'
)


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


def test_one_worker_that_is_restarted_and_ends_with_calc(user):
    with user.calc() as calc:
        calc.open(shutil.copy(WORKBOOKS / "flange.xlsx", user.home))
        calc.type("torque_knm", 30)
        assert calc.value("beta") == close(flange_beta(30, 96, 8))
        (worker,) = user.workers()
        os.kill(worker, signal.SIGKILL)
        calc.type("torque_knm", 20)
        assert calc.value("beta") == close(3.91575046873191)
    for _ in range(50):
        time.sleep(0.1 * len(user.workers()))
    assert not user.workers()


def test_installing_leaves_the_users_macros_alone(newcomer):
    user = newcomer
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


def test_the_install_works_with_a_virtual_environment_active(newcomer):
    user, plain = newcomer, newcomer.path
    user.run("/usr/bin/python3", "-m", "venv", "--without-pip", "other")
    user.path = f"{user.home}/other/bin:{plain}"
    user.xlrel("addin", "install")
    user.xlrel("doctor")


def test_calc_computes_when_started_with_xlrels_environment_active(newcomer):
    user, asked = newcomer, ("-c", "import sys; print(sys.base_prefix, sys.path)")
    before = user.run(user.python, *asked)
    need(before.startswith("/usr "), "an environment that the system's Python made")
    user.path = f"{user.python.parent}:{user.path}"
    user.xlrel("addin", "install")
    assert user.run(user.python, *asked) == before
    make_book(user.home / "a.xlsx", {"S": {"A1": "=REL_BETA(30,3,20,4)"}})
    user.recalculated("a.xlsx")
    assert openpyxl.load_workbook(user.home / "calc" / "a.xlsx", data_only=True)["S"]["A1"].value == close(2)
    user.xlrel("addin", "uninstall")
    assert not list(user.home.glob("env/lib/*/site-packages/xlrel*.pth"))
