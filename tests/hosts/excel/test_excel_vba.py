"""Calls from cells: through the add-in's VBA, into xlwings' real CallUDF, and back."""

import io
import re
from types import SimpleNamespace

from hosts.excel.excel_model import COM_MISSING
from hosts.excel.formulas import FORMULAS, headless, through_cells
from support import close

from xlrel import udfs
from xlrel.cells import to_grid
from xlrel.functions import FUNCTIONS, CellError
from xlrel.workbook.xlsx.date_styles import is_date_format

VALUE, NUM = CellError("#VALUE!"), CellError("#NUM!")


def test_the_add_in_gives_the_headless_hosts_values(excel):
    assert {f: through_cells(excel, f) for f in FORMULAS} == {formula: headless(formula) for formula in FORMULAS}


def test_the_self_test_passes(excel):
    assert not excel.press("SelfTest")
    assert excel.shown("verdict").startswith("PASS"), [row for row in excel.shown("A8:E200") if row[4] == "FAIL"]


def test_values_arrays_and_awkward_ranges(excel):
    excel.enter({"B2": 0.6, "B4": 0.8, "D1": "=REL_BETA({8,13},3,3,4)"})
    excel.enter({"D2": "=UNIFSUM_PF(B:B)", "E2": "=UNIFSUM_PF((B2,B4))"})
    assert excel.shown("D1:E2") == [[1, 2], [close(1 / 6), VALUE]]
    assert "several separate ranges" in excel.press("Explain", "E2")


def test_a_date_is_refused_with_the_reason(excel):
    excel.enter({"A1": [[8, 8, 8], [8, 46169, 8], [8, 8, 0.25]], "E1": "=REL_BETA(B2,3,3,4)"})
    excel.range("B2").vba_set("NumberFormat", "d-mmm")
    excel.range("C3").vba_set("NumberFormat", "h:mm")
    excel.enter({"E1": "=REL_BETA(B2,3,3,4)", "E2": "=REL_BETA(A1:C3,3,3,4)", "E6": "=REL_FIT(B:B)"})
    assert excel.shown("E2:G4") == [[1, 1, 1], [1, VALUE, 1], [1, 1, VALUE]]
    assert excel.shown("E1") == excel.shown("E6") == VALUE
    assert "mean_r is the date or time 2026-05-27" in excel.press("Explain", "E1")
    excel.workbook.date_1904 = True
    assert "2030-05-28" in excel.press("Explain", "E1")


def test_the_formats_of_dates_are_those_of_the_headless_host(excel):
    dates = ["d-mmm", "m/d/yyyy", "[h]:mm", "mm:ss.0", "[$-F800]dddd, mmmm dd, yyyy", 'yyyy"年"', "dd.mm.yy;@", "[ss]"]
    numbers = ["General", 'General" days"', '0.0" m"', "0\\m", "[Red]0.00", "[Magenta]General", "0.00E+00", "@", "0_s"]
    numbers += ['"$"#,##0.00', "# ?/?", "[$-409]General", "0;d"]
    for code in (*dates, *numbers):
        assert excel.run("XlrelArguments.IsDateFormat", code) == is_date_format(code) == (code in dates), code


def test_no_text_in_a_table_is_too_long_for_excel(com_server):
    variables = tuple((f"a_long_name_{'x' * 40}{i}", "normal", 0.0, 1.0) for i in range(8))
    arguments = (f"3-{variables[0][0]}", variables)
    server = com_server.XLPython()
    assert len(server.CallUDF("xlrel.udfs", "REL_ANALYZE", (*arguments, "note"))) > 255
    assert len(dict(server.CallUDF("xlrel.udfs", "REL_ANALYZE", arguments))["note"]) == 255


def test_one_process_serves_every_call_and_is_started_again(excel):
    excel.enter({"A1": [["=REL_BETA(8,3,3,4)"] * 3]})
    assert excel.shown("A1:C1") == [[1] * 3]
    (server,) = excel.windows.servers
    server.calls_to_live = len(server.calls)
    excel.enter({"A2": "=REL_BETA(13,3,3,4)"})
    assert excel.shown("A2") == 2 and len(excel.windows.servers) == 2 and not excel.dialogs
    assert "Python did not answer" in excel.diagnosis()


