"""Formulas that are one xlrel call on constants. They depend on no other formula, so they need no engine.

They are the bulk of a large parameter study, and the engine takes longer to load one than xlrel to compute it.
"""

import re
from collections import defaultdict
from functools import lru_cache
from typing import Any

from xlrel.cells import CellError
from xlrel.workbook.addresses import Address, column_number
from xlrel.workbook.book import Book, Formula, Position, Sheet
from xlrel.workbook.engine.rewriting import shape_of

_CALL = re.compile(r"(?:\[1+\]!)?([A-Z_]+)\((.*)\)")
_ARGUMENT = re.compile(
    r' ?(?:(\$?)([A-Z]{1,2})(\$?)(1{1,6})|(?P<number>-?1{1,20}(?:\.1*)?(?:E[-+]?11?)?)|"(?P<text>[\w .]*)"|)'
)

#: Where an argument stands in the text, and whether it is a number, a text, nothing, or a cell with its fixed parts.
_Argument = tuple[int, int, Any]


@lru_cache(maxsize=1024)
def _layout(shape: bytes) -> tuple[str, list[_Argument]] | None:
    call = _CALL.fullmatch(text := shape.decode())
    if call is None or not call[2] or not shape.isascii():
        return None
    arguments: list[_Argument] = []
    start = call.start(2)
    for piece in call[2].split(","):
        match = _ARGUMENT.fullmatch(text, start, start + len(piece))
        if match is None:
            return None
        if match[2]:
            arguments.append((*match.span(4), (column_number(match[2]), not match[3], not match[1])))
        else:
            kind = match.lastgroup
            arguments.append((*match.span(kind or 0), float if kind == "number" else str if kind else None))
        start += len(piece) + 1
    return call[1], arguments


def _arguments(sheet: Sheet, position: Position, formula: Formula, layout: list[_Argument]) -> tuple[Any, ...] | None:
    values, text = [], formula.text
    down, across = position[0] - formula.origin[0], position[1] - formula.origin[1]
    for start, end, kind in layout:
        if type(kind) is tuple:
            column, moves_down, moves_across = kind
            cell = row, column = int(text[start:end]) + moves_down * down, column + moves_across * across
            if row < 1 or column < 1 or cell in sheet.formulas or cell in sheet.array_anchors or cell in sheet.dates:
                return None
            values.append(sheet.values.get(cell))
        else:
            values.append(kind and kind(text[start:end]))
    return tuple(values)


def compute(book: Book) -> dict[Address, Any]:
    """Their results. An error's message starts with the function's name."""
    results: dict[Address, Any] = {}
    functions = book.add_in.functions
    for sheet in book.sheets.values():
        # A spill may come to cover a cell that is blank now.
        may_spill = any(formula.dynamic for formula in sheet.formulas.values())
        waiting: dict[str, dict[Position, tuple[Any, ...]]] = defaultdict(dict)
        for position, formula in sheet.formulas.items():
            if not formula.extent and (found := _layout(shape_of(formula.text))) and found[0] in functions:
                arguments = _arguments(sheet, position, formula, found[1])
                if (
                    arguments
                    and not (may_spill and None in arguments)
                    and book.add_in.fits_in_a_range(functions[found[0]], arguments)
                ):
                    waiting[found[0]][position] = arguments
        for name, calls in waiting.items():
            for position, value in zip(
                calls, book.add_in.call_each(functions[name], list(calls.values())), strict=True
            ):
                if type(value) is CellError and value.message:
                    value = CellError(value.code, f"{name}: {value.message}")
                results[Address(sheet.name, *position)] = value
    return results
