"""The add-in's VBA, read back from a built file, in pyOpenVBA's interpreter and its model of Excel.

The model lacks a few members, and its cells cannot call VBA. Both are added here, after Microsoft's documentation.
What the VBA declares from DLLs is handed in as `windows`: stand-ins on any system, or the real functions.
"""

import re

from oletools.olevba import VBA_Parser
from pyopenvba._a1 import Area
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._engine_book import model_value, scalar
from pyopenvba.apps.excel._model import Application, Range, Workbook, Workbooks
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.formula._calc import nodes, values
from pyopenvba.formula._calc.evaluator import Context
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBADate, VBAErrorValue

from xlrel.cells import EXCEL_ERROR_NUMBERS, CellError
from xlrel.functions import FUNCTIONS

COM_MISSING, COM_ERRORS = -2147352572, -2146828288
ERROR_CODES = {number: code for code, number in EXCEL_ERROR_NUMBERS.items()}
_DECLARED = """
Public Natives As Object
Public Sub UseNatives(ByVal given As Object)
    Set Natives = given
End Sub
Public Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
    Dim outcome As Variant
    outcome = Natives.Invoke("XLPyDLLActivateAuto", config, mode)
    XLPyDLLActivateAuto = outcome(0)
    If IsObject(outcome(1)) Then Set result = outcome(1) Else result = outcome(1)
End Function
""" + "".join(
    f'Public Function {name}({arguments})\n {name} = Natives.Invoke("{name}", {arguments})\nEnd Function\n'
    for name, arguments in {
        "StrPtr": "a",
        "LoadLibraryW": "a",
        "GetCurrentDirectoryW": "a, b",
        "SetCurrentDirectoryW": "a",
        "FindWindowA": "a, b",
    }.items()
)


def to_python(value):
    """As pywin32 hands a VARIANT to Python."""
    if isinstance(value, VBAArray):
        first, *rest = (range(low, high + 1) for low, high in value.bounds)
        if not rest:
            return tuple(to_python(value.get([i])) for i in first)
        return tuple(tuple(to_python(value.get([i, j])) for j in rest[0]) for i in first)
    if isinstance(value, VBAErrorValue):
        return COM_ERRORS + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    assert not isinstance(value, VBAObject), "only plain values may go to Python"
    return None if value is EMPTY else COM_MISSING if value is MISSING else value


def to_vba(value):
    if not isinstance(value, list):
        assert type(value) in (float, str), value
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


def refusal(text="Application-defined or object-defined error"):
    return VBARuntimeError(1004, text)


class _Natives(VBAObject):
    def __init__(self, windows):
        self.windows = windows

    @method
    def Invoke(self, name, *arguments):
        result = getattr(self.windows, name)(*arguments)
        return VBAArray([(0, 1)], items=list(result)) if isinstance(result, tuple) else result


def sources(xlam):
    parser = VBA_Parser(str(xlam))
    found = {name.partition(".")[0]: code for *_, name, code in parser.extract_macros()}
    parser.close()
    return {name: re.sub(r"(?m)^(Attribute|\s*Private Declare) .*\n", "", code) for name, code in found.items()}


class Excel(ExcelApplication):
    def __init__(self, modules, windows):
        super().__init__()
        self.windows, self.application.model = windows, self
        self.callers, self.described, self.toolbar_is_enabled = [], {}, True
        #: How often MacroOptions is yet to refuse, and whether it always does for a hidden workbook.
        self.help_refusals, self.help_needs_a_window = 0, False
        self.add_in = self.application._this_workbook = self.add_workbook()
        self.add_in.is_addin = True
        self.add_workbook()
        for name, source in modules.items():
            if name.startswith("Xlrel"):
                self.add_module(source, name=name)
        self.add_module(_DECLARED, name="Declared")
        self.run("UseNatives", _Natives(windows))

    def range(self, address, sheet=1):
        return self.sheet(sheet).sheet.vba_get("Range", [address])

    def enter(self, cells, sheet=1):
        """As a user of Excel 365 types them."""
        for address, content in cells.items():
            for r, row in enumerate(content if isinstance(content, list) else [[content]]):
                for c, entry in enumerate(row):
                    if entry is not None:
                        cell = self.range(address, sheet).vba_get("Cells", [r + 1, c + 1])
                        cell.vba_set("Formula2" if str(entry).startswith("=") else "Value", entry)

    def shown(self, address, sheet=1):
        def plain(value):
            if isinstance(value, tuple):
                return list(map(plain, value))
            return CellError(ERROR_CODES[value - COM_ERRORS]) if type(value) is int else value

        return plain(to_python(self.range(address, sheet).vba_get("Value2")))

    def press(self, button, address=None):
        """What the button says, if anything."""
        if address:
            self.range(address, self.workbook.active_sheet.name).vba_get("Select")
        before = len(self.dialogs)
        self.run(f"XlrelOn{button}", NOTHING)
        return "\n".join(dialog[1] for dialog in self.dialogs[before:])

    def diagnosis(self):
        book = self.workbook
        self.press("Diagnose")
        text = "\n".join(row[0] or "" for row in self.sheet().rows())
        self.activate_workbook(book)
        return text