def test_a_python_that_cannot_start_is_reported_once_and_diagnose_recovers(excel):
    excel.windows.is_blocked = True
    excel.enter({"A1": [["=REL_BETA(8,3,3,4)"] * 3]})
    assert excel.shown("A1:C1") == [[VALUE] * 3]
    (dialog,) = excel.dialogs
    assert "Access is denied" in dialog[1] and "Diagnose" in dialog[1]
    assert "Access is denied" in excel.press("Explain", "A1")
    assert '"C:\\Users\\Ія Коваль\\env\\Scripts\\python.exe" -I -m xlrel doctor' in excel.diagnosis()
    excel.windows.is_blocked = False
    found = excel.diagnosis()
    assert "Python answers.\nOK " in found and "Access is denied" in found
    assert excel.shown("A1:C1") == [[1] * 3]


def test_explain_gives_the_reason_of_the_selected_cell(excel):
    excel.enter(
        {"A1": [[-row] for row in range(1, 10)], "C1": "=REL_BETA(27,A1:A9,19,3.8)", "H1": "=REL_PF_TO_BETA(2)"}
    )
    excel.range("D1:D9").vba_set("FormulaArray", "=REL_BETA_TO_PF(REL_BETA(27,A1:A9,19,3.8))")
    excel.enter({"E1": "=SUM(REL_BETA(27,A1:A9,19,3.8))", "F1": "=REL_BETA_TO_PF(C1)"})
    assert excel.shown("C8:D8") == [[NUM, NUM]] and excel.shown("H1") == NUM
    assert excel.press("Explain", "C8") == excel.press("Explain", "D8") == "sd_r is -8, but it must be 0 or more."
    assert excel.press("Explain", "E1").endswith("sd_r is -6, but it must be 0 or more.\n\nAnd 3 more.")
    assert "did not make this error here" in excel.press("Explain", "F1")


def test_explain_gives_the_warnings_of_a_number(excel):
    excel.enter({"A1": [["name", "distribution", "mean", "sd", "max"], ["R", "normal", 8, 4, 9]]})
    excel.enter({"A4": '=REL_FORM("R",A1:E2,"beta")', "A5": '=REL_FORM("R",A1:D2,"beta")'})
    assert excel.shown("A4:A5") == [[close(2)], [close(2)]]
    assert re.match("Warning: .*max", excel.press("Explain", "A4"))
    assert "no warning" in excel.press("Explain", "A5")


def test_the_command_is_fixed_and_isolated(excel):
    python = "C:\\Users\\Ія Коваль\\env\\Scripts\\python.exe"
    assert excel.run("XlrelCommand") == f'"{python}" -I -m xlrel.hosts.excel.server $(CLSID)'


def test_the_stock_route(com_server):
    from xlwings.udfs import generate_vba_wrapper

    wrappers = io.StringIO()
    generate_vba_wrapper("xlrel.udfs", udfs, wrappers, SimpleNamespace(Name="mine.xlsm"))
    assert set(re.findall(r"^Function (\w+)\(", wrappers.getvalue(), re.MULTILINE)) == FUNCTIONS.keys()
    assert (
        udfs.REL_BETA.__xlfunc__["category"] == "xlrel"
        and udfs.REL_BETA.__xlfunc__["args"][0]["doc"] == "Mean of the strength."
    )
    server = com_server.XLPython()
    assert server.CallUDF("xlrel.udfs", "REL_BETA", (8.0, 3.0, 3.0, 4.0, COM_MISSING, COM_MISSING, COM_MISSING)) == 1
    failed = server.CallUDF("xlrel.udfs", "REL_BETA", (8.0, -3.0, 3.0, 4.0))
    assert failed.startswith("#NUM! sd_r is -3")
    # There an error is text, which must not pass for the header of a list.
    assert to_grid(server.CallUDF("xlrel.udfs", "REL_SYSTEM_PF", (((failed,), (0.1,)),))) == [[failed]]
