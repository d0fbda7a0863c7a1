"""Every function's example and some awkward calls, to be made with each argument in cells."""

from xlrel.cells import CellError, to_grid
from xlrel.formulas import syntax
from xlrel.functions import FUNCTIONS
from xlrel.hosts.headless.calculating import evaluate
from xlrel.workbook.addresses import Address, Area

FORMULAS = [
    *(function.example for function in FUNCTIONS.values() if not function.example_cells),
    "=REL_BETA(27,2.7,19,3.8,,,0.5)",
    '=REL_CDF(112,"triangular",,,TRUE,80,120,95)',
    '=REL_BETA(27,2.7,19,3.8,"","","")',
    '=REL_BETA(27,"",19,3.8)',
    '=REL_BETA(" 27 ","2,7",19,TRUE)',
    '=REL_BETA({27;"x";#N/A},{2.7,-1},19,3.8)',
    "=REL_BETA({27,#DIV/0!,28},2.7,19,3.8)",
    "=REL_BETA(#NULL!,2.7,19,3.8)",
    "=REL_BETA(27,-2.7,19,3.8)",
    '=UNIFSUM_PF({"width";0.6;"";0.8})',
    "=LIFE_OVERLOAD(500,50,50,25,1)",
    '=REL_FORM("σ_y-Ія",{"σ_y","normal",27,2.7;"Ія","normal",19,3.8})',
]


def headless(formula):
    rows = to_grid(evaluate(formula))
    return [[CellError(cell.code) if isinstance(cell, CellError) else cell for cell in row] for row in rows]


def _typed(node):
    if isinstance(node, syntax.Error):
        return "=" + node.code
    if isinstance(node, syntax.Call):  # a minus sign
        return -node.args[0].value
    return ("'" + node.value if node.value else None) if isinstance(node.value, str) else node.value


def through_cells(excel, formula):
    """What the formula fills its cells with, in a new workbook."""
    book, call, arguments = excel.add_workbook(), syntax.parse(formula), []
    for i, node in enumerate(call.args):
        rows = node.rows if isinstance(node, syntax.Matrix) else [[node]]
        area = Area.at(Address("", 10 * i + 1, 1), len(rows), len(rows[0])).cells_text
        excel.enter({area: [list(map(_typed, row)) for row in rows]})
        arguments.append("" if node == syntax.Literal(None) else area)
    excel.enter({"AA1": f"={call.name}({','.join(arguments)})"})
    cell = excel.range("AA1")
    shown = excel.shown(cell.vba_get("SpillingToRange").vba_get("Address") if cell.vba_get("HasSpill") else "AA1")
    book.vba_get("Close", [False])
    return to_grid(shown)
