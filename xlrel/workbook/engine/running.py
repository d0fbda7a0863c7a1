"""One run of formualizer over a Book's constants and rewritten formulas."""

import io
import marshal
import math
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import formualizer

from xlrel.cells import Cell, CellError, Value
from xlrel.workbook.add_in import Declared
from xlrel.workbook.addresses import Address, column_letters, parse_area, split_sheet
from xlrel.workbook.book import Book, Position, Sheet
from xlrel.workbook.engine import places, replacement_functions
from xlrel.workbook.engine.rewriting import PASS_SHEET
from xlrel.workbook.engine.values import configuration, from_engine, to_engine
from xlrel.workbook.xlsx.saving import escape, value_xml

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_CALLS_BEFORE_BATCHING = 300
_MAX_PASSES = 6
_LONGEST_KEY = 2000
_PENDING = to_engine(CellError("#N/A"))


class XlrelCalls:
    """Answers the engine's calls of xlrel, and keeps the reasons for errors.

    The engine calls cell by cell. When the calls are many, a pass only collects them, each function computes its
    calls as one range, and the next pass finds the answers waiting.
    """

    def __init__(self, book: Book) -> None:
        self.book, self.add_in = book, book.add_in
        #: Results that may hold errors, by the site number that their formula passed, if it passed one.
        self.failures: dict[int, list[tuple[str, Value]]] = defaultdict(list)
        self._answers: dict[str, dict[bytes, Value]] = defaultdict(dict)
        self._deferred: dict[str, dict[bytes, tuple[Any, ...]]] = defaultdict(dict)
        #: How many more calls are computed one by one in this pass.
        self.allowance = math.inf

    def register(self, workbook: formualizer.Workbook) -> None:
        for name, function in self.add_in.functions.items():
            workbook.register_function(name, partial(self._answer, function, self._answers[name]))

    def _answer(self, function: Declared, answers: dict[bytes, Value], site: float, *arguments: Any) -> Any:
        key = marshal.dumps(arguments, 2)  # unlike a tuple, this tells TRUE from 1
        result = answers.get(key)
        if result is None:
            if function.takes_only_cells and self.add_in.fits_in_a_range(function, arguments):
                self.allowance -= 1
                if self.allowance < 0:
                    self._deferred[function.name][key] = arguments
                    return _PENDING
            result = self.add_in.call(function, self._cells(function, arguments))
            if len(key) < _LONGEST_KEY:
                answers[key] = result
        if type(result) is float:
            return result
        if site > 0 and type(result) is not str:
            self.failures[int(site)].append((function.name, result))
        return to_engine(result)

    def _cells(self, function: Declared, arguments: tuple[Any, ...]) -> list[Any]:
        cells = [from_engine(argument) for argument in arguments]
        return [places.as_reference(self.book, cell) for cell in cells] if function.references else cells

    def compute_deferred(self) -> int:
        total = 0
        for name, waiting in self._deferred.items():
            results = self.add_in.call_each(self.add_in.functions[name], list(waiting.values()))
            self._answers[name].update(zip(waiting, results, strict=True))
            total += len(waiting)
        self._deferred.clear()
        return total


def load(
    book: Book, formulas: Mapping[Address, str], calls: XlrelCalls, known: Mapping[Address, Cell] | None = None
) -> formualizer.Workbook:
    """An engine that has not run yet. `known` are results that it takes as constants."""
    workbook = formualizer.Workbook.from_bytes(
        _engine_file(book, formulas, known or {}), config=configuration(book.date_1904)
    )
    workbook.set_temporal_egress("serial")
    replacement_functions.register(workbook, book.date_1904)
    calls.register(workbook)
    return workbook