def _argument(context, node):
    if isinstance(node, nodes.Missing):
        return MISSING
    value = context.evaluate(node)
    if isinstance(value, values.Reference):
        sheet = context.book.book.sheet_named(value.areas[0].sheet)
        return Range(sheet, [Area(a.top, a.left, a.bottom, a.right, sheet.name) for a in value.areas])

    def cell(item):
        return (
            VBAErrorValue(EXCEL_ERROR_NUMBERS[item.code]) if isinstance(item, values.CellError) else model_value(item)
        )

    if not isinstance(value, values.Array):
        return cell(value)
    items = [cell(item) for column in zip(*value.rows, strict=True) for item in column]
    return VBAArray([(1, value.height), (1, value.width)][value.height == 1 :], items=items)


def _call(context, node, built_in=Context._call):
    book = context.book.book
    if node.function not in FUNCTIONS:
        return built_in(context, node)
    excel, sheet = book.application.model, book.sheet_named(context.sheet)
    arguments = [_argument(context, argument) for argument in node.args]
    excel.callers.append(Range(sheet, [Area(context.row, context.column, context.row, context.column, sheet.name)]))
    try:
        result = excel.interpreter.run(node.function, arguments)
    finally:
        excel.callers.pop()
    if not isinstance(result, VBAArray):
        return scalar(result)
    height = len(result.items) // (result.bounds[-1][1] - result.bounds[-1][0] + 1)
    return values.Array([list(map(scalar, result.items[row::height])) for row in range(height)])


def _calculate_full(application):
    for book in application.workbooks_.books:
        for cell in (cell for sheet in book.sheets_ for cell in sheet.cells_.values() if cell.formula):
            cell.stale = True
    return application.Calculate()


def _macro_options(application, Macro, Description, Category, ArgumentDescriptions):
    excel = application.model
    excel.help_refusals -= 1
    if excel.help_refusals >= 0 or (excel.help_needs_a_window and excel.add_in.is_addin):
        raise refusal("Cannot edit a macro on a hidden workbook.")
    excel.described[Macro] = Description
    return EMPTY


class _Toolbar(VBAObject):
    def __init__(self, excel):
        self.excel = excel

    Controls = member(lambda self, index: self, name="Controls")
    Enabled = member(lambda self: self.excel.toolbar_is_enabled, name="Enabled")


def _link_sources(book, kind):
    if getattr(book, "is_leaving_protected_view", False):
        raise refusal()
    links = getattr(book, "links", [])
    return VBAArray([(1, len(links))], items=list(links)) if links else EMPTY


def _change_link(book, old, new, kind):
    book.links[book.links.index(old)], book.saved = new, False
    return EMPTY


def _add_workbook(books, Template=MISSING, blank=Workbooks.Add):
    return books.Open(Template.replace("\\", "/")) if isinstance(Template, str) else blank(books, Template)


def _set(cells, name, *arguments, unguarded=Range.vba_set, **named):
    if name.lower() == "formula2" and cells.sheet.vba_get("ProtectContents"):
        raise refusal()
    unguarded(cells, name, *arguments, **named)


def _add(owner, name, getter, parameters=(), setter=None):
    owner._vba_members[name.lower()] = MemberSpec(name, "method", getter, setter, parameters=parameters)


Context._call, Range.vba_set = _call, _set
_add(Application, "Caller", lambda app: app.model.callers[-1] if app.model.callers else VBAErrorValue(2023))
_add(Application, "CalculateFull", _calculate_full)
_add(Application, "MacroOptions", _macro_options, ("Macro", "Description", "Category", "ArgumentDescriptions"))
_add(Application, "CommandBars", lambda app, name: _Toolbar(app.model), ("Index",))
_add(Workbooks, "Add", _add_workbook, ("Template",))
_add(Workbook, "LinkSources", _link_sources, ("Type",))
_add(Workbook, "ChangeLink", _change_link, ("Name", "NewName", "Type"))
_add(Workbook, "Date1904", lambda book: getattr(book, "date_1904", False))
_add(Workbook, "IsAddin", lambda b: getattr(b, "is_addin", False), setter=lambda b, to: setattr(b, "is_addin", to))
_add(Range, "SavedAsArray", lambda cell: cell.sheet.cells_[cell.first.top, cell.first.left].dynamic)
