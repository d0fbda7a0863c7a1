"""The installed add-in's VBA, into xlwings' real DLL, real COM and the installed Python. Only Excel is a model."""

import os
import signal
import tempfile
import time
from pathlib import Path

import pytest
import pythoncom
from hosts.excel.excel_model import Excel, sources
from hosts.excel.formulas import FORMULAS, headless, through_cells
from pyopenvba.interpreter._values import VBAArray, VBADate, VBAErrorValue
from support import close
from windows.com import Windows

from xlrel.cells import EXCEL_ERROR_NUMBERS, CellError


@pytest.fixture(scope="module")
def excel(user):
    pythoncom.CoInitialize()
    with pytest.MonkeyPatch.context() as patch:
        for name in ("USERPROFILE", "APPDATA", "LOCALAPPDATA"):
            patch.setenv(name, user.environment[name])
        excel = Excel(sources(user.addin), Windows())
        yield excel
        excel.windows.quit()


def beta(excel, mean=8):
    excel.enter({"A1": f"=REL_BETA({mean},3,3,4)"})
    return excel.shown("A1")


def kill_the_server(excel):
    os.kill(int(excel.windows.servers[-1].evaluate("__import__('os').getpid()")), signal.SIGTERM)
    time.sleep(1)


def test_every_example_gives_the_headless_hosts_values(excel):
    assert {f: through_cells(excel, f) for f in FORMULAS} == {formula: headless(formula) for formula in FORMULAS}
    assert len(excel.windows.servers) == 1 and not excel.dialogs


def test_the_self_test_passes(excel):
    assert not excel.press("SelfTest")
    assert excel.shown("verdict").startswith("PASS"), [row for row in excel.shown("A8:E200") if row[4] == "FAIL"]
    excel.workbook.vba_get("Close", [False])


def test_every_kind_of_cell(excel):
    def sent(cell):
        return excel.run("XlrelSend", "xlrel.udfs", "REL_LAPLACE", VBAArray([(0, 0)], items=[cell]))

    assert [sent(VBAErrorValue(number)).strip() for number in EXCEL_ERROR_NUMBERS.values()] == list(EXCEL_ERROR_NUMBERS)
    for serial, shown in ((46169, "2026-05-27"), (0.25, "06:00"), (0, "1899-12-30"), (2958465, "9999-12-31")):
        assert sent(VBADate(serial)).startswith("#VALUE!") and shown in sent(VBADate(serial))
    assert "TRUE" in sent(True) and "blank" in sent("") and '"β 𝛽"' in sent("β 𝛽")
    assert sent(0) == sent("0,0") == 0


def test_a_long_column(excel):
    column = VBAArray([(1, 100_000), (1, 1)], items=[float(row) for row in range(100_000)])
    result = excel.run("XlrelSend", "xlrel.udfs", "REL_BETA", VBAArray([(0, 3)], items=[column, 3.0, 3.0, 4.0]))
    assert len(result) == 100_000 and result[-1] == [close(99_996 / 5)]


def test_the_buttons_for_a_sheet(excel):
    excel.add_workbook()
    table = [["cell", "distribution", "mean", "sd"], ["B1", "normal", 27, 3], ["B2", "normal", 19, 4]]
    excel.enter({"B1": [[27], [19], ["=B1-B2"]], "D1": table, "B5": '=REL_SHEET(B3,"margin",D1:G3,"beta")'})
    excel.enter({"B6": "=REL_BETA(27,{3;-3},19,4)"})
    assert excel.shown("B5:B7") == [[close(1.6)], [close(1.6)], [CellError("#NUM!")]]
    assert excel.press("Explain", "B7").startswith("sd_r is -3")
    book = excel.workbook
    assert not excel.press("Report", "B5") and excel.workbook.name.startswith("Reliability report")
    excel.activate_workbook(book)
    assert not excel.press("FindInputs", "B3") and ["Sheet1!B1"] in excel.shown("B1:B9", "Reliability")
    excel.add_workbook()


def test_diagnose_runs_the_doctor(excel):
    found = excel.diagnosis()
    assert "Python answers." in found and "DLLs match" in found and "PROBLEM" not in found, found


def test_a_killed_server_is_replaced_and_holds_no_folder(excel):
    assert beta(excel) == 1
    before, folder = Path.cwd(), Path(tempfile.mkdtemp(prefix="Проєкт "))
    os.chdir(folder)
    try:
        for mean in (13, 18):
            kill_the_server(excel)
            assert beta(excel, mean) == (mean - 3) / 5
        assert Path.cwd() == folder
    finally:
        os.chdir(before)
    folder.rmdir()


def test_the_cells_recover_once_python_can_start_again(excel, user):
    assert beta(excel) == 1
    kill_the_server(excel)
    library = user.python.parents[1] / "Lib" / "site-packages" / "xlwings" / "__init__.py"
    source = library.read_bytes()
    library.write_text("raise ImportError")
    try:
        assert beta(excel) == CellError("#VALUE!") and "Python process exited" in excel.dialogs[-1][1]
    finally:
        library.write_bytes(source)
    assert "Python process exited" in excel.diagnosis() and excel.shown("A1") == 1