def run(workbook: formualizer.Workbook, calls: XlrelCalls) -> None:
    deferred = _CALLS_BEFORE_BATCHING + 1
    for number in range(1, _MAX_PASSES + 1):
        worthwhile = deferred > _CALLS_BEFORE_BATCHING and number < _MAX_PASSES
        calls.allowance = _CALLS_BEFORE_BATCHING if worthwhile else math.inf
        workbook.set_value(PASS_SHEET, 1, 1, -number)
        workbook.evaluate_all()
        if not (deferred := calls.compute_deferred()):
            break
    calls.allowance = math.inf


def _engine_file(book: Book, formulas: Mapping[Address, str], known: Mapping[Address, Cell]) -> bytes:
    """A bare .xlsx, because the engine loads one three times faster than it takes the same cells by its API."""
    sheets = [*book.sheets.values(), *book.linked.values(), Sheet(PASS_SHEET, {(1, 1): 0.0})]
    by_sheet: dict[str, dict[Position, str]] = defaultdict(dict)
    for (name, row, column), text in formulas.items():
        by_sheet[name][row, column] = text
    constants = {sheet.name: dict(sheet.values) for sheet in sheets}
    for (name, row, column), value in known.items():
        constants[name][row, column] = value
    numbers = range(1, len(sheets) + 1)
    tabs = "".join(f'<sheet name="{escape(s.name)}" sheetId="{i}" r:id="s{i}"/>' for i, s in enumerate(sheets, 1))
    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
        "_rels/.rels": _relationships({"w": ("officeDocument", "xl/workbook.xml")}),
        "xl/_rels/workbook.xml.rels": _relationships(
            {f"s{i}": ("worksheet", f"worksheets/sheet{i}.xml") for i in numbers}
        ),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONSHIPS}"><workbookPr date1904="{book.date_1904:d}"/>'
        f"<sheets>{tabs}</sheets><definedNames>{''.join(_names_for_indirect(book))}</definedNames></workbook>",
    }
    for i, sheet in enumerate(sheets, 1):
        parts[f"xl/worksheets/sheet{i}.xml"] = _sheet_xml(sheet, constants[sheet.name], by_sheet[sheet.name])
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def _relationships(targets: Mapping[str, tuple[str, str]]) -> str:
    items = (
        f'<Relationship Id="{key}" Type="{_RELATIONSHIPS}/{kind}" Target="{part}"/>'
        for key, (kind, part) in targets.items()
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(items)}</Relationships>'


def _names_for_indirect(book: Book) -> Iterator[str]:
    """Rewritten formulas hold no names, but INDIRECT can still ask for a range by one."""
    order = list(book.sheets)
    for (scope, name), definition in book.names.items():
        sheet, cells = split_sheet(definition)
        if sheet and sheet.casefold() in order and parse_area(cells, sheet) and re.fullmatch(r"[^\W\d]\w*", name):
            local = f' localSheetId="{order.index(scope)}"' if scope in order else ""
            if local or scope is None:
                yield f'<definedName name="{name}"{local}>{escape(definition)}</definedName>'


def _sheet_xml(sheet: Sheet, constants: dict[Position, Cell], formulas: dict[Position, str]) -> str:
    filled_by_arrays = sheet.array_anchors
    pieces, current = [], 0
    for position in sorted(constants | formulas):
        row, column = position
        if row != current:
            pieces.append(f'</row><row r="{row}">' if current else f'<row r="{row}">')
            current = row
        if position in formulas:
            pieces.append(f'<c r="{column_letters(column)}{row}"><f>{escape(formulas[position])}</f></c>')
        elif position not in filled_by_arrays:
            value = constants[position]
            # The engine does not decode the _x000D_ with which files spell control characters.
            kind, text = (' t="str"', escape(value).replace("\r", "&#13;")) if type(value) is str else value_xml(value)
            pieces.append(f'<c r="{column_letters(column)}{row}"{kind}><v>{text}</v></c>')
    return f"<worksheet {_MAIN}><sheetData>{''.join(pieces)}{'</row>' if current else ''}</sheetData></worksheet>"
