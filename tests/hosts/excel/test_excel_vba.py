"""The add-in's VBA, read back from the built file and run in pyOpenVBA's interpreter, into xlwings' real CallUDF."""

import io
import re
from types import SimpleNamespace

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue

from xlrel import udfs
from xlrel.cells import EXCEL_ERROR_NUMBERS, to_grid
from xlrel.formulas import syntax
from xlrel.functions import FUNCTIONS, CellError
from xlrel.hosts.headless.calculating import evaluate
from xlrel.workbook.addresses import column_letters

COM_MISSING, COM_ERRORS = -2147352572, -2146828288
# The DLL that starts the server is all that cannot run here.
START = """
Public XlrelTestServer As Object
Public XlrelTestStarts As Long
Public Function XlrelStartServer() As Object
    XlrelTestStarts = XlrelTestStarts + 1
    If XlrelTestServer Is Nothing Then Err.Raise 53, "xlrel", "Could not create Python process."
    Set XlrelStartServer = XlrelTestServer
End Function
Public Sub Connect(ByVal server As Object)
    Set XlrelTestServer = server
End Sub
"""


def to_python(value):
    """As pywin32 hands a VARIANT to Python."""
    if isinstance(value, VBAArray):
        first, *rest = (range(low, high + 1) for low, high in value.bounds)
        if not rest:
            return tuple(to_python(value.get([i])) for i in first)
        return tuple(tuple(to_python(value.get([i, j])) for j in rest[0]) for i in first)
    if isinstance(value, VBAErrorValue):
        return COM_ERRORS + value.number
    return None if value is EMPTY else COM_MISSING if value is MISSING else value


def to_vba(value):
    if not isinstance(value, list):
        assert type(value) in (float, str), value
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


class Server(VBAObject):
    def __init__(self, com_server):
        self.real, self.failures = com_server.XLPython(), 0

    @method
    def CallUDF(self, module, function, arguments):
        if self.failures:
            self.failures -= 1
            raise VBARuntimeError(462, "The remote server machine does not exist")
        return to_vba(self.real.CallUDF(module, function, to_python(arguments)))


@pytest.fixture(scope="module")
def sources(xlam):
    found = {name.partition(".")[0]: code for *_, name, code in VBA_Parser(str(xlam)).extract_macros()}
    return {name: re.sub(r"(?m)^Attribute .*\n", "", code) for name, code in found.items()}


@pytest.fixture
def offline(sources):
    app = ExcelApplication()
    app.add_workbook()
    for name in ("XlrelBridge", "XlrelFunctions", "XlrelSettings", "XlrelLinks", "XlrelRibbon"):
        app.add_module(sources[name], name=name)
    app.add_module(START, name="XlrelServer")
    return app


@pytest.fixture
def excel(offline, com_server):
    offline.server = Server(com_server)
    offline.run("Connect", offline.server)
    return offline


def result_of(app, expression):
    """What the cell would get."""
    app.add_module(f"Function Probe()\n Probe = {expression}\nEnd Function", name="Probe")
    return to_python(app.interpreter.run("Probe"))


def as_com(value):
    """The headless host's value, in the same form."""
    if isinstance(value, list):
        return tuple(map(as_com, value[0] if len(value) == 1 else value))
    return COM_ERRORS + EXCEL_ERROR_NUMBERS[value.code] if isinstance(value, CellError) else value


def as_typed(node):
    if isinstance(node, syntax.Error):
        return VBAErrorValue(EXCEL_ERROR_NUMBERS[node.code])
    if isinstance(node, syntax.Call):  # a minus sign
        return -node.args[0].value
    return ("'" + node.value if node.value else None) if isinstance(node.value, str) else node.value


def through_cells(app, formula):
    """The formula as a VBA call, with each argument put in cells."""
    arguments = []
    for i, node in enumerate(syntax.parse(formula).args):
        rows = node.rows if isinstance(node, syntax.Matrix) else [[node]]
        top = 10 * i + 1
        for r, row in enumerate(rows):
            for c, part in enumerate(row):
                if (content := as_typed(part)) is not None:
                    app.sheet(1).set_value(f"{column_letters(c + 1)}{top + r}", content)
        omitted = node == syntax.Literal(None)
        arguments.append("" if omitted else f'Range("A{top}:{column_letters(len(rows[0]))}{top + len(rows) - 1}")')
    return f"{syntax.parse(formula).name}({', '.join(arguments)})"


