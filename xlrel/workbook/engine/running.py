"""One run of formualizer over a Book's constants and rewritten formulas."""

import io
import math
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import formualizer

from xlrel.cells import Cell, CellError
from xlrel.workbook.addresses import Address, Area, column_letters, parse_area, quoted, split_sheet
from xlrel.workbook.book import Book, Position, Sheet
from xlrel.workbook.engine import replacement_functions
from xlrel.workbook.engine.rewriting import PASS_SHEET
from xlrel.workbook.engine.values import NOT_COMPUTED, configuration, to_engine
from xlrel.workbook.engine.xlrel_calls import XlrelCalls
from xlrel.workbook.resolving import NotComputable, resolve_text
from xlrel.workbook.xlsx.saving import escape, value_xml

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_CALLS_BEFORE_BATCHING = 300
_MAX_PASSES = 6


def load(
    book: Book,
    formulas: Mapping[Address, str],
    calls: XlrelCalls | None = None,
    known: Mapping[Address, Cell] | None = None,
) -> formualizer.Workbook:
    """An engine that has not run yet. `known` are results that it takes as constants."""
    workbook = formualizer.Workbook.from_bytes(
        _engine_file(book, formulas, known or {}), config=configuration(book.date_1904)
    )
    workbook.set_temporal_egress("serial")
    replacement_functions.register(workbook, book.date_1904)
    (calls or XlrelCalls(book)).register(workbook)
    workbook.register_function("XLREL.TABLE", partial(_table_address, book))
    return workbook


def _table_address(book: Book, text: Any) -> Any:
    """The engine knows no tables, so INDIRECT is handed the address of one that it asks for."""
    if not (isinstance(text, str) and (table := book.tables.get(text.partition("[")[0].strip().casefold()))):
        return text
    with suppress(NotComputable):
        if "@" not in text and "#this row" not in text.casefold():
            found = resolve_text(book, text, table.area.first)
            return (
                f"{quoted(found.sheet)}!{found.cells_text}"
                if isinstance(found, Area)
                else to_engine(CellError("#REF!"))
            )
    return to_engine(CellError(NOT_COMPUTED))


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
    # Ours goes first: the engine loses the formulas of a first sheet that is named sheet1 in another case than its own.
    sheets = [Sheet(PASS_SHEET, {(1, 1): 0.0}), *book.sheets.values(), *book.linked.values()]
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
            local = f' localSheetId="{order.index(scope) + 1}"' if scope in order else ""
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