FORMULAS = [
    *(function.example for function in FUNCTIONS.values() if not function.example_cells),
    "=REL_BETA(27,2.7,19,3.8,,,0.5)",
    '=REL_CDF(112,"triangular",,,TRUE,80,120,95)',
    '=REL_BETA(27,2.7,19,3.8,"","","")',
    '=REL_BETA(27,"",19,3.8)',
    '=REL_BETA(" 27 ","2,7",19,TRUE)',
    '=REL_BETA({27;"x";#N/A},{2.7,-1},19,3.8)',
    "=REL_BETA({27,#DIV/0!,28},2.7,19,3.8)",
    "=REL_BETA(#SPILL!,2.7,19,3.8)",
    "=REL_BETA(27,-2.7,19,3.8)",
    '=UNIFSUM_PF({"width";0.6;"";0.8})',
    "=LIFE_OVERLOAD(500,50,50,25,1)",
    '=REL_FORM("R-S",{"R","normal",27,2.7;"S","normal",19,3.8})',
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_the_add_in_gives_the_headless_hosts_value(excel, formula):
    assert result_of(excel, through_cells(excel, formula)) == as_com(evaluate(formula))


def test_values_arrays_and_awkward_ranges(excel):
    assert result_of(excel, "REL_BETA(Array(8#, 13#), 3#, 3#, 4#)") == (1, 2)
    excel.sheet(1).set_value("B2", 0.6)
    excel.sheet(1).set_value("B4", 0.8)
    assert result_of(excel, 'UNIFSUM_PF(Range("B:B"))') == pytest.approx(1 / 6)
    assert result_of(excel, 'UNIFSUM_PF(Range("B2,B4"))') == COM_ERRORS + 2015


def test_no_text_in_a_table_is_too_long_for_excel(com_server):
    variables = tuple((f"a_long_name_{'x' * 40}{i}", "normal", 0.0, 1.0) for i in range(8))
    arguments = (f"3-{variables[0][0]}", variables)
    server = com_server.XLPython()
    assert len(server.CallUDF("xlrel.udfs", "REL_ANALYZE", (*arguments, "note"))) > 255
    assert len(dict(server.CallUDF("xlrel.udfs", "REL_ANALYZE", arguments))["note"]) == 255


def test_one_process_serves_every_call_and_is_started_again(excel):
    assert [result_of(excel, "REL_BETA(8#, 3#, 3#, 4#)") for _ in range(3)] == [1] * 3
    excel.server.failures = 1
    assert result_of(excel, "REL_BETA(8#, 3#, 3#, 4#)") == 1
    assert result_of(excel, "XlrelTestStarts") == 2 and not excel.interpreter.dialogs


def test_a_python_that_cannot_start_is_reported_once(offline, com_server):
    assert [result_of(offline, "REL_LAPLACE(0#)") for _ in range(5)] == [COM_ERRORS + 2015] * 5
    (dialog,) = offline.interpreter.dialogs
    assert "Could not create Python process" in dialog[1] and "xlrel doctor" in dialog[1]
    assert result_of(offline, "XlrelTestStarts") == 1
    offline.run("Connect", Server(com_server))
    offline.run("XlrelTryAgain")
    assert result_of(offline, "REL_LAPLACE(0#)") == 0


class FailingCell(VBAObject):
    def __init__(self, app):
        self.app = app

    Value2 = member(lambda self: VBAErrorValue(2036), name="Value2")
    HasArray = member(lambda self: False, name="HasArray")
    HasFormula = member(lambda self: True, name="HasFormula")

    @method
    def Calculate(self):
        self.app.run("REL_BETA", 27.0, -2.7, 19.0, 3.8)
        return EMPTY


def test_explain_gives_the_reason_of_that_cell_only(excel):
    result_of(excel, "REL_PF_TO_BETA(2#)")
    assert excel.run("XlrelExplanation", FailingCell(excel)).strip() == "sd_r is -2.7, but it must be 0 or more."


def test_the_command_is_fixed_and_isolated(offline):
    assert (
        offline.run("XlrelCommand")
        == '"C:\\Users\\Ія Коваль\\env\\Scripts\\python.exe" -I -m xlrel.hosts.excel.server $(CLSID)'
    )


@pytest.mark.parametrize(
    ("formula", "is_ours"),
    [
        ("=1+rel_beta(A1,2,3,4)", True),
        ('=IF(A1="x",UNIFSUM_PF(B:B),0)', True),
        ("=@REL_PF(1,2,3,4)", True),
        ("=MY_REL_BETA(1)", False),
        ('="REL_BETA("&A_1', False),
        ("=(a_1)*SUM(A1)", False),
        ("REL_BETA(", False),
        ("=other.xlam!REL_BETA(1)", False),
    ],
)
def test_only_xlrels_formulas_are_recognised(offline, formula, is_ours):
    assert offline.run("XlrelIsCalledBy", formula) is is_ours


class LinkedBook(VBAObject):
    """The interpreter's own workbook has no links."""

    def __init__(self, sheets, links):
        self.sheets, self.links, self.changed, self.saved = sheets, links, [], True

    Worksheets = member(lambda self: self.sheets, name="Worksheets")
    Saved = member(lambda self: self.saved, name="Saved")

    @setter("Saved")
    def set_saved(self, value):
        self.saved = value

    @method
    def LinkSources(self, kind):
        return VBAArray([(1, len(self.links))], items=self.links) if self.links else EMPTY

    @method
    def ChangeLink(self, old, new, kind):
        self.changed.append(old)
        self.saved = False
        return EMPTY


def test_rebinding_changes_only_links_to_the_add_in(offline):
    theirs = "C:\\Users\\b\\XLSTART\\XLREL.xlam"
    book = LinkedBook(offline.application.vba_get("Worksheets"), ["C:\\loads.xlsx", theirs, "C:\\myxlrel.xlam"])
    assert offline.run("XlrelRebind", book, False) == 0
    assert book.changed == [theirs] and book.saved


def test_rebinding_enters_only_xlrels_formulas_again(offline, sources):
    spy = sources["XlrelLinks"].replace("    Entered = True", "    Entered = True\n    Debug.Print cell.Address")
    offline.add_module(spy, name="XlrelLinks")
    offline.add_module(
        'Sub Fill()\n Range("A1").Formula = "=REL_LAPLACE(0)"\n Range("A2").Formula = "=SUM(1,2)"\n '
        'Range("C5").Formula = "=2*REL_PF(1,1,1,1)"\nEnd Sub',
        name="Fill1",
    )
    offline.run("Fill")
    assert offline.run("XlrelRebind", LinkedBook(offline.application.vba_get("Worksheets"), []), False) == 0
    assert sorted(offline.interpreter.console) == ["$A$1", "$C$5"]
    assert (
        offline.evaluate("Application.Calculation = xlCalculationAutomatic")
        and offline.sheet(1).formula("C5") == "=2*REL_PF(1,1,1,1)"
    )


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
